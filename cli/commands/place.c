/* vodemu place */
#include "cli/command.h"
#include "cli/output/file.h"
#include "cli/output/place_tables.h"
#include "cli/output/terminal.h"
#include "emulator/system.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "placement/policy_list.h"
#include "placement/solvers/export.h"
#include "placement/solvers/lp.h"

#include <math.h>
#include <string.h>

/* Above this, a bound that no policy of the list gives is left to be asked for. */
enum { QUICK_BOUND_ROWS = 100000 };

static const vod_param policy_options[] = {
    {"policy", VOD_PARAM_TEXT, VOD_PAPER_POLICIES,
     "the planners to compare, with parameters after colons; see 'vodemu policies'",
     .choices = "LIST"},
    {"bound", VOD_PARAM_CHOICE, "auto",
     "solve for the bound even if adaptive-fractional is not listed; auto: on small systems",
     .choices = "auto|always|never"},
    {0}};

static const vod_param output_options[] = {
    {"per-video", VOD_PARAM_FLAG, "false", "print each video's copies and how they are held"},
    {"export", VOD_PARAM_OUTPUT, NULL,
     "write one policy's placement, as CSV: cache,video,fraction"},
    {"export-lp", VOD_PARAM_OUTPUT, NULL, "write the linear program, in CPLEX LP format"},
    {0}};

static void describe(const vod_view *view) {
    cli_print_notes(view->notes, NULL);
    const uint32_t fewest = vod_topology_min_links(view->topology);
    const uint32_t most = vod_topology_max_links(view->topology);
    const double mean_bytes = vod_catalog_bytes(view->catalog) / view->catalog->count;
    char links[32];
    snprintf(links, sizeof links, fewest == most ? "%u" : "%u to %u", fewest, most);
    cli_note("peers: %s; videos: %s; caches: %s; links: %s; capacity: %.6g (%s) a cache%s%s",
             vod_format_grouped((double)view->live_count, 0).text,
             vod_format_grouped(view->catalog->count, 0).text,
             vod_format_grouped(vod_topology_caches(view->topology), 0).text, links,
             view->capacity_bytes / mean_bytes, vod_format_bytes(view->capacity_bytes).text,
             view->cache_capacity_bytes ? " on average" : "", view->pooled ? ", pooled" : "");
}

static bool place_one(cli_placements *results, const vod_policy_spec *policy, vod_placed *placed,
                      vod_error *error) {
    if (!vod_problem_place(results->problem, policy, placed, error))
        return false;
    const vod_note *bound = vod_notes_find(&placed->notes, "bound");
    if (bound && strcmp(policy->type->name, "adaptive-fractional") == 0 && !policy->plugin)
        results->bound = fmin(results->bound, bound->value);
    return true;
}

static bool find_bound(cli_placements *results, const vod_params *options, vod_error *error) {
    if (!isnan(results->bound) || vod_params_is(options, "bound", "never") ||
        vod_params_flag(options, "per-video"))
        return true;
    if (vod_params_is(options, "bound", "auto") &&
        vod_problem_demand(results->problem)->rows > QUICK_BOUND_ROWS) {
        cli_note("no bound was computed for a system this large; --bound always asks for one");
        return true;
    }
    vod_lp_result result = {0};
    if (!vod_lp_solve(vod_problem_view(results->problem), vod_problem_demand(results->problem),
                      &(vod_lp_options){0}, NULL, &result, error))
        return false;
    results->bound = result.bound;
    return true;
}

static bool place_all(cli_placements *results, vod_error *error) {
    results->placed = vod_alloc(results->policies.count, sizeof *results->placed, error);
    if (!results->placed)
        return false;
    for (size_t i = 0; i < results->policies.count; i++)
        if (!vod_problem_check(results->problem, &results->policies.items[i], error))
            return false;
    describe(vod_problem_view(results->problem));
    for (size_t i = 0; i < results->policies.count; i++) {
        const vod_policy_spec *policy = &results->policies.items[i];
        const vod_notes *notes = &results->placed[i].notes;
        if (!place_one(results, policy, &results->placed[i], error))
            return false;
        for (size_t j = 0; j < notes->count; j++)
            if (*notes->items[j].text)
                cli_note("%s: %s", policy->text, notes->items[j].text);
    }
    return true;
}

