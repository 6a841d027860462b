/* Where the bytes come from: the edge, its parents or the server. */
#ifndef VODEMU_REPORT_RUN_FLOWS_H
#define VODEMU_REPORT_RUN_FLOWS_H

#include "report/run/section.h"

/* Adds nothing where edges and the server are all that there is to tell apart. */
void vod_section_flows(const vod_section *section);

#endif
