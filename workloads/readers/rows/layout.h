/* How a text file is laid out: its format, its header, and which column means what, in which unit.
 */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_LAYOUT_H
#define VODEMU_WORKLOADS_READERS_ROWS_LAYOUT_H

#include "model/params.h"
#include "workloads/readers/cells/dates.h"
#include "workloads/readers/cells/numbers.h"
#include "workloads/readers/rows/formats.h"
#include "workloads/readers/rows/schema.h"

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
    const vod_format *format;
    vod_dialect dialect;
    vod_label *names; /* by column; NULL when columns have only numbers */
    uint32_t width;   /* the cells that a row has, not counting empty ones at its end */
    bool has_header;
    bool has_directives;  /* #Fields lines name the columns */
    bool ragged;          /* rows may have any number of cells after those that are read */
    uint64_t title_lines; /* skipped above the table */
    vod_column columns[VOD_ROLES];
    vod_mark mark; /* for columns that show none */
    vod_date_order order;
    bool is_log; /* rows are HTTP requests: `sent` has their bytes, and `size` the whole object's */
    bool is_mapped;                  /* an option gives all its roles */
    vod_unit typed_units[VOD_ROLES]; /* of a mapping, which `columns` then point to */
    vod_label events;                /* joined by | */
    /* Columns of a log that are read only when --columns asks, or VOD_NONE. */
    uint32_t cache_on_offer, elapsed_on_offer, sent_on_offer;
    /* What the first rows show of the times. */
    bool zoneless, dateless, maybe_serial, rounded;
    bool unit_too_fine;  /* as with Unix seconds under the name time_ms */
    bool needs_order;    /* of day and month */
    bool clockless;      /* dates alone */
    double sent_bitrate; /* of the first viewings that have bytes but no size; 0 for none */
    /* Ids in the first rows that may not be what they seem; empty for none. */
    vod_label rounded_id, placeholder_id, listing_id;
} vod_layout;

void vod_layout_free(vod_layout *layout);

static inline bool vod_layout_has(const vod_layout *layout, vod_role role) {
    return layout->columns[role].index != VOD_NONE;
}

/* Of a role's column, in a layout with names. */
static inline const char *vod_layout_name(const vod_layout *layout, vod_role role) {
    return layout->names[layout->columns[role].index].text;
}

bool vod_layout_has_urls(const vod_layout *layout);
/* False for a row whose event is not one of those that count. */
bool vod_layout_counts(const vod_layout *layout, const vod_cursor *row);
/* Whether any role reads this column. */
bool vod_layout_reads(const vod_layout *layout, uint32_t index);

/* Takes the names of the columns, and with them the width. */
bool vod_layout_name_columns(vod_layout *layout, const vod_cell *names, uint32_t count,
                             vod_error *error);

static inline bool vod_layout_is_trace(const vod_layout *layout) {
    return layout->schema == &vod_trace_schema;
}

/* An option's text, or NULL when it is unset or `auto`. */
const char *vod_layout_option(const vod_layout *layout, const char *name);

/* It has room for every role with the longest name. */
typedef struct {
    char text[VOD_ROLES * (sizeof(vod_label) + 64)];
} vod_phrase;

/* The option that adds one role to those that were found. */
vod_phrase vod_layout_spell_addition(const vod_layout *layout, vod_role role, uint32_t index);
/* The format and the columns, for people. */
vod_phrase vod_layout_describe(const vod_layout *layout);
/* The option that gives this mapping, as a shell takes it, but with `unit` for `roles`. */
vod_phrase vod_layout_spell(const vod_layout *layout, unsigned roles, const char *unit);
/* Offers milliseconds for those of `roles` whose unit was assumed, if any. */
vod_phrase vod_layout_advise(const vod_layout *layout, unsigned roles);
/* Appends the options for both mappings to the error, and is false. */
bool vod_layout_offer(const vod_layout *layout, const vod_layout *other, vod_error *error);

#endif
