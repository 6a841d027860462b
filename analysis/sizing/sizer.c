#include "analysis/sizing/sizer.h"

#include "analysis/sizing/defaults.h"
#include "analysis/sizing/lru_curve.h"
#include "analysis/sizing/options.h"
#include "analysis/sizing/passes.h"
#include "analysis/sizing/points.h"
#include "analysis/sizing/search.h"
#include "emulator/scheduling/lineup.h"
#include "model/support/memory.h"
#include "model/system/catalog_build.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

/* A point to be found. */
typedef struct {
    size_t policy;
    double capacity_bytes;
} order;

struct vod_sizer {
    vod_size_points points;
    vod_experiment *base; /* of all the policies, and never run */
    size_t policy_count;  /* of those that were asked for */
    vod_threads *threads;
    vod_capacities grid;

    const vod_sizer_calls *calls;
    unsigned round;
    order *orders; /* for the engine, in this round */
    size_t order_count, order_room;
};

static const vod_policy_spec *policy_at(const vod_sizer *self, size_t index) {
    return &self->base->scenario.policies.items[index];
}

static bool look_at_table(vod_size_points *points, vod_error *error) {
    vod_system system;
    vod_inputs inputs = {0};
    const bool ok = vod_system_open(&system, points->options, &inputs, error);
    points->scales_table = ok && vod_system_lists_capacities(&system);
    vod_system_close(&system);
    vod_inputs_free(&inputs);
    return ok;
}

static bool open_base(vod_sizer *self, const vod_amount *amounts, size_t count, vod_error *error) {
    vod_size_points *points = &self->points;
    if (!look_at_table(points, error) ||
        !vod_size_read(points->options, &points->reading, &points->notes, error))
        return false;
    const vod_catalog *catalog = points->reading.catalog;
    for (size_t i = 0; i < count; i++)
        if (!vod_capacities_add(&self->grid, vod_catalog_amount_bytes(catalog, amounts[i]), error))
            return false;
    if (count > 0)
        gsl_sort(self->grid.bytes, 1, self->grid.count);
    self->base = vod_size_points_experiment(points, NULL, vod_catalog_bytes(catalog), error);
    if (!self->base)
        return false;
    self->policy_count =
        self->base->scenario.policies.count - self->base->scenario.workload->observed;
    self->threads =
        vod_threads_create((size_t)vod_params_integer(points->options, "threads"), error);
    return self->threads && vod_size_points_begin(points, self->base, error);
}

/* What can be refused before a long read. */
static bool check_options(const vod_params *options, vod_error *error) {
    if (vod_params_flag(options, "follow") || vod_params_given(options, "pace"))
        return vod_misuse(error,
                          "a sizing replays its workload many times, so it cannot --follow a "
                          "log or keep a --pace");
    if (vod_params_given(options, "mean-capacity"))
        return vod_misuse(error, "a sizing scales the table's caches itself; give --capacities in "
                                 "place of --mean-capacity");
    vod_policy_list policies = {0};
    const bool ok = vod_policy_list_parse(vod_params_text(options, "policy"), &policies, error) &&
                    vod_reading_refuse_pipes(options, true, error);
    vod_policy_list_free(&policies);
    return ok;
}

vod_sizer *vod_sizer_open(const vod_params *options, vod_error *error) {
    vod_sizer *self = vod_alloc(1, sizeof *self, error);
    vod_amount *amounts = NULL;
    size_t count = 0;
    const bool ok = self && check_options(options, error) &&
                    vod_size_question_parse(options, &self->points.question, error) &&
                    vod_size_capacities_parse(options, &amounts, &count, error) &&
                    (self->points.options = vod_params_copy(options, error)) &&
                    open_base(self, amounts, count, error);
    free(amounts);
    if (ok)
        return self;
    vod_sizer_free(self);
    return NULL;
}

void vod_sizer_free(vod_sizer *sizer) {
    if (!sizer)
        return;
    vod_experiment_destroy(sizer->base);
    vod_threads_free(sizer->threads);
    vod_size_points_free(&sizer->points);
    free(sizer->grid.bytes);
    free(sizer->orders);
    free(sizer);
}

