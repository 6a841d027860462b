/* A scenario, read and checked: everything that the engines of one run share. */
#ifndef VODEMU_EMULATOR_SCENARIO_H
#define VODEMU_EMULATOR_SCENARIO_H

#include "emulator/engine/engine.h"
#include "emulator/reading.h"
#include "emulator/system.h"
#include "placement/hosts/instance.h"
#include "placement/policy_list.h"
#include "workloads/readers/trace/follow.h"

#include <time.h>

/* Options that bear on the results, and options that only say how to run. */
extern const vod_param vod_run_options[];
extern const vod_param vod_control_options[];

/* Of buckets, and of re-plans, in one run. */
#define VOD_MOST_STEPS 1000000

/* Holds pointers into itself, so it stays where it was opened. */
typedef struct {
    vod_params *options; /* with the times that suit the workload filled in */
    time_t started_at;
    vod_inputs inputs;
    vod_policy_list policies;
    vod_reading *reading, own_reading;
    const vod_topology *listed; /* a file's or a log's; NULL when links are random */
    vod_system equipment;
    vod_policy_list parent_policy; /* of one */
    const vod_workload *workload;  /* one of these two */
    vod_follower *follower;
    vod_engine_settings settings;
    vod_time shortest_step; /* of the buckets and of any planner's re-plans */
    vod_view system;        /* but for the seed and topology, which are a replication's */
    vod_services services;
    bool opened;       /* from then on it is only read, by many threads */
    bool *sees_future; /* by policy */
    atomic_bool cancel;
} vod_scenario;

/* `shared` is NULL, or a reading that outlives the scenario, from options that are the same where
 * it depends on them. Close the scenario even when this fails. */
bool vod_scenario_open(vod_scenario *scenario, const vod_params *options, vod_reading *shared,
                       vod_error *error);
void vod_scenario_close(vod_scenario *scenario);

/* An engine for one policy in one replication. `topology` is the caller's to free afterwards. */
vod_engine *vod_scenario_engine(vod_scenario *scenario, const vod_policy_spec *policy,
                                uint64_t seed, vod_topology **topology, vod_error *error);

/* The real time of time zero, if there is one yet. */
bool vod_scenario_origin(const vod_scenario *scenario, int64_t *unix_ns);

/* The objects and slices of an access log; else NULL, as also before a followed log's first row. */
const vod_catalog *vod_scenario_logged_pieces(const vod_scenario *scenario);

/* Refuses a run that would last to `end` in too many steps. */
bool vod_scenario_check_steps(const vod_scenario *scenario, vod_time end, vod_error *error);

#endif
