#include "emulator/engine/holdings/filling.h"

/* A raise is sent from the front of the video to its end. A parent is asked for it piece by piece,
 * and otherwise it goes in one stretch. */
typedef struct vod_raise {
    vod_time due;      /* of its next alarm, or VOD_NEVER */
    vod_time position; /* up to which it has been asked for */
    vod_cache cache;
    vod_inflow inflow; /* its rate is 0 when no stretch is being sent */
} raise_state;

void vod_inflow_start(vod_inflow *inflow, vod_ledger *ledger, vod_cache cache, vod_volume amount,
                      vod_time until) {
    const double seconds = vod_seconds(until - ledger->now);
    inflow->rate = (vod_volume){amount.seconds / seconds, amount.bytes / seconds};
    vod_ledger_run(ledger, cache, inflow->traffic, inflow->rate, 1);
}

void vod_inflow_stop(const vod_inflow *inflow, vod_ledger *ledger, vod_cache cache,
                     vod_time until) {
    vod_volume left = {0};
    vod_volume_add(&left, inflow->rate, vod_seconds(until - ledger->now));
    vod_ledger_run(ledger, cache, inflow->traffic, inflow->rate, -1);
    if (inflow->supply.filled != VOD_NONE)
        vod_ledger_charge(ledger, inflow->supply.filled, inflow->traffic, left);
}

static vod_time first_position(const vod_filling *self, const vod_step *step) {
    const vod_time length = self->pieces->videos->length[step->video];
    return step->to > step->from
               ? (vod_time)((double)length * (step->sent / (step->to - step->from)))
               : length;
}

/* Finds who sends the next stretch, moves `position` past it, and gives its amount. A log does not
 * tell which pieces make up a video, so there the server sends a planner's fill itself. */
static bool ask(vod_filling *self, const vod_step *step, raise_state *raise, vod_volume *amount,
                vod_error *error) {
    vod_pieces *pieces = self->pieces;
    const vod_time length = pieces->videos->length[step->video], from = raise->position;
    const bool by_parent =
        self->routing->parents && !step->internal && pieces->kind != VOD_LOGGED_PIECES;
    const vod_time front = by_parent && pieces->segment ? from - from % pieces->segment : 0;
    raise->position =
        by_parent && pieces->segment ? VOD_MIN(length, front + pieces->segment) : length;
    *amount = (vod_volume){(step->to - step->from) * vod_seconds(raise->position - from),
                           (step->to - step->from) * pieces->videos->size_bytes[step->video] *
                               ((double)(raise->position - from) / (double)length)};
    raise->inflow.supply = (vod_supply){VOD_NONE, VOD_NONE};
    if (by_parent) {
        if (!vod_pieces_number(pieces, step->video, error))
            return false;
        const vod_play fetch = {self->routing->delivery.ledger.now, length - front,
                                .video = step->video,
                                .piece = vod_piece_at(pieces, step->video, front).number};
        if (!vod_routing_supply(self->routing, step->cache, &fetch, amount->seconds,
                                &raise->inflow.supply, error))
            return false;
    }
    raise->inflow.traffic =
        step->internal ? VOD_INTERNAL_FILL : vod_supply_traffic(raise->inflow.supply);
    return true;
}

/* When a raise has been sent up to `position`. */
static vod_time time_of(const vod_filling *self, const vod_step *step, vod_time position) {
    const vod_time length = self->pieces->videos->length[step->video];
    if (position == length)
        return step->end;
    const vod_time first = first_position(self, step);
    const double share = (double)(position - first) / (double)(length - first);
    return VOD_MIN(step->end, step->start + (vod_time)((double)(step->end - step->start) * share));
}

static bool set_alarm(vod_filling *self, size_t index, vod_time due, vod_error *error) {
    self->raises[index].due = due;
    return vod_queue_push_aside(&self->routing->delivery.ends,
                                (vod_event){due, (uint32_t)index, VOD_ALARM_STEP}, error);
}

/* Sends all that takes no time, and then starts the next stretch or makes the step. */
static bool go_on(vod_filling *self, size_t index, raise_state *raise, vod_error *error) {
    vod_ledger *ledger = &self->routing->delivery.ledger;
    const vod_step *step = &self->plan.steps[index];
    while (raise->position < self->pieces->videos->length[step->video]) {
        vod_volume amount;
        if (vod_view_cancelled(&vod_planner_instance(self->planner)->view))
            return vod_interrupted(error);
        if (!ask(self, step, raise, &amount, error))
            return false;
        const vod_time until = time_of(self, step, raise->position);
        if (until > ledger->now) {
            vod_inflow_start(&raise->inflow, ledger, step->cache, amount, until);
            return set_alarm(self, index, until, error);
        }
        vod_ledger_charge(ledger, step->cache, raise->inflow.traffic, amount);
    }
    return !ledger->fleet->timed || vod_planner_make(self->planner, step, error);
}

static void stop(vod_filling *self, raise_state *raise) {
    if (raise->inflow.rate.seconds > 0)
        vod_inflow_stop(&raise->inflow, &self->routing->delivery.ledger, raise->cache, raise->due);
    raise->inflow.rate = (vod_volume){0};
    raise->due = VOD_NEVER;
}

void vod_filling_stop(vod_filling *filling, bool all) {
    for (size_t i = 0; filling->routing->fleet->timed && i < filling->plan.count; i++)
        if (all || filling->plan.steps[i].end == VOD_NEVER)
            stop(filling, &filling->raises[i]);
}

bool vod_filling_begin(vod_filling *filling, vod_fill plan, vod_time next_replan,
                       vod_error *error) {
    const bool timed = filling->routing->fleet->timed;
    const vod_view *view = &vod_planner_instance(filling->planner)->view;
    filling->plan = (vod_fill){0};
    if (timed && !VOD_RESERVE(filling->raises, filling->raise_room, plan.count, error))
        return false;
    filling->plan = plan;
    filling->done = view->now;
    bool ok = true;
    for (size_t i = 0; i < plan.count; i++) {
        const vod_step *step = &plan.steps[i];
        raise_state at_once, *raise = timed ? &filling->raises[i] : &at_once;
        *raise = (raise_state){VOD_NEVER, first_position(filling, step), step->cache};
        filling->done = step->end == VOD_NEVER ? filling->done : VOD_MAX(filling->done, step->end);
        if (step->start == view->now)
            ok = ok && go_on(filling, i, raise, error);
        else if (step->start <= next_replan && step->start != VOD_NEVER)
            ok = ok && set_alarm(filling, i, step->start, error);
    }
    return ok;
}

/* An alarm of an earlier plan finds its step due at another time, or else stands in for the real
 * one. */
bool vod_filling_alarm(vod_filling *filling, uint32_t step, vod_error *error) {
    if (step >= filling->plan.count ||
        filling->raises[step].due != filling->routing->delivery.ledger.now)
        return true;
    stop(filling, &filling->raises[step]);
    return go_on(filling, step, &filling->raises[step], error);
}
