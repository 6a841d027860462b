/* How much of each popular video the caches hold, by position. */
#ifndef VODEMU_REPORT_RUN_POSITIONS_H
#define VODEMU_REPORT_RUN_POSITIONS_H

#include "report/run/section.h"

/* Adds nothing to a run without segments. */
void vod_section_positions(const vod_section *section);

#endif
