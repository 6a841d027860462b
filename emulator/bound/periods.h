/* The measured time of a run, in periods that each have one price for storage. A place in that time
 * counts periods: 2.5 is the middle of the third. */
#ifndef VODEMU_EMULATOR_BOUND_PERIODS_H
#define VODEMU_EMULATOR_BOUND_PERIODS_H

#include "emulator/engine/engine.h"

typedef struct {
    size_t count;
    vod_time *starts; /* and then the end of the run */
    bool *down;       /* the cache is, all through the period */
} vod_periods;

/* About `wanted` of them, from the warm-up to the end, and cut at every outage. Close them even
 * when this fails. */
bool vod_periods_open(vod_periods *periods, const vod_engine_settings *run, size_t wanted,
                      vod_error *error);
void vod_periods_close(vod_periods *periods);

/* Of a time before the first period or after the last, its start or its end. */
double vod_periods_place(const vod_periods *periods, vod_time time);
size_t vod_period_at(const vod_periods *periods, vod_time time);

#endif
