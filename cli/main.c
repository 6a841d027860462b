/* Finds the command, parses its options, and turns its outcome into an exit status. */
#include "cli/help.h"
#include "cli/options/file_clashes.h"
#include "cli/options/scenario_file.h"
#include "cli/output/terminal.h"
#include "cli/signals.h"
#include "model/support/suggest.h"

#include <errno.h>
#include <fcntl.h>
#include <gsl/gsl_errno.h>
#include <string.h>
#include <unistd.h>

/* Each is defined in its file of commands/. */
extern const cli_command cli_size_command, cli_run_command, cli_place_command, cli_curve_command,
    cli_paper_command, cli_trace_inspect_command, cli_trace_generate_command,
    cli_trace_convert_command, cli_trace_formats_command, cli_sweep_command, cli_merge_command,
    cli_runs_command, cli_query_command, cli_report_command, cli_policies_command,
    cli_drive_command;

static const cli_command *const commands[] = {&cli_size_command,
                                              &cli_run_command,
                                              &cli_drive_command,
                                              &cli_place_command,
                                              &cli_curve_command,
                                              &cli_paper_command,
                                              &cli_trace_inspect_command,
                                              &cli_trace_generate_command,
                                              &cli_trace_convert_command,
                                              &cli_trace_formats_command,
                                              &cli_sweep_command,
                                              &cli_merge_command,
                                              &cli_runs_command,
                                              &cli_query_command,
                                              &cli_report_command,
                                              &cli_policies_command,
                                              NULL};

enum { MOST_GROUPS = 24 };

static bool is_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

/* Takes a command of one or two words off `words`. */
static const cli_command *find_command(char ***words, vod_error *error) {
    const bool two = strcmp((*words)[0], "trace") == 0 && (*words)[1];
    char typed[128];
    snprintf(typed, sizeof typed, "%s%s%s", (*words)[0], two ? " " : "", two ? (*words)[1] : "");
    *words += two ? 2 : 1;
    vod_suggestion nearest = {.typed = typed};
    for (size_t i = 0; commands[i]; i++) {
        if (strcmp(commands[i]->name, typed) == 0)
            return commands[i];
        vod_suggest(&nearest, commands[i]->name);
    }
    if (strcmp(typed, "trace") == 0)
        vod_misuse(error, "say what to do with a trace: inspect, generate or convert");
    else if (nearest.best)
        vod_misuse(error, "unknown command '%s'; did you mean '%s'?", typed, nearest.best);
    else
        vod_misuse(error, "unknown command '%s'; 'vodemu --help' lists them", typed);
    return NULL;
}

static bool refuse_option(const cli_command *command, const vod_params *options, const char *word,
                          vod_error *error) {
    vod_suggestion nearest = {.typed = word + strspn(word, "-")};
    const vod_param *option = NULL;
    for (size_t i = 0; (option = vod_params_row(options, i)); i++)
        vod_suggest(&nearest, option->name);
    if (nearest.best)
        return vod_misuse(error, "unknown option '%s'; did you mean '--%s'?", word, nearest.best);
    return vod_misuse(error, "unknown option '%s'; 'vodemu %s --help' lists them", word,
                      command->name);
}

/* Takes `--name value`, `--name=value` or a flag off `words`. */
static bool take_option(const cli_command *command, vod_params *options, char ***words,
                        vod_error *error) {
    char *word = *(*words)++;
    const int length = (int)strcspn(word, "=");
    const char *value = word[length] ? word + length + 1 : NULL;
    char name[128];
    snprintf(name, sizeof name, "%.*s", length, word);
    const vod_param *option = name[1] == '-' ? vod_params_find(options, name + 2) : NULL;
    if (!option)
        return refuse_option(command, options, name, error);
    if (!value && option->type == VOD_PARAM_FLAG)
        value = "true";
    if (!value) {
        if (!**words || (strncmp(**words, "--", 2) == 0 && vod_params_find(options, **words + 2)))
            return vod_misuse(error, "%s needs a value: %s", name, cli_value_name(option));
        value = *(*words)++;
    }
    /* A later value would silently drop the policies named before it. */
    if (strcmp(option->name, "policy") == 0 && vod_params_given(options, "policy"))
        return vod_misuse(error, "--policy is given twice; list the policies with commas");
    return vod_params_set(options, option->name, value, error) ||
           (error->status == VOD_USAGE && vod_fail_in(error, "--"));
}

