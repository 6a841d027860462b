#include "emulator/experiment.h"

#include "emulator/experiment_build.h"
#include "emulator/record.h"
#include "emulator/scheduling/loop.h"
#include "emulator/system.h"
#include "model/support/wall_clock.h"
#include "placement/hosts/planner_host.h"
#include "workloads/generators/generator.h"
#include "workloads/readers/trace/trace.h"

const char *vod_version(void) {
    return PACKAGE_VERSION;
}

vod_params *vod_experiment_options(vod_error *error) {
    const vod_param *const tables[] = {
        vod_run_options,      vod_system_options,    vod_parent_options,
        vod_workload_options, vod_generator_options, vod_trace_options,
        vod_planner_options,  vod_control_options,   NULL};
    return vod_params_create(tables, error);
}

vod_experiment *vod_experiment_open(const vod_params *options, vod_error *error) {
    return vod_experiment_create(options, NULL, error);
}

void vod_experiment_free(vod_experiment *experiment) {
    vod_experiment_destroy(experiment);
}

const vod_run *vod_experiment_describe(const vod_experiment *experiment) {
    return &experiment->description;
}

/* A followed log's notes, checksum and origin are known only as far as it has been read. */
static bool describe_now(vod_experiment *experiment, vod_run *run, vod_error *error) {
    vod_scenario *scenario = &experiment->scenario;
    const bool ok = (!scenario->follower ||
                     vod_follower_describe(scenario->follower, &scenario->inputs, error)) &&
                    vod_record_describe(scenario, run, error);
    run->wall_seconds = vod_wall_seconds() - experiment->opened_at;
    return ok;
}

bool vod_experiment_run(vod_experiment *experiment, const vod_hooks *hooks, vod_run *run,
                        vod_error *error) {
    *run = (vod_run){0};
    if (experiment->ran)
        return vod_fail(error, "an experiment runs only once");
    experiment->ran = true;
    const vod_hooks none = {0};
    hooks = hooks ? hooks : &none;
    if (!experiment->workers)
        experiment->workers =
            vod_workers_create(&experiment->scenario, NULL, hooks->attach != NULL, error);
    bool measured = false;
    const bool complete =
        experiment->workers &&
        vod_loop_run(&experiment->scenario, experiment->workers, hooks, &measured, error);
    if (measured && describe_now(experiment, run, error)) {
        run->status = complete ? VOD_RUN_COMPLETE : VOD_RUN_INTERRUPTED;
        vod_workers_take_results(experiment->workers, run);
    }
    vod_workers_free(experiment->workers);
    experiment->workers = NULL;
    return complete && run->results;
}

bool vod_experiment_snapshot(vod_experiment *experiment, vod_run *run, vod_error *error) {
    *run = (vod_run){0};
    if (!experiment->workers)
        return vod_fail(error, "the experiment is not running");
    return describe_now(experiment, run, error) &&
           vod_workers_snapshot(experiment->workers, run, error);
}
