#include "workloads/generators/native_writer.h"

#include "model/support/units.h"

/* Three numbers and their separators. */
enum { FIELDS_BYTES = 96 };

/* Digits come out last first, so each of these writes before `end` and returns the new start. */
static char *put_whole(char *end, uint64_t value) {
    do
        *--end = (char)('0' + value % 10);
    while (value /= 10);
    return end;
}

static char *put_seconds(char *end, vod_time time) {
    const uint64_t nanoseconds = (uint64_t)(time % VOD_SECOND);
    if (nanoseconds) {
        /* The added 1 keeps the leading zeros, and the point then takes its place. */
        uint64_t digits = nanoseconds + (uint64_t)VOD_SECOND;
        while (digits % 10 == 0)
            digits /= 10;
        end = put_whole(end, digits);
        *end = '.';
    }
    return put_whole(end, (uint64_t)(time / VOD_SECOND));
}

static char *put_mark(char *end, char mark) {
    *--end = mark;
    return end;
}

static void append_span(vod_buffer *text, const char *start, const char *end) {
    vod_buffer_append(text, start, (size_t)(end - start));
}

void vod_native_header(vod_buffer *text, vod_native_extras extras) {
    vod_buffer_printf(text, "time,peer,video,watch,length%s%s\n", extras.offset ? ",offset" : "",
                      extras.size ? ",size" : "");
}

void vod_native_request(vod_buffer *text, vod_native_extras extras, const vod_catalog *catalog,
                        const vod_play *request, const char *peer_id) {
    char fields[FIELDS_BYTES];
    char *const end = fields + sizeof fields;
    char *start = peer_id ? end : put_whole(put_mark(end, ','), request->peer);
    append_span(text, put_seconds(put_mark(start, ','), request->start), end);
    if (peer_id) {
        vod_buffer_csv(text, peer_id);
        vod_buffer_add(text, ",");
    }
    vod_buffer_csv(text, vod_catalog_name(catalog, request->video));
    start = put_mark(end, extras.size ? ',' : '\n');
    if (extras.offset)
        start = put_mark(put_seconds(start, request->offset), ',');
    start = put_seconds(start, catalog->length[request->video]);
    start = put_seconds(put_mark(start, ','), request->watch);
    append_span(text, put_mark(start, ','), end);
    if (extras.size)
        vod_buffer_printf(text, "%s\n",
                          vod_format_number(catalog->size_bytes[request->video]).text);
}

void vod_native_catalog(vod_buffer *text, const vod_catalog *catalog) {
    char fields[FIELDS_BYTES];
    char *const end = fields + sizeof fields;
    vod_buffer_add(text, "video,length,size\n");
    for (vod_video video = 0; video < catalog->count; video++) {
        vod_buffer_csv(text, vod_catalog_name(catalog, video));
        const char *start = put_mark(put_seconds(put_mark(end, ','), catalog->length[video]), ',');
        append_span(text, start, end);
        vod_buffer_printf(text, "%s\n", vod_format_number(catalog->size_bytes[video]).text);
    }
}
