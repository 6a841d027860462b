/* The linear program of fractional placement, equation (1) of Yang and Hajek:
 *
 *     maximise    the sum over rows of gain * min(1, the sum of W over the row's links)
 *     subject to  0 <= W <= 1, and the bytes stored in each pool <= its capacity. */
#ifndef VODEMU_PLACEMENT_SOLVERS_LP_H
#define VODEMU_PLACEMENT_SOLVERS_LP_H

#include "model/support/buffer.h"
#include "placement/demand.h"

#define VOD_LP_GAP 1e-3
#define VOD_LP_ITERATIONS 20000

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

/* Multipliers carried from one solve to the next. Start with {0}. */
typedef struct {
    struct vod_lp_slot *slots;
    size_t count, room;
} vod_lp_memory;
void vod_lp_memory_free(vod_lp_memory *memory);

/* Any field may be left zero. */
typedef struct {
    double gap;          /* stop at this vod_lp_gap; 0 for VOD_LP_GAP */
    uint32_t iterations; /* give up after so many; 0 for VOD_LP_ITERATIONS */
    bool paper;          /* use the paper's Algorithm 2 */
    /* What each byte stored takes off `served` and `bound`, so that storage may be left unused. */
    double cost;
    vod_lp_memory *memory;
    /* Hears of the best placement and bound so far, whenever they are worked out. */
    void (*watch)(void *context, vod_lp_result progress);
    void *context;
} vod_lp_options;

/* Reads `0.1%` or `0.001`. */
bool vod_lp_parse_gap(const char *text, double *gap, vod_error *error);

/* Starts from view->stored and writes a placement that fits into the empty `target`. Either may be
 * NULL, as may view->cache_up. */
bool vod_lp_solve(const vod_view *view, const vod_demand *demand, const vod_lp_options *options,
                  vod_placement *target, vod_lp_result *result, vod_error *error);

/* Appends the program in CPLEX LP format. */
bool vod_lp_export(const vod_view *view, const vod_demand *demand, vod_buffer *text,
                   vod_error *error);

#endif