static bool export_placement(const cli_placements *results, cli_output *output, vod_error *error) {
    const vod_view *view = vod_problem_view(results->problem);
    vod_buffer *text = &output->text;
    vod_buffer_add(text, "cache,video,fraction\n");
    bool ok = true;
    for (vod_video video = 0; ok && video < view->catalog->count; video++) {
        const vod_holders holders = vod_placement_holders(results->placed->placement, video);
        for (uint32_t i = 0; i < holders.count; i++) {
            const vod_share share = vod_holders_at(holders, i);
            vod_buffer_csv(text, vod_topology_cache_name(view->topology, share.cache));
            vod_buffer_add(text, ",");
            vod_buffer_csv(text, vod_catalog_name(view->catalog, video));
            vod_buffer_printf(text, ",%s\n", vod_format_number(share.fraction).text);
        }
        ok = cli_output_drain(output, error);
    }
    return ok && cli_output_commit(output, error);
}

static bool export_program(const vod_problem *problem, cli_output *output, vod_error *error) {
    return vod_lp_export(vod_problem_view(problem), vod_problem_demand(problem), &output->text,
                         error) &&
           cli_output_commit(output, error);
}

static bool check_export(const vod_params *options, size_t policies, vod_error *error) {
    return !vod_params_given(options, "export") || policies <= 1 ||
           vod_misuse(error,
                      "--export writes one placement; name one policy, as in --policy hybrid");
}

static bool print(cli_placements *results, const vod_params *options, vod_error *error) {
    if (vod_params_is(options, "export", "-") || vod_params_is(options, "export-lp", "-"))
        return true;
    return find_bound(results, options, error) &&
           (vod_params_flag(options, "per-video") ? cli_print_videos : cli_print_placements)(
               results, cli_format_of(options), error);
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    cli_placements results = {.bound = NAN};
    cli_output placement = {0}, program = {0};
    if (vod_policy_list_parse(vod_params_text(options, "policy"), &results.policies, error) &&
        check_export(options, results.policies.count, error) &&
        cli_output_open(&placement, vod_params_text(options, "export"), error) &&
        cli_output_open(&program, vod_params_text(options, "export-lp"), error))
        results.problem =
            vod_problem_open(options, (uint64_t)vod_params_integer(options, "seed"), error);
    const bool ok = results.problem && place_all(&results, error) &&
                    (!program.stream || export_program(results.problem, &program, error)) &&
                    (!placement.stream || export_placement(&results, &placement, error)) &&
                    print(&results, options, error);
    cli_output_discard(&placement);
    cli_output_discard(&program);
    for (size_t i = 0; results.placed && i < results.policies.count; i++)
        vod_placed_free(&results.placed[i]);
    free(results.placed);
    vod_problem_free(results.problem);
    vod_policy_list_free(&results.policies);
    return ok;
}

const cli_command cli_place_command = {
    .name = "place",
    .summary = "place videos for one instant of demand, and compare with the best possible",
    .details = "Caches start empty and filling them is free, as in the paper; 'vodemu run' counts\n"
               "the fill. With no options this is the paper's system and its five policies.",
    .example = "vodemu place --storage total\n"
               "vodemu place --policy hybrid --export placement.csv",
    .groups = (const cli_group[]){{"Policies", policy_options},
                                  {"System", vod_system_options},
                                  {"Demand", vod_problem_options},
                                  {"Output", output_options},
                                  {NULL, cli_format_options},
                                  {0}},
    .run = run,
};
