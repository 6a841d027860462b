/* Runs a scenario: every policy and replication over one workload. This is `vodemu run` without
 * the printing and the database. */
#ifndef VODEMU_EMULATOR_EXPERIMENT_H
#define VODEMU_EMULATOR_EXPERIMENT_H

#include "../model/params.h"
#include "../model/results.h"
#include "hooks.h"

VOD_BEGIN_C

typedef struct vod_experiment vod_experiment;

VOD_API const char *vod_version(void);

/* The options of `vodemu run` that describe the scenario, at their defaults. */
VOD_API vod_params *vod_experiment_options(vod_error *error);

/* Reads the input files and checks everything that can be checked before running. */
VOD_API vod_experiment *vod_experiment_open(const vod_params *options, vod_error *error);
VOD_API void vod_experiment_free(vod_experiment *experiment);

/* The parameters, fingerprint and notes of the run to come, without results. */
VOD_API const vod_run *vod_experiment_describe(const vod_experiment *experiment);

/* Runs once; `hooks` may be NULL. Free `run` whatever the outcome. A paced or followed run that
 * stops early is a failure that still leaves what it measured in `run`, as VOD_RUN_INTERRUPTED;
 * after any other failure run->results is NULL. */
VOD_API bool vod_experiment_run(vod_experiment *experiment, const vod_hooks *hooks, vod_run *run,
                                vod_error *error);

/* From an event attached to the loop: the summaries and series so far, as VOD_RUN_RUNNING. Policies
 * may have got to different times. Free `run` whatever the outcome. */
VOD_API bool vod_experiment_snapshot(vod_experiment *experiment, vod_run *run, vod_error *error);

VOD_END_C
#endif
