/* A steward is a planner that writes no target. It hears of each fetch, and raises and lowers the
 * fractions of single pieces through its host, which holds it to the capacities, the stripes and
 * the limits on fill, and lists every move for the engine to charge. */
#ifndef VODEMU_PLACEMENT_HOSTS_STEWARD_HOST_H
#define VODEMU_PLACEMENT_HOSTS_STEWARD_HOST_H

#include "placement/hosts/instance.h"
#include "placement/hosts/seats.h"
#include "placement/limits/allowance.h"

/* A smaller fraction is rounding. */
#define VOD_SLIVER 1e-9

/* What one cache holds of one piece: the first member of the steward's own struct. The host
 * allocates that zeroed with the first raise, and frees it when nothing is left. */
typedef struct {
    vod_copy copy;   /* its `video` is the piece's number */
    double fraction; /* that serves */
    double coming;   /* of a raise that takes time; until it is in, none of it may be lowered */
    double least;    /* the host's own: the least that it was during this `call` of the steward */
    uint64_t call;
} vod_stock;

/* Without segments, a viewing. When it will end is the future, so it is not here. */
typedef struct {
    vod_piece piece;
    vod_peer peer;
    vod_time position;
    bool first; /* of its viewing */
    bool whole; /* it is known to stream all of the piece, so that keeping it needs no fill */
    const vod_cache *links;
    uint32_t link_count;
    const double *held, *sent; /* by link: its fraction, and as much as it has the bandwidth for */
    double passing;            /* the share that comes from above, less the raises made so far */
    double server_load;        /* in streams, just before it */
    bool parent_busy;          /* some is passing, and no parent of it has a stream to spare */
} vod_fetch;

/* The end of a viewing, or in a log of a fetch. */
typedef struct {
    vod_piece piece; /* the last that it fetched */
    vod_time position;
    const vod_cache *links;
    uint32_t link_count;
} vod_departure;

/* The steward makes no moves in `expect`, `depart` and `lose`. */
typedef struct vod_steward_calls {
    size_t stock_bytes; /* the size of the struct that starts with a vod_stock */
    /* A fetch of this piece is near. This is only for warming the processor's cache. */
    void (*expect)(const void *self, uint32_t piece);
    bool (*fetch)(void *self, const vod_fetch *fetch, vod_error *error);
    bool (*depart)(void *self, const vod_departure *departure, vod_error *error);
    bool (*replan)(void *self, vod_error *error);
    /* A raise that took time is in, or with `lost` has been called off. */
    bool (*arrive)(void *self, vod_stock *stock, bool lost, vod_error *error);
    /* A cache has gone down with this in it. */
    void (*lose)(void *self, vod_stock *stock);
    /* A cache has gone down or come back. The steward must make pooled storage fit. */
    bool (*outage)(void *self, vod_error *error);
} vod_steward_calls;

typedef enum {
    VOD_DROPPED,
    VOD_KEPT,    /* from the stream of the fetch at hand */
    VOD_PUSHED,  /* at once */
    VOD_ORDERED, /* it arrives at `end` */
    VOD_ARRIVED,
    VOD_CALLED_OFF
} vod_move_kind;

typedef struct {
    vod_move_kind kind;
    vod_cache cache;
    vod_piece piece;
    double from, to;
    vod_time end;
    bool internal; /* the other caches send it */
} vod_move;

typedef struct {
    double capacity_bytes, used_bytes;
    size_t stocks;
} vod_pool;

/* The steward finds it in view->services, and only reads it. Start with {0}. */
typedef struct vod_steward_host {
    vod_instance instance;
    const vod_steward_calls *calls;
    vod_pieces *pieces;
    vod_copies stocks;
    vod_seats seats; /* empty for a log, which tells no positions */
    vod_pool *pools;
    vod_allowance allowance;
    vod_move *orders; /* by cache: the raise that it is taking in, if `end` is not 0 */
    bool from_caches;
    vod_fetch *fetch; /* the one at hand, or NULL */
    uint64_t call;
    vod_move *moves; /* of the last call below that takes a time, in order */
    size_t move_count, move_room;
} vod_steward_host;

