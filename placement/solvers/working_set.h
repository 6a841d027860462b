/* The part of the program worth iterating on, laid out for speed.
 *
 * A pair whose whole demand is worth less than the price of its storage holds nothing at an
 * optimum, so pairs below a threshold of demand for each byte are left out. A row with one pair
 * left is linear in it, and becomes part of that pair's base. Where the program has a router, the
 * rows are left to link_rates. */
#ifndef VODEMU_PLACEMENT_SOLVERS_WORKING_SET_H
#define VODEMU_PLACEMENT_SOLVERS_WORKING_SET_H

#include "placement/solvers/program.h"

/* Prices, thresholds and floors are gains for each byte, net of the cost in the options. */
typedef struct {
    uint32_t first, end; /* its columns: a whole number of vectors, padded with empty ones */
    double capacity_bytes;
    double top;       /* the best of its pairs */
    double threshold; /* pairs below this are left out */
    double floor;     /* the best of those; a bound holds only at prices from here up */
    double price;
} vod_working_pool;

/* Rows with the same number of columns: a whole number of vectors, padded with empty ones. */
typedef struct {
    uint32_t first, end;
    size_t first_link;
} vod_working_group;

typedef struct {
    vod_program *program;
    vod_arena layout; /* the arrays that each load replaces */
    vod_working_pool *pools;
    uint32_t *column_of; /* by pair; VOD_NONE when left out */

    uint32_t columns, rows, max_degree;
    vod_working_group *groups; /* by degree */
    uint32_t *links;           /* columns, row after row */
    uint32_t *row_of;          /* by the program's row; VOD_NONE when left out */

    /* By column. `paid` is the base and what its rows pay. */
    double *bytes, *base, *step, *paid, *fraction, *fraction_anchor, *reflected, *best;
    /* By row. */
    double *gain, *multiplier, *multiplier_anchor;
} vod_working_set;

/* Sets first thresholds, from a guess at the prices. Free `layout` even when this fails. */
bool vod_working_open(vod_working_set *set, vod_program *program, vod_error *error);

/* Lays out the pairs that reach the thresholds, with the program's fractions and multipliers.
 * `step` is left as the gains of each column's rows. */
bool vod_working_load(vod_working_set *set, vod_error *error);

/* Hands `best` and `multiplier` back to the program. */
void vod_working_save_fractions(const vod_working_set *set);
void vod_working_save_multipliers(const vod_working_set *set);

#endif
