/* A sizing: runs of one policy each that differ only in policy and capacity, and what they say
 * about how much storage is needed. Each run carries the question in its notes, so a sizing can be
 * read back from a database. */
#ifndef VODEMU_MODEL_DERIVED_SIZING_H
#define VODEMU_MODEL_DERIVED_SIZING_H

#include "model/estimate.h"

/* The varied option whose value the runs of one sizing share. */
#define VOD_SIZING_AXIS "sizing"

/* A least capacity is found to within this factor. */
#define VOD_CAPACITY_STEP 1.01

/* What holds for every point. NaN stands for what was not asked or is not known. */
typedef struct {
    double target_offload, target_p95_gbps;
    double storage_price, traffic_price, p95_price; /* a TB-month, a GB, a Gbit/s-month */
    double most_offload, observed_offload;
    double working_set_bytes, demand_p95_gbps;
    double edges, sample_share;
} vod_size_question;

/* What sets a point apart. The numbers are as a run's notes hold them. */
typedef struct {
    double capacity_bytes; /* of an edge */
    double storage_bytes;  /* of all caches */
    double searched;       /* 1 if a search chose the capacity, else 0 */
    double one_pass;       /* 1 if the result is from stack distances, and 0 if it was emulated */
} vod_size_setting;

typedef struct {
    const vod_run *run; /* the policy is its first */
    vod_size_setting at;
    vod_estimate offload, p95_gbps;
    double storage_cost, cost; /* a month; NaN without prices */
    bool meets;                /* the targets, as every point does when there is none */
} vod_size_point;

typedef struct {
    const vod_result *policy;
    const vod_size_point *points; /* by rising capacity */
    size_t count;
    const vod_size_point *least; /* the first that meets the targets, or NULL */
    const vod_size_point *best;  /* the first of those that come nearest to them, or offload most */
} vod_size_curve;

typedef struct {
    vod_size_question question;
    bool has_target, has_prices;
    vod_size_point *points;
    vod_size_curve *curves; /* in the order of their first runs */
    size_t curve_count;
    const vod_size_point *cheapest; /* of the candidates that meet the targets, or NULL */
    double bare_cost;               /* a month without caches */
} vod_sizing;

static inline vod_estimate vod_estimate_times(vod_estimate estimate, double factor) {
    return (vod_estimate){estimate.mean * factor, estimate.margin * factor};
}

/* Makes a run that has its results a point. */
bool vod_sizing_mark(vod_run *run, const vod_size_question *question, vod_size_setting setting,
                     vod_error *error);

/* Whether there are runs, and all are points of one sizing. */
bool vod_is_sizing(const vod_run *runs, size_t count);
/* Borrows such runs, whose summaries are enough. A later run of a point replaces an earlier one.
 * Free the sizing even when this fails. */
bool vod_sizing_open(vod_sizing *sizing, const vod_run *runs, size_t count, vod_error *error);
void vod_sizing_free(vod_sizing *sizing);

/* NULL when the policy has none. */
const vod_size_curve *vod_sizing_curve(const vod_sizing *sizing, const char *policy);

/* NULL when it has none at exactly that capacity. */
const vod_size_point *vod_size_point_at(const vod_size_curve *curve, double capacity_bytes);

/* Where the curve first meets the targets, interpolated between its points; infinite if it never
 * does. `doubt` of 1 or -1 takes the worse or the better end of each point's interval. */
double vod_size_crossing(const vod_sizing *sizing, const vod_size_curve *curve, double doubt);

#endif
