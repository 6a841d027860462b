#include "workloads/readers/logs/extents.h"

#include "model/support/macros.h"
#include "model/support/units.h"
#include "workloads/readers/requests/shares.h"
#include "workloads/readers/rows/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Between the 2 s of low-latency DASH and the 6 s that HLS is usually cut into. */
#define ASSUMED_SEGMENT (4 * VOD_SECOND)

vod_extents vod_extents_start(const vod_params *options, const vod_videos *videos,
                              vod_objects *objects) {
    return (vod_extents){
        options, videos, objects, {.gap = vod_params_time(options, "viewing-gap")}};
}

void vod_extents_free(vod_extents *extents) {
    vod_viewings_free(&extents->downloads);
}

static void assume_bytes(vod_extents *extents, vod_logged_fetch *fetch, const vod_object *object) {
    const vod_videos *videos = extents->videos;
    const bool whole = fetch->first_byte == VOD_WHOLE_OBJECT;
    const double listed =
        whole && object->kind == VOD_URL_FILE ? vod_videos_listed_bytes(videos, fetch->video) : 0;
    const double known = whole && object->stated_bytes > 0 ? (double)object->stated_bytes : listed;
    const vod_time length =
        whole && object->kind == VOD_URL_FILE ? videos->usual_length : ASSUMED_SEGMENT;
    const double bytes =
        known > 0 ? known : vod_seconds(length) * vod_videos_rate(videos, fetch->video);
    const int64_t room = VOD_LARGEST_OBJECT - VOD_MAX(fetch->first_byte, 0);
    fetch->sent_bytes = VOD_MAX(llround(fmin(bytes, (double)room)), 1);
    extents->assumed_bytes += listed > 0 ? 0 : (double)fetch->sent_bytes;
}

/* A player reads on from where it was, and starts at the beginning. */
static bool place_range(vod_extents *extents, vod_logged_fetch *fetch, const vod_object *object,
                        vod_error *error) {
    const vod_joined *download =
        vod_viewings_add(&extents->downloads, fetch, fetch->object, VOD_NONE, error);
    if (!download)
        return false;
    const int64_t most = object->stated_bytes > 0 ? VOD_MAX(object->stated_bytes, fetch->sent_bytes)
                                                  : VOD_LARGEST_OBJECT;
    fetch->first_byte = llround(fmin(download->bytes, (double)most)) - fetch->sent_bytes;
    extents->unplaced_bytes += (double)fetch->sent_bytes;
    while (vod_viewings_take(&extents->downloads, false))
        continue;
    return true;
}

bool vod_extents_find(vod_extents *extents, vod_logged_fetch *fetch, vod_error *error) {
    vod_object *object = &extents->objects->items[fetch->object];
    if (fetch->sent_bytes == 0)
        assume_bytes(extents, fetch, object);
    if (fetch->first_byte == VOD_UNPLACED_RANGE && !place_range(extents, fetch, object, error))
        return false;
    const int64_t end = VOD_MAX(fetch->first_byte, 0) + fetch->sent_bytes - fetch->header_bytes;
    object->size_bytes = VOD_MAX(VOD_MAX(object->size_bytes, object->stated_bytes), end);
    object->sliced |= fetch->first_byte >= 0;
    extents->bytes += (double)fetch->sent_bytes;
    if (extents->doubted_bytes[object->doubt] == 0)
        extents->first_doubted[object->doubt] = fetch->object;
    extents->doubted_bytes[object->doubt] += (double)fetch->sent_bytes;
    if (object->kind == VOD_URL_SEGMENT && object->is_video && extents->segments++ == 0)
        extents->first_segment = fetch->object;
    if (object->kind != VOD_URL_EXTRA) {
        extents->watched++;
        extents->watched_bytes += (double)fetch->sent_bytes;
        extents->largest =
            fetch->sent_bytes > extents->largest.sent_bytes ? *fetch : extents->largest;
    }
    return true;
}

static vod_label name_of(const vod_extents *extents, uint32_t object) {
    return vod_cell_label(vod_cell_of(vod_object_name(extents->objects, object)));
}

