#include "tests/emulator/naive.h"

#include "placement/limits/limits.h"
#include "tests/emulator/naive_steward.h"
#include "tests/emulator/spy.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

typedef struct {
    naive_network net;
    const world *in;
    vod_engine *engine;
    naive_run *run;
    bool reactive;
    naive_steward steward; /* its `net` is NULL for other policies */
    double held[MOST_CACHES][MOST_VIDEOS][LONGEST_SECONDS]; /* of each piece */
    naive_piece numbered[MOST_VIDEOS * LONGEST_SECONDS];    /* as the rule knows them */
    bool lost[MOST_CACHES][MOST_VIDEOS];                    /* since transfers last moved */
    double arrived_bytes[MOST_CACHES];
    size_t started, removed;
} walk;

static int count_pieces(const world *in, vod_video video) {
    return in->system.segment ? (int)((in->catalog->length[video] - 1) / in->system.segment + 1)
                              : 1;
}

static holdings by_video(const walk *self) {
    holdings held = {0};
    for (vod_cache cache = 0; cache < self->in->caches; cache++)
        for (vod_video video = 0; video < self->in->videos; video++)
            for (int i = 0; i < count_pieces(self->in, video); i++)
                held.fraction[cache][video] += self->held[cache][video][i] *
                                               naive_piece_of(self->in, video, i).bytes /
                                               self->in->catalog->size_bytes[video];
    return held;
}

static void check_capacity(const walk *self) {
    const world *in = self->in;
    const holdings held = by_video(self);
    double total = 0, total_limit = 0;
    for (vod_cache cache = 0; cache < in->caches; cache++) {
        const double limit = self->net.down[cache] ? 0 : in->fleet.capacity_bytes[cache];
        double bytes = 0;
        for (vod_video video = 0; video < in->videos; video++)
            bytes += held.fraction[cache][video] * in->catalog->size_bytes[video];
        require(bytes <= limit * (1 + 1e-8) || (in->system.pooled && !self->net.down[cache]));
        self->run->loads.caches[cache].stored_bytes = bytes;
        total += bytes;
        total_limit += limit;
    }
    require(total <= total_limit * (1 + 1e-8));
}

/* A reactive policy's holders are asked in turn, the one that ranks highest first. */
static naive_offer find_offer(const walk *self, vod_peer peer, naive_piece piece) {
    vod_cache links[MOST_CACHES];
    naive_offer offer = {.in_order = self->reactive};
    const uint32_t count = vod_topology_links(self->in->topology, peer, links);
    uint32_t best = 0;
    for (uint32_t i = 0; i < count; i++) {
        const double fraction = self->held[links[i]][piece.video][piece.segment];
        if (fraction > 0 && offer.count > 0 && self->reactive &&
            naive_prefers(&self->net, piece, links[i], offer.shares[best].cache))
            best = offer.count;
        if (fraction > 0)
            offer.shares[offer.count++] = (vod_share){links[i], fraction};
    }
    const vod_share first = offer.shares[best];
    memmove(offer.shares + 1, offer.shares, best * sizeof first);
    offer.shares[0] = first;
    return offer;
}

static void move(walk *self, const bool *moving) {
    naive_network *net = &self->net;
    for (size_t i = 0; i < net->count; i++)
        if (moving[i])
            naive_release(&net->fetches[i]);
    for (size_t i = 0; i < net->count; i++)
        if (moving[i])
            naive_reassign(net, &net->fetches[i],
                           find_offer(self, net->fetches[i].peer, net->fetches[i].piece));
}

/* A segment that hit is delivered in full, unless its cache goes down. */
static void move_from_lost_copies(walk *self) {
    static bool moving[MOST_FETCHES];
    for (size_t i = 0; i < self->net.count; i++) {
        const naive_fetch *at = &self->net.fetches[i];
        moving[i] = false;
        for (vod_cache cache = 0; cache < self->in->caches; cache++)
            moving[i] |= naive_involves(at, cache, false) &&
                         (self->in->system.segment ? self->net.down[cache]
                                                   : self->lost[cache][at->piece.video]);
    }
    memset(self->lost, 0, sizeof self->lost);
    move(self, moving);
}

/* Takes the rule's calls up to its next request, and returns how many caches admitted. */
static uint32_t hear_rule(walk *self, vod_cache *admitted) {
    uint32_t count = 0;
    while (spy_peek() && spy_peek()->call != SPIED_REQUEST) {
        const spied call = spy_take();
        const naive_piece piece = self->numbered[call.number];
        self->held[call.cache][piece.video][piece.segment] = call.call == SPIED_INSERT;
        self->lost[call.cache][piece.video] |= call.call == SPIED_REMOVE;
        self->removed += call.call == SPIED_REMOVE;
        if (call.call == SPIED_INSERT) {
            admitted[count++] = call.cache;
            check_capacity(self);
        }
    }
    return count;
}

