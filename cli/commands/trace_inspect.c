/* vodemu trace inspect */
#include "cli/options/trace_input.h"
#include "cli/output/table.h"
#include "cli/output/terminal.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "workloads/profile.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

typedef struct {
    const char *name, *label;
    enum { COUNT, DECIMAL, SPAN, BYTES, SHARE, ORIGIN } style;
    double value;
    bool hidden; /* from people, as it does not apply to this trace */
} figure;

static vod_word in_words(const figure *one) {
    vod_word word = {"-"};
    if (isnan(one->value))
        return word;
    if (one->style == SPAN)
        return vod_format_span(vod_time_from_seconds(one->value));
    if (one->style == BYTES)
        return vod_format_bytes(one->value);
    if (one->style != SHARE)
        return vod_format_grouped(one->value, one->style == DECIMAL ? 3 : 0);
    snprintf(word.text, sizeof word.text, "%.1f%%", 100 * one->value);
    return word;
}

static vod_word origin_in_words(const vod_workload *trace) {
    vod_word word = {""};
    const time_t seconds = (time_t)(trace->origin_unix_ns / VOD_SECOND);
    struct tm utc;
    if (trace->has_origin && gmtime_r(&seconds, &utc))
        strftime(word.text, sizeof word.text, "%Y-%m-%dT%H:%M:%SZ", &utc);
    return word;
}

static void print_notes(const vod_notes *notes, bool mappings) {
    for (size_t i = 0; i < notes->count; i++) {
        vod_buffer line = {0};
        vod_buffer_plain(&line, notes->items[i].text);
        if ((strstr(notes->items[i].name, "columns") != NULL) == mappings)
            puts(vod_buffer_text(&line));
        vod_buffer_free(&line);
    }
}

static void add_seconds(cli_table *table, vod_time time) {
    cli_table_shown(table, vod_seconds(time), vod_format_number(vod_seconds(time)).text);
}

static bool print_first(const cli_trace *trace, const vod_profile *profile, vod_error *error) {
    const vod_catalog *catalog = trace->workload->catalog;
    const bool offsets = vod_trace_traits_of(trace->read).offsets;
    cli_table table = {CLI_FORMAT_TABLE};
    cli_table_columns(&table, trace->read->pieces ? "time (s),peer,video,first fetch (s),length (s)"
                                                  : "time (s),peer,video,watch (s),length (s)");
    if (offsets)
        cli_table_columns(&table, "offset (s)");
    for (size_t i = 0; i < VOD_MIN(profile->requests, VOD_FIRST_REQUESTS); i++) {
        const vod_play *request = &profile->first[i];
        const char *id = vod_trace_peer_id(trace->read, request->peer);
        char key[24];
        snprintf(key, sizeof key, "%" PRIu64, request->peer);
        add_seconds(&table, request->start);
        cli_table_text(&table, id ? id : key);
        cli_table_text(&table, vod_catalog_name(catalog, request->video));
        add_seconds(&table, request->watch);
        add_seconds(&table, catalog->length[request->video]);
        if (offsets)
            add_seconds(&table, request->offset);
    }
    return cli_table_finish(&table, true, error);
}

static bool print_page(const cli_trace *trace, const vod_profile *profile, const figure *figures,
                       vod_error *error) {
    const vod_notes *notes = &trace->inputs.notes;
    print_notes(notes, true);
    putchar('\n');
    if (!print_first(trace, profile, error))
        return false;
    putchar('\n');
    if (trace->read->has_origin)
        printf("%-36s%s\n", "first request", origin_in_words(trace->read).text);
    for (const figure *one = figures; one->name; one++)
        if (!one->hidden)
            printf("%-36s%s\n", one->label, in_words(one).text);
    if (notes->count > 1)
        putchar('\n');
    print_notes(notes, false);
    return true;
}

