#include "placement/solvers/pdhg.h"

#include "placement/solvers/link_rates.h"
#include "placement/solvers/simd.h"
#include "placement/solvers/working_set.h"

#include <math.h>

enum { SHORTEST_EPOCH = 16, MOST_WIDENINGS = 3 };
#define BALANCE 0.7    /* of the steps: fractions take this many times theirs, multipliers 1/this */
#define BASE_SHARE 0.3 /* of a column's base that counts against its step */

#define LOAD(array) vod_simd_load(set->array + i)
#define STORE(array, values) vod_simd_store(set->array + i, values)
#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Where the fractions of a step would go before clipping, if storage cost `price`. */
static inline vod_simd wanted(const vod_working_set *set, uint32_t i, double price) {
    return LOAD(fraction) + LOAD(step) * (LOAD(paid) - price * LOAD(bytes));
}

/* The bytes that a pool would hold at `price`, and how fast they fall as it rises. */
static double pool_bytes(const vod_working_set *set, const vod_working_pool *pool, double price,
                         double *slope) {
    vod_simd used = {0}, falling = {0};
    for (uint32_t i = pool->first; i < pool->end; i += VOD_SIMD_WIDTH) {
        const vod_simd free = wanted(set, i, price), held = vod_simd_clip(free);
        used += held * LOAD(bytes);
        falling += vod_simd_where(held == free, LOAD(step) * LOAD(bytes) * LOAD(bytes));
    }
    *slope = vod_simd_total(falling);
    return vod_simd_total(used);
}

/* The projection onto the pool's capacity: the least price at which the step fits. The bytes are
 * piecewise linear in the price, so Newton's method from the last price takes a pass or two, and
 * bisection guards it. */
