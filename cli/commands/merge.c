/* vodemu merge */
#include "cli/command.h"
#include "cli/options/database.h"
#include "cli/output/table.h"

/* Before the target is opened, so that a mistyped name does not leave a new, empty file. */
static bool check_sources(const cli_arguments *arguments, vod_error *error) {
    if (arguments->operand_count == 0)
        return vod_misuse(error, "name the databases to add: vodemu merge --db OUT IN...");
    for (size_t i = 0; i < arguments->operand_count; i++) {
        vod_db *source = vod_db_open_waiting(arguments->operands[i], VOD_DB_READ,
                                             cli_database_wait(arguments->options), error);
        if (!source)
            return false;
        vod_db_close(source);
    }
    return true;
}

static bool merge_command(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    vod_db *db =
        check_sources(arguments, error) ? cli_database_open(options, VOD_DB_WRITE, error) : NULL;
    vod_merge_counts counts = {0};
    const bool ok = db && vod_db_merge(db, (const char *const *)arguments->operands,
                                       arguments->operand_count, &counts, error);
    vod_db_close(db);
    if (!ok)
        return false;
    cli_table table = {.format = cli_format_of(options)};
    cli_table_columns(&table, "database,added=runs added,present=there already");
    cli_table_text(&table, vod_params_text(options, "db"));
    cli_table_integer(&table, (int64_t)counts.added);
    cli_table_integer(&table, (int64_t)counts.present);
    return cli_table_finish(&table, true, error);
}

const cli_command cli_merge_command = {
    .name = "merge",
    .summary = "add the runs of other databases to one",
    .operands = "DATABASE...",
    .details = "Runs that --db has already are left out, so merging twice adds nothing. The others "
               "get new ids. Either all are added or none.",
    .example = "vodemu merge --db all.db shard-*.db",
    .groups =
        (const cli_group[]){{"Output", cli_database_options}, {NULL, cli_format_options}, {0}},
    .run = merge_command,
};
