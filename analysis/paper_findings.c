#include "analysis/paper_findings.h"

#include "emulator/system.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "placement/policy_list.h"

#include <math.h>

#define RACE_GAP 1e-5
#define CURVE_GAP 1e-4

const vod_published vod_paper_published[VOD_PAPER_ROWS] = {
    {"fixed-whole", 21747, 0.699},
    {"fixed-fractional", 26746, 0.846},
    {"adaptive-whole", 30092, 0.958},
    {"adaptive-fractional", 31413, 1},
    {"hybrid", 31008, 0.987},
    {"hybrid:threshold=100", NAN, NAN},
    {"fixed-fractional:popularity=oracle", NAN, NAN}};

/* A problem, with the options that it borrows. */
typedef struct {
    vod_params *options;
    vod_problem *problem;
} scene;

static bool set_number(vod_params *options, const char *name, double value, vod_error *error) {
    return vod_params_set(options, name, vod_format_number(value).text, error);
}

/* The defaults of `vodemu place` are the paper's system. */
static bool open_scene(scene *at, bool one_video, bool pooled, uint64_t seed, vod_error *error) {
    const vod_param *const tables[] = {vod_problem_options, vod_system_options, NULL};
    *at = (scene){vod_params_create(tables, error), NULL};
    if (at->options &&
        vod_params_set(at->options, "storage", pooled ? "total" : "per-cache", error) &&
        (!one_video ||
         (set_number(at->options, "videos", 1, error) &&
          set_number(at->options, "peers", VOD_RACE_PEERS, error) &&
          set_number(at->options, "capacity", (double)VOD_RACE_COPIES / VOD_PAPER_CACHES, error))))
        at->problem = vod_problem_open(at->options, seed, error);
    return at->problem != NULL;
}

static void close_scene(scene *at) {
    vod_problem_free(at->problem);
    vod_params_free(at->options);
}

/* Each is by seed. */
typedef struct {
    double *served[2][VOD_PAPER_ROWS]; /* by whether pooled, then by row */
    double *bound;
} samples;

static double note_of(const vod_placed *placed, const char *name) {
    const vod_note *note = vod_notes_find(&placed->notes, name);
    return note ? note->value : NAN;
}

static void keep_details(vod_findings *findings, size_t row, uint32_t index,
                         const vod_placed *placed) {
    for (vod_video video = 0; video < VOD_PAPER_VIDEOS; video++) {
        findings->rows[row].copies[video] +=
            vod_placement_copies(placed->placement, video) / findings->seeds;
        if (row == VOD_PAPER_HYBRID && index == 0)
            findings->held[video] = vod_placement_held(placed->placement, video);
    }
    if (row == VOD_PAPER_HYBRID) {
        findings->widest_delta = fmax(findings->widest_delta, note_of(placed, "delta"));
        findings->widest_shortfall = fmax(findings->widest_shortfall, note_of(placed, "shortfall"));
    }
}

static void expect(vod_findings *findings, const vod_problem *problem) {
    const vod_fixed_expectation shares =
        vod_expect_fixed(vod_problem_view(problem)->popularity, VOD_PAPER_VIDEOS, VOD_PAPER_CACHES,
                         VOD_PAPER_LINKS, VOD_PAPER_CAPACITY);
    for (size_t row = 0; row < VOD_PAPER_ROWS; row++)
        findings->rows[row].expected = NAN;
    findings->rows[VOD_PAPER_FIXED_WHOLE].expected = VOD_PAPER_PEERS * shares.whole;
    findings->rows[VOD_PAPER_FIXED_FRACTIONAL].expected = VOD_PAPER_PEERS * shares.fractional;
    findings->fixed_whole_bound = VOD_PAPER_PEERS * shares.whole_bound;
    for (vod_video video = 0; video < VOD_PAPER_VIDEOS; video++)
        findings->viewers[video] = vod_demand_video_streams(vod_problem_demand(problem), video);
}

