#include "tests/support/check.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void check_fail(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void check_error(const char *file, int line, bool failed, const vod_error *error,
                 const char *text) {
    if (!failed)
        check_fail(file, line, "succeeded, but should have failed with \"%s\"", text);
    if (!strstr(error->message, text))
        check_fail(file, line, "\"%s\" does not say \"%s\"", error->message, text);
}

void check_near(const char *file, int line, const char *what, double actual, double expected,
                double tolerance) {
    if (!(fabs(actual - expected) <= tolerance))
        check_fail(file, line, "%s is %.15g, not within %g of %.15g", what, actual, tolerance,
                   expected);
}

static test_path join(const char *folder, const char *name) {
    test_path path;
    require(snprintf(path.text, sizeof path.text, "%s/%s", folder, name) < (int)sizeof path.text);
    return path;
}

test_path test_data(const char *name) {
    const char *folder = getenv("VODEMU_TEST_DATA");
    const test_path path = join(folder ? folder : ".", name);
    if (access(path.text, R_OK) != 0) {
        print_message("skipped: %s is not under $VODEMU_TEST_DATA\n", name);
        skip();
    }
    return path;
}

static test_path scratch;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_scratch(void) {
    nftw(scratch.text, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

test_path test_scratch(const char *name) {
    if (!scratch.text[0]) {
        const char *temporary = getenv("TMPDIR");
        scratch = join(temporary ? temporary : "/tmp", "vodemu-test-XXXXXX");
        require(mkdtemp(scratch.text));
        atexit(remove_scratch);
    }
    return join(scratch.text, name);
}

test_path test_file(const char *name, const char *contents) {
    const test_path path = test_scratch(name);
    FILE *file = fopen(path.text, "w");
    require(file);
    fputs(contents, file);
    require(fclose(file) == 0);
    return path;
}
