/* Makes each rendition of a loaded trace a video of its own. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_RENDITION_SPLIT_H
#define VODEMU_WORKLOADS_READERS_TRACE_RENDITION_SPLIT_H

#include "workloads/readers/requests/renditions.h"
#include "workloads/readers/trace/spool.h"

/* Replaces the catalogue and the requests, also on failure. A video that is only listed stays. */
bool vod_split_into_renditions(vod_renditions *renditions, vod_catalog **catalog,
                               vod_spool *requests, vod_error *error);

#endif
