#include "workloads/readers/rows/table.h"

#include "model/support/memory.h"
#include "model/support/units.h"
#include "model/system/topology_build.h"
#include "workloads/readers/rows/detection.h"
#include "workloads/readers/rows/layout_warnings.h"
#include "workloads/readers/rows/role_guess.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { READ_BYTES = 1 << 16, SAMPLE_BYTES = 1 << 18, LARGEST_SAMPLE = 1 << 25, FED_LINES = 20 };

vod_table *vod_table_create(const char *name, const vod_schema *schema, const vod_params *options,
                            vod_passed_over *passed, vod_error *error) {
    vod_table *table = vod_alloc(1, sizeof *table, error);
    vod_cell *cells = table ? vod_alloc(VOD_MOST_COLUMNS, sizeof *cells, error) : NULL;
    if (!cells) {
        free(table);
        return NULL;
    }
    table->name = name;
    table->layout = (vod_layout){.schema = schema, .options = options};
    table->text.encoding = vod_layout_option(&table->layout, "encoding");
    table->row.cells = cells;
    table->passed = passed;
    table->sample_bytes = SAMPLE_BYTES;
    /* A lost link or copy would change the system itself. */
    table->skips_bad_rows =
        options && vod_params_flag(options, "skip-bad-rows") && schema->columns_option;
    return table;
}

void vod_table_free(vod_table *table) {
    if (!table)
        return;
    vod_layout_free(&table->layout);
    vod_text_free(&table->text);
    free(table->row.cells);
    free(table);
}

static bool fail_at(const vod_table *table, uint64_t line, vod_error *error) {
    return vod_fail_in(error, "%s:%" PRIu64 ": ", table->name, line);
}

bool vod_table_locate(const vod_table *table, vod_error *error) {
    return fail_at(table, table->row.line, error);
}

static uint64_t count_lines(const vod_text *text) {
    return vod_count_line_ends(text->bytes, text->bytes + text->length);
}

static bool has_record(vod_cursor rows) {
    return vod_cursor_next(&rows);
}

static void adopt_layout(vod_table *table, const vod_cursor *rows) {
    const vod_layout *layout = &table->layout;
    table->laid_out = true;
    table->row = *rows;
    table->passed->title_lines += layout->title_lines;
    table->least_cells = layout->ragged ? 0 : layout->width;
    for (vod_role role = 0; role < VOD_ROLES; role++)
        if (vod_layout_has(layout, role))
            table->least_cells = VOD_MAX(table->least_cells, layout->columns[role].index + 1);
    table->layout.dialect.wanted_cells = table->least_cells;
}

/* Otherwise it could pass for a list of ids. Trailing zeros are only padding. */
static bool looks_binary(const vod_text *text) {
    size_t length = VOD_MIN(text->length, 4096), controls = 0;
    while (length > 0 && text->bytes[length - 1] == '\0')
        length--;
    for (size_t i = 0; i < length; i++) {
        const unsigned char byte = (unsigned char)text->bytes[i];
        controls += byte < '\t' || (byte > '\r' && byte < 0x1A);
    }
    return controls > 4 && controls > length / 32;
}

