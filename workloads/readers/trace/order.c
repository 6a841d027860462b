#include "workloads/readers/trace/order.h"

#include "model/support/memory.h"
#include "model/support/units.h"
#include "workloads/readers/trace/sort.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* The times to keep. */
typedef struct {
    vod_time first, last;
} window;

/* `apart` is how far the landmark lies outside the bulk of the rows, which lasts `bulk`. */
static bool judge_stray(vod_loader *loader, const vod_landmark *mark, vod_time apart, vod_time bulk,
                        vod_time *allowed, vod_error *error) {
    const vod_time max_gap = vod_params_time(loader->options, "max-gap");
    char where[1024];
    snprintf(where, sizeof where, "%s:%" PRIu64 ": the time is %s %s the bulk of the trace",
             mark->name, mark->line, vod_format_span(apart).text,
             mark == &loader->earliest ? "before" : "after");
    *allowed = apart;
    if (apart > max_gap && apart / 10 > bulk) {
        *allowed = VOD_MAX(max_gap, 10 * bulk);
        return vod_params_flag(loader->options, "skip-bad-rows") ||
               vod_fail(error,
                        "%s, so it looks like a stray timestamp; correct the row, pass "
                        "--skip-bad-rows, or raise --max-gap",
                        where);
    }
    return apart <= VOD_DAY || apart / 100 <= bulk || bulk == 0 ||
           vod_notes_printf(&loader->inputs->notes, "time_outlier", vod_seconds(apart), error,
                            "warning: %s, which lowers every mean load", where);
}

/* The bulk is all but the first and the last hundredth, or row. */
static bool find_window(vod_loader *loader, window *kept, vod_error *error) {
    const vod_spool *spool = &loader->requests;
    const uint64_t outer = VOD_MAX(spool->count / 100, spool->count > 1);
    window bulk;
    vod_time before = 0, after = 0;
    if (!vod_spool_start_at(spool, spool->count > 2 ? outer : 0, &bulk.first, error) ||
        !vod_spool_start_at(spool, spool->count - 1 - outer, &bulk.last, error) ||
        !judge_stray(loader, &loader->earliest, bulk.first - loader->earliest.time,
                     bulk.last - bulk.first, &before, error) ||
        !judge_stray(loader, &loader->latest, spool->last_start - bulk.last, bulk.last - bulk.first,
                     &after, error))
        return false;
    *kept = (window){bulk.first - before, bulk.last + after};
    return true;
}

typedef struct {
    const vod_videos *videos;
    window kept;
    vod_video *numbers;    /* by old number: the new one plus one, or 0 */
    vod_video_facts *seen; /* by new number */
    vod_names *names;
    vod_spool spool;
} renumbering;

static bool number_anew(renumbering *work, vod_video old, vod_error *error) {
    const vod_cell id = vod_cell_of(vod_names_text(work->videos->names, old));
    if (old < work->videos->seen_count)
        work->seen[vod_names_count(work->names)] = work->videos->seen[old];
    const bool ok = vod_names_add(work->names, id.text, id.length, &work->numbers[old], error);
    work->numbers[old]++;
    return ok;
}

static bool renumber_block(void *context, vod_play *requests, size_t count, vod_error *error) {
    renumbering *work = context;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const vod_video old = requests[i].video;
        if (requests[i].start < work->kept.first || requests[i].start > work->kept.last)
            continue;
        if (work->numbers[old] == 0 && !number_anew(work, old, error))
            return false;
        requests[kept] = requests[i];
        requests[kept++].video = work->numbers[old] - 1;
    }
    return vod_spool_add(&work->spool, requests, kept, error);
}

/* So that results do not depend on the order of the rows. */
static bool renumber(vod_loader *loader, window kept, vod_error *error) {
    vod_videos *videos = &loader->videos;
    const uint32_t count = vod_names_count(videos->names),
                   seen_count = videos->seen_count ? count : 0;
    renumbering work = {videos,
                        kept,
                        vod_alloc(count, sizeof *work.numbers, error),
                        vod_alloc(seen_count, sizeof *work.seen, error),
                        vod_names_create(error),
                        {.memory_limit = loader->requests.memory_limit}};
    bool ok = work.numbers && work.seen && work.names;
    for (vod_video video = 0; ok && video < videos->listed_count; video++)
        ok = number_anew(&work, video, error);
    ok = ok && vod_spool_visit(&loader->requests, renumber_block, &work, error) &&
         VOD_NOTE_COUNTS(&loader->inputs->notes, error,
                         {"strays_skipped", loader->requests.count - work.spool.count,
                          "warning: rows with stray timestamps, skipped"});
    vod_spool_free(&loader->requests);
    vod_names_free(videos->names);
    free(videos->seen);
    free(work.numbers);
    loader->requests = work.spool;
    videos->names = work.names;
    videos->seen = work.seen;
    videos->seen_count = videos->seen_room = seen_count;
    return ok;
}

bool vod_put_in_order(vod_loader *loader, bool merged, vod_error *error) {
    const uint64_t steps_back = loader->requests.steps_back;
    window kept;
    if (!vod_spool_sort(&loader->requests, error) || !find_window(loader, &kept, error))
        return false;
    const bool strays =
        kept.first > loader->earliest.time || kept.last < loader->requests.last_start;
    return VOD_NOTE_COUNTS(&loader->inputs->notes, error,
                           {"steps_back", steps_back, "steps back in time, put in order"}) &&
           ((steps_back == 0 && !merged && !strays) || renumber(loader, kept, error));
}
