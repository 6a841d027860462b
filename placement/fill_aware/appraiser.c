#include "placement/fill_aware/appraiser.h"

#include <math.h>

/* By then one of them has nearly always come, unless few stay at all. */
enum { MOST_FOLLOWERS = 4 };
/* A title's own record of play counts as much as the retention curve after so many requests. */
#define PRIOR_REQUESTS 10
/* The run's end is unknown. Fill must be repaid within this many times the run so far. */
#define PATIENCE 4
/* The factor under the cube root in tune_payback. Theory gives 6 for a random walk. Forecasts drift
 * back instead, and 2 did better by trial, on the systems that docs/reference/fill.md names. */
#define SWITCHING_FACTOR 2
/* What caches could deliver is averaged over about this share of the run, as the forecast's rate of
 * requests is: long enough to span the daily cycle, once it can. */
#define RECENT 0.25

/* A stock priced at so many times the floor will not go before its price is made anew. */
#define FAR_ABOVE 2

typedef struct vod_title {
    float requests, ended, played; /* without segments; `played` is in copies */
    float requested_seconds;       /* when it last was */
    uint32_t edition;              /* of the rest */
    float share;                   /* of it that a request plays */
    float rate;                    /* of plays a second, at its best horizon */
    float plays[VOD_HORIZONS];     /* by new requests within each horizon */
} title;

void vod_appraiser_open(vod_appraiser *appraiser, vod_arena *arena, const vod_view *view,
                        double payback_seconds, bool whole, vod_error *error) {
    const vod_pieces *pieces = view->services->pieces;
    const bool segments = pieces->kind == VOD_SEGMENTS;
    const vod_catalog *titles = segments ? pieces->videos : pieces->catalog;
    *appraiser =
        (vod_appraiser){view->services->steward,
                        view,
                        titles,
                        vod_forecast_create(arena, titles->count, view->replan, view->seed, error),
                        vod_retention_create(arena, pieces->segment, error),
                        segments ? vod_segment_counts_create(arena, titles->count, error) : NULL,
                        vod_audience_create(arena, view, error),
                        .shield = vod_shield_of(view),
                        .edition = 1,
                        .payback_seconds = payback_seconds};
    VOD_ARENA_NEW(arena, appraiser->by_title, titles->count, error);
    if (!arena->failed)
        vod_coverage_open(&appraiser->coverage, arena, appraiser->host, appraiser->audience, whole,
                          error);
}

static vod_video title_of(const vod_appraiser *appraiser, const vod_piece *piece) {
    return appraiser->counts ? piece->video : piece->number;
}

/* How long the fill window keeps what is held from being replaced. Only whole videos need fill. */
static double closed_seconds(const vod_appraiser *appraiser) {
    return appraiser->host->pieces->kind == VOD_WHOLE_VIDEOS
               ? vod_seconds(VOD_DAY - appraiser->host->allowance.window.length)
               : 0;
}

/* A price has to hold for as long as it stands. Whole videos are priced at every re-plan too. */
static double standing_seconds(const vod_appraiser *appraiser) {
    const vod_time stands = VOD_MAX(appraiser->stood, appraiser->view->now - appraiser->refreshed);
    if (appraiser->host->pieces->kind != VOD_WHOLE_VIDEOS)
        return vod_seconds(stands);
    return fmax(closed_seconds(appraiser), vod_seconds(VOD_MIN(stands, appraiser->view->replan)));
}

static void begin_edition(vod_appraiser *appraiser) {
    const vod_horizons *horizons = &appraiser->horizons;
    const double stands = standing_seconds(appraiser);
    int first = 0;
    while (first + 1 < horizons->count &&
           (appraiser->shield.present || horizons->seconds[first + 1] <= stands))
        first++;
    appraiser->first_horizon = first;
    appraiser->edition += appraiser->edition == UINT32_MAX ? 2 : 1;
}

void vod_appraiser_refresh(vod_appraiser *appraiser) {
    appraiser->stood = appraiser->view->now - appraiser->refreshed;
    appraiser->refreshed = appraiser->view->now;
    begin_edition(appraiser);
}

