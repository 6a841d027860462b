#include "workloads/readers/rows/layout_warnings.h"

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

void vod_odd_ids_find(vod_layout *layout, vod_cursor rows) {
    static const vod_role ids[] = {VOD_ROLE_PEER, VOD_ROLE_CACHE, VOD_ROLE_VIDEO};
    for (int row = 0; row < COMPARED_ROWS && vod_cursor_next(&rows); row++)
        for (size_t i = 0; i < VOD_COUNT(ids) && vod_layout_counts(layout, &rows); i++)
            inspect_id(layout, ids[i],
                       vod_cell_trim(vod_cursor_cell(&rows, layout->columns[ids[i]].index)));
}

static int64_t amount_in(const vod_layout *layout, vod_role role, const vod_cursor *row) {
    const vod_column *column = &layout->columns[role];
    const vod_cell cell = vod_cursor_cell(row, column->index);
    int64_t amount = 0;
    const bool read = vod_layout_has(layout, role) &&
                      !(role == VOD_ROLE_WATCH ? vod_read_duration : vod_read_size)(
                          cell, column->mark, column->unit->factor, &amount);
    return read ? VOD_MAX(amount, 0) : 0;
}

void vod_sent_bitrate_find(vod_layout *layout, vod_cursor rows) {
    double bits = 0, seconds = 0;
    if (layout->is_log || !vod_layout_has(layout, VOD_ROLE_SENT) ||
        vod_layout_has(layout, VOD_ROLE_BITRATE))
        return;
    for (int row = 0; row < COMPARED_ROWS && vod_cursor_next(&rows); row++)
        if (vod_layout_counts(layout, &rows) && amount_in(layout, VOD_ROLE_SIZE, &rows) == 0) {
            bits += 8 * (double)amount_in(layout, VOD_ROLE_SENT, &rows);
            seconds += vod_seconds(amount_in(layout, VOD_ROLE_WATCH, &rows));
        }
    layout->sent_bitrate = seconds > 0 ? bits / seconds : 0;
}

/* A viewing's bytes follow from its watch, whatever the file says was sent. */
static bool warn_of_bitrate(const vod_layout *layout, const char *file, vod_notes *notes,
                            vod_error *error) {
    const double most_error = 0.05, sent = layout->sent_bitrate;
    return sent < 1000 ||
           fabs(vod_params_number(layout->options, "bitrate") / sent - 1) <= most_error ||
           vod_notes_printf(
               notes, "sent_bitrate", sent, error,
               "warning: the first viewings in %s were sent at another rate than they "
               "play at here, so the bytes are not the file's; pass --bitrate %.0fkbit/s",
               file, sent / 1000);
}

/* A column that seems to matter. */
typedef struct {
    const vod_schema *schema;
    const char *note, *advice;
    const char *names;    /* that it may have */
    unsigned unless;      /* roles that, when read, make the column harmless */
    const char *parts[8]; /* that its name may hold instead */
} telling_column;

static const char counts[] = "count views viewcount viewers plays playcount requests hits";

static const telling_column telling[] = {
    {&vod_trace_schema, "peer_unread", "if it is the peer, name it with --columns", "",
     VOD_ROLE_BIT(PEER), .parts = {"user", "client", "viewer", "subscriber", "customer"}},
    {&vod_trace_schema, "watch_unread", "if it is the watch, name it with --columns",
     "minutes mins seconds secs", VOD_ROLE_BIT(WATCH) | VOD_ROLE_BIT(END),
     .parts = {"duration", "watch", "played", "dwell"}},
    {&vod_trace_schema, "end_unread", "if it is the end, name it with --columns", "to until",
     VOD_ROLE_BIT(WATCH) | VOD_ROLE_BIT(END), .parts = {"endtime", "stoptime", "logout"}},
    {&vod_trace_schema, "offset_unread",
     "if it is where play starts, name it with --columns or pass --segment 4s", "offset",
     VOD_ROLE_BIT(OFFSET) | VOD_ROLE_BIT(STOP_OFFSET)},
    {&vod_trace_schema, "count_unread", "each row is one request, whatever it counts", counts},
    {&vod_trace_schema, "event_unread",
     "each row is one request; --columns event=NAME:VALUE keeps only the rows with that value",
     "event eventtype eventname action", VOD_ROLE_BIT(EVENT)},
    {&vod_trace_schema, "rendition_unread",
     "if a video is stored in several, name it with --columns", "rendition",
     VOD_ROLE_BIT(RENDITION)},
    {&vod_demand_schema, "demand_count_unread", "each row is one viewing, whatever it counts",
     counts},
    {&vod_catalog_schema, "catalog_bitrate_unread",
     "give sizes instead, or every video plays at --bitrate", "", VOD_ROLE_BIT(SIZE),
     .parts = {"bitrate"}},
    {&vod_topology_schema, "topology_cache_unread", "give each link a row of its own",
     "cache2 backup backupcache secondary secondarycache fallback fallbackcache"}};

