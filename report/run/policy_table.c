#include "report/run/policy_table.h"

#include "model/support/macros.h"
#include "report/charts/scale.h"

typedef struct {
    const char *heading;
    vod_metric metric;
    const vod_measure *measure; /* NULL for a share */
    enum { MEAN, WITH_INTERVAL, ABOVE_BEST, FROM_OBSERVED } shows;
} column;

/* The same for every load in one unit: enough for the least total. */
static int decimals_in(const vod_section *section, const vod_measure *measure) {
    const double least = vod_run_estimate(section->run, section->order[0], measure->total).mean;
    return vod_value_decimals(least > 0 ? least
                                        : vod_run_estimate(section->run, 0, measure->demand).mean);
}

static void add_cell(const vod_section *section, const column *of, size_t policy, size_t best) {
    const vod_run *run = section->run;
    vod_estimate value = vod_run_estimate(run, policy, of->metric);
    if (of->shows == ABOVE_BEST)
        value = best < run->policy_count && policy != best
                    ? vod_run_difference(run, policy, best, of->metric)
                    : (vod_estimate){NAN, NAN};
    if (of->shows == FROM_OBSERVED)
        vod_page_number(section->html, vod_points_from_observed(run, policy), NAN, 1, "");
    else if (!of->measure)
        vod_page_number(section->html, 100 * value.mean, NAN, 1, "%");
    else
        vod_page_number(section->html, value.mean, of->shows == MEAN ? NAN : value.margin,
                        decimals_in(section, of->measure), "");
}

static void add_legend(const vod_section *section) {
    const vod_run *run = section->run;
    vod_page_printf(section->html, "p", "aside",
                    "Loads are in %s%s%s. Total load is what the server streams to peers plus the "
                    "fill it sends to caches.%s%s",
                    section->means->unit, run->warmup_seconds > 0 ? ", after the warm-up" : "",
                    section->over_time != section->means
                        ? "; this older run has its percentile and peak only in streams"
                        : "",
                    vod_run_observed(run) < run->policy_count
                        ? " Points are those of byte offload above what really happened."
                        : "",
                    run->replication_count > 1
                        ? " Figures are means over the replications, and ± is a Student-t 95% "
                          "interval; differences are paired, since policies share their requests."
                        : "");
}

void vod_section_policy_table(const vod_section *section, bool comparable) {
    const vod_run *run = section->run;
    const vod_measure *means = section->means, *over_time = section->over_time;
    const vod_measure *other = means == &vod_in_gbps ? &vod_in_streams : &vod_in_gbps;
    const column all[] = {
        {"Total load", means->total, means, WITH_INTERVAL},
        {"Above the best", means->total, means, ABOVE_BEST},
        {"Byte offload", means->offload},
        {"Above the bound", VOD_METRIC_ABOVE_BOUND},
        {"Points from real", VOD_METRIC_BYTE_OFFLOAD, NULL, FROM_OBSERVED},
        {other == &vod_in_gbps ? "Total in Gbit/s" : "Total in streams", other->total, other},
        {"Streaming", means->server, means},
        {"Fill", means->fill, means},
        {"95th percentile", over_time->p95_total, over_time},
        {"Peak streaming", over_time->peak_server, over_time},
        {"Peak with fill", over_time->peak_total, over_time},
        {"Hit ratio", VOD_METRIC_HIT_RATIO},
        {"Fetch hits", VOD_METRIC_FETCH_HIT_RATIO}};
    const column *shown[VOD_COUNT(all)];
    const char *headings[VOD_COUNT(all) + 2] = {"Policy"};
    size_t count = 0;
    for (const column *one = all; one < all + VOD_COUNT(all); one++)
        if (one->shows == FROM_OBSERVED ? vod_run_observed(run) < run->policy_count
                                        : vod_metric_applies(run, one->metric)) {
            shown[count++] = one;
            headings[count] = one->heading;
        }
    const size_t best = comparable ? vod_run_best(run, run->policy_count) : run->policy_count;
    vod_page_table(section->html, headings);
    for (size_t row = 0; row < run->policy_count; row++) {
        const size_t policy = section->order[row];
        vod_page_row(section->html, section->names[policy],
                     policy == best && run->policy_count > 1);
        for (size_t i = 0; i < count; i++)
            add_cell(section, shown[i], policy, best);
    }
    vod_page_table_end(section->html);
    add_legend(section);
}