const vod_run *vod_sizer_points(const vod_sizer *sizer, size_t *count) {
    *count = sizer->points.count;
    return sizer->points.runs;
}

static bool add_order(vod_sizer *self, size_t policy, double capacity_bytes, vod_error *error) {
    if (!VOD_RESERVE(self->orders, self->order_room, self->order_count + 1, error))
        return false;
    self->orders[self->order_count++] = (order){policy, capacity_bytes};
    return true;
}

/* Hands over the points from `first` on. */
static bool keep(vod_sizer *self, size_t first, vod_error *error) {
    vod_size_points *points = &self->points;
    if (first == points->count)
        return true;
    const bool ok =
        self->calls->keep(self->calls->context, points->runs + first, points->count - first, error);
    vod_size_points_trim(points, first);
    return ok;
}

static bool blame(const vod_sizer *self, size_t index, vod_error *error) {
    const order point = self->orders[index];
    return error->status != VOD_INTERRUPTED &&
           vod_fail_in(error, "%s at a capacity of %s: ", policy_at(self, point.policy)->text,
                       vod_format_bytes(point.capacity_bytes).text);
}

static bool open_order(void *context, size_t index, vod_experiment **experiment, vod_error *error) {
    vod_sizer *self = context;
    const order point = self->orders[index];
    *experiment = vod_size_points_experiment(&self->points, policy_at(self, point.policy)->text,
                                             point.capacity_bytes, error);
    return *experiment || blame(self, index, error);
}

static bool conclude_order(void *context, size_t index, vod_experiment *experiment,
                           vod_error *error) {
    vod_sizer *self = context;
    const vod_size_setting setting = {.capacity_bytes = self->orders[index].capacity_bytes,
                                      .searched = self->round > 0};
    vod_run run = {0};
    const bool ok =
        (self->calls->run(self->calls->context, experiment, &run, error) ||
         blame(self, index, error)) &&
        vod_size_points_add(&self->points, &experiment->scenario, &run, setting, error) &&
        keep(self, self->points.count - 1, error);
    vod_run_free(&run);
    return ok;
}

static bool begin_round(const vod_sizer *self, size_t points, vod_error *error) {
    return self->calls->begin_round(self->calls->context, self->round, points, &self->points.notes,
                                    error);
}

static bool run_orders(vod_sizer *self, vod_error *error) {
    const vod_lineup lineup = {self, self->order_count, open_order, conclude_order};
    const bool ok = vod_lineup_run(&lineup, self->threads, error);
    self->order_count = 0;
    return ok;
}

/* Sets `policy` to the first whose curve one pass can give, or else to the number of policies. */
static bool find_lru(vod_sizer *self, size_t *policy, vod_error *error) {
    *policy = 0;
    while (*policy < self->policy_count && !vod_is_plain_lru(policy_at(self, *policy)))
        ++*policy;
    if (*policy == self->policy_count)
        return true;
    const char *name = policy_at(self, *policy)->text;
    const char *obstacle = vod_lru_curve_obstacle(&self->base->scenario, self->grid.count);
    *policy = obstacle ? self->policy_count : *policy;
    return vod_notes_printf(&self->points.notes, "lru_method", !obstacle, error,
                            obstacle ? "%s is emulated at each capacity, since %s"
                                     : "%s's curve comes exactly from one pass over %s",
                            name, obstacle ? obstacle : "its stack distances");
}

static bool take_survey(vod_sizer *self, const vod_workload_survey *survey, vod_error *error) {
    vod_size_question *question = &self->points.question;
    question->working_set_bytes = survey->working_set_bytes;
    question->most_offload = survey->most_offload;
    question->observed_offload = survey->observed_offload;
    return self->grid.count > 0 ||
           (vod_search_grid(survey->working_set_bytes, survey->least_capacity_bytes, &self->grid,
                            error) &&
            vod_notes_printf(&self->points.notes, "chose_capacities", NAN, error,
                             "chose --capacities from %s to the working set, which is all that is "
                             "asked for: %s",
                             vod_format_bytes(self->grid.bytes[0]).text,
                             vod_format_bytes(survey->working_set_bytes).text));
}

