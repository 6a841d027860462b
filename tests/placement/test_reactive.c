/* The eviction rules under each admission rule, against plain arrays, brute force and theory. */
#include "emulator/experiment.h"
#include "model/support/memory.h"
#include "model/support/random.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/hosts/reactive_host.h"
#include "placement/policy_list.h"
#include "tests/support/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_CACHES = 4, MOST_VIDEOS = 40, MOST_REQUESTS = 500, PEERS = 6 };

typedef enum { LRU, FIFO, LFU, SIEVE, S3FIFO, ARC, TINYLFU, BELADY, RULES } rule_kind;
typedef enum { ONE, ALL, LAZY, ADMISSIONS } admission;

typedef struct {
    vod_play_source source; /* the future */
    size_t position;
    vod_play requests[MOST_REQUESTS];
    size_t count;
    vod_catalog *catalog;
    vod_topology *topology;
    vod_services services;
    vod_view view;
    vod_policy_list policies;
    vod_reactive_host *store;
} world;

static bool read_future(vod_play_source *source, vod_play *requests, size_t room, size_t *count,
                        vod_error *error) {
    (void)error;
    world *in = (world *)source;
    *count = VOD_MIN(room, in->count - in->position);
    memcpy(requests, in->requests + in->position, *count * sizeof *requests);
    in->position += *count;
    return true;
}

static void close_future(vod_play_source *source) {
    ((world *)source)->position = 0;
}

static bool open_future(void *context, const vod_view *view, vod_play_source **plays,
                        vod_error *error) {
    (void)view, (void)error;
    *plays = context;
    return true;
}

/* Videos of one byte, until their sizes are changed. */
static void build(world *in, uint32_t videos, uint32_t caches, uint32_t links, uint64_t seed) {
    vod_error error;
    *in = (world){.source = {read_future, close_future},
                  .services = {.context = in, .open_future = open_future, .end = VOD_DAY}};
    require_ok(in->catalog = vod_catalog_create(videos, NULL, VOD_SECOND, 1, &error));
    require_ok(in->topology = vod_topology_random(caches, links, 1, seed, &error));
    in->view = (vod_view){
        .catalog = in->catalog, .topology = in->topology, .seed = seed, .services = &in->services};
}

static void start(world *in, const char *policy, double capacity_bytes) {
    vod_error error;
    in->view.capacity_bytes = capacity_bytes;
    require_ok(vod_policy_list_parse(policy, &in->policies, &error));
    require_ok(in->store = vod_reactive_create(in->policies.items, &in->view, &error));
}

static void finish(world *in) {
    vod_reactive_free(in->store);
    vod_policy_list_free(&in->policies);
    vod_topology_free(in->topology);
    vod_catalog_free(in->catalog);
}

static vod_reaction ask(world *in, const vod_play *request) {
    vod_error error;
    vod_cache links[MOST_CACHES];
    vod_reaction outcome;
    const uint32_t count = vod_topology_links(in->topology, request->peer, links);
    require_ok(vod_reactive_request(in->store, request, links, count, &outcome, &error));
    return outcome;
}

/* Low numbers are the popular ones. */
static void draw_requests(world *in, size_t count, vod_random *random) {
    for (in->count = 0; in->count < count; in->count++)
        in->requests[in->count] =
            (vod_play){(vod_time)in->count, 0, vod_random_below(random, PEERS),
                       vod_random_below(random, 1 + vod_random_below(random, in->catalog->count))};
}

/* The naive model has a record for every cache and video, and finds everything by scanning them. */
typedef enum {
    ABSENT = 0,
    SMALL = 1, /* also ARC's T1, and W-TinyLFU's window */
    MAIN = 2,  /* T2, and probation */
    PROTECTED = 4,
    GHOST = 8,       /* B1 */
    MAIN_GHOST = 16, /* B2 */
    HELD = SMALL | MAIN | PROTECTED
} standing;

typedef struct {
    standing where; /* the rules with one queue use MAIN */
    vod_cache cache;
    vod_video video;
    double queued, used, hits; /* the first two are ticks */
} record;

