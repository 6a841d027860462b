#include "placement/demand.h"

#include "model/support/memory.h"
#include "model/support/random.h"
#include "placement/fractions.h"

#include <string.h>

enum { FEW_LINKS = 8 };

/* Appends rows to a demand, one video after another. */
typedef struct {
    vod_demand *demand;
    const bool *cache_up;
    size_t first;    /* row of the video at hand */
    uint32_t *slots; /* hash table of that video's rows, counted from 1; 0 is empty */
    size_t slot_room, mask;
} builder;

static bool reserve_rows(vod_demand *demand, size_t more, vod_error *error) {
    return VOD_RESERVE(demand->streams, demand->streams_room, demand->rows + more, error) &&
           VOD_RESERVE(demand->keys, demand->keys_room, demand->rows + more, error) &&
           VOD_RESERVE(demand->first_link, demand->first_link_room, demand->rows + more + 1, error);
}

/* Where the next row's links go, with room for `count`; NULL on failure. */
static vod_cache *reserve_links(vod_demand *demand, size_t count, vod_error *error) {
    const size_t used = demand->first_link[demand->rows];
    return VOD_RESERVE(demand->links, demand->links_room, used + count + 1, error)
               ? demand->links + used
               : NULL;
}

static bool begin_video(builder *build, size_t most_rows, vod_error *error) {
    if (most_rows > INT32_MAX)
        return vod_fail(error, "one video has more than %d viewings", INT32_MAX);
    build->first = build->demand->rows;
    for (build->mask = 3; build->mask < 2 * most_rows;)
        build->mask = 2 * build->mask + 1;
    if (!reserve_rows(build->demand, most_rows, error) ||
        !VOD_RESERVE(build->slots, build->slot_room, build->mask + 1, error))
        return false;
    memset(build->slots, 0, (build->mask + 1) * sizeof *build->slots);
    return true;
}

/* Turns the `count` links at reserve_links into a row, or adds to the row that has them. */
static void add_row(builder *build, vod_video video, uint32_t count, double streams) {
    vod_demand *demand = build->demand;
    vod_cache *links = demand->links + demand->first_link[demand->rows];
    uint64_t hash = video;
    uint32_t degree = 0;
    for (uint32_t i = 0; i < count; i++)
        if (!build->cache_up || build->cache_up[links[i]]) {
            hash = (hash + 1) * UINT64_C(0x9e3779b97f4a7c15) + links[i];
            links[degree++] = links[i];
        }
    if (degree == 0)
        return;
    const uint64_t key = vod_mix(hash);
    size_t slot = key & build->mask;
    for (; build->slots[slot]; slot = (slot + 1) & build->mask) {
        const size_t row = build->first + build->slots[slot] - 1;
        const vod_cache *other = demand->links + demand->first_link[row];
        if (demand->keys[row] == key && vod_demand_degree(demand, row) == degree &&
            memcmp(other, links, degree * sizeof *links) == 0) {
            demand->streams[row] += streams;
            return;
        }
    }
    demand->streams[demand->rows] = streams;
    demand->keys[demand->rows] = key;
    demand->first_link[demand->rows + 1] = demand->first_link[demand->rows] + degree;
    build->slots[slot] = (uint32_t)(++demand->rows - build->first);
}

/* Appends rows [first, end) of `base` as they are. */
static bool copy_rows(vod_demand *demand, const vod_demand *base, size_t first, size_t end,
                      vod_error *error) {
    const size_t rows = end - first, *first_link = base->first_link + first;
    const size_t link_count = first_link[rows] - first_link[0];
    vod_cache *links = reserve_links(demand, link_count, error);
    if (!links || !reserve_rows(demand, rows, error))
        return false;
    memcpy(links, base->links + first_link[0], link_count * sizeof *links);
    memcpy(demand->streams + demand->rows, base->streams + first, rows * sizeof *base->streams);
    memcpy(demand->keys + demand->rows, base->keys + first, rows * sizeof *base->keys);
    size_t *copied = demand->first_link + demand->rows;
    const size_t shift = copied[0] - first_link[0];
    for (size_t i = 1; i <= rows; i++)
        copied[i] = first_link[i] + shift;
    demand->rows += rows;
    return true;
}

/* Starts a video with its rows in `base`, where no links are left out. */
static bool take_rows(builder *build, const vod_demand *base, vod_video video, vod_error *error) {
    const size_t first = base->first_row[video], count = vod_demand_rows(base, video);
    for (uint32_t i = 0; i < count; i++) {
        size_t slot = base->keys[first + i] & build->mask;
        while (build->slots[slot])
            slot = (slot + 1) & build->mask;
        build->slots[slot] = i + 1;
    }
    return copy_rows(build->demand, base, first, first + count, error);
}