/* Decides the layout once enough text is in. A file with nothing in it never gets one. */
static bool lay_out(vod_table *table, vod_error *error) {
    vod_cursor rows = table->row;
    const vod_dialect lines = {.separator = '\n'};
    const bool enough = rows.last || table->text.length >= table->sample_bytes ||
                        (!table->stream && count_lines(&table->text) >= FED_LINES);
    rows.dialect = &lines;
    if (!enough && table->stream)
        return true;
    if (!has_record(rows) && !memchr(rows.at, '{', VOD_MIN(table->text.length, 16)))
        return table->text.length <= VOD_LONGEST_LINE ||
               vod_fail(error, "%s: the first row is longer than the limit of 1 MiB", table->name);
    if (enough && looks_binary(&table->text))
        return vod_fail(error, "%s is binary, in no format that is known as a %s file", table->name,
                        table->layout.schema->name);
    vod_error cause;
    const bool found = vod_layout_detect(&table->layout, &rows, &cause);
    /* A sorted log may run for twelve days before a date shows its order. */
    if (found && table->layout.needs_order && !table->layout.order && !rows.last && table->stream &&
        table->sample_bytes < LARGEST_SAMPLE) {
        table->sample_bytes = VOD_MIN(4 * table->sample_bytes, LARGEST_SAMPLE);
        vod_layout_free(&table->layout);
        return true;
    }
    const vod_format *chosen = NULL;
    vod_format_find(table->layout.options, &chosen, &(vod_error){0});
    const bool of_ids = table->layout.format && table->layout.format->separator == '\n';
    if (!found && table->layout.width == 0 && of_ids)
        vod_fail(
            &cause,
            "the first row is too long; JSON must be one object a line, or an array of objects");
    /* A lone title would pass for an id, and units show only in rows. */
    const bool doubtful = of_ids && !chosen;
    if (found && (enough || (!doubtful && has_record(rows)))) {
        adopt_layout(table, &rows);
        return true;
    }
    vod_layout_free(&table->layout);
    if (found || (!enough && cause.status != VOD_USAGE))
        return true;
    *error = cause;
    return vod_fail_in(error, "%s: ", table->name);
}

static char *make_space(vod_table *table, size_t count, vod_error *error) {
    if (table->row.at)
        vod_text_drop(&table->text, (size_t)(table->row.at - table->text.bytes));
    char *space = vod_text_space(&table->text, count, error);
    table->row.at = table->row.end = NULL;
    return space;
}

static bool commit(vod_table *table, size_t count, bool last, vod_error *error) {
    vod_text *text = &table->text;
    if (!vod_text_commit(text, count, last, error))
        return false;
    table->row.at = text->bytes;
    table->row.end = text->bytes + text->length;
    table->row.last = last;
    if (!text->undecodable)
        return table->laid_out || lay_out(table, error);
    vod_fail(error,
             "the text is not valid %s; the file is damaged, or --encoding must name another",
             text->encoding);
    return fail_at(table, table->row.lines_before + count_lines(text) + 1, error);
}

bool vod_table_feed(vod_table *table, const char *bytes, size_t count, vod_error *error) {
    char *space = make_space(table, count, error);
    if (space && count > 0)
        memcpy(space, bytes, count);
    return space && commit(table, count, count == 0, error);
}

static bool fill(vod_table *table, vod_error *error) {
    size_t count = 0;
    char *space = make_space(table, READ_BYTES, error);
    return space && vod_stream_read(table->stream, space, READ_BYTES, &count, error) &&
           commit(table, count, count < READ_BYTES, error);
}

vod_table *vod_table_open(vod_stream *stream, const vod_schema *schema, const vod_params *options,
                          vod_passed_over *passed, vod_error *error) {
    vod_table *table = vod_table_create(vod_stream_name(stream), schema, options, passed, error);
    if (!table)
        return NULL;
    table->stream = stream;
    while (fill(table, error))
        if (table->laid_out || table->row.last)
            return table;
    vod_table_free(table);
    return NULL;
}

bool vod_table_reject(vod_table *table, vod_error *error) {
    vod_passed_over *passed = table->passed;
    const char *start = table->row.start;
    /* An id may start with #, and so does a spreadsheet's #REF!, so only a row that cannot be read
     * is taken for a comment. */
    const vod_cell first = vod_cursor_cell(&table->row, 0);
    const bool remark = start[0] == '#' && (table->row.count < table->least_cells ||
                                            table->row.fault || start[1] == ' ' ||
                                            (first.length > 1 && vod_is_digit(start[1]) &&
                                             table->layout.columns[VOD_ROLE_TIME].index == 0));
    if (remark || strncmp(start, "```", 3) == 0 || strncmp(start, "// ", 3) == 0) {
        passed->comments++;
        return true;
    }
    /* Skipping another header would leave the rows below it under the wrong names. */
    if (table->layout.has_header && vod_roles_named(&table->layout, &table->row) > 1) {
        vod_fail(error, "the columns change here; give each part as a file of its own");
        return vod_table_locate(table, error);
    }
    vod_table_locate(table, error);
    if (!table->skips_bad_rows)
        return table->layout.schema->columns_option && !strstr(error->message, "choose with") &&
               vod_fail(error, "%s; correct the row, or pass --skip-bad-rows", error->message);
    if (passed->bad_rows++ == 0)
        snprintf(passed->first_bad_row, sizeof passed->first_bad_row, "; the first is %.480s",
                 error->message);
    return true;
}

