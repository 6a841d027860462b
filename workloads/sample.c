#include "workloads/sample.h"

#include "model/support/memory.h"
#include "model/support/random.h"
#include "model/support/units.h"
#include "model/system/catalog_build.h"
#include "workloads/readers/trace/spool.h"
#include "workloads/readers/trace/trace.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

/* With fewer, a few popular videos decide a sample, and its interval is no longer to be trusted. */
enum { ENOUGH_VIDEOS = 1000 };

typedef struct {
    vod_spool plays;
    double videos;
    double weight;
} sample;

typedef struct {
    vod_workload workload;
    vod_workload *whole;
    vod_catalog *catalog;
    uint64_t first_seed;
    size_t count;
    sample samples[];
} sampled;

typedef struct {
    vod_play_source source;
    vod_spool_cursor plays;
} cursor;

static bool read_plays(vod_play_source *source, vod_play *plays, size_t room, size_t *count,
                       vod_error *error) {
    return vod_spool_read(&((cursor *)source)->plays, plays, room, count, error);
}

static void close_plays(vod_play_source *source) {
    free(source);
}

static const sample *sample_of(const vod_workload *workload, uint64_t seed) {
    const sampled *self = (const sampled *)workload;
    return &self->samples[seed - self->first_seed];
}

static bool open_plays(const vod_workload *workload, uint64_t seed, vod_play_source **source,
                       vod_error *error) {
    cursor *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return false;
    self->source = (vod_play_source){read_plays, close_plays};
    vod_spool_from(&self->plays, &sample_of(workload, seed)->plays, 0);
    *source = &self->source;
    return true;
}

double vod_sample_weight(const vod_workload *workload, uint64_t seed) {
    return sample_of(workload, seed)->weight;
}

static void destroy(vod_workload *workload) {
    sampled *self = (sampled *)workload;
    if (self->whole)
        self->whole->destroy(self->whole);
    vod_catalog_free(self->catalog);
    for (size_t i = 0; i < self->count; i++)
        vod_spool_free(&self->samples[i].plays);
    free(self);
}

typedef bool play_visitor(void *context, const vod_play *plays, size_t count, vod_error *error);

static bool visit_plays(const vod_workload *whole, uint64_t seed, play_visitor *visit,
                        void *context, vod_error *error) {
    vod_play_source *source = NULL;
    if (!whole->open(whole, seed, &source, error))
        return false;
    bool ok = true;
    for (size_t count = 1; ok && count > 0;) {
        vod_play plays[VOD_BLOCK_ROWS];
        ok = source->read(source, plays, VOD_BLOCK_ROWS, &count, error) &&
             visit(context, plays, count, error);
    }
    source->close(source);
    return ok;
}

typedef struct {
    double bytes; /* that are asked of it */
    uint64_t hash;
    vod_video video;
} ranked;

static bool add_watches(void *context, const vod_play *plays, size_t count, vod_error *error) {
    (void)error;
    ranked *videos = context;
    for (size_t i = 0; i < count; i++)
        videos[plays[i].video].bytes += vod_seconds(plays[i].watch);
    return true;
}

static int most_asked_first(const void *a, const void *b) {
    const ranked *left = a, *right = b;
    return left->bytes != right->bytes ? (left->bytes < right->bytes) - (left->bytes > right->bytes)
                                       : (left->hash > right->hash) - (left->hash < right->hash);
}

static ranked *rank_videos(const vod_workload *whole, uint64_t seed, vod_error *error) {
    const vod_catalog *catalog = whole->catalog;
    ranked *videos = vod_alloc(catalog->count, sizeof *videos, error);
    if (!videos || !visit_plays(whole, seed, add_watches, videos, error)) {
        free(videos);
        return NULL;
    }
    for (vod_video video = 0; video < catalog->count; video++) {
        const char *id = vod_catalog_name(catalog, video);
        videos[video] = (ranked){videos[video].bytes * vod_catalog_bytes_per_second(catalog, video),
                                 XXH3_64bits(id, strlen(id)), video};
    }
    qsort(videos, catalog->count, sizeof *videos, most_asked_first);
    return videos;
}

typedef struct {
    bool *chosen;             /* by video of the whole */
    const vod_video *numbers; /* the same: its place in the samples' catalogue */
    vod_spool *spool;
    vod_play kept[VOD_BLOCK_ROWS];
    size_t count;
} copier;

static bool copy_chosen(void *context, const vod_play *plays, size_t count, vod_error *error) {
    copier *self = context;
    for (size_t i = 0; i < count; i++) {
        if (!self->chosen[plays[i].video])
            continue;
        self->kept[self->count] = plays[i];
        self->kept[self->count].video = self->numbers[plays[i].video];
        self->count = (self->count + 1) % VOD_BLOCK_ROWS;
        if (self->count == 0 && !vod_spool_add(self->spool, self->kept, VOD_BLOCK_ROWS, error))
            return false;
    }
    return true;
}

/* Down the ranks, each stretch of 1 / share videos gives one, at a place that its first id and the
 * seed are hashed to. So every sample has its share of the popular and of the rare. */
