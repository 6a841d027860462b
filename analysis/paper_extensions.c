#include "analysis/paper_extensions.h"

#include "analysis/placement_problem.h"
#include "emulator/experiment.h"
#include "emulator/system.h"
#include "model/figures.h"
#include "model/support/buffer.h"
#include "model/support/macros.h"
#include "model/support/units.h"
#include "placement/policy_list.h"

/* With 4 links the fixed fraction is a quarter, so multiples of 4 and their neighbours differ. */
const uint32_t vod_stripe_counts[VOD_STRIPE_COUNTS] = {1, 2, 3, 4, 5, 6, 8, 16, 32};

static const char *const run_policies[VOD_FILL_RUNS] = {"fixed-fractional",
                                                        "adaptive-whole:replan=5m",
                                                        "adaptive-whole:replan=20m",
                                                        "adaptive-whole:replan=1h",
                                                        "hybrid:replan=5m",
                                                        "hybrid:replan=20m",
                                                        "hybrid:replan=1h",
                                                        "adaptive-fractional:replan=5m",
                                                        "adaptive-fractional:replan=20m",
                                                        "adaptive-fractional:replan=1h"};

static bool set_run(vod_params *options, uint64_t seed, vod_error *error) {
    vod_buffer policies = {0};
    for (size_t i = 0; i < VOD_FILL_RUNS; i++)
        vod_buffer_printf(&policies, "%s%s", i ? "," : "", run_policies[i]);
    /* The population is steady from the start, so the warm-up need only leave out the first fill.
     */
    const char *const settings[][2] = {{"policy", vod_buffer_text(&policies)},
                                       {"fill-from", "caches"},
                                       {"warmup", "1h"},
                                       {"duration", "2h"}};
    bool ok = vod_buffer_check(&policies, error) &&
              vod_params_set(options, "seed", vod_format_number((double)seed).text, error);
    for (size_t i = 0; ok && i < VOD_COUNT(settings); i++)
        ok = vod_params_set(options, settings[i][0], settings[i][1], error);
    vod_buffer_free(&policies);
    return ok;
}

/* Where fill comes from changes no plan, so one run gives the load with and without it. */
static bool find_fill(vod_fill_finding *runs, uint64_t seed, vod_error *error) {
    vod_params *options = vod_experiment_options(error);
    vod_experiment *experiment =
        options && set_run(options, seed, error) ? vod_experiment_open(options, error) : NULL;
    vod_run run = {0};
    const bool ok = experiment && vod_experiment_run(experiment, NULL, &run, error);
    for (size_t i = 0; ok && i < VOD_FILL_RUNS; i++) {
        const vod_summary *summary = &run.results[i].summary;
        const double seconds = summary->measured_seconds;
        runs[i] = (vod_fill_finding){
            run_policies[i], summary->server_seconds / seconds, summary->fill_seconds / seconds,
            vod_figures_of(&run.results[i])->totals.internal_fill_seconds / seconds};
    }
    vod_run_free(&run);
    vod_experiment_free(experiment);
    vod_params_free(options);
    return ok;
}

static bool place(const vod_problem *problem, const char *text, double *served, vod_error *error) {
    vod_policy_list policy = {0};
    vod_placed placed = {0};
    const bool ok = vod_policy_list_parse(text, &policy, error) &&
                    vod_problem_place(problem, policy.items, &placed, error);
    *served = placed.served;
    vod_placed_free(&placed);
    vod_policy_list_free(&policy);
    return ok;
}

/* `count` indexes vod_stripe_counts, or is negative for options without stripes. */
static bool place_striped(vod_stripe_finding *striped, const vod_params *options, uint64_t seed,
                          int count, bool coded, vod_error *error) {
    vod_problem *problem = vod_problem_open(options, seed, error);
    bool ok = problem != NULL;
    for (vod_stripe_finding *at = striped; ok && at < striped + VOD_STRIPED_POLICIES; at++)
        ok = count < 0 ? place(problem, at->policy, &at->ideal, error) &&
                             place(problem, at->whole_policy, &at->whole, error)
                       : place(problem, at->policy, &at->served[count][coded], error);
    vod_problem_free(problem);
    return ok;
}

static bool find_stripes(vod_stripe_finding *striped, uint64_t seed, vod_error *error) {
    striped[0] = (vod_stripe_finding){"fixed-fractional", "fixed-whole"};
    striped[1] = (vod_stripe_finding){"adaptive-fractional", "adaptive-whole"};
    striped[2] = (vod_stripe_finding){"hybrid", "adaptive-whole"};
    const vod_param *const tables[] = {vod_problem_options, vod_system_options, NULL};
    vod_params *options = vod_params_create(tables, error);
    bool ok = options && place_striped(striped, options, seed, -1, true, error);
    for (int count = 0; count < VOD_STRIPE_COUNTS; count++)
        for (int coded = 0; ok && coded < 2; coded++)
            ok = vod_params_set(options, "stripes",
                                vod_format_number(vod_stripe_counts[count]).text, error) &&
                 vod_params_set(options, "coding", coded ? "mds" : "none", error) &&
                 place_striped(striped, options, seed, count, coded, error);
    vod_params_free(options);
    return ok;
}

bool vod_extensions_compute(vod_extensions *found, uint64_t seed, vod_error *error) {
    return find_fill(found->runs, seed, error) && find_stripes(found->striped, seed, error);
}

uint32_t vod_stripes_needed(const vod_stripe_finding *finding) {
    for (size_t count = 0; count < VOD_STRIPE_COUNTS; count++)
        if (finding->served[count][true] >= VOD_ENOUGH_STRIPES * finding->ideal)
            return vod_stripe_counts[count];
    return 0;
}
