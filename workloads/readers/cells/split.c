#include "workloads/readers/cells/split.h"

#include <string.h>

static const char *line_end(const char *at) {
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
    return vod_cell_between(cursor->start, line_end(cursor->start));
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
    cursor->count = vod_split_words(vod_cell_between(names, line_end(names)), cursor->cells);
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
        if (close < line_end(quote))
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

/* Takes the text up to the next space, and that space. */
static vod_cell take_word(const char **at, const char *end) {
    const char *begin = *at, *space = memchr(begin, ' ', (size_t)(end - begin));
    *at = space ? space + 1 : end;
    return vod_cell_between(begin, space ? space : end);
}

static bool is_address(vod_cell word) {
    const bool dots = memchr(word.text, '.', word.length) != NULL;
    return memmem(word.text, word.length, "::", 2) || (dots && vod_is_digit(word.text[0])) ||
           (word.length > 14 && word.text[4] == ':');
}

/* Before `client ident user` may stand a virtual host or syslog's own fields, and the client may be
 * the first of a list of proxies. */
static vod_cell find_client(const char *at, const char *end) {
    vod_cell client = take_word(&at, end);
    while (client.length > 0 && client.text[client.length - 1] != ',' &&
           memchr(at, ' ', (size_t)(end - at))) {
        const vod_cell word = take_word(&at, end);
        if (memchr(at, ' ', (size_t)(end - at)) &&
            (is_address(word) || (!is_address(client) && vod_cell_has_digit(word))))
            client = word;
    }
    client.length -= client.length > 0 && client.text[client.length - 1] == ',';
    return client;
}

/* `[host] client ident user [time] "method url protocol" status bytes ...` becomes the cells time,
 * client, method, url, status and bytes. */
const char *vod_split_common_log(vod_cursor *cursor) {
    const char *at = cursor->start, *end = line_end(at);
    const char *open = memmem(at, (size_t)(end - at), " [", 2);
    const char *close = open ? memmem(open, (size_t)(end - open), "] \"", 3) : NULL;
    const char *quote = close ? close + 3 : end;
    while (quote < end && *quote != '"')
        quote += *quote == '\\' ? 2 : 1;
    if (!close || quote + 2 >= end) {
        if (vod_cell_trim(vod_cell_between(at, end)).length > 0)
            cursor->fault = "the line is not in the common or combined log format";
        return end;
    }
    vod_cell *cells = cursor->cells;
    cells[0] = vod_cell_between(open + 2, close);
    cells[1] = find_client(at, open);
    at = close + 3;
    cells[2] = take_word(&at, quote);
    const char *protocol = memrchr(at, ' ', (size_t)(quote - at)); /* a URL may hold spaces */
    cells[3] = vod_cell_between(at, protocol ? protocol : quote);
    at = quote + 2;
    cells[4] = take_word(&at, end);
    cells[5] = take_word(&at, end);
    cursor->count = 6;
    return end;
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
        at = line_end(cursor->start);
    if (!cursor->last && at + (*at == '\r') >= cursor->end)
        return false;
    if (at - cursor->start > VOD_LONGEST_LINE)
        cursor->fault = "the row is longer than the limit of 1 MiB";
    /* A log's long lines are known to hold no other line end. */
    const char *uncounted = cursor->dialect->split == vod_split_common_log ? at : cursor->start;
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