static void choose(const ranked *videos, uint32_t count, double share, uint64_t seed,
                   bool *chosen) {
    const vod_random stream = vod_random_stream(seed, "sample");
    for (size_t stretch = 0; (double)stretch / share < count; stretch++) {
        vod_random lot = vod_random_branch(stream, videos[(size_t)((double)stretch / share)].hash);
        const double rank = ((double)stretch + vod_random_uniform(&lot)) / share;
        if (rank < count)
            chosen[videos[(size_t)rank].video] = true;
    }
}

/* Planners go through their whole catalogue at each re-plan, so it has only the videos that some
 * sample holds. They keep their order. */
static bool list_chosen(sampled *self, const vod_catalog *all, const ranked *videos, double share,
                        vod_video *numbers, vod_error *error) {
    bool *chosen = vod_alloc(all->count, sizeof *chosen, error);
    vod_names *names = chosen ? vod_names_create(error) : NULL;
    bool ok = names != NULL;
    for (size_t i = 0; ok && i < self->count; i++)
        choose(videos, all->count, share, self->first_seed + i, chosen);
    for (vod_video video = 0; ok && video < all->count; video++) {
        const char *id = vod_catalog_name(all, video);
        ok = !chosen[video] || vod_names_add(names, id, strlen(id), &numbers[video], error);
    }
    if (ok)
        self->catalog = vod_catalog_create(vod_names_count(names), names, 1, 1, error);
    else
        vod_names_free(names);
    for (vod_video video = 0; self->catalog && video < all->count; video++)
        if (chosen[video]) {
            self->catalog->length[numbers[video]] = all->length[video];
            self->catalog->size_bytes[numbers[video]] = all->size_bytes[video];
        }
    if (self->catalog)
        vod_catalog_find_alike(self->catalog);
    free(chosen);
    return self->catalog != NULL;
}

static bool draw(const vod_workload *whole, const ranked *videos, const vod_video *numbers,
                 double share, uint64_t seed, sample *into, vod_error *error) {
    const uint32_t count = whole->catalog->count;
    copier copy = {vod_alloc(count, sizeof(bool), error), numbers, &into->plays};
    if (!copy.chosen)
        return false;
    choose(videos, count, share, seed, copy.chosen);
    double all_bytes = 0, kept_bytes = 0;
    for (const ranked *one = videos; one < videos + count; one++) {
        into->videos += copy.chosen[one->video];
        all_bytes += one->bytes;
        kept_bytes += copy.chosen[one->video] ? one->bytes : 0;
    }
    into->weight = all_bytes / kept_bytes;
    const bool ok = (kept_bytes > 0 ||
                     vod_fail(error,
                              "nothing is watched in the sample of seed %" PRIu64
                              ", as the trace has only %s videos; raise --sample, or leave it out",
                              seed, vod_format_grouped(count, 0).text)) &&
                    visit_plays(whole, seed, copy_chosen, &copy, error) &&
                    vod_spool_add(&into->plays, copy.kept, copy.count, error);
    free(copy.chosen);
    return ok;
}

static bool describe(const sampled *self, double share, vod_notes *notes, vod_error *error) {
    double videos = 0;
    for (size_t i = 0; i < self->count; i++)
        videos += self->samples[i].videos / (double)self->count;
    return vod_notes_printf(notes, "sample_share", share, error,
                            "each replication is a sample of %.3g%% of the videos, about %s, in "
                            "caches of that share of the size; its loads are scaled up to all",
                            100 * share, vod_format_grouped(videos, 0).text) &&
           (videos >= ENOUGH_VIDEOS ||
            vod_notes_printf(notes, "sample_small", videos, error,
                             "warning: samples of fewer than %s videos can be further off than "
                             "their interval says; raise --sample",
                             vod_format_grouped(ENOUGH_VIDEOS, 0).text));
}

vod_workload *vod_sample_create(vod_workload *whole, double share, uint64_t first_seed,
                                size_t count, vod_notes *notes, vod_error *error) {
    sampled *self = vod_alloc(1, sizeof *self + count * sizeof *self->samples, error);
    if (!self)
        return NULL;
    *self = (sampled){*whole, .first_seed = first_seed, .count = count};
    self->workload.mean_streams *= share;
    self->workload.open = open_plays;
    self->workload.destroy = destroy;
    ranked *videos = rank_videos(whole, first_seed, error);
    vod_video *numbers = videos ? vod_alloc(whole->catalog->count, sizeof *numbers, error) : NULL;
    bool ok = numbers && list_chosen(self, whole->catalog, videos, share, numbers, error);
    self->workload.catalog = self->catalog;
    for (size_t i = 0; ok && i < count; i++) {
        self->samples[i].plays.memory_limit = VOD_TRACE_MEMORY / count;
        ok = draw(whole, videos, numbers, share, first_seed + i, &self->samples[i], error);
    }
    free(videos);
    free(numbers);
    if (!ok || !describe(self, share, notes, error)) {
        destroy(&self->workload);
        return NULL;
    }
    self->whole = whole;
    return &self->workload;
}
