/* How a run came about: its notes, parameters and origin. */
#ifndef VODEMU_REPORT_RUN_PROVENANCE_H
#define VODEMU_REPORT_RUN_PROVENANCE_H

#include "report/run/section.h"

void vod_section_provenance(const vod_section *section);

#endif
