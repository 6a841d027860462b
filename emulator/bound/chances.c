#include "emulator/bound/chances.h"

#include "emulator/fetches.h"
#include "model/support/memory.h"
#include "model/support/units.h"

#include <math.h>

enum {
    MOST_FETCHES = 20000000, /* of 80 bytes each, or 130 for a whole video */
    MOST_PERIODS = 1024,     /* on KuaiRand a quarter of them give a bound 0.1% lower */
    /* A viewing of a whole video is cut at every period, so there are only so many in its time. */
    PERIODS_A_VIEWING = 8
};

typedef struct {
    vod_time start, end; /* the end may be after the run's */
    double piece_bytes;
    uint32_t piece;
    vod_video video;
} fetch;

typedef struct {
    const vod_scenario *scenario;
    vod_chances *chances;
    fetch *fetches;
    size_t count, room;
    double seconds; /* of them all */
    bool whole_videos;
    vod_time *ends; /* of one video's viewings */
    size_t end_room;
} finder;

static bool add_fetches(finder *self, const vod_fetches *batch, vod_error *error) {
    if (!VOD_RESERVE(self->fetches, self->room, self->count + batch->count, error))
        return false;
    for (const vod_play *play = batch->items; play < batch->items + batch->count; play++) {
        const vod_time span = vod_fetch_span(batch, play);
        if (span == 0 || play->start >= self->scenario->settings.end)
            continue;
        const vod_piece piece = vod_piece_of(&batch->pieces, play);
        self->fetches[self->count++] =
            (fetch){play->start, play->start + span, piece.bytes, piece.number, play->video};
        self->seconds += vod_seconds(span);
    }
    if (self->count > MOST_FETCHES)
        return vod_misuse(error,
                          "--bound keeps every fetch in memory, and this run has over %s; shorten "
                          "--duration, or leave --bound out",
                          vod_format_grouped(MOST_FETCHES, 0).text);
    return !atomic_load(&self->scenario->cancel) || vod_interrupted(error);
}

static bool read_fetches(finder *self, uint64_t seed, vod_error *error) {
    vod_fetches batch;
    bool ok = vod_fetches_open(&batch, self->scenario, seed, error);
    self->whole_videos = batch.pieces.kind == VOD_WHOLE_VIDEOS;
    for (bool more = true; ok && more; more = batch.count > 0)
        ok = vod_fetches_read(&batch, error) && add_fetches(self, &batch, error);
    vod_fetches_close(&batch);
    return ok;
}

