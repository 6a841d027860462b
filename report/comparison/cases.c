#include "report/comparison/cases.h"

#include "model/figures.h"
#include "model/support/memory.h"
#include "report/charts/scale.h"
#include "report/comparison/related_runs.h"
#include "report/run/section.h"

#include <inttypes.h>
#include <string.h>

size_t vod_case_policy(const vod_case *one, const char *name) {
    size_t policy = 0;
    while (policy < one->run.policy_count && strcmp(one->run.results[policy].policy, name) != 0)
        policy++;
    return policy;
}

/* Runs can be paired only if their replications have the same seeds. */
static bool joins(const vod_case *one, const vod_run *run) {
    return one->run.replication_count == run->replication_count &&
           one->run.results[0].seed == run->results[0].seed && one->run.status == run->status &&
           vod_same_point(&one->run.varied, &run->varied, "policy");
}

static bool add_run(vod_case *one, const vod_run *run, vod_error *error) {
    const vod_case before = *one;
    size_t count = before.run.policy_count;
    for (size_t policy = 0; policy < run->policy_count; policy++)
        count += vod_case_policy(&before, run->results[policy].policy) == before.run.policy_count;
    vod_result *results = vod_alloc(count * run->replication_count, sizeof *results, error);
    if (!results)
        return false;
    for (size_t r = 0, next = 0; r < run->replication_count; r++) {
        for (size_t policy = 0; policy < before.run.policy_count; policy++)
            results[next++] = before.run.results[r * before.run.policy_count + policy];
        for (size_t policy = 0; policy < run->policy_count; policy++)
            if (vod_case_policy(&before, run->results[policy].policy) == before.run.policy_count)
                results[next++] = run->results[r * run->policy_count + policy];
    }
    free(one->run.results);
    one->run = *run;
    one->run.results = results;
    one->run.policy_count = count;
    vod_buffer_printf(&one->ids, "%s%" PRId64, one->ids.length ? ", " : "", run->id);
    return vod_buffer_check(&one->ids, error);
}

static bool name_case(vod_case *one, bool sweep, vod_error *error) {
    if (sweep)
        vod_name_point(&one->name, &one->run.varied, "policy");
    if (one->name.length == 0) {
        vod_buffer_printf(&one->name, "run %s%s%s%s", vod_buffer_text(&one->ids),
                          *one->run.label ? ": " : "", one->run.label,
                          !sweep && one->run.varied.count ? ", " : "");
        if (!sweep)
            vod_name_point(&one->name, &one->run.varied, NULL);
    }
    if (one->run.status != VOD_RUN_COMPLETE)
        vod_buffer_add(&one->name, " (interrupted)");
    return vod_buffer_check(&one->name, error);
}

static bool list_policies(vod_comparison *all, const vod_run *run, vod_error *error) {
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const vod_result *result = &run->results[policy];
        size_t i = 0;
        while (i < all->policy_count && strcmp(all->policies[i].policy, result->policy) != 0)
            i++;
        if (i < all->policy_count)
            continue;
        if (!VOD_RESERVE(all->policies, all->policy_room, i + 1, error))
            return false;
        all->policies[all->policy_count++] = *result;
    }
    return true;
}

static bool form_sweep(const vod_run *runs, size_t count) {
    bool sweep = runs[0].varied.count > 0;
    for (size_t i = 0; sweep && i < count; i++) {
        sweep = vod_same_axes(&runs[i].varied, &runs[0].varied);
        for (size_t j = 0; sweep && j < i; j++)
            sweep = !vod_same_point(&runs[i].varied, &runs[j].varied, NULL);
    }
    return sweep;
}

