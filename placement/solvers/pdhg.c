/* The default method: primal-dual hybrid gradient steps, diagonally preconditioned, each reflected
 * and then drawn toward an anchor (Halpern's iteration), with restarts. docs/solver.md derives it.
 */
#include "model/support/memory.h"
#include "placement/solvers/core.h"
#include "placement/solvers/lanes.h"

#include <math.h>

enum { SHORTEST_EPOCH = 16, MOST_WIDENINGS = 3 };
#define BALANCE 0.7    /* of the steps: fractions take this many times theirs, multipliers 1/this */
#define BASE_SHARE 0.3 /* of a column's base that counts against its step */

#define LOAD(array) vod_lanes_load(core->array + i)
#define STORE(array, lanes) vod_lanes_store(core->array + i, lanes)
#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Where the fractions of a step would go before clipping, if storage cost `price`. */
static inline vod_lanes wanted(const vod_core *core, uint32_t i, double price) {
    return LOAD(fraction) + LOAD(step) * (LOAD(paid) - price * LOAD(bytes));
}

/* The bytes that a pool would hold at `price`, and how fast they fall as it rises. */
static double pool_bytes(const vod_core *core, const vod_core_pool *pool, double price,
                         double *slope) {
    vod_lanes used = {0}, falling = {0};
    for (uint32_t i = pool->first; i < pool->end; i += VOD_LANES) {
        const vod_lanes free = wanted(core, i, price), held = vod_lanes_clip(free);
        used += held * LOAD(bytes);
        falling += vod_lanes_where(held == free, LOAD(step) * LOAD(bytes) * LOAD(bytes));
    }
    *slope = vod_lanes_total(falling);
    return vod_lanes_total(used);
}

/* The projection onto the pool's capacity: the least price at which the step fits. The bytes are
 * piecewise linear in the price, so Newton's method from the last price takes a pass or two, and
 * bisection guards it. */
static double clearing_price(const vod_core *core, const vod_core_pool *pool, double tolerance) {
    const double capacity = core->program->capacity_bytes;
    double price = pool->price, low = -1, high = INFINITY;
    for (int pass = 0; pass < 100; pass++) {
        double slope = 0;
        const double excess = pool_bytes(core, pool, price, &slope) - capacity;
        if (excess <= 0 && price == 0)
            break;
        *(excess > 0 ? &low : &high) = price;
        double next = slope > 0 ? price + excess / slope : -1;
        const bool inside = next >= VOD_MAX(low, 0) && next <= high;
        if (fabs(excess) <= tolerance * capacity)
            return inside ? next : price;
        if (!inside || next == low || next == high)
            next = low < 0 ? 0 : isinf(high) ? 2 * low + pool->top : (low + high) / 2;
        if (next == price)
            break;
        price = next;
    }
    return price;
}

/* `pull` is the anchor's weight. */
static void step_fractions(const vod_core *shared, double pull) {
    const vod_core local = *shared, *core = &local; /* no store can alias a local's pointers */
    for (uint32_t index = 0; index < core->program->pools; index++) {
        vod_core_pool *pool = &core->pools[index];
        const double price = pool->price = clearing_price(core, pool, core->program->options->gap);
        for (uint32_t i = pool->first, end = pool->end; i < end; i += VOD_LANES) {
            const vod_lanes next = vod_lanes_clip(wanted(core, i, price));
            const vod_lanes reflected = next + next - LOAD(fraction);
            STORE(reflected, reflected);
            STORE(fraction, reflected + pull * (LOAD(fraction_anchor) - reflected));
            STORE(paid, LOAD(base));
        }
    }
}

/* The sums of `values` over the columns of two rows. */
ALWAYS_INLINE vod_lanes gather(const double *values, const uint32_t *links, uint32_t degree) {
    vod_lanes sum = {values[links[0]], values[links[degree]]};
#pragma GCC unroll 4
    for (uint32_t k = 1; k < degree; k++)
        sum += (vod_lanes){values[links[k]], values[links[degree + k]]};
    return sum;
}

