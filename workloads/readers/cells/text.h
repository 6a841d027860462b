/* A window of text over bytes that arrive in pieces. UTF-16, UTF-32 and a stated encoding are
 * turned into UTF-8 here. Other bytes pass as they are, and ids are mended one by one (cell.h). */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_TEXT_H
#define VODEMU_WORKLOADS_READERS_CELLS_TEXT_H

#include "model/support/buffer.h"

#include <iconv.h>

/* Line feeds after the text, so that scanners stop, and may read ahead, without bounds checks. */
enum { VOD_TEXT_PADDING = 32 };

/* Start with {.encoding = NAME or NULL}. */
typedef struct {
    const char *encoding;
    char *bytes;
    size_t length, room;
    bool chosen, converts;
    bool undecodable; /* the text stops at bytes that are not in its encoding */
    iconv_t converter;
    vod_buffer pending; /* bytes not yet converted */
} vod_text;

void vod_text_free(vod_text *text);

/* Forgets the first `count` bytes. */
void vod_text_drop(vod_text *text, size_t count);
/* Room for `count` more bytes, or NULL. Write them there, then commit. */
char *vod_text_space(vod_text *text, size_t count, vod_error *error);
bool vod_text_commit(vod_text *text, size_t count, bool last, vod_error *error);

/* The encoding that the first bytes show, by a mark or by their zeros; NULL when none does. */
const char *vod_text_encoding_of(const char *bytes, size_t count);
/* Whether the bytes are text without control characters in an encoding, which may be unknown. */
bool vod_text_reads_as(const char *encoding, const char *bytes, size_t count);

#endif
