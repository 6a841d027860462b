#include "workloads/generators/taste.h"

#include "model/system/topology_tables.h"
#include "workloads/generators/search.h"

#include <math.h>

static uint32_t video_count(const vod_taste *taste) {
    return taste->library.count + taste->releases.count;
}

static double common_weight(const vod_taste *taste, vod_video video) {
    if (video < taste->library.count)
        return taste->library.popularity[video] *
               (video < taste->groups * taste->regions ? 1 - taste->regional_share : 1);
    const vod_releases *releases = &taste->releases;
    const uint32_t release = video - taste->library.count;
    const double seconds = releases->seconds[release];
    return seconds > 0 ? 0 : releases->weights[release] * exp(seconds * releases->decay_per_second);
}

static double group_weight(const vod_taste *taste, uint32_t group) {
    double weight = 0;
    for (uint32_t region = 0; region < taste->regions; region++)
        weight += taste->library.popularity[group * taste->regions + region];
    return weight * taste->regional_share;
}

static void add_up(vod_taste *taste, const vod_catalog *catalog) {
    double total = 0;
    for (vod_video video = 0; video < video_count(taste); video++) {
        const double weight = common_weight(taste, video);
        taste->weight += weight;
        taste->common_totals[video] = total += weight * vod_seconds(catalog->length[video]);
    }
    for (uint32_t group = 0; group < taste->groups; group++) {
        const double weight = group_weight(taste, group);
        taste->weight += weight;
        for (uint32_t region = 0; region < taste->regions; region++) {
            double *totals = &taste->regional_totals[region * taste->groups];
            totals[group] = (group > 0 ? totals[group - 1] : 0) +
                            weight * vod_seconds(catalog->length[group * taste->regions + region]);
        }
    }
}

bool vod_taste_open(vod_taste *taste, vod_arena *arena, const vod_params *options,
                    const vod_catalog *catalog, vod_error *error) {
    taste->regional_share = vod_params_number(options, "regional-taste");
    taste->regions = 1;
    if (taste->regional_share > 0) {
        taste->regions = (uint32_t)vod_params_integer(options, "regions");
        if (taste->regions < 2 || taste->regions > taste->library.count)
            return vod_misuse(error,
                              "regional-taste: give --regions, at least 2 and at most the number "
                              "of videos (%u)",
                              taste->library.count);
        taste->groups = taste->library.count / taste->regions;
    }
    VOD_ARENA_NEW(arena, taste->common_totals, video_count(taste), error);
    VOD_ARENA_NEW(arena, taste->regional_totals, taste->groups * taste->regions, error);
    if (arena->failed)
        return false;
    add_up(taste, catalog);
    return true;
}

static double common_total(const vod_taste *taste) {
    return taste->common_totals[video_count(taste) - 1];
}

static double regional_total(const vod_taste *taste, uint32_t region) {
    return taste->groups > 0 ? taste->regional_totals[(region + 1) * taste->groups - 1] : 0;
}

vod_video vod_taste_draw_running(const vod_taste *taste, vod_peer peer, vod_random *random) {
    const uint32_t region = vod_peer_region(peer, taste->regions);
    const double regional = regional_total(taste, region);
    const double point = vod_random_uniform(random) * (regional + common_total(taste));
    if (point >= regional)
        return vod_search_totals(taste->common_totals, video_count(taste), point - regional);
    const double *totals = &taste->regional_totals[region * taste->groups];
    return vod_search_totals(totals, taste->groups, point) * taste->regions + region;
}

double vod_taste_mean_seconds(const vod_taste *taste, uint32_t region) {
    return (common_total(taste) + regional_total(taste, region)) / taste->weight;
}

void vod_taste_popularity(const vod_taste *taste, const double *region_shares, double *popularity) {
    for (vod_video video = 0; video < taste->library.count; video++)
        popularity[video] = common_weight(taste, video);
    for (uint32_t group = 0; group < taste->groups; group++) {
        const double weight = group_weight(taste, group);
        for (uint32_t region = 0; region < taste->regions; region++)
            popularity[group * taste->regions + region] += weight * region_shares[region];
    }
}
