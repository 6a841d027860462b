/* Demand as planners see it: who watches what through which links. */
#ifndef VODEMU_PLACEMENT_DEMAND_H
#define VODEMU_PLACEMENT_DEMAND_H

#include "placement/policy.h"

/* Rows grouped by video. A row is one or more viewings of a video through one set of links. Links
 * to caches that are down are left out, and so are rows left with none. Start with {0}. */
typedef struct {
    uint32_t videos;
    size_t rows;
    size_t *first_row;  /* by video, and one more */
    double *streams;    /* by row: mean concurrent viewings; times the bitrate, it is the gain */
    uint64_t *keys;     /* by row: a hash of its video and links, by which later plans know it */
    size_t *first_link; /* by row, and one more */
    vod_cache *links;   /* rising within a row */
    size_t first_row_room, streams_room, keys_room, first_link_room, links_room;
} vod_demand;

typedef struct {
    vod_peer peer;
    vod_video video;
    double streams;
} vod_demand_entry;

/* Replaces the contents of `demand`, merging entries with the same video and links. */
bool vod_demand_build(vod_demand *demand, const vod_view *view, const vod_demand_entry *entries,
                      size_t count, vod_error *error);
/* The same, with the rows of `base` as well, which may be NULL and is not `demand`. Takes the links
 * from `topology`; `cache_up` may be NULL when all are up. */
bool vod_demand_merge(vod_demand *demand, const vod_demand *base, const vod_demand_entry *entries,
                      size_t count, uint32_t videos, const vod_topology *topology,
                      const bool *cache_up, vod_error *error);
/* Replaces the contents of `part` by the rows of some videos, which it numbers from 0. */
bool vod_demand_select(vod_demand *part, const vod_demand *demand, const vod_video *videos,
                       uint32_t count, vod_error *error);
/* Drops the rows that have no streams. */
void vod_demand_prune(vod_demand *demand);
void vod_demand_free(vod_demand *demand);

static inline size_t vod_demand_rows(const vod_demand *demand, vod_video video) {
    return demand->first_row[video + 1] - demand->first_row[video];
}

static inline uint32_t vod_demand_degree(const vod_demand *demand, size_t row) {
    return (uint32_t)(demand->first_link[row + 1] - demand->first_link[row]);
}

/* The streams of one video: all of them, and those that the caches would serve. */
double vod_demand_video_streams(const vod_demand *demand, vod_video video);
double vod_demand_video_served(const vod_demand *demand, const vod_placement *placement,
                               vod_video video);

/* The catalogue's bytes over its length. Notes give loads in streams of this rate. */
double vod_mean_bytes_per_second(const vod_catalog *catalog);

/* Shows `visit` each request of the whole run in order, with the time that it plays between the
 * warm-up and the end. Leaves those two in `future`, before the first visit. */
typedef bool vod_future_visitor(void *context, const vod_request *request, vod_time measured,
                                vod_error *error);
bool vod_future_visit(const vod_view *view, vod_future *future, vod_future_visitor *visit,
                      void *context, vod_error *error);

#endif
