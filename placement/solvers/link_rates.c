#include "placement/solvers/link_rates.h"

#include <math.h>

/* A variable, and where its epoch began. */
typedef struct {
    double value, anchor;
} anchored;

typedef struct {
    uint32_t column;
    vod_cache cache;
    anchored rate, multiplier; /* shares of the row's stream and of its gain */
} link;

typedef struct {
    anchored price;
    double gains; /* of its links */
    double load;  /* at the reflected rates */
} port;

struct vod_link_rates {
    const vod_working_set *set;
    double balance;
    link *links;    /* those whose pairs are in the working set, row after row */
    uint32_t *ends; /* by row, in `links` */
    port *ports;    /* by cache */
    double *wanted; /* one row's next rates */
};

vod_link_rates *vod_link_rates_create(vod_working_set *set, double balance, vod_error *error) {
    const vod_program *program = set->program;
    const vod_demand *demand = program->demand;
    vod_link_rates *rates = vod_arena_alloc(&set->layout, 1, sizeof *rates, error);
    if (!rates)
        return NULL;
    *rates = (vod_link_rates){set, balance};
    VOD_ARENA_NEW(&set->layout, rates->links, demand->first_link[program->rows], error);
    VOD_ARENA_NEW(&set->layout, rates->ends, program->rows, error);
    VOD_ARENA_NEW(&set->layout, rates->ports, program->router->caches, error);
    VOD_ARENA_NEW(&set->layout, rates->wanted, set->max_degree, error);
    if (set->layout.failed)
        return NULL;
    for (uint32_t row = 0, count = 0; row < program->rows; rates->ends[row++] = count)
        for (size_t i = demand->first_link[row]; i < demand->first_link[row + 1]; i++) {
            const uint32_t column = set->column_of[program->link_pairs[i]];
            const double multiplier = program->multipliers[row];
            if (column == VOD_NONE)
                continue;
            rates->links[count++] =
                (link){column, demand->links[i], {set->fraction[column]}, {multiplier}};
            rates->ports[demand->links[i]].gains += program->gains[row];
            set->paid[column] += program->gains[row] * multiplier;
        }
    return rates;
}

/* What to take off each value, so that those left positive add up to at most 1 (Michelot). */
static double level_of(const double *values, uint32_t count) {
    double level = 0;
    for (uint32_t pass = 0; pass < count; pass++) {
        double sum = 0, above = 0;
        for (uint32_t i = 0; i < count; i++) {
            sum += values[i] > level ? values[i] : 0;
            above += values[i] > level;
        }
        if (sum - 1 <= level * above)
            break;
        level = (sum - 1) / above;
    }
    return level;
}

static inline double clip(double value) {
    return VOD_MIN(VOD_MAX(value, 0), 1);
}

/* Returns the reflection of `next`. A negative `pull` takes `next` itself, as the new anchor. */
static inline double advance(anchored *variable, double next, double pull) {
    const double reflected = next + next - variable->value;
    if (pull < 0)
        *variable = (anchored){next, next};
    else
        variable->value = reflected + pull * (variable->anchor - reflected);
    return reflected;
}

/* A rate and a multiplier each stand in two constraints, which halves their steps. */
static void step_row(const vod_link_rates *rates, link *links, uint32_t count, double gain,
                     double pull) {
    const double forward = rates->balance / 2, backward = 1 / (2 * rates->balance);
    for (uint32_t i = 0; i < count; i++)
        rates->wanted[i] =
            links[i].rate.value +
            forward * (1 - links[i].multiplier.value - rates->ports[links[i].cache].price.value);
    const double level = level_of(rates->wanted, count);
    for (uint32_t i = 0; i < count; i++) {
        link *at = &links[i];
        const double rate = advance(&at->rate, clip(rates->wanted[i] - level), pull);
        const double lack = rate - rates->set->reflected[at->column];
        advance(&at->multiplier, clip(at->multiplier.value + backward * lack), pull);
        rates->set->paid[at->column] += gain * at->multiplier.value;
        rates->ports[at->cache].load += gain * rate;
    }
}

void vod_link_rates_step(const vod_link_rates *rates, double pull) {
    const vod_program *program = rates->set->program;
    for (uint32_t row = 0, first = 0; row < program->rows; first = rates->ends[row++])
        step_row(rates, rates->links + first, rates->ends[row] - first, program->gains[row], pull);
    for (vod_cache cache = 0; cache < program->router->caches; cache++) {
        port *at = &rates->ports[cache];
        const double excess = at->load - program->router->limits[cache];
        if (at->gains > program->router->limits[cache])
            advance(&at->price, clip(at->price.value + excess / (rates->balance * at->gains)),
                    pull);
        at->load = 0;
    }
}

double vod_link_rates_restart(const vod_link_rates *rates, double *bound) {
    const vod_working_set *set = rates->set;
    const vod_program *program = set->program;
    vod_router *router = program->router;
    vod_link_rates_step(rates, -1);
    *bound = 0;
    for (vod_cache cache = 0; cache < router->caches; cache++)
        if (rates->ports[cache].price.value > 0)
            *bound += rates->ports[cache].price.value * router->limits[cache];
    /* A row keeps what its cheapest link does not charge. */
    const link *at = rates->links;
    for (uint32_t row = 0; row < program->rows; row++) {
        double charge = 1;
        for (; at < rates->links + rates->ends[row]; at++)
            charge = fmin(charge, at->multiplier.value + rates->ports[at->cache].price.value);
        *bound += program->gains[row] * (1 - charge);
    }
    for (size_t i = 0; i < program->demand->first_link[program->rows]; i++) {
        const uint32_t column = set->column_of[program->link_pairs[i]];
        router->shares[i] = column == VOD_NONE ? 0 : set->fraction[column];
    }
    return vod_router_route(router);
}
