#include "report/run/answer.h"

#include "model/figures.h"
#include "model/support/memory.h"
#include "report/charts/scale.h"
#include "report/run/policy_table.h"

static vod_estimate total_of(const vod_run *run, size_t policy) {
    return vod_run_estimate(run, policy, vod_measure_of(run)->total);
}

static vod_estimate lead_over(const vod_run *run, size_t best, size_t other) {
    return vod_run_difference(run, other, best, vod_measure_of(run)->total);
}

/* In a run in progress, one policy may be far ahead of another. */
static bool in_step(const vod_run *run) {
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < run->policy_count * run->replication_count; i++) {
        least = fmin(least, run->results[i].summary.measured_seconds);
        most = fmax(most, run->results[i].summary.measured_seconds);
    }
    return least >= 0.9 * most;
}

static void add_tile(vod_buffer *html, const char *value, const char *sign, const char *unit,
                     const char *meaning) {
    vod_buffer_add(html, "<div>");
    vod_page_printf(html, "dt", NULL, "%s %s", unit, meaning);
    vod_page_printf(html, "dd", NULL, "%s%s", value, sign);
    vod_buffer_add(html, "</div>");
}

static void add_tiles(const vod_section *section, size_t policy) {
    const vod_measure *over_time = section->over_time;
    const struct {
        vod_metric metric;
        const char *unit, *meaning;
    } loads[] = {{VOD_METRIC_TOTAL_LOAD, "streams", "from the server, fill included"},
                 {VOD_METRIC_TOTAL_GBPS, "Gbit/s", "on average"},
                 {over_time->p95_total, over_time->unit, "at the 95th percentile"},
                 {over_time->peak_total, over_time->unit, "at the peak, with timed fill"}};
    vod_buffer_add(section->html, "<dl class=\"tiles\">");
    const double offload = vod_run_estimate(section->run, policy, section->means->offload).mean;
    if (isfinite(offload))
        add_tile(section->html, vod_format_share(offload).text, "%", "of the bytes",
                 "taken off the server");
    for (size_t i = 0; i < VOD_COUNT(loads); i++) {
        const double load = vod_run_estimate(section->run, policy, loads[i].metric).mean;
        if (vod_metric_applies(section->run, loads[i].metric))
            add_tile(section->html, vod_format_value(load).text, "", loads[i].unit,
                     loads[i].meaning);
    }
    vod_buffer_add(section->html, "</dl>");
}

/* The policies that might be as good as the best, as a list. */
static void add_rivals(vod_buffer *text, const vod_section *section, size_t best) {
    for (size_t i = 0; i < section->run->policy_count; i++) {
        const size_t policy = section->order[i];
        const vod_estimate lead = lead_over(section->run, best, policy);
        if (policy != best && vod_result_is_candidate(&section->run->results[policy]) &&
            lead.mean <= lead.margin)
            vod_buffer_printf(text, "%s%s", text->length ? ", " : "", section->names[policy]);
    }
}

static void add_comparison(const vod_section *section, size_t best, size_t second) {
    const vod_run *run = section->run;
    const vod_estimate lead = lead_over(run, best, second);
    const char *name = section->names[best], *other = section->names[second];
    const char *so_far = run->status == VOD_RUN_RUNNING ? " so far" : "";
    if (!(lead.mean > VOD_LEVEL_SHARE * total_of(run, second).mean)) {
        vod_page_printf(section->html, "h2", NULL, "%s and %s are level%s", name, other, so_far);
        vod_page_text(section->html, "They put the same load on the server, fill included.");
        return;
    }
    vod_buffer rivals = {0};
    add_rivals(&rivals, section, best);
    vod_page_printf(section->html, "h2", NULL, "%s loads the server least%s%s", name, so_far,
                    rivals.length ? ", but its lead is uncertain" : "");
    vod_page_printf(section->html, "p", NULL,
                    "Its total load is %s%% below that of the next best, %s: %s %s against %s.",
                    vod_format_share(lead.mean / total_of(run, second).mean).text, other,
                    vod_format_value(total_of(run, best).mean).text, section->means->unit,
                    vod_format_value(total_of(run, second).mean).text);
    if (isnan(lead.margin))
        vod_page_text(section->html, "One replication cannot say how much of that is chance; "
                                     "--replications 5 would give an interval.");
    else
        vod_page_printf(section->html, "p", NULL,
                        "The lead is %s ± %s %s (a paired 95%% interval over %zu "
                        "replications). %s%s.%s",
                        vod_format_value(lead.mean).text,
                        vod_format_grouped(lead.margin, vod_value_decimals(lead.mean)).text,
                        section->means->unit, run->replication_count,
                        rivals.length
                            ? "More replications are needed to tell it from "
                            : "It leads every other candidate by more than chance explains",
                        vod_buffer_text(&rivals),
                        vod_settings_find(&run->parameters, "sample")
                            ? " Each is another sample of one trace's videos."
                        : vod_settings_find(&run->parameters, "trace")
                            ? " All replay one trace, so the interval covers the links and the "
                              "policies' random choices, not other days' demand."
                            : "");
    section->html->failed |= rivals.failed;
    vod_buffer_free(&rivals);
}

