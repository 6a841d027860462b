/* What `vodemu place` prints: a row for each policy, or for each policy and video. */
#ifndef VODEMU_CLI_OUTPUT_PLACE_TABLES_H
#define VODEMU_CLI_OUTPUT_PLACE_TABLES_H

#include "analysis/placement_problem.h"
#include "cli/output/table.h"
#include "placement/policy_list.h"

typedef struct {
    vod_problem *problem;
    vod_policy_list policies;
    vod_placed *placed; /* by policy */
    double bound;       /* in streams of the mean bitrate; NaN when none was computed */
} cli_placements;

bool cli_print_placements(const cli_placements *results, cli_format format, vod_error *error);
bool cli_print_videos(const cli_placements *results, cli_format format, vod_error *error);

#endif