static bool sample(vod_findings *findings, samples *all, bool pooled, uint32_t index,
                   vod_error *error) {
    scene at;
    bool ok = open_scene(&at, false, pooled, findings->seed + index, error);
    if (ok && pooled && index == 0)
        expect(findings, at.problem);
    for (size_t row = 0; ok && row < VOD_PAPER_ROWS; row++) {
        vod_policy_list policy = {0};
        vod_placed placed = {0};
        ok = vod_policy_list_parse(vod_paper_published[row].policy, &policy, error) &&
             vod_problem_place(at.problem, policy.items, &placed, error);
        all->served[pooled][row][index] = placed.served;
        if (ok && pooled)
            keep_details(findings, row, index, &placed);
        if (ok && pooled && row == VOD_PAPER_ADAPTIVE_FRACTIONAL)
            all->bound[index] = note_of(&placed, "bound");
        vod_placed_free(&placed);
        vod_policy_list_free(&policy);
    }
    close_scene(&at);
    return ok;
}

bool vod_findings_table(vod_findings *findings, vod_error *error) {
    const size_t seeds = findings->seeds;
    samples all = {.bound = vod_alloc((2 * VOD_PAPER_ROWS + 1) * seeds, sizeof(double), error)};
    bool ok = all.bound != NULL;
    for (size_t i = 0; ok && i < 2 * (size_t)VOD_PAPER_ROWS; i++)
        all.served[i % 2][i / 2] = all.bound + (i + 1) * seeds;
    for (uint32_t index = 0; ok && index < seeds; index++)
        ok = sample(findings, &all, true, index, error) &&
             sample(findings, &all, false, index, error);
    for (size_t row = 0; ok && row < VOD_PAPER_ROWS; row++) {
        double *pooled = all.served[true][row];
        findings->rows[row].served = vod_estimate_mean(pooled, seeds);
        findings->rows[row].per_cache = vod_estimate_mean(all.served[false][row], seeds);
        for (size_t i = 0; i < seeds; i++)
            pooled[i] /= all.bound[i];
        findings->rows[row].share = vod_estimate_mean(pooled, seeds);
    }
    if (ok)
        findings->bound = vod_estimate_mean(all.bound, seeds);
    free(all.bound);
    return ok;
}

static void record(void *context, vod_lp_result step) {
    struct vod_lp_progress *progress = context;
    progress->count = VOD_MIN(progress->count + 1, VOD_COUNT(progress->steps));
    progress->steps[progress->count - 1] = step;
}

static bool race(vod_findings *findings, bool one_video, bool pooled, vod_error *error) {
    scene at;
    bool ok = open_scene(&at, one_video, pooled, findings->seed, error);
    for (int solver = 0; ok && solver < 2; solver++) {
        const vod_lp_options options = {.gap = RACE_GAP,
                                        .iterations = findings->iterations,
                                        .paper = solver == 1,
                                        .watch = record,
                                        .context =
                                            &findings->races[one_video][pooled].solvers[solver]};
        vod_lp_result result;
        ok = vod_lp_solve(vod_problem_view(at.problem), vod_problem_demand(at.problem), &options,
                          NULL, &result, error);
    }
    close_scene(&at);
    return ok;
}

bool vod_findings_curves(vod_findings *findings, vod_error *error) {
    static const uint32_t peers[VOD_PAPER_AUDIENCES] = {20, 100, 200, 2000};
    bool ok = true;
    for (size_t i = 0; ok && i < VOD_PAPER_AUDIENCES; i++) {
        const vod_curve_settings settings = {peers[i],        VOD_PAPER_CACHES,
                                             VOD_PAPER_LINKS, findings->graphs,
                                             findings->seed,  {.gap = CURVE_GAP}};
        ok = vod_curves_compute(&findings->curves[i], &settings, NULL, 0, error);
    }
    return ok;
}

bool vod_findings_races(vod_findings *findings, vod_error *error) {
    return race(findings, false, false, error) && race(findings, false, true, error) &&
           race(findings, true, false, error) && race(findings, true, true, error);
}

void vod_findings_close(vod_findings *findings) {
    for (size_t i = 0; i < VOD_PAPER_AUDIENCES; i++)
        vod_curves_free(&findings->curves[i]);
}
