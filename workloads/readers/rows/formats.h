/* The formats of traces that are known by name. A new one is one entry in formats.c. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_FORMATS_H
#define VODEMU_WORKLOADS_READERS_ROWS_FORMATS_H

#include "model/params.h"
#include "workloads/readers/cells/split.h"

typedef enum {
    /* These three name their own columns, whose roles are found from the names. */
    VOD_SYNTAX_DELIMITED,
    VOD_SYNTAX_JSON,
    VOD_SYNTAX_W3C,
    VOD_SYNTAX_NAMED, /* any of the three, when it has all the columns in `marks` */
    VOD_SYNTAX_LINES, /* known by one line that splits, with a time, status and bytes that read */
    VOD_SYNTAX_BARE,  /* delimited without a header, and known by its separator */
    VOD_SYNTAX_BINARY
} vod_syntax;

typedef struct {
    const char *name, *words; /* for --trace-format, and for people */
    vod_syntax syntax;
    /* As --columns gives them. A role may come several times: its first column that the file fills
     * counts, and a file need not have any. `elapsed` belongs only where the time is the end. */
    const char *columns;
    bool is_log; /* rows are HTTP requests */
    /* What the time is of a request. It is the end without `elapsed` when no column can tell. */
    enum { VOD_STAMP_UNKNOWN, VOD_STAMP_START, VOD_STAMP_END, VOD_STAMP_EITHER } stamp;
    const char *marks; /* joined by commas */
    /* Lines are split by a pattern (line_pattern.h), a splitter, which may use it, or a separator.
     */
    const char *pattern, *pattern_tail;
    vod_splitter *split;
    char separator;
    const char *names;             /* of the columns that no pattern names, joined by spaces */
    bool (*fits)(vod_cursor rows); /* a further test, of the rows from the first that splits */
    bool omits_misses;             /* an outcome is only written for a hit */
} vod_format;

/* In the order in which they are tried, then NULL. */
const vod_format *vod_format_at(size_t index);
/* The first with this syntax. */
const vod_format *vod_format_of(vod_syntax syntax);
/* What --trace-format names; NULL for `auto`. */
bool vod_format_find(const vod_params *options, const vod_format **format, vod_error *error);

/* For lines that --log-format describes, and for those whose fields --columns counts. */
extern const vod_format vod_format_described, vod_format_counted;

#endif
