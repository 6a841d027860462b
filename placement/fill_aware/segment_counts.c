#include "placement/fill_aware/segment_counts.h"

#include <string.h>

enum {
    WAYS = 4,            /* records in a set */
    FEWEST_SETS = 4096,  /* 256 KiB, which is too little to be worth saving */
    SETS_PER_STORED = 2, /* more gained nothing on the same traces */
    MEMORY = 1024 /* a count is known to 3% by then: it is halved, and starts no further back */
};
/* The retention curve counts as much as so many fetches of the segment itself. Anything from 2
 * to 10 does as well, to 1%, on the traces that docs/reference/fill.md names. */
#define CURVE_FETCHES 3

/* Viewings are counted by video. */
typedef struct {
    uint32_t number;
    vod_video video;
    uint32_t fetches; /* 0: the record is free */
    uint32_t since;   /* the viewings before they were counted */
} record;

typedef struct {
    uint32_t viewings;
    uint32_t records; /* when the last is lost, its viewings are forgotten too */
} video_row;

struct vod_segment_counts {
    vod_arena *arena;
    video_row *videos;
    record *records; /* in each set, the latest first */
    size_t sets, room;
};

vod_segment_counts *vod_segment_counts_create(vod_arena *arena, uint32_t videos, vod_error *error) {
    vod_segment_counts *counts = vod_arena_alloc(arena, 1, sizeof *counts, error);
    if (!counts)
        return NULL;
    *counts = (vod_segment_counts){arena, .sets = FEWEST_SETS, .room = (size_t)FEWEST_SETS * WAYS};
    VOD_ARENA_NEW(arena, counts->videos, videos, error);
    VOD_ARENA_NEW(arena, counts->records, counts->room, error);
    return arena->failed ? NULL : counts;
}

/* A video's segments are numbered in a row, and so fall into sets that are next to each other. */
static record *set_of(const vod_segment_counts *counts, uint32_t number) {
    return counts->records + (number & (counts->sets - 1)) * WAYS;
}

void vod_segment_counts_expect(const vod_segment_counts *counts, uint32_t number) {
    VOD_PREFETCH(set_of(counts, number));
    VOD_PREFETCH(set_of(counts, number) + WAYS - 1);
}

static bool double_sets(vod_segment_counts *counts, vod_error *error) {
    const size_t old = counts->sets * WAYS;
    if (!VOD_ARENA_RESERVE(counts->arena, counts->records, counts->room, 2 * old, error))
        return false;
    memset(counts->records + old, 0, old * sizeof *counts->records);
    counts->sets *= 2;
    for (size_t first = 0; first < old; first += WAYS) {
        record set[WAYS];
        memcpy(set, counts->records + first, sizeof set);
        memset(counts->records + first, 0, sizeof set);
        for (const record *at = set; at < set + WAYS && at->fetches; at++) {
            record *to = set_of(counts, at->number);
            while (to->fetches)
                to++;
            *to = *at;
        }
    }
    return true;
}

/* A segment without a record has been fetched seldom, if at all, and is taken not to have been. */
static uint32_t first_counted(const video_row *row) {
    return row->viewings - VOD_MIN(row->viewings, MEMORY);
}

/* The segment's own record, or else the last of its set. */
static record *find(record *set, uint32_t number) {
    record *at = set;
    while (at < set + WAYS - 1 && at->number != number)
        at++;
    return at;
}

bool vod_segment_counts_add(vod_segment_counts *counts, const vod_piece *piece, bool first,
                            size_t stored, vod_error *error) {
    if (counts->sets < SETS_PER_STORED * stored && !double_sets(counts, error))
        return false;
    video_row *row = &counts->videos[piece->video];
    record *set = set_of(counts, piece->number), *at = find(set, piece->number), own = *at;
    row->viewings += first;
    if (!own.fetches || own.number != piece->number) {
        row->records++;
        if (own.fetches && --counts->videos[own.video].records == 0)
            counts->videos[own.video].viewings = 0;
        row->viewings = VOD_MAX(1, row->viewings);
        own = (record){piece->number, piece->video, 0, first_counted(row)};
    }
    if (++own.fetches == MEMORY) {
        own.fetches /= 2;
        own.since += (row->viewings - own.since) / 2;
    }
    for (; at > set; at--)
        *at = at[-1];
    *set = own;
    return true;
}

/* The posterior mean of a Poisson rate with a gamma prior around the usual share. */
double vod_segment_counts_share(const vod_segment_counts *counts, const vod_piece *piece,
                                double usual) {
    const video_row *row = &counts->videos[piece->video];
    const record *at = find(set_of(counts, piece->number), piece->number);
    const bool known = at->fetches && at->number == piece->number;
    const double viewings = row->viewings - (known ? at->since : first_counted(row));
    return usual * (CURVE_FETCHES + (known ? at->fetches : 0)) / (CURVE_FETCHES + usual * viewings);
}
