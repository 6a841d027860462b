/* Making a catalogue, which policies only read. */
#ifndef VODEMU_MODEL_SYSTEM_CATALOG_BUILD_H
#define VODEMU_MODEL_SYSTEM_CATALOG_BUILD_H

#include "model/catalog.h"
#include "model/support/names.h"
#include "model/support/units.h"

/* `count` like videos. Takes over `names`, also on failure; NULL names them 1, 2, 3, ... */
vod_catalog *vod_catalog_create(uint32_t count, vod_names *names, vod_time length,
                                double size_bytes, vod_error *error);
void vod_catalog_free(vod_catalog *catalog);

/* Call after changing lengths or sizes. */
void vod_catalog_find_alike(vod_catalog *catalog);

/* Whether it has places for videos that a followed log has yet to bring. */
static inline bool vod_catalog_is_growing(const vod_catalog *catalog) {
    return vod_names_count(catalog->names) < catalog->count;
}

/* An amount, given the bytes and the videos of the catalogue. */
double vod_amount_bytes(vod_amount amount, double catalog_bytes, uint32_t videos);
double vod_catalog_amount_bytes(const vod_catalog *catalog, vod_amount amount);

#endif
