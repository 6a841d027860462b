#include "placement/solvers/working_set.h"

#include "placement/solvers/simd.h"

enum { BANDS = 256, BAND_SHIFT = 49 }; /* eight bands to an octave */
#define MARGIN 0.7                     /* of a first threshold under the guessed price */

static double density(const vod_program *program, uint32_t pair) {
    const double net =
        program->pairs[pair].demand / vod_program_bytes(program, pair) - program->options->cost;
    return VOD_MAX(net, 0);
}

static uint64_t bits_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint32_t whole_vectors(uint32_t count) {
    return (count + VOD_SIMD_WIDTH - 1) / VOD_SIMD_WIDTH * VOD_SIMD_WIDTH;
}

/* With L links a row, about L pairs vie for each copy, whether it ends up whole in one of them or
 * spread over all. So the price is near the density at which the pairs fill L times the pool. A
 * part starts from the prices of the whole. */
static void guess_threshold(vod_working_set *set, uint32_t index, double links) {
    const vod_program *program = set->program;
    vod_working_pool *pool = &set->pools[index];
    const uint32_t first = program->first_in_pool[index], end = program->first_in_pool[index + 1];
    double top = 0, bytes[BANDS] = {0};
    for (uint32_t i = first; i < end; i++) {
        const double value = density(program, program->by_pool[i]);
        top = VOD_MAX(top, value);
    }
    pool->top = top;
    pool->capacity_bytes = program->capacities[index];
    if (program->part && program->prices[index] > 0) {
        pool->price = program->prices[index];
        pool->threshold = MARGIN * pool->price;
        return;
    }
    for (uint32_t i = first; i < end; i++) {
        const uint32_t pair = program->by_pool[i];
        const uint64_t band = (bits_of(top) - bits_of(density(program, pair))) >> BAND_SHIFT;
        bytes[VOD_MIN(band, BANDS - 1)] += vod_program_bytes(program, pair);
    }
    double room = links * pool->capacity_bytes;
    for (uint64_t band = 0; top > 0 && band < BANDS - 1; band++) {
        room -= bytes[band];
        if (room < 0) {
            const uint64_t bits = bits_of(top) - VOD_MIN(bits_of(top), (band + 1) << BAND_SHIFT);
            memcpy(&pool->price, &bits, sizeof bits);
            pool->threshold = MARGIN * pool->price;
            return;
        }
    }
}

bool vod_working_open(vod_working_set *set, vod_program *program, vod_error *error) {
    *set = (vod_working_set){.program = program};
    for (uint32_t row = 0; row < program->rows; row++)
        set->max_degree = VOD_MAX(set->max_degree, vod_demand_degree(program->demand, row));
    VOD_ARENA_NEW(&program->arena, set->pools, program->pools, error);
    VOD_ARENA_NEW(&program->arena, set->column_of, program->pair_count, error);
    VOD_ARENA_NEW(&program->arena, set->row_of, program->rows, error);
    VOD_ARENA_NEW(&program->arena, set->groups, (size_t)set->max_degree + 1, error);
    if (program->arena.failed)
        return false;
    const double links = (double)program->demand->first_link[program->rows] / program->rows;
    for (uint32_t pool = 0; pool < program->pools; pool++)
        guess_threshold(set, pool, links);
    return true;
}

static void number_columns(vod_working_set *set) {
    const vod_program *program = set->program;
    uint32_t column = 0;
    for (uint32_t index = 0; index < program->pools; index++) {
        vod_working_pool *pool = &set->pools[index];
        pool->first = column;
        double floor = 0;
        for (uint32_t i = program->first_in_pool[index]; i < program->first_in_pool[index + 1];
             i++) {
            const double value = density(program, program->by_pool[i]);
            const uint32_t kept = value > pool->threshold;
            set->column_of[program->by_pool[i]] = column | (kept - 1);
            column += kept;
            const double lost = value * (1 - kept);
            floor = VOD_MAX(floor, lost);
        }
        pool->floor = floor;
        pool->end = column = whole_vectors(column);
    }
    set->columns = column;
}

