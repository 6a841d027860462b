#include "cli/output/file.h"

#include "cli/output/terminal.h"
#include "model/support/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DRAINED_BYTES = 1 << 16 }; /* what a pipe holds */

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

bool cli_is_stdout(const char *path) {
    struct stat named, standard;
    return strcmp(path, "-") == 0 ||
           (stat(path, &named) == 0 && fstat(STDOUT_FILENO, &standard) == 0 &&
            named.st_dev == standard.st_dev && named.st_ino == standard.st_ino);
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
    *output = (cli_output){0};
    if (!path)
        return true;
    struct stat existing;
    const bool exists = stat(path, &existing) == 0, is_stdout = cli_is_stdout(path);
    const bool replaces = exists && !is_stdout && S_ISREG(existing.st_mode);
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

static bool write_text(cli_output *output, vod_error *error) {
    const bool ok = vod_buffer_check(&output->text, error) &&
                    (cli_put(vod_buffer_text(&output->text), output->stream) ||
                     cannot_write(output->path, error));
    vod_buffer_clear(&output->text);
    return ok;
}

bool cli_output_drain(cli_output *output, vod_error *error) {
    return (output->text.length < DRAINED_BYTES && !output->text.failed) ||
           write_text(output, error);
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
    const bool ok =
        !output->stream ||
        (write_text(output, error) &&
         ((fflush(output->stream) == 0 && (!output->temporary || put_in_place(output))) ||
          cannot_write(output->path, error)));
    cli_output_discard(output);
    return ok;
}

void cli_output_discard(cli_output *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary && !output->unnamed)
        unlink(output->temporary);
    vod_buffer_free(&output->text);
    free(output->temporary);
    free(output->path);
    *output = (cli_output){0};
}

bool cli_output_save(const char *path, vod_buffer *text, vod_error *error) {
    cli_output output;
    const bool opened = cli_output_open(&output, path, error);
    output.text = *text;
    *text = (vod_buffer){0};
    return cli_output_commit(&output, error) && opened;
}

bool cli_report_open(cli_output *output, const vod_params *options, vod_error *error) {
    return cli_output_open(output, vod_params_text(options, "report"), error) &&
           (output->stream != stdout ||
            vod_misuse(error,
                       "--report needs a file of its own: the results go to standard output"));
}

bool cli_output_report(cli_output *output, const char *path, char *report, vod_error *error) {
    const bool to_file = output->stream != stdout;
    vod_buffer_add(&output->text, report ? report : "");
    const bool ok = report && cli_output_commit(output, error);
    free(report);
    if (ok && to_file)
        cli_note("the report is in %s", path);
    return ok;
}
