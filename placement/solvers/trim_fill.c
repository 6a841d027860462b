#include "placement/solvers/trim_fill.h"

#include <math.h>

#define ROUNDING 1e-12
enum { ROUNDS = 2 };

/* A pair on its way back to what is stored: for `bytes`, each byte gains or loses `slope`. */
typedef struct {
    double slope, bytes;
    uint32_t pair;
} move;

typedef struct {
    vod_program *program;
    double *room;               /* by pool */
    double *sums;               /* by row */
    uint32_t *first_use, *uses; /* the rows of each pair */
    move *moves;
} trimming;

/* Positive for a pair that needs fill. */
static double raised(const vod_program *program, uint32_t pair) {
    return program->fractions[pair] - (program->stored ? program->stored[pair] : 0);
}

static void shift(trimming *work, uint32_t pair, double bytes) {
    vod_program *program = work->program;
    const double before = program->fractions[pair];
    const double stored = program->stored ? program->stored[pair] : 0;
    double after = fmin(1, fmax(0, before + bytes / vod_program_bytes(program, pair)));
    if (fabs(after - stored) < ROUNDING * fabs(before - stored))
        after = stored;
    program->fractions[pair] = after;
    work->room[vod_program_pool(program, pair)] -= bytes;
    for (uint32_t i = work->first_use[pair]; i < work->first_use[pair + 1]; i++)
        work->sums[work->uses[i]] += after - before;
}

/* The move goes as far as the service is linear in it. */
static move way_back(const trimming *work, uint32_t pair) {
    const vod_program *program = work->program;
    const bool down = raised(program, pair) > 0;
    double gain = 0, run = fabs(raised(program, pair));
    for (uint32_t i = work->first_use[pair]; i < work->first_use[pair + 1]; i++) {
        const double surplus = work->sums[work->uses[i]] - 1;
        const double distance = down ? surplus : -surplus;
        const bool ahead = distance > ROUNDING; /* the row's corner is still to come */
        gain += ahead != down ? program->gains[work->uses[i]] : 0;
        run = ahead ? VOD_MIN(run, distance) : run;
    }
    const double size = vod_program_bytes(program, pair);
    return (move){gain / size, run * size, pair};
}

/* Gives free storage to rows that are short, which the gap would let a method leave so. */
static void top_up(trimming *work) {
    const vod_program *program = work->program;
    const size_t *first_link = program->demand->first_link;
    for (uint32_t row = 0; row < program->rows; row++)
        for (size_t i = first_link[row]; i < first_link[row + 1] && work->sums[row] < 1; i++) {
            const uint32_t pair = program->link_pairs[i], pool = vod_program_pool(program, pair);
            const double room = work->room[pool];
            if (room > ROUNDING * program->capacities[pool])
                shift(work, pair,
                      fmin(room, (1 - work->sums[row]) * vod_program_bytes(program, pair)));
        }
}

static int by_slope(const void *left, const void *right) {
    const move *a = left, *b = right;
    if (a->slope != b->slope)
        return a->slope < b->slope ? -1 : 1;
    return (a->pair > b->pair) - (a->pair < b->pair);
}

/* Whether a pair still has the move it was listed with, which it then has in full. */
static bool still_open(const trimming *work, move *listed) {
    const move now = way_back(work, listed->pair);
    listed->bytes = now.bytes;
    return now.bytes > 0 && now.slope == listed->slope;
}

/* Restores lowered pairs, the most useful first, with free storage and then with that of raised
 * pairs that are no more useful. Fill that serves nothing goes in any case. */
static void trim_pool(trimming *work, uint32_t pool) {
    const vod_program *program = work->program;
    const uint32_t first = program->first_in_pool[pool],
                   count = program->first_in_pool[pool + 1] - first;
    move *givers = work->moves, *takers = work->moves + count;
    size_t giver_count = 0, taker_count = 0;
    for (uint32_t i = first; i < first + count; i++) {
        const uint32_t pair = program->by_pool[i];
        if (raised(program, pair) == 0)
            continue;
        move way = way_back(work, pair);
        if (raised(program, pair) > 0 && way.slope == 0) {
            shift(work, pair, -way.bytes);
            way = way_back(work, pair);
        }
        if (raised(program, pair) > 0)
            givers[giver_count++] = way;
        else if (raised(program, pair) < 0) {
            *--takers = way;
            taker_count++;
        }
    }
    if (taker_count == 0)
        return;
    qsort(givers, giver_count, sizeof *givers, by_slope);
    qsort(takers, taker_count, sizeof *takers, by_slope);
    for (size_t next = 0; taker_count-- > 0;) {
        move *taker = &takers[taker_count];
        if (!still_open(work, taker))
            continue;
        while (work->room[pool] < taker->bytes && next < giver_count &&
               givers[next].slope <= taker->slope * (1 + ROUNDING)) {
            move *giver = &givers[next];
            const double lack = taker->bytes - work->room[pool];
            const bool open = still_open(work, giver);
            if (open)
                shift(work, giver->pair, -fmin(lack, giver->bytes));
            if (open && lack < giver->bytes)
                break;
            next++;
        }
        if (work->room[pool] > ROUNDING * program->capacities[pool])
            shift(work, taker->pair,
                  taker->bytes <= work->room[pool] * (1 + ROUNDING) ? taker->bytes
                                                                    : work->room[pool]);
    }
}

static bool index_pairs(trimming *work, vod_error *error) {
    vod_program *program = work->program;
    const size_t *first_link = program->demand->first_link, links = first_link[program->rows];
    VOD_ARENA_NEW(&program->arena, work->sums, program->rows, error);
    VOD_ARENA_NEW(&program->arena, work->first_use, (size_t)program->pair_count + 1, error);
    VOD_ARENA_NEW(&program->arena, work->uses, links, error);
    VOD_ARENA_NEW(&program->arena, work->moves, program->pair_count, error);
    if (program->arena.failed)
        return false;
    for (size_t link = 0; link < links; link++)
        work->first_use[program->link_pairs[link]]++;
    for (uint32_t pair = 0; pair < program->pair_count; pair++)
        work->first_use[pair + 1] += work->first_use[pair];
    for (uint32_t row = program->rows; row-- > 0;) {
        work->sums[row] = vod_program_sum(program, program->fractions, row);
        for (size_t link = first_link[row]; link < first_link[row + 1]; link++)
            work->uses[--work->first_use[program->link_pairs[link]]] = row;
    }
    return true;
}

bool vod_trim_fill(vod_program *program, vod_error *error) {
    trimming work = {.program = program};
    if (!VOD_ARENA_NEW(&program->arena, work.room, program->pools, error))
        return false;
    /* Without anything stored, full pools have a price, and a price leaves no idle fill. */
    bool needed = program->stored != NULL;
    vod_program_used(program, program->fractions, work.room);
    for (uint32_t pool = 0; pool < program->pools; pool++) {
        work.room[pool] = program->capacities[pool] - work.room[pool];
        needed = needed || work.room[pool] > 1e-9 * program->capacities[pool];
    }
    needed = needed || program->result.served >= (1 - program->options->gap) * program->all_gains;
    if (needed && !index_pairs(&work, error))
        return false;
    for (int round = 0; needed && round < ROUNDS; round++) {
        top_up(&work);
        for (uint32_t pool = 0; pool < program->pools; pool++)
            trim_pool(&work, pool);
    }
    return true;
}
