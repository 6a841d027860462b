/* The objects that the URLs of an access log name, each looked into once. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_OBJECTS_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_OBJECTS_H

#include "model/support/names.h"
#include "workloads/readers/requests/urls.h"

/* Why a URL may not be the object that it is taken for. */
typedef enum {
    VOD_OBJECT_SURE,
    VOD_OBJECT_QUERY_VARIANT, /* an earlier object differs from it only in the query */
    VOD_OBJECT_HOST_VARIANT,  /* or only in the host */
    VOD_OBJECT_NAMED_BY_TOKEN,
    VOD_OBJECT_QUERY_CUT, /* by the server */
    VOD_OBJECT_DOUBTS
} vod_object_doubt;

typedef struct {
    int64_t stated_bytes; /* the largest size on its rows, or 0 */
    int64_t size_bytes;   /* that, or the furthest byte fetched */
    size_t name_at;       /* in `names` */
    vod_url_kind kind;
    uint8_t doubt; /* a vod_object_doubt */
    bool is_video; /* nothing groups it with others */
    bool sliced;   /* some request was for a range of it */
} vod_object;

/* Start with {0}. An object is known by a 64-bit hash of its name, so that finding it costs one
 * read of memory. Two of 100 million objects share a hash in one log of 3,700. */
typedef struct {
    struct vod_object_slot *slots;
    size_t mask;
    vod_object *items;
    size_t count, room;
    vod_buffer names;
    vod_names *video_ids;
    vod_names *without_query, *without_host; /* the names of the objects that have one */
} vod_objects;

void vod_objects_free(vod_objects *objects);

/* Returns the URL's key, and starts to fetch its place from memory. */
uint64_t vod_objects_expect(const vod_objects *objects, const vod_url *url);
/* Gives the object's number and its video, which is empty if the pattern leaves it out. A new
 * object is of `video` as it is given, unless that is empty. */
bool vod_objects_find(vod_objects *objects, vod_urls *urls, const vod_url *url, uint64_t key,
                      uint32_t *number, vod_cell *video, vod_error *error);

static inline const char *vod_object_name(const vod_objects *objects, uint32_t number) {
    return objects->names.bytes + objects->items[number].name_at;
}

#endif