bool vod_comparison_open(vod_comparison *comparison, const vod_run *runs, size_t count,
                         vod_error *error) {
    *comparison = (vod_comparison){.cases = vod_alloc(count, sizeof(vod_case), error),
                                   .measure = &vod_in_streams,
                                   .sweep = form_sweep(runs, count)};
    const bool by_policy = comparison->sweep && vod_settings_find(&runs[0].varied, "policy");
    bool ok = comparison->cases != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        size_t place = by_policy ? 0 : comparison->count;
        while (place < comparison->count && !joins(&comparison->cases[place], &runs[i]))
            place++;
        comparison->count += place == comparison->count;
        if (vod_measure_of(&runs[i]) == &vod_in_gbps)
            comparison->measure = &vod_in_gbps;
        ok = add_run(&comparison->cases[place], &runs[i], error) &&
             list_policies(comparison, &runs[i], error);
    }
    for (size_t i = 0; ok && i < comparison->count; i++)
        ok = name_case(&comparison->cases[i], comparison->sweep, error);
    return ok;
}

void vod_comparison_free(vod_comparison *comparison) {
    for (size_t i = 0; i < comparison->count; i++) {
        free(comparison->cases[i].run.results);
        vod_buffer_free(&comparison->cases[i].ids);
        vod_buffer_free(&comparison->cases[i].name);
    }
    free(comparison->cases);
    free(comparison->policies);
    *comparison = (vod_comparison){0};
}

/* How a case came out. Without a candidate or a runner-up, its name is NULL and its figures NaN. */
typedef struct {
    const char *best, *second;
    vod_estimate total, lead;
    double offload, lead_share;
} outcome;

static outcome outcome_of(const vod_comparison *comparison, size_t index) {
    const vod_run *run = &comparison->cases[index].run;
    outcome result = {NULL, NULL, {NAN, NAN}, {NAN, NAN}, NAN, NAN};
    const size_t best = vod_run_best(run, run->policy_count), second = vod_run_best(run, best);
    if (best < run->policy_count) {
        result.best = run->results[best].policy;
        result.total = vod_run_estimate(run, best, comparison->measure->total);
        result.offload = vod_run_estimate(run, best, VOD_METRIC_BYTE_OFFLOAD).mean;
    }
    if (second < run->policy_count) {
        result.second = run->results[second].policy;
        result.lead = vod_run_difference(run, second, best, comparison->measure->total);
        result.lead_share = result.lead.mean / (result.total.mean + result.lead.mean);
    }
    return result;
}

/* The cases that a policy wins outright. */
typedef struct {
    const char *policy;
    size_t wins, with_interval, sure;
    vod_extent lead_share;
} record;

static record record_of(const vod_comparison *comparison, const char *policy) {
    record result = {policy, .lead_share = VOD_EXTENT_EMPTY};
    for (size_t i = 0; i < comparison->count; i++) {
        const outcome one = outcome_of(comparison, i);
        if (!one.best || !(one.lead_share > VOD_LEVEL_SHARE) || strcmp(one.best, policy) != 0)
            continue;
        result.wins++;
        result.with_interval += one.lead.margin >= 0;
        result.sure += one.lead.mean > one.lead.margin;
        vod_extent_add(&result.lead_share, &(vod_axis){0}, one.lead_share);
    }
    return result;
}

static void add_record(vod_buffer *html, const record *wins, const char *where, const char *noun) {
    vod_buffer text = {0};
    vod_buffer_printf(&text, "%s is the best %s %zu %s%s, %s%%", wins->policy, where, wins->wins,
                      noun, wins->wins > 1 ? "s" : "", vod_format_share(wins->lead_share.min).text);
    if (wins->wins > 1)
        vod_buffer_printf(&text, " to %s%%", vod_format_share(wins->lead_share.max).text);
    vod_buffer_add(&text, " below the next best. ");
    if (!wins->with_interval)
        vod_buffer_add(&text, "Without replications, some of that may be chance.");
    else if (wins->sure == 0 || wins->sure == wins->wins)
        vod_buffer_printf(&text, "The lead is %s its paired 95%% interval%s.",
                          wins->sure ? "larger than" : "within",
                          wins->wins > 1 ? " each time" : "");
    else
        vod_buffer_printf(&text, "The lead is larger than its paired 95%% interval %s %zu of them.",
                          where, wins->sure);
    vod_page_text(html, vod_buffer_text(&text));
    html->failed |= text.failed;
    vod_buffer_free(&text);
}