typedef struct {
    const world *in;
    rule_kind rule;
    double small_share, ghost_share, promoting_hits;
    record records[MOST_CACHES][MOST_VIDEOS];
    bool down[MOST_CACHES];
    double hands[MOST_CACHES];   /* by pool: SIEVE goes on from the copy queued at this tick */
    double targets[MOST_CACHES]; /* by pool: ARC's p */
    standing haunted;            /* what the video being admitted was */
    int frequencies[MOST_CACHES][MOST_VIDEOS], counted[MOST_CACHES],
        sample; /* W-TinyLFU's, exact */
    double tick;
    size_t now;
    const vod_reaction *outcome; /* what the model's steps must match */
    size_t evicted, admitted;
} model;

static uint32_t pool_of(const model *naive, vod_cache cache) {
    return naive->in->view.pooled ? 0 : cache;
}

static double capacity(const model *naive, uint32_t pool) {
    double bytes = 0;
    for (vod_cache cache = 0; cache < vod_topology_caches(naive->in->topology); cache++)
        if (pool_of(naive, cache) == pool && !naive->down[cache])
            bytes += naive->in->view.capacity_bytes;
    return bytes;
}

static double bytes_in(const model *naive, uint32_t pool, standing where) {
    double bytes = 0;
    for (vod_cache cache = 0; cache < MOST_CACHES; cache++)
        for (vod_video video = 0; pool_of(naive, cache) == pool && video < MOST_VIDEOS; video++)
            if (naive->records[cache][video].where & where)
                bytes += naive->in->catalog->size_bytes[video];
    return bytes;
}

static bool asks_for(const model *naive, size_t index, const record *copy) {
    const vod_play *request = &naive->in->requests[index];
    vod_cache links[MOST_CACHES];
    bool linked = false;
    if (request->video == copy->video)
        for (uint32_t i = vod_topology_links(naive->in->topology, request->peer, links); i-- > 0;)
            linked = linked || links[i] == copy->cache;
    return linked;
}

static double belady_rank(const model *naive, const record *copy) {
    for (size_t next = naive->now + 1; next < naive->in->count; next++)
        if (asks_for(naive, next, copy))
            return -(double)(next * MOST_CACHES + copy->cache);
    size_t last = naive->now;
    while (!asks_for(naive, last, copy))
        last--;
    return (double)(last * MOST_CACHES + copy->cache) - 1e9;
}

/* The lowest goes first. */
static double rank_of(const model *naive, const record *copy) {
    switch (naive->rule) {
    case LRU:
        return copy->used;
    case LFU:
        return copy->hits * 1e9 + copy->used;
    case SIEVE:
        return copy->queued + (copy->queued < naive->hands[pool_of(naive, copy->cache)] ? 1e9 : 0);
    case BELADY:
        return belady_rank(naive, copy);
    default:
        return copy->queued;
    }
}

static record *first_in(model *naive, uint32_t pool, standing where) {
    record *first = NULL;
    double lowest = INFINITY;
    for (vod_cache cache = 0; cache < MOST_CACHES; cache++)
        for (vod_video video = 0; pool_of(naive, cache) == pool && video < MOST_VIDEOS; video++) {
            record *copy = &naive->records[cache][video];
            const double rank = copy->where & where ? rank_of(naive, copy) : INFINITY;
            first = rank < lowest ? copy : first;
            lowest = fmin(lowest, rank);
        }
    return first;
}

static void queue_up(model *naive, record *copy, standing where, double hits) {
    copy->where = where;
    copy->hits = hits;
    copy->queued = copy->used = ++naive->tick;
}

/* The hand moves to the next newer copy, or past the newest back to the start. */
static void pass_hand(model *naive, uint32_t pool, const record *copy) {
    naive->hands[pool] = copy->queued + 0.5;
    const record *next = first_in(naive, pool, MAIN);
    naive->hands[pool] = next && next->queued > copy->queued ? next->queued : 0;
}

static void evict(model *naive, record *copy) {
    require(copy && naive->evicted < naive->outcome->evicted_count);
    const vod_copy *theirs = &naive->outcome->evicted[naive->evicted++];
    require(theirs->cache == copy->cache && theirs->video == copy->video);
    const uint32_t pool = pool_of(naive, copy->cache);
    if (naive->rule == SIEVE && naive->hands[pool] == copy->queued)
        pass_hand(naive, pool, copy);
    copy->where = ABSENT;
}

static bool evict_from_small(model *naive, uint32_t pool) {
    record *copy = NULL;
    while ((copy = first_in(naive, pool, SMALL)) && copy->hits >= naive->promoting_hits)
        queue_up(naive, copy, MAIN, 0);
    if (!copy)
        return false;
    evict(naive, copy);
    const double limit = naive->ghost_share * capacity(naive, pool);
    if (naive->in->catalog->size_bytes[copy->video] <= limit) {
        queue_up(naive, copy, GHOST, 0);
        while (bytes_in(naive, pool, GHOST) > limit)
            first_in(naive, pool, GHOST)->where = ABSENT;
    }
    return true;
}

