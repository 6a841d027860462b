#include "report/run/storage.h"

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

static int busier_first(const void *a, const void *b) {
    const double left = ((const vod_cache_result *)a)->served_seconds;
    const double right = ((const vod_cache_result *)b)->served_seconds;
    return (left < right) - (left > right);
}

static void add_cache_series(vod_chart *chart, const vod_result *result, size_t policy) {
    vod_error ignored;
    const size_t count = result->cache_count, points = VOD_MIN(count, MOST_CACHE_POINTS);
    vod_cache_result *caches = vod_alloc(count, sizeof *caches, &ignored);
    chart->failed |= !caches;
    if (!caches)
        return;
    for (size_t i = 0; i < count; i++)
        caches[i] = result->caches[i];
    qsort(caches, count, sizeof *caches, busier_first);
    vod_chart_policy(chart, result, count > MOST_MARKED_CACHES ? VOD_MARK_LINE : VOD_MARK_JOINED,
                     policy);
    for (size_t i = 0; i < points; i++) {
        const size_t place = points > 1 ? i * (count - 1) / (points - 1) : 0;
        vod_chart_point(chart, (double)place + 1,
                        caches[place].served_seconds / result->summary.measured_seconds);
        vod_chart_label(chart, "cache %s", caches[place].cache);
    }
    free(caches);
}

static void add_cache_row(const vod_section *section, size_t policy) {
    const vod_result *result = &section->run->results[policy];
    const double count = (double)result->cache_count;
    double most = NAN, least = NAN, mean = 0, bytes = 0;
    for (size_t i = 0; i < result->cache_count; i++) {
        const double load = result->caches[i].served_seconds / result->summary.measured_seconds;
        most = fmax(most, load);
        least = fmin(least, load);
        mean += load / count;
        bytes += result->caches[i].stored_bytes / count;
    }
    vod_page_row(section->html, section->names[policy], false);
    vod_page_number(section->html, most, NAN, vod_value_decimals(mean), "");
    vod_page_number(section->html, mean, NAN, vod_value_decimals(mean), "");
    vod_page_number(section->html, least, NAN, vod_value_decimals(mean), "");
    vod_page_number(section->html, most / mean, NAN, 2, "");
    vod_page_element(section->html, "td", "number", vod_format_bytes(bytes).text);
}

static void add_balance(const vod_section *section) {
    static const char *const headings[] = {"Policy",     "Busiest cache",  "Mean",
                                           "Least busy", "Busiest ÷ mean", "Mean stored at the end",
                                           NULL};
    const vod_run *run = section->run;
    vod_chart chart = {.title = "What each cache serves",
                       .x = {.label = "Caches, from the busiest", .whole = true},
                       .y = {.label = "Mean load (streams)"}};
    for (size_t policy = 0; policy < run->policy_count; policy++)
        add_cache_series(&chart, &run->results[policy], policy);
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
    if (section->run->results[0].cache_count == 0)
        return;
    add_copies(section);
    add_balance(section);
}
