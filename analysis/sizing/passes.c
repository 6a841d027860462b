#include "analysis/sizing/passes.h"

#include "analysis/sizing/lru_curve.h"
#include "analysis/sizing/working_set.h"
#include "model/support/memory.h"

#include <math.h>

typedef struct {
    const vod_scenario *scenario;
    size_t curves; /* the first tasks; the others find working sets */
    double *capacity_bytes;
    size_t count;
    vod_result *curve;
    vod_working_set *sets;
    atomic_bool failed;
    vod_error *error; /* for the first to fail */
} passes;

static uint64_t seed_of(const passes *self, size_t replication) {
    return (uint64_t)vod_params_integer(self->scenario->options, "seed") + replication;
}

static void run_pass(void *context, size_t index) {
    passes *self = context;
    const size_t replication = index < self->curves ? index : index - self->curves;
    const uint64_t seed = seed_of(self, replication);
    vod_error error;
    bool ok = true;
    if (index < self->curves) {
        vod_result *results = self->curve + replication * self->count;
        ok =
            vod_lru_curve(self->scenario, seed, self->capacity_bytes, self->count, results, &error);
        for (size_t i = 0; ok && i < self->count; i++)
            vod_reading_scale(self->scenario->reading, &results[i]);
    } else {
        ok = vod_working_set_find(self->scenario, seed, &self->sets[replication], &error);
    }
    if (!ok && !atomic_exchange(&self->failed, true))
        *self->error = error;
}

static bool sum_up(const passes *self, size_t replications, vod_workload_survey *survey,
                   vod_error *error) {
    const vod_scenario *scenario = self->scenario;
    const double share = scenario->reading->share, each = 1 / (double)replications;
    *survey = (vod_workload_survey){.observed_offload = scenario->workload->observed ? 0 : NAN};
    for (const vod_working_set *set = self->sets; set < self->sets + replications; set++) {
        if (set->demand_bytes <= 0)
            return vod_fail(error,
                            "nothing is watched%s, so there is nothing to offload; check the "
                            "watch column with 'vodemu trace inspect'",
                            scenario->settings.warmup > 0 ? " after the warm-up" : "");
        survey->working_set_bytes = fmax(survey->working_set_bytes, set->bytes / share);
        survey->least_capacity_bytes =
            fmax(survey->least_capacity_bytes, set->largest_piece_bytes / share);
        const vod_sample_scale scale =
            vod_reading_scale_of(scenario->reading, seed_of(self, (size_t)(set - self->sets)));
        survey->most_offload +=
            each * fmax(vod_scaled_offload(scale, set->unavoidable_bytes, set->demand_bytes), 0);
        survey->observed_offload +=
            each * vod_scaled_offload(scale, set->demand_bytes - set->observed_hit_bytes,
                                      set->demand_bytes);
    }
    return true;
}

bool vod_size_passes(const vod_scenario *scenario, vod_threads *threads,
                     vod_workload_survey *survey, const double *capacity_bytes, size_t count,
                     vod_result *curve, vod_error *error) {
    const size_t replications = (size_t)vod_params_integer(scenario->options, "replications");
    passes self = {scenario,
                   count ? replications : 0,
                   vod_alloc(count, sizeof *self.capacity_bytes, error),
                   count,
                   curve,
                   vod_alloc(replications, sizeof *self.sets, error),
                   .error = error};
    vod_tasks tasks = {run_pass, &self, self.curves + (survey ? replications : 0)};
    bool ok = self.capacity_bytes && self.sets && vod_threads_expect(threads, tasks.count, error);
    if (ok) {
        for (size_t i = 0; i < count; i++)
            self.capacity_bytes[i] = capacity_bytes[i] * scenario->reading->share;
        vod_threads_add(threads, &tasks);
        vod_threads_wait(threads, &tasks);
        ok = !self.failed && (!survey || sum_up(&self, replications, survey, error));
    }
    free(self.capacity_bytes);
    free(self.sets);
    return ok;
}
