#include "tests/emulator/spy.h"

#include "tests/support/check.h"

enum { MOST_CALLS = 1 << 14 };

static struct {
    const vod_reactive_calls *rule;
    vod_reactive_calls calls;
    const vod_steward_calls *steward;
    vod_steward_calls steward_calls;
    const vod_steward_host *host;
    vod_policy_type type;
    vod_policy_spec spec;
    spied log[MOST_CALLS];
    size_t taken, count;
} spy;

static void note(spied call) {
    require(spy.count - spy.taken < MOST_CALLS);
    spy.log[spy.count++ % MOST_CALLS] = call;
}

const spied *spy_peek(void) {
    return spy.taken < spy.count ? &spy.log[spy.taken % MOST_CALLS] : NULL;
}

spied spy_take(void) {
    require(spy.taken < spy.count);
    return spy.log[spy.taken++ % MOST_CALLS];
}

static bool request(void *self, const vod_view *view, const vod_access *access, vod_error *error) {
    note((spied){SPIED_REQUEST, access->video, VOD_NONE, access->peer, access->now, access->bytes});
    return !spy.rule->request || spy.rule->request(self, view, access, error);
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error) {
    note((spied){SPIED_INSERT, copy->video, copy->cache});
    return spy.rule->insert(self, view, access, copy, error);
}

static void remove_copy(void *self, const vod_view *view, vod_copy *copy) {
    note((spied){SPIED_REMOVE, copy->video, copy->cache});
    spy.rule->remove(self, view, copy);
}

static int segment_of(const vod_piece *piece) {
    const vod_pieces *pieces = spy.host->pieces;
    return pieces->segment ? (int)vod_segment_index(pieces, piece->video, piece->number) : 0;
}

static bool note_moves(bool ok, bool outage) {
    for (const vod_move *move = spy.host->moves; move < spy.host->moves + spy.host->move_count;
         move++)
        note((spied){SPIED_MOVE, .cache = move->cache, .now = spy.host->instance.view.now,
                     .segment = segment_of(&move->piece), *move});
    note((spied){SPIED_RETURN, .outage = outage});
    return ok;
}

static bool fetch(void *self, const vod_fetch *fetch, vod_error *error) {
    note((spied){SPIED_REQUEST, fetch->piece.number, VOD_NONE, fetch->peer,
                 spy.host->instance.view.now, .segment = segment_of(&fetch->piece)});
    return note_moves(spy.steward->fetch(self, fetch, error), false);
}

static bool replan(void *self, vod_error *error) {
    return note_moves(spy.steward->replan(self, error), false);
}

/* Orders are called off within an outage's call. */
static bool arrive(void *self, vod_stock *stock, bool lost, vod_error *error) {
    const bool ok = spy.steward->arrive(self, stock, lost, error);
    return lost ? ok : note_moves(ok, false);
}

static bool outage(void *self, vod_error *error) {
    return note_moves(spy.steward->outage(self, error), true);
}

vod_engine *spy_engine(const world *in, const vod_policy_spec *spec) {
    vod_error error;
    spy.taken = spy.count = 0;
    spy.spec = *spec;
    spy.type = *spec->type;
    spy.spec.type = &spy.type;
    spy.rule = spec->type->reactive;
    if (spy.rule) {
        spy.calls = *spy.rule;
        spy.calls.request = request;
        spy.calls.insert = insert;
        spy.calls.remove = remove_copy;
        spy.type.reactive = &spy.calls;
    }
    spy.steward = spec->type->steward;
    if (spy.steward) {
        spy.steward_calls = *spy.steward;
        spy.steward_calls.fetch = fetch;
        spy.steward_calls.replan = replan;
        spy.steward_calls.arrive = arrive;
        spy.steward_calls.outage = outage;
        spy.type.steward = &spy.steward_calls;
    }
    vod_engine *engine = vod_engine_create(&spy.spec, &in->system, &in->settings, &error);
    require_ok(engine);
    spy.host = vod_engine_instance(engine)->services.steward;
    return engine;
}
