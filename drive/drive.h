/* Plays a workload through a real HTTP cache, and then emulates the same fetches. This is `vodemu
 * drive` without the printing and the database. */
#ifndef VODEMU_DRIVE_DRIVE_H
#define VODEMU_DRIVE_DRIVE_H

#include "emulator/hooks.h"
#include "model/params.h"
#include "model/results.h"

/* The real cache; and the part of a run's options that has a meaning for one cache. */
extern const vod_param vod_drive_options[];
extern const vod_param vod_prediction_options[];

typedef struct vod_drive vod_drive;

/* Checks the target, listens as the origin and reads the workload, but sends nothing. `options` has
 * the tables above and those of workloads. The process must ignore SIGPIPE. */
vod_drive *vod_drive_open(const vod_params *options, vod_error *error);
void vod_drive_free(vod_drive *drive);

/* What has been told so far: how the workload was read, and what is to be sent. */
const vod_notes *vod_drive_notes(const vod_drive *drive);

/* As vod_experiment_run, with the policy `measured` after the emulated ones. A drive that stops
 * early fails, and leaves what it had measured, if anything, as VOD_RUN_INTERRUPTED. The hook
 * `log_notes` gets a warning that should not wait for the end. */
bool vod_drive_run(vod_drive *drive, const vod_hooks *hooks, vod_run *run, vod_error *error);

#endif
