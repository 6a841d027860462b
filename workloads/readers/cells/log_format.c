#include "workloads/readers/cells/log_format.h"

#include "model/support/memory.h"
#include "workloads/readers/cells/cell.h"

#include <string.h>

static const char blanks[] = " \t\r\n";

/* Copies up to `quote`, as both servers read backslashes, and returns where it stopped. */
static const char *unescape(const char *at, char quote, vod_buffer *out) {
    for (; *at && *at != quote; at++) {
        if (at[0] == '\\' && at[1] == '\n') {
            at++;
        } else if (at[0] == '\\' && at[1] && strchr("\"'\\t", at[1])) {
            at++;
            vod_buffer_append(out, *at == 't' ? "\t" : at, 1);
        } else {
            vod_buffer_append(out, at, 1);
        }
    }
    return at;
}

/* Whether it is written as in a configuration file. `"$a" "$b"` is a format with quotes in it. */
static bool is_quoted(const char *text) {
    if (text[0] != '"')
        return text[0] == '\'';
    const char *close = strchr(text + 1, '"');
    return close && (close[-1] == '\\' || !strpbrk(close + 1, "$%\""));
}

static void unquote(const char *at, vod_buffer *format) {
    at += strspn(at, blanks);
    const vod_cell word = vod_cell_between(at, at + strcspn(at, blanks));
    if (!vod_cell_among(word, "log_format logformat customlog") && !is_quoted(at)) {
        unescape(at, '\0', format);
        while (format->length > 0 && strchr("\r\n", format->bytes[format->length - 1]))
            format->bytes[--format->length] = '\0';
        return;
    }
    /* Outside the quotes are the format's name, its options and comments. */
    while (*(at += strcspn(at, "\"';#")) && *at != ';') {
        at = *at == '#' ? at + strcspn(at, "\n") : unescape(at + 1, *at, format);
        at += *at != '\0';
    }
}

/* One `%[conditions][{argument}]letter`. */
typedef struct {
    vod_cell argument;
    char letter;
    const char *end;
} directive;

static directive take_directive(const char *percent) {
    const char *at = percent + 1 + strspn(percent + 1, "<>!,0123456789");
    directive one = {vod_cell_between(at, at)};
    if (*at == '{') {
        one.argument = vod_cell_between(at + 1, at + strcspn(at, "}"));
        at += one.argument.length + 1;
        at += strspn(at, "}<>");
    }
    if (at[0] == '^' && at[1] && at[2])
        at += 2; /* the trailers' directives have two letters */
    one.letter = *at;
    one.end = at + (*at != '\0');
    return one;
}

static void add_name(const char *prefix, vod_cell name, vod_buffer *pattern) {
    vod_buffer_printf(pattern, "${%s", prefix);
    for (uint32_t i = 0; i < name.length; i++) {
        const char c = vod_lower(name.text[i]);
        vod_buffer_append(pattern, vod_is_letter(c) || vod_is_digit(c) ? &c : "_", 1);
    }
    vod_buffer_printf(pattern, "}");
}

static unsigned count_spaces(const char *at, const char *end) {
    unsigned spaces = 0;
    for (; at < end; at++)
        spaces += *at == ' ';
    return spaces;
}

/* `%{%F %T}t.%{msec_frac}t %{%z}t` is one time in three pieces. Returns what follows them. */
static const char *add_time(directive one, vod_buffer *pattern) {
    const char *first = one.argument.text;
    const bool at_end = one.argument.length >= 3 && memcmp(first, "end", 3) == 0;
    const char *name = at_end ? "time_local" : "start_time";
    if (one.argument.length == 0 || vod_cell_among(one.argument, "begin begin: end end:")) {
        vod_buffer_printf(pattern, "[${%s}]", name);
        return one.end;
    }
    for (const char *gap = NULL; *(gap = one.end + strspn(one.end, " .,T")) == '%';) {
        const directive next = take_directive(gap);
        const vod_label piece = vod_cell_label(next.argument);
        if (next.letter != 't' || (!strchr(piece.text, '%') && !strstr(piece.text, "_frac")))
            break;
        one = next;
    }
    vod_buffer_printf(pattern, "${%s:%u}", name, VOD_MIN(count_spaces(first, one.end), 9));
    return one.end;
}

static const char *add_directive(directive one, vod_buffer *pattern) {
    static const char *const names[][2] = {{"ha", "remote_addr"},
                                           {"u", "remote_user"},
                                           {"r", "request"},
                                           {"m", "request_method"},
                                           {"U", "uri"},
                                           {"q", "args"},
                                           {"s", "status"},
                                           {"O", "bytes_sent"},
                                           {"vV", "server_name"},
                                           {"bB", "body_bytes_sent"},
                                           {"D", "request_time_us"}};
    const char *name = NULL;
    for (size_t i = 0; i < VOD_COUNT(names); i++)
        name = strchr(names[i][0], one.letter) ? names[i][1] : name;
    if (one.letter == 't')
        return add_time(one, pattern);
    if (one.letter == '%')
        vod_buffer_printf(pattern, "%%");
    else if (one.letter == 'T')
        add_name(one.argument.length ? "request_time_" : "request_time", one.argument, pattern);
    else if (name)
        vod_buffer_printf(pattern, "${%s}", name);
    else if (one.argument.length == 0)
        add_name("directive_", vod_cell_between(&one.letter, &one.letter + 1), pattern);
    else
        add_name(one.letter == 'i'   ? "http_"
                 : one.letter == 'o' ? "sent_http_"
                 : one.letter == 'C' ? "cookie_"
                                     : "",
                 one.argument, pattern);
    return one.end;
}

static bool from_apache(const char *at, vod_buffer *pattern, vod_error *error) {
    while (*at) {
        const size_t plain = strcspn(at, "%");
        vod_buffer_append(pattern, at, plain);
        at += plain;
        if (!*at)
            break;
        const directive one = take_directive(at);
        if (!vod_is_letter(one.letter) && one.letter != '%')
            return vod_misuse(error, "'%.20s' is not one of Apache's directives", at);
        at = add_directive(one, pattern);
    }
    return true;
}

bool vod_log_format_translate(const char *pasted, vod_buffer *pattern, vod_error *error) {
    vod_buffer format = {0};
    unquote(pasted, &format);
    const char *text = vod_buffer_text(&format);
    bool ok = vod_buffer_check(&format, error);
    /* Their directives look like Apache's, and mean other things. */
    if (ok && (strstr(pasted, "%>a") || strstr(pasted, "%ci") || strstr(pasted, "%<c")))
        ok = vod_misuse(error, "the formats of Squid, HAProxy and Traffic Server are not "
                               "understood; leave it out if it is the usual one, or number the "
                               "fields with --columns time=N,peer=N,video=N,status=N,sent=N");
    if (strchr(text, '$'))
        vod_buffer_append(pattern, text, format.length);
    else
        ok = ok && from_apache(text, pattern, error);
    vod_buffer_free(&format);
    return ok && vod_buffer_check(pattern, error);
}