/* The operands are gathered at the front of `words`. */
static bool parse(const cli_command *command, char **words, cli_arguments *arguments,
                  vod_error *error) {
    arguments->operands = words;
    for (bool options_ended = false; *words;) {
        if (!options_ended && strcmp(*words, "--") == 0) {
            options_ended = true;
            words++;
        } else if (!options_ended && (*words)[0] == '-' && (*words)[1]) {
            if (!take_option(command, arguments->options, &words, error))
                return false;
        } else if (command->operands) {
            arguments->operands[arguments->operand_count++] = *words++;
        } else {
            return vod_misuse(error, "unexpected '%s'; 'vodemu %s --help' lists the options",
                              *words, command->name);
        }
    }
    for (size_t i = 0; command->operand_option && i < arguments->operand_count; i++)
        if (!vod_params_set(arguments->options, command->operand_option, arguments->operands[i],
                            error))
            return false;
    return true;
}

static bool run_command(char **words, bool help, vod_error *error) {
    const cli_command *command = find_command(&words, error);
    if (!command)
        return false;
    for (char **word = words; *word && strcmp(*word, "--") != 0; word++)
        help = help || is_help(*word);
    if (help) {
        cli_help_command(command);
        return true;
    }
    const vod_param *tables[MOST_GROUPS + 1] = {0};
    for (size_t i = 0; i < MOST_GROUPS && command->groups[i].options; i++)
        tables[i] = command->groups[i].options;
    cli_arguments arguments = {.options = vod_params_create(tables, error)};
    if (arguments.options && parse(command, words, &arguments, error))
        arguments.typed = vod_params_copy(arguments.options, error);
    const bool ok = arguments.typed && cli_scenario_apply(arguments.options, error) &&
                    cli_refuse_clashes(arguments.options, error) && command->run(&arguments, error);
    vod_params_free(arguments.options);
    vod_params_free(arguments.typed);
    return ok;
}

static bool dispatch(char **words, vod_error *error) {
    const bool help = is_help(words[0]) || strcmp(words[0], "help") == 0;
    if (strcmp(words[0], "--version") == 0)
        puts("vodemu " PACKAGE_VERSION);
    else if (help && !words[1])
        cli_help_commands(stdout, commands, "");
    else if (strcmp(words[0], "trace") == 0 && words[1] && is_help(words[1]))
        cli_help_commands(stdout, commands, "trace");
    else
        return run_command(words + help, help, error);
    return true;
}

/* Otherwise the next file opened would take a closed descriptor's place, and get its text. What
 * holds the place can be neither read nor written, so using it still fails. */
static bool hold_standard_descriptors(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 && open("/", O_PATH) != descriptor)
            return false;
    return true;
}

int main(int argc, char **argv) {
    if (!hold_standard_descriptors())
        return VOD_FAILED;
    cli_signals_install();
    gsl_set_error_handler_off();
    if (argc < 2) {
        cli_help_commands(stderr, commands, "");
        return VOD_USAGE;
    }
    vod_error error = {VOD_FAILED, "failed"};
    errno = 0;
    if (dispatch(argv + 1, &error) &&
        ((fflush(stdout) == 0 && !ferror(stdout)) ||
         vod_fail(&error, "cannot write to standard output: %s", strerror(errno))))
        return VOD_OK;
    cli_note("vodemu: %s", error.message);
    return (int)error.status;
}
