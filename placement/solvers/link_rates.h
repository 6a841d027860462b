/* The rows' side of the default method where bandwidth binds. It then matters which cache serves a
 * row, so each link has a rate of its own, a multiplier that keeps that rate within its cache's
 * fraction, and a share in its cache's price of bandwidth. docs/internals/solver.md derives the
 * steps. */
#ifndef VODEMU_PLACEMENT_SOLVERS_LINK_RATES_H
#define VODEMU_PLACEMENT_SOLVERS_LINK_RATES_H

#include "placement/solvers/working_set.h"

typedef struct vod_link_rates vod_link_rates;

/* For a working set that has just been loaded, and until its next load. Adds to `paid`. `balance`
 * scales the steps of the rates, and its inverse those of the multipliers and prices. */
vod_link_rates *vod_link_rates_create(vod_working_set *set, double balance, vod_error *error);

/* Follows a step of the fractions, and adds to `paid`. `pull` is the anchor's weight. */
void vod_link_rates_step(const vod_link_rates *rates, double pull);

/* The same after a plain step, and anchors there. Returns what the fractions serve, and writes the
 * terms of the bound that do not come from storage. */
double vod_link_rates_restart(const vod_link_rates *rates, double *bound);

#endif
