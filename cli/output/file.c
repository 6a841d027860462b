#include "cli/output/file.h"

#include "model/support/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const char *path, vod_error *error) {
    return vod_fail(error, "cannot write %s: %s",
                    strcmp(path, "-") != 0 ? path : "to standard output", strerror(errno));
}

/* A descriptor for a new file beside the destination, or -1. */
static int open_beside(cli_output *output, vod_error *error) {
    char *copy = vod_strdup(output->path, error);
    if (!copy)
        return -1;
    const char *folder = dirname(copy);
    vod_buffer name = {0};
    vod_buffer_printf(&name, "%s/.vodemu-%ld-%lx.part", folder, (long)getpid(),
                      (unsigned long)(uintptr_t)output);
    int descriptor = -1;
#ifdef O_TMPFILE
    if (!name.failed && access("/proc/self/fd", X_OK) == 0)
        descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
    output->unnamed = descriptor >= 0;
    if (descriptor < 0 && !name.failed)
        descriptor = open(name.bytes, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0)
        output->temporary = name.bytes;
    else
        vod_buffer_free(&name);
    free(copy);
    return descriptor;
}

static bool same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_database(const char *path) {
    static const char magic[] = "SQLite format 3";
    char start[sizeof magic] = "";
    FILE *file = fopen(path, "rbe");
    const bool found =
        file && fread(start, sizeof start, 1, file) == 1 && memcmp(start, magic, sizeof magic) == 0;
    if (file)
        fclose(file);
    return found;
}

bool cli_output_open(cli_output *output, const char *path, vod_error *error) {
    struct stat existing, standard;
    const bool exists = stat(path, &existing) == 0;
    const bool is_stdout =
        strcmp(path, "-") == 0 ||
        (exists && fstat(STDOUT_FILENO, &standard) == 0 && same_file(&existing, &standard));
    const bool replaces = exists && !is_stdout && S_ISREG(existing.st_mode);
    *output = (cli_output){0};
    if (replaces && is_database(path))
        return vod_misuse(
            error, "%s is a database, and writing there would overwrite it; choose another name",
            path);
    output->path = replaces ? realpath(path, NULL) : vod_strdup(path, error);
    if (!output->path)
        return cannot_write(path, error);
    if (is_stdout) {
        output->stream = stdout;
    } else if (exists && !replaces) {
        output->stream = fopen(path, "we");
    } else if (!replaces || access(path, W_OK) == 0) {
        const int descriptor = open_beside(output, error);
        if (descriptor >= 0 && replaces)
            fchmod(descriptor, existing.st_mode & 0777);
        output->stream = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
        if (descriptor >= 0 && !output->stream)
            close(descriptor);
    }
    if (output->stream)
        return true;
    cannot_write(path, error);
    cli_output_discard(output);
    return false;
}

bool cli_output_write(cli_output *output, vod_buffer *text, vod_error *error) {
    const bool ok = vod_buffer_check(text, error) && (fwrite(vod_buffer_text(text), 1, text->length,
                                                             output->stream) == text->length ||
                                                      cannot_write(output->path, error));
    vod_buffer_clear(text);
    return ok;
}

static bool put_in_place(cli_output *output) {
    const int descriptor = fileno(output->stream);
    if (fsync(descriptor) != 0)
        return false;
    if (output->unnamed) {
        char self[48];
        snprintf(self, sizeof self, "/proc/self/fd/%d", descriptor);
        if (linkat(AT_FDCWD, self, AT_FDCWD, output->temporary, AT_SYMLINK_FOLLOW) != 0)
            return false;
        output->unnamed = false;
    }
    return rename(output->temporary, output->path) == 0;
}

bool cli_output_commit(cli_output *output, vod_error *error) {
    const bool ok = (fflush(output->stream) == 0 && !ferror(output->stream) &&
                     (!output->temporary || put_in_place(output))) ||
                    cannot_write(output->path, error);
    cli_output_discard(output);
    return ok;
}

void cli_output_discard(cli_output *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary && !output->unnamed)
        unlink(output->temporary);
    free(output->temporary);
    free(output->path);
    *output = (cli_output){0};
}

bool cli_output_save(const char *path, vod_buffer *text, vod_error *error) {
    cli_output output;
    const bool ok = cli_output_open(&output, path, error) &&
                    cli_output_write(&output, text, error) && cli_output_commit(&output, error);
    cli_output_discard(&output);
    return ok;
}

static bool clash(const char *path, const char *other) {
    struct stat a, b;
    if (!other || strcmp(path, "-") == 0)
        return false;
    if (stat(path, &a) != 0)
        return strcmp(path, other) == 0;
    return S_ISREG(a.st_mode) && stat(other, &b) == 0 && same_file(&a, &b);
}

bool cli_output_check_distinct(const vod_params *options, const char *name, vod_error *error) {
    const char *path = vod_params_text(options, name);
    const vod_param *row = NULL;
    for (size_t i = 0; path && (row = vod_params_row(options, i)); i++) {
        if (row->type != VOD_PARAM_FILE || strcmp(row->name, name) == 0)
            continue;
        bool found = clash(path, vod_params_text(options, row->name));
        for (size_t j = 0; j < vod_params_given(options, row->name); j++)
            found = found || clash(path, vod_params_item(options, row->name, j));
        if (found)
            return vod_misuse(error,
                              "--%s would overwrite %s, the file of --%s; choose another name",
                              name, path, row->name);
    }
    return true;
}