static bool warn_of_outlier(const vod_extents *extents, vod_notes *notes, vod_error *error) {
    const double bytes = (double)extents->largest.sent_bytes;
    char text[256];
    snprintf(text, sizeof text,
             "is one reply of %s, for %s; check that row, or leave it out with --video-pattern",
             vod_format_bytes(bytes).text, name_of(extents, extents->largest.object).text);
    return !vod_is_outlier(bytes, extents->watched_bytes, extents->watched) ||
           vod_warn_of_share(notes, "reply_outlier", bytes / extents->bytes, "demand", text, error);
}

static bool warn_of_doubts(const vod_extents *extents, vod_notes *notes, vod_error *error) {
    static const struct {
        const char *note, *option, *words; /* the option ends the warning */
    } doubts[VOD_OBJECT_DOUBTS] = {
        [VOD_OBJECT_QUERY_VARIANT] =
            {"urls_differ_in_query", "url-query",
             "that differ from others only in their query, and are taken to be other objects; if "
             "it holds only tokens pass --url-query none, or list the parameters that count"},
        [VOD_OBJECT_HOST_VARIANT] =
            {"urls_differ_in_host", "url-host",
             "that differ from others only in their host, and are taken to be other objects; if "
             "the hosts serve the same files pass --url-host ignore, or else --url-host keep"},
        [VOD_OBJECT_NAMED_BY_TOKEN] =
            {"urls_named_by_tokens", "url-query",
             "that seem to name no video without their tokens, and are taken to be one object; if "
             "the tokens name it pass --url-query all, or else --url-query none"},
        [VOD_OBJECT_QUERY_CUT] = {
            "urls_without_queries", "url-query",
            "whose query the log has cut off, so different objects may have become one; in Squid "
            "set strip_query_terms off, or if it held only tokens pass --url-query none"}};
    bool ok = true;
    for (int i = VOD_OBJECT_SURE + 1; ok && i < VOD_OBJECT_DOUBTS; i++) {
        char text[384];
        if (extents->doubted_bytes[i] == 0 ||
            !vod_params_is(extents->options, doubts[i].option, "auto"))
            continue;
        snprintf(text, sizeof text, "is for URLs such as %s %s",
                 name_of(extents, extents->first_doubted[i]).text, doubts[i].words);
        ok = vod_warn_of_share(notes, doubts[i].note, extents->doubted_bytes[i] / extents->bytes,
                               "demand", text, error);
    }
    return ok;
}

bool vod_extents_describe(const vod_extents *extents, vod_notes *notes, vod_error *error) {
    if (extents->bytes == 0)
        return true;
    const bool asked = extents->videos->ignores_size;
    char assumed[320], segments[320];
    snprintf(assumed, sizeof assumed,
             "is in requests without byte counts, taken to be whole files, of %s (--video-length) "
             "if their size is not known, and "
             "segments or ranges of %s; name the bytes with --columns sent=COLUMN",
             vod_format_duration(extents->videos->usual_length).text,
             vod_format_duration(ASSUMED_SEGMENT).text);
    snprintf(
        segments, sizeof segments,
        "; to take the video from a URL such as %s pass --video-pattern '^(.*)/' or a closer one",
        name_of(extents, extents->first_segment).text);
    return vod_warn_of_share(notes, "bytes_assumed",
                             asked ? 0 : extents->assumed_bytes / extents->bytes, "demand", assumed,
                             error) &&
           vod_warn_of_share(notes, "ranges_unplaced", extents->unplaced_bytes / extents->bytes,
                             "demand",
                             "is in ranges whose first byte is not known, so each peer is taken to "
                             "read from the start, which overstates hits if peers seek; log the "
                             "Range header and name it with --columns range=COLUMN",
                             error) &&
           warn_of_doubts(extents, notes, error) && warn_of_outlier(extents, notes, error) &&
           VOD_NOTE_COUNTS(notes, error,
                           {"segments_as_videos", extents->segments,
                            "warning: segments, each taken for a video and a viewing", segments});
}
