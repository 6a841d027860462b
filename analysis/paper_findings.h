/* What `vodemu paper` computes. */
#ifndef VODEMU_ANALYSIS_PAPER_FINDINGS_H
#define VODEMU_ANALYSIS_PAPER_FINDINGS_H

#include "analysis/closed_forms.h"
#include "analysis/curves.h"
#include "analysis/paper_extensions.h"
#include "analysis/placement_problem.h"

/* The paper's system. */
enum {
    VOD_PAPER_PEERS = 40000,
    VOD_PAPER_VIDEOS = 2000,
    VOD_PAPER_CACHES = 50,
    VOD_PAPER_LINKS = 4,
    VOD_PAPER_CAPACITY = 100
};

/* The rows of Table I, in the order of their styles, then two variants. */
enum {
    VOD_PAPER_FIXED_WHOLE,
    VOD_PAPER_FIXED_FRACTIONAL,
    VOD_PAPER_ADAPTIVE_WHOLE,
    VOD_PAPER_ADAPTIVE_FRACTIONAL,
    VOD_PAPER_HYBRID,
    VOD_PAPER_THRESHOLD,
    VOD_PAPER_ORACLE,
    VOD_PAPER_ROWS
};

typedef struct {
    const char *policy;
    double served, share; /* NaN where the paper has none */
} vod_published;
extern const vod_published vod_paper_published[VOD_PAPER_ROWS];

typedef struct {
    vod_estimate served, per_cache;  /* under pooled storage, and under a limit on each cache */
    vod_estimate share;              /* of the proven bound, pooled */
    double expected;                 /* NaN without a closed form */
    double copies[VOD_PAPER_VIDEOS]; /* mean over the seeds, pooled */
} vod_paper_row;

/* The gap that each solver has proven, by iteration: the default's, then the paper's. */
typedef struct {
    struct vod_lp_progress {
        vod_lp_result steps[128]; /* each is a share longer than the last, so this is plenty */
        size_t count;
    } solvers[2];
} vod_paper_race;

enum { VOD_PAPER_20, VOD_PAPER_100, VOD_PAPER_200, VOD_PAPER_2000, VOD_PAPER_AUDIENCES };

typedef struct {
    /* Set these first. */
    uint64_t seed;
    uint32_t seeds, graphs, iterations;

    vod_paper_row rows[VOD_PAPER_ROWS];
    vod_estimate bound;
    double fixed_whole_bound; /* Proposition IV.1 */
    double widest_delta;      /* the hybrid's Δ(m*), over the seeds */
    double widest_shortfall;  /* and what it served below its hulls */
    /* Under the first seed, by video. */
    vod_held held[VOD_PAPER_VIDEOS];
    double viewers[VOD_PAPER_VIDEOS];

    vod_curves curves[VOD_PAPER_AUDIENCES];
    vod_paper_race races[2][2]; /* by whether there is one video only, then by whether pooled */
    vod_extensions extensions;  /* under the first seed */
} vod_findings;

enum { VOD_RACE_PEERS = 100, VOD_RACE_COPIES = 5 }; /* of the race with one video */

/* These fill in the rows and what follows them, the curves, and the races. Close the findings even
 * when they fail. */
bool vod_findings_table(vod_findings *findings, vod_error *error);
bool vod_findings_curves(vod_findings *findings, vod_error *error);
bool vod_findings_races(vod_findings *findings, vod_error *error);
void vod_findings_close(vod_findings *findings);

#endif
