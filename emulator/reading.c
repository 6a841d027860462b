#include "emulator/reading.h"

#include "emulator/segment_survey.h"
#include "model/support/units.h"
#include "model/system/topology_build.h"
#include "workloads/generators/generator.h"
#include "workloads/ladder.h"
#include "workloads/readers/system/files.h"
#include "workloads/readers/trace/trace.h"
#include "workloads/sample.h"

#include <string.h>
#include <sys/stat.h>

static bool parse_share(const vod_params *options, double *share, vod_error *error) {
    const char *text = vod_params_text(options, "sample");
    vod_amount amount = {VOD_AMOUNT_SHARE, 1};
    if (text && (!vod_parse_amount(text, &amount) || amount.unit == VOD_AMOUNT_BYTES ||
                 !(amount.value > 0 && amount.value <= 1) ||
                 (amount.unit != VOD_AMOUNT_SHARE && amount.value == 1)))
        return vod_misuse(
            error, "--sample: '%s' is not a share above 0 and up to 100%%, such as 1%%", text);
    *share = amount.value;
    return !text || (vod_params_given(options, "trace") && !vod_params_flag(options, "follow")) ||
           vod_misuse(error,
                      "--sample takes videos from a --trace that is read to its end; to make "
                      "a generated workload smaller, lower --peers and --videos");
}

bool vod_reading_open(vod_reading *reading, const vod_params *options, vod_error *error) {
    *reading = (vod_reading){0};
    vod_inputs *inputs = &reading->inputs;
    const char *path = vod_params_text(options, "topology");
    if (!parse_share(options, &reading->share, error) ||
        (path && !(reading->from_file = vod_read_topology(path, options, NULL, inputs, error))))
        return false;
    if (vod_params_flag(options, "follow"))
        return true;
    const vod_trace_settings settings = {reading->from_file, false, VOD_TRACE_MEMORY};
    vod_workload *plain = vod_params_given(options, "trace")
                              ? vod_trace_load(options, settings, inputs, error)
                              : vod_generator_create(options, reading->from_file, inputs, error);
    reading->workload = vod_ladder_apply(plain, options, inputs, error);
    reading->catalog = reading->workload ? reading->workload->catalog : NULL;
    return reading->workload != NULL;
}

void vod_reading_close(vod_reading *reading) {
    if (reading->workload)
        reading->workload->destroy(reading->workload);
    vod_topology_free(reading->from_file);
    vod_inputs_free(&reading->inputs);
    *reading = (vod_reading){0};
}

/* The whole trace says when the run ends, but only the sample's fetches are made. */
static bool take_samples(vod_reading *reading, const vod_params *options, vod_error *error) {
    vod_workload *samples =
        vod_survey_segments(reading->workload, options, false, error)
            ? vod_sample_create(reading->workload, reading->share,
                                (uint64_t)vod_params_integer(options, "seed"),
                                (size_t)vod_params_integer(options, "replications"),
                                &reading->inputs.notes, error)
            : NULL;
    reading->workload = samples ? samples : reading->workload;
    return samples != NULL;
}

bool vod_reading_prepare(vod_reading *reading, const vod_params *options, bool sliced,
                         vod_error *error) {
    if (!reading->workload || reading->counted || (reading->surveyed && !sliced))
        return true;
    if (!reading->surveyed && reading->share < 1 && !take_samples(reading, options, error))
        return false;
    reading->surveyed = true;
    reading->counted = sliced;
    return vod_survey_segments(reading->workload, options, sliced, error);
}

static bool is_in(const vod_param *table, const char *option) {
    while (table->name && strcmp(table->name, option) != 0)
        table++;
    return table->name != NULL;
}

bool vod_reading_depends_on(const char *option, bool sampled) {
    static const vod_param others[] = {
        {"topology"}, {"regions"}, {"most-fetches"}, {"sample"}, {0}};
    static const vod_param of_samples[] = {{"seed"}, {"replications"}, {0}};
    return is_in(vod_trace_options, option) || is_in(vod_workload_options, option) ||
           is_in(others, option) || (sampled && is_in(of_samples, option));
}

static bool can_be_read_again(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 &&
           (stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

bool vod_reading_refuse_pipes(const vod_params *options, bool shared, vod_error *error) {
    const vod_param *row = NULL;
    for (size_t i = 0; (row = vod_params_row(options, i)); i++) {
        if (row->type != VOD_PARAM_FILE || strcmp(row->name, "scenario") == 0 ||
            (shared && vod_reading_depends_on(row->name, false)))
            continue;
        for (size_t j = 0; j < vod_params_given(options, row->name); j++)
            if (!can_be_read_again(vod_params_item(options, row->name, j)))
                return vod_misuse(error,
                                  "these points read --%s more than once, so it cannot be a pipe; "
                                  "save it to a file first",
                                  row->name);
    }
    return true;
}

vod_sample_scale vod_reading_scale_of(const vod_reading *reading, uint64_t seed) {
    return (vod_sample_scale){reading->share,
                              reading->share < 1 ? vod_sample_weight(reading->workload, seed) : 1};
}

void vod_reading_scale(const vod_reading *reading, vod_result *result) {
    if (reading->share < 1)
        vod_result_scale(result, vod_reading_scale_of(reading, result->seed));
}
