#include "workloads/readers/cells/log_lines.h"

#include <stddef.h>
#include <string.h>

enum { TIME, CLIENT, METHOD, URL, STATUS, BYTES, HOST, COMMON_CELLS };

static const char *find(const char *at, const char *end, char wanted) {
    const char *found = at < end ? memchr(at, wanted, (size_t)(end - at)) : NULL;
    return found ? found : end;
}

const char *vod_closing_quote(const char *at, const char *end) {
    for (const char *quote = at; (quote = find(quote, end, '"')) < end; quote++) {
        const char *escapes = quote;
        while (escapes > at && escapes[-1] == '\\')
            escapes--;
        if ((quote - escapes) % 2 == 0)
            return quote;
    }
    return end;
}

/* Takes the text up to the next space, and that space. */
static vod_cell take_word(const char **at, const char *end) {
    const char *begin = *at, *space = find(begin, end, ' ');
    *at = space + (space < end);
    return vod_cell_between(begin, space);
}

/* Passes over the label of `rt=0.250` or `xff="..."`. `bytes=` belongs to its range. */
static const char *after_label(const char *at, const char *end) {
    const char *sign = at;
    while (sign < end && (vod_is_letter(*sign) || *sign == '_'))
        sign++;
    return sign > at && sign < end && *sign == '=' &&
                   !vod_cell_among(vod_cell_between(at, sign), "bytes")
               ? sign + 1
               : at;
}

static vod_cell take_field(const char **at, const char *end) {
    const char *open = *at;
    const char *close = *open == '"'   ? vod_closing_quote(open + 1, end)
                        : *open == '[' ? find(open, end, ']')
                                       : end;
    /* `[::1]:443` is a word. */
    if (close == end || (close + 1 < end && close[1] != ' '))
        return take_word(at, end);
    *at = close + 1;
    return vod_cell_between(open + 1, close);
}

/* Adds cells until there are as many as the dialect wants, or the line ends. */
static void take_fields(vod_cursor *cursor, const char *at, const char *end, bool labelled) {
    const uint32_t wanted = cursor->dialect->wanted_cells;
    while (cursor->count < (wanted ? wanted : VOD_MOST_COLUMNS)) {
        while (at < end && *at == ' ')
            at++;
        if (at == end)
            break;
        at = labelled ? after_label(at, end) : at;
        cursor->cells[cursor->count++] = take_field(&at, end);
    }
}

const char *vod_split_log_fields(vod_cursor *cursor) {
    const char *end = vod_line_end(cursor->start);
    take_fields(cursor, cursor->start, end, false);
    return end;
}

bool vod_is_request_line(vod_cell cell) {
    const char *end = cell.text + cell.length, *first = find(cell.text, end, ' ');
    const char *last = memrchr(cell.text, ' ', cell.length);
    return last && first < last && end - last > 5 && memcmp(last, " HTTP", 5) == 0;
}

bool vod_is_address(vod_cell cell) {
    if (cell.length == 0)
        return false;
    return (vod_is_digit(cell.text[0]) && memchr(cell.text, '.', cell.length)) ||
           memmem(cell.text, cell.length, "::", 2) || (cell.length > 14 && cell.text[4] == ':');
}

bool vod_is_host_name(vod_cell cell) {
    const char *end = find(cell.text, cell.text + cell.length, ':'), *dot = NULL;
    for (const char *at = cell.text; at < end; at++) {
        if (*at == '.')
            dot = at;
        else if (!vod_is_letter(*at) && !vod_is_digit(*at) && *at != '-')
            return false;
    }
    return dot && end - dot > 2 && !vod_cell_has_digit(vod_cell_between(dot, end));
}

/* Takes the host from the first field of this text, unless the line has one already. */
static void find_host(const char *at, const char *end, vod_cell *host) {
    if (host->length > 0 || end - at < (ptrdiff_t)sizeof "a.tv")
        return;
    const vod_cell field = take_field(&at, end);
    if (vod_is_host_name(field))
        *host = field;
}