static bool add_rows(builder *build, const vod_demand *base, vod_video video, vod_error *error) {
    for (size_t row = base->first_row[video]; row < base->first_row[video + 1]; row++) {
        const uint32_t degree = vod_demand_degree(base, row);
        vod_cache *links = reserve_links(build->demand, degree, error);
        if (!links)
            return false;
        for (uint32_t i = 0; i < degree; i++)
            links[i] = base->links[base->first_link[row] + i];
        add_row(build, video, degree, base->streams[row]);
    }
    return true;
}

/* Takes over videos [from, until) as they are. */
static bool copy_videos(vod_demand *demand, const vod_demand *base, vod_video from, vod_video until,
                        vod_error *error) {
    const size_t first = base ? base->first_row[from] : 0;
    for (vod_video video = from; video < until; video++)
        demand->first_row[video + 1] =
            demand->rows + (base ? base->first_row[video + 1] - first : 0);
    return !base || copy_rows(demand, base, first, base->first_row[until], error);
}

/* A stable counting sort by video, which leaves out entries without streams. `counts` has
 * `videos` + 1 slots to work in. */
static vod_demand_entry *sort_entries(const vod_demand_entry *entries, size_t *count,
                                      size_t *counts, uint32_t videos, vod_error *error) {
    vod_demand_entry *sorted = vod_alloc(*count, sizeof *sorted, error);
    if (!sorted)
        return NULL;
    memset(counts, 0, ((size_t)videos + 1) * sizeof *counts);
    for (size_t i = 0; i < *count; i++)
        counts[entries[i].video + 1] += entries[i].streams > 0;
    for (vod_video video = 0; video < videos; video++)
        counts[video + 1] += counts[video];
    for (size_t i = 0; i < *count; i++)
        if (entries[i].streams > 0)
            sorted[counts[entries[i].video]++] = entries[i];
    *count = counts[videos];
    return sorted;
}

static bool merge_video(builder *build, const vod_demand *base, vod_video video,
                        const vod_demand_entry *entries, size_t count, const vod_topology *topology,
                        vod_error *error) {
    const size_t base_rows = base ? vod_demand_rows(base, video) : 0;
    if (!begin_video(build, base_rows + count, error) ||
        (base && !(build->cache_up ? add_rows : take_rows)(build, base, video, error)))
        return false;
    const uint32_t most_links = vod_topology_max_links(topology);
    for (size_t i = 0; i < count; i++) {
        vod_cache *links = reserve_links(build->demand, most_links, error);
        if (!links)
            return false;
        add_row(build, video, vod_topology_links(topology, entries[i].peer, links),
                entries[i].streams);
    }
    build->demand->first_row[video + 1] = build->demand->rows;
    return true;
}

static bool merge_sorted(builder *build, const vod_demand *base, const vod_demand_entry *entries,
                         size_t count, const vod_topology *topology, vod_error *error) {
    const uint32_t videos = build->demand->videos;
    const bool rows_change = base && build->cache_up;
    size_t next = 0;
    for (vod_video video = 0; video < videos; video++) {
        if (!rows_change) {
            const vod_video until = next < count ? entries[next].video : videos;
            if (!copy_videos(build->demand, base, video, until, error))
                return false;
            video = until;
        }
        const size_t first = next;
        while (next < count && entries[next].video == video)
            next++;
        if (video < videos &&
            !merge_video(build, base, video, entries + first, next - first, topology, error))
            return false;
    }
    return true;
}

static bool clear(vod_demand *demand, uint32_t videos, vod_error *error) {
    demand->videos = 0;
    demand->rows = 0;
    if (!VOD_RESERVE(demand->first_row, demand->first_row_room, (size_t)videos + 1, error) ||
        !reserve_rows(demand, 1, error))
        return false;
    demand->videos = videos;
    demand->first_row[0] = demand->first_link[0] = 0;
    return true;
}

bool vod_demand_merge(vod_demand *demand, const vod_demand *base, const vod_demand_entry *entries,
                      size_t count, uint32_t videos, const vod_topology *topology,
                      const bool *cache_up, vod_error *error) {
    if (!clear(demand, videos, error))
        return false;
    vod_demand_entry *sorted = sort_entries(entries, &count, demand->first_row, videos, error);
    demand->first_row[0] = 0;
    const bool all_up = !cache_up || !memchr(cache_up, false, vod_topology_caches(topology));
    builder build = {.demand = demand, .cache_up = all_up ? NULL : cache_up};
    /* Growing step by step would touch the memory several times over. */
    const size_t links = (count + 1) * VOD_MIN(vod_topology_min_links(topology), FEW_LINKS);
    const bool ok =
        sorted && reserve_rows(demand, count, error) && reserve_links(demand, links, error) &&
        merge_sorted(&build, base && base->rows > 0 ? base : NULL, sorted, count, topology, error);
    free(sorted);
    free(build.slots);
    if (!ok)
        vod_demand_free(demand);
    return ok;
}