static bool react(walk *self, vod_peer peer, naive_piece piece, int seconds) {
    naive_network *net = &self->net;
    const size_t removed = self->removed;
    vod_cache admitted[MOST_CACHES];
    require(hear_rule(self, admitted) == 0); /* idle copies go first */
    const spied request = spy_take();
    require(request.call == SPIED_REQUEST && request.peer == peer &&
            request.now == net->second * VOD_SECOND);
    require_near(request.bytes, piece.bytes, 1e-9);
    naive_piece *known = &self->numbered[request.number];
    require(known->seconds == 0 ||
            (known->video == piece.video && known->segment == piece.segment));
    *known = piece;
    const naive_offer before = find_offer(self, peer, piece);
    const uint32_t count = hear_rule(self, admitted);
    if (!self->in->system.segment)
        move_from_lost_copies(self);
    /* After an eviction, a whole video is served by the best that holds it then. */
    const naive_offer holders = self->in->system.segment || self->removed == removed
                                    ? before
                                    : find_offer(self, peer, piece);
    naive_offer offer = {{holders.shares[0]}, before.count > 0 && holders.count > 0, true};
    bool fresh[MOST_CACHES] = {0};
    for (uint32_t i = 0; i < count; i++)
        fresh[admitted[i]] = true;
    vod_cache links[MOST_CACHES];
    const uint32_t link_count = vod_topology_links(self->in->topology, peer, links);
    for (uint32_t i = 0; offer.count > 0 && i < link_count; i++)
        if (links[i] != offer.shares[0].cache && !fresh[links[i]] &&
            self->held[links[i]][piece.video][piece.segment] > 0)
            offer.shares[offer.count++] = (vod_share){links[i], 1};
    const bool passes = before.count == 0 && count > 0;
    const bool had_bandwidth = naive_start(net, peer, piece, seconds, offer,
                                           (vod_share){passes ? admitted[0] : VOD_NONE, 1});
    for (uint32_t i = passes; i < count; i++)
        naive_fill(net, admitted[i], piece, 1,
                   before.count > 0 && vod_params_is(self->in->options, "fill-from", "caches"));
    return before.count > 0 && had_bandwidth;
}

static void fetch(walk *self, vod_peer peer, naive_piece piece, int seconds, bool first) {
    bool hit = false;
    if (self->reactive) {
        hit = react(self, peer, piece, seconds);
    } else if (self->steward.net) {
        hit = naive_steward_fetch(&self->steward, peer, piece, seconds);
        check_capacity(self);
    } else {
        const naive_offer offer = find_offer(self, peer, piece);
        double sum = 0;
        for (uint32_t i = 0; i < offer.count; i++)
            sum += offer.shares[i].fraction;
        hit = naive_start(&self->net, peer, piece, seconds, offer, (vod_share){VOD_NONE}) &&
              sum >= VOD_WHOLE;
    }
    if (!naive_measuring(&self->net))
        return;
    self->run->loads.summary.hits += first && hit;
    self->run->loads.totals.fetches++;
    self->run->loads.totals.fetch_hits += hit;
}

/* Makes a viewing's fetch of this second, if it has one. */
static void play(walk *self, const vod_play *viewing) {
    const vod_time since = self->net.second * VOD_SECOND - viewing->start,
                   segment = self->in->system.segment;
    if (!segment) {
        if (since == 0)
            fetch(self, viewing->peer, naive_piece_of(self->in, viewing->video, 0),
                  (int)(viewing->watch / VOD_SECOND), true);
        return;
    }
    const vod_time index = viewing->offset / segment + since / segment;
    if (viewing->watch > 0 && since % segment == 0 &&
        index * segment < viewing->offset + viewing->watch) {
        const naive_piece piece = naive_piece_of(self->in, viewing->video, (int)index);
        fetch(self, viewing->peer, piece, piece.seconds, since == 0);
    }
}

static void raise_fraction(walk *self, const holdings *before, vod_cache cache, vod_video video,
                           double raised) {
    const world *in = self->in;
    double others = 0;
    for (vod_cache other = 0; other < in->caches; other++)
        others += other == cache ? 0 : before->fraction[other][video];
    const bool internal = others >= VOD_WHOLE && vod_params_is(in->options, "fill-from", "caches");
    for (int i = 0; !in->fleet.timed && i < count_pieces(in, video); i++)
        naive_fill(&self->net, cache, naive_piece_of(in, video, i), raised, internal);
    self->run->arrived_seconds[cache] += raised * vod_seconds(in->catalog->length[video]);
    self->arrived_bytes[cache] += raised * in->catalog->size_bytes[video];
    require(isinf(in->fleet.fill_rate[cache]) ||
            self->arrived_bytes[cache] <= in->fleet.fill_rate[cache] * self->net.second + 1e-6);
}

