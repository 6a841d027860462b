#include "tests/emulator/naive_network.h"

#include "model/support/macros.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

static const double NOTHING = 3e-9;

naive_piece naive_piece_of(const world *in, vod_video video, int segment) {
    const int length = (int)(in->catalog->length[video] / VOD_SECOND);
    const int each = in->system.segment ? (int)(in->system.segment / VOD_SECOND) : length;
    const int seconds = VOD_MIN(each, length - segment * each);
    return (naive_piece){video, segment, seconds,
                         in->catalog->size_bytes[video] * seconds / length};
}

bool naive_measuring(const naive_network *net) {
    return net->second * VOD_SECOND >= net->in->settings.warmup;
}

/* The videos are named 1, 2, 3, ... */
static uint64_t rank(const world *in, const char *purpose, naive_piece piece, bool by_segment,
                     vod_cache cache) {
    vod_random key =
        vod_random_branch(vod_random_stream(in->system.seed, purpose), piece.video + 1);
    if (by_segment && in->system.segment)
        key = vod_random_branch(key, (uint64_t)piece.segment);
    return vod_mix(key.state + cache);
}

bool naive_prefers(const naive_network *net, naive_piece piece, vod_cache a, vod_cache b) {
    return rank(net->in, "admission", piece, net->by_segment, a) >
           rank(net->in, "admission", piece, net->by_segment, b);
}

static vod_cache first_link(const naive_network *net, vod_peer peer, naive_piece piece) {
    vod_cache links[MOST_CACHES], best = VOD_NONE;
    for (uint32_t i = vod_topology_links(net->in->topology, peer, links); i-- > 0;)
        if (best == VOD_NONE ||
            (net->down[best] != net->down[links[i]] ? net->down[best]
                                                    : naive_prefers(net, piece, links[i], best)))
            best = links[i];
    return best;
}

static vod_cache parent_of(const naive_network *net, vod_cache cache, naive_piece piece) {
    const world *in = net->in;
    vod_cache parent = in->fleet.parent[cache];
    while (parent != VOD_NONE && net->down[parent])
        parent = in->fleet.parent[parent];
    for (vod_cache at = in->caches;
         in->fleet.hashed_parents && cache < in->caches && at < in->fleet.count; at++)
        if (!net->down[at] &&
            (parent == VOD_NONE || rank(in, "parents", piece, false, at - in->caches) >
                                       rank(in, "parents", piece, false, parent - in->caches)))
            parent = at;
    return parent;
}

static unsigned *last_use(naive_network *net, vod_cache parent, naive_piece piece) {
    return &net->last_use[parent - net->in->caches][piece.video][piece.segment];
}

static bool admit(naive_network *net, vod_cache parent, naive_piece piece) {
    const double capacity = net->in->fleet.capacity_bytes[parent] * (1 + 1e-12);
    double *stored = &net->loads->caches[parent].stored_bytes;
    if (piece.bytes > capacity)
        return false;
    while (*stored + piece.bytes > capacity + 1e-9) {
        naive_piece oldest = {.segment = -1};
        for (naive_piece at = {0}; at.video < net->in->videos; at.video++)
            for (at.segment = 0; at.segment < LONGEST_SECONDS; at.segment++)
                if (*last_use(net, parent, at) &&
                    (oldest.segment < 0 ||
                     *last_use(net, parent, at) < *last_use(net, parent, oldest)))
                    oldest = at;
        require(oldest.segment >= 0);
        *last_use(net, parent, oldest) = 0;
        *stored -= naive_piece_of(net->in, oldest.video, oldest.segment).bytes;
    }
    *stored += piece.bytes;
    *last_use(net, parent, piece) = ++net->uses;
    return true;
}

static void charge(const naive_network *net, vod_cache cache, naive_piece piece, double seconds,
                   bool internal) {
    naive_loads *loads = net->loads;
    loads->fill[net->second] += internal ? 0 : seconds;
    if (!naive_measuring(net))
        return;
    *(internal ? &loads->caches[cache].internal_seconds : &loads->caches[cache].fill_seconds) +=
        seconds;
    *(internal ? &loads->totals.internal_fill_seconds : &loads->summary.fill_seconds) += seconds;
    *(internal ? &loads->totals.internal_fill_bytes : &loads->summary.fill_bytes) +=
        seconds * piece.bytes / piece.seconds;
}

