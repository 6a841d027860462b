/* Runs each fuzz target on its kept inputs and on the sample files, whole and cut short. */
#include "tests/fuzz/targets.h"
#include "tests/support/check.h"

#include <glob.h>
#include <string.h>

enum { LONGEST_INPUT = 1 << 16, CUTS = 12 };

static void replay_file(const fuzz_target *target, const char *path) {
    static char bytes[LONGEST_INPUT];
    FILE *file = fopen(path, "rb");
    require(file);
    const size_t length = fread(bytes, 1, sizeof bytes, file);
    require(feof(file));
    fclose(file);
    for (size_t cut = 0; cut <= CUTS; cut++) {
        /* A copy of just this size, so that a sanitizer sees any read past its end. */
        const size_t kept = length * cut / CUTS;
        char *copy = malloc(kept + (kept == 0));
        require(copy);
        target->run(memcpy(copy, bytes, kept), kept);
        free(copy);
    }
}

TEST(kept_inputs_break_no_promise) {
    const char *source = getenv("VODEMU_SOURCE");
    require(source);
    for (const fuzz_target *target = fuzz_targets; target->name; target++) {
        char pattern[2048];
        glob_t found;
        snprintf(pattern, sizeof pattern,
                 "%s/tests/{workloads/samples,workloads/formats,fuzz/inputs/%s}/*", source,
                 target->name);
        require(glob(pattern, GLOB_BRACE, NULL, &found) == 0);
        for (size_t i = 0; i < found.gl_pathc; i++)
            replay_file(target, found.gl_pathv[i]);
        globfree(&found);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(kept_inputs_break_no_promise)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
