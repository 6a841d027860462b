#include "drive/content.h"

#include "model/support/macros.h"
#include "model/support/random.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

vod_word vod_resource_path(vod_resource resource) {
    vod_word path;
    snprintf(path.text, sizeof path.text, "/%" PRIu32 "/%" PRIu32 "-%" PRId64 ".ts", resource.video,
             resource.piece, resource.bytes);
    return path;
}

/* Whatever the numbers come out as, only a path that is written back the same is taken. */
bool vod_resource_parse(const char *path, vod_resource *resource) {
    const char *last = strrchr(path, '/'), *dash = last ? strchr(last, '-') : NULL;
    const char *first = dash ? memrchr(path, '/', (size_t)(last - path)) : NULL;
    if (!first)
        return false;
    *resource = (vod_resource){(vod_video)strtoul(first + 1, NULL, 10),
                               (uint32_t)strtoul(last + 1, NULL, 10), strtoll(dash + 1, NULL, 10)};
    return strcmp(first, vod_resource_path(*resource).text) == 0;
}

void vod_content_fill(vod_content *content) {
    vod_random random = vod_random_stream(0, "content");
    for (size_t i = 0; i < VOD_CONTENT_BYTES; i++)
        content->bytes[i] = (unsigned char)vod_random_bits(&random);
}

const unsigned char *vod_content_at(const vod_content *content, vod_resource resource,
                                    int64_t position, size_t *length) {
    const uint64_t key = vod_mix((uint64_t)resource.video << 32 | resource.piece);
    const uint64_t start = vod_mix(key + (uint64_t)resource.bytes) % VOD_CONTENT_BYTES;
    const size_t place = (size_t)((start + (uint64_t)position) % VOD_CONTENT_BYTES);
    *length = VOD_MIN(*length, VOD_CONTENT_BYTES - place);
    return content->bytes + place;
}
