#include "workloads/readers/cells/split.h"

#include <string.h>

const char *vod_line_end(const char *at) {
    while (!vod_is_line_end(*(at += strcspn(at, "\r\n"))))
        at++; /* a NUL */
    return at;
}

uint64_t vod_count_line_ends(const char *at, const char *end) {
    uint64_t count = 0;
    for (; at < end; at++)
        count += *at == '\n' || (*at == '\r' && at[1] != '\n');
    return count;
}

vod_cell vod_cursor_line(const vod_cursor *cursor) {
    return vod_cell_between(cursor->start, vod_line_end(cursor->start));
}

bool vod_cursor_is_remark(const vod_cursor *cursor) {
    const char *start = cursor->start;
    return *start == '#' || memcmp(start, "// ", 3) == 0 || memcmp(start, "```", 3) == 0 ||
           memcmp(start, "sep=", 4) == 0;
}

uint32_t vod_split_words(vod_cell text, vod_cell *cells) {
    uint32_t count = 0;
    for (const char *at = text.text, *end = at + text.length; at < end && count < VOD_MOST_COLUMNS;
         at++) {
        const char *begin = at;
        at += strcspn(at, " \t\r\n");
        if (at > begin)
            cells[count++] = vod_cell_between(begin, at);
    }
    return count;
}

bool vod_split_directive(vod_cursor *cursor) {
    static const char directive[] = "#Fields:";
    const char *names = cursor->start + strlen(directive);
    if (strncmp(cursor->start, directive, strlen(directive)) != 0)
        return false;
    cursor->count = vod_split_words(vod_cell_between(names, vod_line_end(names)), cursor->cells);
    return true;
}

static const char *skip_blanks(const char *at, char separator) {
    while (*at == ' ' || (*at == '\t' && separator != '\t'))
        at++;
    return at;
}

static bool ends_cell(const char *at, char separator) {
    return vod_is_line_end(*at) || (*at == separator && (separator != ':' || at[1] == ':')) ||
           (separator == ' ' && *at == '\t');
}

/* Returns the end of the quoted cell that opens at `quote`, or NULL if the quote is only text, as
 * in `"Weird" tales`. */
static const char *split_quoted(vod_cursor *cursor, const char *quote, vod_cell *cell) {
    const char separator = cursor->dialect->separator;
    const char *close = quote + 1;
    *cell = vod_cell_between(quote, quote);
    while ((close = memchr(close, '"', (size_t)(cursor->end - close))) && close[1] == '"')
        close += 2;
    if (close) {
        const char *after = separator == ' ' ? close + 1 : skip_blanks(close + 1, separator);
        *cell = (vod_cell){quote + 1, (uint32_t)(close - quote - 1), VOD_CSV_QUOTED};
        if (ends_cell(after, separator))
            return after;
        if (close < vod_line_end(quote))
            return NULL;
    }
    if (close || cursor->last || cursor->end - quote > VOD_LONGEST_LINE)
        cursor->fault = "a quote is not closed";
    return cursor->end;
}

static const char *split_delimited(vod_cursor *cursor) {
    const char separator = cursor->dialect->separator;
    for (const char *at = cursor->start;; at += separator == ':' ? 2 : 1) {
        at = skip_blanks(at, separator);
        if (separator == ' ' && vod_is_line_end(*at))
            return at;
        if (cursor->count == VOD_MOST_COLUMNS) {
            cursor->fault = "the row has more than the limit of 4,096 columns";
            return at;
        }
        vod_cell *cell = &cursor->cells[cursor->count++];
        const char *after = *at == '"' ? split_quoted(cursor, at, cell) : NULL;
        if (!after) {
            for (after = at; !ends_cell(after, separator);)
                after++;
            *cell = vod_cell_between(at, after);
        }
        at = after;
        if (vod_is_line_end(*at))
            return at;
    }
}

static bool is_blank(const vod_cursor *cursor) {
    for (uint32_t i = 0; i < cursor->count; i++)
        if (vod_cell_trim(cursor->cells[i]).length > 0)
            return false;
    return !cursor->fault;
}

static bool split_record(vod_cursor *cursor) {
    const char *at = cursor->at;
    /* Byte-order marks also turn up inside files that were joined with cat. */
    while (memcmp(at, "\xef\xbb\xbf", 3) == 0)
        at += 3;
    cursor->start = at;
    cursor->line = cursor->lines_before + 1;
    cursor->count = 0;
    cursor->fault = NULL;
    at = cursor->dialect->split ? cursor->dialect->split(cursor) : split_delimited(cursor);
    if (cursor->fault)
        at = vod_line_end(cursor->start);
    if (!cursor->last && at + (*at == '\r') >= cursor->end)
        return false;
    if (at - cursor->start > VOD_LONGEST_LINE)
        cursor->fault = "the row is longer than the limit of 1 MiB";
    const char *uncounted = cursor->dialect->has_single_lines ? at : cursor->start;
    if (at < cursor->end && vod_is_line_end(*at))
        at += at[0] == '\r' && at[1] == '\n' && at + 1 < cursor->end ? 2 : 1;
    cursor->lines_before += vod_count_line_ends(uncounted, at);
    cursor->at = at;
    return true;
}

bool vod_cursor_next(vod_cursor *cursor) {
    while (cursor->at < cursor->end && split_record(cursor))
        if (!is_blank(cursor))
            return true;
    return false;
}
