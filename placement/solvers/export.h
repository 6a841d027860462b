/* The program in CPLEX LP format. Ids may be any text, so variables are named by number and
 * comments give the ids. One term a line keeps within every reader's limit on length. */
#ifndef VODEMU_PLACEMENT_SOLVERS_EXPORT_H
#define VODEMU_PLACEMENT_SOLVERS_EXPORT_H

#include "model/support/buffer.h"
#include "placement/solvers/program.h"

bool vod_lp_export(const vod_view *view, const vod_demand *demand, vod_buffer *text,
                   vod_error *error);

#endif
