/* The videos. */
#ifndef VODEMU_MODEL_CATALOG_H
#define VODEMU_MODEL_CATALOG_H

#include "request.h"

VOD_BEGIN_C

/* Grows at the end. */
typedef struct {
    uint32_t count;
    vod_time *length;   /* by video; positive */
    double *size_bytes; /* by video; positive */
    bool alike;         /* every video has the length and size of the first */
    struct vod_names *names;
} vod_catalog;

/* The id as the user wrote it. */
VOD_API const char *vod_catalog_name(const vod_catalog *catalog, vod_video video);
VOD_API double vod_catalog_bytes(const vod_catalog *catalog);

static inline double vod_catalog_bytes_per_second(const vod_catalog *catalog, vod_video video) {
    return catalog->size_bytes[video] / vod_seconds(catalog->length[video]);
}

VOD_END_C
#endif
