/* Text built up in memory, with the escapes that keep users' text as text. */
#ifndef VODEMU_MODEL_SUPPORT_BUFFER_H
#define VODEMU_MODEL_SUPPORT_BUFFER_H

#include "model/error.h"

#include <stddef.h>

/* Start with {0}. A failed allocation sticks, so one vod_buffer_check at the end is enough. */
typedef struct {
    char *bytes;
    size_t length, room;
    bool failed;
} vod_buffer;

void vod_buffer_free(vod_buffer *buffer);
void vod_buffer_clear(vod_buffer *buffer);
bool vod_buffer_check(const vod_buffer *buffer, vod_error *error);
/* Terminated, and never NULL. */
const char *vod_buffer_text(const vod_buffer *buffer);

void vod_buffer_append(vod_buffer *buffer, const char *bytes, size_t length);
void vod_buffer_add(vod_buffer *buffer, const char *text);
void vod_buffer_printf(vod_buffer *buffer, const char *format, ...) VOD_PRINTF(2, 3);

/* Appends a whole file, or standard input for "-". One of over `most_bytes` is refused. */
bool vod_buffer_read(vod_buffer *buffer, const char *path, size_t most_bytes, vod_error *error);

bool vod_is_utf8(const char *text);
size_t vod_count_characters(const char *text);

/* A quoted JSON string that is also safe inside an HTML script element. */
void vod_buffer_json(vod_buffer *buffer, const char *text);
/* The shortest exact decimal, or null when not finite. */
void vod_buffer_json_number(vod_buffer *buffer, double value);
/* `"name":value,` in an object. NULL is empty text. */
void vod_buffer_json_text_field(vod_buffer *buffer, const char *name, const char *text);
void vod_buffer_json_number_field(vod_buffer *buffer, const char *name, double value);
/* Content or a quoted attribute's value, in HTML and SVG. */
void vod_buffer_xml(vod_buffer *buffer, const char *text);
/* One line for a terminal, with control characters spelled out. */
void vod_buffer_plain(vod_buffer *buffer, const char *text);
/* The same, but newlines and tabs stay. */
void vod_buffer_plain_lines(vod_buffer *buffer, const char *text);
/* A CSV field. One that a spreadsheet would run as a formula gains a leading apostrophe. */
void vod_buffer_csv(vod_buffer *buffer, const char *text);
/* Whether a field starts with the apostrophe that vod_buffer_csv adds; readers drop it. */
bool vod_csv_is_guarded(const char *field, size_t length);

#endif
