/* How much of a cache's fraction adds to what its peers get, given what their other links hold. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_COVERAGE_H
#define VODEMU_PLACEMENT_FILL_AWARE_COVERAGE_H

#include "placement/fill_aware/audience.h"
#include "placement/hosts/steward_host.h"

typedef struct {
    const vod_steward_host *host;
    const vod_audience *audience;
    double parts; /* fractions are multiples of its inverse; 0 if they may be any */
    double quota; /* an equal part for each of the most links that a peer has, in whole parts */
    bool level;   /* peers and caches are alike, so that nothing beats the quota in every cache */
    bool choosy;  /* caches differ in size or taste, so one may want what another does not */
    struct vod_strain *strains; /* by cache */
} vod_coverage;

/* A failure shows in the arena. With `whole`, a cache holds all of a piece or none. */
void vod_coverage_open(vod_coverage *coverage, vod_arena *arena, const vod_steward_host *host,
                       const vod_audience *audience, bool whole, vod_error *error);
void vod_coverage_note(vod_coverage *coverage, const vod_fetch *fetch);
/* After the audience's update or an outage. The past keeps a `weight` of what it had. */
void vod_coverage_update(vod_coverage *coverage, double weight);

/* Whether a cache ran short of bandwidth between the last two updates. */
bool vod_coverage_is_strained(const vod_coverage *coverage, vod_cache cache);
/* The share of its recent traffic that it could not send in full. */
double vod_coverage_hindered(const vod_coverage *coverage, vod_cache cache);

/* To a fraction that can be stored. */
double vod_coverage_round_up(const vod_coverage *coverage, double fraction);
double vod_coverage_round_down(const vod_coverage *coverage, double fraction);

/* The share of the cache's requests for a piece that its fraction `from` one level `to` a higher
 * one serves, as a mean over that span. It counts only while the cache has bandwidth to spare. */
double vod_coverage_use(const vod_coverage *coverage, vod_cache cache, uint32_t piece, double from,
                        double to);

#endif
