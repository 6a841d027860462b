#include "model/estimate.h"
#include "model/placement.h"
#include "model/support/random.h"
#include "model/system/topology_build.h"
#include "tests/support/check.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

/* Pearson's test over all the sets of links that a peer could have. */
TEST(every_set_of_links_is_equally_likely) {
    enum { CACHES = 8, PEERS = 40000 };
    for (uint32_t count = 1; count < CACHES; count++) {
        vod_error error;
        vod_topology *topology = vod_topology_random(CACHES, count, 1, 7, &error);
        require_ok(topology);
        double seen[1 << CACHES] = {0};
        for (vod_peer peer = 0; peer < PEERS; peer++) {
            vod_cache links[CACHES];
            require(vod_topology_links(topology, peer, links) == count);
            unsigned set = 0;
            for (uint32_t i = 0; i < count; i++) {
                require(links[i] < CACHES && (i == 0 || links[i] > links[i - 1]));
                set |= 1U << links[i];
            }
            seen[set]++;
        }
        const double sets = gsl_sf_choose(CACHES, count);
        double statistic = -PEERS;
        for (unsigned set = 0; set < 1 << CACHES; set++)
            statistic += seen[set] * seen[set] * sets / PEERS;
        require(gsl_cdf_chisq_Q(statistic, sets - 1) > 1e-4);
        vod_topology_free(topology);
    }
}

TEST(peers_stay_in_their_region) {
    vod_error error;
    require_error(vod_topology_random(3, 4, 1, 1, &error), "more links (4) than caches (3)");
    vod_topology *topology = vod_topology_random(12, 2, 3, 1, &error);
    require_ok(topology);
    for (vod_peer peer = 0; peer < 300; peer++) {
        vod_cache links[2];
        vod_topology_links(topology, peer, links);
        require(links[0] / 4 == peer % 3 && links[1] / 4 == peer % 3);
    }
    vod_topology_free(topology);
}

TEST(listed_links_and_text_ids) {
    vod_error error;
    const vod_peer padded = vod_peer_key("007", 3);
    require(vod_peer_key("7", 1) == 7 && padded != 7);
    vod_link listed[] = {{7, 2}, {padded, 1}, {7, 0}, {7, 2}};
    vod_topology *topology =
        vod_topology_listed(listed, 4, vod_names_sequence(0, 3, &error), &error);
    require_ok(topology);
    vod_cache links[2];
    require(vod_topology_links(topology, 7, links) == 2 && links[0] == 0 && links[1] == 2);
    require(vod_topology_links(topology, padded, links) == 1 && links[0] == 1);
    require(vod_topology_links(topology, 8, links) == 0);
    require_near(vod_topology_mean_links(topology), 1.5, 0);
    vod_topology_free(topology);
}

TEST(a_placement_behaves_as_a_matrix) {
    enum { CACHES = 9 };
    vod_error error;
    vod_placement *placement = vod_placement_create(CACHES, 1, &error);
    require_ok(placement);
    vod_random random = vod_random_stream(1, "test");
    double plain[CACHES] = {0};
    for (int step = 0; step < 5000; step++) {
        const vod_cache cache = vod_random_below(&random, CACHES);
        const double fraction = vod_random_below(&random, 3) / 2.0;
        const bool everywhere = step % 23 == 0;
        require_ok(everywhere ? vod_placement_set_everywhere(placement, 0, fraction, &error)
                              : vod_placement_set(placement, cache, 0, fraction, &error));
        double copies = 0;
        uint32_t holders = 0;
        for (vod_cache other = 0; other < CACHES; other++) {
            plain[other] = everywhere || other == cache ? fraction : plain[other];
            require(vod_placement_get(placement, other, 0) == plain[other]);
            copies += plain[other];
            holders += plain[other] > 0;
        }
        require(vod_placement_copies(placement, 0) == copies);
        require(vod_placement_holders(placement, 0).count == holders);
    }
    require_error(vod_placement_set(placement, 0, 0, NAN, &error), "from 0 to 1");
    require_error(vod_placement_set(placement, CACHES, 0, 1, &error), "no cache");
    vod_placement_free(placement);
}

TEST(placements_are_walked_and_compared_by_what_they_hold) {
    enum { CACHES = 2, VIDEOS = 130 };
    vod_error error;
    vod_placement *both[] = {vod_placement_create(CACHES, VIDEOS, &error),
                             vod_placement_create(CACHES, VIDEOS, &error)};
    require_ok(both[0] && both[1]);
    vod_random random = vod_random_stream(1, "test");
    for (int step = 1; step < 3000; step++) {
        vod_placement *one = both[step % 2], *other = both[1 - step % 2];
        const vod_video changed = (const vod_video[]){0, 63, 64, 129}[vod_random_below(&random, 4)];
        const vod_cache cache = vod_random_below(&random, CACHES + 1);
        const double fraction = vod_random_below(&random, 3) / 2.0;
        if (step % 37 == 0)
            vod_placement_clear(one);
        require_ok(cache == CACHES ? vod_placement_set_everywhere(one, changed, fraction, &error)
                                   : vod_placement_set(one, cache, changed, fraction, &error));
        vod_video next = VIDEOS;
        for (vod_video video = VIDEOS; video-- > 0;) {
            vod_video found = video;
            next = vod_placement_copies(one, video) > 0 ? video : next;
            require(vod_placement_seek(one, &found) == (next < VIDEOS) && found == next);
            require(vod_placement_same(one, other, video) ==
                    (vod_placement_get(one, 0, video) == vod_placement_get(other, 0, video) &&
                     vod_placement_get(one, 1, video) == vod_placement_get(other, 1, video)));
        }
    }
    vod_placement_free(both[0]);
    vod_placement_free(both[1]);
}

TEST(intervals_use_students_t) {
    const vod_estimate estimate = vod_estimate_mean((const double[]){1, 2, 3}, 3);
    require_near(estimate.mean, 2, 0);
    require_near(estimate.margin, 4.302653 / sqrt(3), 1e-6); /* the tabulated t for 2 degrees */
    require(isnan(vod_estimate_mean((const double[]){1}, 1).margin));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_set_of_links_is_equally_likely),
        cmocka_unit_test(peers_stay_in_their_region),
        cmocka_unit_test(listed_links_and_text_ids),
        cmocka_unit_test(a_placement_behaves_as_a_matrix),
        cmocka_unit_test(placements_are_walked_and_compared_by_what_they_hold),
        cmocka_unit_test(intervals_use_students_t),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