static int compare_times(const void *left, const void *right) {
    const vod_time *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

static int compare_fetches(const void *left, const void *right) {
    const fetch *a = left, *b = right;
    return a->piece != b->piece   ? (a->piece > b->piece) - (a->piece < b->piece)
           : a->start != b->start ? compare_times(&a->start, &b->start)
                                  : compare_times(&a->end, &b->end);
}

static bool add_chance(vod_chances *chances, vod_chance chance, vod_error *error) {
    if (!VOD_RESERVE(chances->items, chances->room, chances->count + 1, error))
        return false;
    chances->items[chances->count++] = chance;
    return true;
}

static bool is_down(const vod_periods *periods, vod_time from, vod_time until) {
    for (size_t period = vod_period_at(periods, from);
         period < periods->count && periods->starts[period] < until; period++)
        if (!periods->down[period])
            return false;
    return true;
}

/* A reactive policy needs a piece only as its fetch starts, and a planner only while it streams. So
 * one instant of either is taken to serve it all, and a piece takes room only between its fetches.
 * One that began in the warm-up is free, and one that the end cuts short saves its full length. */
static bool add_piece(const finder *self, const fetch *fetches, size_t count, vod_error *error) {
    vod_chances *chances = self->chances;
    const vod_periods *periods = &chances->periods;
    const vod_engine_settings *run = &self->scenario->settings;
    vod_time streamed_until = 0;
    for (const fetch *at = fetches; at < fetches + count; at++) {
        const vod_time since = VOD_MIN(streamed_until, at->start);
        streamed_until = VOD_MAX(streamed_until, at->end);
        if (at->start < run->warmup)
            continue;
        const double rate = vod_catalog_bytes_per_second(self->scenario->system.catalog, at->video);
        const double place = vod_periods_place(periods, at->start);
        const vod_time saved = is_down(periods, at->start, at->end) ? 0 : at->end - at->start;
        chances->demand_bytes += rate * vod_seconds(VOD_MIN(at->end, run->end) - at->start);
        if (!add_chance(chances,
                        (vod_chance){vod_periods_place(periods, since), place, place,
                                     rate * vod_seconds(saved), 0, INFINITY},
                        error))
            return false;
    }
    return true;
}

/* A whole video serves its viewings just as long as it is held. So each stretch of a period in
 * which their number does not change is a chance. */
static bool add_video(finder *self, const fetch *viewings, size_t count, vod_error *error) {
    vod_chances *chances = self->chances;
    const vod_periods *periods = &chances->periods;
    const vod_engine_settings *run = &self->scenario->settings;
    const double rate =
        vod_catalog_bytes_per_second(self->scenario->system.catalog, viewings->video);
    if (!VOD_RESERVE(self->ends, self->end_room, count, error))
        return false;
    for (size_t i = 0; i < count; i++)
        self->ends[i] = viewings[i].end;
    qsort(self->ends, count, sizeof *self->ends, compare_times);

    size_t started = 0, ended = 0;
    double since = 0;
    for (vod_time time = run->warmup, next = 0; time < run->end; time = next) {
        double rest_bytes = INFINITY;
        for (; started < count && viewings[started].start <= time; started++)
            if (viewings[started].start == time) /* the longest comes last */
                rest_bytes =
                    viewings->piece_bytes - rate * vod_seconds(viewings[started].end - time);
        while (ended < count && self->ends[ended] <= time)
            ended++;
        next = started < count ? viewings[started].start : run->end;
        if (ended == started)
            continue;
        const size_t period = vod_period_at(periods, time);
        next = VOD_MIN(next, VOD_MIN(self->ends[ended], periods->starts[period + 1]));
        const double stream_bytes = rate * vod_seconds(next - time);
        const double bytes = stream_bytes * (double)(started - ended);
        const vod_chance chance = {since,
                                   vod_periods_place(periods, time),
                                   vod_periods_place(periods, next),
                                   periods->down[period] ? 0 : bytes,
                                   stream_bytes,
                                   rest_bytes};
        if (!add_chance(chances, chance, error))
            return false;
        chances->demand_bytes += bytes;
        since = chance.until;
    }
    return true;
}

static bool add_all(finder *self, vod_error *error) {
    vod_chances *chances = self->chances;
    const vod_engine_settings *run = &self->scenario->settings;
    const double in_a_row =
        vod_seconds(run->end - run->warmup) * (double)self->count / self->seconds;
    const double wanted = fmin(MOST_PERIODS, ceil(PERIODS_A_VIEWING * in_a_row));
    if (!vod_periods_open(&chances->periods, run, (size_t)wanted, error))
        return false;
    qsort(self->fetches, self->count, sizeof *self->fetches, compare_fetches);
    for (size_t first = 0, end = 0; first < self->count; first = end) {
        const fetch *fetches = &self->fetches[first];
        while (end < self->count && self->fetches[end].piece == fetches->piece)
            end++;
        if (!(self->whole_videos ? add_video(self, fetches, end - first, error)
                                 : add_piece(self, fetches, end - first, error)) ||
            !VOD_RESERVE(chances->pieces, chances->piece_room, chances->piece_count + 1, error))
            return false;
        chances->pieces[chances->piece_count++] =
            (vod_asked_piece){fetches->piece_bytes, chances->count};
    }
    return true;
}

bool vod_chances_open(vod_chances *chances, const vod_scenario *scenario, uint64_t seed,
                      vod_error *error) {
    *chances = (vod_chances){0};
    finder self = {scenario, chances};
    const bool ok = read_fetches(&self, seed, error) &&
                    (self.count == 0 || scenario->settings.warmup >= scenario->settings.end ||
                     add_all(&self, error));
    free(self.fetches);
    free(self.ends);
    return ok;
}

void vod_chances_close(vod_chances *chances) {
    vod_periods_close(&chances->periods);
    free(chances->items);
    free(chances->pieces);
}