/* Says so when leaving fill out, as the paper does, would pick another winner. */
static void add_fill_remark(const vod_section *section, size_t best) {
    const vod_run *run = section->run;
    size_t leanest = best;
    double least = 0.99 * vod_run_estimate(run, best, section->means->server).mean;
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const double streaming = vod_run_estimate(run, policy, section->means->server).mean;
        if (streaming < least && vod_result_is_candidate(&run->results[policy])) {
            leanest = policy;
            least = streaming;
        }
    }
    if (leanest != best)
        vod_page_printf(
            section->html, "p", NULL, "%s streams the least, %s, but its fill costs another %s.",
            section->names[leanest], vod_format_value(least).text,
            vod_format_value(vod_run_estimate(run, leanest, section->means->fill).mean).text);
}

/* How far the emulation can be trusted. */
static void add_observed(const vod_section *section) {
    const vod_run *run = section->run;
    const size_t observed = vod_run_observed(run), nearest = vod_nearest_to_observed(run);
    if (nearest == run->policy_count)
        return;
    vod_page_printf(
        section->html, "p", NULL,
        "The real caches took %s%% of the bytes off the server. Of the emulated policies, %s comes "
        "nearest, with %s%%. "
        "Trust the others as far as the one that you really run matches what was %s.",
        vod_format_share(vod_run_estimate(run, observed, VOD_METRIC_BYTE_OFFLOAD).mean).text,
        section->names[nearest],
        vod_format_share(vod_run_estimate(run, nearest, VOD_METRIC_BYTE_OFFLOAD).mean).text,
        run->results[observed].policy);
}

static void add_verdict(const vod_section *section) {
    const vod_run *run = section->run;
    const size_t count = run->policy_count, best = vod_run_best(run, count);
    const size_t shown = vod_section_leader(section), second = vod_run_best(run, best);
    const double total = total_of(run, shown).mean;
    const double demand = vod_run_estimate(run, shown, section->means->demand).mean;
    if (second < count)
        add_comparison(section, best, second);
    else
        vod_page_printf(section->html, "h2", NULL, "%s leaves the server %s %s",
                        section->names[shown], vod_format_value(total).text, section->means->unit);
    vod_page_printf(section->html, "p", total > demand * (1 + VOD_LEVEL_SHARE) ? "warning" : NULL,
                    "With no caches the server would send %s %s%s.", vod_format_value(demand).text,
                    section->means->unit,
                    total > demand * (1 + VOD_LEVEL_SHARE)
                        ? ", which is less: here fill costs more than the "
                          "caches save"
                        : "");
    add_fill_remark(section, shown);
    for (size_t i = 0; i < count; i++) {
        const size_t policy = section->order[i];
        if (run->results[policy].sees_future && policy != shown)
            vod_page_printf(section->html, "p", "aside",
                            "%s sees the future, so it is a yardstick and no candidate. Its total "
                            "load is %s %s.",
                            run->results[policy].policy,
                            vod_format_value(total_of(run, policy).mean).text,
                            section->means->unit);
    }
    if (vod_metric_applies(run, VOD_METRIC_BOUND_OFFLOAD))
        vod_page_printf(
            section->html, "p", "aside",
            "It is proven that no policy, even one that sees the future, can leave the server less "
            "than %s %s, which is a byte offload of %s%%.",
            vod_format_value(vod_bound_load(run, section->means)).text, section->means->unit,
            vod_format_share(vod_run_estimate(run, 0, VOD_METRIC_BOUND_OFFLOAD).mean).text);
    add_observed(section);
    add_tiles(section, shown);
}

static void add_warnings(const vod_section *section) {
    const vod_run *run = section->run;
    if (run->status == VOD_RUN_INTERRUPTED)
        vod_page_element(section->html, "p", "warning",
                         "This run was interrupted. The figures cover only the time it reached.");
    for (size_t i = 0; i < run->notes.count; i++)
        if (vod_warning_of(&run->notes.items[i]))
            vod_page_printf(section->html, "p", "warning", "Warning: %s",
                            vod_warning_of(&run->notes.items[i]));
}

void vod_section_answer(const vod_section *section) {
    const bool running = section->run->status == VOD_RUN_RUNNING;
    const bool comparable = !running || in_step(section->run);
    vod_buffer_add(section->html, "<section class=\"answer\">");
    if (!comparable) {
        vod_page_section(section->html, "Too early to compare");
        vod_page_text(section->html, "The policies and replications have reached different times.");
    } else if (isnan(total_of(section->run, section->order[0]).mean)) {
        vod_page_section(section->html, running ? "Nothing measured yet" : "Nothing was measured");
        vod_page_text(section->html, section->run->warmup_seconds > 0
                                         ? "The figures start when the warm-up is over."
                                         : "The figures start when time has passed in the run.");
    } else {
        add_verdict(section);
    }
    add_warnings(section);
    vod_buffer_add(section->html, "</section>\n");
    vod_section_policy_table(section, comparable);
}
