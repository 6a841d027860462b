/* Runs a small scenario through libvodemu and prints each policy's offload.
 *
 *     cc compare.c -o compare $(pkg-config --cflags --libs vodemu)
 */
#include <vodemu/emulator/experiment.h>
#include <vodemu/model/estimate.h>

#include <stdio.h>

int main(void) {
    vod_error error;
    vod_params *options = vod_experiment_options(&error);
    vod_experiment *experiment = NULL;
    if (options && vod_params_set(options, "peers", "2000", &error) &&
        vod_params_set(options, "policy", "fixed-fractional,lru", &error))
        experiment = vod_experiment_open(options, &error);

    vod_run run = {0};
    const bool ok = experiment && vod_experiment_run(experiment, NULL, &run, &error);
    for (size_t policy = 0; ok && policy < run.policy_count; policy++)
        printf("%s offloads %.1f%%\n", run.results[policy].policy,
               100 * vod_run_estimate(&run, policy, VOD_METRIC_OFFLOAD).mean);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);

    vod_run_free(&run);
    vod_experiment_free(experiment);
    vod_params_free(options);
    return ok ? 0 : 1;
}
