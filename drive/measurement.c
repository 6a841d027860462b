#include "drive/measurement.h"

#include "emulator/engine/holdings/observed.h"
#include "model/support/memory.h"
#include "model/system/topology_build.h"

#include <math.h>

/* How far later fetches may get ahead of a slow one: seconds of a drive at full speed. */
enum { WINDOW = 1 << 16 };
/* The origin keeps about a kilobyte for each VOD_CONTENT_BYTES of a reply: 64 MiB for this. */
static const double LARGEST_PIECE_BYTES = 0x1p34;

static const vod_policy_type measured_type = {VOD_POLICY_INTERFACE, "measured"};

typedef struct {
    vod_piece piece;
    int64_t bytes; /* in whole ones; 0 if nobody fetches it */
    uint64_t last; /* its latest fetch, or 0 */
    bool sent;     /* by the origin, in part at least */
} known_piece;

typedef struct {
    vod_play fetch;
    int64_t asked_bytes, origin_bytes;
    vod_volume unasked; /* what the origin sent meanwhile of pieces that nobody was waiting for */
    uint64_t earlier;   /* the fetch of its piece before it, or 0 */
    bool ended;
} entry;

struct vod_measurement {
    vod_traffic_counts counts;
    known_piece *pieces;
    size_t piece_count, piece_room;
    vod_policy_spec spec;
    vod_topology *topology;
    vod_engine *engine;
    vod_real_fetch real;  /* of the fetch that the engine is given */
    uint64_t first, next; /* the fetches in the window, numbered from 1 */
    entry window[WINDOW];
};

static int64_t whole_bytes(double bytes) {
    return VOD_MAX(1, llround(bytes));
}

static double share_of(const known_piece *known, vod_time span) {
    return (double)span / (double)known->piece.length;
}

static int64_t bytes_asked(const known_piece *known, vod_time span) {
    return whole_bytes((double)known->bytes * share_of(known, span));
}

static bool learn(vod_measurement *self, const vod_fetches *from, const vod_play *fetch,
                  vod_error *error) {
    const vod_piece piece = vod_piece_of(&from->pieces, fetch);
    if (piece.bytes > LARGEST_PIECE_BYTES)
        return vod_misuse(error,
                          "a fetch of %s is over the limit of 16 GiB; check the sizes and "
                          "--bitrate",
                          vod_format_bytes(piece.bytes).text);
    if (!VOD_RESERVE(self->pieces, self->piece_room, (size_t)piece.number + 1, error))
        return false;
    while (self->piece_count <= piece.number)
        self->pieces[self->piece_count++] = (known_piece){.bytes = 0};
    known_piece *known = &self->pieces[piece.number];
    if (known->bytes == 0)
        *known = (known_piece){piece, whole_bytes(piece.bytes)};
    const vod_time span = vod_fetch_span(from, fetch);
    self->counts.planned_requests++;
    self->counts.planned_bytes += (double)bytes_asked(known, span);
    self->counts.exact_bytes += piece.bytes * share_of(known, span);
    return true;
}

static bool survey(vod_measurement *self, const vod_scenario *scenario, uint64_t seed,
                   vod_error *error) {
    vod_fetches fetches;
    bool ok = vod_fetches_open(&fetches, scenario, seed, error);
    while (ok && (ok = vod_fetches_read(&fetches, error)) && fetches.count > 0)
        for (size_t i = 0; ok && i < fetches.count; i++)
            ok = fetches.items[i].watch == 0 || learn(self, &fetches, &fetches.items[i], error);
    vod_fetches_close(&fetches);
    return ok && (self->counts.planned_requests > 0 ||
                  vod_fail(error, "the workload fetches nothing; check its watch times"));
}

static bool open_engine(vod_measurement *self, vod_scenario *scenario, uint64_t seed,
                        vod_error *error) {
    self->spec = (vod_policy_spec){vod_strdup(measured_type.name, error), &measured_type,
                                   vod_params_create((const vod_param *[]){NULL}, error)};
    scenario->settings.real = &self->real; /* for this engine, and not for a log's `observed` */
    if (self->spec.text && self->spec.params)
        self->engine = vod_scenario_engine(scenario, &self->spec, seed, &self->topology, error);
    scenario->settings.real = NULL;
    return self->engine != NULL;
}

vod_measurement *vod_measurement_open(vod_scenario *scenario, vod_error *error) {
    const uint64_t seed = (uint64_t)vod_params_integer(scenario->options, "seed");
    vod_measurement *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->first = self->next = 1;
    if (survey(self, scenario, seed, error) && open_engine(self, scenario, seed, error))
        return self;
    vod_measurement_close(self);
    return NULL;
}

void vod_measurement_close(vod_measurement *measurement) {
    if (!measurement)
        return;
    vod_engine_free(measurement->engine);
    vod_topology_free(measurement->topology);
    vod_params_free(measurement->spec.params);
    free(measurement->spec.text);
    free(measurement->pieces);
    free(measurement);
}