/* Files joined with cat repeat their header. */
static bool repeats_names(const vod_table *table) {
    const vod_layout *layout = &table->layout;
    const vod_cursor *row = &table->row;
    if (row->count < layout->width || layout->width == 0)
        return false;
    const uint32_t last = layout->width - 1, telling = layout->names[last].text[0] ? last : 0;
    if (row->cells[telling].length == 0 ||
        row->cells[telling].text[0] != layout->names[telling].text[0])
        return false;
    for (uint32_t i = 0; i <= last; i++)
        if (strcmp(vod_cell_label(row->cells[i]).text, layout->names[i].text) != 0)
            return false;
    return true;
}

static bool check_shape(const vod_table *table, vod_error *error) {
    const vod_cursor *row = &table->row;
    const vod_layout *layout = &table->layout;
    if (row->fault)
        return vod_fail(error, "%s", row->fault);
    uint32_t count = row->count;
    while (count > layout->width &&
           (layout->ragged || vod_cell_trim(row->cells[count - 1]).length == 0))
        count--;
    if (count >= table->least_cells && count <= layout->width)
        return true;
    return vod_fail(error, "the row has %u %s, but %s %u", count, count == 1 ? "field" : "fields",
                    layout->has_header ? "the header has" : "the others have", layout->width);
}

/* Two stray quotes make one well-formed row of all the lines between them. */
static void count_run_on(vod_table *table) {
    const vod_cursor *row = &table->row;
    const vod_dialect *dialect = &table->layout.dialect;
    if (row->lines_before <= row->line || dialect->split)
        return;
    uint32_t separators = 0;
    for (const char *at = row->start; at < row->at; at++)
        separators += *at == dialect->separator;
    if (separators + 2 >= 2 * table->layout.width && table->passed->run_on_rows++ == 0)
        table->passed->first_run_on_line = row->line;
}

/* The lines of other events may go on in other ways, as S3's do that had no request. */
static bool is_other_event(const vod_table *table) {
    const vod_layout *layout = &table->layout;
    return layout->dialect.pattern && layout->columns[VOD_ROLE_EVENT].index < table->row.count &&
           !vod_layout_counts(layout, &table->row);
}

/* Without a whole row, it reads on in the stream and finds none. */
static bool next_in_text(vod_table *table, bool *found, vod_error *error) {
    vod_cursor *row = &table->row;
    while ((*found = table->laid_out && vod_cursor_next(row))) {
        if (*row->start == '#' && table->layout.has_directives) {
            /* Each part of a W3C log may declare other columns. */
            if (vod_split_directive(row) && !repeats_names(table))
                return vod_fail(error,
                                "the fields change here; give each part as a --trace of its own") ||
                       vod_table_locate(table, error);
        } else if ((row->fault || row->count != table->layout.width) && !is_other_event(table) &&
                   !check_shape(table, error)) {
            if (!vod_table_reject(table, error))
                return false;
        } else if (table->layout.has_header && repeats_names(table)) {
            continue;
        } else if (!vod_layout_counts(&table->layout, row)) {
            table->passed->other_events++;
        } else {
            count_run_on(table);
            return true;
        }
    }
    if (row->end - row->at <= 2 * VOD_LONGEST_LINE)
        return !table->stream || row->last || fill(table, error);
    vod_fail(error, "the row is longer than the limit of 1 MiB");
    return fail_at(table, row->lines_before + 1, error);
}

