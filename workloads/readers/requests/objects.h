/* The objects that the URLs of an access log name, each looked into once. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_OBJECTS_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_OBJECTS_H

#include "model/notes.h"
#include "model/support/names.h"
#include "workloads/readers/requests/urls.h"

typedef struct {
    int64_t stated_bytes; /* the largest size on its rows, or 0 */
    int64_t size_bytes;   /* that, or the furthest byte fetched */
    uint32_t video_id;    /* in `video_ids`; VOD_NONE if the pattern leaves it out */
    vod_url_kind kind;
    bool is_video; /* nothing groups it with others */
    bool sliced;   /* some request was for a range of it */
    bool variant;  /* an earlier object differs from it only in the query */
} vod_object;

/* Start with {0}. */
typedef struct {
    vod_names *names, *video_ids;
    vod_names *queried_paths;
    vod_object *items; /* by the number of its name */
    size_t room;
} vod_objects;

void vod_objects_free(vod_objects *objects);
/* Gives the object's number. A new one is of `video`, or if that is NULL of the URL's video. */
bool vod_objects_find(vod_objects *objects, vod_urls *urls, const vod_url *url,
                      const vod_cell *video, uint32_t *number, vod_error *error);

#endif
