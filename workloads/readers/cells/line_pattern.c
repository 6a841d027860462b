#include "workloads/readers/cells/line_pattern.h"

#include "model/support/memory.h"
#include "workloads/readers/cells/log_lines.h"

#include <stdio.h>
#include <string.h>

/* Syslog puts up to seven words before a message. */
enum { MOST_FIELDS = 256, MOST_LEADING_WORDS = 10 };

typedef struct {
    vod_cell name, after; /* the pattern's text up to the next field */
    unsigned spaces;      /* of its own, as in a date */
    char first;           /* how it starts when it touches the field before; 0 if unknown */
    bool quoted, is_address;
} field;

struct vod_line_pattern {
    vod_cell before;
    bool follows_words, is_json;
    uint32_t count, required;
    field fields[MOST_FIELDS];
    char text[];
};

static bool is_name_character(char c) {
    return vod_is_letter(c) || vod_is_digit(c) || c == '_';
}

static const char *next_field(const char *at) {
    while (*at && (*at != '$' || (at[1] != '{' && !is_name_character(at[1]))))
        at++;
    return at;
}

/* Takes `$name` or `${name:spaces}`, and the text after it. */
static field take_field(const char **at) {
    const bool braced = (*at)[1] == '{';
    const char *name = *at + 1 + braced, *end = name;
    while (is_name_character(*end))
        end++;
    field one = {.name = vod_cell_between(name, end)};
    one.spaces = vod_cell_among(one.name, "time_local") ? 1
                 : vod_cell_among(one.name, "request")  ? 2
                                                        : 0;
    if (braced && end[0] == ':' && vod_is_digit(end[1])) {
        one.spaces = (unsigned)(end[1] - '0');
        end += 2;
    }
    end += braced && *end == '}';
    *at = next_field(end);
    one.after = vod_cell_between(end, *at);
    one.is_address = vod_cell_among(one.name, "remote_addr realip_remote_addr server_addr");
    if (vod_cell_among(one.name, "uri request_uri document_uri"))
        one.first = '/';
    else if (vod_cell_among(one.name, "is_args args query_string"))
        one.first = '?';
    return one;
}

static bool compile(vod_line_pattern *pattern, const char *tail, vod_error *error) {
    pattern->follows_words = strncmp(pattern->text, "... ", 4) == 0;
    const char *start = pattern->text + (pattern->follows_words ? 4 : 0), *at = next_field(start);
    pattern->before = vod_cell_between(start, at);
    pattern->is_json = *start == '{' && memchr(start, '"', pattern->before.length);
    for (bool quoted = false; *at;) {
        if (pattern->count == MOST_FIELDS)
            return vod_misuse(error, "it has more than the limit of %d fields", MOST_FIELDS);
        const field *previous = pattern->count ? &pattern->fields[pattern->count - 1] : NULL;
        const vod_cell between = previous ? previous->after : pattern->before;
        for (uint32_t i = 0; i < between.length; i++)
            quoted ^= between.text[i] == '"';
        const bool required = at < tail;
        field one = take_field(&at);
        one.quoted = quoted;
        /* The query that follows takes the question mark. */
        if (vod_cell_among(one.name, "is_args") && one.after.length == 0 && *at)
            continue;
        if (previous && between.length == 0 && !one.first)
            return vod_misuse(error, "nothing separates %s from %s",
                              vod_cell_label(previous->name).text, vod_cell_label(one.name).text);
        pattern->fields[pattern->count++] = one;
        pattern->required += required;
    }
    return pattern->count > 0 ||
           vod_misuse(error, "it has no fields, such as $request or %%r; put it in single "
                             "quotes, so that the shell leaves it alone");
}

vod_line_pattern *vod_line_pattern_compile(const char *text, const char *tail, vod_error *error) {
    const size_t room = strlen(text) + (tail ? strlen(tail) : 0) + 1;
    vod_line_pattern *pattern = vod_alloc(1, sizeof *pattern + room, error);
    if (!pattern)
        return NULL;
    snprintf(pattern->text, room, "%s%s", text, tail ? tail : "");
    if (compile(pattern, pattern->text + strlen(text), error))
        return pattern;
    free(pattern);
    return NULL;
}

