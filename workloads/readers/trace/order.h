/* Puts what was loaded into the order of a replay. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_ORDER_H
#define VODEMU_WORKLOADS_READERS_TRACE_ORDER_H

#include "workloads/readers/trace/loader.h"

/* Leaves `requests` in time order, with logs joined into viewings and strays refused or skipped,
 * and numbers the videos after the catalogue's by their first request. */
bool vod_put_in_order(vod_loader *loader, vod_error *error);

#endif
