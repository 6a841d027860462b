#include "cli/output/place_tables.h"

#include <math.h>

/* Planners maximise bytes, so their bound is one on peers only where those are in proportion. */
static bool one_bitrate(const vod_catalog *catalog) {
    const double first = vod_catalog_bytes_per_second(catalog, 0);
    for (vod_video video = 1; video < catalog->count; video++)
        if (fabs(vod_catalog_bytes_per_second(catalog, video) - first) > 1e-12 * first)
            return false;
    return true;
}

static void add_policy(cli_table *table, const cli_placements *results, size_t index) {
    const bool marked = table->format == CLI_FORMAT_TABLE && results->placed[index].sees_future;
    vod_buffer text = {0};
    vod_buffer_printf(&text, "%s%s", results->policies.items[index].text,
                      marked ? " (sees the future)" : "");
    cli_table_buffer(table, &text);
}

static double note_value(const vod_placed *placed, const char *name) {
    const vod_note *note = vod_notes_find(&placed->notes, name);
    return note ? note->value : NAN;
}

static void add_summary(cli_table *table, const cli_placements *results, size_t index) {
    const vod_view *view = vod_problem_view(results->problem);
    const vod_placed *placed = &results->placed[index];
    const double peers = (double)view->live_count;
    const double bound_bytes = results->bound * vod_mean_bytes_per_second(view->catalog);
    /* The two are summed in different orders, which must not put the bound below what is served. */
    const double bound = results->bound < placed->served && placed->served < results->bound + 1e-6
                             ? placed->served
                             : results->bound;
    int64_t held[VOD_HELD_FRACTIONAL + 1] = {0};
    for (vod_video video = 0; video < view->catalog->count; video++)
        held[vod_placement_held(placed->placement, video)]++;
    add_policy(table, results, index);
    cli_table_number(table, placed->served, 1);
    cli_table_percent(table, peers > 0 ? placed->served / peers : NAN, 1);
    cli_table_number(table, one_bitrate(view->catalog) ? bound : NAN, 1);
    cli_table_percent(table, bound_bytes > 0 ? placed->served_bytes / bound_bytes : NAN, 1);
    cli_table_number(table, placed->copies, 1);
    cli_table_integer(table, held[VOD_HELD_WHOLE]);
    cli_table_integer(table, held[VOD_HELD_FRACTIONAL]);
    cli_table_number(table, placed->seconds, 3);
    if (table->format == CLI_FORMAT_TABLE)
        return;
    cli_table_integer(table, (int64_t)view->live_count);
    cli_table_number(table, placed->served_bytes, 0);
    cli_table_number(table, bound_bytes, 0);
    cli_table_number(table, note_value(placed, "delta"), 1);
    cli_table_number(table, note_value(placed, "shortfall"), 1);
    cli_table_integer(table, placed->sees_future);
}

bool cli_print_placements(const cli_placements *results, cli_format format, vod_error *error) {
    cli_table table = {.format = format};
    cli_table_columns(&table,
                      "policy,served=peers\nserved,share_of_demand=of all\npeers,"
                      "bound=upper\nbound,share_of_bound=of the\nbound,copies,"
                      "whole_videos=videos\nwhole,fractional_videos=videos in\nfractions,seconds");
    if (format != CLI_FORMAT_TABLE)
        cli_table_columns(
            &table,
            "demand,served_bytes_per_second,bound_bytes_per_second,delta,shortfall,sees_future");
    for (size_t i = 0; i < results->policies.count; i++)
        add_summary(&table, results, i);
    return cli_table_finish(&table, true, error);
}

bool cli_print_videos(const cli_placements *results, cli_format format, vod_error *error) {

    static const char *const ways[] = {
        [VOD_HELD_NOT] = "none", [VOD_HELD_WHOLE] = "whole", [VOD_HELD_FRACTIONAL] = "fractional"};
    const vod_catalog *catalog = vod_problem_view(results->problem)->catalog;
    const vod_demand *demand = vod_problem_demand(results->problem);
    cli_table table = {.format = format};
    cli_table_columns(&table, "policy,video,demand,served,copies,held");
    if (format != CLI_FORMAT_TABLE)
        cli_table_column(&table, "sees_future", NULL);
    for (size_t i = 0; i < results->policies.count; i++) {
        const vod_placement *placement = results->placed[i].placement;
        for (vod_video video = 0; video < catalog->count && !cli_table_failed(&table); video++) {
            add_policy(&table, results, i);
            cli_table_text(&table, vod_catalog_name(catalog, video));
            cli_table_number(&table, vod_demand_video_streams(demand, video), 0);
            cli_table_number(&table, results->placed[i].video_served[video], 2);
            cli_table_number(&table, vod_placement_copies(placement, video), 2);
            cli_table_text(&table, ways[vod_placement_held(placement, video)]);
            if (format != CLI_FORMAT_TABLE)
                cli_table_integer(&table, results->placed[i].sees_future);
        }
    }
    return cli_table_finish(&table, true, error);
}