static bool is_meant(const telling_column *one, const char *column) {
    const vod_label key = vod_name_key(column);
    const vod_unit *unit = NULL;
    bool meant = key.text[0] && vod_name_among(column, one->names);
    for (const char *const *part = one->parts; *part; part++)
        meant = meant || strstr(key.text, *part);
    return meant && !strstr(key.text, "agent") && !vod_name_rank(column, VOD_ROLE_LENGTH, &unit);
}

/* A column under an unusual name would otherwise be passed over in silence. */
static bool warn_of_unread(const vod_layout *layout, vod_notes *notes, vod_error *error) {
    if (!layout->names || layout->is_mapped || layout->format->columns)
        return true;
    unsigned read = layout->is_log ? VOD_ROLE_BIT(WATCH) : 0;
    for (vod_role role = 0; role < VOD_ROLES; role++)
        read |= vod_layout_has(layout, role) ? 1U << role : 0;
    for (const telling_column *one = telling; one < telling + VOD_COUNT(telling); one++) {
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

static bool offer_roles(const vod_layout *layout, const char *file, vod_notes *notes,
                        vod_error *error) {
    const struct {
        vod_role role;
        uint32_t index;
        const char *note, *before, *after;
    } offers[] = {
        {VOD_ROLE_CACHE, layout->cache_on_offer, "cache_unread", "",
         " says which cache served each row; to send it there"},
        {VOD_ROLE_ELAPSED, layout->elapsed_on_offer, "elapsed_unread", "warning: a field of ",
         " that is not read may be the seconds that a reply took; if so, and the time is its end, "
         "as in nginx,"},
        {VOD_ROLE_SENT, layout->sent_on_offer, "sent_unread", "warning: the first replies in ",
         " are all small, and a later field is large; if that is the bytes sent,"}};
    for (size_t i = 0; i < VOD_COUNT(offers); i++)
        if (offers[i].index != VOD_NONE &&
            !vod_notes_printf(
                notes, offers[i].note, NAN, error, "%s%s%s pass %s", offers[i].before, file,
                offers[i].after,
                vod_layout_spell_addition(layout, offers[i].role, offers[i].index).text))
            return false;
    return true;
}

bool vod_layout_warn(const vod_layout *layout, const char *file, vod_notes *notes,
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
    return warn_of_unread(layout, notes, error) && warn_of_bitrate(layout, file, notes, error) &&
           offer_roles(layout, file, notes, error) &&
           (!layout->clockless ||
            vod_notes_printf(
                notes, "times_without_clocks", NAN, error,
                "warning: the times in %s are only dates, so each day's requests start together; "
                "--columns date=...,time=... adds a time of day",
                file)) &&
           (!layout->unit_too_fine ||
            vod_notes_printf(notes, "time_unit_doubt", NAN, error,
                             "warning: the times in %s are read as %s, but look like Unix times in "
                             "a larger unit; --columns time=NAME:s,... states the unit",
                             file, layout->columns[VOD_ROLE_TIME].unit->name)) &&
           (!layout->rounded ||
            vod_notes_printf(notes, "times_rounded", NAN, error,
                             "warning: a spreadsheet has rounded the times in %s, as in 1.7E+09; "
                             "export them as whole numbers",
                             file)) &&
           (!layout->dateless || vod_layout_has(layout, VOD_ROLE_DATE) ||
            vod_notes_printf(notes, "times_without_dates", NAN, error,
                             "warning: the times in %s have no date, so all fall on one day; "
                             "--columns date=... names a column of dates",
                             file));
}
