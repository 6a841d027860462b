#include "placement/planners/adaptive/choice.h"

#include "placement/planners/adaptive/hull.h"
#include "placement/planners/adaptive/spread.h"
#include "placement/planners/allocate.h"
#include "placement/solvers/heap.h"

#include <math.h>

/* A video's three curves lie one after another among the corners. */
typedef struct {
    size_t first;
    uint32_t whole, fractional, hull; /* counts of corners; all 0 until the video is analysed */
    uint32_t reached;                 /* corner of the hull */
} analysis;

typedef struct {
    vod_adaptive *adaptive;
    const vod_space *space;
    const uint8_t *ways;
    vod_choice *choice;
    analysis *videos;
    vod_corner *corners;
    size_t corner_count, corner_room;
    double bytes; /* left in the pool */
    double price; /* streams that a copy of m* adds */
} choosing;

static vod_polyline whole_curve(const choosing *work, const analysis *at) {
    return (vod_polyline){work->corners + at->first, at->whole};
}

static vod_polyline fractional_curve(const choosing *work, const analysis *at) {
    return (vod_polyline){work->corners + at->first + at->whole, at->fractional};
}

static vod_polyline hull_curve(const choosing *work, const analysis *at) {
    return (vod_polyline){work->corners + at->first + at->whole + at->fractional, at->hull};
}

static bool add_corner(choosing *work, vod_corner corner, uint32_t *count, vod_error *error) {
    if (!VOD_ARENA_RESERVE(work->space->scratch, work->corners, work->corner_room,
                           work->corner_count + 1, error))
        return false;
    work->corners[work->corner_count++] = corner;
    ++*count;
    return true;
}

static bool trace_whole(choosing *work, vod_video video, vod_error *error) {
    vod_peeling *peeling = work->adaptive->peeling;
    const bool allowed = work->ways[video] & VOD_WAY_WHOLE;
    if (allowed && !vod_peeling_open(peeling, video, error))
        return false;
    for (vod_corner corner = {0}; add_corner(work, corner, &work->videos[video].whole, error);) {
        const double streams = allowed ? vod_peeling_best(peeling, video, NULL, 0).streams : 0;
        if (streams == 0)
            return true;
        vod_peeling_take(peeling, video);
        corner = (vod_corner){corner.copies + 1, corner.served + streams, false};
    }
    return false;
}

static bool trace_fractional(choosing *work, vod_video video, vod_error *error) {
    for (double fraction = 0;;) {
        const vod_spread spread = vod_spread_at(work->adaptive->demand, video, fraction);
        const vod_corner corner = {fraction * work->space->up, spread.served, true};
        if (!add_corner(work, corner, &work->videos[video].fractional, error))
            return false;
        if (spread.slope == 0 || !(work->ways[video] & VOD_WAY_FRACTIONAL))
            return true;
        fraction = spread.corner;
    }
}

static bool analyse(choosing *work, vod_video video, vod_error *error) {
    analysis *at = &work->videos[video];
    at->first = work->corner_count;
    if (!trace_whole(work, video, error) || !trace_fractional(work, video, error) ||
        !VOD_ARENA_RESERVE(work->space->scratch, work->corners, work->corner_room,
                           work->corner_count + at->whole + at->fractional, error))
        return false;
    at->hull = (uint32_t)vod_hull(whole_curve(work, at), fractional_curve(work, at),
                                  work->corners + work->corner_count)
                   .count;
    work->corner_count += at->hull;
    return true;
}

static double slope(const vod_corner *edge) {
    return (edge[1].served - edge[0].served) / (edge[1].copies - edge[0].copies);
}

/* The fraction in each cache. Dividing must give 1/d back exactly, or a re-plan would see a change.
 */
static double fraction_of(const choosing *work, double copies) {
    const double links = round(work->space->up / copies), fraction = copies / work->space->up;
    return fabs(links * fraction - 1) < 1e-12 ? 1 / links : fmin(fraction, 1);
}

