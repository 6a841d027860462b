#include "model/system/catalog_build.h"

#include "model/support/memory.h"

#include <math.h>

vod_catalog *vod_catalog_create(uint32_t count, vod_names *names, vod_time length,
                                double size_bytes, vod_error *error) {
    vod_catalog *catalog = vod_alloc(1, sizeof *catalog, error);
    if (!catalog) {
        vod_names_free(names);
        return NULL;
    }
    *catalog = (vod_catalog){.count = count, .alike = true, .names = names};
    catalog->length = vod_alloc(count, sizeof *catalog->length, error);
    catalog->size_bytes = vod_alloc(count, sizeof *catalog->size_bytes, error);
    if (!names && catalog->length && catalog->size_bytes)
        catalog->names = vod_names_sequence(1, count, error);
    if (!catalog->length || !catalog->size_bytes || !catalog->names) {
        vod_catalog_free(catalog);
        return NULL;
    }
    for (vod_video video = 0; video < count; video++) {
        catalog->length[video] = length;
        catalog->size_bytes[video] = size_bytes;
    }
    return catalog;
}

void vod_catalog_free(vod_catalog *catalog) {
    if (!catalog)
        return;
    free(catalog->length);
    free(catalog->size_bytes);
    vod_names_free(catalog->names);
    free(catalog);
}

void vod_catalog_find_alike(vod_catalog *catalog) {
    catalog->alike = true;
    for (vod_video video = 1; catalog->alike && video < catalog->count; video++)
        catalog->alike = catalog->length[video] == catalog->length[0] &&
                         catalog->size_bytes[video] == catalog->size_bytes[0];
}

double vod_amount_bytes(vod_amount amount, double catalog_bytes, uint32_t videos) {
    if (amount.unit == VOD_AMOUNT_BYTES)
        return amount.value;
    return amount.value *
           (amount.unit == VOD_AMOUNT_SHARE ? catalog_bytes : catalog_bytes / fmax(videos, 1));
}

double vod_catalog_amount_bytes(const vod_catalog *catalog, vod_amount amount) {
    return vod_amount_bytes(amount, vod_catalog_bytes(catalog), catalog->count);
}
