#include "report/run/storage.h"

#include "model/figures.h"
#include "model/support/memory.h"
#include "report/charts/scale.h"

#include <stdio.h>

enum { SINGLE_RANKS = 12, MOST_CACHE_POINTS = 500, MOST_MARKED_CACHES = 20 };

/* The first video of `rank` or beyond. */
static size_t seek_rank(const vod_result *result, uint64_t rank) {
    size_t low = 0, high = result->video_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (result->videos[middle].rank < rank)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A video's id is kept only by the policies that store it. */
static void label_ranks(vod_chart *chart, const vod_run *run, uint64_t first, uint64_t end) {
    const vod_word rank = vod_format_grouped((double)first, 0);
    if (end - first > 1) {
        vod_chart_label(chart, "Mean of ranks %s to %s", rank.text,
                        vod_format_grouped((double)(end - 1), 0).text);
        return;
    }
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const vod_result *result = &run->results[policy];
        const size_t i = seek_rank(result, first);
        if (i < result->video_count && result->videos[i].rank == first) {
            vod_chart_label(chart, "Rank %s: video %s, %s requests", rank.text,
                            result->videos[i].video,
                            vod_format_grouped((double)result->videos[i].requests, 0).text);
            return;
        }
    }
    vod_chart_label(chart, "Rank %s", rank.text);
}

static void add_copies(const vod_section *section) {
    const vod_run *run = section->run;
    uint64_t ranks = 0;
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const vod_result *result = &run->results[policy];
        if (result->video_count > 0)
            ranks = VOD_MAX(ranks, result->videos[result->video_count - 1].rank);
    }
    vod_page_section(section->html, "Copies by popularity rank");
    if (ranks == 0) {
        vod_page_text(section->html, "The caches held nothing when the run ended.");
        return;
    }
    vod_chart chart = {.title = "Copies of each video when the run ends",
                       .x = {.label = "Popularity rank", .log = true, .whole = true},
                       .y = {.label = "Copies in all caches"}};
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const vod_result *result = &run->results[policy];
        if (vod_result_is_observed(result))
            continue;
        vod_chart_policy(&chart, result, VOD_MARK_LINE, policy);
        for (uint64_t first = 1, end = 0; first <= ranks; first = end) {
            end = VOD_MIN(first + (first <= SINGLE_RANKS ? 1 : 1 + first / 6), ranks + 1);
            double copies = 0;
            for (size_t i = seek_rank(result, first), last = seek_rank(result, end); i < last; i++)
                copies += result->videos[i].copies;
            vod_chart_point(&chart, (double)(first + end - 1) / 2, copies / (double)(end - first));
            label_ranks(&chart, run, first, end);
        }
    }
    char caption[300];
    snprintf(caption, sizeof caption, "Rank 1 is the most requested, and fractions add up.%s%s",
             ranks > SINGLE_RANKS ? " Further down, a point is the mean of neighbouring ranks."
                                  : "",
             run->replication_count > 1 ? " This is the first replication." : "");
    vod_section_figure(section, "copies", &chart, caption);
}

typedef struct {
    const vod_cache_result *cache;
    double load;
} edge;

static int busier_first(const void *a, const void *b) {
    const edge *left = a, *right = b;
    if (left->load != right->load)
        return left->load < right->load ? 1 : -1;
    return (left->cache > right->cache) - (left->cache < right->cache);
}

/* The caches that have peers, from the busiest; parents do another job. NULL without memory. */
static edge *rank_edges(const vod_section *section, size_t policy, size_t *count) {
    const vod_result *result = &section->run->results[policy];
    const vod_figures *figures = vod_figures_of(result);
    const vod_cache_figures *more = figures ? figures->caches : NULL;
    vod_error ignored;
    edge *edges = vod_alloc(result->cache_count, sizeof *edges, &ignored);
    section->html->failed |= !edges;
    *count = 0;
    for (size_t i = 0; edges && !vod_result_is_observed(result) && i < result->cache_count; i++) {
        const double gigabits = more ? more[i].served_bytes * VOD_GIGABITS_PER_BYTE : NAN;
        const double served =
            section->over_time == &vod_in_gbps ? gigabits : result->caches[i].served_seconds;
        if (!more || !(more[i].tier > 0))
            edges[(*count)++] =
                (edge){&result->caches[i], served / result->summary.measured_seconds};
    }
    if (edges)
        qsort(edges, *count, sizeof *edges, busier_first);
    return edges;
}

static void add_cache_series(const vod_section *section, vod_chart *chart, size_t policy) {
    size_t count = 0;
    edge *edges = rank_edges(section, policy, &count);
    const size_t points = VOD_MIN(count, MOST_CACHE_POINTS);
    if (count > 0)
        vod_chart_policy(chart, &section->run->results[policy],
                         count > MOST_MARKED_CACHES ? VOD_MARK_LINE : VOD_MARK_JOINED, policy);
    for (size_t i = 0; i < points; i++) {
        const size_t place = points > 1 ? i * (count - 1) / (points - 1) : 0;
        vod_chart_point(chart, (double)place + 1, edges[place].load);
        vod_chart_label(chart, "cache %s", edges[place].cache->cache);
    }
    free(edges);
}

static void add_cache_row(const vod_section *section, size_t policy) {
    size_t count = 0;
    edge *edges = rank_edges(section, policy, &count);
    double mean = 0, bytes = 0;
    for (size_t i = 0; i < count; i++) {
        mean += edges[i].load / (double)count;
        bytes += edges[i].cache->stored_bytes / (double)count;
    }
    if (count > 0) {
        vod_page_row(section->html, section->names[policy], false);
        vod_page_number(section->html, edges[0].load, NAN, vod_value_decimals(mean), "");
        vod_page_number(section->html, mean, NAN, vod_value_decimals(mean), "");
        vod_page_number(section->html, edges[count - 1].load, NAN, vod_value_decimals(mean), "");
        vod_page_number(section->html, edges[0].load / mean, NAN, 2, "");
        vod_page_element(section->html, "td", "number", vod_format_bytes(bytes).text);
    }
    free(edges);
}

static void add_balance(const vod_section *section) {
    static const char *const headings[] = {"Policy",     "Busiest cache",  "Mean",
                                           "Least busy", "Busiest ÷ mean", "Mean stored at the end",
                                           NULL};
    const vod_run *run = section->run;
    vod_chart chart = {.title = "What each cache serves",
                       .x = {.label = "Caches, from the busiest", .whole = true},
                       .y = {.label = section->over_time == &vod_in_gbps ? "Mean load (Gbit/s)"
                                                                         : "Mean load (streams)"}};
    for (size_t policy = 0; policy < run->policy_count; policy++)
        add_cache_series(section, &chart, policy);
    vod_page_section(section->html, "Balance across caches");
    vod_section_figure(section, "balance", &chart,
                       run->replication_count > 1
                           ? "A flat line is an even load. This is the first replication."
                           : "A flat line is an even load.");
    vod_page_table(section->html, headings);
    for (size_t i = 0; i < run->policy_count; i++)
        add_cache_row(section, section->order[i]);
    vod_page_table_end(section->html);
}

void vod_section_storage(const vod_section *section) {
    /* A run in progress has not counted these yet. */
    if (section->run->results[vod_section_leader(section)].cache_count == 0)
        return;
    add_copies(section);
    add_balance(section);
}
