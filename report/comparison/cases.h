/* Several runs on one page. */
#ifndef VODEMU_REPORT_COMPARISON_CASES_H
#define VODEMU_REPORT_COMPARISON_CASES_H

#include "model/support/buffer.h"
#include "report/run/measure.h"

/* One run, or those that differ only in a varied --policy, joined so that they can be compared. */
typedef struct {
    vod_run run;    /* borrows all but its array of results */
    vod_buffer ids; /* "4, 5" */
    vod_buffer name;
    double key; /* for sorting */
    size_t position;
} vod_case;

typedef struct {
    vod_case *cases;
    size_t count;
    vod_result *policies; /* a borrowed result of each distinct policy */
    size_t policy_count, policy_room;
    const vod_measure *measure; /* Gbit/s if any run needs it */
    bool sweep;                 /* every run varies the same options, at a point of its own */
} vod_comparison;

/* Borrows the runs, whose summaries are enough. Free it even on failure. */
bool vod_comparison_open(vod_comparison *comparison, const vod_run *runs, size_t count,
                         vod_error *error);
void vod_comparison_free(vod_comparison *comparison);

/* The index of the policy with this name, or policy_count. */
size_t vod_case_policy(const vod_case *one, const char *name);

/* The opening verdict;  a row for each case. */
void vod_comparison_answer(const vod_comparison *comparison, vod_buffer *html);
void vod_comparison_table(const vod_comparison *comparison, vod_buffer *html);

#endif
