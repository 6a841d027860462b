/* A workload and its topology file, read once for any number of scenarios. */
#ifndef VODEMU_EMULATOR_READING_H
#define VODEMU_EMULATOR_READING_H

#include "model/derived/scaling.h"
#include "workloads/workload.h"

typedef struct {
    vod_inputs inputs;
    vod_topology *from_file;
    vod_workload *workload;     /* NULL under --follow */
    const vod_catalog *catalog; /* its own, or that of the whole if it is a sample */
    double share;               /* of the videos that --sample keeps; else 1 */
    bool surveyed, counted;     /* its end is final; its fetches are within the limit */
} vod_reading;

/* Close it even when this fails. */
bool vod_reading_open(vod_reading *reading, const vod_params *options, vod_error *error);
void vod_reading_close(vod_reading *reading);

/* Each scenario calls this before it uses the workload, which the first call may replace. `sliced`
 * is as for vod_survey_segments. */
bool vod_reading_prepare(vod_reading *reading, const vod_params *options, bool sliced,
                         vod_error *error);

/* Whether scenarios of a trace that differ in this option need readings of their own. */
bool vod_reading_depends_on(const char *option, bool sampled);

/* For a series of scenarios: refuses a pipe for a file that each of them reads. With `shared`, they
 * have one reading, whose own files may be pipes. */
bool vod_reading_refuse_pipes(const vod_params *options, bool shared, vod_error *error);

/* Without --sample, its numbers are 1. */
vod_sample_scale vod_reading_scale_of(const vod_reading *reading, uint64_t seed);
/* Makes the result of a sample stand for the whole, and leaves any other as it is. */
void vod_reading_scale(const vod_reading *reading, vod_result *result);

#endif
