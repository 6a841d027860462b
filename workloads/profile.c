#include "workloads/profile.h"

#include "model/support/memory.h"
#include "model/support/names.h"
#include "model/support/queue.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <math.h>

enum { READ_ROWS = 1024, STEEPEST = 20 };

typedef struct {
    const vod_workload *workload;
    vod_profile *profile;
    uint64_t *counts; /* by video */
    vod_names *peers;
    vod_queue ends;
    vod_play last;
    long double bytes;
    long double demand; /* in nanoseconds, which a double would round after 104 days */
} tally;

static bool count_request(tally *self, const vod_play *request, vod_error *error) {
    vod_profile *profile = self->profile;
    const vod_play *last = &self->last;
    const vod_time watch = VOD_MIN(request->watch, self->workload->end - request->start);
    const vod_catalog *held =
        self->workload->pieces ? self->workload->pieces : self->workload->catalog;
    const uint32_t item = self->workload->pieces ? request->piece : request->video;
    profile->fetches++;
    if (!request->continues) {
        profile->identical += profile->requests > 0 && last->start == request->start &&
                              last->peer == request->peer && last->video == request->video &&
                              last->watch == request->watch && last->offset == request->offset;
        if (profile->requests < VOD_FIRST_REQUESTS)
            profile->first[profile->requests] = *request;
        profile->requests++;
        profile->seeks += request->offset > 0;
        self->last = *request;
        self->counts[request->video]++;
    }
    self->demand += (long double)watch;
    self->bytes += (long double)watch * held->size_bytes[item] / (long double)held->length[item];
    for (vod_event ended; vod_queue_pop(&self->ends, request->start, &ended);)
        continue;
    if (watch > 0 && !vod_queue_push(&self->ends, (vod_event){request->start + watch}, error))
        return false;
    profile->peak_viewings = VOD_MAX(profile->peak_viewings, vod_queue_count(&self->ends));
    return true;
}

static bool count_requests(tally *self, vod_play_source *source, vod_error *error) {
    vod_play requests[READ_ROWS];
    uint64_t peers[READ_ROWS];
    for (size_t count = 1; count > 0;) {
        if (!source->read(source, requests, READ_ROWS, &count, error))
            return false;
        size_t viewings = 0;
        for (size_t i = 0; i < count; i++) {
            peers[viewings] = requests[i].peer;
            viewings += !requests[i].continues;
            if (!count_request(self, &requests[i], error))
                return false;
        }
        if (self->peers && !vod_names_add_decimals(self->peers, peers, viewings, error))
            return false;
    }
    return true;
}

typedef struct {
    uint64_t ranks;
    double mean_log_rank;
} ranking;

/* The slope of the log-likelihood of a Zipf law over the ranks, per request. */
static double likelihood_slope(double exponent, void *context) {
    const ranking *seen = context;
    double weights = 0, logs = 0;
    for (uint64_t rank = 1; rank <= seen->ranks; rank++) {
        const double log_rank = log((double)rank), weight = exp(-exponent * log_rank);
        weights += weight;
        logs += weight * log_rank;
    }
    return logs / weights - seen->mean_log_rank;
}

static bool fit_zipf(ranking seen, double *exponent, vod_error *error) {
    /* GSL's error handler may abort, so the root is known to be bracketed first. */
    *exponent = seen.ranks < 2 ? NAN : likelihood_slope(0, &seen) <= 1e-9 ? 0 : STEEPEST;
    if (*exponent != STEEPEST || likelihood_slope(STEEPEST, &seen) >= 0)
        return true;
    gsl_function slope = {likelihood_slope, &seen};
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver)
        return vod_no_memory(error);
    int status = gsl_root_fsolver_set(solver, &slope, 0, STEEPEST);
    for (int i = 0; i < 100 && status == GSL_SUCCESS &&
                    gsl_root_fsolver_x_upper(solver) - gsl_root_fsolver_x_lower(solver) > 1e-7;
         i++)
        status = gsl_root_fsolver_iterate(solver);
    *exponent = gsl_root_fsolver_root(solver);
    gsl_root_fsolver_free(solver);
    return true;
}

static int most_first(const void *left, const void *right) {
    const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a < b) - (a > b);
}

static bool rank_videos(tally *self, vod_error *error) {
    const vod_catalog *catalog = self->workload->catalog;
    vod_profile *profile = self->profile;
    for (vod_video video = 0; video < catalog->count; video++) {
        if (self->counts[video] == 0)
            continue;
        profile->videos_seen_once += self->counts[video] == 1;
        profile->mean_length_seconds += vod_seconds(catalog->length[video]);
        profile->catalog_bytes += catalog->size_bytes[video];
        self->counts[profile->videos++] = self->counts[video];
    }
    profile->mean_length_seconds /= (double)profile->videos;
    qsort(self->counts, profile->videos, sizeof *self->counts, most_first);
    ranking seen = {profile->videos};
    for (uint64_t i = 0; i < profile->videos; i++) {
        const double share = (double)self->counts[i] / (double)profile->requests;
        seen.mean_log_rank += share * log((double)(i + 1));
        profile->top_tenth_share += 10 * i < profile->videos ? share : 0;
    }
    return fit_zipf(seen, &profile->zipf, error);
}

bool vod_profile_workload(const vod_workload *workload, bool all_peers_new, vod_profile *profile,
                          vod_error *error) {
    *profile = (vod_profile){0};
    tally self = {workload, profile, vod_alloc(workload->catalog->count, sizeof(uint64_t), error)};
    vod_play_source *source = NULL;
    const bool ok = self.counts && (all_peers_new || (self.peers = vod_names_create(error))) &&
                    workload->open(workload, VOD_DEFAULT_SEED, &source, error) &&
                    count_requests(&self, source, error) && rank_videos(&self, error);
    profile->peers = self.peers ? vod_names_count(self.peers) : profile->requests;
    profile->demand_seconds = (double)(self.demand / VOD_SECOND);
    profile->demand_bytes = (double)self.bytes;
    if (source)
        source->close(source);
    free(self.counts);
    vod_names_free(self.peers);
    vod_queue_free(&self.ends);
    return ok;
}
