/* Warns of a trace whose figures make sense only in another unit. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_UNIT_WARNINGS_H
#define VODEMU_WORKLOADS_READERS_TRACE_UNIT_WARNINGS_H

#include "workloads/readers/trace/loader.h"

/* `requests` are in time order, with their watches not yet cut. */
bool vod_warn_of_units(const vod_loader *loader, const vod_spool *requests,
                       const vod_catalog *catalog, vod_error *error);

#endif