/* Leaves each row's degree in row_of and every group empty, and returns the number of links. */
static size_t size_groups(vod_working_set *set) {
    const vod_program *program = set->program;
    const size_t *first_link = program->demand->first_link;
    memset(set->groups, 0, ((size_t)set->max_degree + 1) * sizeof *set->groups);
    for (uint32_t row = 0; row < program->rows; row++) {
        uint32_t degree = 0;
        for (size_t link = first_link[row]; !program->router && link < first_link[row + 1]; link++)
            degree += set->column_of[program->link_pairs[link]] != VOD_NONE;
        set->row_of[row] = degree;
        set->groups[degree].end++;
    }
    size_t links = 0;
    set->rows = 0;
    for (uint32_t degree = 2; degree <= set->max_degree; degree++) {
        const uint32_t count = whole_vectors(set->groups[degree].end);
        set->groups[degree] = (vod_working_group){set->rows, set->rows, links};
        set->rows += count;
        links += (size_t)count * degree;
    }
    return links;
}

static void load_row(vod_working_set *set, uint32_t row) {
    const vod_program *program = set->program;
    const size_t *first_link = program->demand->first_link + row;
    const uint32_t degree = set->row_of[row];
    double *sums = set->base;
    uint32_t only = 0, *links = &only;
    set->row_of[row] = VOD_NONE;
    if (degree > 1) {
        vod_working_group *group = &set->groups[degree];
        const uint32_t index = set->row_of[row] = group->end++;
        links = set->links + group->first_link + (size_t)(index - group->first) * degree;
        set->gain[index] = program->gains[row];
        set->multiplier[index] = program->multipliers[row];
        sums = set->step;
    }
    for (size_t link = first_link[0], count = 0; count < degree; link++) {
        links[count] = set->column_of[program->link_pairs[link]];
        count += links[count] != VOD_NONE;
    }
    for (uint32_t i = 0; i < degree; i++)
        sums[links[i]] += program->gains[row];
}

bool vod_working_load(vod_working_set *set, vod_error *error) {
    const vod_program *program = set->program;
    double **by_column[] = {&set->bytes,     &set->base,     &set->step,
                            &set->paid,      &set->fraction, &set->fraction_anchor,
                            &set->reflected, &set->best};
    double **by_row[] = {&set->gain, &set->multiplier, &set->multiplier_anchor};
    vod_arena_free(&set->layout);
    number_columns(set);
    const size_t links = size_groups(set);
    VOD_ARENA_NEW(&set->layout, set->links, links, error);
    for (size_t i = 0; i < VOD_COUNT(by_column); i++)
        VOD_ARENA_NEW(&set->layout, *by_column[i], set->columns, error);
    for (size_t i = 0; i < VOD_COUNT(by_row); i++)
        VOD_ARENA_NEW(&set->layout, *by_row[i], set->rows, error);
    if (set->layout.failed)
        return false;
    for (uint32_t pair = 0; pair < program->pair_count; pair++) {
        const uint32_t column = set->column_of[pair];
        if (column == VOD_NONE)
            continue;
        set->bytes[column] = vod_program_bytes(program, pair);
        set->step[column] = program->router ? program->pairs[pair].demand : 0;
        set->fraction[column] = program->result.served > 0 ? program->fractions[pair] : 0;
    }
    for (uint32_t row = 0; row < program->rows; row++)
        load_row(set, row);
    for (uint32_t degree = 2; degree <= set->max_degree; degree++)
        set->groups[degree].end = whole_vectors(set->groups[degree].end);
    return true;
}

void vod_working_save_fractions(const vod_working_set *set) {
    vod_program *program = set->program;
    for (uint32_t pair = 0; pair < program->pair_count; pair++)
        program->fractions[pair] =
            set->column_of[pair] == VOD_NONE ? 0 : set->best[set->column_of[pair]];
}

void vod_working_save_multipliers(const vod_working_set *set) {
    vod_program *program = set->program;
    for (uint32_t row = 0; row < program->rows; row++)
        program->multipliers[row] =
            set->row_of[row] == VOD_NONE ? 1 : set->multiplier[set->row_of[row]];
}
