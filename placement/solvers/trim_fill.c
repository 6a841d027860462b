#include "placement/solvers/trim_fill.h"

#include "placement/solvers/candidates.h"

#include <math.h>
#include <string.h>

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
    uint32_t *changed,
        *changed_counts;  /* the pairs that differ from what is stored, as in by_pool */
    vod_candidate *lists; /* three, each with room for the pairs of any pool */
} trimming;

/* Positive for a pair that needs fill. */
static double raised(const vod_program *program, uint32_t pair) {
    return program->fractions[pair] - (program->stored ? program->stored[pair] : 0);
}

static void shift(trimming *work, uint32_t pair, double bytes) {
    vod_program *program = work->program;
    const double before = program->fractions[pair];
    const double stored = program->stored ? program->stored[pair] : 0;
    const double moved = before + bytes / vod_program_bytes(program, pair);
    double after = VOD_MIN(VOD_MAX(moved, 0), 1);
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
    const double sign = 2 * down - 1;
    double gain = 0, run = fabs(raised(program, pair));
    for (uint32_t i = work->first_use[pair]; i < work->first_use[pair + 1]; i++) {
        /* This does not branch on whether the row's corner is still to come. */
        const double distance = sign * (work->sums[work->uses[i]] - 1);
        const bool ahead = distance > ROUNDING;
        const double reach = distance + (const double[]){INFINITY, 0}[ahead];
        gain += program->gains[work->uses[i]] * (ahead != down);
        run = VOD_MIN(run, reach);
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

/* Slopes are not negative, so their bits rise with them. */
static vod_candidate listing(move way) {
    vod_candidate listed = {.item = way.pair};
    memcpy(&listed.rank, &way.slope, sizeof listed.rank);
    return listed;
}

static double slope_of(vod_candidate listed) {
    double slope = 0;
    memcpy(&slope, &listed.rank, sizeof slope);
    return slope;
}

/* The bytes that a pair can still move at the slope it was listed with. */
static double open_bytes(const trimming *work, vod_candidate listed) {
    const move now = way_back(work, listed.item);
    return now.slope == slope_of(listed) ? now.bytes : 0;
}

static void list_changed(const trimming *work) {
    const vod_program *program = work->program;
    memset(work->changed_counts, 0, program->pools * sizeof *work->changed_counts);
    for (uint32_t pair = 0; pair < program->pair_count; pair++) {
        const uint32_t pool = vod_program_pool(program, pair);
        work->changed[program->first_in_pool[pool] + work->changed_counts[pool]] = pair;
        work->changed_counts[pool] += raised(program, pair) != 0;
    }
}

/* Restores lowered pairs, the most useful first, with free storage and then with that of raised
 * pairs that are no more useful. Fill that serves nothing goes in any case. */
static void trim_pool(trimming *work, uint32_t pool) {
    const vod_program *program = work->program;
    const uint32_t first = program->first_in_pool[pool], count = work->changed_counts[pool];
    vod_candidate *givers = work->lists, *takers = givers + count, *spare = takers + count;
    size_t giver_count = 0, taker_count = 0;
    for (uint32_t i = first; i < first + count; i++) {
        const uint32_t pair = work->changed[i];
        move way = way_back(work, pair);
        if (way.slope == 0 && raised(program, pair) > 0) {
            shift(work, pair, -way.bytes);
            way = way_back(work, pair);
        }
        givers[giver_count] = takers[taker_count] = listing(way);
        giver_count += raised(program, pair) > 0;
        taker_count += raised(program, pair) < 0;
    }
    if (taker_count == 0)
        return;
    vod_candidates_sort(givers, spare, giver_count);
    vod_candidates_sort(takers, spare, taker_count);
    const double least_room = ROUNDING * program->capacities[pool];
    for (size_t next = 0; taker_count-- > 0;) {
        const vod_candidate taker = takers[taker_count];
        const double most_slope = slope_of(taker) * (1 + ROUNDING);
        if (work->room[pool] <= least_room &&
            (next == giver_count || slope_of(givers[next]) > most_slope))
            break;
        const double wanted = open_bytes(work, taker);
        if (wanted == 0)
            continue;
        for (; work->room[pool] < wanted && next < giver_count &&
               slope_of(givers[next]) <= most_slope;
             next++) {
            const double lack = wanted - work->room[pool], offered = open_bytes(work, givers[next]);
            if (offered > 0)
                shift(work, givers[next].item, -VOD_MIN(lack, offered));
            if (lack < offered)
                break;
        }
        if (work->room[pool] > least_room)
            shift(work, taker.item,
                  wanted <= work->room[pool] * (1 + ROUNDING) ? wanted : work->room[pool]);
    }
}

static bool index_pairs(trimming *work, vod_error *error) {
    vod_program *program = work->program;
    const size_t *first_link = program->demand->first_link, links = first_link[program->rows];
    VOD_ARENA_NEW(&program->arena, work->sums, program->rows, error);
    VOD_ARENA_NEW(&program->arena, work->first_use, (size_t)program->pair_count + 1, error);
    VOD_ARENA_NEW(&program->arena, work->uses, links, error);
    VOD_ARENA_NEW(&program->arena, work->changed, program->pair_count, error);
    VOD_ARENA_NEW(&program->arena, work->changed_counts, program->pools, error);
    size_t most_pairs = 0;
    for (uint32_t pool = 0; pool < program->pools; pool++)
        most_pairs =
            VOD_MAX(most_pairs, program->first_in_pool[pool + 1] - program->first_in_pool[pool]);
    VOD_ARENA_NEW(&program->arena, work->lists, 3 * most_pairs, error);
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
        list_changed(&work);
        for (uint32_t pool = 0; pool < program->pools; pool++)
            trim_pool(&work, pool);
    }
    return true;
}
