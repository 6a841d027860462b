#include "model/derived/sizing.h"

#include "model/figures.h"
#include "model/support/memory.h"

#include <math.h>
#include <string.h>

/* A twelfth of a year, as cloud providers bill. */
#define MONTH_SECONDS (730 * 3600.0)

/* A note, and the number in a struct that it holds. */
typedef struct {
    const char *name;
    size_t offset;
} field;

#define FIELD(type, member)                                                                        \
    { "size_" #member, offsetof(type, member) }

static const field question_fields[] = {
    FIELD(vod_size_question, target_offload),   FIELD(vod_size_question, target_p95_gbps),
    FIELD(vod_size_question, storage_price),    FIELD(vod_size_question, traffic_price),
    FIELD(vod_size_question, p95_price),        FIELD(vod_size_question, most_offload),
    FIELD(vod_size_question, observed_offload), FIELD(vod_size_question, working_set_bytes),
    FIELD(vod_size_question, demand_p95_gbps),  FIELD(vod_size_question, edges),
    FIELD(vod_size_question, sample_share),     {0}};
static const field setting_fields[] = {FIELD(vod_size_setting, capacity_bytes),
                                       FIELD(vod_size_setting, storage_bytes),
                                       FIELD(vod_size_setting, searched),
                                       FIELD(vod_size_setting, one_pass),
                                       {0}};

static bool write_fields(vod_notes *notes, const field *fields, const void *from,
                         vod_error *error) {
    for (; fields->name; fields++) {
        double value = 0;
        memcpy(&value, (const char *)from + fields->offset, sizeof value);
        if (!isnan(value) && !vod_notes_put(notes, fields->name, value, "", error))
            return false;
    }
    return true;
}

static void read_fields(const vod_notes *notes, const field *fields, void *into) {
    for (; fields->name; fields++) {
        const vod_note *note = vod_notes_find(notes, fields->name);
        const double value = note ? note->value : NAN;
        memcpy((char *)into + fields->offset, &value, sizeof value);
    }
}

/* By how much a point beats the nearer target, as a share of the demand; infinite without one. */
static double slack_of(const vod_size_question *question, const vod_size_point *point,
                       double doubt) {
    const double offload = point->offload.mean - (doubt != 0 ? doubt * point->offload.margin : 0);
    const double p95 = point->p95_gbps.mean + (doubt != 0 ? doubt * point->p95_gbps.margin : 0);
    const double scale = fmax(question->demand_p95_gbps, question->target_p95_gbps);
    return fmin(fmin(offload - question->target_offload, (question->target_p95_gbps - p95) / scale),
                INFINITY);
}

static double traffic_cost(const vod_size_question *question, double gbps, double p95_gbps) {
    return fmax(question->traffic_price, 0) * gbps / 8 * MONTH_SECONDS +
           fmax(question->p95_price, 0) * p95_gbps;
}

static vod_size_point point_of(const vod_size_question *question, const vod_run *run) {
    vod_size_point point = {.run = run,
                            .offload = vod_run_estimate(run, 0, VOD_METRIC_BYTE_OFFLOAD),
                            .p95_gbps = vod_run_estimate(run, 0, VOD_METRIC_P95_TOTAL_GBPS)};
    read_fields(&run->notes, setting_fields, &point.at);
    point.storage_cost = question->storage_price * point.at.storage_bytes / 1e12;
    point.cost = point.storage_cost +
                 traffic_cost(question, vod_run_estimate(run, 0, VOD_METRIC_TOTAL_GBPS).mean,
                              point.p95_gbps.mean);
    point.meets = slack_of(question, &point, 0) >= -VOD_LEVEL_SHARE && !isnan(point.offload.mean);
    return point;
}

/* The last two notes are for the view size_points. */
bool vod_sizing_mark(vod_run *run, const vod_size_question *question, vod_size_setting setting,
                     vod_error *error) {
    if (!write_fields(&run->notes, question_fields, question, error) ||
        !write_fields(&run->notes, setting_fields, &setting, error))
        return false;
    const vod_size_point point = point_of(question, run);
    return (isnan(point.cost) ||
            vod_notes_put(&run->notes, "size_monthly_cost", point.cost, "", error)) &&
           ((isnan(question->target_offload) && isnan(question->target_p95_gbps)) ||
            vod_notes_put(&run->notes, "size_meets_target", point.meets, "", error));
}

bool vod_is_sizing(const vod_run *runs, size_t count) {
    const char *first = count ? vod_settings_find(&runs[0].varied, VOD_SIZING_AXIS) : NULL;
    for (size_t i = 0; first && i < count; i++) {
        const char *name = vod_settings_find(&runs[i].varied, VOD_SIZING_AXIS);
        if (!name || strcmp(name, first) != 0)
            return false;
    }
    return first != NULL;
}

/* Returns how many points there then are. */
static size_t insert(vod_size_point *points, size_t count, vod_size_point point) {
    size_t place = count;
    while (place > 0 && points[place - 1].at.capacity_bytes > point.at.capacity_bytes)
        place--;
    if (place > 0 && points[place - 1].at.capacity_bytes == point.at.capacity_bytes) {
        point.at.searched = fmin(point.at.searched, points[place - 1].at.searched);
        points[place - 1] = point;
        return count;
    }
    memmove(points + place + 1, points + place, (count - place) * sizeof *points);
    points[place] = point;
    return count + 1;
}

static double merit_of(const vod_sizing *sizing, const vod_size_point *point) {
    return sizing->has_target ? slack_of(&sizing->question, point, 0) : point->offload.mean;
}

static void judge(vod_sizing *sizing, vod_size_curve *curve) {
    curve->best = curve->points;
    for (const vod_size_point *at = curve->points; at < curve->points + curve->count; at++) {
        if (at->meets && !curve->least)
            curve->least = at;
        if (merit_of(sizing, at) > merit_of(sizing, curve->best) + VOD_LEVEL_SHARE)
            curve->best = at;
        const double to_beat = sizing->cheapest ? sizing->cheapest->cost : INFINITY;
        if (at->meets && vod_result_is_candidate(curve->policy) &&
            at->cost < to_beat * (1 - VOD_LEVEL_SHARE))
            sizing->cheapest = at;
    }
}

const vod_size_curve *vod_sizing_curve(const vod_sizing *sizing, const char *policy) {
    for (size_t i = 0; i < sizing->curve_count; i++)
        if (strcmp(sizing->curves[i].policy->policy, policy) == 0)
            return &sizing->curves[i];
    return NULL;
}

bool vod_sizing_open(vod_sizing *sizing, const vod_run *runs, size_t count, vod_error *error) {
    *sizing = (vod_sizing){.points = vod_alloc(count, sizeof *sizing->points, error),
                           .curves = vod_alloc(count, sizeof *sizing->curves, error)};
    if (!sizing->points || !sizing->curves)
        return false;
    const vod_size_question *question = &sizing->question;
    read_fields(&runs[0].notes, question_fields, &sizing->question);
    sizing->has_target = !isnan(question->target_offload) || !isnan(question->target_p95_gbps);
    sizing->has_prices = !isnan(question->storage_price);
    sizing->bare_cost =
        traffic_cost(question, vod_run_estimate(runs, 0, VOD_METRIC_DEMAND_GBPS).mean,
                     question->demand_p95_gbps);
    vod_size_point *points = sizing->points;
    for (size_t first = 0; first < count; first++) {
        vod_size_curve curve = {runs[first].results, points};
        if (vod_sizing_curve(sizing, curve.policy->policy))
            continue;
        for (size_t i = first; i < count; i++)
            if (strcmp(runs[i].results->policy, curve.policy->policy) == 0)
                curve.count = insert(points, curve.count, point_of(question, &runs[i]));
        points += curve.count;
        judge(sizing, &curve);
        sizing->curves[sizing->curve_count++] = curve;
    }
    return true;
}

void vod_sizing_free(vod_sizing *sizing) {
    free(sizing->points);
    free(sizing->curves);
    *sizing = (vod_sizing){0};
}

const vod_size_point *vod_size_point_at(const vod_size_curve *curve, double capacity_bytes) {
    for (size_t i = 0; i < curve->count; i++)
        if (curve->points[i].at.capacity_bytes == capacity_bytes)
            return &curve->points[i];
    return NULL;
}

/* Offload tends to rise with the logarithm of capacity, but from no capacity in proportion. */
double vod_size_crossing(const vod_sizing *sizing, const vod_size_curve *curve, double doubt) {
    double before = 0, lacking = 0;
    for (size_t i = 0; i < curve->count; i++) {
        const double bytes = curve->points[i].at.capacity_bytes;
        const double slack = slack_of(&sizing->question, &curve->points[i], doubt);
        if (slack >= -VOD_LEVEL_SHARE) {
            const double part = i == 0 ? 1 : lacking / (lacking + fmax(slack, 0));
            return before > 0 ? before * pow(bytes / before, part) : bytes * part;
        }
        before = bytes;
        lacking = -slack;
    }
    return INFINITY;
}
