/* Minimises server load plus fill from the past alone. docs/fill.md has the design. */
#include "placement/fill_aware/bidder.h"

#include <math.h>

enum {
    UNEVEN_ROUNDS = 4, /* of bids in a re-plan, where peers differ in links or caches in size */
    IDLE_TURNS = 16    /* a video that is neither stored nor requested bids this seldom */
};
/* The run's end is unknown. Fill must be repaid within this many times the run so far. */
#define PATIENCE 4
/* The factor under the cube root in tune_payback. Theory gives 6 for a random walk. Forecasts drift
 * back instead, and 2 did better by trial, on the systems that docs/fill.md names. */
#define SWITCHING_FACTOR 2

typedef struct {
    vod_arena arena;
    vod_forecast *forecast;
    vod_playback *playback;
    vod_audience *audience;
    vod_auction *auction;
    vod_congestion congestion;
    vod_bidder *bidder;
    uint64_t *last_watched; /* by video: the re-plan that last heard of it, from 1; 0 for none */
    uint64_t plans;
    double payback_seconds; /* 0 for the default */
    double lasting_seconds; /* how long a marginal choice is expected to stand */
} fill_aware;

static const vod_param params_table[] = {
    {"payback", VOD_PARAM_DURATION, NULL,
     "longest time in which a fill must repay itself (default: suits how fast forecasts move)",
     .min = 1e-3},
    {0}};

static void destroy(void *state) {
    fill_aware *self = state;
    vod_arena_free(&self->arena);
    free(self);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **state,
                   vod_error *error) {
    if (view->replan == 0)
        return vod_misuse(error, "it weighs fill against demand over time, and one instant has "
                                 "neither; use it with `vodemu run`");
    fill_aware *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return false;
    const uint32_t videos = view->catalog->count;
    self->forecast = vod_forecast_create(&self->arena, videos, view->replan, view->seed, error);
    self->playback = vod_playback_create(&self->arena, view->catalog, error);
    self->audience = vod_audience_create(&self->arena, view, error);
    self->auction = vod_auction_create(&self->arena, view, error);
    vod_congestion_open(&self->congestion, &self->arena, view, error);
    self->bidder = vod_bidder_create(&self->arena, view, self->audience, self->auction,
                                     &self->congestion, error);
    self->payback_seconds = vod_params_number(params, "payback");
    VOD_ARENA_NEW(&self->arena, self->last_watched, videos, error);
    if (self->arena.failed) {
        destroy(self);
        return false;
    }
    needs->watched = true;
    *state = self;
    return true;
}

static bool observe(void *state, const vod_view *view, const vod_watched *watched, size_t count,
                    vod_error *error) {
    (void)view;
    fill_aware *self = state;
    for (const vod_watched *at = watched; at < watched + count; at++) {
        self->last_watched[at->video] = self->plans + 1;
        if (at->first)
            vod_forecast_count(self->forecast, at->video, at->from);
        if ((at->first && !vod_audience_count(self->audience, at->peer, at->video, error)) ||
            !vod_playback_observe(self->playback, at, error))
            return false;
    }
    return true;
}

static bool bid(const fill_aware *self, const vod_view *view, const vod_horizons *horizons,
                vod_video video, const vod_placement *draft, vod_error *error) {
    if (vod_view_cancelled(view))
        return vod_interrupted(error);
    vod_outlook outlook = {video, horizons};
    vod_forecast_requests(self->forecast, video, outlook.plays);
    const double share = vod_playback_share(self->playback, video);
    for (int i = 0; i < horizons->count; i++)
        outlook.plays[i] *= share;
    outlook.running = vod_playback_running(self->playback, video, &outlook.running_count);
    return vod_bidder_bid(self->bidder, &outlook, draft, error);
}

static bool has_turn(const fill_aware *self, vod_video video) {
    const uint64_t last = self->last_watched[video];
    return last > 0 && (self->plans - last) % IDLE_TURNS == 0;
}

