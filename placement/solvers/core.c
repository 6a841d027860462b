#include "placement/solvers/core.h"

#include "model/support/memory.h"
#include "placement/solvers/lanes.h"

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

static uint32_t whole_lanes(uint32_t count) {
    return (count + VOD_LANES - 1) / VOD_LANES * VOD_LANES;
}

/* With L links a row, about L pairs vie for each copy, whether it ends up whole in one of them or
 * spread over all. So the price is near the density at which the pairs fill L times the pool. */
static void guess_threshold(vod_core *core, uint32_t index, double links) {
    const vod_program *program = core->program;
    vod_core_pool *pool = &core->pools[index];
    const uint32_t first = core->first_in_pool[index], end = core->first_in_pool[index + 1];
    double top = 0, bytes[BANDS] = {0};
    for (uint32_t i = first; i < end; i++) {
        const double value = density(program, core->by_pool[i]);
        top = VOD_MAX(top, value);
    }
    pool->top = top;
    for (uint32_t i = first; i < end; i++) {
        const uint32_t pair = core->by_pool[i];
        const uint64_t band = (bits_of(top) - bits_of(density(program, pair))) >> BAND_SHIFT;
        bytes[VOD_MIN(band, BANDS - 1)] += vod_program_bytes(program, pair);
    }
    double room = links * program->capacity_bytes;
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

bool vod_core_open(vod_core *core, vod_program *program, vod_error *error) {
    *core = (vod_core){.program = program};
    for (uint32_t row = 0; row < program->rows; row++)
        core->max_degree = VOD_MAX(core->max_degree, vod_demand_degree(program->demand, row));
    core->pools = vod_alloc(program->pools, sizeof *core->pools, error);
    core->first_in_pool = vod_alloc((size_t)program->pools + 1, sizeof(uint32_t), error);
    core->by_pool = vod_alloc(program->pair_count, sizeof *core->by_pool, error);
    core->column_of = vod_alloc(program->pair_count, sizeof *core->column_of, error);
    core->row_of = vod_alloc(program->rows, sizeof *core->row_of, error);
    core->groups = vod_alloc((size_t)core->max_degree + 1, sizeof *core->groups, error);
    if (!core->pools || !core->first_in_pool || !core->by_pool || !core->column_of ||
        !core->row_of || !core->groups)
        return false;
    vod_program_by_pool(program, core->first_in_pool, core->by_pool);
    const double links = (double)program->demand->first_link[program->rows] / program->rows;
    for (uint32_t pool = 0; pool < program->pools; pool++)
        guess_threshold(core, pool, links);
    return true;
}

static void unload(vod_core *core) {
    free(core->links);
    free(core->bytes);
}

void vod_core_close(vod_core *core) {
    unload(core);
    free(core->pools);
    free(core->first_in_pool);
    free(core->by_pool);
    free(core->column_of);
    free(core->row_of);
    free(core->groups);
}

static void number_columns(vod_core *core) {
    uint32_t column = 0;
    for (uint32_t index = 0; index < core->program->pools; index++) {
        vod_core_pool *pool = &core->pools[index];
        pool->first = column;
        double floor = 0;
        for (uint32_t i = core->first_in_pool[index]; i < core->first_in_pool[index + 1]; i++) {
            const double value = density(core->program, core->by_pool[i]);
            const uint32_t kept = value > pool->threshold;
            core->column_of[core->by_pool[i]] = column | (kept - 1);
            column += kept;
            const double lost = value * (1 - kept);
            floor = VOD_MAX(floor, lost);
        }
        pool->floor = floor;
        pool->end = column = whole_lanes(column);
    }
    core->columns = column;
}

/* Leaves each row's degree in row_of and every group empty, and returns the number of links. */
static size_t size_groups(vod_core *core) {
    const vod_program *program = core->program;
    const size_t *first_link = program->demand->first_link;
    memset(core->groups, 0, ((size_t)core->max_degree + 1) * sizeof *core->groups);
    for (uint32_t row = 0; row < program->rows; row++) {
        uint32_t degree = 0;
        for (size_t link = first_link[row]; link < first_link[row + 1]; link++)
            degree += core->column_of[program->link_pairs[link]] != VOD_NONE;
        core->row_of[row] = degree;
        core->groups[degree].end++;
    }
    size_t links = 0;
    core->rows = 0;
    for (uint32_t degree = 2; degree <= core->max_degree; degree++) {
        const uint32_t count = whole_lanes(core->groups[degree].end);
        core->groups[degree] = (vod_core_group){core->rows, core->rows, links};
        core->rows += count;
        links += (size_t)count * degree;
    }
    return links;
}

static void load_row(vod_core *core, uint32_t row) {
    const vod_program *program = core->program;
    const size_t *first_link = program->demand->first_link + row;
    const uint32_t degree = core->row_of[row];
    double *sums = core->base;
    uint32_t only = 0, *links = &only;
    core->row_of[row] = VOD_NONE;
    if (degree > 1) {
        vod_core_group *group = &core->groups[degree];
        const uint32_t index = core->row_of[row] = group->end++;
        links = core->links + group->first_link + (size_t)(index - group->first) * degree;
        core->gain[index] = program->gains[row];
        core->multiplier[index] = program->multipliers[row];
        sums = core->step;
    }
    for (size_t link = first_link[0], count = 0; count < degree; link++) {
        links[count] = core->column_of[program->link_pairs[link]];
        count += links[count] != VOD_NONE;
    }
    for (uint32_t i = 0; i < degree; i++)
        sums[links[i]] += program->gains[row];
}

bool vod_core_load(vod_core *core, vod_error *error) {
    const vod_program *program = core->program;
    double **by_column[] = {&core->bytes,     &core->base,     &core->step,
                            &core->paid,      &core->fraction, &core->fraction_anchor,
                            &core->reflected, &core->best};
    double **by_row[] = {&core->gain, &core->multiplier, &core->multiplier_anchor};
    unload(core);
    number_columns(core);
    core->links = vod_alloc(size_groups(core), sizeof *core->links, error);
    double *next = core->bytes = vod_alloc(
        VOD_COUNT(by_column) * core->columns + VOD_COUNT(by_row) * core->rows, sizeof *next, error);
    if (!core->links || !next)
        return false;
    for (size_t i = 0; i < VOD_COUNT(by_column); i++, next += core->columns)
        *by_column[i] = next;
    for (size_t i = 0; i < VOD_COUNT(by_row); i++, next += core->rows)
        *by_row[i] = next;
    for (uint32_t pair = 0; pair < program->pair_count; pair++) {
        const uint32_t column = core->column_of[pair];
        if (column == VOD_NONE)
            continue;
        core->bytes[column] = vod_program_bytes(program, pair);
        core->fraction[column] = program->result.served > 0 ? program->fractions[pair] : 0;
    }
    for (uint32_t row = 0; row < program->rows; row++)
        load_row(core, row);
    for (uint32_t degree = 2; degree <= core->max_degree; degree++)
        core->groups[degree].end = whole_lanes(core->groups[degree].end);
    return true;
}

void vod_core_save_fractions(const vod_core *core) {
    vod_program *program = core->program;
    for (uint32_t pair = 0; pair < program->pair_count; pair++)
        program->fractions[pair] =
            core->column_of[pair] == VOD_NONE ? 0 : core->best[core->column_of[pair]];
}

void vod_core_save_multipliers(const vod_core *core) {
    vod_program *program = core->program;
    for (uint32_t row = 0; row < program->rows; row++)
        program->multipliers[row] =
            core->row_of[row] == VOD_NONE ? 1 : core->multiplier[core->row_of[row]];
}
