#include "placement/fill_aware/playback.h"

#include <math.h>
#include <string.h>

enum { STAGES = 32, LENGTH_CLASSES = 64 };
/* A video's own record counts as much as its class's after this many requests. */
#define PRIOR_REQUESTS 10

typedef struct {
    double requests, played;
} record;

/* Videos within a factor of two in length. */
typedef struct {
    double ended[STAGES], ended_played[STAGES]; /* by the stage in which viewings ended */
    double end_from[STAGES];                    /* the mean end of those that reach a stage */
    double mean;
} length_class;

typedef struct {
    vod_running *items;
    size_t count, room;
} running_list;

struct vod_playback {
    vod_arena *arena;
    const vod_catalog *catalog;
    record *records;
    double played, played_squares; /* over all finished viewings */
    length_class classes[LENGTH_CLASSES];
    /* As of the last update, by video and then peer. A viewing heard of again has `left` < 0. */
    running_list running;
    size_t *first_running; /* by video, and one more */
    /* The stretches that end at `latest`, which may be a re-plan and not their viewings' end. */
    running_list open;
    vod_time latest;
};

vod_playback *vod_playback_create(vod_arena *arena, const vod_catalog *catalog, vod_error *error) {
    vod_playback *playback = vod_arena_alloc(arena, 1, sizeof *playback, error);
    if (!playback)
        return NULL;
    playback->arena = arena;
    playback->catalog = catalog;
    VOD_ARENA_NEW(arena, playback->records, catalog->count, error);
    VOD_ARENA_NEW(arena, playback->first_running, (size_t)catalog->count + 1, error);
    return arena->failed ? NULL : playback;
}

static int class_of(const vod_playback *playback, vod_video video) {
    return ilogb((double)playback->catalog->length[video]);
}

static int stage_of(double played) {
    return (int)fmin(STAGES - 1, played * STAGES);
}

static void finish(vod_playback *playback, const vod_running *viewing) {
    length_class *class = &playback->classes[class_of(playback, viewing->video)];
    class->ended[stage_of(viewing->played)]++;
    class->ended_played[stage_of(viewing->played)] += viewing->played;
    playback->played += viewing->played;
    playback->played_squares += viewing->played * viewing->played;
    playback->records[viewing->video].requests++;
    playback->records[viewing->video].played += viewing->played;
}

static void finish_open(vod_playback *playback) {
    for (size_t i = 0; i < playback->open.count; i++)
        finish(playback, &playback->open.items[i]);
    playback->open.count = 0;
}

/* Takes a viewing off the running list, and gives what it had played. */
static double resume(vod_playback *playback, vod_peer peer, vod_video video) {
    vod_running *items = playback->running.items;
    const size_t end = playback->first_running[video + 1];
    size_t low = playback->first_running[video];
    for (size_t high = end; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (items[middle].peer < peer || (items[middle].peer == peer && items[middle].left < 0))
            low = middle + 1;
        else
            high = middle;
    }
    if (low == end || items[low].peer != peer)
        return 0;
    items[low].left = -1;
    return items[low].played;
}

bool vod_playback_observe(vod_playback *playback, const vod_watched *watched, vod_error *error) {
    if (watched->until > playback->latest)
        finish_open(playback);
    playback->latest = watched->until;
    running_list *open = &playback->open;
    if (!VOD_ARENA_RESERVE(playback->arena, open->items, open->room, open->count + 1, error))
        return false;
    const double before = watched->first ? 0 : resume(playback, watched->peer, watched->video);
    const double played = before + (double)(watched->until - watched->from) /
                                       (double)playback->catalog->length[watched->video];
    const vod_running viewing = {watched->peer, watched->video, fmin(1, played)};
    if (played >= VOD_WHOLE)
        finish(playback, &viewing);
    else
        open->items[open->count++] = viewing;
    return true;
}

/* The Kaplan-Meier estimate: a running viewing shows only that it got this far. A tenth of a
 * viewing that plays to the end stands in where there is no evidence. */
static void fit_class(length_class *class, const double *running) {
    double reached = 0.1, mean = 1;
    for (int stage = STAGES; stage-- > 0;) {
        reached += class->ended[stage];
        mean += (class->ended_played[stage] - class->ended[stage] * mean) / reached;
        class->end_from[stage] = mean;
        reached += running[stage];
    }
    class->mean = mean;
}

static int by_peer(const void *left, const void *right) {
    const vod_running *a = left, *b = right;
    if (a->peer != b->peer)
        return a->peer < b->peer ? -1 : 1;
    return (a->played < b->played) - (a->played > b->played);
}

static void sort_open_into_running(vod_playback *playback) {
    const running_list *open = &playback->open;
    const uint32_t videos = playback->catalog->count;
    size_t *first = playback->first_running;
    memset(first, 0, ((size_t)videos + 1) * sizeof *first);
    for (size_t i = 0; i < open->count; i++)
        first[open->items[i].video]++;
    for (vod_video video = 0; video < videos; video++)
        first[video + 1] += first[video];
    for (size_t i = 0; i < open->count; i++)
        playback->running.items[--first[open->items[i].video]] = open->items[i];
    for (size_t at = 0; at < open->count;) {
        const size_t end = first[playback->running.items[at].video + 1];
        qsort(playback->running.items + at, end - at, sizeof(vod_running), by_peer);
        at = end;
    }
    playback->running.count = open->count;
    playback->open.count = 0;
}

bool vod_playback_update(vod_playback *playback, vod_time now, vod_error *error) {
    running_list *running = &playback->running;
    if (playback->latest < now)
        finish_open(playback);
    if (!VOD_ARENA_RESERVE(playback->arena, running->items, running->room, playback->open.count + 1,
                           error))
        return false;
    sort_open_into_running(playback);
    double stages[LENGTH_CLASSES][STAGES] = {{0}};
    for (const vod_running *at = running->items; at < running->items + running->count; at++)
        stages[class_of(playback, at->video)][stage_of(at->played)]++;
    for (int i = 0; i < LENGTH_CLASSES; i++)
        fit_class(&playback->classes[i], stages[i]);
    for (vod_running *at = running->items; at < running->items + running->count; at++) {
        const length_class *class = &playback->classes[class_of(playback, at->video)];
        at->left = fmax(0, class->end_from[stage_of(at->played)] - at->played);
    }
    return true;
}

double vod_playback_share(const vod_playback *playback, vod_video video) {
    record sum = playback->records[video];
    size_t count = 0;
    const vod_running *running = vod_playback_running(playback, video, &count);
    for (size_t i = 0; i < count; i++)
        sum.played += running[i].played + running[i].left;
    const double usual = playback->classes[class_of(playback, video)].mean;
    return (sum.played + PRIOR_REQUESTS * usual) / (sum.requests + (double)count + PRIOR_REQUESTS);
}

double vod_playback_lump(const vod_playback *playback) {
    return (playback->played_squares + 1) / (playback->played + 1);
}

const vod_running *vod_playback_running(const vod_playback *playback, vod_video video,
                                        size_t *count) {
    *count = playback->first_running[video + 1] - playback->first_running[video];
    return playback->running.items + playback->first_running[video];
}