/* Before `client ident user` may stand a virtual host or syslog's own fields, and the client may be
 * the first of a list of proxies. */
static void find_client(const char *at, const char *end, vod_cell *cells) {
    const vod_cell first = take_word(&at, end);
    const char *second = at;
    vod_cell client = first;
    if (end - at == 3 && memcmp(at, "- -", 3) == 0)
        at = end;
    while (client.length > 0 && client.text[client.length - 1] != ',' && find(at, end, ' ') < end) {
        const vod_cell word = take_word(&at, end);
        if (find(at, end, ' ') < end &&
            (vod_is_address(word) || (!vod_is_address(client) && vod_cell_has_digit(word))))
            client = word;
    }
    client.length -= client.length > 0 && client.text[client.length - 1] == ',';
    cells[CLIENT] = client;
    const bool hosted = client.text == second && first.length > 0 && second[-2] != ':';
    cells[HOST] = hosted ? first : vod_cell_between(at, at);
    find_host(client.text + client.length + 1, end, &cells[HOST]); /* in the place of the ident */
}

/* Other fields may stand between the time and the request, which is the one before the status. */
static bool find_request(const char *at, const char *end, vod_cell *request) {
    for (const char *open = NULL; (open = find(at, end, '"')) < end;) {
        const char *close = vod_closing_quote(open + 1, end);
        if (end - close < 3)
            return false;
        *request = vod_cell_between(open + 1, close);
        if (vod_is_digit(close[2]) || close[2] == '-')
            return true;
        at = close + 1;
    }
    return false;
}

/* Lines need not all have the fields that were added to a format. */
static void add_missing(vod_cursor *cursor, const char *end) {
    while (cursor->count < cursor->dialect->wanted_cells)
        cursor->cells[cursor->count++] = vod_cell_between(end, end);
}

const char *vod_split_common_log(vod_cursor *cursor) {
    const char *at = cursor->start, *end = vod_line_end(at), *open = find(at, end, '[');
    while (open < end && (open == at || open[-1] != ' ' || !vod_is_digit(open[1])))
        open = find(open + 1, end, '[');
    const char *close = find(open, end, ']');
    vod_cell request, *cells = cursor->cells;
    if (!find_request(close, end, &request)) {
        if (vod_cell_trim(vod_cell_between(at, end)).length > 0)
            cursor->fault =
                "the line is not in the common or combined log format (--log-format takes others)";
        return end;
    }
    cells[TIME] = vod_cell_between(open + 1, close);
    find_client(at, open - 1, cells);
    find_host(close + 2, request.text - 1, &cells[HOST]);
    const char *quote = request.text + request.length;
    at = request.text;
    cells[METHOD] = take_word(&at, quote);
    const char *protocol = memrchr(at, ' ', (size_t)(quote - at)); /* a URL may hold spaces */
    cells[URL] = vod_cell_between(at, protocol ? protocol : quote);
    at = quote + 2;
    cells[STATUS] = take_word(&at, end);
    cells[BYTES] = take_word(&at, end);
    cursor->count = COMMON_CELLS;
    take_fields(cursor, at, end, true);
    add_missing(cursor, end);
    return end;
}

void vod_split_captures(vod_cursor *cursor, vod_cell text) {
    const char *end = text.text + text.length;
    for (const char *at = find(text.text, end, '{');
         at < end && cursor->count < VOD_MOST_COLUMNS;) {
        const char *stop = find(at + 1, find(at, end, '}'), '|');
        cursor->cells[cursor->count++] = vod_cell_between(at + 1, stop);
        at = stop < end && *stop == '|' ? stop : find(stop, end, '{');
    }
    add_missing(cursor, end);
}

const char *vod_split_umass(vod_cursor *cursor) {
    const vod_cell line = vod_cursor_line(cursor);
    cursor->count = vod_split_words(line, cursor->cells);
    vod_cell *video = &cursor->cells[4];
    if (cursor->count > 4)
        *video =
            vod_cell_between(video->text, find(video->text + 1, video->text + video->length, '&'));
    return line.text + line.length;
}
