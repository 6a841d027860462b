#include "model/catalog.h"

#include "model/support/names.h"

const char *vod_catalog_name(const vod_catalog *catalog, vod_video video) {
    /* A followed log's catalogue has places for videos that have not appeared yet. */
    return video < vod_names_count(catalog->names) ? vod_names_text(catalog->names, video) : "";
}

double vod_catalog_bytes(const vod_catalog *catalog) {
    if (catalog->alike && catalog->count > 0)
        return catalog->size_bytes[0] * catalog->count;
    double bytes = 0;
    for (vod_video video = 0; video < catalog->count; video++)
        bytes += catalog->size_bytes[video];
    return bytes;
}
