#include "placement/solvers/paper_dynamics.h"

#include <math.h>
#include <string.h>

enum { SHORTEST_WINDOW = 16 };
#define STALLED 0.8 /* a window that keeps this share of the gap */
#define IOTA 0.5    /* over the demand of a pair */
#define NU 1.0      /* over the rate at which a pool sheds bytes as its price rises */

typedef struct {
    vod_program *program;
    double delta, kappa;
    /* By link: x, and lambda as a share of the row's gain. */
    double *rate, *rate_price;
    /* By pair: W, its gain iota, and the sum of its links' lambdas. */
    double *fraction, *iota, *paid;
    /* By pool: omega, its gain nu, and the bytes held. */
    double *price, *nu, *used;
    /* Means over the window. */
    double *fraction_mean, *price_mean, *rate_price_mean;
} dynamics;

static double positive(double value) {
    return (value + fabs(value)) / 2;
}

/* The indicator that a row is short of its rate. Where the rates reach 1 the equations slide along
 * that edge, with the indicator at whatever value from 0 to 1 keeps them there. */
static double indicator(const double *rate, const double *price, size_t count, double delta) {
    double value = 1;
    for (size_t pass = 0; pass < count; pass++) {
        double excess = -1, moving = 0;
        for (size_t i = 0; i < count; i++) {
            const double next = rate[i] + delta * (value - price[i]);
            excess += positive(next);
            moving += next > 0;
        }
        if (excess < 1e-12)
            break;
        value -= excess / (delta * moving);
    }
    return positive(value);
}

/* Primal 1 and Dual 1. */
static void step_links(const dynamics *state, double weight) {
    const vod_program *program = state->program;
    const size_t *first_link = program->demand->first_link;
    const double delta = state->delta, kappa = state->kappa;
    double *rate = state->rate, *price = state->rate_price;
    for (uint32_t row = 0; row < program->rows; row++) {
        const size_t first = first_link[row], end = first_link[row + 1];
        const double short_of_rate = indicator(rate + first, price + first, end - first, delta);
        const double gain = program->gains[row];
        for (size_t link = first; link < end; link++) {
            const uint32_t pair = program->link_pairs[link];
            const double x = positive(rate[link] + delta * (short_of_rate - price[link]));
            const double lambda = positive(price[link] + kappa * (x - state->fraction[pair]));
            rate[link] = x;
            price[link] = lambda;
            state->paid[pair] += gain * lambda;
            state->rate_price_mean[link] += weight * lambda;
        }
    }
}

/* Primal 2 and Dual 2. */
static void step_storage(const dynamics *state, double weight) {
    const vod_program *program = state->program;
    for (uint32_t pair = 0; pair < program->pair_count; pair++) {
        const uint32_t pool = vod_program_pool(program, pair);
        const double bytes = vod_program_bytes(program, pair);
        const double margin =
            state->paid[pair] - (state->price[pool] + program->options->cost) * bytes;
        const double fraction = positive(state->fraction[pair] + state->iota[pair] * margin);
        state->fraction[pair] = fraction;
        state->fraction_mean[pair] += weight * fraction;
        state->used[pool] += fraction * bytes;
        state->paid[pair] = 0;
    }
    for (uint32_t pool = 0; pool < program->pools; pool++) {
        const double excess = state->used[pool] - program->capacities[pool];
        state->price[pool] = positive(state->price[pool] + state->nu[pool] * excess);
        state->price_mean[pool] += weight * state->price[pool];
        state->used[pool] = 0;
    }
}

/* The window's mean fractions, cut down to fit, which are kept if they are the best so far. */
static double judge_fractions(const dynamics *state) {
    vod_program *program = state->program;
    double *mean = state->fraction_mean;
    for (uint32_t pair = 0; pair < program->pair_count; pair++)
        mean[pair] = fmin(1, mean[pair]);
    vod_program_used(program, mean, state->used);
    for (uint32_t pair = 0; pair < program->pair_count; pair++) {
        const uint32_t pool = vod_program_pool(program, pair);
        const double used = state->used[pool], capacity = program->capacities[pool];
        mean[pair] *= used > capacity ? capacity / used : 1;
    }
    const double served = vod_program_served(program, mean);
    if (served > program->result.served)
        memcpy(program->fractions, mean, program->pair_count * sizeof *mean);
    memset(state->used, 0, program->pools * sizeof *state->used);
    return served;
}

/* Weak duality at the window's mean prices. A row would buy all of its rate at its cheapest link.
 */