bool vod_demand_build(vod_demand *demand, const vod_view *view, const vod_demand_entry *entries,
                      size_t count, vod_error *error) {
    return vod_demand_merge(demand, NULL, entries, count, view->catalog->count, view->topology,
                            view->cache_up, error);
}

bool vod_demand_select(vod_demand *part, const vod_demand *demand, const vod_video *videos,
                       uint32_t count, vod_error *error) {
    bool ok = clear(part, count, error);
    for (uint32_t i = 0; ok && i < count; i++) {
        const size_t *rows = demand->first_row + videos[i];
        ok = copy_rows(part, demand, rows[0], rows[1], error);
        part->first_row[i + 1] = part->rows;
    }
    return ok;
}

/* Moves rows [first, end) down to start at row `to`. */
static void move_rows(vod_demand *demand, size_t first, size_t end, size_t to) {
    size_t *first_link = demand->first_link;
    const size_t shift = first_link[first] - first_link[to];
    memmove(demand->links + first_link[to], demand->links + first_link[first],
            (first_link[end] - first_link[first]) * sizeof *demand->links);
    memmove(demand->streams + to, demand->streams + first, (end - first) * sizeof *demand->streams);
    memmove(demand->keys + to, demand->keys + first, (end - first) * sizeof *demand->keys);
    for (size_t i = 1; i <= end - first; i++)
        first_link[to + i] = first_link[first + i] - shift;
}

void vod_demand_prune(vod_demand *demand) {
    size_t kept = 0;
    vod_video video = 0;
    for (size_t first = 0, end = 0; first <= demand->rows; first = ++end) {
        while (end < demand->rows && demand->streams[end] > 0)
            end++;
        for (; video < demand->videos && demand->first_row[video + 1] <= end; video++)
            demand->first_row[video + 1] -= first - kept;
        if (kept < first)
            move_rows(demand, first, end, kept);
        kept += end - first;
    }
    demand->rows = kept;
}

void vod_demand_free(vod_demand *demand) {
    free(demand->first_row);
    free(demand->streams);
    free(demand->keys);
    free(demand->first_link);
    free(demand->links);
    *demand = (vod_demand){0};
}

double vod_demand_video_streams(const vod_demand *demand, vod_video video) {
    double streams = 0;
    for (size_t row = demand->first_row[video]; row < demand->first_row[video + 1]; row++)
        streams += demand->streams[row];
    return streams;
}

double vod_demand_video_served(const vod_demand *demand, const vod_placement *placement,
                               vod_video video) {
    vod_fractions fractions;
    if (!vod_fractions_open(&fractions, placement, video))
        return 0;
    double streams = 0;
    for (size_t row = demand->first_row[video]; row < demand->first_row[video + 1]; row++) {
        double sum = 0;
        for (size_t link = demand->first_link[row]; link < demand->first_link[row + 1]; link++)
            sum += vod_fraction_in(&fractions, demand->links[link]);
        streams += demand->streams[row] * (sum >= VOD_WHOLE ? 1 : sum);
    }
    return streams;
}

double vod_mean_bytes_per_second(const vod_catalog *catalog) {
    if (catalog->alike)
        return vod_catalog_bytes_per_second(catalog, 0);
    double seconds = 0;
    for (vod_video video = 0; video < catalog->count; video++)
        seconds += vod_seconds(catalog->length[video]);
    return vod_catalog_bytes(catalog) / seconds;
}

bool vod_future_visit(const vod_view *view, vod_future *future, vod_future_visitor *visit,
                      void *context, vod_error *error) {
    if (!vod_view_future(view, future, error))
        return false;
    bool ok = true;
    for (size_t count = 1; ok && count > 0;) {
        vod_request batch[512];
        ok = (!vod_view_cancelled(view) || vod_interrupted(error)) &&
             future->requests->read(future->requests, batch, VOD_COUNT(batch), &count, error);
        for (const vod_request *at = batch; ok && at < batch + count; at++) {
            const vod_time measured =
                VOD_MIN(at->start + at->watch, future->end) - VOD_MAX(at->start, future->warmup);
            ok = visit(context, at, VOD_MAX(measured, 0), error);
        }
    }
    future->requests->close(future->requests);
    return ok;
}
