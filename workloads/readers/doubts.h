/* Warns of a trace whose figures make sense only in another unit. */
#ifndef VODEMU_WORKLOADS_READERS_DOUBTS_H
#define VODEMU_WORKLOADS_READERS_DOUBTS_H

#include "workloads/readers/intake.h"

/* `requests` are in time order, with their watches not yet cut. */
bool vod_doubt_units(const vod_intake *intake, const vod_spool *requests,
                     const vod_catalog *catalog, vod_error *error);

#endif
