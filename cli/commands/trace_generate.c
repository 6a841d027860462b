/* vodemu trace generate */
#include "cli/command.h"
#include "cli/output/file.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "model/topology_build.h"
#include "workloads/generators/generator.h"
#include "workloads/generators/native_writer.h"
#include "workloads/readers/system/files.h"
#include "workloads/workload.h"

#include <string.h>

enum { BATCH = 1024 };

static const vod_param output_options[] = {
    {"out", VOD_PARAM_FILE, "-", "the trace to write; - is standard output"},
    {"export-catalog", VOD_PARAM_FILE, NULL,
     "also write every video, requested or not, for --catalog"},
    {0}};

/* Those options of a run's system that bear on its requests. */
static const vod_param audience_options[] = {
    {"regions", VOD_PARAM_INTEGER, "1", "groups of peers, for --regional-taste", .min = 1,
     .max = 1e6},
    {"topology", VOD_PARAM_FILE, NULL, "take the peers from this CSV: peer,cache"},
    {"seed", VOD_PARAM_INTEGER, "1", "of the requests", .max = 1e15},
    {0}};

typedef struct {
    vod_peer key;
    const char *id;
} named_peer;

/* The peers of a topology file. A request has only a peer's key, and the trace needs its id. */
typedef struct {
    vod_topology *topology;
    vod_names *ids;
    named_peer *peers; /* in rising order of key */
    uint32_t count;
} audience;

static int compare_keys(const void *left, const void *right) {
    const named_peer *a = left, *b = right;
    return (a->key > b->key) - (a->key < b->key);
}

static bool read_audience(audience *listed, const vod_params *options, vod_inputs *inputs,
                          vod_error *error) {
    const char *path = vod_params_text(options, "topology");
    if (!path)
        return true;
    listed->ids = vod_names_create(error);
    if (listed->ids)
        listed->topology = vod_read_topology(path, options, listed->ids, inputs, error);
    if (!listed->topology)
        return false;
    listed->count = vod_names_count(listed->ids);
    listed->peers = vod_alloc(listed->count, sizeof *listed->peers, error);
    if (!listed->peers)
        return false;
    for (uint32_t i = 0; i < listed->count; i++) {
        const char *id = vod_names_text(listed->ids, i);
        listed->peers[i] = (named_peer){vod_peer_key(id, strlen(id)), id};
    }
    qsort(listed->peers, listed->count, sizeof *listed->peers, compare_keys);
    return true;
}

/* NULL without a topology file. */
static const char *peer_id(const audience *listed, vod_peer key) {
    const named_peer *found = listed->peers
                                  ? bsearch(&(named_peer){key, NULL}, listed->peers, listed->count,
                                            sizeof *listed->peers, compare_keys)
                                  : NULL;
    return found ? found->id : NULL;
}

static bool write_requests(const vod_workload *workload, const audience *listed, uint64_t seed,
                           cli_output *output, uint64_t *total, vod_error *error) {
    vod_play_source *source = NULL;
    if (!workload->open(workload, seed, &source, error))
        return false;
    vod_buffer text = {0};
    vod_native_header(&text);
    vod_play requests[BATCH];
    bool ok = true;
    for (size_t count = 1; ok && count > 0; *total += count) {
        ok = source->read(source, requests, BATCH, &count, error);
        for (size_t i = 0; ok && i < count; i++)
            vod_native_request(&text, workload->catalog, &requests[i],
                               peer_id(listed, requests[i].peer));
        ok = ok && cli_output_write(output, &text, error);
    }
    vod_buffer_free(&text);
    source->close(source);
    return ok;
}

static bool write_catalog(const vod_catalog *catalog, cli_output *output, vod_error *error) {
    vod_buffer text = {0};
    vod_native_catalog(&text, catalog);
    const bool ok = cli_output_write(output, &text, error);
    vod_buffer_free(&text);
    return ok;
}

static bool write_files(const vod_workload *workload, const audience *listed,
                        const vod_params *options, vod_error *error) {
    const char *catalog_path = vod_params_text(options, "export-catalog");
    const uint64_t seed = (uint64_t)vod_params_integer(options, "seed");
    cli_output trace = {0}, catalog = {0};
    uint64_t total = 0;
    const bool ok = cli_output_open(&trace, vod_params_text(options, "out"), error) &&
                    (!catalog_path || (cli_output_open(&catalog, catalog_path, error) &&
                                       write_catalog(workload->catalog, &catalog, error))) &&
                    write_requests(workload, listed, seed, &trace, &total, error) &&
                    cli_output_commit(&trace, error) &&
                    (!catalog_path || cli_output_commit(&catalog, error));
    cli_output_discard(&trace);
    cli_output_discard(&catalog);
    if (ok)
        cli_note("wrote %s %s; to measure the same span as a generated run, replay with "
                 "--duration %s --warmup %s",
                 vod_format_grouped((double)total, 0).text, total == 1 ? "request" : "requests",
                 vod_format_duration(workload->end).text,
                 vod_format_duration(workload->warmup).text);
    return ok;
}

static bool check_outputs(const vod_params *options, vod_error *error) {
    if (vod_params_is(options, "out", "-") && vod_params_is(options, "export-catalog", "-"))
        return vod_misuse(error, "the trace and the catalogue cannot both go to standard output; "
                                 "give --out FILE");
    return cli_output_check_distinct(options, "out", error) &&
           cli_output_check_distinct(options, "export-catalog", error);
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    if (!check_outputs(options, error))
        return false;
    vod_inputs inputs = {0};
    audience listed = {0};
    vod_workload *workload = read_audience(&listed, options, &inputs, error)
                                 ? vod_generator_create(options, listed.topology, &inputs, error)
                                 : NULL;
    for (size_t i = 0; workload && i < inputs.notes.count; i++)
        if (*inputs.notes.items[i].text)
            cli_note("%s", inputs.notes.items[i].text);
    const bool ok = workload && write_files(workload, &listed, options, error);
    if (workload)
        workload->destroy(workload);
    vod_topology_free(listed.topology);
    vod_names_free(listed.ids);
    free(listed.peers);
    vod_inputs_free(&inputs);
    return ok;
}

const cli_command cli_trace_generate_command = {
    .name = "trace generate",
    .summary = "write a generated workload as a trace",
    .details = "Writes the requests that 'vodemu run' generates from the same options, as CSV with "
               "the columns time,peer,video,watch,length.",
    .example = "vodemu trace generate --peers 500 --daily-cycle 0.7 --releases 20 --out week.csv",
    .groups = (const cli_group[]){{"Output", output_options},
                                  {"Workload", vod_workload_options},
                                  {NULL, vod_generator_options},
                                  {NULL, audience_options},
                                  {0}},
    .run = run,
};