uint32_t vod_line_pattern_names(const vod_line_pattern *pattern, vod_cell *names) {
    for (uint32_t i = 0; i < pattern->count; i++)
        names[i] = pattern->fields[i].name;
    return pattern->count;
}

static bool starts_with(const char *at, const char *end, vod_cell text) {
    return end - at >= text.length && memcmp(at, text.text, text.length) == 0;
}

/* Where a field that only a space ends does so. nginx writes lists as `a, b` and `a : b`. */
static const char *word_end(const field *one, const char *at, const char *end) {
    const char *begin = at;
    for (unsigned spaces = one->spaces; (at = memchr(at, ' ', (size_t)(end - at))); at++) {
        if (end - at > 2 && at[1] == ':' && at[2] == ' ')
            at += 2;
        else if ((at == begin || at[-1] != ',') && spaces-- == 0)
            return at;
    }
    return end;
}

/* Where the field that starts at `at` ends, and the text `after` should begin. */
static const char *field_end(const field *one, vod_cell after, const char *at, const char *end) {
    if (one->quoted && after.length > 0 && after.text[0] == '"')
        return vod_closing_quote(at, end);
    const bool spaced = after.length == 0 || after.text[0] == ' ';
    if (one->is_address && !spaced && after.text[0] == ':') {
        const char *port = memrchr(at, ':', strspn(at, "0123456789abcdefABCDEF.:[]"));
        if (port)
            return port;
    }
    const char *from = spaced ? word_end(one, at, end) : at;
    if (spaced && (after.length <= 1 || one->is_address))
        return from;
    const char *found = memmem(from, (size_t)(end - from), after.text, after.length);
    return found ? found : end;
}

/* Returns how many fields fit. Fields that touch share the text up to what follows the last. */
static uint32_t match(const vod_line_pattern *pattern, const char *at, const char *end,
                      vod_cell *cells) {
    if (!starts_with(at, end, pattern->before))
        return 0;
    at += pattern->before.length;
    for (uint32_t i = 0; i < pattern->count;) {
        const field *fields = pattern->fields, *last = &fields[i];
        while (last->after.length == 0 && last + 1 < fields + pattern->count)
            last++;
        const char *stop = field_end(last, last->after, at, end);
        const bool whole = starts_with(stop, end, last->after);
        if (!whole && (i < pattern->required || last->quoted))
            return i;
        for (; &fields[i] <= last; i++) {
            const char *next =
                &fields[i] < last ? memchr(at, fields[i + 1].first, (size_t)(stop - at)) : NULL;
            cells[i] = vod_cell_between(at, next ? next : stop);
            cells[i].quoting = pattern->is_json && last->quoted ? VOD_JSON_QUOTED : VOD_UNQUOTED;
            at += cells[i].length;
        }
        if (!whole)
            return i;
        at += last->after.length;
    }
    return pattern->count;
}

const char *vod_split_by_pattern(vod_cursor *cursor) {
    const vod_line_pattern *pattern = cursor->dialect->pattern;
    const char *at = cursor->start, *end = vod_line_end(at);
    if (vod_cell_trim(vod_cell_between(at, end)).length == 0)
        return end;
    uint32_t fit = match(pattern, at, end, cursor->cells);
    for (int words = 0; fit < pattern->required && pattern->follows_words &&
                        words < MOST_LEADING_WORDS && (at = memchr(at, ' ', (size_t)(end - at)));
         words++) {
        at++;
        fit = match(pattern, at, end, cursor->cells);
    }
    cursor->count = fit;
    if (fit < pattern->required)
        cursor->fault = "the line does not fit the log's format";
    while (!cursor->fault && cursor->count < pattern->count)
        cursor->cells[cursor->count++] = vod_cell_between(end, end);
    return end;
}
