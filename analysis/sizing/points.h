/* The runs of a sizing that is under way, and what they share. */
#ifndef VODEMU_ANALYSIS_SIZING_POINTS_H
#define VODEMU_ANALYSIS_SIZING_POINTS_H

#include "emulator/experiment_build.h"
#include "model/derived/sizing.h"
#include "model/support/units.h"

/* Start with {0}, and fill in the first five. */
typedef struct {
    vod_params *options;
    vod_reading reading;
    vod_size_question question;
    bool scales_table; /* by --mean-capacity, as --capacity has no say in it */
    vod_notes notes;   /* that hold for every point */

    vod_word name; /* of the sizing */
    vod_run *runs;
    size_t count, room;
} vod_size_points;

void vod_size_points_free(vod_size_points *points);

/* The experiment of one policy, or for NULL of all, at one capacity. */
vod_experiment *vod_size_points_experiment(vod_size_points *points, const char *policy,
                                           double capacity_bytes, vod_error *error);

/* Before the first point: takes the name, the notes and the system from such an experiment. */
bool vod_size_points_begin(vod_size_points *points, const vod_experiment *base, vod_error *error);

/* Takes over a scenario's run, and leaves it zeroed. Works out the setting's storage. */
bool vod_size_points_add(vod_size_points *points, const vod_scenario *scenario, vod_run *run,
                         vod_size_setting setting, vod_error *error);
/* Makes a run of results from LRU's pass, which it takes over: one for each replication, `stride`
 * apart. */
bool vod_size_points_add_passed(vod_size_points *points, const char *policy, double capacity_bytes,
                                vod_result *results, size_t stride, vod_error *error);

/* Frees the buckets and videos of the runs from `first` on. */
void vod_size_points_trim(vod_size_points *points, size_t first);

#endif
