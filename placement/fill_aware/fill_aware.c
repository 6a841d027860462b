/* Minimises server load plus fill from the past alone. docs/reference/fill.md has the design. */
#include "model/support/random.h"
#include "placement/fill_aware/headroom.h"
#include "placement/fill_aware/pushes.h"
#include "placement/hosts/ranking.h"

#include <math.h>

/* What fill counts for where it costs the goal next to nothing: the rest of a video that is kept
 * under the peak, for the 95th percentile, or a push from a parent. At 0 the caches chase noise,
 * for far more traffic and no gain. */
#define CHEAP_FILL 0.25
enum { TELLING_DEPARTURES = 100 }; /* they tell how long peers stay, to about a tenth */

typedef struct {
    vod_arena arena;
    const vod_view *view;
    vod_steward_host *host;
    vod_appraiser appraiser;
    vod_shelves shelves;
    vod_pushes pushes;
    vod_ranking ranking;
    vod_headroom *headroom; /* NULL unless the goal is the 95th percentile */
    double fill;            /* what a byte of fill counts for, at the fetch at hand */
    size_t fetches;         /* since it last looked for pushes */
    uint32_t *order;        /* of one peer's links */
    uint64_t departures;
} fill_aware;

static const vod_param params_table[] = {
    {"payback", VOD_PARAM_DURATION, NULL,
     "longest time in which a fill must repay itself (default: suits how fast forecasts move)",
     .min = 1e-3},
    {"coding", VOD_PARAM_CHOICE, "mds",
     "with none, a cache holds a segment or video whole or not at all, as an ordinary CDN does",
     .choices = "mds|none"},
    {"goal", VOD_PARAM_CHOICE, "total",
     "with p95, it fills more off-peak, for a lower 95th percentile of the load",
     .choices = "total|p95"},
    {0}};

static void destroy(void *state) {
    fill_aware *self = state;
    vod_arena_free(&self->arena);
    free(self->ranking.keys);
    free(self);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **state,
                   vod_error *error) {
    (void)needs;
    if (view->replan == 0 || !view->services->steward)
        return vod_misuse(error, "it weighs fill against demand over time, and one instant has "
                                 "neither; use it with `vodemu run`");
    fill_aware *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return false;
    self->view = view;
    self->host = view->services->steward;
    vod_appraiser_open(&self->appraiser, &self->arena, view, vod_params_number(params, "payback"),
                       vod_params_is(params, "coding", "none"), error);
    vod_shelves_open(&self->shelves, &self->arena, &self->appraiser, error);
    vod_pushes_open(&self->pushes, &self->shelves, error);
    VOD_ARENA_NEW(&self->arena, self->order, vod_topology_max_links(view->topology), error);
    self->fill = 1;
    if (vod_params_is(params, "goal", "p95") &&
        VOD_ARENA_NEW(&self->arena, self->headroom, 1, error))
        self->headroom->interval = view->services->interval;
    if (self->arena.failed || !vod_ranking_open(&self->ranking, self->host->pieces, true,
                                                view->seed, "admission", error)) {
        destroy(self);
        return false;
    }
    *state = self;
    return true;
}

/* The first arrivals tell neither how often peers come nor how long they stay. */
static bool is_informed(const fill_aware *self) {
    return self->view->now >= self->view->replan ||
           (self->view->closed_population && self->appraiser.plans > 0) ||
           (self->departures >= TELLING_DEPARTURES && self->view->now > 0);
}

/* Offers a link more of the piece that is passing. It is kept from the stream, or else pushed, if
 * that costs the server no more and lets the running viewings take it too. */