static double judge_prices(const dynamics *state) {
    vod_program *program = state->program;
    const size_t *first_link = program->demand->first_link;
    double bound = 0;
    for (uint32_t row = 0; row < program->rows; row++) {
        double multiplier = 1;
        for (size_t link = first_link[row]; link < first_link[row + 1]; link++)
            multiplier = fmin(multiplier, state->rate_price_mean[link]);
        program->multipliers[row] = multiplier;
        bound += program->gains[row] * (1 - multiplier);
        for (size_t link = first_link[row]; link < first_link[row + 1]; link++)
            state->paid[program->link_pairs[link]] += program->gains[row] * multiplier;
    }
    for (uint32_t pair = 0; pair < program->pair_count; pair++) {
        const double price =
            state->price_mean[vod_program_pool(program, pair)] + program->options->cost;
        bound += positive(state->paid[pair] - price * vod_program_bytes(program, pair));
        state->paid[pair] = 0;
    }
    for (uint32_t pool = 0; pool < program->pools; pool++)
        bound += state->price_mean[pool] * program->capacities[pool];
    return bound;
}

static void start(dynamics *state) {
    const vod_program *program = state->program;
    const size_t *first_link = program->demand->first_link;
    double wanted_bytes = 0;
    for (uint32_t pair = 0; pair < program->pair_count; pair++)
        wanted_bytes += program->pairs[pair].demand > 0 ? vod_program_bytes(program, pair) : 0;
    /* Scarce storage makes the rates and fractions small, and their steps with them. */
    state->delta = fmin(1, 16 * program->all_bytes / wanted_bytes);
    state->kappa = 1 / state->delta;
    for (uint32_t pair = 0; pair < program->pair_count; pair++)
        if (program->pairs[pair].demand > 0) {
            state->fraction[pair] = program->fractions[pair];
            state->iota[pair] = IOTA * state->delta / program->pairs[pair].demand;
            const double bytes = vod_program_bytes(program, pair);
            state->nu[vod_program_pool(program, pair)] += state->iota[pair] * bytes * bytes;
        }
    for (uint32_t pool = 0; pool < program->pools; pool++)
        state->nu[pool] = state->nu[pool] > 0 ? NU / state->nu[pool] : 0;
    for (uint32_t row = 0; row < program->rows; row++)
        for (size_t link = first_link[row]; link < first_link[row + 1]; link++) {
            state->rate[link] = state->fraction[program->link_pairs[link]];
            state->rate_price[link] = program->multipliers[row];
        }
}

/* Empties the means. With `restart`, the next window sets out from them. */
static void end_window(const dynamics *state, bool restart) {
    const vod_program *program = state->program;
    const size_t *first_link = program->demand->first_link, links = first_link[program->rows];
    if (restart) {
        memcpy(state->rate_price, state->rate_price_mean, links * sizeof(double));
        memcpy(state->fraction, state->fraction_mean, program->pair_count * sizeof(double));
        memcpy(state->price, state->price_mean, program->pools * sizeof(double));
        for (size_t link = 0; link < links; link++)
            state->rate[link] = state->fraction[program->link_pairs[link]];
    }
    memset(state->rate_price_mean, 0, links * sizeof(double));
    memset(state->fraction_mean, 0, program->pair_count * sizeof(double));
    memset(state->price_mean, 0, program->pools * sizeof(double));
}

static bool integrate(const dynamics *state, vod_error *error) {
    vod_program *program = state->program;
    uint32_t *iterations = &program->result.iterations;
    for (double last_gap = INFINITY;;) {
        const uint32_t window = VOD_MIN(VOD_MAX(SHORTEST_WINDOW, *iterations / 2),
                                        program->options->iterations - *iterations);
        for (uint32_t k = 0; k < window; k++, ++*iterations) {
            if (vod_view_cancelled(program->view))
                return vod_interrupted(error);
            /* Weights that taper to the window's ends cancel the circling best. */
            const double weight =
                6.0 * (k + 1) * (window - k) / window / (window + 1.0) / (window + 2.0);
            step_links(state, weight);
            step_storage(state, weight);
        }
        const double served = judge_fractions(state), bound = judge_prices(state);
        if (vod_program_report(program, served, bound))
            return true;
        end_window(state, bound - served > STALLED * last_gap);
        last_gap = bound - served;
    }
}

bool vod_paper_dynamics_solve(vod_program *program, vod_error *error) {
    dynamics state = {.program = program};
    const size_t links = program->demand->first_link[program->rows];
    const size_t pairs = program->pair_count, pools = program->pools;
    VOD_ARENA_NEW(&program->arena, state.rate, links, error);
    VOD_ARENA_NEW(&program->arena, state.rate_price, links, error);
    VOD_ARENA_NEW(&program->arena, state.rate_price_mean, links, error);
    VOD_ARENA_NEW(&program->arena, state.fraction, pairs, error);
    VOD_ARENA_NEW(&program->arena, state.fraction_mean, pairs, error);
    VOD_ARENA_NEW(&program->arena, state.iota, pairs, error);
    VOD_ARENA_NEW(&program->arena, state.paid, pairs, error);
    VOD_ARENA_NEW(&program->arena, state.price, pools, error);
    VOD_ARENA_NEW(&program->arena, state.price_mean, pools, error);
    VOD_ARENA_NEW(&program->arena, state.nu, pools, error);
    VOD_ARENA_NEW(&program->arena, state.used, pools, error);
    if (program->arena.failed)
        return false;
    start(&state);
    return integrate(&state, error);
}