/* Takes in what a planner's caches hold now. `lost` has just gone down, or is VOD_NONE. */
static void look(walk *self, vod_cache lost) {
    static bool moving[MOST_FETCHES];
    if (self->steward.net) {
        naive_steward_hear(&self->steward);
        return;
    }
    const world *in = self->in;
    holdings before, change = {0};
    bool others_changed = false;
    for (vod_video video = 0; video < in->videos; video++) {
        for (vod_cache cache = 0; cache < in->caches; cache++)
            before.fraction[cache][video] = self->held[cache][video][0];
        for (vod_cache cache = 0; cache < in->caches; cache++) {
            const double now =
                vod_placement_get(vod_engine_instance(self->engine)->view.stored, cache, video);
            require_near(now * in->system.stripes, round(now * in->system.stripes), 1e-12);
            change.fraction[cache][video] = now - before.fraction[cache][video];
            others_changed |= cache != lost && change.fraction[cache][video] != 0;
            if (change.fraction[cache][video] > 0)
                raise_fraction(self, &before, cache, video, change.fraction[cache][video]);
            for (int i = 0; i < count_pieces(in, video); i++)
                self->held[cache][video][i] = now;
        }
    }
    for (size_t i = 0; i < self->net.count; i++) {
        const naive_fetch *at = &self->net.fetches[i];
        vod_cache links[MOST_CACHES];
        moving[i] = lost != VOD_NONE &&
                    (naive_involves(at, lost, true) || (others_changed && at->part_count > 0));
        for (uint32_t j = vod_topology_links(in->topology, at->peer, links); j-- > 0;)
            moving[i] |= links[j] != lost && change.fraction[links[j]][at->piece.video] != 0 &&
                         (lost == VOD_NONE || in->fleet.timed);
    }
    move(self, moving);
}

static void begin_second(walk *self) {
    const world *in = self->in;
    vod_cache lost = VOD_NONE;
    for (const vod_cache_event *at = in->outages; at < in->outages + in->settings.outages.count;
         at++)
        if (at->time == self->net.second * VOD_SECOND) {
            self->net.down[at->cache] = !at->up;
            lost = at->up ? lost : at->cache;
        }
    if (lost != VOD_NONE && lost >= in->caches)
        naive_lose_parent(&self->net, lost);
    if (!self->reactive) {
        look(self, lost < in->caches ? lost : VOD_NONE);
    } else {
        require(hear_rule(self, (vod_cache[MOST_CACHES]){0}) == 0);
        move_from_lost_copies(self);
    }
    check_capacity(self);
}

void naive_follow(const world *in, const vod_policy_spec *spec, naive_run *run,
                  vod_result *result) {
    static walk self;
    vod_error error;
    *run = (naive_run){0};
    self.net.count = 0;
    memset(self.net.down, 0, sizeof self.net.down);
    memset(self.net.last_use, 0, sizeof self.net.last_use);
    memset(&self.in, 0, sizeof self - offsetof(walk, in));
    self.net.in = self.in = in;
    self.net.loads = &run->loads;
    self.net.by_segment = spec->type->reactive && !vod_params_is(spec->params, "hash", "video");
    self.engine = spy_engine(in, spec);
    self.run = run;
    self.reactive = spec->type->reactive != NULL;
    if (spec->type->steward) {
        self.steward = (naive_steward){&self.net, self.held, run->arrived_seconds};
        require_ok(vod_limits_read(spec, &in->system, NULL, &(vod_window){0},
                                   &self.steward.budget_bytes, &error));
    }
    for (self.net.second = 0; self.net.second < SECONDS; naive_play_second(&self.net)) {
        const vod_time now = self.net.second * VOD_SECOND;
        require_ok(vod_engine_advance(self.engine, now, &error));
        begin_second(&self);
        for (size_t i = 0; i < self.started; i++)
            play(&self, &in->requests[i]);
        for (; self.started < in->request_count && in->requests[self.started].start == now;
             self.started++) {
            require_ok(vod_engine_feed(self.engine, &in->requests[self.started], 1, &error));
            run->loads.summary.requests += naive_measuring(&self.net);
            play(&self, &in->requests[self.started]);
        }
        require_ok(vod_engine_advance(self.engine, now + VOD_SECOND / 2, &error));
        if (!self.reactive)
            look(&self, VOD_NONE);
        check_capacity(&self);
        run->held[self.net.second] = by_video(&self);
    }
    require_ok(vod_engine_advance(self.engine, in->settings.end, &error));
    if (!self.reactive && in->fleet.timed) {
        look(&self, VOD_NONE);
        check_capacity(&self);
    }
    run->last = by_video(&self);
    require_ok(vod_engine_result(self.engine, true, result, &error));
    require(!spy_peek());
    vod_engine_free(self.engine);
}
