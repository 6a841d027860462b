#include "emulator/bound/periods.h"

#include "model/support/memory.h"

bool vod_periods_open(vod_periods *periods, const vod_engine_settings *run, size_t wanted,
                      vod_error *error) {
    const size_t most = wanted + run->outages.count;
    *periods = (vod_periods){.starts = vod_alloc(most + 1, sizeof(vod_time), error),
                             .down = vod_alloc(most, sizeof(bool), error)};
    if (!periods->starts || !periods->down)
        return false;
    const vod_time length = (run->end - run->warmup) / (vod_time)wanted + 1;
    const vod_cache_event *events = run->outages.events;
    size_t passed = 0;
    for (vod_time time = run->warmup; time < run->end; periods->count++) {
        while (passed < run->outages.count && events[passed].time <= time)
            passed++;
        periods->starts[periods->count] = time;
        periods->down[periods->count] = passed > 0 && !events[passed - 1].up;
        time = VOD_MIN(time + length, passed < run->outages.count ? events[passed].time : run->end);
    }
    periods->starts[periods->count] = run->end;
    return true;
}

void vod_periods_close(vod_periods *periods) {
    free(periods->starts);
    free(periods->down);
}

size_t vod_period_at(const vod_periods *periods, vod_time time) {
    size_t period = 0;
    for (size_t left = periods->count, half = 0; (half = left / 2); left -= half)
        period += periods->starts[period + half] <= time ? half : 0;
    return period;
}

double vod_periods_place(const vod_periods *periods, vod_time time) {
    const size_t period = vod_period_at(periods, time);
    const vod_time start = periods->starts[period], length = periods->starts[period + 1] - start;
    return (double)period + (double)VOD_MIN(VOD_MAX(time - start, 0), length) / (double)length;
}
