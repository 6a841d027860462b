#include "tests/emulator/naive_steward.h"

#include "tests/emulator/spy.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

/* What one call of the steward did. */
typedef struct {
    double least[MOST_CACHES][MOST_VIDEOS][LONGEST_SECONDS];
    double pushed[MOST_CACHES];         /* of the piece that is passing */
    vod_cache keepers[2 * MOST_CACHES]; /* in order, and perhaps twice */
    double shares[2 * MOST_CACHES];
    size_t keeper_count;
    bool moving[MOST_FETCHES];
} turn;

static bool is_linked(const naive_steward *self, vod_peer peer, vod_cache cache) {
    vod_cache links[MOST_CACHES];
    bool linked = false;
    for (uint32_t i = vod_topology_links(self->net->in->topology, peer, links); i-- > 0;)
        linked |= links[i] == cache;
    return linked;
}

static naive_offer find_offer(const naive_steward *self, const double *rights, double most) {
    naive_offer offer = {0};
    double sum = 0;
    for (vod_cache cache = 0; cache < self->net->in->caches; cache++)
        sum += rights[cache];
    for (vod_cache cache = 0; most > 1e-9 && cache < self->net->in->caches; cache++)
        if (rights[cache] > 0)
            offer.shares[offer.count++] = (vod_share){cache, rights[cache] * fmin(1, most / sum)};
    return offer;
}

static void check_limits(naive_steward *self, const spied *call, double bytes) {
    const world *in = self->net->in;
    const double seconds = bytes / in->fleet.fill_rate[call->cache];
    double *spent = &self->spent_bytes[call->now / in->system.replan];
    *spent += bytes;
    require(*spent <= self->budget_bytes * (1 + 1e-8));
    require(call->now >= self->busy_until[call->cache]);
    require((call->move.kind == VOD_ORDERED) == (seconds > 0));
    if (seconds == 0)
        return;
    require_near(vod_seconds(call->move.end - call->now), seconds, 1e-8);
    self->busy_until[call->cache] = call->move.end;
}

static void push(naive_steward *self, const turn *so_far, const spied *call, naive_piece piece) {
    const world *in = self->net->in;
    double others = 0;
    for (vod_cache other = 0; other < in->caches; other++)
        if (other != call->cache)
            others += so_far->least[other][piece.video][piece.segment];
    const bool internal = others >= VOD_WHOLE && vod_params_is(in->options, "fill-from", "caches");
    require(call->move.internal == internal);
    if (call->move.kind == VOD_PUSHED)
        naive_fill(self->net, call->cache, piece, call->move.to - call->move.from, internal);
}

static void change_rights(const naive_steward *self, turn *so_far, const spied *call) {
    const vod_move *move = &call->move;
    for (size_t i = 0; !self->net->in->system.segment && i < self->net->count; i++) {
        naive_fetch *at = &self->net->fetches[i];
        if (at->piece.video != move->piece.video || !is_linked(self, at->peer, move->cache))
            continue;
        const double before = at->rights[move->cache];
        at->rights[move->cache] = fmin(move->to, before + fmax(0, move->to - move->from));
        so_far->moving[i] |= at->rights[move->cache] != before;
    }
}

