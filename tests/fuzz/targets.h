/* The fuzz targets, one for each parser. A target aborts when a promise is broken. */
#ifndef VODEMU_TESTS_FUZZ_TARGETS_H
#define VODEMU_TESTS_FUZZ_TARGETS_H

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *name; /* also its folder under inputs/ */
    void (*run)(const char *bytes, size_t length);
} fuzz_target;

/* A row without a name ends it. */
extern const fuzz_target fuzz_targets[];

void fuzz_trace(const char *bytes, size_t length);
/* The first line is --columns, and the rest the trace. */
void fuzz_columns(const char *bytes, size_t length);
void fuzz_formats(const char *bytes, size_t length);
/* The first line is --log-format, and the rest the log. */
void fuzz_log_format(const char *bytes, size_t length);
void fuzz_files(const char *bytes, size_t length);
void fuzz_follow(const char *bytes, size_t length);
/* The lines are a URL, a host and a query. */
void fuzz_url(const char *bytes, size_t length);
/* The first line is --shard, and each of the others a --vary. */
void fuzz_vary(const char *bytes, size_t length);

#define PROMISE(condition)                                                                         \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition), abort()))

#endif
