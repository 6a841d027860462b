/* A Kaplan-Meier estimate over stages of the video. The first units of play have a stage each, as
 * most is decided there, and then stages widen with the position. */
#include "placement/fill_aware/retention.h"

#include <math.h>

enum {
    LENGTH_CLASSES = 64,
    STAGE_BITS = 3, /* eight stages to each doubling of the position */
    STAGES = 256,   /* enough for 2^33 units */
    UNIT_BITS = 12, /* a whole video has at least 2^12 units */
    REFIT = 32      /* a curve is fitted again when its evidence has grown by one part in so many */
};
/* Where there is no evidence, this much of a viewing that plays on stands in. */
#define PRIOR_VIEWINGS 0.1

typedef struct {
    double entered, quit, finished; /* a viewing that plays to the end has not quit */
    vod_passage passage;
    double staying; /* the share of those at the start that play a unit of this stage */
    double played;  /* the units that each of those plays before it */
} stage;

typedef struct {
    vod_time unit;
    int stage_count;
    double viewings, events, fitted_events;
    double running, phase_sum; /* of the viewings that have not stopped: when they were at zero */
    stage stages[STAGES];
} curve;

struct vod_retention {
    vod_arena *arena;
    vod_time segment;
    curve *curves[LENGTH_CLASSES];
};

vod_retention *vod_retention_create(vod_arena *arena, vod_time segment, vod_error *error) {
    vod_retention *retention = vod_arena_alloc(arena, 1, sizeof *retention, error);
    if (retention)
        *retention = (vod_retention){arena, segment};
    return retention;
}

static int highest_bit(int64_t value) {
    return 63 - __builtin_clzll((uint64_t)value | 1);
}

static int stage_of(int64_t unit) {
    const int shift = VOD_MAX(0, highest_bit(unit) - STAGE_BITS);
    return VOD_MIN(STAGES - 1, (shift << STAGE_BITS) + (int)(unit >> shift));
}

static int64_t first_unit(int index) {
    const int shift = VOD_MAX(0, (index >> STAGE_BITS) - 1);
    return (int64_t)(index - (shift << STAGE_BITS)) << shift;
}

/* A running viewing shows only that it got as far as it has. Their positions are taken to be spread
 * evenly from zero to twice their mean. */
static void fit(curve *of, vod_time now) {
    const double furthest =
        2 * ((double)now - of->phase_sum / fmax(1, of->running)) / (double)of->unit;
    double present = 0, staying = 1, played = 0, share = 0, lead = 0;
    for (int i = 0; i < of->stage_count; i++) {
        stage *at = &of->stages[i];
        const double width = (double)(first_unit(i + 1) - first_unit(i));
        present += at->entered - at->finished;
        const double not_past =
            of->running * fmin(1, (double)first_unit(i + 1) / fmax(1, furthest));
        const double loss = at->quit / (fmax(at->quit, present - not_past) + PRIOR_VIEWINGS);
        const double within = 1 - loss * (width - 1) / (2 * width);
        const double arriving = share + at->entered / of->viewings;
        lead *= arriving > 0 ? share / arriving : 0;
        at->passage = (vod_passage){fmax(arriving * within, PRIOR_VIEWINGS / of->viewings),
                                    (lead + (width - 1) / 2) * vod_seconds(of->unit)};
        at->staying = staying * within;
        at->played = played;
        played += at->staying * width;
        lead += width;
        staying = fmax(staying * (1 - loss), 1e-200);
        share = arriving * (1 - loss);
        present -= at->quit;
    }
    of->fitted_events = of->events;
}

static void note_event(curve *of, int change, vod_time position, vod_time now) {
    of->running += change;
    of->phase_sum = of->running > 0 ? of->phase_sum + change * (double)(now - position) : 0;
    if (++of->events > of->fitted_events + of->fitted_events / REFIT)
        fit(of, now);
}

bool vod_retention_start(vod_retention *retention, vod_time length, vod_time position, vod_time now,
                         vod_error *error) {
    const int class = highest_bit(length);
    curve *of = retention->curves[class];
    if (!of) {
        if (!VOD_ARENA_NEW(retention->arena, of, 1, error))
            return false;
        of->unit =
            retention->segment ? retention->segment : (vod_time)1 << VOD_MAX(0, class - UNIT_BITS);
        of->stage_count = stage_of((((vod_time)2 << class) - 1) / of->unit) + 1;
        retention->curves[class] = of;
    }
    of->viewings++;
    of->stages[stage_of(position / of->unit)].entered++;
    note_event(of, 1, position, now);
    return true;
}

void vod_retention_stop(vod_retention *retention, vod_time length, vod_time position,
                        vod_time now) {
    curve *of = retention->curves[highest_bit(length)];
    stage *last = &of->stages[stage_of(VOD_MAX(0, VOD_MIN(position, length) - 1) / of->unit)];
    last->quit += position < length;
    last->finished += position >= length;
    note_event(of, -1, position, now);
}

vod_passage vod_retention_at(const vod_retention *retention, vod_time length, vod_time position) {
    const curve *of = retention->curves[highest_bit(length)];
    return of->stages[stage_of(position / of->unit)].passage;
}

double vod_retention_stays(const vod_retention *retention, vod_time length, vod_time from,
                           vod_time to) {
    const curve *of = retention->curves[highest_bit(length)];
    return of->stages[stage_of(to / of->unit)].staying /
           of->stages[stage_of(from / of->unit)].staying;
}

/* The units played up to a position, and the stage that it is in. */
static double played_by(const curve *of, vod_time position, const stage **in) {
    const double units = (double)position / (double)of->unit;
    const int index = VOD_MIN(stage_of((int64_t)units), of->stage_count - 1);
    *in = &of->stages[index];
    return (*in)->played + (*in)->staying * (units - (double)first_unit(index));
}

double vod_retention_left(const vod_retention *retention, vod_time length, vod_time position) {
    const curve *of = retention->curves[highest_bit(length)];
    const stage *in = NULL;
    const double all = played_by(of, length, &in);
    const double units = all - played_by(of, VOD_MIN(position, length), &in);
    return VOD_MIN(1, units / in->staying * (double)of->unit / (double)length);
}