static void follow(naive_steward *self, turn *so_far, const spied *call, const spied *fetch) {
    const world *in = self->net->in;
    const vod_move *move = &call->move;
    const naive_piece piece = naive_piece_of(in, move->piece.video, call->segment);
    const double by = move->to - move->from, parts = in->system.uncoded ? 1 : in->system.stripes;
    const bool passing = fetch && fetch->number == move->piece.number;
    double *held = &self->held[move->cache][piece.video][piece.segment];
    require(move->from == *held && move->to <= 1 && (by < 0) == (move->kind == VOD_DROPPED));
    require_near(move->to * parts, round(move->to * parts), 1e-12);
    if (move->kind == VOD_PUSHED || move->kind == VOD_ORDERED ||
        (move->kind == VOD_KEPT && !in->system.segment))
        check_limits(self, call, by * piece.bytes);
    if (move->kind == VOD_PUSHED || move->kind == VOD_ORDERED)
        push(self, so_far, call, piece);
    if (move->kind == VOD_CALLED_OFF)
        self->busy_until[move->cache] = 0;
    if (move->kind == VOD_ORDERED || move->kind == VOD_CALLED_OFF)
        return;
    *held = move->to;
    double *least = &so_far->least[move->cache][piece.video][piece.segment];
    *least = fmin(*least, *held);
    if (move->kind == VOD_ARRIVED) {
        require(call->now == self->busy_until[move->cache]);
        self->arrived_seconds[move->cache] += by * piece.seconds;
    }
    if (move->kind != VOD_KEPT) {
        so_far->pushed[move->cache] += passing ? by : 0;
        change_rights(self, so_far, call);
        return;
    }
    require(passing && is_linked(self, fetch->peer, move->cache));
    so_far->keepers[so_far->keeper_count] = move->cache;
    so_far->shares[so_far->keeper_count++] = by;
}

/* Takes one call's moves, and the mark of its end. */
static spied take_turn(naive_steward *self, turn *so_far, const spied *fetch) {
    *so_far = (turn){0};
    memcpy(so_far->least, self->held, sizeof so_far->least);
    spied call = spy_take();
    for (; call.call == SPIED_MOVE; call = spy_take())
        follow(self, so_far, &call, fetch);
    require(call.call == SPIED_RETURN);
    return call;
}

static void move(const naive_steward *self, const bool *moving) {
    naive_network *net = self->net;
    for (size_t i = 0; i < net->count; i++)
        if (moving[i])
            naive_release(&net->fetches[i]);
    for (size_t i = 0; i < net->count; i++)
        if (moving[i])
            naive_reassign(
                net, &net->fetches[i],
                find_offer(self, net->fetches[i].rights,
                           net->fetches[i].kept > 0 ? 1 - net->fetches[i].kept : INFINITY));
}

void naive_steward_hear(naive_steward *self) {
    static turn last;
    while (spy_peek() && spy_peek()->call != SPIED_REQUEST) {
        const bool outage = take_turn(self, &last, NULL).outage;
        for (size_t i = 0; outage && i < self->net->count; i++)
            for (vod_cache cache = 0; cache < self->net->in->caches; cache++) {
                double *right = &self->net->fetches[i].rights[cache];
                last.moving[i] |= self->net->down[cache] && *right > 0;
                *right = self->net->down[cache] ? 0 : *right;
            }
        move(self, last.moving);
    }
}

bool naive_steward_fetch(naive_steward *self, vod_peer peer, naive_piece piece, int seconds) {
    static turn last;
    naive_network *net = self->net;
    const spied fetch = spy_take();
    require(fetch.call == SPIED_REQUEST && fetch.peer == peer &&
            fetch.now == net->second * VOD_SECOND && fetch.segment == piece.segment);
    take_turn(self, &last, &fetch);
    double rights[MOST_CACHES] = {0}, sent = 0, kept = 0;
    for (vod_cache cache = 0; cache < net->in->caches; cache++)
        if (is_linked(self, peer, cache)) {
            const double held = last.least[cache][piece.video][piece.segment];
            sent += fmin(held, naive_spare(net, cache, piece));
            rights[cache] = held + last.pushed[cache];
        }
    naive_start(net, peer, piece, seconds, find_offer(self, rights, INFINITY),
                (vod_share){last.keeper_count ? last.keepers[0] : VOD_NONE, last.shares[0]});
    for (size_t i = 0; i < last.keeper_count; i++) {
        kept += last.shares[i];
        if (i > 0 && seconds < piece.seconds)
            naive_fill(net, last.keepers[i], piece,
                       last.shares[i] * (piece.seconds - seconds) / piece.seconds, false);
    }
    if (seconds > 0) {
        memcpy(net->fetches[net->count - 1].rights, rights, sizeof rights);
        net->fetches[net->count - 1].kept = kept;
    }
    move(self, last.moving);
    return sent >= VOD_WHOLE;
}
