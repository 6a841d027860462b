#include "analysis/closed_forms.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#define NEGLIGIBLE (-60.0) /* as a logarithm */

/* gsl_sf_lnchoose(n, m) calls GSL's error handler only when m > n, which no call here allows. */
static double log_miss(uint32_t caches, uint32_t links, uint32_t copies) {
    if (copies > caches - links)
        return -INFINITY;
    double sum = 0;
    for (uint32_t i = 0; i < links; i++)
        sum += log1p(-(double)copies / (caches - i));
    return sum;
}

double vod_miss_probability(uint32_t caches, uint32_t links, double copies) {
    const uint32_t whole = (uint32_t)copies;
    const double theta = copies - whole;
    return (1 - theta) * exp(log_miss(caches, links, whole)) +
           theta * exp(log_miss(caches, links, whole + 1));
}

double vod_miss_bound(uint32_t caches, uint32_t links, double copies) {
    return pow(1 - copies / caches, links);
}

typedef struct {
    uint32_t peers;
    double log_sets, log_hit, log_miss;
} covering;

/* Of the expected number of sets of caches that serve exactly `served` peers. */
static double log_sets_serving(const covering *cover, uint32_t served) {
    return cover->log_sets + gsl_sf_lnchoose(cover->peers, served) + served * cover->log_hit +
           (cover->peers - served) * cover->log_miss;
}

/* The number of sets overflows a double, and the binomial tail underflows, long before their
 * product does either. So each term of the tail is scaled while still a logarithm. */
static double whole_cover_bound(uint32_t peers, uint32_t caches, uint32_t links, uint32_t copies) {
    if (copies == 0)
        return 0;
    if (copies > caches - links)
        return peers;
    covering cover = {peers, gsl_sf_lnchoose(caches, copies), 0, log_miss(caches, links, copies)};
    cover.log_hit = log(-expm1(cover.log_miss));
    /* The terms fall from the mode on: find the last that counts. */
    uint32_t last = (uint32_t)fmin(peers, (peers + 1.0) * exp(cover.log_hit));
    for (uint32_t high = peers; last < high;) {
        const uint32_t middle = high - (high - last) / 2;
        if (log_sets_serving(&cover, middle) > NEGLIGIBLE)
            last = middle;
        else
            high = middle - 1;
    }
    double sets = 0, bound = 0;
    for (uint32_t tau = last; tau > 0; tau--) {
        sets += exp(fmin(0, log_sets_serving(&cover, tau)));
        if (sets >= 1)
            return bound + tau;
        bound += sets;
    }
    return bound;
}

double vod_cover_bound(uint32_t peers, uint32_t caches, uint32_t links, double copies) {
    const uint32_t whole = (uint32_t)copies;
    const double below = whole_cover_bound(peers, caches, links, whole);
    return copies == whole
               ? below
               : below + (copies - whole) *
                             (whole_cover_bound(peers, caches, links, whole + 1) - below);
}

/* The paper's alpha(m). */
static double share_of_caches(double popularity, uint32_t links, double c) {
    return fmax(0, 1 - c / pow(popularity, 1.0 / (links - 1)));
}

vod_fixed_expectation vod_expect_fixed(const double *popularity, uint32_t videos, uint32_t caches,
                                       uint32_t links, double capacity) {
    double low = 0, c = 1;
    for (int step = 0; step < 60; step++) {
        double stored = 0;
        for (uint32_t video = 0; video < videos; video++)
            stored += share_of_caches(popularity[video], links, (low + c) / 2);
        *(stored > capacity ? &low : &c) = (low + c) / 2;
    }
    vod_fixed_expectation served = {0};
    for (uint32_t video = 0; video < videos; video++) {
        const double copies = caches * share_of_caches(popularity[video], links, c);
        served.whole += popularity[video] * (1 - vod_miss_probability(caches, links, copies));
        served.whole_bound += popularity[video] * (1 - vod_miss_bound(caches, links, copies));
        served.fractional += popularity[video] * fmin(1, fmax(0, capacity * links - video));
    }
    return served;
}
