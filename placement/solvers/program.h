/* The linear program of fractional placement, equation (1) of Yang and Hajek:
 *
 *     maximise    the sum over rows of gain * min(1, the sum of W over the row's links)
 *     subject to  0 <= W <= 1, and the bytes stored in each pool <= its capacity.
 *
 * With bandwidth, a row serves a rate through each link, at most W there and at most 1 in all, and
 * a cache streams no more than its limit.
 *
 * Here it is laid out as arrays, with the state of its solution that all methods share. */
#ifndef VODEMU_PLACEMENT_SOLVERS_PROGRAM_H
#define VODEMU_PLACEMENT_SOLVERS_PROGRAM_H

#include "placement/capacity.h"
#include "placement/solvers/router.h"

#define VOD_LP_GAP 1e-3
#define VOD_LP_ITERATIONS 20000
/* A bound is raised by this factor for the rounding in its sums. */
#define VOD_LP_ROUNDING (1 + 1e-11)

/* In streams, each weighed by its bitrate over the catalogue's mean. No placement serves more than
 * `bound`. */
typedef struct {
    double served, bound;
    uint32_t iterations;
    bool proven; /* the gap asked for was reached */
} vod_lp_result;

static inline double vod_lp_gap(vod_lp_result result) {
    return result.bound > result.served ? 1 - result.served / result.bound : 0;
}

/* Any field may be left zero. */
typedef struct {
    double gap;          /* stop at this vod_lp_gap; 0 for VOD_LP_GAP */
    uint32_t iterations; /* give up after so many; 0 for VOD_LP_ITERATIONS */
    bool paper;          /* use the paper's Algorithm 2 */
    /* What each byte stored takes off `served` and `bound`, so that storage may be left unused. */
    double cost;
    struct vod_warm_start *warm_start;
    /* Hears of the best placement and bound so far, whenever they are worked out. */
    void (*watch)(void *context, vod_lp_result progress);
    void *context;
} vod_lp_options;

/* Some of the videos, to be placed while the others stay as they are stored. */
typedef struct {
    const vod_video *videos;   /* rising; the program's demand numbers them from 0 */
    const double *taken_bytes; /* by pool: what the others hold */
} vod_lp_part;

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
    const vod_lp_part *part; /* NULL for all videos */
    vod_arena arena;         /* for all that lasts as long as the program */

    uint32_t rows, pair_count, pools;
    double *capacities;   /* by pool, in bytes */
    double all_bytes;     /* their sum */
    vod_router *router;   /* NULL while bandwidth is left out */
    double *gains;        /* by row */
    uint32_t *link_pairs; /* by link of `demand` */
    vod_pair *pairs;      /* by rising video */
    double *stored;       /* by pair; NULL when nothing is */
    double stored_served, all_gains;
    /* The pairs of pool i are by_pool[first_in_pool[i]] up to by_pool[first_in_pool[i + 1]]. */
    uint32_t *first_in_pool, *by_pool;

    double *fractions;   /* by pair: the best placement found */
    double *multipliers; /* by row, from 0 to 1: the share of its gain that it pays for storage */
    double *prices; /* by pool, in gains for each byte: the default method's, or a guess, or 0 */
    vod_lp_result result;
} vod_program;

/* Leaves `fractions` at what is stored, and `result` at what that serves and all there is to serve.
 * Free its arena even when this fails. */
bool vod_program_open(vod_program *program, const vod_view *view, const vod_demand *demand,
                      const vod_lp_part *part, const vod_lp_options *options, vod_error *error);

static inline uint32_t vod_program_pool(const vod_program *program, uint32_t pair) {
    return vod_pool_of(program->view, program->pairs[pair].cache);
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

/* Whether what is stored is itself within the gap of the bound. */
bool vod_program_stays(const vod_program *program);
/* Takes in the value of a feasible placement and a bound. True when the method should stop. */
bool vod_program_report(vod_program *program, double served, double bound);

#endif
