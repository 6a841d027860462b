/* The paper's Algorithm 2, for many videos: its four differential equations in Euler steps.
 *
 * On a linear program the trajectory circles the optimum instead of coming to rest there, so what
 * is judged is its mean over a window, and a stalled trajectory sets out again from that mean. The
 * paper leaves the gains open. Here they scale with each variable's demand. */
#ifndef VODEMU_PLACEMENT_SOLVERS_PAPER_DYNAMICS_H
#define VODEMU_PLACEMENT_SOLVERS_PAPER_DYNAMICS_H

#include "placement/solvers/program.h"

/* Starts from the program's `fractions` and `multipliers`, and leaves its best there. */
bool vod_paper_dynamics_solve(vod_program *program, vod_error *error);

#endif
