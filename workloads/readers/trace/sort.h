/* Sorts a spool: runs that fit in memory, then one merge of them all. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_SORT_H
#define VODEMU_WORKLOADS_READERS_TRACE_SORT_H

#include "workloads/readers/trace/spool.h"

/* Orders the requests by start and keeps the order of equal ones, within a few times the limit. */
bool vod_spool_sort(vod_spool *spool, vod_error *error);

#endif