static double size_of(const model *naive, const record *copy) {
    return naive->in->catalog->size_bytes[copy->video];
}

static void adapt_arc(model *naive, uint32_t pool, const record *ghost) {
    const double b1 = bytes_in(naive, pool, GHOST), b2 = bytes_in(naive, pool, MAIN_GHOST);
    double *p = &naive->targets[pool];
    if (ghost->where == GHOST)
        *p = fmin(capacity(naive, pool), *p + size_of(naive, ghost) * fmax(1, b2 / b1));
    if (ghost->where == MAIN_GHOST)
        *p = fmax(0, *p - size_of(naive, ghost) * fmax(1, b1 / b2));
}

static void evict_by_arc(model *naive, uint32_t pool) {
    const double t1 = bytes_in(naive, pool, SMALL), p = naive->targets[pool];
    const bool tie = fabs(t1 - p) < 1e-10;
    const bool first =
        !first_in(naive, pool, MAIN) || (t1 > 0 && (tie ? naive->haunted == MAIN_GHOST : t1 > p));
    record *copy = first_in(naive, pool, first ? SMALL : MAIN);
    evict(naive, copy);
    queue_up(naive, copy, first ? GHOST : MAIN_GHOST, 0);
}

static void trim_arc(model *naive, uint32_t pool) {
    while (bytes_in(naive, pool, SMALL | GHOST) > capacity(naive, pool))
        first_in(naive, pool, GHOST)->where = ABSENT;
    while (bytes_in(naive, pool, HELD | GHOST | MAIN_GHOST) > 2 * capacity(naive, pool))
        first_in(naive, pool, MAIN_GHOST)->where = ABSENT;
}

static void count_request(model *naive, const record *asked) {
    const uint32_t pool = pool_of(naive, asked->cache);
    int copies = 0, *frequency = &naive->frequencies[asked->cache][asked->video];
    *frequency += *frequency < 15;
    for (vod_cache cache = 0; cache < MOST_CACHES; cache++)
        for (vod_video video = 0; pool_of(naive, cache) == pool && video < MOST_VIDEOS; video++)
            copies += (naive->records[cache][video].where & HELD) != 0;
    if (++naive->counted[pool] < naive->sample * copies)
        return;
    naive->counted[pool] /= 2;
    for (vod_cache cache = 0; cache < MOST_CACHES; cache++)
        for (vod_video video = 0; pool_of(naive, cache) == pool && video < MOST_VIDEOS; video++)
            naive->frequencies[cache][video] /= 2;
}

/* Returns the copy that must leave the window and finds the main cache full, if any. */
static record *leave_window(model *naive, uint32_t pool, double coming) {
    const double window = naive->small_share * capacity(naive, pool);
    record *copy = NULL;
    while ((copy = first_in(naive, pool, SMALL)) &&
           bytes_in(naive, pool, SMALL) + coming > window) {
        if (bytes_in(naive, pool, MAIN | PROTECTED) + size_of(naive, copy) >
            capacity(naive, pool) - window)
            return copy;
        queue_up(naive, copy, MAIN, 0);
    }
    return NULL;
}

static void evict_by_tinylfu(model *naive, uint32_t pool, double coming) {
    record *candidate = leave_window(naive, pool, coming), *copy = first_in(naive, pool, MAIN);
    copy = copy ? copy : first_in(naive, pool, PROTECTED);
    if (!copy || (candidate && naive->frequencies[candidate->cache][candidate->video] <=
                                   naive->frequencies[copy->cache][copy->video]))
        copy = first_in(naive, pool, SMALL);
    evict(naive, copy);
}

static void evict_one(model *naive, uint32_t pool) {
    if (naive->rule == S3FIFO &&
        bytes_in(naive, pool, MAIN) <= (1 - naive->small_share) * capacity(naive, pool) &&
        evict_from_small(naive, pool))
        return;
    record *copy = NULL;
    while ((copy = first_in(naive, pool, MAIN)) && copy->hits > 0 && naive->rule == S3FIFO)
        queue_up(naive, copy, MAIN, fmin(copy->hits, 3) - 1);
    while (naive->rule == SIEVE && (copy = first_in(naive, pool, MAIN)) && copy->hits > 0) {
        copy->hits = 0;
        pass_hand(naive, pool, copy);
    }
    require(copy);
    naive->hands[pool] = copy->queued;
    evict(naive, copy);
}