static bool is_stored(const choosing *work, vod_video video, vod_corner corner) {
    const vod_placement *stored = work->space->view->stored;
    const vod_holders holders = vod_placement_holders(stored, video);
    if (corner.fractional)
        return vod_space_spread_in(work->space, stored, video) >= fraction_of(work, corner.copies);
    return holders.count >= corner.copies && vod_holders_at(holders, 0).fraction == 1;
}

/* A step is a whole edge of the hull, which is what the paper's rule for ties comes to. */
static bool offer(void *self, vod_video video, vod_step *step, vod_error *error) {
    choosing *work = self;
    const analysis *at = &work->videos[video];
    step->full = work->choice->last != VOD_NONE;
    if (!step->full && at->hull == 0 && !analyse(work, video, error))
        return false;
    if (step->full || at->reached + 1 == at->hull)
        return true;
    const vod_corner *edge = hull_curve(work, at).corners + at->reached;
    const vod_catalog *catalog = work->space->view->catalog;
    step->gain = slope(edge) / vod_seconds(catalog->length[video]);
    step->stored = is_stored(work, video, edge[1]);
    step->crowds =
        (edge[1].copies - edge[0].copies) * catalog->size_bytes[video] + 2 * work->space->slack >=
        work->bytes;
    return true;
}

/* The storage runs out at `copies` of this video, which takes the curve that is better there. */
static void stop_at(choosing *work, vod_video video, double copies) {
    const analysis *at = &work->videos[video];
    const vod_polyline whole = whole_curve(work, at), fractional = fractional_curve(work, at);
    const double useful = fmin(copies, fractional.corners[fractional.count - 1].copies);
    const bool spread = vod_polyline_at(fractional, copies) >
                        vod_polyline_at(whole, floor(copies + 1e-9)) * (1 + 1e-12);
    work->choice->fractions[video] = spread ? fraction_of(work, useful) : 0;
    work->choice->last = video;
    work->choice->delta = vod_hull_gap(hull_curve(work, at), whole, fractional, NULL);
}

static bool take(void *self, vod_video video, vod_error *error) {
    (void)error;
    choosing *work = self;
    const vod_catalog *catalog = work->space->view->catalog;
    const double size = catalog->size_bytes[video];
    const vod_corner *edge =
        hull_curve(work, &work->videos[video]).corners + work->videos[video].reached++;
    double copies = edge[1].copies - edge[0].copies;
    if (copies * size > work->bytes + work->space->slack)
        copies = work->bytes / size;
    work->bytes -= copies * size;
    work->choice->bound += copies * slope(edge) * vod_catalog_bytes_per_second(catalog, video);
    work->choice->fractions[video] = edge[1].fractional ? fraction_of(work, edge[1].copies) : 0;
    if (work->bytes <= work->space->slack) {
        work->price = slope(edge);
        stop_at(work, video, edge[0].copies + copies);
    }
    return true;
}

static bool undo(void *self, vod_error *error) {
    (void)error;
    choosing *work = self;
    work->bytes = work->space->pool;
    work->choice->bound = 0;
    for (vod_video video = 0; video < work->space->view->catalog->count; video++) {
        work->videos[video].reached = 0;
        work->choice->fractions[video] = 0;
    }
    return true;
}

/* The corner, from `first` on, that serves the most beyond the price of its copies. */
static vod_corner best_buy(vod_polyline line, size_t first, double price) {
    vod_corner best = {0, -INFINITY, false};
    for (const vod_corner *at = line.corners + first; at < line.corners + line.count; at++)
        if (at->served - price * at->copies > best.served)
            best = (vod_corner){at->copies, at->served - price * at->copies, at->fractional};
    return best;
}