static bool offer(fill_aware *self, const vod_fetch *fetch, vod_cache cache, double up_to,
                  vod_error *error) {
    vod_appraiser *appraiser = &self->appraiser;
    const vod_stock *stock = vod_steward_stock(self->host, cache, fetch->piece.number);
    const double held = stock ? stock->fraction : 0;
    const double by =
        vod_coverage_round_down(&appraiser->coverage, VOD_MIN(up_to - held, fetch->passing));
    if (by <= 0 || (stock && stock->coming > 0) || !(fetch->whole || is_informed(self)))
        return true;
    const double share = fetch->whole ? 1 : vod_appraiser_share(appraiser, &fetch->piece);
    /* Behind a shield, to displace a piece is to make the parents hold it too. */
    const bool dear = appraiser->shield.present && !vod_shelves_has_room(&self->shelves, cache);
    vod_lot lot = {&fetch->piece, cache, held, held + by, dear ? 1 : self->fill * (1 - share)};
    bool keep = true, awaited = false;
    double price = vod_appraiser_price(appraiser, &lot, &awaited);
    const bool internal = vod_steward_is_internal(self->host, cache, fetch->piece.number) &&
                          vod_steward_allowance(self->host, cache) >= by * fetch->piece.bytes &&
                          !(fetch->whole && self->host->allowance.fill_rate);
    if (internal ||
        (!fetch->whole && vod_seats_row(&self->host->seats, cache, fetch->piece.video))) {
        vod_lot pushed = {lot.piece, cache, lot.from, lot.to, internal ? 0 : self->fill,
                          true,      share};
        pushed.floor = price;
        const double pushed_price = vod_appraiser_price(appraiser, &pushed, &awaited);
        keep = pushed_price < price;
        lot = keep ? lot : pushed;
        price = VOD_MAX(price, pushed_price);
    }
    if (price < 0 || (price == 0 && lot.fill > 0))
        return true;
    return !((keep && fetch->whole) || vod_pushes_afford(&self->pushes, &lot)) ||
           vod_shelves_raise(&self->shelves, &lot, price, keep, error);
}

/* Lists the links that could send more, and returns their number. Where not all can have an equal
 * part, they are in the order on which all peers agree. */
static uint32_t order_links(fill_aware *self, const vod_fetch *fetch) {
    const bool ranked = !self->appraiser.coverage.level && fetch->link_count > 1;
    const uint64_t key =
        ranked ? vod_ranking_key(&self->ranking, fetch->piece.video, fetch->piece.number) : 0;
    uint32_t count = 0;
    for (uint32_t i = 0; i < fetch->link_count; i++) {
        const vod_cache cache = fetch->links[i];
        if (!self->view->cache_up[cache] || fetch->sent[i] < fetch->held[i])
            continue;
        uint32_t at = count++;
        for (; ranked && at > 0 && vod_ranks_above(key, cache, self->order[at - 1]); at--)
            self->order[at] = self->order[at - 1];
        self->order[at] = cache;
    }
    return count;
}

/* Each link is offered an equal part, and then, where they are choosy, what the others declined. */
static bool share_out(fill_aware *self, const vod_fetch *fetch, vod_error *error) {
    const vod_coverage *coverage = &self->appraiser.coverage;
    const uint32_t count = order_links(self, fetch);
    const double part = vod_coverage_round_up(
        coverage, 1.0 / VOD_MAX(1, coverage->level ? fetch->link_count : count));
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++)
        ok = offer(self, fetch, self->order[i], part, error);
    for (uint32_t i = 0; ok && coverage->choosy && part < 1 && i < count; i++)
        if (vod_steward_held(self->host, self->order[i], fetch->piece.number) > part - VOD_SLIVER)
            ok = offer(self, fetch, self->order[i], 1, error);
    return ok;
}

/* A viewing that was counted on has come, or gone. */
static bool reprice_awaited(fill_aware *self, const vod_piece *piece, const vod_cache *links,
                            uint32_t link_count, vod_error *error) {
    for (uint32_t i = 0; i < link_count; i++) {
        vod_priced *item = (vod_priced *)vod_steward_stock(self->host, links[i], piece->number);
        if (item && item->awaited && item->place && !vod_shelves_put(&self->shelves, item, error))
            return false;
    }
    return true;
}

/* Fill that fits under the peak is cheap, and is spread over the interval as fetches come. */
static bool fill_headroom(fill_aware *self, const vod_fetch *fetch, vod_error *error) {
    const double bytes =
        vod_headroom_fetch(self->headroom, fetch, self->view->now, self->host->allowance.all_bytes);
    self->fill = bytes > 0 ? CHEAP_FILL : 1;
    return vod_pushes_make(&self->pushes, bytes, error);
}

static void expect(const void *state, uint32_t piece) {
    vod_appraiser_expect(&((const fill_aware *)state)->appraiser, piece);
}

static bool fetch(void *state, const vod_fetch *fetch, vod_error *error) {
    fill_aware *self = state;
    self->fetches++;
    return vod_appraiser_fetch(&self->appraiser, fetch, self->shelves.count, error) &&
           (!self->appraiser.counts ||
            reprice_awaited(self, &fetch->piece, fetch->links, fetch->link_count, error)) &&
           (!self->headroom || fill_headroom(self, fetch, error)) &&
           (fetch->passing < VOD_SLIVER || share_out(self, fetch, error));
}