/* Returns the parent that has the piece, and sets the first that admits it on the way. */
static vod_cache ask(naive_network *net, vod_cache edge, naive_piece piece, double seconds,
                     vod_cache *filled) {
    vod_cache at = parent_of(net, edge, piece);
    for (*filled = VOD_NONE; at != VOD_NONE && !*last_use(net, at, piece);
         at = parent_of(net, at, piece))
        if (admit(net, at, piece) && *filled == VOD_NONE)
            *filled = at;
    if (at != VOD_NONE)
        *last_use(net, at, piece) = ++net->uses;
    if (*filled != VOD_NONE)
        charge(net, *filled, piece, piece.seconds - seconds, at != VOD_NONE);
    return at;
}

void naive_fill(naive_network *net, vod_cache edge, naive_piece piece, double fraction,
                bool internal) {
    const double seconds = fraction * piece.seconds;
    charge(net, edge, piece, seconds,
           internal || ask(net, edge, piece, seconds, &(vod_cache){0}) != VOD_NONE);
}

static double load_of(const naive_network *net, vod_cache cache) {
    double bytes = 0;
    for (const naive_fetch *at = net->fetches; at < net->fetches + net->count; at++)
        for (const naive_part *part = at->parts; part < at->parts + at->part_count; part++)
            if (part->cache == cache && !part->overflow)
                bytes += part->share * at->piece.bytes / at->piece.seconds;
    return bytes;
}

double naive_spare(const naive_network *net, vod_cache cache, naive_piece piece) {
    const double bandwidth = net->in->fleet.bandwidth[cache];
    return isinf(bandwidth) ? 1 : (bandwidth - load_of(net, cache)) * piece.seconds / piece.bytes;
}

static void add_part(naive_fetch *to, naive_part part) {
    require(to->part_count < MOST_PARTS);
    if (part.share > 1e-11)
        to->parts[to->part_count++] = part;
}

/* Adds as much of `share` as the cache has bandwidth for, and returns that. */
static double send(const naive_network *net, naive_fetch *to, vod_cache cache, double share,
                   bool kept) {
    const double spare = naive_spare(net, cache, to->piece);
    const double sent = spare + NOTHING >= share ? share : spare > NOTHING ? spare : 0;
    add_part(to, (naive_part){cache, sent, false, kept});
    return sent;
}

/* Takes from `offer` what is sent. Returns what is left for others to send, and sets what of that
 * the edges hold. */
static double take_from_edges(const naive_network *net, naive_fetch *to, naive_offer *offer,
                              double *missing) {
    double open = 1, sum = 0;
    for (size_t i = 0; i < to->part_count; i++)
        open -= to->parts[i].share;
    for (uint32_t i = 0; i < offer->count; i++)
        sum += offer->shares[i].fraction;
    const double wanted = fmin(open, sum >= VOD_WHOLE ? 1 : sum);
    *missing = wanted;
    for (int pass = offer->in_order; pass < 2; pass++)
        for (vod_share *at = offer->shares; at < offer->shares + offer->count; at++) {
            const double share =
                pass == 0 ? wanted * at->fraction / sum : fmin(at->fraction, *missing);
            const double sent =
                pass == 0 || share > NOTHING ? send(net, to, at->cache, share, false) : 0;
            at->fraction -= sent;
            *missing -= sent;
        }
    *missing = *missing > NOTHING ? *missing : 0;
    return open - wanted + *missing > 1e-11 ? open - wanted + *missing : 0;
}

static void take_from_above(const naive_network *net, naive_fetch *to, const naive_offer *offer,
                            vod_cache parent, bool kept, double rest, double missing) {
    if (parent != VOD_NONE) {
        add_part(to, (naive_part){parent, rest - send(net, to, parent, rest, kept), true, kept});
        return;
    }
    for (uint32_t i = 0; i < offer->count; i++) {
        const double refused = fmin(missing, offer->shares[i].fraction);
        add_part(to,
                 (naive_part){offer->shares[i].cache, refused > NOTHING ? refused : 0, true, kept});
        missing -= refused;
        rest -= refused;
    }
    add_part(to, (naive_part){VOD_NONE, kept ? rest : 0, false, true});
}

bool naive_start(naive_network *net, vod_peer peer, naive_piece piece, int seconds,
                 naive_offer offer, vod_share keeping) {
    const vod_cache keeper = keeping.cache;
    naive_fetch *fetch = &net->fetches[net->count];
    *fetch = (naive_fetch){piece, peer, net->second + seconds};
    net->count += seconds > 0;
    double missing = 0;
    const double rest = seconds > 0 ? take_from_edges(net, fetch, &offer, &missing) : 0;
    const double unwatched = keeper != VOD_NONE ? keeping.fraction * (piece.seconds - seconds) : 0;
    vod_cache parent = VOD_NONE, filled = VOD_NONE;
    if (rest * seconds + unwatched > 0)
        parent = ask(net, keeper != VOD_NONE ? keeper : first_link(net, peer, piece), piece,
                     rest * seconds + unwatched, &filled);
    if (keeper != VOD_NONE)
        charge(net, keeper, piece, unwatched, parent != VOD_NONE);
    take_from_above(net, fetch, &offer, parent, filled != VOD_NONE, rest, missing);
    return missing == 0;
}

