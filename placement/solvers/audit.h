/* What a placement serves, and a bound on any, worked out video by video from the warm start alone.
 * docs/internals/solver.md derives it. */
#ifndef VODEMU_PLACEMENT_SOLVERS_AUDIT_H
#define VODEMU_PLACEMENT_SOLVERS_AUDIT_H

#include "placement/solvers/warm_start.h"

typedef struct {
    const vod_catalog *catalog;
    const vod_demand *demand;
    double level, mean_rate;
    double *claims;             /* by row: as the warm start gives them; the caller fills them in */
    double *prices;             /* by cache */
    struct vod_audited *caches; /* work space */
    double storage_bound;       /* the pools' term in the bound */
} vod_audit;

/* A failure shows in the arena. */
void vod_audit_open(vod_audit *audit, vod_arena *arena, const vod_view *view,
                    const vod_demand *demand, const vod_warm_start *warm_start, vod_error *error);

/* One video's terms in what is served and in the bound. */
typedef struct {
    double served, bound;
    double gap;    /* the most that solving it again can bring the two closer */
    double regret; /* the same, or more if it would be so with dearer storage */
} vod_account;

vod_account vod_audit_video(const vod_audit *audit, vod_video video, vod_holders holders);

#endif
