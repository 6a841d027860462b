/* A workload: a catalogue, and requests that can be read any number of times, by many threads. */
#ifndef VODEMU_WORKLOADS_WORKLOAD_H
#define VODEMU_WORKLOADS_WORKLOAD_H

#include "model/catalog.h"
#include "model/params.h"
#include "model/plays/play.h"
#include "model/results.h"
#include "model/topology.h"

/* What reading the input files found. Start with {0}. */
typedef struct {
    vod_notes notes;        /* the mapping chosen; what was cut, assumed or skipped */
    vod_settings checksums; /* path, and the XXH3 128-bit hash of the file's bytes in hex */
} vod_inputs;

static inline void vod_inputs_free(vod_inputs *inputs) {
    vod_notes_free(&inputs->notes);
    vod_settings_free(&inputs->checksums);
}

/* As for --seed, so that a command without that option draws what a run draws. */
enum { VOD_DEFAULT_SEED = 1 };

/* The first member of each kind's own struct. */
typedef struct vod_workload vod_workload;
struct vod_workload {
    const vod_catalog *catalog; /* the same for every seed */
    const double *popularity;   /* by video, summing to 1, if stationary; else NULL */
    /* Of an access log, whose plays are single fetches: the objects and slices that caches hold.
     * Each plays at its video's bitrate. NULL when plays are viewings. */
    const vod_catalog *pieces;
    const vod_topology *topology; /* the caches that a log names, or NULL */
    bool observed;                /* plays say whether the real cache had them */
    double mean_streams;          /* of the demand, if stationary */
    bool closed_population;
    vod_time end;    /* of the run: no request starts later, and viewings still running are cut */
    vod_time warmup; /* the default that suits it */
    bool has_origin;
    int64_t origin_unix_ns; /* the real time of time zero */
    bool (*open)(const vod_workload *workload, uint64_t seed, vod_play_source **source,
                 vod_error *error);
    void (*destroy)(vod_workload *workload);
};

/* Options that traces and generators both read. */
extern const vod_param vod_workload_options[];

#endif