/* What a video would hold of each cache if it changed its way, and the streams that would cost. */
static double flipped(const choosing *work, vod_video video, double *loss) {
    const analysis *at = &work->videos[video];
    const vod_corner whole = best_buy(whole_curve(work, at), 0, work->price);
    const vod_corner fractional = best_buy(fractional_curve(work, at), 1, work->price);
    const bool spread = work->choice->fractions[video] > 0;
    *loss = fmax(0, spread ? fractional.served - whole.served : whole.served - fractional.served);
    return spread ? 0 : fraction_of(work, fractional.copies);
}

typedef struct {
    vod_candidate *videos; /* the cheapest to flip are at the end */
    size_t count, flips;
    double cost;
} flipping;

/* Finds how many videos to flip from, or else to, fractions, given `room` copies in each cache. */
static void weigh_flips(const choosing *work, bool from_fractions, double room, flipping *best) {
    const vod_view *view = work->space->view;
    const double *fractions = work->choice->fractions;
    double loss = 0, losses = 0;
    for (vod_video video = 0; video < view->catalog->count; video++)
        if (work->videos[video].fractional > 1 && (fractions[video] > 0) == from_fractions) {
            flipped(work, video, &loss);
            best->videos[best->count++] = (vod_candidate){~vod_rank(loss, false, video), video};
        }
    vod_heap_order(best->videos, best->count);
    const size_t most = VOD_MIN(best->count, vod_topology_max_links(view->topology));
    best->cost = INFINITY;
    for (size_t flips = 0; room > -1e-11; flips++) {
        const double idle = fmax(0, room - floor(room + 1e-11));
        const double cost = losses + idle * work->space->up * work->price;
        if (cost < best->cost)
            *best = (flipping){best->videos, best->count, flips, cost};
        if (flips == most)
            break;
        const vod_video video = best->videos[0].item;
        vod_heap_pop(best->videos, best->count - flips);
        room += fractions[video] - flipped(work, video, &loss);
        losses += loss;
    }
}

/* With like videos, fractions that do not add up to whole copies would strand the rest of a copy
 * in every cache. The videos that care least change their way until they do, if that costs less. */
static bool fit_caches(choosing *work, vod_error *error) {
    const vod_view *view = work->space->view;
    double room = view->capacity_bytes / view->catalog->size_bytes[0], loss = 0;
    for (vod_video video = 0; video < view->catalog->count; video++)
        room -= work->choice->fractions[video];
    vod_candidate *videos =
        vod_arena_alloc(work->space->scratch, view->catalog->count, sizeof *videos, error);
    if (!videos)
        return false;
    flipping fewer = {videos};
    weigh_flips(work, true, fmax(0, room), &fewer);
    flipping more = {videos + fewer.count};
    weigh_flips(work, false, fmax(0, room), &more);
    const flipping *best = more.cost < fewer.cost ? &more : &fewer;
    for (size_t i = 1; i <= best->flips; i++) {
        const vod_video video = best->videos[best->count - i].item;
        work->choice->fractions[video] = flipped(work, video, &loss);
    }
    return true;
}

bool vod_choose_ways(vod_adaptive *adaptive, const vod_space *space, const uint8_t *ways,
                     vod_choice *choice, vod_error *error) {
    const vod_view *view = space->view;
    const vod_catalog *catalog = view->catalog;
    *choice = (vod_choice){.fractions = choice->fractions, .last = VOD_NONE};
    for (vod_video video = 0; video < catalog->count; video++) {
        choice->fractions[video] = 0;
        adaptive->bounds[video] = adaptive->streams[video] / vod_seconds(catalog->length[video]);
    }
    if (space->pool <= 0)
        return true;
    choosing work = {adaptive, space, ways, choice, .bytes = space->pool};
    VOD_ARENA_NEW(space->scratch, work.videos, catalog->count, error);
    return work.videos &&
           vod_allocate(view, adaptive->bounds,
                        &(vod_allocation){offer, take, &adaptive->sure_gain, undo}, &work, error) &&
           (view->pooled || space->unequal || !catalog->alike || choice->last == VOD_NONE ||
            fit_caches(&work, error));
}
