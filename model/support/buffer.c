#include "model/support/buffer.h"

#include "model/support/memory.h"
#include "model/support/units.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <utf8proc.h>

void vod_buffer_free(vod_buffer *buffer) {
    free(buffer->bytes);
    *buffer = (vod_buffer){0};
}

void vod_buffer_clear(vod_buffer *buffer) {
    buffer->length = 0;
    if (buffer->bytes)
        buffer->bytes[0] = '\0';
}

bool vod_buffer_check(const vod_buffer *buffer, vod_error *error) {
    return !buffer->failed || vod_no_memory(error);
}

const char *vod_buffer_text(const vod_buffer *buffer) {
    return buffer->bytes ? buffer->bytes : "";
}

static bool make_room(vod_buffer *buffer, size_t length) {
    vod_error ignored;
    if (!buffer->failed)
        buffer->failed =
            !VOD_RESERVE(buffer->bytes, buffer->room, buffer->length + length + 1, &ignored);
    return !buffer->failed;
}

void vod_buffer_append(vod_buffer *buffer, const char *bytes, size_t length) {
    if (!make_room(buffer, length))
        return;
    if (length > 0)
        memcpy(buffer->bytes + buffer->length, bytes, length);
    buffer->length += length;
    buffer->bytes[buffer->length] = '\0';
}

void vod_buffer_add(vod_buffer *buffer, const char *text) {
    vod_buffer_append(buffer, text, strlen(text));
}

void vod_buffer_printf(vod_buffer *buffer, const char *format, ...) {
    for (size_t length = 64; make_room(buffer, length);) {
        const size_t spare = buffer->room - buffer->length;
        va_list arguments;
        va_start(arguments, format);
        const int written = vsnprintf(buffer->bytes + buffer->length, spare, format, arguments);
        va_end(arguments);
        length = (size_t)written;
        if (written >= 0 && length < spare) {
            buffer->length += length;
            return;
        }
        buffer->bytes[buffer->length] = '\0';
        buffer->failed = written < 0;
    }
}

bool vod_buffer_read(vod_buffer *buffer, const char *path, size_t most_bytes, vod_error *error) {
    const bool piped = strcmp(path, "-") == 0;
    const char *name = piped ? "standard input" : path;
    FILE *file = piped ? stdin : fopen(path, "rbe");
    char block[4096];
    while (file && !feof(file) && !ferror(file) && !buffer->failed && buffer->length <= most_bytes)
        vod_buffer_append(buffer, block, fread(block, 1, sizeof block, file));
    const bool ok =
        (file && !ferror(file)) || vod_fail(error, "cannot read %s: %s", name, strerror(errno));
    if (file && !piped)
        fclose(file);
    return ok && vod_buffer_check(buffer, error) &&
           (buffer->length <= most_bytes ||
            vod_misuse(error, "%s is too large (over %s); is it the right file?", name,
                       vod_format_bytes((double)most_bytes).text));
}

enum { REPLACEMENT = 0xFFFD };

/* Takes one character off `text`. A byte that is not valid UTF-8 gives REPLACEMENT. */
static uint32_t next_character(const char **text) {
    utf8proc_int32_t code = 0;
    const utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)*text, (utf8proc_ssize_t)strnlen(*text, 4), &code);
    *text += VOD_MAX(length, 1);
    return length > 0 ? (uint32_t)code : REPLACEMENT;
}

bool vod_is_utf8(const char *text) {
    for (const char *start = text; *text; start = text)
        if (next_character(&text) == REPLACEMENT && text == start + 1)
            return false;
    return true;
}

size_t vod_count_characters(const char *text) {
    size_t count = 0;
    for (; *text; text++)
        count += (*text & 0xC0) != 0x80;
    return count;
}

/* Copies `text` as valid UTF-8; `escape` writes a character itself when it returns true. */
static void add_escaped(vod_buffer *buffer, const char *text,
                        bool (*escape)(vod_buffer *, uint32_t)) {
    while (*text) {
        const char *start = text;
        const uint32_t code = next_character(&text);
        if (code == REPLACEMENT)
            vod_buffer_add(buffer, "\xEF\xBF\xBD");
        else if (!escape(buffer, code))
            vod_buffer_append(buffer, start, (size_t)(text - start));
    }
}