static void make_room(model *naive, uint32_t pool, double bytes) {
    while (bytes_in(naive, pool, HELD) + bytes > capacity(naive, pool))
        if (naive->rule == ARC)
            evict_by_arc(naive, pool);
        else if (naive->rule == TINYLFU)
            evict_by_tinylfu(naive, pool, bytes);
        else
            evict_one(naive, pool);
}

static void admit(model *naive, vod_cache cache, vod_video video) {
    const double bytes = naive->in->catalog->size_bytes[video];
    record *copy = &naive->records[cache][video];
    const uint32_t pool = pool_of(naive, cache);
    if (bytes > capacity(naive, pool))
        return;
    naive->haunted = copy->where;
    if (naive->rule == ARC)
        adapt_arc(naive, pool, copy);
    const bool tries_first = naive->rule == S3FIFO || naive->rule == ARC || naive->rule == TINYLFU;
    *copy = (record){ABSENT, cache, video};
    make_room(naive, pool, bytes);
    queue_up(naive, copy, tries_first && !naive->haunted ? SMALL : MAIN, 0);
    naive->haunted = ABSENT;
    if (naive->rule == ARC)
        trim_arc(naive, pool);
    if (naive->rule == TINYLFU) {
        leave_window(naive, pool, 0);
        count_request(naive, copy);
    }
    require(naive->admitted < naive->outcome->admitted_count);
    require(naive->outcome->admitted[naive->admitted++] == cache);
}

static void touch(model *naive, record *copy) {
    require(copy->where & HELD);
    copy->hits++;
    copy->used = ++naive->tick;
    if (naive->rule == ARC)
        queue_up(naive, copy, MAIN, 0);
    if (naive->rule != TINYLFU)
        return;
    const uint32_t pool = pool_of(naive, copy->cache);
    const bool promoted = copy->where == MAIN;
    queue_up(naive, copy, promoted ? PROTECTED : copy->where, 0);
    while (promoted && 5 * bytes_in(naive, pool, PROTECTED) >
                           4 * (1 - naive->small_share) * capacity(naive, pool))
        queue_up(naive, first_in(naive, pool, PROTECTED), MAIN, 0);
    count_request(naive, copy);
}

/* Where one linked cache is chosen, any is right, so the model takes the store's choice. */
static void follow_request(model *naive, admission admits) {
    const vod_play *request = &naive->in->requests[naive->now];
    const vod_reaction *outcome = naive->outcome;
    vod_cache links[MOST_CACHES];
    const uint32_t count = vod_topology_links(naive->in->topology, request->peer, links);
    uint32_t holders = 0;
    vod_cache chosen = VOD_NONE;
    const vod_cache theirs = outcome->serving          ? outcome->serving->cache
                             : outcome->admitted_count ? outcome->admitted[0]
                                                       : VOD_NONE;
    for (uint32_t i = 0; i < count; i++) {
        holders += (naive->records[links[i]][request->video].where & HELD) != 0;
        if (!naive->down[links[i]] && (chosen == VOD_NONE || links[i] == theirs))
            chosen = links[i];
    }
    require(outcome->hit == (holders > 0));
    for (uint32_t i = 0; admits == ALL && i < count; i++) {
        record *copy = &naive->records[links[i]][request->video];
        if (copy->where & HELD)
            touch(naive, copy);
        else if (!naive->down[links[i]])
            admit(naive, links[i], request->video);
    }
    if (admits == ALL || chosen == VOD_NONE)
        return;
    if (holders == 0 && (admits == ONE || outcome->admitted_count > 0))
        admit(naive, chosen, request->video);
    else if (holders == 1 || (holders > 1 && admits == ONE))
        touch(naive, &naive->records[chosen][request->video]);
}

static void follow_outage(model *naive, vod_cache cache) {
    naive->down[cache] = !naive->down[cache];
    for (vod_video video = 0; naive->down[cache] && video < MOST_VIDEOS; video++) {
        record *copy = &naive->records[cache][video];
        if (copy->where & HELD)
            evict(naive, copy);
        if (!naive->in->view.pooled) {
            copy->where = ABSENT;
            naive->targets[cache] = naive->frequencies[cache][video] = naive->counted[cache] = 0;
        }
    }
    make_room(naive, pool_of(naive, cache), 0);
}

