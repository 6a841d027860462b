/* Reads the rows of a trace as requests, whatever their format. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_ROW_PARSER_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_ROW_PARSER_H

#include "workloads/readers/requests/fetch.h"
#include "workloads/readers/requests/objects.h"
#include "workloads/readers/requests/peers.h"

/* Times in this range differ by less than a vod_time holds: the years 1900 to 2188. */
#define VOD_EARLIEST_TIME (-2209075200 * VOD_SECOND)
#define VOD_LATEST_TIME (6900000000 * VOD_SECOND)

typedef struct {
    vod_time start;
    vod_time watch, length; /* these, the size and the bitrate are negative when unknown */
    int64_t size_bytes, bits_per_second;
    vod_time offset;
    vod_peer peer;
    vod_cell video, rendition; /* the second is empty for none */
    vod_logged_fetch fetch;    /* of an access log, but for its video */
} vod_row;

/* The state that all the files of one trace share. */
typedef struct {
    vod_urls urls;
    vod_objects objects;
    vod_peers peers;
    vod_passed_over passed;
    vod_time longest_watch; /* --max-watch */
    bool ignores_size;
    uint64_t untimed; /* rows of a format without times */
    uint64_t unnamed_peers, unknown_watches, capped_watches, not_get, failed, redirected, unmatched,
        empty;
    uint64_t known_outcomes, unknown_outcomes;
    vod_id_room url_room;
    vod_label first_unmatched;
} vod_row_parser;

/* Free it also on failure. See vod_peers for `listed` and `routes`. */
bool vod_row_parser_open(vod_row_parser *parser, const vod_params *options,
                         const vod_topology *listed, bool routes, vod_error *error);
void vod_row_parser_free(vod_row_parser *parser);

/* Moves to the next row that is a request, if a whole one is there. Its video is valid until the
 * table moves again. */
bool vod_row_parser_next(vod_row_parser *parser, vod_table *table, vod_row *row, bool *found,
                         vod_error *error);

static inline bool vod_layout_has_watches(const vod_layout *layout) {
    return vod_layout_has(layout, VOD_ROLE_WATCH) || vod_layout_has(layout, VOD_ROLE_END) ||
           vod_layout_has(layout, VOD_ROLE_STOP_OFFSET);
}

/* Refuses a file without peers under a topology file. `layout` is NULL for a binary one. */
bool vod_row_parser_check_peers(const vod_row_parser *parser, const vod_layout *layout,
                                const char *name, vod_error *error);
bool vod_row_parser_describe(const vod_row_parser *parser, vod_notes *notes, vod_error *error);

#endif
