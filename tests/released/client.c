/* A user's program, in C that is also C++. It allocates and indexes the structs of results, and
 * prints what it finds there. Its arguments are options of a run: NAME VALUE... */
#include <vodemu/db/database.h>
#include <vodemu/emulator/experiment.h>
#include <vodemu/model/estimate.h>
#include <vodemu/report/report.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FENCE = 0xA5 };

/* A library that takes a struct to be larger writes to the fence, or finds nonsense there. */
static struct {
    vod_hooks hooks;
    unsigned char after_hooks[256];
    vod_run run;
    unsigned char after_run[256];
    vod_error error;
    unsigned char after_error[256];
} own;

static void require(bool ok) {
    for (size_t i = 0; i < sizeof own.after_run; i++)
        ok = ok && own.after_run[i] == FENCE && own.after_error[i] == FENCE;
    if (!ok) {
        fprintf(stderr, "failed: %s\n", own.error.message);
        exit(1);
    }
}

static bool attach(void *context, struct event_base *loop, vod_error *error) {
    (void)error;
    *(int *)context += loop != NULL;
    return true;
}

static void detach(void *context) {
    ++*(int *)context;
}

static void print_result(const vod_result *result) {
    const vod_summary *sum = &result->summary;
    printf("%s: requests=%d hits=%d demand=%g server=%g peak=%g offload=%g future=%d",
           result->policy, (int)sum->requests, (int)sum->hits, sum->demand_seconds,
           sum->server_seconds, sum->peak_server_load, vod_summary_metric(sum, VOD_METRIC_OFFLOAD),
           result->sees_future);
    for (size_t i = 0; i < result->bucket_count; i++)
        printf(" demand@%g=%g", result->buckets[i].start_seconds, result->buckets[i].demand);
    for (size_t i = 0; i < result->video_count; i++)
        printf(" video:%s=%g", result->videos[i].video, result->videos[i].copies);
    for (size_t i = 0; i < result->cache_count; i++)
        printf(" served:%s=%g", result->caches[i].cache, result->caches[i].served_seconds);
    for (size_t i = 0; i < result->notes.count; i++)
        printf(" %s=%g", result->notes.items[i].name, result->notes.items[i].value);
    printf("\n");
}

static void run_scenario(char **words) {
    int calls = 0;
    own.hooks.context = &calls;
    own.hooks.attach = attach;
    own.hooks.detach = detach;
    vod_params *options = vod_experiment_options(&own.error);
    for (require(options); *words; words += 2)
        require(vod_params_set(options, words[0], words[1], &own.error));
    vod_experiment *experiment = vod_experiment_open(options, &own.error);
    require(experiment && vod_experiment_run(experiment, &own.hooks, &own.run, &own.error));
    require(calls == 2 && own.run.status == VOD_RUN_COMPLETE);
    vod_experiment_free(experiment);
    vod_params_free(options);
}

/* A result that the library never made must be as good as its own. */
static void add_own_result(vod_run *run) {
    vod_result *results = (vod_result *)calloc(run->policy_count + 1, sizeof *results);
    require(results);
    memcpy(results, run->results, run->policy_count * sizeof *results);
    free(run->results);
    run->results = results;
    vod_result *made = &results[run->policy_count++];
    made->policy = strdup("made");
    made->seed = results->seed;
    made->summary = results->summary;
}

int main(int count, char **words) {
    memset(own.after_hooks, FENCE, sizeof own.after_hooks);
    memset(own.after_run, FENCE, sizeof own.after_run);
    memset(own.after_error, FENCE, sizeof own.after_error);
    require(count % 2 == 1);
    run_scenario(words + 1);
    add_own_result(&own.run);

    vod_db *db = vod_db_open("client.db", VOD_DB_WRITE, &own.error);
    require(db && vod_db_store(db, &own.run, &own.error));
    char *page = vod_report_run(&own.run, &own.error);
    require(page && strstr(page, "made"));
    vod_run_free(&own.run);
    require(vod_db_load(db, VOD_DB_LATEST, &own.run, &own.error));
    for (size_t policy = 0; policy < own.run.policy_count; policy++)
        print_result(&own.run.results[policy]);
    vod_run_free(&own.run);
    vod_db_close(db);
    free(page);
    return 0;
}
