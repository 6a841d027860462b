#include "cli/help.h"

#include <string.h>

enum { WIDTH = 100, HELP_COLUMN = 30 };

void cli_help_commands(FILE *out, const cli_command *const *commands, const char *prefix) {
    fputs("vodemu emulates a video-on-demand cache system.\n\n"
          "Usage: vodemu COMMAND [OPTION...]\n\nCommands:\n",
          out);
    for (; *commands; commands++)
        if (strncmp((*commands)->name, prefix, strlen(prefix)) == 0)
            fprintf(out, "  %-16s%s\n", (*commands)->name, (*commands)->summary);
    fputs("\n'vodemu COMMAND --help' lists a command's options; 'vodemu --version' gives the "
          "version.\nExit status: 0 done, 1 failed, 2 wrong usage, 130 interrupted.\n\n"
          "Example:\n  vodemu size --trace access.log --target-offload 80%\n"
          "  vodemu run --policy hybrid,lru,fill-aware --report report.html\n",
          out);
}

const char *cli_value_name(const vod_param *option) {
    static const char *const names[] = {
        [VOD_PARAM_TEXT] = "TEXT",     [VOD_PARAM_FILE] = "FILE",    [VOD_PARAM_FLAG] = "",
        [VOD_PARAM_CHOICE] = "CHOICE", [VOD_PARAM_INTEGER] = "N",    [VOD_PARAM_NUMBER] = "X",
        [VOD_PARAM_DURATION] = "TIME", [VOD_PARAM_BITRATE] = "RATE", [VOD_PARAM_AMOUNT] = "AMOUNT",
        [VOD_PARAM_OUTPUT] = "FILE"};
    return option->choices ? option->choices : names[option->type];
}

/* Continues a line that has reached `column`, wrapping to `indent`; returns the new column. */
static int wrap(const char *text, int column, int indent) {
    while (*text) {
        const int word = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + word > WIDTH) {
            putchar('\n');
            column = 0;
        }
        const int gap = column < indent ? indent - column : column > indent;
        column += printf("%*s%.*s", gap, "", word, text);
        for (text += word; *text == ' ' || *text == '\n'; text++)
            if (*text == '\n') {
                putchar('\n');
                column = 0;
            }
    }
    return column;
}

static void help_option(const vod_param *option) {
    int column = printf("  --%s %s", option->name, cli_value_name(option));
    if (column >= HELP_COLUMN - 1) {
        putchar('\n');
        column = 0;
    }
    column = wrap(option->help, column, HELP_COLUMN);
    if (option->fallback && *option->fallback && option->type != VOD_PARAM_FLAG) {
        char fallback[256];
        snprintf(fallback, sizeof fallback, "(default: %s)", option->fallback);
        wrap(fallback, column, HELP_COLUMN);
    }
    putchar('\n');
}

/* Of two options with one name, the earlier counts. */
static bool is_replaced(const cli_command *command, const cli_group *own, const vod_param *option) {
    for (const cli_group *group = command->groups; group < own; group++)
        for (const vod_param *earlier = group->options; earlier->name; earlier++)
            if (strcmp(earlier->name, option->name) == 0)
                return true;
    return false;
}

void cli_help_command(const cli_command *command) {
    printf("Usage: vodemu %s [OPTION...]%s%s\n  %s\n", command->name, command->operands ? " " : "",
           command->operands ? command->operands : "", command->summary);
    if (command->details) {
        putchar('\n');
        wrap(command->details, 0, 0);
        putchar('\n');
    }
    for (const cli_group *group = command->groups; group->options; group++) {
        if (group->title)
            printf("\n%s:\n", group->title);
        for (const vod_param *option = group->options; option->name; option++)
            if (!is_replaced(command, group, option))
                help_option(option);
    }
    puts("\nExample:");
    for (const char *line = command->example; *line; line += *line == '\n') {
        const int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length;
    }
}
