#include "workloads/generators/videos.h"

#include "model/support/memory.h"
#include "model/support/random.h"
#include "model/system/catalog_build.h"
#include "workloads/readers/system/files.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>

/* Log-normal about the mean length, with `spread` as the coefficient of variation. */
static void spread_lengths(vod_catalog *catalog, double spread, double bytes_per_second,
                           uint64_t seed) {
    vod_random random = vod_random_stream(seed, "lengths");
    const gsl_rng gsl = vod_random_gsl(&random);
    const double variance = log1p(spread * spread);
    const double mean_seconds = vod_seconds(catalog->length[0]);
    const vod_time grain = mean_seconds >= 1 ? VOD_SECOND / 1000 : 1;
    for (vod_video video = 0; video < catalog->count; video++) {
        const double seconds =
            mean_seconds * gsl_ran_lognormal(&gsl, -variance / 2, sqrt(variance));
        const vod_time length = vod_time_from_seconds(fmin(seconds, vod_seconds(VOD_TIME_MAX)));
        catalog->length[video] = VOD_MAX((length + grain / 2) / grain, 1) * grain;
        catalog->size_bytes[video] = vod_seconds(catalog->length[video]) * bytes_per_second;
    }
    vod_catalog_find_alike(catalog);
}

vod_catalog *vod_library_create(const vod_params *options, vod_inputs *inputs, vod_error *error) {
    const char *path = vod_params_text(options, "catalog");
    const double spread = vod_params_number(options, "length-spread");
    if (path && spread > 0) {
        vod_error_set(error, VOD_USAGE,
                      "length-spread: --catalog already gives the lengths; drop one of the two");
        return NULL;
    }
    if (path)
        return vod_read_catalog(path, options, inputs, error);
    const vod_time length = vod_params_time(options, "video-length");
    const double bytes_per_second = vod_params_number(options, "bitrate") / 8;
    vod_catalog *catalog =
        vod_catalog_create((uint32_t)vod_params_integer(options, "videos"), NULL, length,
                           vod_seconds(length) * bytes_per_second, error);
    if (catalog && spread > 0)
        spread_lengths(catalog, spread, bytes_per_second,
                       (uint64_t)vod_params_integer(options, "catalog-seed"));
    return catalog;
}

bool vod_library_extend(vod_catalog *catalog, uint32_t library_count, const char *kind,
                        uint32_t count, uint64_t seed, vod_error *error) {
    const size_t needed = (size_t)catalog->count + count;
    size_t length_room = catalog->count, size_room = catalog->count;
    if (!VOD_RESERVE(catalog->length, length_room, needed, error) ||
        !VOD_RESERVE(catalog->size_bytes, size_room, needed, error))
        return false;
    vod_random random = vod_random_stream(seed, kind);
    for (uint32_t i = 0; i < count; i++) {
        char name[64];
        const int length = snprintf(name, sizeof name, "%s-%u", kind, i + 1);
        vod_video video = 0;
        if (!vod_names_add(catalog->names, name, (size_t)length, &video, error))
            return false;
        if (video != catalog->count)
            return vod_fail(error,
                            "the catalogue has a video '%s', which is the name of a generated "
                            "one; rename it",
                            name);
        const vod_video like = vod_random_below(&random, library_count);
        catalog->length[video] = catalog->length[like];
        catalog->size_bytes[video] = catalog->size_bytes[like];
        catalog->count++;
    }
    return true;
}