static double payback_of(const vod_appraiser *appraiser) {
    if (appraiser->payback_seconds > 0)
        return appraiser->payback_seconds;
    const double period = vod_seconds(appraiser->view->replan);
    const double most = PATIENCE * fmax(vod_seconds(appraiser->view->now), period);
    const double lasting = fmax(appraiser->lasting_seconds, closed_seconds(appraiser));
    return appraiser->lasting_seconds > 0 ? fmax(period, fmin(most, lasting)) : most;
}

static bool learn(vod_appraiser *appraiser, vod_error *error) {
    vod_horizons *horizons = &appraiser->horizons;
    appraiser->viewings_learned = appraiser->viewings;
    vod_audience_update(appraiser->audience);
    const double weight = 1 - 1 / (1 + RECENT * (double)appraiser->plans);
    vod_coverage_update(&appraiser->coverage, weight);
    vod_shield_update(&appraiser->shield, appraiser->view->now, weight);
    if (!vod_forecast_update(appraiser->forecast, appraiser->view->now, standing_seconds(appraiser),
                             payback_of(appraiser), horizons, error))
        return false;
    for (int i = 0; i < horizons->count; i++)
        appraiser->per_second[i] = 1 / horizons->seconds[i];
    begin_edition(appraiser);
    return true;
}

void vod_appraiser_expect(const vod_appraiser *appraiser, uint32_t piece) {
    if (appraiser->counts) {
        vod_segment_counts_expect(appraiser->counts, piece);
        return;
    }
    VOD_PREFETCH(&appraiser->by_title[piece]);
    vod_forecast_expect(appraiser->forecast, piece);
}

/* Early on, it learns more often than it re-plans. */
bool vod_appraiser_fetch(vod_appraiser *appraiser, const vod_fetch *fetch, size_t stored,
                         vod_error *error) {
    const vod_video of = title_of(appraiser, &fetch->piece);
    vod_coverage_note(&appraiser->coverage, fetch);
    vod_shield_note(&appraiser->shield, fetch);
    if (appraiser->counts &&
        !vod_segment_counts_add(appraiser->counts, &fetch->piece, fetch->first, stored, error))
        return false;
    if (!fetch->first)
        return true;
    appraiser->by_title[of].requests++;
    appraiser->by_title[of].requested_seconds = (float)vod_seconds(appraiser->view->now);
    appraiser->by_title[of].edition = 0;
    vod_forecast_count(appraiser->forecast, of, appraiser->view->now);
    return vod_retention_start(appraiser->retention, appraiser->titles->length[of], fetch->position,
                               appraiser->view->now, error) &&
           vod_audience_count(appraiser->audience, fetch->peer, fetch->piece.video, error) &&
           (++appraiser->viewings <= 2 * appraiser->viewings_learned || learn(appraiser, error));
}

void vod_appraiser_depart(vod_appraiser *appraiser, const vod_departure *departure) {
    const vod_video of = title_of(appraiser, &departure->piece);
    const vod_time length = appraiser->titles->length[of];
    const double played = VOD_MIN(1, (double)departure->position / (double)length);
    vod_retention_stop(appraiser->retention, length, departure->position, appraiser->view->now);
    appraiser->by_title[of].ended++;
    appraiser->by_title[of].played += (float)played;
    appraiser->played += played;
    appraiser->played_squares += played * played;
}

/* A forecast wanders as requests come. For a saving that wanders with variance v a second, and a
 * switch that costs 1, the best gap to switch at goes as the cube root of v. That is the same as
 * asking for payback within the gap's inverse. */