ALWAYS_INLINE void scatter(double *sums, const uint32_t *links, uint32_t degree, vod_lanes values) {
#pragma GCC unroll 4
    for (uint32_t k = 0; k < degree; k++) {
        sums[links[k]] += values[0];
        sums[links[degree + k]] += values[1];
    }
}

ALWAYS_INLINE vod_lanes next_multipliers(const vod_core *core, uint32_t i, const uint32_t *links,
                                         uint32_t degree) {
    const vod_lanes lack = 1 - gather(core->reflected, links, degree);
    return vod_lanes_clip(LOAD(multiplier) + lack * (1 / (BALANCE * degree)));
}

ALWAYS_INLINE void step_group(const vod_core *core, uint32_t degree, double pull) {
    const vod_core_group group = core->groups[degree];
    const uint32_t *links = core->links + group.first_link;
    for (uint32_t i = group.first; i < group.end; i += VOD_LANES, links += VOD_LANES * degree) {
        const vod_lanes next = next_multipliers(core, i, links, degree);
        const vod_lanes reflected = next + next - LOAD(multiplier);
        const vod_lanes pulled = reflected + pull * (LOAD(multiplier_anchor) - reflected);
        STORE(multiplier, pulled);
        scatter(core->paid, links, degree, pulled * LOAD(gain));
    }
}

static void step_multipliers(const vod_core *shared, double pull) {
    const vod_core local = *shared, *core = &local;
    for (uint32_t degree = 2; degree <= core->max_degree; degree++)
        if (degree == 2) /* a constant lets the compiler unroll the common degrees */
            step_group(core, 2, pull);
        else if (degree == 3)
            step_group(core, 3, pull);
        else if (degree == 4)
            step_group(core, 4, pull);
        else
            step_group(core, degree, pull);
}

typedef struct {
    double served;
    double bound;      /* on the whole program */
    double core_bound; /* on the core alone */
} verdict;

/* A plain step that fits exactly, into `fraction_anchor`. Returns what the bases gain from it. */
static double restart_fractions(const vod_core *core) {
    const double capacity = core->program->capacity_bytes;
    vod_lanes served = {0};
    for (uint32_t index = 0; index < core->program->pools; index++) {
        vod_core_pool *pool = &core->pools[index];
        double slope = 0;
        pool->price = clearing_price(core, pool, 1e-12);
        const double used = pool_bytes(core, pool, pool->price, &slope);
        const double scale = used > capacity * (1 + 1e-12) ? capacity / used : 1;
        for (uint32_t i = pool->first; i < pool->end; i += VOD_LANES) {
            const vod_lanes next = scale * vod_lanes_clip(wanted(core, i, pool->price));
            STORE(reflected, next + next - LOAD(fraction));
            STORE(fraction, next);
            STORE(fraction_anchor, next);
            STORE(paid, LOAD(base));
            served += next * LOAD(base);
        }
    }
    return vod_lanes_total(served);
}

/* By weak duality, the most that the pool's pairs can earn from what their rows pay. */
static double pool_bound(const vod_core *core, const vod_core_pool *pool, double price) {
    vod_lanes profit = {0};
    for (uint32_t i = pool->first; i < pool->end; i += VOD_LANES) {
        const vod_lanes margin = LOAD(paid) - price * LOAD(bytes);
        profit += vod_lanes_where(margin > 0, margin);
    }
    return price * core->program->capacity_bytes + vod_lanes_total(profit);
}

