#include "cli/output/terminal.h"

#include "report/run/section.h"

#include <stdarg.h>
#include <string.h>
#include <unistd.h>

bool cli_put(const char *text, FILE *stream) {
    if (!isatty(fileno(stream)))
        return fputs(text, stream) != EOF;
    vod_buffer safe = {0};
    vod_buffer_plain_lines(&safe, text);
    const bool ok = !safe.failed && fputs(vod_buffer_text(&safe), stream) != EOF;
    vod_buffer_free(&safe);
    return ok;
}

void cli_note(const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    vod_buffer line = {0};
    vod_buffer_plain(&line, text);
    fprintf(stderr, "%s\n", line.failed ? "vodemu: out of memory" : vod_buffer_text(&line));
    vod_buffer_free(&line);
}

void cli_print_notes(const vod_notes *notes, const vod_notes *shown) {
    for (size_t i = 0; i < notes->count; i++) {
        const vod_note *note = &notes->items[i];
        const vod_note *earlier = shown ? vod_notes_find(shown, note->name) : NULL;
        if (*note->text && !vod_is_checksum(note) &&
            !(earlier && strcmp(earlier->text, note->text) == 0))
            cli_note("%s", note->text);
    }
}

void cli_print_policy_warnings(const vod_run *run) {
    for (size_t i = 0; i < run->policy_count * run->replication_count; i++) {
        const vod_result *result = &run->results[i];
        for (size_t j = 0; j < result->notes.count; j++) {
            const vod_note *note = &result->notes.items[j];
            /* Once a policy is enough; the database has every replication's. */
            const vod_note *earlier =
                i < run->policy_count
                    ? NULL
                    : vod_notes_find(&run->results[i - run->policy_count].notes, note->name);
            if (vod_warning_of(note) && !(earlier && vod_warning_of(earlier)))
                cli_note("warning: %s: %s", result->policy, vod_warning_of(note));
        }
    }
}

void cli_recall_warnings(const vod_notes *shown) {
    size_t count = 0;
    for (size_t i = 0; i < shown->count; i++)
        count += vod_warning_of(&shown->items[i]) != NULL;
    if (count > 0)
        cli_note("before you rely on this, see the warning%s above", count == 1 ? "" : "s");
}
