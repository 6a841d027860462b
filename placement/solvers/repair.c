#include "placement/solvers/repair.h"

#include "placement/capacity.h"
#include "placement/solvers/heap.h"

enum {
    FEWEST_ROWS = 2048, /* with fewer, solving all videos costs next to nothing */
    PARTS = 10          /* a part has at most the rows over this; by trial, 7 to 14 are as fast */
};
/* The other videos may take up this share of the gap. The rest is for the part's own. */
#define OTHERS_SHARE 0.9

/* Audits what is stored, and leaves in `heap` the videos with the most regret for each row. */
static uint32_t audit_stored(vod_repair *repair, vod_candidate *heap, size_t most_rows) {
    const vod_demand *demand = repair->audit.demand;
    uint64_t refused = UINT64_MAX;
    uint32_t count = 0;
    size_t rows = 0;
    repair->stored.bound = repair->audit.storage_bound;
    for (vod_video video = 0; video < demand->videos; video++) {
        const vod_holders holders = vod_placement_holders(repair->view->stored, video);
        const size_t own_rows = vod_demand_rows(demand, video);
        if (own_rows + holders.count == 0)
            continue;
        const vod_account account = vod_audit_video(&repair->audit, video, holders);
        repair->stored.served += account.served;
        repair->stored.bound += account.bound;
        const double urge = VOD_MAX(0, account.regret) / (double)(own_rows + 1);
        heap[count] = (vod_candidate){~vod_rank(urge, false, ~video), video};
        if (heap[count].rank >= refused || own_rows > most_rows)
            continue;
        vod_heap_push(heap, count++);
        for (rows += own_rows; rows > most_rows; vod_heap_pop(heap, count--)) {
            rows -= vod_demand_rows(demand, heap[0].item);
            refused = heap[0].rank;
        }
    }
    return count;
}

/* Writes the bytes by pool of what is stored of the videos that are not listed. `bytes` has room
 * for every cache. */
static void find_taken(const vod_view *view, const vod_video *videos, uint32_t count,
                       double *bytes) {
    vod_stored_bytes(view, view->stored, bytes);
    for (uint32_t i = 0; i < count; i++) {
        const vod_holders holders = vod_placement_holders(view->stored, videos[i]);
        for (uint32_t j = 0; j < holders.count; j++) {
            const vod_share share = vod_holders_at(holders, j);
            bytes[share.cache] -= share.fraction * view->catalog->size_bytes[videos[i]];
        }
    }
    vod_sum_by_pool(view, bytes);
}

/* Makes a part of the `listed` videos, unless the others alone would keep the gap open. */
static bool take_part(vod_repair *repair, vod_candidate *listed, uint32_t count, double gap,
                      vod_error *error) {
    const vod_view *view = repair->view;
    const uint32_t caches = vod_topology_caches(view->topology);
    vod_video *videos = vod_arena_alloc(&repair->arena, count, sizeof *videos, error);
    double *taken = vod_arena_alloc(&repair->arena, caches, sizeof *taken, error);
    if (repair->arena.failed)
        return false;
    for (uint32_t i = 0; i < count; i++)
        listed[i].rank = listed[i].item;
    vod_candidates_sort(listed, listed + count, count);
    repair->others = repair->stored;
    double left_open = repair->stored.bound - repair->stored.served;
    for (uint32_t i = 0; i < count; i++) {
        const vod_video video = videos[i] = listed[i].item;
        const vod_account account =
            vod_audit_video(&repair->audit, video, vod_placement_holders(view->stored, video));
        left_open -= account.gap;
        repair->others.served -= account.served;
        repair->others.bound -= account.bound;
    }
    if (count > 0 && left_open > OTHERS_SHARE * gap * repair->stored.bound)
        return true;
    find_taken(view, videos, count, taken);
    repair->part = (vod_lp_part){videos, taken};
    return vod_demand_select(&repair->demand, repair->audit.demand, videos, count, error);
}

bool vod_repair_open(vod_repair *repair, const vod_view *view, const vod_demand *demand,
                     const vod_lp_options *options, vod_error *error) {
    const vod_warm_start *warm_start = options->warm_start;
    const size_t most_rows = demand->rows / PARTS;
    *repair = (vod_repair){view, warm_start};
    if (!warm_start || warm_start->level == 0 || options->cost > 0 || demand->rows < FEWEST_ROWS ||
        !vod_warm_start_has_room(warm_start, most_rows))
        return true;
    vod_audit_open(&repair->audit, &repair->arena, view, demand, warm_start, error);
    if (repair->arena.failed)
        return false;
    if (vod_warm_start_claims(warm_start, demand->keys, demand->rows, repair->audit.claims) >
        most_rows)
        return true;
    vod_candidate *listed =
        vod_arena_alloc(&repair->arena, 2 * (size_t)demand->videos, sizeof *listed, error);
    if (!listed)
        return false;
    const uint32_t count = audit_stored(repair, listed, most_rows);
    return take_part(repair, listed, vod_lp_gap(repair->stored) > options->gap ? count : 0,
                     options->gap, error);
}

void vod_repair_close(vod_repair *repair) {
    vod_demand_free(&repair->demand);
    vod_arena_free(&repair->arena);
}

vod_lp_result vod_repair_result(const vod_repair *repair, const vod_placement *target) {
    const vod_demand *demand = repair->audit.demand;
    vod_lp_result result = repair->others;
    for (uint32_t i = 0; i < repair->demand.videos; i++) {
        const vod_video video = repair->part.videos[i];
        const size_t first = demand->first_row[video];
        vod_warm_start_claims(repair->warm_start, demand->keys + first,
                              vod_demand_rows(demand, video), repair->audit.claims + first);
        const vod_account account =
            vod_audit_video(&repair->audit, video, vod_placement_holders(target, video));
        result.served += account.served;
        result.bound += account.bound;
    }
    result.bound = VOD_MIN(result.bound, repair->stored.bound) * VOD_LP_ROUNDING;
    return result;
}
