/* vodemu trace formats */
#include "cli/command.h"
#include "cli/output/table.h"
#include "model/support/memory.h"
#include "workloads/readers/rows/formats.h"

static bool run(const cli_arguments *arguments, vod_error *error) {
    static const char *const columns[] = {"format", "description", "rows", "time", "columns"};
    static const char *const stamps[] = {
        [VOD_STAMP_START] = "start", [VOD_STAMP_END] = "end", [VOD_STAMP_EITHER] = "either"};
    cli_table table = {.format = cli_format_of(arguments->options)};
    /* The last is too wide for a terminal. */
    const size_t shown = VOD_COUNT(columns) - (table.format == CLI_FORMAT_TABLE);
    for (size_t i = 0; i < shown; i++)
        cli_table_column(&table, columns[i], NULL);
    const vod_format *format = NULL;
    for (size_t row = 0; (format = vod_format_at(row)); row++) {
        const char *rows = format->is_log                      ? "fetches"
                           : format->syntax <= VOD_SYNTAX_JSON ? "either"
                                                               : "viewings";
        const char *const cells[] = {format->name, format->words, rows, stamps[format->stamp],
                                     format->columns};
        for (size_t i = 0; i < shown; i++)
            cli_table_text(&table, cells[i]);
    }
    return cli_table_finish(&table, true, error);
}

const cli_command cli_trace_formats_command = {
    .name = "trace formats",
    .summary = "list the formats of traces and logs that are known by name",
    .details = "Each is recognised from its content, and --trace-format takes its name. 'time' "
               "says which moment of a request its time is. CSV and JSON add the columns that are "
               "read. For any other log, see --log-format and --columns.",
    .example = "vodemu trace formats",
    .groups = (const cli_group[]){{"Output", cli_format_options}, {0}},
    .run = run,
};
