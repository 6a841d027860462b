#include "workloads/readers/logs/sessions.h"

#include "model/support/units.h"

/* Players fill a buffer first, so a short viewing says little about its bitrate. */
enum { PACED_FETCHES = 5, PACED_SECONDS = 60 };

bool vod_sessions_open(vod_sessions *sessions, const vod_params *options, vod_error *error) {
    sessions->viewings.gap = vod_params_time(options, "viewing-gap");
    return vod_log_pieces_open(&sessions->pieces, options, error);
}

void vod_sessions_free(vod_sessions *sessions) {
    vod_log_pieces_free(&sessions->pieces);
    vod_viewings_free(&sessions->viewings);
}

static bool close_viewings(vod_sessions *sessions, bool end, vod_error *error) {
    const vod_log_pieces *pieces = &sessions->pieces;
    for (const vod_joined *one = NULL; (one = vod_viewings_take(&sessions->viewings, end));) {
        /* The last fetch plays for as long as the mean step between the others. */
        const double seconds = one->fetches < PACED_FETCHES
                                   ? 0
                                   : vod_seconds(one->last - one->start) * (double)one->fetches /
                                         (double)(one->fetches - 1);
        sessions->paced_bytes += seconds >= PACED_SECONDS ? one->bytes : 0;
        sessions->paced_seconds += seconds >= PACED_SECONDS ? seconds : 0;
        if (!sessions->joins)
            continue;
        const vod_play play = {
            one->start, vod_playing_time(one->bytes, vod_videos_rate(pieces->videos, one->subject)),
            one->peer, one->subject};
        if (!pieces->sink(pieces->context, &play, error))
            return false;
    }
    return true;
}

bool vod_sessions_add(vod_sessions *sessions, vod_logged_fetch fetch, vod_error *error) {
    const vod_peers *peers = &sessions->parser->peers;
    const vod_url_kind kind = sessions->parser->objects.items[fetch.object].kind;
    const bool routed = peers->routes && fetch.cache;
    bool continues = true;
    if (kind != VOD_URL_EXTRA) {
        const bool whole = kind == VOD_URL_FILE && fetch.first_byte == VOD_WHOLE_OBJECT;
        const vod_joined *viewing = vod_viewings_add(&sessions->viewings, &fetch, fetch.video,
                                                     whole ? fetch.object : VOD_NONE, error);
        if (!viewing)
            return false;
        continues = viewing->fetches > 1;
    }
    sessions->extras += kind == VOD_URL_EXTRA;
    sessions->continuing += kind != VOD_URL_EXTRA && continues;
    if (routed)
        fetch.peer = vod_cache_peer(peers, fetch.cache);
    else if (fetch.peer == VOD_NEW_PEER)
        fetch.peer = sessions->next_new_peer++;
    return close_viewings(sessions, false, error) &&
           (sessions->joins || vod_log_pieces_add(&sessions->pieces, &fetch, continues, error));
}

bool vod_sessions_finish(vod_sessions *sessions, vod_error *error) {
    return close_viewings(sessions, true, error) && vod_log_pieces_finish(&sessions->pieces, error);
}

static bool warn_of_bitrate(const vod_sessions *sessions, vod_notes *notes, vod_error *error) {
    const vod_videos *videos = sessions->pieces.videos;
    if (sessions->paced_bytes == 0 || videos->has_file || videos->ignores_size)
        return true;
    const double rate = sessions->paced_bytes / sessions->paced_seconds,
                 ratio = rate / videos->bytes_per_second;
    return (ratio > 2.0 / 3 && ratio < 1.5) ||
           vod_notes_printf(notes, "bitrate_seen", 8 * rate, error,
                            "warning: a fetch lasts as long as its bytes play at --bitrate, but "
                            "the log's viewings stream at another rate; for their real durations "
                            "pass --bitrate %.3gMbit/s",
                            8 * rate / 1e6);
}

bool vod_sessions_describe(const vod_sessions *sessions, vod_notes *notes, vod_error *error) {
    const vod_row_parser *parser = sessions->parser;
    return VOD_NOTE_COUNTS(
               notes, error,
               {"requests_joined", sessions->continuing,
                "segment and range requests that continue a viewing"},
               {"requests_unwatched", sessions->extras,
                sessions->joins ? "playlists, images and the like, left out"
                                : "playlists, images and the like, fetched but no viewing"},
               {"watches_from_bytes", sessions->joins ? sessions->viewings.first : 0,
                "viewings that last as long as their bytes play"},
               {"outcomes_unknown", parser->known_outcomes > 0 ? parser->unknown_outcomes : 0,
                "requests that the log calls neither a hit nor a miss, observed as misses"}) &&
           warn_of_bitrate(sessions, notes, error);
}