bool naive_involves(const naive_fetch *fetch, vod_cache cache, bool even_as_overflow) {
    for (size_t i = 0; i < fetch->part_count; i++)
        if (fetch->parts[i].cache == cache && (even_as_overflow || !fetch->parts[i].overflow))
            return true;
    return false;
}

void naive_release(naive_fetch *fetch) {
    const size_t count = fetch->part_count;
    fetch->part_count = 0;
    for (size_t i = 0; i < count; i++)
        if (fetch->parts[i].kept)
            add_part(fetch, fetch->parts[i]);
}

void naive_reassign(naive_network *net, naive_fetch *fetch, naive_offer offer) {
    double missing = 0;
    const double rest = take_from_edges(net, fetch, &offer, &missing);
    vod_cache parent = parent_of(net, first_link(net, fetch->peer, fetch->piece), fetch->piece);
    while (parent != VOD_NONE && !*last_use(net, parent, fetch->piece))
        parent = parent_of(net, parent, fetch->piece);
    take_from_above(net, fetch, &offer, parent, false, rest, missing);
}

void naive_lose_parent(naive_network *net, vod_cache parent) {
    memset(net->last_use[parent - net->in->caches], 0, sizeof *net->last_use);
    net->loads->caches[parent].stored_bytes = 0;
    for (naive_fetch *at = net->fetches; at < net->fetches + net->count; at++) {
        const size_t count = at->part_count;
        at->part_count = 0;
        for (size_t i = 0; i < count; i++) {
            const naive_part part = at->parts[i];
            add_part(at, part.cache != parent
                             ? part
                             : (naive_part){VOD_NONE, part.kept ? part.share : 0, false, true});
        }
    }
}

static void add_up(const naive_network *net, const naive_fetch *fetch) {
    naive_loads *loads = net->loads;
    const double rate = fetch->piece.bytes / fetch->piece.seconds, measured = naive_measuring(net);
    double server = 1;
    for (const naive_part *part = fetch->parts; part < fetch->parts + fetch->part_count; part++) {
        const double seconds = measured * part->share;
        if (part->overflow) {
            loads->caches[part->cache].overflow_seconds += seconds;
            loads->totals.overflow_seconds += seconds;
            loads->totals.overflow_bytes += seconds * rate;
        } else if (part->cache != VOD_NONE) {
            server -= part->share;
            loads->caches[part->cache].served_seconds += seconds;
            loads->caches[part->cache].served_bytes += seconds * rate;
            loads->totals.parent_seconds += part->cache >= net->in->caches ? seconds : 0;
            loads->totals.parent_bytes += part->cache >= net->in->caches ? seconds * rate : 0;
        }
    }
    double from_edges = 0;
    for (const naive_part *part = fetch->parts; part < fetch->parts + fetch->part_count; part++)
        from_edges += !part->overflow && part->cache < net->in->caches ? part->share : 0;
    require(from_edges + fetch->kept <= 1 + 1e-8); /* what is kept really comes from above */
    loads->demand[net->second]++;
    loads->server[net->second] += server;
    loads->server_bytes[net->second] += server * rate;
    loads->summary.demand_seconds += measured;
    loads->summary.server_seconds += measured * server;
    loads->summary.cache_seconds += measured * (1 - server);
    loads->summary.demand_bytes += measured * rate;
    loads->summary.server_bytes += measured * server * rate;
}

void naive_play_second(naive_network *net) {
    naive_loads *loads = net->loads;
    for (size_t i = 0; i < net->count; i++)
        add_up(net, &net->fetches[i]);
    for (vod_cache cache = 0; cache < net->in->fleet.count; cache++) {
        const double load = load_of(net, cache), bandwidth = net->in->fleet.bandwidth[cache];
        require(load <= bandwidth * (1 + 1e-7) && (load == 0 || !net->down[cache]));
        if (naive_measuring(net)) {
            loads->caches[cache].peak_bytes = fmax(loads->caches[cache].peak_bytes, load);
            loads->caches[cache].saturated_seconds += load >= bandwidth * (1 - 1e-6);
        }
    }
    if (naive_measuring(net))
        loads->summary.peak_server_load =
            fmax(loads->summary.peak_server_load, loads->server[net->second]);
    net->second++;
    const size_t count = net->count;
    net->count = 0;
    for (size_t i = 0; i < count; i++)
        if (net->fetches[i].end > net->second)
            net->fetches[net->count++] = net->fetches[i];
}