/* Ends an epoch with a plain step, whose result is feasible, and anchors the next there. */
static verdict restart(const vod_core *shared) {
    const vod_core local = *shared, *core = &local;
    verdict found = {.served = restart_fractions(core)};
    vod_lanes served = {0}, unpaid = {0};
    for (uint32_t degree = 2; degree <= core->max_degree; degree++) {
        const vod_core_group group = core->groups[degree];
        const uint32_t *links = core->links + group.first_link;
        for (uint32_t i = group.first; i < group.end; i += VOD_LANES, links += VOD_LANES * degree) {
            const vod_lanes next = next_multipliers(core, i, links, degree);
            STORE(multiplier, next);
            STORE(multiplier_anchor, next);
            scatter(core->paid, links, degree, next * LOAD(gain));
            served += LOAD(gain) * vod_lanes_clip(gather(core->fraction, links, degree));
            unpaid += LOAD(gain) * (1 - next);
        }
    }
    found.served += vod_lanes_total(served);
    found.bound = found.core_bound = vod_lanes_total(unpaid);
    for (uint32_t index = 0; index < core->program->pools; index++) {
        const vod_core_pool *pool = &core->pools[index];
        const double bound = pool_bound(core, pool, pool->price);
        found.core_bound += bound;
        found.bound += pool->price >= pool->floor ? bound : pool_bound(core, pool, pool->floor);
    }
    return found;
}

/* With these steps the preconditioned matrix has a norm of at most 1, as convergence needs. */
static void prepare(vod_core *core) {
    for (uint32_t i = 0; i < core->columns; i++) {
        const double weight = core->step[i] + BASE_SHARE * core->base[i];
        core->step[i] = weight > 0 ? BALANCE / weight : 0;
        core->base[i] -= core->program->options->cost * core->bytes[i];
        core->paid[i] = core->base[i];
    }
    for (uint32_t degree = 2; degree <= core->max_degree; degree++) {
        const vod_core_group group = core->groups[degree];
        const uint32_t *links = core->links + group.first_link;
        for (uint32_t i = group.first; i < group.end; i += VOD_LANES, links += VOD_LANES * degree)
            scatter(core->paid, links, degree, LOAD(multiplier) * LOAD(gain));
    }
}

/* Iterates until `done`, or until the pairs left out are what keeps the gap open. */
static bool iterate(vod_core *core, bool *done, vod_error *error) {
    vod_program *program = core->program;
    uint32_t *iterations = &program->result.iterations;
    const uint32_t start = *iterations;
    bool improved = false;
    prepare(core);
    for (uint32_t epoch = 1;;) {
        epoch = VOD_MIN(epoch, program->options->iterations - *iterations);
        for (uint32_t k = 1; k < epoch; k++) {
            if (vod_view_cancelled(program->view))
                return vod_interrupted(error);
            step_fractions(core, 1.0 / (k + 1));
            step_multipliers(core, 1.0 / (k + 1));
        }
        const verdict found = restart(core);
        *iterations += epoch;
        if (found.served > program->result.served) {
            memcpy(core->best, core->fraction, core->columns * sizeof *core->best);
            improved = true;
        }
        *done = vod_program_report(program, found.served, found.bound);
        if (*done || found.bound - found.core_bound > 2 * fabs(found.core_bound - found.served))
            break;
        epoch = VOD_MAX(SHORTEST_EPOCH, (*iterations - start) / 4);
    }
    if (improved)
        vod_core_save_fractions(core);
    if (!*done || program->options->memory)
        vod_core_save_multipliers(core);
    return true;
}

bool vod_program_pdhg(vod_program *program, vod_error *error) {
    vod_core core;
    bool ok = vod_core_open(&core, program, error), done = false;
    for (int widenings = 0; ok && !done; widenings++) {
        ok = vod_core_load(&core, error) && iterate(&core, &done, error);
        for (uint32_t index = 0; ok && index < program->pools; index++) {
            vod_core_pool *pool = &core.pools[index];
            const double lower = widenings < MOST_WIDENINGS ? pool->price / 2 : 0;
            pool->threshold = VOD_MIN(pool->threshold, lower);
        }
    }
    vod_core_close(&core);
    return ok;
}
