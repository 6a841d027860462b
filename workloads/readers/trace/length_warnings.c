#include "workloads/readers/trace/length_warnings.h"

#include "model/support/macros.h"
#include "model/support/units.h"
#include "workloads/readers/requests/shares.h"
#include "workloads/readers/rows/table.h"

#include <inttypes.h>
#include <stdio.h>

void vod_lengths_cut(vod_lengths_tally *tally, vod_play *play, vod_time length) {
    const vod_time watch = play->watch;
    const uint64_t *sources = tally->videos->sources;
    vod_cut_to_length(play, length);
    tally->viewings++;
    tally->played += (double)play->watch;
    if (watch == VOD_NEVER) {
        if (sources[VOD_LENGTH_FROM_WATCH] + sources[VOD_LENGTH_ASSUMED] > 0 &&
            vod_videos_source(tally->videos, play->video) >= VOD_LENGTH_FROM_WATCH)
            tally->assumed += (double)play->watch;
        return;
    }
    tally->zeros += watch == 0;
    tally->cuts += watch > play->watch;
    tally->cut += (double)(watch - play->watch);
    tally->second_longest = VOD_MAX(tally->second_longest, VOD_MIN(watch, tally->longest));
    if (watch > tally->longest) {
        tally->longest = watch;
        tally->longest_played = play->watch;
    }
}

static vod_word in_whole_minutes(vod_time time) {
    return vod_format_duration(VOD_MIN(
        (time / VOD_MINUTE + (time % VOD_MINUTE > 0 || time == 0)) * VOD_MINUTE, VOD_TIME_MAX));
}

/* Whoever gives --video-length has chosen the length that is assumed. */
static bool warn_of_assumed(const vod_lengths_tally *tally, double catalog_bytes,
                            const vod_params *options, vod_notes *notes, vod_error *error) {
    const vod_videos *videos = tally->videos;
    const uint64_t assumed = videos->sources[VOD_LENGTH_ASSUMED];
    if (videos->ignores_size ||
        (vod_params_given(options, "video-length") && videos->sources[VOD_LENGTH_FROM_WATCH] == 0))
        return true;
    const double of_catalog = (double)assumed * vod_seconds(videos->usual_length) *
                              videos->bytes_per_second / catalog_bytes;
    const double of_demand = tally->viewings > 0 ? tally->assumed / tally->played : of_catalog;
    const bool by_demand = of_demand >= of_catalog || vod_params_given(options, "video-length");
    char text[192];
    snprintf(text, sizeof text,
             "rests on lengths that the trace does not give; list them in a --catalog file%s%s%s",
             assumed ? ", or if they are all alike pass --video-length " : "",
             assumed ? vod_format_duration(videos->usual_length).text : "",
             assumed ? " or another" : "");
    return vod_warn_of_share(notes, "lengths_guessed", by_demand ? of_demand : of_catalog,
                             by_demand ? "demand" : "the catalogue", text, error);
}

static bool warn_of_cuts(const vod_lengths_tally *tally, const char *from_watches, vod_notes *notes,
                         vod_error *error) {
    const vod_videos *videos = tally->videos;
    char advice[sizeof(vod_phrase) + 128] =
        "is cut, as it runs past the ends of the videos; check the lengths in --catalog";
    if (videos->sources[VOD_LENGTH_ASSUMED] > videos->sources[VOD_LENGTH_LISTED] +
                                                  videos->sources[VOD_LENGTH_ON_ROWS] +
                                                  videos->sources[VOD_LENGTH_FROM_SIZE])
        snprintf(advice, sizeof advice,
                 "is cut to an assumed length; list the lengths in a --catalog file, or pass "
                 "--video-length %s",
                 in_whole_minutes(tally->longest).text);
    else if (!videos->has_file)
        snprintf(advice, sizeof advice,
                 "is cut, as it runs past the ends of the videos; if their lengths are wrong, list "
                 "them in a --catalog file%s%s",
                 from_watches[0] ? ", or to take them from the watches pass " : "", from_watches);
    return vod_warn_of_share(notes, "watches_cut_share", tally->cut / (tally->played + tally->cut),
                             "the time watched", advice, error);
}

static bool warn_of_outliers(const vod_lengths_tally *tally, const vod_catalog *catalog,
                             double bytes, const vod_landmark *longest, vod_notes *notes,
                             vod_error *error) {
    char text[1024];
    if (vod_is_outlier((double)tally->longest_played, tally->played, tally->viewings) &&
        longest->time == tally->longest) {
        snprintf(text, sizeof text,
                 "is one watch of %s, at %.800s:%" PRIu64
                 "; correct the row, or pass --max-watch %s",
                 vod_format_span(tally->longest_played).text, longest->name, longest->line,
                 in_whole_minutes(tally->second_longest).text);
        if (!vod_warn_of_share(notes, "watch_outlier",
                               (double)tally->longest_played / tally->played, "demand", text,
                               error))
            return false;
    }
    vod_video largest = 0;
    for (vod_video video = 1; !catalog->alike && video < catalog->count; video++)
        largest = catalog->size_bytes[video] > catalog->size_bytes[largest] ? video : largest;
    const double size = catalog->size_bytes[largest];
    snprintf(text, sizeof text,
             "is the one video '%.100s', of %s and %s; if that is wrong, list it in a --catalog "
             "file, or to make all videos alike pass --ignore-size",
             vod_catalog_name(catalog, largest), vod_format_span(catalog->length[largest]).text,
             vod_format_bytes(size).text);
    return vod_notes_find(notes, "watch_outlier") || !vod_is_outlier(size, bytes, catalog->count) ||
           vod_warn_of_share(notes, "video_outlier", size / bytes, "the catalogue", text, error);
}

bool vod_lengths_describe(const vod_lengths_tally *tally, const vod_catalog *catalog,
                          const vod_params *options, const vod_landmark *longest,
                          const char *from_watches, vod_notes *notes, vod_error *error) {
    vod_catalog known = *catalog; /* a followed log's has places yet to be filled */
    known.count = vod_names_count(catalog->names);
    const double bytes = vod_catalog_bytes(&known);
    return known.count == 0 ||
           (VOD_NOTE_COUNTS(notes, error,
                            {"watches_cut", tally->cuts, "watches cut to their video's length"},
                            {"watches_zero", tally->zeros, "requests that watch nothing"}) &&
            warn_of_assumed(tally, bytes, options, notes, error) &&
            warn_of_cuts(tally, from_watches, notes, error) &&
            warn_of_outliers(tally, &known, bytes, longest, notes, error));
}
