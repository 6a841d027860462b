/* Which video a peer asks for: Zipf's law over the library, regional taste, and new releases. */
#ifndef VODEMU_WORKLOADS_GENERATORS_TASTE_H
#define VODEMU_WORKLOADS_GENERATORS_TASTE_H

#include "model/catalog.h"
#include "model/system/topology_build.h"
#include "model/system/topology_tables.h"
#include "workloads/generators/releases.h"

/* Start with {0}, open `library` and `releases`, and then call vod_taste_open.
 *
 * The library's ranks fall into groups of one video for each region. A regional request draws a
 * rank and takes its own region's video of that group, so popularity keeps its overall shape. The
 * few videos after the last full group belong to no region. */
typedef struct {
    vod_zipf library;
    vod_releases releases; /* release i is video library.count + i */
    double regional_share;
    uint32_t regions, groups; /* 1 and 0 without regional taste */

    /* Running totals of weight x length in seconds, at time zero. */
    double *common_totals;   /* by video, over requests that are alike in all regions */
    double *regional_totals; /* by region and then by group, over regional requests */
    double weight;           /* of all requests at time zero */
} vod_taste;

bool vod_taste_open(vod_taste *taste, vod_arena *arena, const vod_params *options,
                    const vod_catalog *catalog, vod_error *error);

/* `released` is the caller's, for vod_releases_draw. */
static inline vod_video vod_taste_draw(const vod_taste *taste, vod_peer peer, vod_time now,
                                       uint32_t *released, vod_random *random) {
    if (taste->releases.count > 0) {
        const uint32_t release = vod_releases_draw(&taste->releases, now, released, random);
        if (release != VOD_NONE)
            return taste->library.count + release;
    }
    const vod_video video = vod_zipf_draw(&taste->library, random);
    if (video >= taste->groups * taste->regions ||
        vod_random_uniform(random) >= taste->regional_share)
        return video;
    return video - video % taste->regions + vod_peer_region(peer, taste->regions);
}

/* What a peer who always watches is in the middle of at time zero: longer videos are likelier. */
vod_video vod_taste_draw_running(const vod_taste *taste, vod_peer peer, vod_random *random);

/* The mean length of the videos that a region asks for at time zero. */
double vod_taste_mean_seconds(const vod_taste *taste, uint32_t region);

/* Writes the share of all requests for each library video, given each region's share. */
void vod_taste_popularity(const vod_taste *taste, const double *region_shares, double *popularity);

#endif
