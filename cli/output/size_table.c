#include "cli/output/size_table.h"

#include "cli/output/run_table.h"
#include "cli/output/terminal.h"
#include "report/charts/scale.h"
#include "report/sizing/verdict.h"

#include <string.h>

/* A curve that never meets the targets has no capacity, and the figures of its best point. */
static void add_record(cli_table *table, const vod_sizing *sizing, const vod_size_curve *curve,
                       const vod_size_point *point) {
    cli_table_integer(table, point->run->id);
    cli_table_text(table, curve->policy->policy);
    const double numbers[] = {point->meets ? point->at.capacity_bytes : NAN,
                              point->meets ? point->at.storage_bytes : NAN,
                              point->offload.mean,
                              point->offload.margin,
                              point->p95_gbps.mean,
                              point->p95_gbps.margin,
                              vod_run_estimate(point->run, 0, VOD_METRIC_TOTAL_GBPS).mean,
                              vod_run_estimate(point->run, 0, VOD_METRIC_FETCH_HIT_RATIO).mean,
                              sizing->question.most_offload,
                              point->cost,
                              sizing->has_prices ? (double)(point == sizing->cheapest) : NAN,
                              point->at.one_pass,
                              curve->policy->sees_future};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        cli_table_number(table, numbers[i], 0);
    vod_buffer why = {0};
    if (!point->meets)
        vod_sizing_shortfall(sizing, curve, &why);
    cli_table_buffer(table, &why);
}

static bool print_records(const vod_sizing *sizing, cli_format format, vod_error *error) {
    cli_table table = {.format = format};
    cli_table_columns(&table, "run_id,policy,capacity_bytes,storage_bytes,byte_offload,"
                              "byte_offload_ci95,p95_total_gbps,p95_total_gbps_ci95,total_gbps,"
                              "fetch_hit_ratio,most_offload,monthly_cost,cheapest,one_pass,"
                              "sees_future,unmet_because");
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_size_curve *curve = &sizing->curves[i];
        if (sizing->has_target)
            add_record(&table, sizing, curve, curve->least ? curve->least : curve->best);
        for (size_t j = 0; !sizing->has_target && j < curve->count; j++)
            add_record(&table, sizing, curve, &curve->points[j]);
    }
    return cli_table_finish(&table, true, error);
}

typedef enum { OFFLOAD, P95, COST } quantity;

static void add_figure(cli_table *table, const vod_sizing *sizing, const vod_size_point *point,
                       quantity shown) {
    const double p95 = sizing->question.demand_p95_gbps, unit = vod_rate_unit_of(p95).per_gbps;
    if (!point)
        cli_table_number(table, NAN, 0);
    else if (shown == OFFLOAD)
        cli_table_estimate(table, vod_estimate_times(point->offload, 100), 1);
    else if (shown == P95)
        cli_table_estimate(table, vod_estimate_times(point->p95_gbps, unit),
                           vod_value_decimals(p95 * unit));
    else
        cli_table_number(table, point->cost, vod_value_decimals(sizing->bare_cost));
}

/* A row for each capacity that every policy started with, and a column for each policy. */
static bool print_grid(const vod_sizing *sizing, quantity shown, vod_error *error) {
    static const char *const titles[] = {[OFFLOAD] = "Offload, in % of the bytes, fill included",
                                         [P95] = "The server's 95th percentile, in ",
                                         [COST] = "Cost of storage and traffic, a month"};
    printf("%s%s:\n", titles[shown],
           shown == P95 ? vod_rate_unit_of(sizing->question.demand_p95_gbps).name : "");
    cli_table table = {.format = CLI_FORMAT_TABLE};
    cli_table_column(&table, sizing->question.edges > 1 ? "each cache" : "capacity", NULL);
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_result *policy = sizing->curves[i].policy;
        vod_buffer name = {0};
        vod_buffer_plain(&name, policy->policy);
        vod_buffer_add(&name, policy->sees_future ? "*" : "");
        cli_table_column(&table, vod_buffer_text(&name), NULL);
        vod_buffer_free(&name);
    }
    const vod_size_curve *first = sizing->curves;
    for (const vod_size_point *row = first->points; row < first->points + first->count; row++) {
        const double bytes = row->at.capacity_bytes;
        if (row->at.searched != 0)
            continue;
        cli_table_shown(&table, bytes, vod_format_bytes(bytes).text);
        for (size_t i = 0; i < sizing->curve_count; i++)
            add_figure(&table, sizing, vod_size_point_at(&sizing->curves[i], bytes), shown);
    }
    const bool ok = cli_table_finish(&table, true, error);
    putchar('\n');
    return ok;
}

static bool print_grids(const vod_sizing *sizing, vod_error *error) {
    if (!print_grid(sizing, OFFLOAD, error) || !print_grid(sizing, P95, error) ||
        (sizing->has_prices && !print_grid(sizing, COST, error)))
        return false;
    bool yardsticks = false;
    for (size_t i = 0; i < sizing->curve_count; i++)
        yardsticks |= sizing->curves[i].policy->sees_future;
    const bool intervals = sizing->points->run->replication_count > 1;
    printf("%s%s%s", intervals ? "± is a 95% interval.\n" : "",
           yardsticks ? CLI_FUTURE_FOOTNOTE : "", intervals || yardsticks ? "\n" : "");
    return true;
}

bool cli_print_sizing(const vod_sizing *sizing, cli_format format, vod_error *error) {
    const bool people = format == CLI_FORMAT_TABLE;
    vod_buffer paragraphs = {0};
    vod_sizing_verdict(sizing, &paragraphs);
    const bool ok = vod_buffer_check(&paragraphs, error) &&
                    (people ? print_grids(sizing, error) : print_records(sizing, format, error));
    FILE *stream = people ? stdout : stderr;
    for (size_t at = 0; ok && at < paragraphs.length; at += strlen(paragraphs.bytes + at) + 1) {
        cli_put(paragraphs.bytes + at, stream);
        fputc('\n', stream);
    }
    fflush(stream);
    vod_buffer_free(&paragraphs);
    return ok;
}
