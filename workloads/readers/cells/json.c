#include "workloads/readers/cells/json.h"

#include "model/support/memory.h"

#include <string.h>

enum { DEEPEST = 32, LONGEST_PATH = 256 };

typedef struct {
    vod_cursor *cursor;
    const char *at;
    char path[LONGEST_PATH];
} scanner;

static bool take(scanner *scan, char wanted) {
    while (scan->at < scan->cursor->end &&
           (*scan->at == ' ' || *scan->at == '\t' || vod_is_line_end(*scan->at)))
        scan->at++;
    const bool found = *scan->at == wanted;
    scan->at += found;
    return found;
}

/* After the opening quote. */
static bool scan_string(scanner *scan, vod_cell *cell) {
    const char *begin = scan->at, *at = begin;
    while (*at != '"' && !vod_is_line_end(*at))
        at += *at == '\\' && !vod_is_line_end(at[1]) ? 2 : 1;
    *cell = (vod_cell){begin, (uint32_t)(at - begin), VOD_JSON_QUOTED};
    scan->at = at + (*at == '"');
    return *at == '"';
}

static bool scan_word(scanner *scan, vod_cell *cell) {
    const char *begin = scan->at;
    while (vod_is_digit(*scan->at) || vod_is_letter(*scan->at) || *scan->at == '.' ||
           *scan->at == '-' || *scan->at == '+')
        scan->at++;
    *cell = vod_cell_between(begin, scan->at);
    if (vod_is_letter(*begin) && vod_cell_among(*cell, "null nan"))
        cell->length = 0;
    return scan->at > begin;
}

static void keep(scanner *scan, size_t path_length, vod_cell value) {
    vod_cursor *cursor = scan->cursor;
    vod_names *keys = cursor->dialect->keys;
    uint32_t column = vod_names_find(keys, scan->path, path_length);
    if (column == VOD_NONE && cursor->learning && vod_names_count(keys) < VOD_MOST_COLUMNS)
        vod_names_add(keys, scan->path, path_length, &column, cursor->learning);
    if (column < cursor->count)
        cursor->cells[column] = value;
}

/* The path's new length; from LONGEST_PATH on, values have no column. */
static size_t extend_path(scanner *scan, size_t length, vod_cell key) {
    if (length + 1 + key.length >= LONGEST_PATH)
        return LONGEST_PATH;
    if (length > 0)
        scan->path[length++] = '.';
    memcpy(scan->path + length, key.text, key.length);
    return length + key.length;
}

static bool scan_value(scanner *scan, size_t path_length, unsigned depth) {
    vod_cell cell;
    const char close = take(scan, '{') ? '}' : take(scan, '[') ? ']' : '\0';
    if (!close) {
        if (!(take(scan, '"') ? scan_string(scan, &cell) : scan_word(scan, &cell)))
            return false;
        if (path_length < LONGEST_PATH)
            keep(scan, path_length, cell);
        return true;
    }
    if (take(scan, close))
        return true;
    const char *first = scan->at;
    do {
        size_t inner = LONGEST_PATH;
        if (close == ']' && scan->at == first && *first == '"')
            inner = extend_path(scan, path_length, vod_cell_of("0"));
        if (close == '}') {
            if (!take(scan, '"') || !scan_string(scan, &cell) || !take(scan, ':'))
                return false;
            inner = extend_path(scan, path_length, cell);
        }
        if (depth == DEEPEST || !scan_value(scan, inner, depth + 1))
            return false;
    } while (take(scan, ','));
    return take(scan, close);
}

const char *vod_json_next_rows(vod_cursor *cursor, const char *at, vod_label *key) {
    scanner scan = {cursor, at};
    vod_cell name;
    while (scan.at < cursor->end &&
           (scan.at = memchr(scan.at, '"', (size_t)(cursor->end - scan.at)))) {
        scan.at++;
        if (!scan_string(&scan, &name) || !take(&scan, ':') || !take(&scan, '['))
            continue;
        const char *rows = scan.at;
        if (take(&scan, '{')) {
            *key = vod_cell_label(name);
            return rows;
        }
    }
    return NULL;
}

/* Passes over the rest of a wrapping object, up to the rows of the next one, if any. */
static const char *skip_wrapper(vod_cursor *cursor, const char *at) {
    for (vod_label key; (at = vod_json_next_rows(cursor, at, &key));)
        if (strcmp(key.text, cursor->dialect->rows_key.text) == 0)
            return at;
    return cursor->end;
}

const char *vod_json_after_syslog(const char *line) {
    /* What ends the words of syslog, of Kubernetes and of Docker Compose. */
    static const char *const endings[] = {": ", " stdout F ", " stderr F ", "  | "};
    const char *at = line + strcspn(line, "{\"\t,;\r\n");
    bool follows = false;
    for (size_t i = 0; *at == '{' && i < VOD_COUNT(endings); i++) {
        const size_t length = strlen(endings[i]);
        follows |= (size_t)(at - line) > length && memcmp(at - length, endings[i], length) == 0 &&
                   !memchr(line, '|', (size_t)(at - line) - length);
    }
    if (!follows)
        return line;
    return at[1 + strspn(at + 1, " ")] == '"' ? at : line;
}

const char *vod_split_json(vod_cursor *cursor) {
    scanner scan;
    scan.cursor = cursor;
    scan.at = cursor->start + strspn(cursor->start, " \t,");
    if (*scan.at == ']' && cursor->dialect->rows_key.text[0])
        return skip_wrapper(cursor, scan.at);
    scan.at = cursor->start + strspn(cursor->start, " \t[],");
    if (vod_is_line_end(*scan.at))
        return scan.at;
    if (*scan.at != '{')
        scan.at = vod_json_after_syslog(scan.at);
    cursor->count = vod_names_count(cursor->dialect->keys);
    for (uint32_t i = 0; i < cursor->count; i++)
        cursor->cells[i] = vod_cell_of("");
    if (*scan.at == '{' && scan_value(&scan, 0, 0)) {
        bool known = cursor->learning != NULL;
        for (uint32_t i = 0; !known && i < cursor->count; i++)
            known = cursor->cells[i].length > 0;
        if (!known)
            cursor->fault = "the object has none of the keys of the first ones";
        return scan.at;
    }
    if (scan.at < cursor->end || cursor->last)
        cursor->fault = "the line is not a whole JSON object";
    return cursor->end;
}
