#include "cli/options/file_clashes.h"

#include "placement/policy_list.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 }; /* as many as Linux follows */

/* A file, however its path is spelled. One that does not exist yet is a name in a folder. */
typedef struct {
    struct stat status; /* zero where there is not even the folder */
    char new_name[NAME_MAX + 1];
} identity;

static identity identify(const char *path, int descriptor_of_dash) {
    identity file = {0};
    if ((strcmp(path, "-") == 0 ? fstat(descriptor_of_dash, &file.status)
                                : stat(path, &file.status)) == 0)
        return file;
    char at[2 * PATH_MAX], target[PATH_MAX], folder[2 * PATH_MAX];
    snprintf(at, sizeof at, "%s", path);
    for (int links = 0; links < MOST_LINKS; links++) {
        const ssize_t length = readlink(at, target, sizeof target);
        if (length < 0)
            break;
        snprintf(folder, sizeof folder, "%s", target[0] == '/' ? "/" : dirname(at));
        snprintf(at, sizeof at, "%.*s/%.*s", PATH_MAX - 1, folder, (int)length, target);
    }
    snprintf(file.new_name, sizeof file.new_name, "%s", basename(at));
    if (stat(dirname(at), &file.status) != 0)
        file.status = (struct stat){0};
    return file;
}

/* Two outputs would mix in a pipe. But a terminal or /dev/null takes any number, and writing to a
 * stream takes nothing from its reader. */
static bool clashes(const identity *output, const char *path, bool written) {
    if (!path)
        return false;
    const identity other = identify(path, written ? STDOUT_FILENO : STDIN_FILENO);
    const mode_t mode = other.status.st_mode;
    return (S_ISREG(mode) || (*other.new_name && mode) ||
            (written && (S_ISFIFO(mode) || S_ISSOCK(mode)))) &&
           output->status.st_dev == other.status.st_dev &&
           output->status.st_ino == other.status.st_ino &&
           strcmp(output->new_name, other.new_name) == 0;
}

static bool clashes_with_input(const identity *output, const vod_params *params,
                               const vod_param *row) {
    bool found =
        row->type == VOD_PARAM_FILE && clashes(output, vod_params_text(params, row->name), false);
    for (size_t i = 0; row->type == VOD_PARAM_FILE && i < vod_params_given(params, row->name); i++)
        found = found || clashes(output, vod_params_item(params, row->name, i), false);
    return found;
}

/* A list that cannot be read is left for the command to refuse. */
static bool clashes_with_policies(const identity *output, const char *text) {
    vod_policy_list policies = {0};
    vod_error ignored;
    const bool parsed = text && vod_policy_list_parse(text, &policies, &ignored);
    bool found = false;
    for (size_t i = 0; parsed && i < policies.count; i++) {
        const vod_policy_spec *policy = &policies.items[i];
        const vod_param *row = NULL;
        found = found || clashes(output, policy->plugin_path, false);
        for (size_t j = 0; (row = vod_params_row(policy->params, j)); j++)
            found = found || clashes_with_input(output, policy->params, row);
    }
    vod_policy_list_free(&policies);
    return found;
}

/* `name` is the option that gives `path`, or NULL for the results on standard output. */
static bool check_output(const vod_params *options, const char *name, const char *path,
                         vod_error *error) {
    const identity output = identify(path, STDOUT_FILENO);
    const bool piped = strcmp(path, "-") == 0;
    const vod_param *row = NULL;
    for (size_t i = 0; (row = vod_params_row(options, i)); i++) {
        const char *other = vod_params_text(options, row->name),
                   *word = strstr(row->name, "policy");
        const bool written = name && row->type == VOD_PARAM_OUTPUT && strcmp(row->name, name) != 0;
        if (written && piped && vod_params_is(options, row->name, "-"))
            return vod_misuse(error, "only one of --%s and --%s can go to standard output", name,
                              row->name);
        if ((written && clashes(&output, other, true)) ||
            clashes_with_input(&output, options, row) ||
            (word && strcmp(word, "policy") == 0 && clashes_with_policies(&output, other)))
            return vod_misuse(error, "%s%s would overwrite %s, which --%s %s; choose another name",
                              piped ? "standard output" : "--", piped ? "" : name,
                              piped ? "a file" : path, row->name, written ? "writes" : "reads");
    }
    return true;
}

bool cli_refuse_clashes(const vod_params *options, vod_error *error) {
    const vod_param *row = NULL;
    for (size_t i = 0; (row = vod_params_row(options, i)); i++) {
        const char *path =
            row->type == VOD_PARAM_OUTPUT ? vod_params_text(options, row->name) : NULL;
        if (path && !check_output(options, row->name, path, error))
            return false;
    }
    return check_output(options, NULL, "-", error);
}
