#include "workloads/readers/hints.h"

#include "model/support/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { COMPARED_ROWS = 1000 };

/* A spreadsheet keeps few digits of a long number: 7.12346E+18. */
static bool is_rounded(vod_cell id) {
    return id.length >= 7 && id.length <= 20 && vod_is_digit(id.text[0]) &&
           strchr(".,", id.text[1]) && memcmp(id.text + id.length - 4, "E+", 2) == 0;
}

static void inspect_id(vod_layout *layout, vod_role role, vod_cell id) {
    if (is_rounded(id))
        layout->rounded_id = vod_cell_label(id);
    if (role != VOD_ROLE_CACHE && !layout->is_log &&
        vod_cell_among(id, "- null n/a #n/a #ref! \\n"))
        layout->placeholder_id = vod_cell_label(id);
    if (role == VOD_ROLE_CACHE && layout->schema == &vod_topology_schema &&
        strpbrk(vod_cell_label(id).text, ",;|"))
        layout->listing_id = vod_cell_label(id);
}

void vod_hints_gather(vod_layout *layout, vod_cursor rows) {
    static const vod_role ids[] = {VOD_ROLE_PEER, VOD_ROLE_CACHE, VOD_ROLE_VIDEO};
    for (int row = 0; row < COMPARED_ROWS && vod_cursor_next(&rows); row++)
        for (size_t i = 0; i < VOD_COUNT(ids); i++)
            inspect_id(layout, ids[i],
                       vod_cell_trim(vod_cursor_cell(&rows, layout->columns[ids[i]].index)));
}

typedef struct {
    const vod_schema *schema;
    const char *note;
    unsigned unless;      /* roles that, when read, make the column harmless */
    const char *parts[8]; /* of its name */
    const char *names;    /* or the whole name */
    const char *advice;
} hint;

static const char counts[] = "count views viewcount viewers plays playcount requests hits";

static const hint hints[] = {
    {&vod_trace_schema,
     "peer_unread",
     VOD_ROLE_BIT(PEER),
     {"user", "client", "viewer", "subscriber", "customer"},
     "",
     "if it is the peer, name it with --columns"},
    {&vod_trace_schema,
     "watch_unread",
     VOD_ROLE_BIT(WATCH) | VOD_ROLE_BIT(END),
     {"duration", "watch", "played", "dwell"},
     "minutes mins seconds secs",
     "if it is the watch, name it with --columns"},
    {&vod_trace_schema,
     "end_unread",
     VOD_ROLE_BIT(WATCH) | VOD_ROLE_BIT(END),
     {"endtime", "stoptime", "logout"},
     "to until",
     "if it is the end, name it with --columns"},
    {&vod_trace_schema,
     "count_unread",
     0,
     {0},
     counts,
     "each row is one request, whatever it counts"},
    {&vod_trace_schema,
     "event_unread",
     0,
     {0},
     "event eventtype eventname action",
     "each row is one request, so keep only the rows that start a viewing"},
    {&vod_demand_schema,
     "demand_count_unread",
     0,
     {0},
     counts,
     "each row is one viewing, whatever it counts"},
    {&vod_catalog_schema,
     "catalog_bitrate_unread",
     VOD_ROLE_BIT(SIZE),
     {"bitrate"},
     "",
     "give sizes instead, or every video plays at --bitrate"},
    {&vod_topology_schema,
     "topology_cache_unread",
     0,
     {0},
     "cache2 backup backupcache secondary secondarycache fallback fallbackcache",
     "give each link a row of its own"}};

static bool is_meant(const hint *one, const char *column) {
    const vod_label key = vod_name_key(column);
    const vod_unit *unit = NULL;
    bool meant = key.text[0] && vod_cell_among(vod_cell_of(key.text), one->names);
    for (const char *const *part = one->parts; *part; part++)
        meant = meant || strstr(key.text, *part);
    return meant && !strstr(key.text, "agent") && !vod_name_rank(column, VOD_ROLE_LENGTH, &unit);
}

/* A column under an unusual name would otherwise be passed over in silence. */
static bool hint_at_columns(const vod_layout *layout, vod_notes *notes, vod_error *error) {
    if (!layout->names || vod_layout_option(layout, layout->schema->columns_option))
        return true;
    unsigned read = layout->is_log ? VOD_ROLE_BIT(WATCH) : 0;
    for (vod_role role = 0; role < VOD_ROLES; role++)
        read |= vod_layout_has(layout, role) ? 1U << role : 0;
    for (const hint *one = hints; one < hints + VOD_COUNT(hints); one++) {
        if (one->schema != layout->schema || one->unless & read)
            continue;
        uint32_t i = 0;
        while (i < layout->width &&
               (vod_layout_reads(layout, i) || !is_meant(one, layout->names[i].text)))
            i++;
        if (i < layout->width && !vod_notes_printf(notes, one->note, NAN, error,
                                                   "warning: the column '%s' is not read; %s",
                                                   layout->names[i].text, one->advice))
            return false;
    }
    return true;
}

bool vod_hints_describe(const vod_layout *layout, const char *file, vod_notes *notes,
                        vod_error *error) {
    const struct {
        const char *note, *id, *remark;
    } ids[] = {{"ids_rounded", layout->rounded_id.text,
                "which a spreadsheet has rounded, so different ids may have become one; export "
                "them as text"},
               {"ids_placeholder", layout->placeholder_id.text,
                "which is read as an id like any other, so all its rows share one"},
               {"ids_listed", layout->listing_id.text,
                "which is read as one cache; give each link a row of its own"}};
    for (size_t i = 0; i < VOD_COUNT(ids); i++) {
        char note[64];
        snprintf(note, sizeof note, "%s_%s", layout->schema->name, ids[i].note);
        if (ids[i].id[0] &&
            !vod_notes_printf(notes, note, NAN, error, "warning: %s has the id '%s', %s", file,
                              ids[i].id, ids[i].remark))
            return false;
    }
    return hint_at_columns(layout, notes, error);
}
