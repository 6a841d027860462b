/* What travels: each piece is a resource, whose URL and bytes follow from its numbers alone. So a
 * copy that a cache kept from an earlier run is still right. */
#ifndef VODEMU_DRIVE_CONTENT_H
#define VODEMU_DRIVE_CONTENT_H

#include "model/support/units.h"

typedef struct {
    vod_video video;
    uint32_t piece;
    int64_t bytes;
} vod_resource;

/* `/VIDEO/PIECE-BYTES.ts`. */
vod_word vod_resource_path(vod_resource resource);
/* Reads the end of a path; a cache may put anything before it. */
bool vod_resource_parse(const char *path, vod_resource *resource);

/* Random bytes, which each body reads round and round from a place of its own. They are a prime in
 * number, so a body that is shifted by whole blocks differs, and too many for gzip to see repeat.
 */
enum { VOD_CONTENT_BYTES = 262139 };
typedef struct {
    unsigned char bytes[VOD_CONTENT_BYTES];
} vod_content;

void vod_content_fill(vod_content *content);

/* The bytes of a resource from `position`. Lowers `length` to as many as lie in a row there. */
const unsigned char *vod_content_at(const vod_content *content, vod_resource resource,
                                    int64_t position, size_t *length);

#endif