/* The pass gives LRU's points where every piece fits, and the engine all the others. */
static bool sort_out_grid(vod_sizer *self, size_t lru, vod_result *curve, double least_bytes,
                          vod_error *error) {
    for (size_t policy = 0; policy < self->policy_count; policy++)
        for (size_t i = 0; i < self->grid.count; i++) {
            const double bytes = self->grid.bytes[i];
            if (!(policy == lru && bytes >= least_bytes
                      ? vod_size_points_add_passed(&self->points, policy_at(self, lru)->text, bytes,
                                                   curve + i, self->grid.count, error)
                      : add_order(self, policy, bytes, error)))
                return false;
        }
    return true;
}

/* Where the capacities are known beforehand, the survey runs beside LRU's pass. */
static bool run_grid(vod_sizer *self, vod_error *error) {
    const vod_scenario *scenario = &self->base->scenario;
    const bool listed = self->grid.count > 0;
    vod_workload_survey survey;
    size_t lru = 0;
    if ((!listed && !(vod_size_passes(scenario, self->threads, &survey, NULL, 0, NULL, error) &&
                      take_survey(self, &survey, error))) ||
        !find_lru(self, &lru, error) ||
        !begin_round(self, self->policy_count * self->grid.count, error))
        return false;
    const size_t passed = lru < self->policy_count ? self->grid.count : 0;
    const size_t results = passed * self->base->description.replication_count;
    vod_result *curve = vod_alloc(results, sizeof *curve, error);
    const bool ok = curve &&
                    vod_size_passes(scenario, self->threads, listed ? &survey : NULL,
                                    self->grid.bytes, passed, curve, error) &&
                    take_survey(self, &survey, error) &&
                    sort_out_grid(self, lru, curve, survey.least_capacity_bytes, error);
    for (size_t i = 0; curve && i < results; i++)
        vod_result_free(&curve[i]);
    free(curve);
    return ok && keep(self, 0, error) && run_orders(self, error);
}

/* The capacity at which even the smallest cache could hold the whole catalogue. */
static double roomy_bytes(const vod_sizer *self) {
    const vod_scenario *scenario = &self->base->scenario;
    const vod_fleet *fleet = &scenario->equipment.fleet;
    double ratio = 1;
    for (vod_cache cache = 0; self->points.scales_table && cache < fleet->edges; cache++)
        if (fleet->capacity_bytes[cache] > 0)
            ratio = fmax(ratio, scenario->system.capacity_bytes / fleet->capacity_bytes[cache]);
    return ratio * vod_catalog_bytes(self->points.reading.catalog);
}

static bool plan_round(vod_sizer *self, vod_error *error) {
    const double roomy = roomy_bytes(self);
    vod_sizing sizing;
    vod_capacities next = {0};
    bool ok = vod_sizing_open(&sizing, self->points.runs, self->points.count, error);
    for (size_t policy = 0; ok && policy < self->policy_count; policy++) {
        next.count = 0;
        ok = vod_search_next(&sizing, vod_sizing_curve(&sizing, policy_at(self, policy)->text),
                             self->round, roomy, &next, error);
        for (size_t i = 0; ok && i < next.count; i++)
            ok = add_order(self, policy, next.bytes[i], error);
    }
    free(next.bytes);
    vod_sizing_free(&sizing);
    return ok;
}

bool vod_sizer_run(vod_sizer *sizer, const vod_sizer_calls *calls, vod_error *error) {
    sizer->calls = calls;
    if (!run_grid(sizer, error))
        return false;
    for (sizer->round = 1; plan_round(sizer, error); sizer->round++) {
        if (sizer->order_count == 0)
            return true;
        if (!begin_round(sizer, sizer->order_count, error) || !run_orders(sizer, error))
            return false;
    }
    return false;
}