static bool is_one_of(uint32_t code, const char *characters) {
    return code > 0 && code < 0x80 && strchr(characters, (int)code);
}

static bool escape_json(vod_buffer *buffer, uint32_t code) {
    if (is_one_of(code, "\"\\"))
        vod_buffer_printf(buffer, "\\%c", (int)code);
    else if (code < 0x20 || is_one_of(code, "<>&") || code == 0x2028 || code == 0x2029)
        vod_buffer_printf(buffer, "\\u%04x", code);
    else
        return false;
    return true;
}

static bool escape_xml(vod_buffer *buffer, uint32_t code) {
    if (is_one_of(code, "<>&\"'\t\r\n"))
        vod_buffer_printf(buffer, "&#%u;", code);
    else if (code < 0x20 || code == 0xFFFE || code == 0xFFFF) /* XML has no way to spell these */
        vod_buffer_printf(buffer, "&#%d;", REPLACEMENT);
    else
        return false;
    return true;
}

static bool escape_plain(vod_buffer *buffer, uint32_t code) {
    const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    if (control)
        vod_buffer_printf(buffer, "\\x%02x", code);
    return control;
}

static bool escape_in_lines(vod_buffer *buffer, uint32_t code) {
    return !is_one_of(code, "\n\t") && escape_plain(buffer, code);
}

void vod_buffer_json(vod_buffer *buffer, const char *text) {
    vod_buffer_add(buffer, "\"");
    add_escaped(buffer, text, escape_json);
    vod_buffer_add(buffer, "\"");
}

void vod_buffer_json_number(vod_buffer *buffer, double value) {
    vod_buffer_add(buffer, isfinite(value) ? vod_format_number(value).text : "null");
}

void vod_buffer_json_text_field(vod_buffer *buffer, const char *name, const char *text) {
    vod_buffer_printf(buffer, "\"%s\":", name);
    vod_buffer_json(buffer, text ? text : "");
    vod_buffer_add(buffer, ",");
}

void vod_buffer_json_number_field(vod_buffer *buffer, const char *name, double value) {
    vod_buffer_printf(buffer, "\"%s\":", name);
    vod_buffer_json_number(buffer, value);
    vod_buffer_add(buffer, ",");
}

void vod_buffer_xml(vod_buffer *buffer, const char *text) {
    add_escaped(buffer, text, escape_xml);
}

void vod_buffer_plain(vod_buffer *buffer, const char *text) {
    add_escaped(buffer, text, escape_plain);
}

void vod_buffer_plain_lines(vod_buffer *buffer, const char *text) {
    add_escaped(buffer, text, escape_in_lines);
}

/* Apostrophes are looked past so that text which already looks guarded is guarded again. */
static bool looks_like_formula(const char *text, size_t length) {
    size_t i = 0;
    while (i < length && text[i] == '\'')
        i++;
    return i < length && is_one_of((unsigned char)text[i], "=+-@\t\r");
}

bool vod_csv_is_guarded(const char *field, size_t length) {
    return length > 1 && field[0] == '\'' && looks_like_formula(field, length);
}

void vod_buffer_csv(vod_buffer *buffer, const char *text) {
    const size_t length = strlen(text);
    const bool quoted =
        strpbrk(text, ",;\"\t\r\n") || (length > 0 && (text[0] == ' ' || text[length - 1] == ' '));
    double number = 0;
    if (quoted)
        vod_buffer_add(buffer, "\"");
    if (looks_like_formula(text, length) && !vod_parse_number(text, &number))
        vod_buffer_add(buffer, "'");
    for (const char *quote = NULL; (quote = strchr(text, '"')); text = quote + 1) {
        vod_buffer_append(buffer, text, (size_t)(quote - text));
        vod_buffer_add(buffer, "\"\"");
    }
    vod_buffer_add(buffer, text);
    if (quoted)
        vod_buffer_add(buffer, "\"");
}
