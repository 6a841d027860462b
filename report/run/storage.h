/* What the caches hold and serve. Ranks and links differ between replications, and a mean over
 * them would hide the unevenness that these charts are for, so they show the first. */
#ifndef VODEMU_REPORT_RUN_STORAGE_H
#define VODEMU_REPORT_RUN_STORAGE_H

#include "report/run/section.h"

void vod_section_storage(const vod_section *section);

#endif
