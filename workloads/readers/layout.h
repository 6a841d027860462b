/* How a text file is laid out: its format, its header, and which column means what, in which unit.
 * All of it is found from the first rows, unless options say. */
#ifndef VODEMU_WORKLOADS_READERS_LAYOUT_H
#define VODEMU_WORKLOADS_READERS_LAYOUT_H

#include "model/params.h"
#include "model/support/buffer.h"
#include "workloads/readers/dates.h"
#include "workloads/readers/numbers.h"
#include "workloads/readers/schema.h"
#include "workloads/readers/split.h"

typedef enum {
    VOD_FORMAT_AUTO,
    VOD_FORMAT_DELIMITED,
    VOD_FORMAT_JSONL,
    VOD_FORMAT_ORACLE_GENERAL,
    VOD_FORMAT_WEBCACHESIM,
    VOD_FORMAT_IDS,
    VOD_FORMAT_RATINGS,
    VOD_FORMAT_UMASS,
    VOD_FORMAT_COMMON_LOG,
    VOD_FORMAT_CLOUDFRONT,
    VOD_FORMAT_SQUID,
    VOD_FORMATS
} vod_format;

typedef struct {
    uint32_t index;       /* VOD_NONE when the role has no column */
    const vod_unit *unit; /* of plain numbers; NULL for ids */
    bool unit_stated;     /* by the name or an option */
    vod_mark mark;        /* the column's own, or else the file's */
    bool worded;          /* the first rows hold dates or H:MM:SS rather than plain numbers */
} vod_column;

/* Start with {.schema = ..., .options = ... or NULL}. */
typedef struct {
    const vod_schema *schema;
    const vod_params *options;
    vod_format format;
    vod_dialect dialect;
    vod_label *names; /* by column; NULL when columns have only numbers */
    uint32_t width;   /* the cells that a row has, not counting empty ones at its end */
    bool has_header;
    bool ragged;          /* rows may have any number of cells after those that are read */
    uint64_t title_lines; /* skipped above the table */
    vod_column columns[VOD_ROLES];
    vod_mark mark; /* for columns that show none */
    vod_date_order order;
    bool is_log; /* rows are HTTP requests, which are yet to be joined into viewings */
    /* What the first rows show of the times. */
    bool zoneless, dateless, maybe_serial, rounded;
    bool unit_too_fine; /* as with Unix seconds under the name time_ms */
    bool needs_order;   /* of day and month */
    bool clockless;     /* dates alone */
    /* Ids in the first rows that may not be what they seem; empty for none. */
    vod_label rounded_id, placeholder_id, listing_id;
} vod_layout;

void vod_layout_free(vod_layout *layout);

/* Fills in the layout from the text under `rows`, and moves that to the first row. */
bool vod_layout_find(vod_layout *layout, vod_cursor *rows, vod_error *error);

static inline bool vod_layout_has(const vod_layout *layout, vod_role role) {
    return layout->columns[role].index != VOD_NONE;
}

/* Whether any role reads this column. */
bool vod_layout_reads(const vod_layout *layout, uint32_t index);

/* An option's text, or NULL when it is unset or `auto`. */
const char *vod_layout_option(const vod_layout *layout, const char *name);
/* What --trace-format says. */
vod_format vod_format_chosen(const vod_params *options);

/* The format and the columns, for people. */
void vod_layout_describe(const vod_layout *layout, vod_buffer *text);
/* The option that gives this mapping, as a shell takes it, but with `unit` for `roles`. */
void vod_layout_spell(const vod_layout *layout, unsigned roles, const char *unit, vod_buffer *text);

/* Offers milliseconds for those of `roles` whose unit was assumed, if any. */
void vod_layout_advise(const vod_layout *layout, unsigned roles, vod_buffer *text);

/* Smaller numbers count from the start of the trace; this is March 1973. */
#define VOD_EARLIEST_UNIX_TIME (100000000 * VOD_SECOND)

/* Reads a cell of a time, date or end column. Returns NULL, or what is wrong with it. */
const char *vod_layout_moment(const vod_layout *layout, const vod_column *column, vod_cell cell,
                              vod_moment *moment);

/* The steps of vod_layout_find. Those that take `rows` look at a copy of it. */

/* How many roles the latest record names if it is a header; 0 if it lacks a required one. */
unsigned vod_columns_named(const vod_layout *layout, const vod_cursor *record);
/* Maps columns as `mapping` says, in the form of --columns. */
bool vod_columns_parse(vod_layout *layout, const char *mapping, vod_error *error);
bool vod_columns_match(vod_layout *layout, vod_cursor rows, vod_error *error);
/* Finds units, the decimal mark and the order of dates. */
bool vod_notation_find(vod_layout *layout, vod_cursor rows, vod_error *error);
/* The same for one column of times. */
void vod_notation_of_times(vod_layout *layout, vod_role role, vod_column *column, vod_cursor rows);

#endif
