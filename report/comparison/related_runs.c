#include "report/comparison/related_runs.h"

#include "model/derived/sizing.h"
#include "model/support/memory.h"

#include <string.h>

bool vod_same_axes(const vod_settings *a, const vod_settings *b) {
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = vod_settings_find(b, a->items[i].name) != NULL;
    return same;
}

bool vod_same_point(const vod_settings *a, const vod_settings *b, const char *except) {
    bool same = vod_same_axes(a, b);
    for (size_t i = 0; same && i < a->count; i++)
        same = (except && strcmp(a->items[i].name, except) == 0) ||
               strcmp(a->items[i].value, vod_settings_find(b, a->items[i].name)) == 0;
    return same;
}

static const char *next_value(const vod_settings *settings, const char *name, size_t *position) {
    while (*position < settings->count) {
        const vod_setting *setting = &settings->items[(*position)++];
        if (strcmp(setting->name, name) == 0)
            return setting->value;
    }
    return NULL;
}

bool vod_same_parameter(const vod_run *a, const vod_run *b, const char *name) {
    for (size_t i = 0, j = 0;;) {
        const char *left = next_value(&a->parameters, name, &i);
        const char *right = next_value(&b->parameters, name, &j);
        if (!left || !right || strcmp(left, right) != 0)
            return !left && !right;
    }
}

static bool listed(const char *name, const char *const *names) {
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

static bool varies_any(const vod_run *run, const char *const *names) {
    for (size_t i = 0; i < run->varied.count; i++)
        if (listed(run->varied.items[i].name, names))
            return true;
    return false;
}

/* Whether a sweep may change this parameter: directly, or through a default that follows. */
static bool may_differ(const vod_run *run, const char *name) {
    static const char *const timing[] = {"duration", "warmup", "interval", "replan", NULL};
    static const char *const timeless[] = {
        "capacity",     "caches",  "links",  "storage",  "policy", "seed",        "zipf",
        "replications", "regions", "outage", "interval", "replan", "fill-budget", NULL};
    if (vod_settings_find(&run->varied, name) || varies_any(run, (const char *[]){"trace", NULL}))
        return true;
    if (strcmp(name, "links") == 0 || strcmp(name, "caches") == 0)
        return varies_any(run, (const char *[]){"caches", "regions", "topology", NULL});
    for (size_t i = 0; listed(name, timing) && i < run->varied.count; i++)
        if (!listed(run->varied.items[i].name, timeless))
            return true;
    return false;
}

static bool agrees_with(const vod_run *a, const vod_run *b) {
    for (size_t i = 0; i < a->parameters.count; i++) {
        const char *name = a->parameters.items[i].name;
        if (!vod_same_parameter(a, b, name) && !may_differ(a, name))
            return false;
    }
    return true;
}

static bool same_sweep(const vod_run *a, const vod_run *b) {
    static const char *const files[] = {"trace", "catalog", "topology", "policy", NULL};
    return vod_same_axes(&a->varied, &b->varied) && strcmp(a->label, b->label) == 0 &&
           (varies_any(a, files) || strcmp(a->input_checksum, b->input_checksum) == 0) &&
           agrees_with(a, b) && agrees_with(b, a);
}

typedef struct {
    vod_settings point;
    int64_t id;
    bool complete;
} member;

/* A later run of a point replaces an earlier one, unless only the earlier is complete. */
static void admit(member *members, size_t *count, vod_run *run) {
    size_t i = 0;
    while (i < *count && !vod_same_point(&members[i].point, &run->varied, NULL))
        i++;
    if (i == *count) {
        members[(*count)++].point = run->varied;
        run->varied = (vod_settings){0};
    }
    if (run->status == VOD_RUN_COMPLETE || !members[i].complete) {
        members[i].id = run->id;
        members[i].complete = run->status == VOD_RUN_COMPLETE;
    }
}

bool vod_keep_sweep(vod_db *db, const vod_run *anchor, int64_t *ids, size_t *count,
                    vod_error *error) {
    member *members = vod_alloc(*count, sizeof *members, error);
    size_t found = 0;
    bool ok = members != NULL;
    for (size_t i = 0; ok && i < *count; i++) {
        vod_run run;
        ok = vod_db_load_summary(db, ids[i], &run, error);
        const bool sized = vod_is_sizing(anchor, 1);
        if (ok && sized && vod_is_sizing((const vod_run[]){*anchor, run}, 2))
            members[found++].id = run.id;
        else if (ok && !sized && same_sweep(anchor, &run))
            admit(members, &found, &run);
        vod_run_free(&run);
    }
    for (*count = 0; *count < found; ++*count) {
        ids[*count] = members[*count].id;
        vod_settings_free(&members[*count].point);
    }
    free(members);
    return ok;
}
