/* --sample: the requests for a share of a trace's videos, chosen by hashing with the seed. Caches
 * of that share of the size then behave much as the real ones would on all requests (Waldspurger,
 * Park, Garthwaite and Ahmad, "Efficient MRC Construction with SHARDS", 2015). */
#ifndef VODEMU_WORKLOADS_SAMPLE_H
#define VODEMU_WORKLOADS_SAMPLE_H

#include "workloads/workload.h"

/* A workload that can be opened with `count` seeds from `first_seed`. Each sample is copied out
 * once, so that replaying it skips nothing. Takes over `whole`, unless it fails. It notes what was
 * kept. */
vod_workload *vod_sample_create(vod_workload *whole, double share, uint64_t first_seed,
                                size_t count, vod_notes *notes, vod_error *error);

/* The bytes asked for in the whole, over those in the sample. */
double vod_sample_weight(const vod_workload *workload, uint64_t seed);

#endif
