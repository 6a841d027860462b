/* Drives a run's engines on threads, one engine for each policy and replication.
 *
 * Work comes in rounds, each of which takes every engine to one virtual time. Engines share nothing
 * that changes, so results do not depend on the number of threads. An engine is made in its first
 * round and freed in its last, so a run of one round holds only as many as there are threads. */
#ifndef VODEMU_EMULATOR_SCHEDULING_WORKERS_H
#define VODEMU_EMULATOR_SCHEDULING_WORKERS_H

#include "emulator/scenario.h"
#include "emulator/scheduling/threads.h"
#include "model/plays/play.h"

typedef struct vod_workers vod_workers;

typedef struct {
    vod_time until;
    bool last;
    const vod_play *requests; /* of a followed log; a workload's are read by each engine */
    size_t request_count;
} vod_round;

/* Without `shared` threads they have their own, as --threads says. With `watched`, engines publish
 * what they have measured as they go. */
vod_workers *vod_workers_create(vod_scenario *scenario, vod_threads *shared, bool watched,
                                vod_error *error);
/* Cancels a round that is under way. */
void vod_workers_free(vod_workers *workers);

/* The descriptor becomes readable when the round is over; vod_workers_end_round must follow.
 * Starting it again before then changes nothing. */
void vod_workers_start_round(vod_workers *workers, vod_round round);
int vod_workers_descriptor(const vod_workers *workers);
bool vod_workers_end_round(vod_workers *workers, vod_error *error);

/* The engines' mean virtual time, and the requests they have handled between them. */
void vod_workers_progress(vod_workers *workers, double *seconds, uint64_t *requests);

/* Both set run->results: a copy of the summaries and series so far, or, after the last round, the
 * results themselves. */
bool vod_workers_snapshot(vod_workers *workers, vod_run *run, vod_error *error);
void vod_workers_take_results(vod_workers *workers, vod_run *run);

#endif