static void tune_payback(vod_appraiser *appraiser, double floor) {
    const vod_topology *topology = appraiser->view->topology;
    const double payback_seconds = appraiser->horizons.seconds[appraiser->horizons.count - 1];
    const double lump = (appraiser->played_squares + 1) / (appraiser->played + 1) *
                        vod_topology_mean_links(topology) / vod_topology_caches(topology);
    const double jump = vod_forecast_jump(appraiser->forecast);
    const double gap = cbrt(SWITCHING_FACTOR * (floor + 1 / payback_seconds) * lump * jump * jump);
    /* The geometric mean of the old payback and the new, since the forecast depends on the payback
     * in turn. While the caches have room nothing is switched, and a choice lasts. */
    appraiser->lasting_seconds = gap > 0 && floor > 0 ? sqrt(payback_seconds / gap) : 0;
}

bool vod_appraiser_replan(vod_appraiser *appraiser, double floor, vod_error *error) {
    const vod_time now = appraiser->view->now;
    if (appraiser->plans++ > 0 &&
        vod_window_first_open(appraiser->host->allowance.window, now) == now)
        tune_payback(appraiser, floor);
    return learn(appraiser, error);
}

static void look_ahead(const vod_appraiser *appraiser, vod_video of, title *at) {
    double requests[VOD_HORIZONS], share = 1, best = 0;
    if (!appraiser->counts) {
        const double usual =
            vod_retention_left(appraiser->retention, appraiser->titles->length[of], 0);
        share = (at->played + (at->requests - at->ended + PRIOR_REQUESTS) * usual) /
                (at->requests + PRIOR_REQUESTS);
    }
    vod_forecast_requests(appraiser->forecast, of, requests);
    for (int i = appraiser->first_horizon; i < appraiser->horizons.count; i++) {
        at->plays[i] = (float)(share * requests[i]);
        best = VOD_MAX(best, at->plays[i] * appraiser->per_second[i]);
    }
    at->share = (float)VOD_MIN(1, share);
    at->rate = (float)best;
    at->edition = appraiser->edition;
}

static inline const title *outlook_of(vod_appraiser *appraiser, vod_video of) {
    title *at = &appraiser->by_title[of];
    if (at->edition != appraiser->edition)
        look_ahead(appraiser, of, at);
    return at;
}

double vod_appraiser_share(vod_appraiser *appraiser, const vod_piece *piece) {
    return outlook_of(appraiser, title_of(appraiser, piece))->share;
}

bool vod_appraiser_may_repay(vod_appraiser *appraiser, vod_video video, double fill,
                             double within_seconds) {
    const title *at = &appraiser->by_title[video];
    return at->requests > 0 &&
           vod_seconds(appraiser->view->now) - at->requested_seconds <= within_seconds &&
           outlook_of(appraiser, video)->plays[appraiser->horizons.count - 1] *
                   vod_audience_most_reach(appraiser->audience) >
               fill;
}

/* The share of a piece's fetches, at `rate` a second in all, that a lot is credited with. */
static double reach_of(const vod_appraiser *appraiser, const vod_lot *lot, double rate) {
    const double reach = vod_audience_reach(appraiser->audience, lot->piece->video, lot->cache);
    if (!appraiser->shield.present)
        return reach;
    const double hindered = vod_coverage_hindered(&appraiser->coverage, lot->cache);
    return reach * vod_shield_discount(&appraiser->shield, hindered, rate);
}

/* A segment that is dropped can be kept again when it next passes, so all that counts is how soon
 * that is: the chance of a fetch over the time spent waiting for it. The running viewings behind it
 * come first, and new ones only once they have played that far. The wait may be given up after any
 * of them. */
