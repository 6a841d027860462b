/* The default method: primal-dual hybrid gradient steps, diagonally preconditioned, each reflected
 * and then drawn toward an anchor (Halpern's iteration), with restarts. docs/internals/solver.md
 * derives it.
 */
#ifndef VODEMU_PLACEMENT_SOLVERS_PDHG_H
#define VODEMU_PLACEMENT_SOLVERS_PDHG_H

#include "placement/solvers/program.h"

/* Starts from the program's `fractions` and `multipliers`, and leaves its best there. */
bool vod_pdhg_solve(vod_program *program, vod_error *error);

#endif
