#include "tests/emulator/spy.h"

#include "tests/support/check.h"

enum { MOST_CALLS = 1 << 14 };

static struct {
    const vod_reactive_calls *rule;
    vod_reactive_calls calls;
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
    vod_engine *engine = vod_engine_create(&spy.spec, &in->system, &in->settings, &error);
    require_ok(engine);
    return engine;
}
