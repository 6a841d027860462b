#include "cli/command.h"

#include "model/support/buffer.h"
#include "model/support/memory.h"

#include <stdarg.h>
#include <stdio.h>

/* One line a command; its file defines `const cli_command cli_NAME_command`. */
#define COMMANDS(COMMAND)                                                                          \
    COMMAND(run)                                                                                   \
    COMMAND(place)                                                                                 \
    COMMAND(curve)                                                                                 \
    COMMAND(paper)                                                                                 \
    COMMAND(trace_inspect)                                                                         \
    COMMAND(trace_generate)                                                                        \
    COMMAND(trace_convert)                                                                         \
    COMMAND(sweep)                                                                                 \
    COMMAND(merge)                                                                                 \
    COMMAND(runs)                                                                                  \
    COMMAND(query)                                                                                 \
    COMMAND(report)                                                                                \
    COMMAND(policies)

#define DECLARE(name) extern const cli_command cli_##name##_command;
#define ADDRESS(name) &cli_##name##_command,

COMMANDS(DECLARE)

const cli_command *cli_command_at(size_t index) {
    static const cli_command *const commands[] = {COMMANDS(ADDRESS)};
    return index < VOD_COUNT(commands) ? commands[index] : NULL;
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
