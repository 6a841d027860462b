/* Reads the rows of a trace as requests, whatever their format. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_ROW_PARSER_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_ROW_PARSER_H

#include "workloads/readers/rows/table.h"

#include <regex.h>

/* The peer of a row that names none. Requests turn it into a new peer each. */
#define VOD_NEW_PEER (UINT64_C(1) << 62)
/* Where new peers are numbered from when other rows do name theirs. */
#define VOD_FIRST_UNNAMED_PEER UINT64_C(900000000000000000)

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
    bool is_piece;             /* a segment or range request, which may continue a viewing */
} vod_row;

/* The state that all the files of one trace share. */
typedef struct {
    const vod_topology *listed;
    bool has_pattern;
    regex_t pattern;
    /* When set, the ids of peers whose keys are hashes, and those keys, numbered alike. */
    vod_names *peer_ids, *peer_keys;
    vod_passed_over passed;
    uint64_t untimed; /* rows of a format without times */
    uint64_t unnamed_peers, unknown_watches, not_get, failed, redirected, unmatched, segments;
    char url[VOD_LONGEST_ID]; /* the latest whose query had a column of its own */
    vod_label first_unmatched, first_segment;
} vod_row_parser;

bool vod_row_parser_open(vod_row_parser *parser, const vod_params *options,
                         const vod_topology *listed, vod_error *error);
void vod_row_parser_free(vod_row_parser *parser);

/* Moves to the next row that is a request, if a whole one is there. Its video is valid until the
 * table moves again. */
bool vod_row_parser_next(vod_row_parser *parser, vod_table *table, vod_row *row, bool *found,
                         vod_error *error);

static inline bool vod_layout_has_watches(const vod_layout *layout) {
    return vod_layout_has(layout, VOD_ROLE_WATCH) || vod_layout_has(layout, VOD_ROLE_END) ||
           vod_layout_has(layout, VOD_ROLE_STOP_OFFSET);
}

/* Refuses a file without peers under a topology file. */
bool vod_row_parser_check_peers(const vod_row_parser *parser, bool has_peers, const char *name,
                                vod_error *error);
bool vod_row_parser_describe(const vod_row_parser *parser, vod_notes *notes, vod_error *error);

#endif
