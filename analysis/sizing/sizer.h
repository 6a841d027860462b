/* Carries out a sizing: reads the workload once, runs every policy over a range of capacities, and
 * goes on in rounds until the questions are answered. This is `vodemu size` without the printing
 * and the database. */
#ifndef VODEMU_ANALYSIS_SIZING_SIZER_H
#define VODEMU_ANALYSIS_SIZING_SIZER_H

#include "emulator/experiment_build.h"

typedef struct vod_sizer vod_sizer;

/* Each is called on the caller's thread. */
typedef struct {
    void *context;
    /* Before each round, with the notes so far. Round 0 has the first capacities. */
    bool (*begin_round)(void *context, unsigned round, size_t points, const vod_notes *notes,
                        vod_error *error);
    /* Calls vod_experiment_run. */
    bool (*run)(void *context, vod_experiment *experiment, vod_run *run, vod_error *error);
    /* Points that are finished. Afterwards the sizer keeps only their summaries. */
    bool (*keep)(void *context, vod_run *runs, size_t count, vod_error *error);
} vod_sizer_calls;

/* `options` has vod_size_options, and after them those of an experiment. Checks all that it can. */
vod_sizer *vod_sizer_open(const vod_params *options, vod_error *error);
void vod_sizer_free(vod_sizer *sizer);

bool vod_sizer_run(vod_sizer *sizer, const vod_sizer_calls *calls, vod_error *error);
/* The points so far, for vod_sizing_open. */
const vod_run *vod_sizer_points(const vod_sizer *sizer, size_t *count);

#endif
