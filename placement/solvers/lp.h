/* Solves the linear program of fractional placement to a proven gap. */
#ifndef VODEMU_PLACEMENT_SOLVERS_LP_H
#define VODEMU_PLACEMENT_SOLVERS_LP_H

#include "placement/solvers/warm_start.h"

/* Rows for the parameter table of a planner that solves it, and the options that they give. */
// clang-format off
#define VOD_LP_PARAMS                                                                              \
    {"gap", VOD_PARAM_TEXT, "0.1%", "stop once proven this close to the optimum",                  \
     .choices = "SHARE"},                                                                          \
    {"iterations", VOD_PARAM_INTEGER, "20000", "most iterations for one solve", .min = 1, .max = 1e9}
// clang-format on
bool vod_lp_read_params(const vod_params *params, vod_lp_options *options, vod_error *error);
/* A planner's solves so far. Start with {0}. */
typedef struct {
    double widest_gap, plans, unproven, iterations;
} vod_lp_record;
/* Adds one, and leaves notes on them all, with a warning if any fell short of its gap. */
bool vod_lp_note(vod_lp_record *all, const vod_lp_options *options, vod_lp_result result,
                 vod_notes *notes, vod_error *error);

/* Reads `0.1%` or `0.001`. */
bool vod_lp_parse_gap(const char *text, double *gap, vod_error *error);

/* Starts from view->stored and writes a placement that fits into the empty `target`. Without a warm
 * start, either may be NULL, as may view->cache_up. */
bool vod_lp_solve(const vod_view *view, const vod_demand *demand, const vod_lp_options *options,
                  vod_placement *target, vod_lp_result *result, vod_error *error);

#endif
