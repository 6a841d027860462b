/* vodemu trace generate */
#include "cli/command.h"
#include "cli/output/terminal.h"
#include "cli/output/trace_files.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "model/system/topology_build.h"
#include "workloads/generators/generator.h"
#include "workloads/ladder.h"
#include "workloads/readers/system/files.h"
#include "workloads/workload.h"

#include <string.h>

static const vod_param output_options[] = {
    {"out", VOD_PARAM_OUTPUT, "-", "the trace to write; - is standard output"},
    {"export-catalog", VOD_PARAM_OUTPUT, NULL,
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
static const char *peer_id(const void *peers, vod_peer key) {
    const audience *listed = peers;
    const named_peer *found = listed->peers
                                  ? bsearch(&(named_peer){key, NULL}, listed->peers, listed->count,
                                            sizeof *listed->peers, compare_keys)
                                  : NULL;
    return found ? found->id : NULL;
}

static bool write_files(const vod_workload *workload, const audience *listed,
                        const vod_params *options, vod_error *error) {
    const uint64_t seed = (uint64_t)vod_params_integer(options, "seed");
    cli_trace_files files = {
        .peer_id = peer_id,
        .peers = listed,
        .extras = {vod_generator_has_offsets(options), vod_params_given(options, "ladder") > 0}};
    const bool ok = cli_trace_files_open(&files, options, error) &&
                    cli_trace_files_commit(&files, workload, seed, error);
    cli_trace_files_discard(&files);
    if (ok)
        cli_note("wrote %s %s; to measure the same span as a generated run, replay with "
                 "--duration %s --warmup %s",
                 vod_format_grouped((double)files.requests, 0).text,
                 files.requests == 1 ? "request" : "requests",
                 vod_format_duration(workload->end).text,
                 vod_format_duration(workload->warmup).text);
    return ok;
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;

    vod_inputs inputs = {0};
    audience listed = {0};
    vod_workload *workload = read_audience(&listed, options, &inputs, error)
                                 ? vod_generator_create(options, listed.topology, &inputs, error)
                                 : NULL;
    workload = vod_ladder_apply(workload, options, &inputs, error);
    if (workload)
        cli_print_notes(&inputs.notes, NULL);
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
               "the columns time,peer,video,watch,length; then offset if viewings can start in the "
               "middle, and size with --ladder.",
    .example = "vodemu trace generate --peers 500 --daily-cycle 0.7 --releases 20 --out week.csv",
    .groups = (const cli_group[]){{"Output", output_options},
                                  {"Workload", vod_workload_options},
                                  {NULL, vod_generator_options},
                                  {NULL, audience_options},
                                  {0}},
    .run = run,
};
