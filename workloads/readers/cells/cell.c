#include "workloads/readers/cells/cell.h"

#include "model/support/buffer.h"
#include "model/support/memory.h"

#include <string.h>
#include <uchar.h>
#include <utf8proc.h>

enum { FIRST_ACCENT = 0x300, REPLACEMENT = 0xFFFD };

vod_cell vod_cell_of(const char *text) {
    return (vod_cell){text, (uint32_t)strlen(text), VOD_UNQUOTED};
}

/* The length of the blank at the start or the end of the cell, or 0. */
static uint32_t blank_length(vod_cell cell, bool at_end) {
    static const char *const wide[] = {"\xc2\xa0", "\xef\xbb\xbf", "\xe2\x80\x8b", "\xe3\x80\x80"};
    if (cell.length == 0)
        return 0;
    const unsigned char edge = (unsigned char)cell.text[at_end ? cell.length - 1 : 0];
    if (edge < 0x80) /* 0x1A ends DOS text files */
        return edge == ' ' || edge == '\t' || edge == 0 || edge == 0x1A;
    for (size_t i = 0; i < VOD_COUNT(wide); i++) {
        const uint32_t length = (uint32_t)strlen(wide[i]);
        if (cell.length >= length &&
            memcmp(cell.text + (at_end ? cell.length - length : 0), wide[i], length) == 0)
            return length;
    }
    return 0;
}

static bool is_visible(char c) {
    return c > ' ' && c < 0x7F;
}

vod_cell vod_cell_trim(vod_cell cell) {
    if (cell.length == 0 || (is_visible(cell.text[0]) && is_visible(cell.text[cell.length - 1])))
        return cell;
    for (uint32_t length = 0; (length = blank_length(cell, false)); cell.length -= length)
        cell.text += length;
    for (uint32_t length = 0; (length = blank_length(cell, true));)
        cell.length -= length;
    return cell;
}

bool vod_cell_among(vod_cell cell, const char *words) {
    while (*words) {
        uint32_t same = 0;
        while (same < cell.length && words[same] && words[same] != ' ' &&
               words[same] == vod_lower(cell.text[same]))
            same++;
        if (same == cell.length && (!words[same] || words[same] == ' '))
            return true;
        for (words += same; *words && *words++ != ' ';)
            continue;
    }
    return false;
}

bool vod_cell_is_missing(vod_cell cell) {
    cell = vod_cell_trim(cell);
    return cell.length == 0 ||
           (!vod_is_digit(cell.text[0]) && vod_cell_among(cell, "- na n/a #n/a null none nat \\n"));
}

bool vod_cell_has_digit(vod_cell cell) {
    for (uint32_t i = 0; i < cell.length; i++)
        if (vod_is_digit(cell.text[i]))
            return true;
    return false;
}

static uint32_t from_windows_1252(unsigned char byte) {
    /* From 0xA0 on it is Latin-1. Its five unused bytes stand for themselves. */
    static const char16_t upper[] = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
    return byte < 0xA0 ? upper[byte - 0x80] : byte;
}

/* The one character for a letter and the accent after it, as macOS writes them; else 0. */
static uint32_t compose(uint32_t letter, uint32_t accent) {
    utf8proc_int32_t pair[] = {(utf8proc_int32_t)letter, (utf8proc_int32_t)accent};
    return accent >= FIRST_ACCENT &&
                   utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE | UTF8PROC_STABLE) == 1
               ? (uint32_t)pair[0]
               : 0;
}

/* The value of \uXXXX, or UINT32_MAX. */
static uint32_t read_hex_escape(const char *at, size_t left) {
    if (left < 6 || at[0] != '\\' || at[1] != 'u')
        return UINT32_MAX;
    uint32_t code = 0;
    for (size_t i = 2; i < 6; i++) {
        const char c = vod_lower(at[i]);
        if (!vod_is_digit(c) && (c < 'a' || c > 'f'))
            return UINT32_MAX;
        code = code << 4 | (uint32_t)(vod_is_digit(c) ? c - '0' : c - 'a' + 10);
    }
    return code;
}