static void expect(model *naive, const vod_reaction *outcome) {
    require(!naive->outcome || (naive->evicted == naive->outcome->evicted_count &&
                                naive->admitted == naive->outcome->admitted_count));
    naive->outcome = outcome;
    naive->evicted = naive->admitted = 0;
}

/* Returns the number of evictions that requests caused. */
static size_t compare(rule_kind rule, admission admits, uint64_t seed) {
    static const char *const rules[] = {"lru",    "fifo", "lfu",       "sieve",
                                        "s3fifo", "arc",  "w-tinylfu", "belady"};
    static const char *const admissions[] = {"one", "all", "lazy:q=0.6"};
    vod_error error;
    vod_random random = vod_random_stream(seed, "test");
    const uint32_t caches = 1 + vod_random_below(&random, MOST_CACHES);
    world in;
    build(&in, 5 + vod_random_below(&random, MOST_VIDEOS - 4), caches,
          1 + vod_random_below(&random, caches), seed);
    for (vod_video video = 0; seed & 1 && video < in.catalog->count; video++)
        in.catalog->size_bytes[video] = 0.5 * (1 + vod_random_below(&random, 7));
    vod_catalog_find_alike(in.catalog);
    in.view.pooled = seed & 2;
    draw_requests(&in, MOST_REQUESTS, &random);
    model naive = {.in = &in, .rule = rule};
    naive.small_share = vod_random_below(&random, 5) / 8.0;
    naive.ghost_share = vod_random_below(&random, 9) / 4.0;
    naive.promoting_hits = 1 + vod_random_below(&random, 3);
    char policy[128];
    const int used = snprintf(policy, 64, "%s:admit=%s", rules[rule], admissions[admits]);
    if (rule == S3FIFO)
        snprintf(policy + used, 64, ":small=%g:ghost=%g:promote=%g", naive.small_share,
                 naive.ghost_share, naive.promoting_hits);
    naive.sample = 2 + (int)(seed % 13);
    if (rule == TINYLFU)
        snprintf(policy + used, 64, ":window=%g:sample=%d", naive.small_share, naive.sample);
    start(&in, policy, 0.5 * vod_random_below(&random, 20));

    size_t evictions = 0;
    for (; naive.now < in.count; naive.now++) {
        vod_reaction outcome = ask(&in, &in.requests[naive.now]);
        expect(&naive, &outcome);
        follow_request(&naive, admits);
        expect(&naive, NULL);
        evictions += outcome.evicted_count;
        const vod_cache cache = vod_random_below(&random, caches);
        if (seed & 4 && vod_random_below(&random, naive.down[cache] ? 5 : 50) == 0) {
            require_ok(
                vod_reactive_set_cache_up(in.store, cache, naive.down[cache], 0, &outcome, &error));
            expect(&naive, &outcome);
            follow_outage(&naive, cache);
            expect(&naive, NULL);
        }
    }
    finish(&in);
    return evictions;
}

/* The seed's low bits choose unequal sizes, pooled storage and outages. */
TEST(every_rule_evicts_as_its_naive_model_does) {
    for (rule_kind rule = 0; rule < RULES; rule++)
        for (admission admits = 0; admits < ADMISSIONS; admits++) {
            size_t evictions = 0;
            for (uint64_t seed = 0; seed < 40; seed++)
                evictions += compare(rule, admits, 40 * admits + seed);
            require(evictions > 2000);
        }
}

enum { FEW_VIDEOS = 7, SETS = 1 << FEW_VIDEOS, IMPOSSIBLE = 1000 };

/* Over every choice of victims, by dynamic programming on the set of videos held. */
static int fewest_misses(const world *in, int capacity_videos) {
    int after[SETS] = {0}, before[SETS];
    for (size_t i = in->count; i-- > 0; memcpy(after, before, sizeof after)) {
        const unsigned wanted = 1U << in->requests[i].video;
        for (unsigned held = 0; held < SETS; held++) {
            int best =
                __builtin_popcount(held) < capacity_videos ? after[held | wanted] : IMPOSSIBLE;
            for (unsigned victim = 1; victim < SETS; victim *= 2)
                if (held & victim)
                    best = VOD_MIN(best, after[(held ^ victim) | wanted]);
            before[held] = held & wanted ? after[held] : 1 + best;
        }
    }
    return after[0];
}