const vod_traffic_counts *vod_measurement_counts(const vod_measurement *measurement) {
    return &measurement->counts;
}

bool vod_measurement_has_room(const vod_measurement *measurement) {
    return measurement->next - measurement->first < WINDOW;
}

static vod_resource resource_of(const known_piece *known) {
    return (vod_resource){known->piece.video, known->piece.number, known->bytes};
}

vod_get vod_measurement_begin(vod_measurement *measurement, const vod_fetches *from,
                              const vod_play *fetch) {
    const uint64_t number = measurement->next++;
    entry *fresh = &measurement->window[number % WINDOW];
    *fresh = (entry){*fetch};
    if (fetch->watch == 0)
        return (vod_get){number};
    known_piece *known = &measurement->pieces[fetch->piece];
    fresh->fetch.watch = vod_fetch_span(from, fetch);
    fresh->asked_bytes = bytes_asked(known, fresh->fetch.watch);
    fresh->earlier = known->last;
    known->last = number;
    return (vod_get){number, resource_of(known), fresh->asked_bytes};
}

const vod_play *vod_measurement_fetch(const vod_measurement *measurement, uint64_t number) {
    return &measurement->window[number % WINDOW].fetch;
}

static void add_share(vod_volume *volume, const known_piece *known, double share) {
    vod_volume_add(volume, (vod_volume){vod_seconds(known->piece.length), known->piece.bytes},
                   share);
}

/* Up to what was asked for, the origin's bytes are server load. The rest is fill. */
static bool account_for_first(vod_measurement *self, vod_error *error) {
    const entry *first = &self->window[self->first++ % WINDOW];
    self->real = (vod_real_fetch){.fill = first->unasked};
    if (first->origin_bytes < first->asked_bytes)
        self->real.cached = 1 - (double)first->origin_bytes / (double)first->asked_bytes;
    if (first->origin_bytes > first->asked_bytes) {
        const known_piece *known = &self->pieces[first->fetch.piece];
        add_share(&self->real.fill, known,
                  (double)first->origin_bytes / (double)known->bytes -
                      share_of(known, first->fetch.watch));
    }
    return vod_engine_feed(self->engine, &first->fetch, 1, error);
}

static bool account_before(vod_measurement *self, uint64_t number, vod_error *error) {
    bool ok = true;
    while (ok && self->first < number && self->window[self->first % WINDOW].ended)
        ok = account_for_first(self, error);
    return ok;
}

/* The latest fetch stays in the window, to take what the origin sends between fetches. */
bool vod_measurement_end(vod_measurement *measurement, uint64_t number, vod_error *error) {
    entry *over = &measurement->window[number % WINDOW];
    over->ended = true;
    if (over->asked_bytes > 0) {
        measurement->counts.requests++;
        measurement->counts.unexplained += !measurement->pieces[over->fetch.piece].sent;
    }
    return account_before(measurement, measurement->next - 1, error);
}

bool vod_measurement_has(const vod_measurement *measurement, vod_resource resource) {
    if (resource.piece >= measurement->piece_count || resource.bytes <= 0)
        return false;
    const known_piece *known = &measurement->pieces[resource.piece];
    return known->bytes == resource.bytes && known->piece.video == resource.video;
}

/* Of the fetches that wait for a piece, the earliest that has not been sent all of it; else the
 * latest. A cache that joins several fetches into one request thus has one miss. */
static entry *find_cause(vod_measurement *self, const known_piece *known) {
    entry *cause = NULL;
    for (uint64_t number = known->last; number >= self->first;) {
        entry *one = &self->window[number % WINDOW];
        if (!one->ended && (!cause || one->origin_bytes < one->asked_bytes))
            cause = one;
        number = one->earlier;
    }
    return cause;
}

void vod_measurement_charge(vod_measurement *measurement, vod_resource resource, int64_t bytes) {
    known_piece *known = &measurement->pieces[resource.piece];
    entry *cause = find_cause(measurement, known);
    measurement->counts.origin_requests++;
    measurement->counts.origin_bytes += (double)bytes;
    known->sent |= bytes > 0;
    if (cause)
        cause->origin_bytes += bytes;
    else
        add_share(&measurement->window[(measurement->next - 1) % WINDOW].unasked, known,
                  (double)bytes / (double)known->bytes);
}

bool vod_measurement_result(vod_measurement *measurement, vod_time *until, vod_result *result,
                            vod_error *error) {
    *result = (vod_result){0};
    if (!account_before(measurement, measurement->next, error))
        return false;
    if (measurement->first < measurement->next)
        *until = VOD_MIN(*until, vod_measurement_fetch(measurement, measurement->first)->start);
    return vod_engine_advance(measurement->engine, *until, error) &&
           vod_engine_result(measurement->engine, true, result, error);
}