static void add_lowest(const vod_comparison *comparison, const char *tag, vod_buffer *html) {
    const vod_case *lowest = NULL;
    outcome least = {.total.mean = INFINITY};
    for (size_t i = 0; i < comparison->count; i++) {
        const outcome one = outcome_of(comparison, i);
        if (one.total.mean < least.total.mean) {
            lowest = &comparison->cases[i];
            least = one;
        }
    }
    if (lowest)
        vod_page_printf(html, tag, NULL, "The least total load is %s %s, with %s at %s%s",
                        vod_format_value(least.total.mean).text, comparison->measure->unit,
                        least.best, vod_buffer_text(&lowest->name),
                        strcmp(tag, "p") == 0 ? "." : "");
    else
        vod_page_element(html, tag, NULL, "No policy that could be run was measured");
}

void vod_comparison_answer(const vod_comparison *comparison, vod_buffer *html) {
    const char *preposition = comparison->sweep ? "at" : "in";
    const char *noun = comparison->sweep ? "point" : "run";
    record leader = {0};
    for (size_t i = 0; i < comparison->policy_count; i++) {
        const record wins = record_of(comparison, comparison->policies[i].policy);
        leader = wins.wins > leader.wins ? wins : leader;
    }
    vod_buffer_add(html, "<section class=\"answer\">");
    if (leader.wins == comparison->count)
        vod_page_printf(html, "h2", NULL, "%s loads the server least %s every %s", leader.policy,
                        preposition, noun);
    else if (leader.wins > 0)
        vod_page_printf(html, "h2", NULL, "%s loads the server least %s %zu of %zu %ss",
                        leader.policy, preposition, leader.wins, comparison->count, noun);
    for (size_t i = 0; i < comparison->policy_count; i++) {
        const record wins = record_of(comparison, comparison->policies[i].policy);
        if (wins.wins > 0)
            add_record(html, &wins, preposition, noun);
    }
    add_lowest(comparison, leader.wins > 0 ? "p" : "h2", html);
    for (size_t i = 0; i < comparison->count; i++)
        if (comparison->cases[i].run.status != VOD_RUN_COMPLETE)
            vod_page_printf(html, "p", "warning",
                            "Run %s was interrupted. Its figures cover only the time it reached.",
                            vod_buffer_text(&comparison->cases[i].ids));
    vod_buffer_add(html, "</section>\n");
}

void vod_comparison_table(const vod_comparison *comparison, vod_buffer *html) {
    vod_page_table(html, (const char *const[]){comparison->sweep ? "Point" : "Run", "Best policy",
                                               "Total load", "Byte offload", "Next best",
                                               "Above the best", "Run id", NULL});
    for (size_t i = 0; i < comparison->count; i++) {
        const vod_case *one = &comparison->cases[i];
        const outcome result = outcome_of(comparison, i);
        const int decimals = vod_value_decimals(result.total.mean);
        vod_page_row(html, vod_buffer_text(&one->name), false);
        vod_page_cell(html, result.best ? result.best : "–");
        vod_page_number(html, result.total.mean, result.total.margin, decimals, "");
        vod_page_number(html, 100 * result.offload, NAN, 1, "%");
        vod_page_cell(html, result.second ? result.second : "–");
        vod_page_number(html, result.lead.mean, result.lead.margin, decimals, "");
        vod_page_element(html, "td", "number", vod_buffer_text(&one->ids));
    }
    vod_page_table_end(html);
    vod_page_printf(html, "p", "aside",
                    "Loads are in %s, fill included, and ± is a Student-t 95%% interval; "
                    "differences are paired. Only policies that could be run are candidates.",
                    comparison->measure->unit);
}