static double segment_price(vod_appraiser *appraiser, const vod_lot *lot, double use,
                            bool *awaited) {
    const vod_pieces *pieces = appraiser->host->pieces;
    const vod_video video = lot->piece->video;
    const vod_time length = pieces->videos->length[video];
    const vod_time position =
        vod_segment_index(pieces, video, lot->piece->number) * pieces->segment;
    const vod_passage passage = vod_retention_at(appraiser->retention, length, position);
    const double all = outlook_of(appraiser, video)->rate *
                       vod_segment_counts_share(appraiser->counts, lot->piece, passage.share);
    const double rate = all * reach_of(appraiser, lot, all);
    if (appraiser->shield.present)
        return rate;
    const double unfollowed = rate / (rate * passage.lead_seconds + 1);
    if (lot->joined && use * unfollowed > FAR_ABOVE * lot->floor && lot->fill == 0)
        return unfollowed;
    const vod_row *row = vod_seats_row(&appraiser->host->seats, lot->cache, video);
    const vod_time just_here = appraiser->view->now - position;
    double best = 0, unfetched = 1, waited = 0, until = 0;
    int followers = 0;
    for (size_t i = row ? vod_row_search(row, just_here + 1, 0) : 0;
         row && i < row->count && followers < MOST_FOLLOWERS; i++) {
        const vod_time behind = row->seats[i].phase - just_here;
        if (row->seats[i].empty)
            continue;
        followers++;
        waited += unfetched * (vod_seconds(behind) - until);
        until = vod_seconds(behind);
        unfetched *=
            1 - vod_retention_stays(appraiser->retention, length, position - behind, position);
        best = VOD_MAX(best, (1 - unfetched) / waited);
    }
    *awaited = followers > 0;
    waited += unfetched * VOD_MAX(0, passage.lead_seconds - until);
    return rate > 0 ? VOD_MAX(best, rate / (rate * waited + unfetched + 1e-300)) : best;
}

/* What the viewings that a cache serves have yet to play, in copies, were all at their mean. */
static double left_to_play(const vod_appraiser *appraiser, const vod_row *row, vod_time length) {
    if (row->served == 0)
        return 0;
    const double seconds = vod_seconds(appraiser->view->now) - row->phase_seconds / row->served;
    const vod_time position = (vod_time)(VOD_MAX(0, seconds) * (double)VOD_SECOND);
    return row->served * vod_retention_left(appraiser->retention, length, position);
}

/* The plays within a horizon, less the fill, for each second of the best horizon. */
static double best_saving(const vod_appraiser *appraiser, const vod_lot *lot, const title *outlook,
                          double reach, double left) {
    const double pace = 1 / vod_seconds(lot->piece->length);
    double best = -1;
    for (int i = appraiser->first_horizon; i < appraiser->horizons.count; i++)
        best = VOD_MAX(best, (reach * outlook->plays[i] - lot->fill) * appraiser->per_second[i] +
                                 left * VOD_MIN(appraiser->per_second[i], pace));
    return best;
}

/* Running viewings save nothing if a parent would send them, or the cache can send no more. */
static double title_price(vod_appraiser *appraiser, const vod_lot *lot, double use, bool *awaited) {
    const title *outlook = outlook_of(appraiser, lot->piece->number);
    const double reach = use * reach_of(appraiser, lot, outlook->rate);
    const bool free = lot->fill == 0 && lot->joining == 0;
    const bool joined = lot->joined && !appraiser->shield.present &&
                        !vod_coverage_is_strained(&appraiser->coverage, lot->cache);
    if (free && (!joined || reach * outlook->rate > FAR_ABOVE * lot->floor))
        return reach * outlook->rate;
    const vod_row *row =
        joined ? vod_seats_row(&appraiser->host->seats, lot->cache, lot->piece->video) : NULL;
    const double most = best_saving(appraiser, lot, outlook, reach,
                                    use * (lot->joining + (row ? (double)row->taken : 0)));
    if (!row || (!free && most <= lot->floor))
        return most;
    *awaited = true;
    return best_saving(appraiser, lot, outlook, reach,
                       use * (lot->joining + left_to_play(appraiser, row, lot->piece->length)));
}

double vod_appraiser_price(vod_appraiser *appraiser, const vod_lot *lot, bool *awaited) {
    const double use =
        vod_coverage_use(&appraiser->coverage, lot->cache, lot->piece->number, lot->from, lot->to);
    *awaited = false;
    if (!appraiser->counts)
        return title_price(appraiser, lot, use, awaited);
    return use * segment_price(appraiser, lot, use, awaited) -
           lot->fill / appraiser->horizons.seconds[appraiser->horizons.count - 1];
}
