/* Puts what was taken in into the order of a replay. */
#ifndef VODEMU_WORKLOADS_READERS_ORDER_H
#define VODEMU_WORKLOADS_READERS_ORDER_H

#include "workloads/readers/intake.h"

/* Leaves `requests` in time order, with logs joined into viewings and strays refused or skipped,
 * and numbers the videos after the catalogue's by their first request. */
bool vod_intake_order(vod_intake *intake, vod_error *error);

#endif
