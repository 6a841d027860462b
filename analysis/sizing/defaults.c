#include "analysis/sizing/defaults.h"

#include "model/support/macros.h"
#include "model/support/units.h"
#include "model/topology.h"

#include <math.h>

enum { BATCH = 512 };
/* Between the 2 s of low-latency DASH and the 6 s that HLS is usually cut into. */
#define USUAL_SEGMENT "4s"
/* A few seconds of work for each point. */
#define EASY_FETCHES 2e7
/* Rounding a viewing up to whole segments then adds about 1% to the demand. */
#define SEGMENTS_A_VIEWING 50
/* Enough for an interval that is not mostly Student's allowance for having so few. */
#define SAMPLES "5"

static bool gives_system(const vod_params *options) {
    static const char *const names[] = {"caches", "links", "regions", "topology", "cache-table"};
    for (size_t i = 0; i < VOD_COUNT(names); i++)
        if (vod_params_given(options, names[i]))
            return true;
    return false;
}

static bool choose_caches(vod_params *options, const vod_workload *workload, vod_notes *chosen,
                          vod_error *error) {
    if (workload->topology)
        return vod_notes_printf(chosen, "chose_caches", vod_topology_caches(workload->topology),
                                error,
                                "chose the trace's own caches (--log-caches); --caches 1 would put "
                                "one in their place");
    vod_params_unset(options, "log-caches");
    return vod_params_set(options, "caches", "1", error) &&
           vod_notes_put(chosen, "chose_caches", 1,
                         "chose --caches 1, as the trace names no caches; --caches 8 --links 1 "
                         "would share the peers among eight",
                         error);
}

static bool add_up_watches(const vod_workload *workload, double *seconds, double *viewings,
                           vod_error *error) {
    vod_play_source *source = NULL;
    if (!workload->open(workload, VOD_DEFAULT_SEED, &source, error))
        return false;
    bool ok = true;
    for (size_t count = 1; ok && count > 0;) {
        vod_play plays[BATCH];
        ok = source->read(source, plays, BATCH, &count, error);
        for (size_t i = 0; ok && i < count; i++)
            *seconds += vod_seconds(plays[i].watch);
        *viewings += (double)count;
    }
    source->close(source);
    return ok;
}

static bool set_segment(vod_params *options, double seconds, const char *because, vod_notes *chosen,
                        vod_error *error) {
    const vod_word length = vod_format_duration(vod_time_from_seconds(seconds));
    return vod_params_set(options, "segment", length.text, error) &&
           vod_notes_printf(chosen, "chose_segment", seconds, error, "chose --segment %s, %s",
                            length.text, because);
}

static bool choose_segment(vod_params *options, const vod_reading *reading, vod_notes *chosen,
                           vod_error *error) {
    static const double lengths[] = {6, 10, 15, 20, 30, 60};
    const vod_workload *workload = reading->workload;
    if (workload->pieces) {
        vod_params_unset(options, "segment");
        return true;
    }
    if (vod_notes_find(&reading->inputs.notes, "no_watch_column")) {
        vod_time longest = 0;
        for (vod_video video = 0; video < workload->catalog->count; video++)
            longest = VOD_MAX(longest, workload->catalog->length[video]);
        return set_segment(options, ceil(vod_seconds(longest)),
                           "so that each request fetches its video as one object", chosen, error);
    }
    double seconds = 0, viewings = 0;
    if (!add_up_watches(workload, &seconds, &viewings, error))
        return false;
    const double usual = vod_params_number(options, "segment");
    double length = usual;
    for (size_t i = 0; i < VOD_COUNT(lengths); i++)
        if (seconds / length > EASY_FETCHES &&
            lengths[i] * SEGMENTS_A_VIEWING <= seconds / viewings)
            length = lengths[i];
    return set_segment(options, length,
                       length > usual ? "as real caches hold segments, and shorter ones would take "
                                        "long and change little"
                                      : "as real caches hold segments",
                       chosen, error);
}

/* Both choices change which columns are read, so they are prepared for before the reading. */
bool vod_size_read(vod_params *options, vod_reading *reading, vod_notes *chosen, vod_error *error) {
    const bool trace = vod_params_given(options, "trace") > 0;
    const bool whole = vod_params_flag(options, "whole-videos");
    const bool segments = trace && !whole && !vod_params_given(options, "segment");
    const bool caches = trace && !gives_system(options);
    const bool samples =
        vod_params_given(options, "sample") && !vod_params_given(options, "replications");
    if (whole && vod_params_given(options, "segment"))
        return vod_misuse(error, "give --whole-videos or --segment, not both");
    return (!segments || vod_params_set(options, "segment", USUAL_SEGMENT, error)) &&
           (!caches || vod_params_given(options, "log-caches") ||
            vod_params_set(options, "log-caches", "true", error)) &&
           vod_reading_open(reading, options, error) &&
           (!segments || choose_segment(options, reading, chosen, error)) &&
           (!caches || choose_caches(options, reading->workload, chosen, error)) &&
           (!samples ||
            (vod_params_set(options, "replications", SAMPLES, error) &&
             vod_notes_put(chosen, "chose_replications", NAN,
                           "chose --replications " SAMPLES ", to show the error of the samples",
                           error))) &&
           (vod_params_given(options, "policy") ||
            vod_notes_printf(chosen, "chose_policies", NAN, error, "chose --policy %s",
                             vod_params_text(options, "policy")));
}
