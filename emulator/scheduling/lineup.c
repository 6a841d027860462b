#include "emulator/scheduling/lineup.h"

#include "model/support/macros.h"

/* Enough that threads stay busy behind a slow experiment, within the usual limit of 1,024 open
 * files: each experiment that has begun holds a pipe. */
enum { OPEN_PER_THREAD = 4, MOST_OPEN = 256 };

static bool begin(const vod_lineup *lineup, size_t index, vod_threads *threads,
                  vod_experiment **experiment, vod_error *error) {
    if (!lineup->open(lineup->context, index, experiment, error))
        return false;
    vod_experiment *opened = *experiment;
    if (!opened || !threads || vod_params_given(opened->scenario.options, "pace"))
        return true;
    opened->workers = vod_workers_create(&opened->scenario, threads, false, error);
    if (opened->workers)
        vod_workers_start_round(opened->workers,
                                (vod_round){.until = opened->scenario.settings.end, .last = true});
    return opened->workers != NULL;
}

bool vod_lineup_run(const vod_lineup *lineup, vod_threads *threads, vod_error *error) {
    const size_t wanted = threads ? OPEN_PER_THREAD * vod_threads_most(threads) : 0;
    const size_t room = VOD_MAX(1, VOD_MIN(wanted, MOST_OPEN));
    vod_experiment *ring[MOST_OPEN] = {0};
    size_t begun = 0;
    bool opening = true, ok = true;
    for (size_t index = 0; ok && index < lineup->count; index++) {
        while (opening && begun < VOD_MIN(index + room, lineup->count)) {
            opening = begin(lineup, begun, threads, &ring[begun % room], error);
            begun += opening;
        }
        vod_experiment **next = &ring[index % room];
        vod_error failure;
        if (index == begun) {
            ok = false;
        } else if (*next && !lineup->conclude(lineup->context, index, *next, &failure)) {
            ok = false;
            *error = failure;
        }
        vod_experiment_destroy(*next);
        *next = NULL;
    }
    for (size_t i = 0; i < room; i++)
        if (ring[i])
            atomic_store(&ring[i]->scenario.cancel, true);
    for (size_t i = 0; i < room; i++)
        vod_experiment_destroy(ring[i]);
    return ok;
}