TEST(belady_has_the_fewest_misses_possible) {
    for (uint64_t seed = 0; seed < 200; seed++) {
        vod_random random = vod_random_stream(seed, "test");
        const int capacity_videos = 1 + (int)(seed % 5);
        world in;
        build(&in, FEW_VIDEOS, 1, 1, seed);
        draw_requests(&in, 60, &random);
        start(&in, "belady", capacity_videos);
        int misses = 0;
        for (size_t i = 0; i < in.count; i++)
            misses += !ask(&in, &in.requests[i]).hit;
        assert_int_equal(misses, fewest_misses(&in, capacity_videos));
        finish(&in);
    }
}

TEST(one_cache_admits_a_share_q_of_misses_and_none_is_favoured) {
    enum { MISSES = 40000 };
    world in;
    build(&in, MISSES, MOST_CACHES, 2, 1);
    start(&in, "lru:admit=lazy:q=0.3", 10);
    double admitted[MOST_CACHES] = {0};
    for (vod_video video = 0; video < MISSES; video++) {
        const vod_reaction outcome = ask(&in, &(vod_play){0, 0, video, video});
        for (uint32_t i = 0; i < outcome.admitted_count; i++)
            admitted[outcome.admitted[i]]++;
    }
    for (vod_cache cache = 0; cache < MOST_CACHES; cache++)
        require_near(admitted[cache], 3000, 4 * sqrt(3000));
    finish(&in);
}

/* The chance that a video is held, given the requests for it in the characteristic time: Che, Tung
 * and Wang (2002) for LRU, and its extensions by Martina, Garetto and Leonardi (2014). */
static double held_by_lru(double requests) {
    return -expm1(-requests);
}

static double held_by_fifo(double requests) {
    return requests / (1 + requests);
}

static double held_by_lazy_lru(double requests) {
    return 0.1 * held_by_lru(requests) / (exp(-requests) + 0.1 * held_by_lru(requests));
}

enum { ZIPF_VIDEOS = 2000, ZIPF_CAPACITY = 100 };

static double che_hit_ratio(double (*held)(double requests)) {
    double low = 0, high = 1e6, hits = 0, harmonic = 0;
    while (high - low > 1e-6) {
        const double time = (low + high) / 2;
        double videos = 0;
        hits = harmonic = 0;
        for (int rank = 1; rank <= ZIPF_VIDEOS; rank++) {
            const double rate = pow(rank, -0.8);
            videos += held(rate * time);
            hits += rate * held(rate * time);
            harmonic += rate;
        }
        *(videos < ZIPF_CAPACITY ? &low : &high) = time;
    }
    return hits / harmonic;
}

/* Through the whole emulator, on about a million requests. */
static double emulated_hit_ratio(const char *policy) {
    const char *const settings[][2] = {{"policy", policy}, {"caches", "1"},     {"threads", "1"},
                                       {"videos", "2000"}, {"capacity", "100"}, {"zipf", "0.8"},
                                       {"peers", "20000"}, {"duration", "52h"}};
    vod_error error;
    vod_params *options = vod_experiment_options(&error);
    require_ok(options);
    for (size_t i = 0; i < VOD_COUNT(settings); i++)
        require_ok(vod_params_set(options, settings[i][0], settings[i][1], &error));
    vod_experiment *experiment = vod_experiment_open(options, &error);
    vod_run run = {0};
    require_ok(experiment && vod_experiment_run(experiment, NULL, &run, &error));
    const double ratio = (double)run.results->summary.hits / (double)run.results->summary.requests;
    vod_run_free(&run);
    vod_experiment_free(experiment);
    vod_params_free(options);
    return ratio;
}

TEST(one_cache_under_zipf_agrees_with_ches_approximation) {
    require_near(emulated_hit_ratio("lru"), che_hit_ratio(held_by_lru), 0.002);
    require_near(emulated_hit_ratio("fifo"), che_hit_ratio(held_by_fifo), 0.002);
    require_near(emulated_hit_ratio("lru:admit=lazy"), che_hit_ratio(held_by_lazy_lru), 0.002);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_rule_evicts_as_its_naive_model_does),
        cmocka_unit_test(belady_has_the_fewest_misses_possible),
        cmocka_unit_test(one_cache_admits_a_share_q_of_misses_and_none_is_favoured),
        cmocka_unit_test(one_cache_under_zipf_agrees_with_ches_approximation)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
