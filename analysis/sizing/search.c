#include "analysis/sizing/search.h"

#include "model/support/memory.h"

#include <math.h>

/* The least cost is found to within this factor. */
#define COST_STEP 1.02

/* The grid starts this many times below the working set. */
enum { GRID_SPAN = 1000 };
/* Interpolation has usually found the answer by then. If not, the curve has steps, and halving
 * takes every other turn. */
enum { INTERPOLATED_ROUNDS = 3 };

bool vod_capacities_add(vod_capacities *list, double bytes, vod_error *error) {
    for (size_t i = 0; i < list->count; i++)
        if (list->bytes[i] == bytes)
            return true;
    if (!VOD_RESERVE(list->bytes, list->room, list->count + 1, error))
        return false;
    list->bytes[list->count++] = bytes;
    return true;
}

/* The third digit's place, or a byte. */
static double last_place(double bytes) {
    double place = 1;
    while (bytes >= 1000 * place)
        place *= 10;
    return place;
}

static double round_up(double bytes) {
    return ceil(bytes / last_place(bytes)) * last_place(bytes);
}

static double round_down(double bytes) {
    return floor(bytes / last_place(bytes)) * last_place(bytes);
}

bool vod_search_grid(double working_set_bytes, double largest_piece_bytes, vod_capacities *grid,
                     vod_error *error) {
    static const double steps[] = {1, 2, 5};
    /* Less than a piece holds nothing, unless that piece is a rare giant. */
    const double least = fmax(working_set_bytes / GRID_SPAN,
                              fmin(largest_piece_bytes, working_set_bytes / sqrt(GRID_SPAN)));
    for (size_t i = 0;; i++) {
        const size_t decade = i / VOD_COUNT(steps);
        const double bytes = steps[i % VOD_COUNT(steps)] * pow(10, (double)decade);
        if (bytes * VOD_CAPACITY_STEP >= working_set_bytes)
            return vod_capacities_add(grid, round_up(working_set_bytes), error);
        if (bytes >= least && !vod_capacities_add(grid, bytes, error))
            return false;
    }
}

static double middle(double low, double high) {
    return low > 0 ? sqrt(low * high) : high / 10;
}

/* Adds a capacity near the guess and strictly between the two, unless they are close already. It
 * keeps a step from both, where there is room, so that a good guess closes the gap on one side. */
static bool add_between(double low, double high, double guess, vod_capacities *next,
                        vod_error *error) {
    if (high <= low * VOD_CAPACITY_STEP)
        return true;
    const double first = fmax(round_down(low * VOD_CAPACITY_STEP), round_up(floor(low) + 1));
    const double last = fmin(round_up(high / VOD_CAPACITY_STEP), round_down(ceil(high) - 1));
    const double bytes = fmin(fmax(round_up(guess), first), last);
    return bytes <= low || vod_capacities_add(next, bytes, error);
}

/* Adds the first of the working set and `roomy_bytes` that lies above all the curve's points. */
static bool add_larger(const vod_sizing *sizing, const vod_size_curve *curve, double roomy_bytes,
                       vod_capacities *next, vod_error *error) {
    const double highest = curve->points[curve->count - 1].at.capacity_bytes;
    const double working_set = round_up(sizing->question.working_set_bytes);
    const double bytes = highest < working_set ? working_set : round_up(roomy_bytes);
    return bytes <= highest || vod_capacities_add(next, bytes, error);
}

/* An answer is one that the engine has run, even where stack distances gave it first. */
static bool confirm(const vod_size_point *answer, vod_capacities *next, vod_error *error) {
    return answer->at.one_pass == 0 || vod_capacities_add(next, answer->at.capacity_bytes, error);
}

static bool seek_target(const vod_sizing *sizing, const vod_size_curve *curve, unsigned round,
                        double roomy_bytes, vod_capacities *next, vod_error *error) {
    const vod_size_point *least = curve->least;
    if (!least)
        return add_larger(sizing, curve, roomy_bytes, next, error);
    const double high = least->at.capacity_bytes;
    if (least == curve->points && high > 0)
        return vod_capacities_add(next, 0, error);
    const double low = high > 0 ? least[-1].at.capacity_bytes : 0;
    const bool halves = round > INTERPOLATED_ROUNDS && round % 2 == 0;
    const size_t before = next->count;
    return add_between(low, high, halves ? middle(low, high) : vod_size_crossing(sizing, curve, 0),
                       next, error) &&
           (next->count > before || confirm(least, next, error));
}

/* Between two points, nothing costs less than the storage of the one and the traffic of the other.
 * Every gap that could so hide a saving is halved. */
static bool seek_cheapest(const vod_sizing *sizing, const vod_size_curve *curve,
                          vod_capacities *next, vod_error *error) {
    const vod_size_point *cheapest = sizing->cheapest;
    const size_t before = next->count;
    bool ok = add_larger(sizing, curve, 0, next, error) &&
              (curve->points->at.capacity_bytes == 0 || vod_capacities_add(next, 0, error));
    for (size_t i = 1; ok && cheapest && i < curve->count; i++) {
        const vod_size_point *left = &curve->points[i - 1], *right = left + 1;
        const double floor_cost = left->storage_cost + right->cost - right->storage_cost;
        const double low = left->at.capacity_bytes, high = right->at.capacity_bytes;
        if (left->meets && floor_cost * COST_STEP < cheapest->cost)
            ok = add_between(low, high, middle(low, high), next, error);
    }
    const bool holds =
        cheapest && cheapest >= curve->points && cheapest < curve->points + curve->count;
    return ok && (!holds || next->count > before || confirm(cheapest, next, error));
}

bool vod_search_next(const vod_sizing *sizing, const vod_size_curve *curve, unsigned round,
                     double roomy_bytes, vod_capacities *next, vod_error *error) {
    return (!sizing->has_target || seek_target(sizing, curve, round, roomy_bytes, next, error)) &&
           (!sizing->has_prices || !vod_result_is_candidate(curve->policy) ||
            seek_cheapest(sizing, curve, next, error));
}
