/* Turns a solution into one that serves at least as much for less fill. An iterative method stops
 * anywhere among equally good placements, and fills storage that costs nothing past all use. */
#ifndef VODEMU_PLACEMENT_SOLVERS_TRIM_FILL_H
#define VODEMU_PLACEMENT_SOLVERS_TRIM_FILL_H

#include "placement/solvers/program.h"

/* Moves the program's `fractions` toward what is stored wherever that serves no less. */
bool vod_trim_fill(vod_program *program, vod_error *error);

#endif
