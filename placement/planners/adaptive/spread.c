#include "placement/planners/adaptive/spread.h"

#include "model/support/memory.h"
#include "placement/planners/allocate.h"

vod_spread vod_spread_at(const vod_demand *demand, vod_video video, double fraction) {
    vod_spread spread = {0};
    uint32_t most_links = 1;
    for (size_t row = demand->first_row[video]; row < demand->first_row[video + 1]; row++) {
        const uint32_t links = vod_demand_degree(demand, row);
        if (links * fraction >= VOD_WHOLE) {
            spread.served += demand->streams[row];
        } else {
            spread.slope += demand->streams[row] * links;
            most_links = VOD_MAX(most_links, links);
        }
    }
    spread.served += spread.slope * fraction;
    spread.corner = 1.0 / most_links;
    return spread;
}

typedef struct {
    vod_space *space;
    const vod_demand *demand;
    double bytes, slack; /* of each cache */
    double held, slope, offered, served;
} raising;

static bool offer(void *self, vod_video video, vod_step *step, vod_error *error) {
    (void)error;
    raising *work = self;
    const vod_space *space = work->space;
    step->full = work->bytes <= work->slack;
    work->held = vod_space_spread_in(space, space->target, video);
    const vod_spread spread = vod_spread_at(work->demand, video, work->held);
    const double stored = vod_space_spread_in(space, space->view->stored, video);
    step->gain = spread.slope / space->up / vod_seconds(space->view->catalog->length[video]);
    step->stored = stored > work->held;
    work->slope = spread.slope;
    work->offered = step->stored ? VOD_MIN(spread.corner, stored) : spread.corner;
    return true;
}

static bool take(void *self, vod_video video, vod_error *error) {
    raising *work = self;
    const vod_catalog *catalog = work->space->view->catalog;
    const double bytes = (work->offered - work->held) * catalog->size_bytes[video];
    const double fraction = bytes <= work->bytes + work->slack
                                ? work->offered
                                : work->held + work->bytes / catalog->size_bytes[video];
    work->bytes -= bytes;
    work->served +=
        work->slope * (fraction - work->held) * vod_catalog_bytes_per_second(catalog, video);
    return vod_space_spread(work->space, video, fraction, error);
}

bool vod_spread_more(vod_space *space, const vod_demand *demand, const double *bounds,
                     double *served, vod_error *error) {
    raising work = {space, demand, vod_space_common(space),
                    space->slack / (space->view->pooled ? VOD_MAX(space->up, 1) : 1)};
    const bool ok = work.bytes <= work.slack ||
                    vod_allocate(space->view, bounds, &(vod_allocation){offer, take}, &work, error);
    *served += work.served;
    return ok;
}
