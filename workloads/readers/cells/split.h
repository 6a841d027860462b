/* Splits text into records and their cells. The text is never changed, and is followed by the
 * padding of text.h. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_SPLIT_H
#define VODEMU_WORKLOADS_READERS_CELLS_SPLIT_H

#include "model/support/names.h"
#include "workloads/readers/cells/cell.h"

enum { VOD_MOST_COLUMNS = 4096, VOD_LONGEST_LINE = 1 << 20 };

typedef struct vod_cursor vod_cursor;

/* Splits the record at the cursor's `start` and returns what follows it. Sets the fault, or returns
 * the end of the text, if it cannot. */
typedef const char *vod_splitter(vod_cursor *cursor);
typedef struct vod_line_pattern vod_line_pattern;

typedef struct {
    vod_splitter *split; /* NULL for delimited text */
    char separator;      /* ':' is `::`, ' ' is any run of blanks, and '\n' is none */
    vod_names
        *keys; /* of JSON, by column; nested ones as `user.id`, and an array's first as `a.0` */
    vod_label rows_key; /* of the JSON array that holds the rows, if an object wraps it */
    vod_line_pattern *pattern;
    bool has_single_lines; /* no record holds a line end, which saves looking for one */
    uint32_t wanted_cells; /* a splitter may stop after these; 0 for all */
} vod_dialect;

struct vod_cursor {
    const vod_dialect *dialect;
    const char *at, *end; /* what is left of the text */
    bool last;            /* no more text will follow */
    uint64_t lines_before;
    vod_error *learning; /* when set, new JSON keys become columns, and a failure is told here */
    /* The latest record. */
    const char *start;
    uint64_t line;
    vod_cell *cells; /* room for VOD_MOST_COLUMNS */
    uint32_t count;
    const char *fault; /* why it could not be split, or NULL */
};

/* Moves to the next record that is not blank. False when no whole one is left. */
bool vod_cursor_next(vod_cursor *cursor);

/* A cell of the latest record, which is empty if the record has no such column. */
static inline vod_cell vod_cursor_cell(const vod_cursor *cursor, uint32_t column) {
    return column < cursor->count ? cursor->cells[column] : (vod_cell){"", 0, VOD_UNQUOTED};
}

/* The first line of the latest record. */
vod_cell vod_cursor_line(const vod_cursor *cursor);
/* Whether it starts as a comment does. */
bool vod_cursor_is_remark(const vod_cursor *cursor);

const char *vod_line_end(const char *at);

static inline bool vod_is_line_end(char c) {
    return c == '\n' || c == '\r';
}

/* `cells` has room for VOD_MOST_COLUMNS. Returns how many there are. */
uint32_t vod_split_words(vod_cell text, vod_cell *cells);
/* If the latest record is the `#Fields:` line of a W3C log, makes the names in it its cells. */
bool vod_split_directive(vod_cursor *cursor);
uint64_t vod_count_line_ends(const char *at, const char *end);

#endif