static bool print_row(const vod_workload *trace, const figure *figures, cli_format format,
                      vod_error *error) {
    cli_table table = {format};
    for (const figure *one = figures; one->name; one++)
        cli_table_column(&table, one->name, NULL);
    for (const figure *one = figures; one->name; one++)
        if (one->style == ORIGIN)
            cli_table_text(&table, trace->has_origin ? origin_in_words(trace).text : NULL);
        else if (one->style == COUNT && !isnan(one->value))
            cli_table_integer(&table, (int64_t)one->value);
        else
            cli_table_number(&table, one->value, 0);
    return cli_table_finish(&table, true, error);
}

static bool describe(cli_trace *trace, cli_format format, vod_error *error) {
    vod_notes *notes = &trace->inputs.notes;
    const vod_trace_traits traits = vod_trace_traits_of(trace->read);
    const vod_catalog *pieces = trace->read->pieces;
    vod_profile seen;
    if (!vod_profile_workload(trace->workload, vod_notes_find(notes, "no_peer_column"), &seen,
                              error) ||
        (seen.identical > 0 &&
         !vod_notes_printf(notes, "identical_rows", (double)seen.identical, error,
                           "rows like the one before, each a request: %s",
                           vod_format_grouped((double)seen.identical, 0).text)))
        return false;
    const double span = vod_seconds(trace->workload->end), videos = (double)seen.videos;
    const figure figures[] = {
        {"span_seconds", "span", SPAN, span},
        {"requests", "requests", COUNT, (double)seen.requests},
        {"peers", "peers", COUNT, (double)seen.peers},
        {"videos", "videos", COUNT, videos},
        {"videos_bytes", "size of those videos", BYTES, seen.catalog_bytes},
        {"mean_length_seconds", "mean length", SPAN, seen.mean_length_seconds},
        {"mean_watch_seconds", "mean watch", SPAN,
         seen.requests ? seen.demand_seconds / (double)seen.requests : NAN},
        {"demand_seconds", "demand in stream-seconds", DECIMAL, seen.demand_seconds},
        {"demand_bytes", "demand in bytes", BYTES, seen.demand_bytes},
        {"mean_concurrency", "mean concurrency", DECIMAL, seen.demand_seconds / span},
        {"peak_concurrency", "peak concurrency", COUNT, (double)seen.peak_viewings},
        {"zipf", "fitted Zipf exponent", DECIMAL, seen.zipf},
        {"top_tenth_share", "requests for the top 10% of videos", SHARE, seen.top_tenth_share},
        {"seen_once_share", "videos seen once", SHARE, (double)seen.videos_seen_once / videos},
        {"first_request_utc", NULL, ORIGIN, .hidden = true},
        {"offset_share", "requests with an offset", SHARE,
         (double)seen.seeks / (double)seen.requests, !traits.offsets},
        {"fetches", "fetches", COUNT, pieces ? (double)seen.fetches : NAN, !pieces},
        {"pieces", "distinct objects and slices", COUNT, pieces ? (double)pieces->count : NAN,
         !pieces},
        {"pieces_bytes", "size of those", BYTES, pieces ? vod_catalog_bytes(pieces) : NAN, !pieces},
        {0}};
    if (format == CLI_FORMAT_TABLE)
        return print_page(trace, &seen, figures, error);
    cli_print_notes(notes, NULL);
    return print_row(trace->read, figures, format, error);
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    cli_trace trace;
    const bool ok = cli_trace_load(&trace, arguments->options, (vod_trace_settings){0}, error) &&
                    describe(&trace, cli_format_of(arguments->options), error);
    cli_trace_free(&trace);
    return ok;
}

const cli_command cli_trace_inspect_command = {
    .name = "trace inspect",
    .summary = "show how a trace is read, and what it holds",
    .operands = "FILE...",
    .operand_option = "trace",
    .details = "Prints the columns and units chosen, the first requests, counts, concurrency, "
               "popularity, and whatever was cut, assumed or skipped. 'vodemu run --trace' reads "
               "it the same way.",
    .example = "vodemu trace inspect views.csv.gz\n"
               "vodemu trace inspect access.log --video-pattern '^/vod/([^/]+)/'",
    .groups = (const cli_group[]){CLI_TRACE_GROUPS, {"Output", cli_format_options}, {0}},
    .run = run,
};