bool vod_table_next(vod_table *table, bool *found, vod_error *error) {
    for (bool more = true; more; more = more && !*found) {
        more = table->stream && !table->row.last;
        if (!next_in_text(table, found, error))
            return false;
    }
    return true;
}

bool vod_table_check(const vod_table *table, vod_role role, const char *fault, vod_error *error) {
    if (!fault)
        return true;
    const vod_label text = vod_cell_label(vod_table_cell(table, role));
    if (!text.text[0])
        return vod_fail(error, "the %s is empty", vod_role_name(role));
    return vod_fail(error, "the %s '%s' %s", vod_role_name(role), text.text, fault);
}

bool vod_table_id(vod_table *table, vod_role role, vod_cell *id, vod_error *error) {
    *id = vod_table_cell(table, role);
    const char *fault = vod_cell_id(id, &table->id);
    table->passed->legacy_ids += table->id.legacy_ids;
    table->id.legacy_ids = 0;
    return vod_table_check(table, role, fault, error);
}

bool vod_table_peer(vod_table *table, const vod_topology *listed, vod_peer *peer,
                    vod_error *error) {
    vod_cell id;
    if (!vod_table_id(table, VOD_ROLE_PEER, &id, error))
        return false;
    *peer = vod_peer_key(id.text, id.length);
    return !listed || vod_topology_has_peer(listed, *peer) ||
           vod_table_check(table, VOD_ROLE_PEER, "is not in the topology file", error);
}

bool vod_table_amount(const vod_table *table, vod_role role, int64_t *amount, vod_error *error) {
    const vod_cell cell = vod_table_cell(table, role);
    *amount = -1;
    if (cell.length == 0 || vod_cell_is_missing(cell))
        return true;
    const vod_column *column = &table->layout.columns[role];
    const int64_t unit = column->unit->factor;
    const char *fault =
        column->unit->kind == VOD_UNIT_RATE   ? vod_read_bitrate(cell, column->mark, unit, amount)
        : column->unit->kind == VOD_UNIT_SIZE ? vod_read_size(cell, column->mark, unit, amount)
                                              : vod_read_duration(cell, column->mark, unit, amount);
    if (!fault && *amount < 0 && *amount != -unit)
        fault = "is negative, and only -1 means unknown";
    return vod_table_check(table, role, fault, error);
}

static bool read_range(const vod_table *table, vod_role role, vod_byte_range *range,
                       vod_error *error) {
    return vod_table_check(table, role, vod_read_range(vod_table_cell(table, role), range), error);
}

bool vod_table_range(const vod_table *table, vod_byte_range *range, vod_error *error) {
    vod_byte_range end;
    if (!read_range(table, VOD_ROLE_RANGE, range, error))
        return false;
    if (range->first < 0 || range->last >= 0)
        return true;
    const bool ok = read_range(table, VOD_ROLE_RANGE_END, &end, error);
    range->last = end.first;
    return ok;
}

vod_outcome vod_table_outcome(const vod_table *table) {
    const vod_cell cell = vod_table_cell(table, VOD_ROLE_OUTCOME);
    if (cell.length > 0)
        return vod_read_outcome(cell);
    return table->layout.format->omits_misses && vod_layout_has(&table->layout, VOD_ROLE_OUTCOME)
               ? VOD_OUTCOME_MISS
               : VOD_OUTCOME_UNKNOWN;
}

bool vod_table_describe(const vod_table *table, const char *name, vod_notes *notes,
                        vod_error *error) {
    return (!name || vod_notes_printf(notes, name, NAN, error, "%s is read as %s", table->name,
                                      vod_layout_describe(&table->layout).text)) &&
           vod_layout_warn(&table->layout, table->name, notes, error);
}