/* What is stored bids first: it wins ties, and sets floors that most other videos fail at once. */
static bool hold_auction(const fill_aware *self, const vod_view *view, const vod_horizons *horizons,
                         const vod_placement *draft, vod_placement *target, vod_error *error) {
    const uint32_t videos = view->catalog->count;
    bool ok = true;
    vod_auction_open(self->auction);
    for (vod_video video = 0; ok && video < videos; video++)
        if (self->last_watched[video] && vod_placement_holders(view->stored, video).count > 0)
            ok = bid(self, view, horizons, video, draft, error);
    ok = ok && vod_auction_sift(self->auction, error);
    for (vod_video video = 0; ok && video < videos; video++)
        if (has_turn(self, video) && vod_placement_holders(view->stored, video).count == 0)
            ok = bid(self, view, horizons, video, draft, error);
    return ok && vod_auction_close(self->auction, target, error);
}

static double payback_of(const fill_aware *self, const vod_view *view) {
    if (self->payback_seconds > 0)
        return self->payback_seconds;
    const double period = vod_seconds(view->replan);
    const double most = PATIENCE * fmax(vod_seconds(view->now), period);
    return self->lasting_seconds > 0 ? fmax(period, fmin(most, self->lasting_seconds)) : most;
}

/* A forecast wanders as requests come. For a saving that wanders with variance v a second, and a
 * switch that costs 1, the best gap to switch at goes as the cube root of v. That is the same as
 * asking for payback within the gap's inverse. */
static void tune_payback(fill_aware *self, const vod_view *view, double payback_seconds) {
    const uint32_t caches = vod_topology_caches(view->topology);
    double price = 0, up = 0;
    for (vod_cache cache = 0; cache < caches; cache++)
        if (view->cache_up[cache] && isfinite(vod_auction_floor(self->auction, cache))) {
            price += fmax(0, vod_auction_floor(self->auction, cache));
            up++;
        }
    const double marginal_rate = price / fmax(1, up) + 1 / payback_seconds;
    const double lump =
        vod_playback_lump(self->playback) * vod_topology_mean_links(view->topology) / caches;
    const double jump = vod_forecast_jump(self->forecast);
    const double gap = cbrt(SWITCHING_FACTOR * marginal_rate * lump * jump * jump);
    /* The geometric mean of the old payback and the new, since the forecast depends on the payback
     * in turn. */
    self->lasting_seconds = gap > 0 ? sqrt(payback_seconds / gap) : 0;
}

static bool plan(void *state, const vod_view *view, vod_placement *target, vod_error *error) {
    fill_aware *self = state;
    self->plans++;
    vod_horizons horizons;
    vod_audience_update(self->audience);
    bool ok =
        vod_playback_update(self->playback, view->now, error) &&
        vod_forecast_update(self->forecast, view->now, payback_of(self, view), &horizons, error);
    /* The first arrivals tell neither how often peers come nor how long they stay. */
    if (!ok || (view->now == 0 && !view->closed_population))
        return ok;
    vod_congestion_update(&self->congestion, view, self->playback);
    const bool even =
        vod_topology_min_links(view->topology) == vod_topology_max_links(view->topology) &&
        (view->pooled || !view->cache_capacity_bytes);
    for (int round = 0; ok && round < (even ? 1 : UNEVEN_ROUNDS); round++)
        ok = hold_auction(self, view, &horizons, round == 0 ? view->stored : target, target, error);
    if (ok)
        tune_payback(self, view, horizons.seconds[horizons.count - 1]);
    return ok;
}

const vod_policy_type vod_policy_fill_aware = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "fill-aware",
    .summary = "forecasts demand, and fills only what will repay its fill",
    .params = params_table,
    .create = create,
    .destroy = destroy,
    .planner = &(const vod_planner_calls){.observe = observe, .plan = plan},
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
};
