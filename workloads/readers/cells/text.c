#include "workloads/readers/cells/text.h"

#include "model/support/memory.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

enum { LONGEST_MARK = 4, UNMARKED_EVIDENCE = 32 };

void vod_text_free(vod_text *text) {
    if (text->converts)
        iconv_close(text->converter);
    vod_buffer_free(&text->pending);
    free(text->bytes);
    *text = (vod_text){0};
}

void vod_text_drop(vod_text *text, size_t count) {
    if (count == 0)
        return;
    text->length -= count;
    memmove(text->bytes, text->bytes + count, text->length + VOD_TEXT_PADDING);
}

char *vod_text_space(vod_text *text, size_t count, vod_error *error) {
    if (!VOD_RESERVE(text->bytes, text->room, text->length + count + VOD_TEXT_PADDING, error))
        return NULL;
    return text->bytes + text->length;
}

/* ASCII in UTF-16 has a zero in every other byte, starting at `first`. */
static bool alternates(const char *bytes, size_t count, size_t first) {
    for (size_t i = 0; i < VOD_MIN(count, UNMARKED_EVIDENCE); i++)
        if ((bytes[i] == 0) != (i % 2 == first))
            return false;
    return count >= LONGEST_MARK;
}

const char *vod_text_encoding_of(const char *bytes, size_t count) {
    static const struct {
        const char *mark, *name;
        size_t length;
    } marks[] = {{"\xff\xfe\0\0", "UTF-32LE", 4},
                 {"\0\0\xfe\xff", "UTF-32BE", 4},
                 {"\xff\xfe", "UTF-16LE", 2},
                 {"\xfe\xff", "UTF-16BE", 2},
                 {"\xef\xbb\xbf", "UTF-8", 3}};
    for (size_t i = 0; i < VOD_COUNT(marks); i++)
        if (count >= marks[i].length && memcmp(bytes, marks[i].mark, marks[i].length) == 0)
            return marks[i].name;
    return alternates(bytes, count, 1)   ? "UTF-16LE"
           : alternates(bytes, count, 0) ? "UTF-16BE"
                                         : NULL;
}

/* What a file says of itself outranks the option, which covers all the files of a run. */
static bool choose(vod_text *text, vod_error *error) {
    const char *shown = vod_text_encoding_of(vod_buffer_text(&text->pending), text->pending.length);
    text->chosen = true;
    if (shown)
        text->encoding = strcmp(shown, "UTF-8") == 0 ? NULL : shown;
    if (!text->encoding)
        return true;
    /* A suffix such as //IGNORE would drop bytes without a word. */
    if (*text->encoding && !strchr(text->encoding, '/')) {
        text->converter = iconv_open("UTF-8", text->encoding);
        text->converts = (intptr_t)text->converter != -1;
    }
    return text->converts ||
           vod_misuse(error, "--encoding: '%s' is unknown; 'iconv -l' lists the encodings",
                      text->encoding);
}

static bool convert(vod_text *text, bool last, vod_error *error) {
    vod_buffer *pending = &text->pending;
    char *in = pending->bytes;
    size_t in_left = pending->length;
    for (bool full = true; full;) {
        size_t out_left = 2 * in_left + 64;
        char *out = vod_text_space(text, out_left, error);
        if (!out)
            return false;
        int cause = 0;
        if (in_left > 0 && iconv(text->converter, &in, &in_left, &out, &out_left) == (size_t)-1)
            cause = errno;
        /* Some decoders hold a letter back in case an accent follows. */
        if (!cause && last && iconv(text->converter, NULL, NULL, &out, &out_left) == (size_t)-1)
            cause = errno;
        text->length = (size_t)(out - text->bytes);
        full = cause == E2BIG;
        text->undecodable = cause == EILSEQ || (cause == EINVAL && last);
    }
    if (in_left > 0)
        memmove(pending->bytes, in, in_left);
    pending->length = in_left;
    return true;
}

static bool pass_on(vod_text *text, vod_error *error) {
    char *out = vod_text_space(text, text->pending.length, error);
    if (!out)
        return false;
    memcpy(out, vod_buffer_text(&text->pending), text->pending.length);
    text->length += text->pending.length;
    return true;
}

bool vod_text_commit(vod_text *text, size_t count, bool last, vod_error *error) {
    if (text->chosen && !text->converts) {
        text->length += count;
    } else {
        vod_buffer_append(&text->pending, text->bytes + text->length, count);
        if (!vod_buffer_check(&text->pending, error) ||
            (!text->chosen && (last || text->pending.length >= LONGEST_MARK) &&
             !choose(text, error)))
            return false;
        if (text->chosen && !(text->converts ? convert(text, last, error) : pass_on(text, error)))
            return false;
    }
    memset(text->bytes + text->length, '\n', VOD_TEXT_PADDING);
    return true;
}

bool vod_text_reads_as(const char *encoding, const char *bytes, size_t count) {
    vod_error ignored;
    vod_text text = {.encoding = encoding};
    char *space = vod_text_space(&text, count, &ignored);
    if (space)
        memcpy(space, bytes, count);
    bool reads = space && vod_text_commit(&text, count, false, &ignored) && text.converts &&
                 !text.undecodable;
    for (size_t i = 0; reads && i < text.length; i++)
        reads =
            (unsigned char)text.bytes[i] >= ' ' || (text.bytes[i] >= '\t' && text.bytes[i] <= '\r');
    vod_text_free(&text);
    return reads;
}
