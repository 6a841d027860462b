/* Between two plans on a long history, most videos are as good as they were. This finds the part
 * that is not, and proves how close the whole is once that alone has been solved again. */
#ifndef VODEMU_PLACEMENT_SOLVERS_REPAIR_H
#define VODEMU_PLACEMENT_SOLVERS_REPAIR_H

#include "placement/solvers/audit.h"

typedef struct {
    const vod_view *view;
    const vod_warm_start *warm_start;
    vod_arena arena;
    vod_audit audit;
    vod_lp_result stored; /* what is stored serves, and a bound */
    vod_lp_result others; /* the terms of those two that are not the part's */
    vod_lp_part part;
    vod_demand demand; /* of the part */
} vod_repair;

/* Leaves `part.videos` NULL where a repair is not worth trying. The part is empty if what is stored
 * is within the gap. Close it even when this fails. */
bool vod_repair_open(vod_repair *repair, const vod_view *view, const vod_demand *demand,
                     const vod_lp_options *options, vod_error *error);
void vod_repair_close(vod_repair *repair);

/* Of all videos, where `target` differs from what is stored only in the part, and the warm start
 * has the part's multipliers. */
vod_lp_result vod_repair_result(const vod_repair *repair, const vod_placement *target);

#endif
