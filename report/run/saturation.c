#include "report/run/saturation.h"

#include "model/support/macros.h"
#include "report/charts/scale.h"
#include "report/charts/strip.h"
#include "report/run/loads.h"

#include <stdio.h>

enum { MOST_CACHES = 8 }; /* of a policy; the view cache_saturation has the rest */

/* The figures of its caches, or NULL. */
static const vod_cache_figures *caches_of(const vod_result *result) {
    const vod_figures *figures = vod_figures_of(result);
    return figures && !vod_result_is_observed(result) ? figures->caches : NULL;
}

static bool is_limited(const vod_run *run) {
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const vod_cache_figures *caches = caches_of(&run->results[policy]);
        for (size_t i = 0; caches && i < run->results[policy].cache_count; i++)
            if (isfinite(caches[i].bandwidth_gbps))
                return true;
    }
    return false;
}

/* Puts those saturated for longest into `worst`, and returns how many saturated at all. */
static size_t find_worst(const vod_result *result, size_t worst[MOST_CACHES + 1]) {
    const vod_cache_figures *caches = caches_of(result);
    size_t count = 0;
    for (size_t cache = 0; caches && cache < result->cache_count; cache++) {
        if (!(caches[cache].saturated_seconds > 0))
            continue;
        size_t place = VOD_MIN(count, MOST_CACHES);
        for (; place > 0 &&
               caches[worst[place - 1]].saturated_seconds < caches[cache].saturated_seconds;
             place--)
            worst[place] = worst[place - 1];
        worst[place] = cache;
        count++;
    }
    return count;
}

static void add_when(const vod_section *section, const vod_result *result, size_t cache) {
    const vod_figures *figures = vod_figures_of(result);
    vod_strip strip = {.length = vod_timeline_of(section->run).end_seconds};
    double most = 0, worst_at = NAN;
    for (size_t i = 0; i < figures->saturation_count; i++) {
        const vod_saturation *spell = &figures->saturations[i];
        if (spell->cache != (double)cache)
            continue;
        const vod_bucket *bucket = &result->buckets[(size_t)spell->bucket];
        const double end = bucket->start_seconds + bucket->length_seconds,
                     share = spell->seconds / bucket->length_seconds;
        vod_strip_add(&strip, bucket->start_seconds, end, share);
        if (share > most && end > section->run->warmup_seconds) {
            most = share;
            worst_at = bucket->start_seconds;
        }
    }
    char text[2 * sizeof(vod_word)];
    snprintf(text, sizeof text, "worst at %s", vod_format_seconds(worst_at).text);
    vod_strip_cell(&strip, 1, text, section->html);
}

static void add_policy(const vod_section *section, size_t policy) {
    const vod_result *result = &section->run->results[policy];
    vod_buffer *html = section->html;
    size_t worst[MOST_CACHES + 1];
    const size_t count = find_worst(result, worst);
    if (count == 0) {
        vod_page_printf(html, "p", NULL, "Under %s, no cache saturates.", section->names[policy]);
        return;
    }
    vod_buffer_add(html, policy == vod_section_leader(section) ? "<details open>" : "<details>");
    vod_page_printf(html, "summary", NULL, "Under %s, %zu of %zu caches saturate%s",
                    section->names[policy], count, result->cache_count, count == 1 ? "s" : "");
    vod_page_table(html,
                   (const char *const[]){count > MOST_CACHES ? "The worst caches" : "Cache",
                                         "When, over the whole run", "Time saturated",
                                         "Peak (Gbit/s)", "Bandwidth (Gbit/s)", "Overflow", NULL});
    for (size_t i = 0; i < VOD_MIN(count, MOST_CACHES); i++) {
        const vod_cache_figures *cache = &caches_of(result)[worst[i]];
        const int decimals = vod_value_decimals(cache->bandwidth_gbps);
        vod_page_row(html, result->caches[worst[i]].cache, false);
        add_when(section, result, worst[i]);
        vod_page_printf(
            html, "td", "number", "%s%%",
            vod_format_share(cache->saturated_seconds / result->summary.measured_seconds).text);
        vod_page_number(html, cache->peak_gbps, NAN, decimals, "");
        vod_page_number(html, cache->bandwidth_gbps, NAN, decimals, "");
        vod_page_element(html, "td", "number", vod_format_bytes(cache->overflow_bytes).text);
    }
    vod_page_table_end(html);
    vod_buffer_add(html, "</details>\n");
}

void vod_section_saturation(const vod_section *section) {
    const vod_run *run = section->run;
    const bool overflows = vod_metric_applies(run, VOD_METRIC_OVERFLOW_SHARE),
               limited = is_limited(run);
    if (overflows || limited)
        vod_page_section(section->html, "Which caches saturate, and when");
    if (overflows)
        vod_section_load(section, VOD_LOAD_OVERFLOW, "overflow",
                         "The caches held these bytes, but had no bandwidth left for them.");
    if (!limited)
        return;
    for (size_t i = 0; i < run->policy_count; i++)
        if (caches_of(&run->results[section->order[i]]))
            add_policy(section, section->order[i]);
    vod_page_printf(section->html, "p", "aside",
                    "A cache is saturated while it has no spare bandwidth. A strip's height is the "
                    "share of the time; the figures beside it leave out the warm-up.%s",
                    run->replication_count > 1 ? " This is the first replication." : "");
}
