/* Which caches run out of bandwidth, and when. */
#ifndef VODEMU_REPORT_RUN_SATURATION_H
#define VODEMU_REPORT_RUN_SATURATION_H

#include "report/run/section.h"

/* Adds nothing where no bandwidth is limited. */
void vod_section_saturation(const vod_section *section);

#endif