bool vod_note_counts(vod_notes *notes, const vod_count_note *list, vod_error *error) {
    for (; list->name; list++)
        if (list->count > 0 &&
            !vod_notes_printf(notes, list->name, (double)list->count, error, "%s: %s%s",
                              list->subject, vod_format_grouped((double)list->count, 0).text,
                              list->more ? list->more : ""))
            return false;
    return true;
}

bool vod_passed_over_describe(const vod_passed_over *passed, const char *prefix, vod_notes *notes,
                              vod_error *error) {
    char run_on[128];
    snprintf(run_on, sizeof run_on,
             "; the first starts on line %" PRIu64 ", where a stray quote may hide the rows below",
             passed->first_run_on_line);
    const vod_count_note rows[] = {
        {"title_lines", passed->title_lines, "lines skipped above the table"},
        {"comment_lines", passed->comments, "comment lines skipped"},
        {"events_left_out", passed->other_events, "rows of other events, left out"},
        {"rows_skipped", passed->bad_rows, "malformed rows skipped", passed->first_bad_row},
        {"rows_run_on", passed->run_on_rows, "rows that run over several lines inside quotes",
         run_on},
        {"ids_not_utf8", passed->legacy_ids, "ids that are not UTF-8, read as Windows-1252",
         "; --encoding names another code page"}};
    for (size_t i = 0; i < VOD_COUNT(rows); i++) {
        char name[64], subject[128];
        snprintf(name, sizeof name, "%s%s%s", prefix, *prefix ? "_" : "", rows[i].name);
        snprintf(subject, sizeof subject, "%s%s%s%s", rows[i].more ? "warning: " : "", prefix,
                 *prefix ? " " : "", rows[i].subject);
        if (!VOD_NOTE_COUNTS(notes, error, {name, rows[i].count, subject, rows[i].more}))
            return false;
    }
    return true;
}

static bool take_all_rows(vod_table *table, const vod_table_job *job, vod_error *error) {
    uint64_t rows = 0; /* that were taken, not passed over */
    for (bool found = true; found;) {
        if (!vod_table_next(table, &found, error))
            return false;
        const uint64_t passed = table->passed->bad_rows + table->passed->comments;
        if (found && !job->take_row(table, job->context, error))
            return false;
        rows += found && passed == table->passed->bad_rows + table->passed->comments;
    }
    return rows > 0 || (table->laid_out && job->may_be_empty) ||
           vod_fail(error, "%s has no rows; a %s file has the header '%s' and rows below it",
                    table->name, job->schema->name, job->schema->header);
}

/* Columns under their native names need no remark. */
static bool is_native(const vod_layout *layout) {
    bool native = layout->has_header && layout->mark != VOD_MARK_COMMA;
    for (vod_role role = 0; native && role < VOD_ROLES; role++)
        native = !vod_layout_has(layout, role) ||
                 (strcmp(vod_layout_name(layout, role), vod_role_name(role)) == 0 &&
                  !layout->columns[role].worded && !layout->columns[role].unit_stated);
    return native;
}

bool vod_table_read(const char *path, const vod_table_job *job, const vod_params *options,
                    vod_inputs *inputs, vod_error *error) {
    vod_passed_over passed = {0};
    vod_stream *stream = vod_stream_open(path, error);
    vod_table *table = stream ? vod_table_open(stream, job->schema, options, &passed, error) : NULL;
    bool ok = table && take_all_rows(table, job, error);
    if (ok && inputs) {
        vod_notes *notes = &inputs->notes;
        char name[32];
        snprintf(name, sizeof name, "%s_columns", job->schema->name);
        ok = vod_table_describe(table, is_native(&table->layout) ? NULL : name, notes, error) &&
             vod_passed_over_describe(&passed, job->schema->name, notes, error) &&
             (!job->describe || job->describe(table, job->context, notes, error)) &&
             vod_stream_checksum(stream, &inputs->checksums, error);
    }
    vod_table_free(table);
    vod_stream_close(stream);
    return ok;
}
