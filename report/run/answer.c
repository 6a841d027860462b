#include "report/run/answer.h"

#include "model/support/memory.h"
#include "report/charts/scale.h"

static vod_estimate total_of(const vod_run *run, size_t policy) {
    return vod_run_estimate(run, policy, VOD_METRIC_TOTAL_LOAD);
}

static vod_estimate lead_over(const vod_run *run, size_t best, size_t other) {
    return vod_run_difference(run, other, best, VOD_METRIC_TOTAL_LOAD);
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

static void add_tile(vod_buffer *html, const char *value, const char *unit, const char *meaning) {
    vod_buffer_add(html, "<div>");
    vod_page_element(html, "dt", NULL, meaning);
    vod_page_printf(html, "dd", NULL, "%s%s", value, unit);
    vod_buffer_add(html, "</div>");
}

static void add_tiles(const vod_section *section, size_t policy) {
    static const struct {
        vod_metric metric;
        const char *meaning;
    } loads[] = {{VOD_METRIC_TOTAL_LOAD, "streams from the server, fill included"},
                 {VOD_METRIC_TOTAL_GBPS, "Gbit/s on average"},
                 {VOD_METRIC_P95_TOTAL_LOAD, "streams at the 95th percentile"}};
    vod_buffer_add(section->html, "<dl class=\"tiles\">");
    const double offload = vod_run_estimate(section->run, policy, VOD_METRIC_OFFLOAD).mean;
    if (isfinite(offload))
        add_tile(section->html, vod_format_share(offload).text, "%",
                 "of demand taken off the server");
    for (size_t i = 0; i < VOD_COUNT(loads); i++)
        add_tile(
            section->html,
            vod_format_value(vod_run_estimate(section->run, policy, loads[i].metric).mean).text, "",
            loads[i].meaning);
    vod_buffer_add(section->html, "</dl>");
}

/* The policies that might be as good as the best, as a list. */
static void add_rivals(vod_buffer *text, const vod_section *section, size_t best) {
    for (size_t i = 0; i < section->run->policy_count; i++) {
        const size_t policy = section->order[i];
        const vod_estimate lead = lead_over(section->run, best, policy);
        if (policy != best && !section->run->results[policy].sees_future &&
            lead.mean <= lead.margin)
            vod_buffer_printf(text, "%s%s", text->length ? ", " : "", section->names[policy]);
    }
}

static void add_comparison(const vod_section *section, size_t best, size_t second) {
    const vod_run *run = section->run;
    const vod_estimate lead = lead_over(run, best, second);
    const char *name = section->names[best], *other = section->names[second];
    const char *so_far = run->status == VOD_RUN_RUNNING ? " so far" : "";
    if (!(lead.mean > 1e-9 * total_of(run, second).mean)) {
        vod_page_printf(section->html, "h2", NULL, "%s and %s are level%s", name, other, so_far);
        vod_page_text(section->html, "They put the same load on the server, fill included.");
        return;
    }
    vod_buffer rivals = {0};
    add_rivals(&rivals, section, best);
    vod_page_printf(section->html, "h2", NULL, "%s loads the server least%s%s", name, so_far,
                    rivals.length ? ", but its lead is uncertain" : "");
    vod_page_printf(section->html, "p", NULL,
                    "Its total load is %s%% below that of the next best, %s: %s streams "
                    "against %s.",
                    vod_format_share(lead.mean / total_of(run, second).mean).text, other,
                    vod_format_value(total_of(run, best).mean).text,
                    vod_format_value(total_of(run, second).mean).text);
    if (isnan(lead.margin))
        vod_page_text(section->html, "One replication cannot say how much of that is chance; "
                                     "--replications 5 would give an interval.");
    else
        vod_page_printf(section->html, "p", NULL,
                        "The lead is %s ± %s streams (a paired 95%% interval over %zu "
                        "replications). %s%s.%s",
                        vod_format_value(lead.mean).text,
                        vod_format_grouped(lead.margin, vod_value_decimals(lead.mean)).text,
                        run->replication_count,
                        rivals.length
                            ? "More replications are needed to tell it from "
                            : "It leads every other candidate by more than chance explains",
                        vod_buffer_text(&rivals),
                        vod_settings_find(&run->parameters, "trace")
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
    double least = 0.99 * vod_run_estimate(run, best, VOD_METRIC_SERVER_LOAD).mean;
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const double streaming = vod_run_estimate(run, policy, VOD_METRIC_SERVER_LOAD).mean;
        if (streaming < least && !run->results[policy].sees_future) {
            leanest = policy;
            least = streaming;
        }
    }
    if (leanest != best)
        vod_page_printf(
            section->html, "p", NULL, "%s streams the least, %s, but its fill costs another %s.",
            section->names[leanest], vod_format_value(least).text,
            vod_format_value(vod_run_estimate(run, leanest, VOD_METRIC_FILL_LOAD).mean).text);
}

static void add_verdict(const vod_section *section) {
    const vod_run *run = section->run;
    const size_t count = run->policy_count, best = vod_run_best(run, count);
    const size_t shown = best < count ? best : section->order[0], second = vod_run_best(run, best);
    const double total = total_of(run, shown).mean;
    const double demand = vod_run_estimate(run, shown, VOD_METRIC_DEMAND).mean;
    if (second < count)
        add_comparison(section, best, second);
    else
        vod_page_printf(section->html, "h2", NULL, "%s leaves the server %s streams",
                        section->names[shown], vod_format_value(total).text);
    vod_page_printf(section->html, "p", total > demand * (1 + 1e-9) ? "warning" : NULL,
                    "With no caches the server would send %s streams%s.",
                    vod_format_value(demand).text,
                    total > demand * (1 + 1e-9) ? ", which is less: here fill costs more than the "
                                                  "caches save"
                                                : "");
    add_fill_remark(section, shown);
    for (size_t i = 0; i < count; i++) {
        const size_t policy = section->order[i];
        if (run->results[policy].sees_future && policy != shown)
            vod_page_printf(section->html, "p", "aside",
                            "%s sees the future, so it is a yardstick and no candidate. Its total "
                            "load is %s streams.",
                            run->results[policy].policy,
                            vod_format_value(total_of(run, policy).mean).text);
    }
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

static void add_row(const vod_section *section, size_t policy, size_t best, int decimals) {
    static const vod_metric parts[] = {VOD_METRIC_SERVER_LOAD, VOD_METRIC_FILL_LOAD,
                                       VOD_METRIC_P95_TOTAL_LOAD, VOD_METRIC_PEAK_SERVER_LOAD};
    const vod_run *run = section->run;
    vod_buffer *html = section->html;
    const vod_estimate total = total_of(run, policy), none = {NAN, NAN};
    const vod_estimate above =
        best < run->policy_count && policy != best ? lead_over(run, best, policy) : none;
    vod_page_row(html, section->names[policy], policy == best && run->policy_count > 1);
    vod_page_number(html, total.mean, total.margin, decimals, "");
    vod_page_number(html, above.mean, above.margin, decimals, "");
    vod_page_number(html, 100 * vod_run_estimate(run, policy, VOD_METRIC_OFFLOAD).mean, NAN, 1,
                    "%");
    vod_page_number(html, vod_run_estimate(run, policy, VOD_METRIC_TOTAL_GBPS).mean, NAN,
                    vod_value_decimals(vod_run_estimate(run, 0, VOD_METRIC_TOTAL_GBPS).mean), "");
    for (size_t i = 0; i < VOD_COUNT(parts); i++)
        vod_page_number(html, vod_run_estimate(run, policy, parts[i]).mean, NAN, decimals, "");
    vod_page_number(html, 100 * vod_run_estimate(run, policy, VOD_METRIC_HIT_RATIO).mean, NAN, 1,
                    "%");
}

static void add_table(const vod_section *section, bool comparable) {
    static const char *const headings[] = {
        "Policy", "Total load",      "Above the best", "Offload",   "Gbit/s", "Streaming",
        "Fill",   "95th percentile", "Peak streaming", "Hit ratio", NULL};
    const vod_run *run = section->run;
    const size_t best = comparable ? vod_run_best(run, run->policy_count) : run->policy_count;
    const int decimals = vod_value_decimals(total_of(run, section->order[0]).mean > 0
                                                ? total_of(run, section->order[0]).mean
                                                : vod_run_estimate(run, 0, VOD_METRIC_DEMAND).mean);
    vod_page_table(section->html, headings);
    for (size_t i = 0; i < run->policy_count; i++)
        add_row(section, section->order[i], best, decimals);
    vod_page_table_end(section->html);
    vod_page_printf(section->html, "p", "aside",
                    "Loads are in streams%s. Total load is what the server streams to peers plus "
                    "the fill it sends to caches.%s",
                    run->warmup_seconds > 0 ? ", after the warm-up" : "",
                    run->replication_count > 1
                        ? " Figures are means over the replications, and ± is a Student-t 95% "
                          "interval; differences are paired, since policies share their requests."
                        : "");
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
    add_table(section, comparable);
}
