/* The cache may hold any amount, but pays rent for it, and is paid the rent of its capacity. No
 * policy that keeps to the capacity loses by that, and each piece can now be decided alone. So any
 * prices give a bound, and the search for good ones only tightens it. With one price for the whole
 * run this is the idea of PFOO-L (Berger, Beckmann and Harchol-Balter, 2018). */
#include "emulator/bound/bound.h"

#include "emulator/bound/chances.h"
#include "model/support/arena.h"

#include <math.h>

/* A step is of the logarithm of a price, and falls geometrically. On the public traces, three times
 * the rounds raise the bound by 0.2% at most. */
enum { ROUNDS = 60 };
static const double FIRST_STEP = 3, LAST_STEP = 0.2;

/* Holding a byte through an outage then costs no less than sending it again. */
static const double DOWN_PRICE = 1;

/* By period, and one more for the place at which the last one ends. */
typedef struct {
    double price;        /* bytes from the server, for one byte held all through it */
    double price_before; /* of all earlier periods */
    double held_bytes;   /* on average, leaving out what `held_change` adds */
    double held_change;  /* of the bytes held all through it and the later ones */
} period;

/* The best gain so far of one way to hold a piece, and the chance at which that spell began. */
typedef struct {
    double gain;
    uint32_t began;
} spell;

/* In place of a chance: no spell ends here; the piece was put there during the warm-up. */
static const uint32_t NO_SPELL = UINT32_MAX, IN_WARMUP = UINT32_MAX - 1;

typedef struct {
    const vod_chances *chances;
    double capacity_bytes;
    bool warm;
    period *periods;
    uint32_t *began; /* by chance: where the spell that ends with it did */
} market;

static inline double price_until(const market *self, double place) {
    const period *in = &self->periods[(uint32_t)place];
    return in->price_before + in->price * (place - (uint32_t)place);
}

static inline void hold_from(market *self, double place, double bytes) {
    period *in = &self->periods[(uint32_t)place];
    in->held_change += bytes;
    in->held_bytes -= bytes * (place - (uint32_t)place);
}

static inline spell better(spell one, spell other) {
    return other.gain > one.gain ? other : one;
}

/* The most that a piece can save, less its fill and rent. While it is held for the stream that is
 * bringing it, that one viewing saves nothing. */
static double best_gain(market *self, double bytes, const vod_chance *chances, uint32_t count) {
    double gain = 0;
    spell pushed = {self->warm ? 0 : -INFINITY, IN_WARMUP}, kept = {-INFINITY};
    for (uint32_t i = 0; i < count; i++) {
        const vod_chance *at = &chances[i];
        const double start = price_until(self, at->from);
        const double waiting = bytes * (start - price_until(self, at->since));
        const double saved = at->bytes - bytes * (price_until(self, at->until) - start);
        pushed = better((spell){pushed.gain - waiting, pushed.began}, (spell){gain - bytes, i});
        kept = better((spell){kept.gain - waiting, kept.began}, (spell){gain - at->rest_bytes, i});
        pushed.gain += saved;
        kept.gain += saved - at->stream_bytes;
        const spell best = better((spell){gain, NO_SPELL}, better(pushed, kept));
        gain = best.gain;
        self->began[i] = best.began;
    }
    return gain;
}

/* Adds the spells that best_gain has just chosen to what is held. */
static void hold(market *self, double bytes, const vod_chance *chances, uint32_t count) {
    uint32_t began = NO_SPELL;
    for (uint32_t i = count; i-- > 0;) {
        began = began == NO_SPELL ? self->began[i] : began;
        if (began == NO_SPELL)
            continue;
        hold_from(self, began == i ? chances[i].from : chances[i].since, bytes);
        hold_from(self, chances[i].until, -bytes);
        began = began == i ? NO_SPELL : began;
    }
}

/* The bound that the present prices prove. Leaves what is held at them. */
static double try_prices(market *self) {
    const vod_chances *chances = self->chances;
    double bound = chances->demand_bytes;
    for (size_t i = 0; i < chances->periods.count; i++) {
        period *at = &self->periods[i];
        at->held_bytes = at->held_change = 0;
        at[1].price_before = at->price_before + at->price;
        bound -= chances->periods.down[i] ? 0 : at->price * self->capacity_bytes;
    }
    for (size_t i = 0, first = 0; i < chances->piece_count; first = chances->pieces[i++].end) {
        const vod_asked_piece *piece = &chances->pieces[i];
        const uint32_t count = (uint32_t)(piece->end - first);
        bound -= best_gain(self, piece->bytes, chances->items + first, count);
        hold(self, piece->bytes, chances->items + first, count);
    }
    return bound;
}

/* Raises the price where too much is held, and lowers it where room is left. */
static void move_prices(market *self, double step) {
    double throughout = 0;
    for (size_t i = 0; i < self->chances->periods.count; i++) {
        period *at = &self->periods[i];
        throughout += at->held_change;
        const double excess = (throughout + at->held_bytes) / self->capacity_bytes - 1;
        at->price *= self->chances->periods.down[i] ? 1 : exp(step * fmin(excess, 1));
    }
}

static bool search(market *self, const atomic_bool *cancel, double *bytes, vod_error *error) {
    const vod_periods *periods = &self->chances->periods;
    for (size_t i = 0; i < periods->count; i++)
        self->periods[i].price = periods->down[i] ? DOWN_PRICE : 1 / sqrt((double)periods->count);
    *bytes = 0;
    for (int round = 0; round < ROUNDS; round++) {
        if (atomic_load(cancel))
            return vod_interrupted(error);
        *bytes = fmax(*bytes, try_prices(self));
        move_prices(self, FIRST_STEP * pow(LAST_STEP / FIRST_STEP, (double)round / ROUNDS));
    }
    return true;
}

const char *vod_bound_obstacle(const vod_scenario *scenario) {
    const vod_fleet *fleet = &scenario->equipment.fleet;
    if (fleet->edges > 1)
        return "with several caches: its proof needs one store that serves every peer (--caches 1)";
    if (fleet->count > 1)
        return "with parents: its proof needs the server to send all that the one cache lacks";
    if (scenario->reading->share < 1)
        return "with --sample: an estimate proves nothing";
    return scenario->workload ? NULL : "with --follow: it needs the whole log in advance";
}

bool vod_bound_compute(const vod_scenario *scenario, uint64_t seed, double *bytes,
                       vod_error *error) {
    *bytes = NAN;
    if (!vod_params_flag(scenario->options, "bound") || vod_bound_obstacle(scenario))
        return true;
    vod_chances chances;
    vod_arena arena = {0};
    market self = {&chances, scenario->system.capacity_bytes, scenario->settings.warmup > 0};
    const bool ok = vod_chances_open(&chances, scenario, seed, error) &&
                    VOD_ARENA_NEW(&arena, self.periods, chances.periods.count + 1, error) &&
                    VOD_ARENA_NEW(&arena, self.began, chances.count, error) &&
                    search(&self, &scenario->cancel, bytes, error);
    vod_arena_free(&arena);
    vod_chances_close(&chances);
    return ok;
}
