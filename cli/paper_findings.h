/* What `vodemu paper` computes. */
#ifndef VODEMU_CLI_PAPER_FINDINGS_H
#define VODEMU_CLI_PAPER_FINDINGS_H

#include "emulator/instant.h"
#include "placement/solvers/bounds.h"
#include "placement/solvers/curves.h"

/* The paper's system. */
enum {
    CLI_PAPER_PEERS = 40000,
    CLI_PAPER_VIDEOS = 2000,
    CLI_PAPER_CACHES = 50,
    CLI_PAPER_LINKS = 4,
    CLI_PAPER_CAPACITY = 100
};

/* The rows of Table I, in the order of their styles, then two variants. */
enum {
    CLI_PAPER_FIXED_WHOLE,
    CLI_PAPER_FIXED_FRACTIONAL,
    CLI_PAPER_ADAPTIVE_WHOLE,
    CLI_PAPER_ADAPTIVE_FRACTIONAL,
    CLI_PAPER_HYBRID,
    CLI_PAPER_THRESHOLD,
    CLI_PAPER_ORACLE,
    CLI_PAPER_ROWS
};

typedef struct {
    const char *policy;
    double served, share; /* NaN where the paper has none */
} cli_published;
extern const cli_published cli_paper_published[CLI_PAPER_ROWS];

typedef struct {
    vod_estimate served, per_cache;  /* under pooled storage, and under a limit on each cache */
    vod_estimate share;              /* of the proven bound, pooled */
    double expected;                 /* NaN without a closed form */
    double copies[CLI_PAPER_VIDEOS]; /* mean over the seeds, pooled */
} cli_paper_row;

/* The gap that each solver has proven, by iteration: the default's, then the paper's. */
typedef struct {
    struct cli_progress {
        vod_lp_result steps[128]; /* each is a share longer than the last, so this is plenty */
        size_t count;
    } solvers[2];
} cli_paper_race;

enum { CLI_PAPER_20, CLI_PAPER_100, CLI_PAPER_200, CLI_PAPER_2000, CLI_PAPER_AUDIENCES };

typedef struct {
    /* Set these first. */
    uint64_t seed;
    uint32_t seeds, graphs, iterations;

    cli_paper_row rows[CLI_PAPER_ROWS];
    vod_estimate bound;
    double fixed_whole_bound; /* Proposition IV.1 */
    double widest_delta;      /* the hybrid's Δ(m*), over the seeds */
    double widest_shortfall;  /* and what it served below its hulls */
    /* Under the first seed, by video. */
    vod_held held[CLI_PAPER_VIDEOS];
    double viewers[CLI_PAPER_VIDEOS];

    vod_curves curves[CLI_PAPER_AUDIENCES];
    cli_paper_race races[2][2]; /* by whether there is one video only, then by whether pooled */
} cli_findings;

enum { CLI_RACE_PEERS = 100, CLI_RACE_COPIES = 5 }; /* of the race with one video */

/* Close the findings even when this fails. */
bool cli_findings_compute(cli_findings *findings, vod_error *error);
void cli_findings_close(cli_findings *findings);

#endif
