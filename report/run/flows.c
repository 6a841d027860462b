#include "report/run/flows.h"

#include "model/support/macros.h"
#include "report/charts/scale.h"
#include "report/run/loads.h"

#include <stdio.h>

/* The first four make up the demand. */
typedef enum { EDGE, PARENTS, SERVER, OVERFLOWED, FILL, INTERNAL_FILL, FLOWS } flow;

static const struct {
    const char *series, *heading;
    int style;
} flows[FLOWS] = {
    {"edge caches", "Edge caches", 2},       {"parents", "Parents", 4},
    {"server: misses", "Server: misses", 0}, {"server: overflow", "Server: overflow", 3},
    {"server: fill", "Server: fill", 1},     {NULL, "Fill from caches"}};

static double bytes_of(const vod_run *run, size_t policy, flow which) {
    const double server = vod_mean_total(run, policy, "server_bytes");
    const double parents = vod_mean_total(run, policy, "parent_bytes");
    const double overflow = vod_mean_total(run, policy, "overflow_bytes");
    /* fmax takes what was not recorded as nothing, and keeps rounding from going below it. */
    const double bytes[FLOWS] = {vod_mean_total(run, policy, "demand_bytes") - server -
                                     fmax(parents, 0),
                                 parents,
                                 server - fmax(overflow, 0),
                                 overflow,
                                 vod_mean_total(run, policy, "fill_bytes"),
                                 vod_mean_total(run, policy, "internal_fill_bytes")};
    return fmax(bytes[which], 0);
}

static bool is_used(const vod_run *run, flow which) {
    bool used = which == EDGE || which == SERVER;
    for (size_t policy = 0; policy < run->policy_count; policy++)
        used = used || bytes_of(run, policy, which) > 0;
    return used;
}

static void add_sources(const vod_section *section) {
    const vod_run *run = section->run;
    vod_chart chart = vod_section_bars(section, "Who sends the bytes", "Mean load (Gbit/s)");
    chart.stacked = true;
    for (flow which = 0; which < FLOWS; which++) {
        if (!flows[which].series || !is_used(run, which))
            continue;
        vod_chart_series(&chart, flows[which].series, VOD_MARK_BARS, flows[which].style);
        for (size_t i = 0; i < run->policy_count; i++)
            vod_chart_point(&chart, (double)i,
                            bytes_of(run, section->order[i], which) * VOD_GIGABITS_PER_BYTE /
                                vod_mean_total(run, section->order[i], "measured_seconds"));
    }
    vod_section_figure(section, "flows", &chart,
                       "Without the fill, each bar is the demand. A byte counts for the nearest "
                       "tier that held it.");
}

static void add_shares(const vod_section *section) {
    const vod_run *run = section->run;
    const char *headings[FLOWS + 2] = {"Share of the demand's bytes"};
    for (size_t which = 0, count = 1; which < FLOWS; which++)
        if (is_used(run, (flow)which))
            headings[count++] = flows[which].heading;
    vod_page_table(section->html, headings);
    for (size_t i = 0; i < run->policy_count; i++) {
        const size_t policy = section->order[i];
        vod_page_row(section->html, section->names[policy], false);
        for (flow which = 0; which < FLOWS; which++)
            if (is_used(run, which))
                vod_page_number(section->html,
                                100 * bytes_of(run, policy, which) /
                                    vod_mean_total(run, policy, "demand_bytes"),
                                NAN, 1, "%");
    }
    vod_page_table_end(section->html);
}

/* A point is the mean of as many buckets as in the other charts. */
static void add_tier(vod_chart *chart, const vod_timeline *timeline, const vod_result *result,
                     double tier) {
    const vod_figures *figures = vod_figures_of(result);
    const vod_tier_load *load = figures->tiers, *end = load + figures->tier_count;
    for (size_t first = 0; first < result->bucket_count; first += timeline->buckets_per_point) {
        const size_t last = VOD_MIN(first + timeline->buckets_per_point, result->bucket_count);
        double seconds = 0, gigabits = 0;
        for (size_t i = first; i < last; i++)
            seconds += result->buckets[i].length_seconds;
        for (; load < end && load->bucket < (double)last; load++)
            if (load->tier == tier)
                gigabits +=
                    load->served_gbps * result->buckets[(size_t)load->bucket].length_seconds;
        vod_chart_point(chart, result->buckets[first].start_seconds / chart->x.unit_seconds,
                        gigabits / seconds);
    }
}

static void add_tiers(const vod_section *section, size_t policy) {
    const vod_result *result = &section->run->results[policy];
    const vod_figures *figures = vod_figures_of(result);
    if (!figures || figures->tier_count == 0)
        return;
    vod_run first = *section->run;
    first.replication_count = 1;
    const vod_timeline timeline = vod_timeline_of(&first);
    vod_buffer title = {0};
    vod_buffer_printf(&title, "Each tier over time, under %s", section->names[policy]);
    vod_word x_label;
    vod_chart chart = vod_time_chart(&timeline, vod_buffer_text(&title), "Sent (Gbit/s)", &x_label);
    int top = 0;
    for (size_t i = 0; i < figures->tier_count; i++)
        top = VOD_MAX(top, (int)figures->tiers[i].tier);
    for (int tier = 0; tier <= top; tier++) {
        char name[32];
        snprintf(name, sizeof name, top > 1 ? "parents, tier %d" : "parents", tier);
        vod_chart_series(&chart, tier == 0 ? flows[EDGE].series : name, VOD_MARK_LINE,
                         tier == 0 ? flows[EDGE].style : flows[PARENTS].style + tier - 1);
        add_tier(&chart, &timeline, result, tier);
    }
    vod_chart_series(&chart, "server, with fill", VOD_MARK_LINE, flows[SERVER].style);
    vod_mean_loads point;
    for (size_t i = 0; vod_timeline_point(&timeline, policy, i, &point); i++)
        vod_chart_point(&chart, point.streams.start_seconds / chart.x.unit_seconds,
                        point.server_gbps + point.fill_gbps);
    chart.failed |= title.failed;
    vod_section_figure(section, "tiers", &chart,
                       section->run->replication_count > 1 ? "This is the first replication."
                                                           : NULL);
    vod_buffer_free(&title);
}

void vod_section_flows(const vod_section *section) {
    const vod_run *run = section->run;
    const vod_figures *figures = vod_figures_of(run->results);
    if (!is_used(run, PARENTS) && !is_used(run, OVERFLOWED) && !is_used(run, INTERNAL_FILL) &&
        !(figures && figures->tier_count > 0))
        return;
    vod_page_section(section->html, "Where the bytes flow");
    add_sources(section);
    add_shares(section);
    add_tiers(section, vod_section_leader(section));
}
