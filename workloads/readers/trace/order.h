/* Puts what was loaded into the order of a replay. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_ORDER_H
#define VODEMU_WORKLOADS_READERS_TRACE_ORDER_H

#include "workloads/readers/trace/loader.h"

/* Leaves `requests` in time order, with strays refused or skipped, and numbers the videos after the
 * catalogue's by their first request. `merged` says that they are not in the order of the rows. */
bool vod_put_in_order(vod_loader *loader, bool merged, vod_error *error);

#endif