static double clearing_price(const vod_working_set *set, const vod_working_pool *pool,
                             double tolerance) {
    const double capacity = pool->capacity_bytes;
    double price = pool->price, low = -1, high = INFINITY;
    for (int pass = 0; pass < 100; pass++) {
        double slope = 0;
        const double excess = pool_bytes(set, pool, price, &slope) - capacity;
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
static void step_fractions(const vod_working_set *shared, double pull) {
    const vod_working_set local = *shared,
                          *set = &local; /* no store can alias a local's pointers */
    for (uint32_t index = 0; index < set->program->pools; index++) {
        vod_working_pool *pool = &set->pools[index];
        const double price = pool->price = clearing_price(set, pool, set->program->options->gap);
        for (uint32_t i = pool->first, end = pool->end; i < end; i += VOD_SIMD_WIDTH) {
            const vod_simd next = vod_simd_clip(wanted(set, i, price));
            const vod_simd reflected = next + next - LOAD(fraction);
            STORE(reflected, reflected);
            STORE(fraction, reflected + pull * (LOAD(fraction_anchor) - reflected));
            STORE(paid, LOAD(base));
        }
    }
}

/* The sums of `values` over the columns of two rows. */
ALWAYS_INLINE vod_simd gather(const double *values, const uint32_t *links, uint32_t degree) {
    vod_simd sum = {values[links[0]], values[links[degree]]};
#pragma GCC unroll 4
    for (uint32_t k = 1; k < degree; k++)
        sum += (vod_simd){values[links[k]], values[links[degree + k]]};
    return sum;
}

ALWAYS_INLINE void scatter(double *sums, const uint32_t *links, uint32_t degree, vod_simd values) {
#pragma GCC unroll 4
    for (uint32_t k = 0; k < degree; k++) {
        sums[links[k]] += values[0];
        sums[links[degree + k]] += values[1];
    }
}

ALWAYS_INLINE vod_simd next_multipliers(const vod_working_set *set, uint32_t i,
                                        const uint32_t *links, uint32_t degree) {
    const vod_simd lack = 1 - gather(set->reflected, links, degree);
    return vod_simd_clip(LOAD(multiplier) + lack * (1 / (BALANCE * degree)));
}

ALWAYS_INLINE void step_group(const vod_working_set *set, uint32_t degree, double pull) {
    const vod_working_group group = set->groups[degree];
    const uint32_t *links = set->links + group.first_link;
    for (uint32_t i = group.first; i < group.end;
         i += VOD_SIMD_WIDTH, links += VOD_SIMD_WIDTH * degree) {
        const vod_simd next = next_multipliers(set, i, links, degree);
        const vod_simd reflected = next + next - LOAD(multiplier);
        const vod_simd pulled = reflected + pull * (LOAD(multiplier_anchor) - reflected);
        STORE(multiplier, pulled);
        scatter(set->paid, links, degree, pulled * LOAD(gain));
    }
}

static void step_multipliers(const vod_working_set *shared, double pull) {
    const vod_working_set local = *shared, *set = &local;
    for (uint32_t degree = 2; degree <= set->max_degree; degree++)
        if (degree == 2) /* a constant lets the compiler unroll the common degrees */
            step_group(set, 2, pull);
        else if (degree == 3)
            step_group(set, 3, pull);
        else if (degree == 4)
            step_group(set, 4, pull);
        else
            step_group(set, degree, pull);
}

typedef struct {
    double served;
    double bound;     /* on the whole program */
    double set_bound; /* on the working set alone */
} verdict;

/* A plain step that fits exactly, into `fraction_anchor`. Returns what the bases gain from it. */
static double restart_fractions(const vod_working_set *set) {
    vod_simd served = {0};
    for (uint32_t index = 0; index < set->program->pools; index++) {
        vod_working_pool *pool = &set->pools[index];
        double slope = 0;
        pool->price = clearing_price(set, pool, 1e-12);
        const double used = pool_bytes(set, pool, pool->price, &slope);
        const double capacity = pool->capacity_bytes;
        const double scale = used > capacity * (1 + 1e-12) ? capacity / used : 1;
        for (uint32_t i = pool->first; i < pool->end; i += VOD_SIMD_WIDTH) {
            const vod_simd next = scale * vod_simd_clip(wanted(set, i, pool->price));
            STORE(reflected, next + next - LOAD(fraction));
            STORE(fraction, next);
            STORE(fraction_anchor, next);
            STORE(paid, LOAD(base));
            served += next * LOAD(base);
        }
    }
    return vod_simd_total(served);
}

/* By weak duality, the most that the pool's pairs can earn from what their rows pay. */
static double pool_bound(const vod_working_set *set, const vod_working_pool *pool, double price) {
    vod_simd profit = {0};
    for (uint32_t i = pool->first; i < pool->end; i += VOD_SIMD_WIDTH) {
        const vod_simd margin = LOAD(paid) - price * LOAD(bytes);
        profit += vod_simd_where(margin > 0, margin);
    }
    return price * pool->capacity_bytes + vod_simd_total(profit);
}

/* Ends an epoch with a plain step, whose result is feasible, and anchors the next there. */
static verdict restart(const vod_working_set *shared, const vod_link_rates *rates) {
    const vod_working_set local = *shared, *set = &local;
    verdict found = {.served = restart_fractions(set)};
    vod_simd served = {0}, unpaid = {0};
    for (uint32_t degree = 2; degree <= set->max_degree; degree++) {
        const vod_working_group group = set->groups[degree];
        const uint32_t *links = set->links + group.first_link;
        for (uint32_t i = group.first; i < group.end;
             i += VOD_SIMD_WIDTH, links += VOD_SIMD_WIDTH * degree) {
            const vod_simd next = next_multipliers(set, i, links, degree);
            STORE(multiplier, next);
            STORE(multiplier_anchor, next);
            scatter(set->paid, links, degree, next * LOAD(gain));
            served += LOAD(gain) * vod_simd_clip(gather(set->fraction, links, degree));
            unpaid += LOAD(gain) * (1 - next);
        }
    }
    found.served += vod_simd_total(served);
    found.bound = vod_simd_total(unpaid);
    if (rates)
        found.served += vod_link_rates_restart(rates, &found.bound);
    found.set_bound = found.bound;
    for (uint32_t index = 0; index < set->program->pools; index++) {
        const vod_working_pool *pool = &set->pools[index];
        const double bound = pool_bound(set, pool, pool->price);
        found.set_bound += bound;
        found.bound += pool->price >= pool->floor ? bound : pool_bound(set, pool, pool->floor);
    }
    return found;
}

/* With these steps the preconditioned matrix has a norm of at most 1, as convergence needs. */
static void prepare(vod_working_set *set) {
    for (uint32_t i = 0; i < set->columns; i++) {
        const double weight = set->step[i] + BASE_SHARE * set->base[i];
        set->step[i] = weight > 0 ? BALANCE / weight : 0;
        set->base[i] -= set->program->options->cost * set->bytes[i];
        set->paid[i] = set->base[i];
    }
    for (uint32_t degree = 2; degree <= set->max_degree; degree++) {
        const vod_working_group group = set->groups[degree];
        const uint32_t *links = set->links + group.first_link;
        for (uint32_t i = group.first; i < group.end;
             i += VOD_SIMD_WIDTH, links += VOD_SIMD_WIDTH * degree)
            scatter(set->paid, links, degree, LOAD(multiplier) * LOAD(gain));
    }
}

/* Iterates until `done`, or until the pairs left out are what keeps the gap open. */
static bool iterate(vod_working_set *set, bool *done, vod_error *error) {
    vod_program *program = set->program;
    uint32_t *iterations = &program->result.iterations;
    const uint32_t start = *iterations;
    bool improved = false;
    prepare(set);
    const vod_link_rates *rates =
        program->router ? vod_link_rates_create(set, BALANCE, error) : NULL;
    if (program->router && !rates)
        return false;
    for (uint32_t epoch = 1;;) {
        epoch = VOD_MIN(epoch, program->options->iterations - *iterations);
        for (uint32_t k = 1; k < epoch; k++) {
            if (vod_view_cancelled(program->view))
                return vod_interrupted(error);
            step_fractions(set, 1.0 / (k + 1));
            if (rates)
                vod_link_rates_step(rates, 1.0 / (k + 1));
            else
                step_multipliers(set, 1.0 / (k + 1));
        }
        const verdict found = restart(set, rates);
        *iterations += epoch;
        if (found.served > program->result.served) {
            memcpy(set->best, set->fraction, set->columns * sizeof *set->best);
            improved = true;
        }
        *done = vod_program_report(program, found.served, found.bound);
        if (*done || found.bound - found.set_bound > 2 * fabs(found.set_bound - found.served))
            break;
        epoch = VOD_MAX(SHORTEST_EPOCH, (*iterations - start) / 4);
    }
    if (improved)
        vod_working_save_fractions(set);
    if (!rates && (!*done || program->options->warm_start))
        vod_working_save_multipliers(set);
    return true;
}

bool vod_pdhg_solve(vod_program *program, vod_error *error) {
    vod_working_set set;
    bool ok = vod_working_open(&set, program, error), done = false;
    for (int widenings = 0; ok && !done; widenings++) {
        ok = vod_working_load(&set, error) && iterate(&set, &done, error);
        for (uint32_t index = 0; ok && index < program->pools; index++) {
            vod_working_pool *pool = &set.pools[index];
            const double lower = widenings < MOST_WIDENINGS ? pool->price / 2 : 0;
            pool->threshold = VOD_MIN(pool->threshold, lower);
            program->prices[index] = pool->price;
        }
    }
    vod_arena_free(&set.layout);
    return ok;
}
