/* What a report opens with: which policy loads the server least, by how much, and how surely. */
#ifndef VODEMU_REPORT_RUN_ANSWER_H
#define VODEMU_REPORT_RUN_ANSWER_H

#include "report/run/section.h"

void vod_section_answer(const vod_section *section);

#endif
