/* What every unit test includes: cmocka, and a few assertions and files of our own. */
#ifndef VODEMU_TESTS_SUPPORT_CHECK_H
#define VODEMU_TESTS_SUPPORT_CHECK_H

#include "model/error.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Unlike cmocka's own failures, this one is known to compilers and analysers not to return. */
_Noreturn void check_fail(const char *file, int line, const char *format, ...) VOD_PRINTF(3, 4);

#define require(condition)                                                                         \
    ((condition) ? (void)0 : check_fail(__FILE__, __LINE__, "%s", #condition))
/* `call` must succeed; it reports through a vod_error named `error`. */
#define require_ok(call) ((call) ? (void)0 : check_fail(__FILE__, __LINE__, "%s", error.message))
/* `call` must fail, with `text` in the message. */
#define require_error(call, text) check_error(__FILE__, __LINE__, !(call), &error, text)
#define require_near(actual, expected, tolerance)                                                  \
    check_near(__FILE__, __LINE__, #actual, actual, expected, tolerance)

void check_error(const char *file, int line, bool failed, const vod_error *error, const char *text);
void check_near(const char *file, int line, const char *what, double actual, double expected,
                double tolerance);

typedef struct {
    char text[1024];
} test_path;

/* A file under $VODEMU_TEST_DATA, such as "reference/demand.csv". Skips the test if it is absent.
 */
test_path test_data(const char *name);
/* A path in a folder that is removed when the program exits. */
test_path test_scratch(const char *name);
/* The same, with a file written there. */
test_path test_file(const char *name, const char *contents);

#endif
