/* Turns the fetches of an access log into plays: either of pieces, fetch by fetch, or of the
 * viewings that each session's fetches of one video make. */
#ifndef VODEMU_WORKLOADS_READERS_LOGS_SESSIONS_H
#define VODEMU_WORKLOADS_READERS_LOGS_SESSIONS_H

#include "workloads/readers/logs/pieces.h"
#include "workloads/readers/logs/viewings.h"
#include "workloads/readers/requests/row_parser.h"

/* Start with `parser`, `joins` and the first five members of `pieces`. */
typedef struct {
    const vod_row_parser *parser;
    bool joins; /* gives the sink viewings rather than pieces */
    vod_log_pieces pieces;
    vod_viewings viewings;
    vod_peer next_new_peer; /* for pieces, since those of one fetch have one peer */
    uint64_t continuing, extras;
    double paced_bytes, paced_seconds; /* of viewings long enough to show their bitrate */
} vod_sessions;

/* Free it also on failure. */
bool vod_sessions_open(vod_sessions *sessions, const vod_params *options, vod_error *error);
void vod_sessions_free(vod_sessions *sessions);

/* Fetches come in time order, with their extents found. */
bool vod_sessions_add(vod_sessions *sessions, vod_logged_fetch fetch, vod_error *error);
/* Gives the plays that are left at the end of the log. */
bool vod_sessions_finish(vod_sessions *sessions, vod_error *error);
bool vod_sessions_describe(const vod_sessions *sessions, vod_notes *notes, vod_error *error);

#endif