/* Unknown escapes, such as the \x22 of nginx, stay as they were written. */
static size_t read_json_escape(const char *at, size_t left, uint32_t *code) {
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = left > 1 && at[1] ? strchr(letters, at[1]) : NULL;
    const uint32_t high = read_hex_escape(at, left);
    if (high == UINT32_MAX) {
        *code = letter ? (uint32_t)meanings[letter - letters] : '\\';
        return letter ? 2 : 1;
    }
    const uint32_t low = read_hex_escape(at + 6, left - 6);
    if (high >> 10 == 0x36 && low >> 10 == 0x37) {
        *code = 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
        return 12;
    }
    *code = high >> 11 == 0x1B ? REPLACEMENT : high;
    return 6;
}

/* Takes one character off the cell. */
static uint32_t take_character(vod_cell *cell, bool *legacy) {
    const unsigned char *at = (const unsigned char *)cell->text;
    uint32_t code = at[0];
    ptrdiff_t length = 1;
    if (code == '"' && cell->quoting == VOD_CSV_QUOTED)
        length = VOD_MIN(2, cell->length);
    else if (code == '\\' && cell->quoting == VOD_JSON_QUOTED)
        length = (ptrdiff_t)read_json_escape(cell->text, cell->length, &code);
    else if (code >= 0x80)
        length = utf8proc_iterate(at, cell->length, (utf8proc_int32_t *)&code);
    if (length < 0) {
        code = from_windows_1252(at[0]);
        length = 1;
        *legacy = true;
    }
    cell->text += length;
    cell->length -= (uint32_t)length;
    return code == 0xA0 ? ' ' : code; /* a no-break space */
}

/* Decodes until `out` holds more than `most` bytes, so it needs room for four more. */
static size_t decode(vod_cell cell, char *out, size_t most, bool *legacy) {
    size_t length = 0, last = 0; /* where the previous character starts */
    for (uint32_t previous = 0; cell.length > 0 && length <= most;) {
        const uint32_t code = take_character(&cell, legacy);
        const uint32_t composed = compose(previous, code);
        length = composed ? last : length;
        last = length;
        previous = composed ? composed : code;
        length += (size_t)utf8proc_encode_char((utf8proc_int32_t)previous,
                                               (utf8proc_uint8_t *)out + length);
    }
    return length;
}

vod_label vod_cell_label(vod_cell cell) {
    enum { MOST = sizeof(vod_label) - 8 };
    vod_label label = {""};
    bool legacy = false;
    const size_t length = decode(vod_cell_trim(cell), label.text, MOST, &legacy);
    if (length > MOST)
        memcpy(label.text + length, "...", 3);
    return label;
}

static bool is_simple(vod_cell cell) {
    if (cell.length == 0 || cell.length > VOD_LONGEST_ID || cell.text[0] == '\'' ||
        cell.text[0] == ' ' || cell.text[cell.length - 1] == ' ')
        return false;
    for (uint32_t i = 0; i < cell.length; i++) {
        const signed char c = (signed char)cell.text[i]; /* so bytes beyond ASCII are small */
        if (c <= '"' ? c < ' ' || c == '"' : c == '\\')
            return false;
    }
    return true;
}

const char *vod_cell_id(vod_cell *cell, vod_id_room *room) {
    if (is_simple(*cell))
        return NULL;
    const bool guardable = cell->quoting != VOD_JSON_QUOTED;
    bool legacy = false;
    const vod_cell written = cell->quoting == VOD_UNQUOTED ? vod_cell_trim(*cell) : *cell;
    size_t length = decode(written, room->text, VOD_LONGEST_ID, &legacy);
    if (length > VOD_LONGEST_ID)
        return "is longer than the limit of 4,096 bytes";
    while (length > 0 && room->text[length - 1] == '\0')
        length--;
    if (memchr(room->text, '\0', length))
        return "holds a NUL character";
    room->legacy_ids += legacy;
    const bool guarded = guardable && vod_csv_is_guarded(room->text, length);
    *cell = vod_cell_between(room->text + guarded, room->text + length);
    return length == 0 ? "is empty" : NULL;
}