static bool depart(void *state, const vod_departure *departure, vod_error *error) {
    fill_aware *self = state;
    self->departures++;
    vod_appraiser_depart(&self->appraiser, departure);
    return self->appraiser.counts ||
           reprice_awaited(self, &departure->piece, departure->links, departure->link_count, error);
}

/* Over one cache of each pool. */
static double mean_floor(const fill_aware *self) {
    double sum = 0, count = 0;
    for (vod_cache cache = 0; cache < vod_view_pools(self->view); cache++) {
        const double floor = vod_shelves_floor(&self->shelves, cache);
        sum += isfinite(floor) ? floor : 0;
        count += isfinite(floor);
    }
    return sum / fmax(1, count);
}

/* Whether the next request for a whole video may find that it cannot be filled at once. */
static bool is_limited(const fill_aware *self) {
    const vod_allowance *limits = &self->host->allowance;
    return limits->window.length < VOD_DAY || limits->fill_rate ||
           (limits->periods_short > 0 && limits->short_in + 1 >= self->view->now / limits->period);
}

/* Segments are kept for nothing, so they are pushed only off-peak, or to spare a parent: it has to
 * hold a segment until the last edge does. There are many, so that waits for as many fetches. */
static bool looks_for_pushes(const fill_aware *self) {
    return self->host->pieces->kind == VOD_WHOLE_VIDEOS ||
           ((self->headroom || self->appraiser.shield.present) &&
            self->fetches >= self->shelves.count);
}

static bool replan(void *state, vod_error *error) {
    fill_aware *self = state;
    const vod_view *view = self->view;
    if (!vod_appraiser_replan(&self->appraiser, mean_floor(self), error))
        return false;
    if (!is_informed(self) || !looks_for_pushes(self) ||
        vod_window_first_open(self->host->allowance.window, view->now) > view->now)
        return true;
    self->fetches = 0;
    for (uint32_t pool = 0; pool < vod_view_pools(view); pool++)
        vod_shelves_reprice(&self->shelves, pool);
    if (self->headroom)
        return vod_pushes_list(&self->pushes, true, 1, INFINITY, error);
    /* A round raises a fraction by one quota. Under a fill rate its list lasts the period. */
    const bool shielded = self->appraiser.shield.present, limited = is_limited(self);
    const bool again =
        limited && !self->appraiser.coverage.level && !self->host->allowance.fill_rate;
    /* What the parents have let go waits for its next request, if it can. Pushes pass through them
     * too, and shorten their memory. */
    const double within_seconds =
        shielded && !limited ? self->appraiser.shield.memory_seconds / 2 : INFINITY;
    bool ok = true;
    for (uint32_t rounds = again ? vod_topology_max_links(view->topology) : 1; ok && rounds > 0;) {
        const double before = self->host->allowance.all_bytes;
        ok = vod_pushes_list(&self->pushes, limited || shielded, shielded ? CHEAP_FILL : 1,
                             within_seconds, error) &&
             vod_pushes_make(&self->pushes, INFINITY, error);
        rounds = self->host->allowance.all_bytes > before ? rounds - 1 : 0;
    }
    return ok;
}

static bool arrive(void *state, vod_stock *stock, bool lost, vod_error *error) {
    fill_aware *self = state;
    return vod_shelves_put(&self->shelves, (vod_priced *)stock, error) &&
           (lost || vod_pushes_resume(&self->pushes, stock->copy.cache, error));
}

static void lose(void *state, vod_stock *stock) {
    vod_shelves_take(&((fill_aware *)state)->shelves, (vod_priced *)stock);
}

static bool outage(void *state, vod_error *error) {
    fill_aware *self = state;
    vod_coverage_update(&self->appraiser.coverage, 1);
    for (uint32_t pool = 0; pool < vod_view_pools(self->view); pool++)
        vod_shelves_reprice(&self->shelves, pool);
    return vod_shelves_fit(&self->shelves, 0, error);
}

const vod_policy_type vod_policy_fill_aware = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "fill-aware",
    .summary = "forecasts demand, keeps what passes, and fills only what will repay its fill",
    .params = params_table,
    .create = create,
    .destroy = destroy,
    .planner = &(const vod_planner_calls){0},
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
    .steward = &(const vod_steward_calls){sizeof(vod_priced), expect, fetch, depart, replan, arrive,
                                          lose, outage},
};
