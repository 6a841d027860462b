#include "emulator/segment_survey.h"

#include "model/plays/slicer.h"
#include "model/support/macros.h"
#include "model/support/units.h"

enum { BATCH = 512 };

static bool refuse(const vod_params *options, vod_error *error) {
    return vod_misuse(error,
                      "--segment %s makes more than the limit of %s fetches for each policy; "
                      "lengthen the segments, which costs little accuracy, or raise --most-fetches",
                      vod_params_text(options, "segment"),
                      vod_format_grouped(vod_params_number(options, "most-fetches"), 0).text);
}

bool vod_survey_segments(vod_workload *workload, const vod_params *options, bool sliced,
                         vod_error *error) {
    const vod_time segment = vod_params_time(options, "segment");
    const bool open_ended =
        vod_params_given(options, "trace") && !vod_params_given(options, "duration");
    if (segment == 0 || workload->pieces || !(sliced || open_ended))
        return true;
    vod_play_source *source = NULL;
    if (!workload->open(workload, (uint64_t)vod_params_integer(options, "seed"), &source, error))
        return false;
    const double limit = vod_params_number(options, "most-fetches");
    double fetches = 0;
    vod_time end = workload->end;
    bool ok = true;
    for (size_t count = 1; ok && count > 0;) {
        vod_play plays[BATCH];
        ok = source->read(source, plays, BATCH, &count, error);
        for (size_t i = 0; ok && i < count; i++) {
            const vod_play play = vod_widen(plays[i], workload->catalog, segment);
            end = open_ended ? VOD_MAX(end, play.start + play.watch) : end;
            fetches += (double)vod_segments_in(VOD_MIN(play.watch, end - play.start), segment);
            ok = !sliced || fetches <= limit || refuse(options, error);
        }
    }
    source->close(source);
    if (end != workload->end) /* a second survey may have runs beside it, which read the end */
        workload->end = end;
    return ok;
}