/* For the engine. Close the host even when opening fails. */
bool vod_steward_open(vod_steward_host *host, const vod_policy_spec *spec, const vod_view *system,
                      const vod_params *options, vod_error *error);
void vod_steward_close(vod_steward_host *host);
bool vod_steward_fetch(vod_steward_host *host, vod_time now, vod_fetch *fetch, vod_error *error);
bool vod_steward_depart(vod_steward_host *host, vod_time now, const vod_departure *departure,
                        vod_error *error);
bool vod_steward_replan(vod_steward_host *host, vod_time now, vod_error *error);
/* At the `end` of a cache's order. */
bool vod_steward_arrive(vod_steward_host *host, vod_time now, vod_cache cache, vod_error *error);
/* A cache that goes down loses what it held, and its order is called off. With pooled storage all
 * orders are. */
bool vod_steward_set_cache_up(vod_steward_host *host, vod_time now, vod_cache cache, bool up,
                              vod_error *error);

/* For both. */
static inline vod_stock *vod_steward_stock(const vod_steward_host *host, vod_cache cache,
                                           uint32_t piece) {
    return (vod_stock *)vod_copies_find(&host->stocks, cache, piece);
}

static inline double vod_steward_held(const vod_steward_host *host, vod_cache cache,
                                      uint32_t piece) {
    const vod_stock *stock = vod_steward_stock(host, cache, piece);
    return stock ? stock->fraction : 0;
}

/* Warms the processor's cache for a stock, which may be NULL, with its label and what follows. */
static VOD_ALWAYS_INLINE void vod_stock_expect(const vod_stock *stock) {
    if (!stock)
        return;
    VOD_PREFETCH((const vod_copy_label *)(const void *)stock - 1);
    VOD_PREFETCH(stock + 1);
}

/* These two warm the processor's cache, one after the other with other work between: for where a
 * cache's stock of a piece and its row of the video are, and then for those themselves. */
static VOD_ALWAYS_INLINE void vod_steward_expect_places(const vod_steward_host *host,
                                                        vod_cache cache, vod_video video,
                                                        uint32_t piece) {
    vod_copies_expect(&host->stocks, cache, piece);
    vod_copies_expect(&host->seats.rows, cache, video);
}

static VOD_ALWAYS_INLINE void vod_steward_expect(const vod_steward_host *host, vod_cache cache,
                                                 uint32_t piece) {
    vod_stock_expect(vod_steward_stock(host, cache, piece));
    if (host->pieces->kind == VOD_WHOLE_VIDEOS)
        vod_row_expect(vod_seats_row(&host->seats, cache, piece));
}

/* For the steward. */
vod_piece vod_stock_piece(const vod_steward_host *host, const vod_stock *stock);
/* The bytes that are free in a pool; negative if an outage has shrunk it. */
double vod_steward_room(const vod_steward_host *host, uint32_t pool);
/* The bytes of fill that a cache may be sent now. */
double vod_steward_allowance(const vod_steward_host *host, vod_cache cache);
/* Whether a push would come from the other caches, and so cost the server nothing. */
bool vod_steward_is_internal(const vod_steward_host *host, vod_cache cache, uint32_t piece);

/* Raises a fraction `by` so much. Only a link of the fetch at hand can `keep`, and only from what
 * is passing. Unless that fetch is whole, the raise counts in full against the allowance, and under
 * a fill rate it is pushed all the same. Returns NULL when it fails. */
vod_stock *vod_steward_raise(vod_steward_host *host, vod_cache cache, const vod_piece *piece,
                             double by, bool keep, vod_error *error);
/* Not for the piece of the fetch at hand. */
bool vod_steward_lower(vod_steward_host *host, vod_stock *stock, double to, vod_error *error);

#endif
