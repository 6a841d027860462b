/* The renditions that the rows of a trace name. Each is a video of its own in the end, named
 * VIDEO@RENDITION, but all those of one video share its length. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_RENDITIONS_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_RENDITIONS_H

#include "model/catalog.h"
#include "model/plays/play.h"
#include "workloads/readers/requests/row_parser.h"

/* Start with {0}. */
typedef struct {
    vod_names *names;
    struct vod_rendition *known; /* by the number of its name */
    size_t room;
    vod_buffer name;
    uint64_t unrated; /* of those given a place: with no bitrate or size of their own */
} vod_renditions;

void vod_renditions_free(vod_renditions *renditions);

/* Sets the play's `piece` to the number plus one of the row's rendition, or 0 if it names none. */
bool vod_renditions_find(vod_renditions *renditions, const vod_row *row, vod_play *play,
                         vod_error *error);
/* Turns such a play of one of `videos` into a play of its rendition in `catalog`, which gains that
 * if it is new. The two may be one, and `catalog` must have a place left. */
bool vod_renditions_place(vod_renditions *renditions, const vod_catalog *videos,
                          vod_catalog *catalog, vod_play *play, vod_error *error);
bool vod_renditions_describe(const vod_renditions *renditions, vod_notes *notes, vod_error *error);

#endif
