/* One field of a record, and the id that it spells. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_CELL_H
#define VODEMU_WORKLOADS_READERS_CELLS_CELL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { VOD_LONGEST_ID = 4096 };

/* Points into the text, between any quotes, with escapes as they were written. */
typedef struct {
    const char *text;
    uint32_t length;
    enum { VOD_UNQUOTED, VOD_CSV_QUOTED, VOD_JSON_QUOTED } quoting;
} vod_cell;

/* A cell's text for a message or a column's name: terminated, and cut short if need be. */
typedef struct {
    char text[128];
} vod_label;

/* Room for an id that had to be rewritten. */
typedef struct {
    char text[VOD_LONGEST_ID + 8];
    uint64_t legacy_ids; /* how many were not UTF-8, and were read as Windows-1252 */
} vod_id_room;

static inline bool vod_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline char vod_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool vod_is_letter(char c) {
    return vod_lower(c) >= 'a' && vod_lower(c) <= 'z';
}

static inline vod_cell vod_cell_between(const char *begin, const char *end) {
    return (vod_cell){begin, (uint32_t)(end - begin), VOD_UNQUOTED};
}

vod_cell vod_cell_of(const char *text);
/* Without spaces, no-break spaces, NULs and byte-order marks at either end. */
vod_cell vod_cell_trim(vod_cell cell);
/* Whether it is one of `words`, which are in lower case and joined by spaces, in any case. */
bool vod_cell_among(vod_cell cell, const char *words);
/* Empty, or a usual spelling of "unknown", such as - or NULL. */
bool vod_cell_is_missing(vod_cell cell);
bool vod_cell_has_digit(vod_cell cell);
vod_label vod_cell_label(vod_cell cell);

/* Turns `cell` into the id it spells, in UTF-8, which may lie in `room`. Returns NULL, or what is
 * wrong with it. */
const char *vod_cell_id(vod_cell *cell, vod_id_room *room);

#endif
