#include "drive/traffic_notes.h"

#include <math.h>

/* From here on, rounding to whole bytes shows in the third place of an offload. */
static const double MOST_ROUNDING = 1e-3;

static bool note_ends(const vod_replay_settings *replay, vod_notes *notes, vod_error *error) {
    const vod_traffic_counts *counts = vod_measurement_counts(replay->measurement);
    const bool paced = replay->pace > 0;
    const double nanoseconds = paced ? (double)replay->scenario->settings.end / replay->pace : 0;
    const vod_word span = vod_format_span((vod_time)fmin(nanoseconds, VOD_TIME_MAX));
    return vod_notes_printf(notes, "target", NAN, error, "sends %s requests for %s to %s, %s%s",
                            vod_format_grouped((double)counts->planned_requests, 0).text,
                            vod_format_bytes(counts->planned_bytes).text, replay->target->url,
                            paced ? "at a pace that takes " : "one after another",
                            paced ? span.text : "") &&
           vod_notes_printf(
               notes, "origin", NAN, error, "plays its origin at %s%s", replay->origin->url,
               replay->origin->loopback ? "" : " (anyone who can reach it can fetch)") &&
           (!paced || vod_notes_put(notes, "pace", replay->pace, "", error));
}

bool vod_note_plan(const vod_replay_settings *replay, const vod_params *options, vod_notes *notes,
                   vod_error *error) {
    const vod_traffic_counts *counts = vod_measurement_counts(replay->measurement);
    const double rounding = fabs(counts->planned_bytes / counts->exact_bytes - 1);
    return note_ends(replay, notes, error) &&
           (vod_params_given(options, "capacity") ||
            vod_notes_put(notes, "no_capacity", NAN,
                          "warning: the prediction needs the real cache's size; give --capacity",
                          error)) &&
           (replay->pace > 0 || !vod_params_given(options, "connections") ||
            vod_notes_put(notes, "unused_connections", NAN,
                          "warning: --connections is not used without --pace", error)) &&
           (rounding < MOST_ROUNDING ||
            vod_notes_printf(notes, "rounding", rounding, error,
                             "warning: fetches are so small that rounding them to whole bytes "
                             "changes the traffic by %.2g%%; raise --bitrate",
                             100 * rounding));
}

bool vod_note_outcome(const vod_replay_settings *replay, const vod_replay_outcome *outcome,
                      vod_notes *notes, vod_error *error) {
    const vod_traffic_counts *counts = vod_measurement_counts(replay->measurement);
    const double requests = (double)counts->requests;
    return vod_notes_printf(notes, "requests_per_second", requests / outcome->seconds, error,
                            "the cache answered %s requests in %.1f s, %s a second",
                            vod_format_grouped(requests, 0).text, outcome->seconds,
                            vod_format_grouped(requests / outcome->seconds, 0).text) &&
           vod_notes_put(notes, "origin_requests", (double)counts->origin_requests, "", error) &&
           vod_notes_printf(notes, "origin_bytes", counts->origin_bytes, error,
                            "the origin sent %s in %s replies",
                            vod_format_bytes(counts->origin_bytes).text,
                            vod_format_grouped((double)counts->origin_requests, 0).text) &&
           (counts->unexplained == 0 ||
            vod_notes_printf(notes, "earlier_copies", (double)counts->unexplained, error,
                             "%s replies came from copies that the cache held before the start",
                             vod_format_grouped((double)counts->unexplained, 0).text)) &&
           (outcome->dropped == 0 ||
            vod_notes_printf(notes, "dropped_requests", (double)outcome->dropped, error,
                             "warning: the cache dropped requests, which were repeated: %s; if it "
                             "restarted meanwhile, it lost what it held",
                             vod_format_grouped((double)outcome->dropped, 0).text)) &&
           (replay->pace == 0 ||
            vod_notes_put(notes, "worst_lag_seconds", outcome->worst_lag_seconds, "", error)) &&
           (outcome->late == 0 ||
            vod_notes_printf(notes, "late_fetches", (double)outcome->late, error,
                             "warning: the drive fell behind its pace: %s of %s fetches were late, "
                             "by up to %.2f s; lower --pace or --bitrate, or raise --connections",
                             vod_format_grouped((double)outcome->late, 0).text,
                             vod_format_grouped(requests, 0).text, outcome->worst_lag_seconds));
}
