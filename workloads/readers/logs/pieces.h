/* Cuts the fetches of an access log into plays of the pieces that caches hold: whole objects, and
 * the slices of those that are asked for by range. A piece never changes once it is made, so in a
 * followed log, an object that turns out to be larger gains a piece for the rest. */
#ifndef VODEMU_WORKLOADS_READERS_LOGS_PIECES_H
#define VODEMU_WORKLOADS_READERS_LOGS_PIECES_H

#include "model/catalog.h"
#include "model/support/queue.h"
#include "workloads/readers/requests/fetch.h"
#include "workloads/readers/requests/objects.h"
#include "workloads/readers/system/videos.h"

typedef bool vod_play_sink(void *context, const vod_play *play, vod_error *error);

typedef struct {
    const vod_objects *objects;
    const vod_videos *videos;
    vod_play_sink *sink; /* gets the plays in time order */
    void *context;
    uint32_t places; /* in the catalogue; with 0, it grows instead */
    /* The rest starts as 0. */
    int64_t slice_bytes;
    vod_catalog *catalog; /* whose pieces have no names */
    size_t length_room, size_room;
    uint32_t count;
    vod_names *keys; /* the object and the first byte of each piece that starts inside its object */
    uint32_t *keyed; /* their numbers plus one */
    size_t keyed_room;
    struct vod_cut_object *cut; /* by object */
    size_t cut_count, cut_room;
    struct vod_reply *replies; /* whose later pieces are yet to start */
    size_t reply_count, reply_room;
    uint32_t free_reply; /* its number plus one */
    vod_queue due;
    bool started;
    vod_time origin; /* of `due` */
} vod_log_pieces;

/* Free it also on failure. */
bool vod_log_pieces_open(vod_log_pieces *pieces, const vod_params *options, vod_error *error);
/* Frees the catalogue too, unless that has been set to NULL. */
void vod_log_pieces_free(vod_log_pieces *pieces);

/* Starts to fetch from memory what two objects will need, one later and one soon. */
void vod_log_pieces_expect(const vod_log_pieces *pieces, uint32_t later, uint32_t soon);
/* Fetches come in time order, with their extents found. Each piece starts as the one before ends.
 */
bool vod_log_pieces_add(vod_log_pieces *pieces, const vod_logged_fetch *fetch, bool continues,
                        vod_error *error);
/* Gives the plays that are left at the end of the log. */
bool vod_log_pieces_finish(vod_log_pieces *pieces, vod_error *error);

#endif
