/* The linear program as arrays, and the state of its solution, which all methods share. */
#ifndef VODEMU_PLACEMENT_SOLVERS_PROGRAM_H
#define VODEMU_PLACEMENT_SOLVERS_PROGRAM_H

#include "placement/solvers/lp.h"

/* One variable W: a video in a cache, where it is either wanted or already stored. */
typedef struct {
    vod_cache cache;
    vod_video video;
    double demand; /* the gains of the rows that use it */
} vod_pair;

typedef struct {
    const vod_view *view;
    const vod_demand *demand;
    const vod_lp_options *options;

    uint32_t rows, pair_count, pools;
    double capacity_bytes; /* of each pool */
    double *gains;         /* by row */
    uint32_t *link_pairs;  /* by link of `demand` */
    vod_pair *pairs;       /* by rising video */
    double *stored;        /* by pair; NULL when nothing is */
    double stored_served, all_gains;

    double *fractions;   /* by pair: the best placement found */
    double *multipliers; /* by row, from 0 to 1: the share of its gain that it pays for storage */
    vod_lp_result result;
} vod_program;

/* Leaves `fractions` at what is stored, and `result` at what that serves and all there is to serve.
 * Close the program even when this fails. */
bool vod_program_open(vod_program *program, const vod_view *view, const vod_demand *demand,
                      const vod_lp_options *options, vod_error *error);
void vod_program_close(vod_program *program);

static inline uint32_t vod_program_pool(const vod_program *program, uint32_t pair) {
    return program->view->pooled ? 0 : program->pairs[pair].cache;
}

static inline double vod_program_bytes(const vod_program *program, uint32_t pair) {
    return program->view->catalog->size_bytes[program->pairs[pair].video];
}

static inline double vod_program_sum(const vod_program *program, const double *fractions,
                                     uint32_t row) {
    const size_t *first = program->demand->first_link + row;
    double sum = 0;
    for (size_t link = first[0]; link < first[1]; link++)
        sum += fractions[program->link_pairs[link]];
    return sum;
}

double vod_program_served(const vod_program *program, const double *fractions);
/* Writes each pool's bytes. */
void vod_program_used(const vod_program *program, const double *fractions, double *bytes);

/* Lists the pairs pool by pool: those of pool i are order[first[i]] up to order[first[i + 1]]. */
void vod_program_by_pool(const vod_program *program, uint32_t *first, uint32_t *order);

/* Whether what is stored is itself within the gap of the bound. */
bool vod_program_stays(const vod_program *program);
/* Takes in the value of a feasible placement and a bound. True when the method should stop. */
bool vod_program_report(vod_program *program, double served, double bound);

/* The methods. Each starts from `fractions` and `multipliers` and leaves its best there. */
bool vod_program_pdhg(vod_program *program, vod_error *error);
bool vod_program_dynamics(vod_program *program, vod_error *error);

/* Moves `fractions` toward what is stored wherever that serves no less. */
bool vod_program_settle(vod_program *program, vod_error *error);

/* Sets `multipliers` from an earlier solve, or by guess, and saves them for the next. */
void vod_program_recall(vod_program *program);
bool vod_program_remember(const vod_program *program, vod_error *error);

#endif
