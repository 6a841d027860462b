#include "emulator/engine/holdings/observed.h"

const vod_policy_type vod_observed_type = {VOD_POLICY_INTERFACE, "observed"};

typedef struct {
    vod_holdings base;
    vod_instance instance;
    const vod_real_fetch *real;
    vod_cache links[]; /* room for one peer's */
} observed;

/* A log that names its caches links each peer to one. In any other, the first link stands in. */
static bool start(vod_holdings *holdings, const vod_play *play, bool *hit, vod_error *error) {
    observed *self = (observed *)holdings;
    vod_real_fetch real = self->real ? *self->real : (vod_real_fetch){play->observed_hit};
    if (vod_topology_links(self->instance.view.topology, play->peer, self->links) == 0)
        real.cached = 0;
    *hit = real.cached == 1;
    if (real.fill.seconds > 0)
        vod_ledger_charge(&holdings->delivery->ledger, self->links[0], VOD_SERVER_FILL, real.fill);
    const vod_offer offer = {&(vod_share){self->links[0], real.cached}, real.cached > 0, true,
                             real.cached};
    return vod_delivery_start(holdings->delivery, play, vod_holdings_span(holdings, play), offer,
                              false, &(uint32_t){0}, error);
}

static void free_observed(vod_holdings *holdings) {
    vod_instance_close(&((observed *)holdings)->instance);
    free(holdings);
}

vod_holdings *vod_observed_holdings(vod_holdings base, const vod_policy_spec *spec,
                                    const vod_view *system, const vod_real_fetch *real,
                                    vod_error *error) {
    observed *self = vod_alloc(
        1, sizeof *self + vod_topology_max_links(system->topology) * sizeof *self->links, error);
    if (!self)
        return NULL;
    self->base = base;
    self->real = real;
    self->base.calls = (vod_holdings_calls){.start = start, .free = free_observed};
    self->base.instance = &self->instance;
    self->base.next_replan = VOD_NEVER;
    if (vod_instance_open(&self->instance, spec, system, error))
        return &self->base;
    free_observed(&self->base);
    return NULL;
}
