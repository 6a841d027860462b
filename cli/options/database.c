#include "cli/options/database.h"

#include "cli/output/file.h"
#include "cli/output/terminal.h"
#include "db/store.h"
#include "model/support/memory.h"
#include "model/support/units.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define QUOTED(value) #value
#define SECONDS(value) QUOTED(value) "s"

const vod_param cli_database_options[] = {
    {"db", VOD_PARAM_OUTPUT, "vodemu.db", "the SQLite database of runs"},
    {"db-wait", VOD_PARAM_DURATION, SECONDS(VOD_DB_WAIT_SECONDS),
     "how long to wait while another program has it locked", 0, 7 * 86400},
    {0}};

static void note_wait(void *context, const char *path, double seconds) {
    (void)context;
    cli_note("%s is locked by another program; waiting up to %s (--db-wait)", path,
             vod_format_duration(vod_time_from_seconds(seconds)).text);
}

vod_db_wait cli_database_wait(const vod_params *options) {
    return (vod_db_wait){vod_params_number(options, "db-wait"), note_wait};
}

bool cli_parse_run_id(const char *text, int64_t *id, vod_error *error) {
    double number = 0;
    *id = VOD_DB_LATEST;
    if (strcmp(text, "latest") == 0)
        return true;
    if (!vod_parse_number(text, &number) || number < 1 || number > 0x1p53 ||
        number != floor(number))
        return vod_misuse(error,
                          "'%s' is not a run; give an id that 'vodemu runs' lists, or "
                          "'latest'",
                          text);
    *id = (int64_t)number;
    return true;
}

vod_db *cli_database_open(const vod_params *options, vod_db_mode mode, vod_error *error) {
    if (cli_is_stdout(vod_params_text(options, "db"))) {
        vod_misuse(error, "--db: a database must be a file, not standard input or output");
        return NULL;
    }
    return vod_db_open_waiting(vod_params_text(options, "db"), mode, cli_database_wait(options),
                               error);
}

/* Stores the runs in a new file in the first `length` bytes of `folder`, and names it in `path`. */
static bool rescue_into(const char *folder, size_t length, vod_run *runs, size_t count,
                        char path[PATH_MAX]) {
    if (snprintf(path, PATH_MAX, "%.*s/vodemu-rescued-XXXXXX.db", (int)length, folder) >= PATH_MAX)
        return false;
    const int descriptor = mkstemps(path, (int)strlen(".db"));
    if (descriptor < 0)
        return false;
    close(descriptor);
    vod_error ignored;
    vod_db *db = vod_db_open(path, VOD_DB_WRITE, &ignored);
    const bool ok = db && vod_db_store_all(db, runs, count, &ignored);
    vod_db_close(db);
    if (!ok)
        unlink(path);
    for (size_t i = 0; i < count; i++)
        runs[i].id = 0;
    return ok;
}

/* Nearest first; the later folders are likely to be on another disk. */
static bool rescue(const char *database, vod_run *runs, size_t count, char path[PATH_MAX]) {
    const char *slash = strrchr(database, '/');
    if (slash && rescue_into(database, (size_t)(slash - database), runs, count, path))
        return true;
    const char *const folders[] = {".", getenv("TMPDIR"), "/var/tmp", "/tmp"};
    for (size_t i = 0; i < VOD_COUNT(folders); i++)
        if (folders[i] && *folders[i] &&
            rescue_into(folders[i], strlen(folders[i]), runs, count, path))
            return true;
    return false;
}

static void add_shell_word(vod_buffer *command, const char *word) {
    static const char safe[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/._-";
    const char *quote = word[strspn(word, safe)] ? "'" : "";
    vod_buffer_printf(command, " %s", quote);
    for (; *word; word++)
        vod_buffer_append(command, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    vod_buffer_add(command, quote);
}

bool cli_store_runs(vod_db *db, const vod_params *options, vod_run *runs, size_t count,
                    vod_error *error) {
    if (vod_db_store_all(db, runs, count, error))
        return true;
    const char *database = vod_params_text(options, "db");
    char path[PATH_MAX];
    if (!rescue(database, runs, count, path))
        return vod_fail(error, "%s. The run could not be saved anywhere else either",
                        error->message);
    vod_buffer files = {0};
    add_shell_word(&files, database);
    add_shell_word(&files, path);
    vod_fail(error, "%s. The run is safe in %s; add it later with: vodemu merge --db%s",
             error->message, path, files.failed ? " DATABASE FILE" : vod_buffer_text(&files));
    vod_buffer_free(&files);
    return false;
}
