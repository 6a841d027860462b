/* The table under a report's answer: a row for each policy. */
#ifndef VODEMU_REPORT_RUN_POLICY_TABLE_H
#define VODEMU_REPORT_RUN_POLICY_TABLE_H

#include "report/run/section.h"

/* Unless the policies are `comparable`, none is marked as the best. */
void vod_section_policy_table(const vod_section *section, bool comparable);

#endif
