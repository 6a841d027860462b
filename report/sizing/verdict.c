#include "report/sizing/verdict.h"

#include "model/figures.h"
#include "report/charts/scale.h"
#include "report/run/section.h"

#include <stdio.h>

/* Without a question, the answer is the capacity that gives this share of the best offload. */
#define MOST_OF_THE_GAIN 0.9
/* Offloads closer than this print alike. */
#define CLOSE 0.0005

vod_rate_unit vod_rate_unit_of(double gbps) {
    return gbps >= 1 || gbps == 0 ? (vod_rate_unit){"Gbit/s", 1}
           : gbps >= 1e-3         ? (vod_rate_unit){"Mbit/s", 1e3}
                                  : (vod_rate_unit){"kbit/s", 1e6};
}

static vod_word format_rate(double gbps) {
    const vod_rate_unit unit = vod_rate_unit_of(gbps);
    vod_word word;
    snprintf(word.text, sizeof word.text, "%.30s %s", vod_format_value(gbps * unit.per_gbps).text,
             unit.name);
    return word;
}

/* With enough digits that what is short of all does not read as 100. */
static vod_word format_percent(double share) {
    return share > 1 - CLOSE && share < 1
               ? vod_format_grouped(100 * share, (int)fmin(-log10(1 - share), 8))
               : vod_format_share(share);
}

static void end_paragraph(vod_buffer *text) {
    vod_buffer_append(text, "", 1);
}

static void add_capacity(vod_buffer *text, const vod_sizing *sizing, const vod_size_point *point,
                         bool says_each) {
    if (point->at.capacity_bytes == 0)
        vod_buffer_add(text, "no storage");
    else
        vod_buffer_printf(text, "%s%s", vod_format_bytes(point->at.capacity_bytes).text,
                          says_each && sizing->question.edges > 1 ? " a cache" : "");
}

static void add_target(vod_buffer *text, const vod_size_question *question) {
    const bool offload = !isnan(question->target_offload);
    if (offload)
        vod_buffer_printf(text, "%.6g%% offload", 100 * question->target_offload);
    if (!isnan(question->target_p95_gbps))
        vod_buffer_printf(text, "%sa 95th percentile of %s", offload ? " and " : "",
                          format_rate(question->target_p95_gbps).text);
}

static const char *separator(size_t index, size_t count) {
    return index == 0 ? "" : index + 1 < count ? ", " : " and ";
}

/* By fetching, in the warm-up, what nobody has asked for yet. */
static bool passes_most_offload(const vod_sizing *sizing) {
    for (size_t i = 0; i < sizing->curve_count; i++)
        if (sizing->curves[i].best->offload.mean > sizing->question.most_offload + VOD_LEVEL_SHARE)
            return sizing->points->run->warmup_seconds > 0;
    return false;
}

static bool is_out_of_reach(const vod_sizing *sizing) {
    return sizing->question.target_offload > sizing->question.most_offload + VOD_LEVEL_SHARE &&
           !passes_most_offload(sizing);
}

static void add_least_capacities(vod_buffer *text, const vod_sizing *sizing) {
    size_t met = 0;
    for (size_t i = 0; i < sizing->curve_count; i++)
        met += sizing->curves[i].least != NULL;
    vod_buffer_add(text, met                       ? "For "
                         : is_out_of_reach(sizing) ? "No cache of any size can reach "
                                                   : "None of these policies reaches ");
    add_target(text, &sizing->question);
    for (size_t i = 0, said = 0; i < sizing->curve_count; i++) {
        const vod_size_curve *curve = &sizing->curves[i];
        if (!curve->least)
            continue;
        vod_buffer_add(text, said ? separator(said, met) : ", ");
        vod_name_policy(text, curve->policy);
        vod_buffer_add(text, said ? " " : " needs ");
        add_capacity(text, sizing, curve->least, said++ == 0);
    }
    vod_buffer_add(text, ".");
    end_paragraph(text);
}

void vod_sizing_shortfall(const vod_sizing *sizing, const vod_size_curve *curve, vod_buffer *text) {
    const vod_size_question *question = &sizing->question;
    const vod_size_point *best = curve->best;
    const double overflow = vod_run_estimate(best->run, 0, VOD_METRIC_OVERFLOW_SHARE).mean;
    if (is_out_of_reach(sizing))
        vod_buffer_printf(text, "no cache could offload more than %s%%",
                          format_percent(question->most_offload).text);
    else if (curve->points[curve->count - 1].at.capacity_bytes < question->working_set_bytes)
        vod_buffer_add(text, "the search was not finished");
    else if (overflow > CLOSE)
        vod_buffer_printf(text, "%s%% of the demand overflows the caches' bandwidth",
                          format_percent(overflow).text);
    else if (best->offload.mean >= question->most_offload - CLOSE)
        vod_buffer_add(text, "the server then sends only what no cache could have had yet");
    else if (vod_settings_find(&best->run->parameters, "outage"))
        vod_buffer_add(text, "caches that drop out have to be filled again");
    else if (question->edges > 1)
        vod_buffer_add(text, "each cache has to be filled by itself; fewer caches, or a parent, "
                             "would share that");
    else
        vod_buffer_add(text,
                       "even with room for everything, it has the server send more than it must");
}

static void add_shortfalls(vod_buffer *text, const vod_sizing *sizing) {
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_size_curve *curve = &sizing->curves[i];
        if (curve->least || is_out_of_reach(sizing))
            continue;
        vod_name_policy(text, curve->policy);
        vod_buffer_add(text, " cannot meet the target: ");
        vod_sizing_shortfall(sizing, curve, text);
        vod_buffer_printf(text, ". Its best is %s%% offload and a 95th percentile of %s, with ",
                          format_percent(curve->best->offload.mean).text,
                          format_rate(curve->best->p95_gbps.mean).text);
        add_capacity(text, sizing, curve->best, true);
        vod_buffer_add(text, ".");
        end_paragraph(text);
    }
}

static void add_cheapest(vod_buffer *text, const vod_sizing *sizing) {
    const vod_size_point *point = sizing->cheapest;
    if (point->at.storage_bytes == 0) {
        vod_buffer_printf(text,
                          "At these prices no cache pays for itself: the traffic costs %s a "
                          "month without one.",
                          vod_format_value(point->cost).text);
        end_paragraph(text);
        return;
    }
    vod_buffer_printf(text, "The cheapest%s is %s with ",
                      sizing->has_target ? " way to meet the target" : "",
                      point->run->results->policy);
    add_capacity(text, sizing, point, true);
    vod_buffer_printf(text, ", at %s a month.", vod_format_value(point->cost).text);
    end_paragraph(text);
    vod_buffer_printf(text,
                      "Of that, storage is %s and traffic %s, at %s%% offload. Without caches the "
                      "traffic would cost %s.",
                      vod_format_value(point->storage_cost).text,
                      vod_format_value(point->cost - point->storage_cost).text,
                      format_percent(point->offload.mean).text,
                      vod_format_value(sizing->bare_cost).text);
    end_paragraph(text);
}

/* The least capacity that gives most of the gain, under the policy that does best there. Policies
 * that see the future count only when there is no other. */
static const vod_size_point *find_knee(const vod_sizing *sizing) {
    const vod_size_point *top = NULL, *knee = NULL;
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_size_point *best = sizing->curves[i].best;
        const int edge = top ? top->run->results->sees_future - best->run->results->sees_future : 1;
        if (edge > 0 || (edge == 0 && best->offload.mean > top->offload.mean))
            knee = top = best;
    }
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_size_curve *curve = &sizing->curves[i];
        for (const vod_size_point *at = curve->points; at < curve->points + curve->count; at++)
            if (curve->policy->sees_future == top->run->results->sees_future &&
                at->offload.mean >= top->offload.mean * MOST_OF_THE_GAIN &&
                (at->at.capacity_bytes < knee->at.capacity_bytes ||
                 (at->at.capacity_bytes == knee->at.capacity_bytes &&
                  at->offload.mean > knee->offload.mean + VOD_LEVEL_SHARE)))
                knee = at;
    }
    return knee;
}

static void add_knee(vod_buffer *text, const vod_sizing *sizing) {
    const vod_size_point *knee = find_knee(sizing);
    if (knee->offload.mean > VOD_LEVEL_SHARE) {
        vod_buffer_add(text, "With ");
        add_capacity(text, sizing, knee, true);
        vod_buffer_add(text, ", ");
        vod_name_policy(text, knee->run->results);
        vod_buffer_printf(text, " takes %s%% of the bytes off the server.",
                          format_percent(knee->offload.mean).text);
    } else {
        vod_buffer_add(text, sizing->question.most_offload > VOD_LEVEL_SHARE
                                 ? "None of these capacities takes any load off the server."
                                 : "No cache can help.");
    }
    end_paragraph(text);
}

static void add_bounds(vod_buffer *text, const vod_sizing *sizing) {
    const vod_size_question *question = &sizing->question;
    if (question->most_offload <= VOD_LEVEL_SHARE)
        vod_buffer_add(text, "Nothing is asked for twice. ");
    else if (question->most_offload < 1)
        vod_buffer_printf(text,
                          "No cache%s could offload more than %s%%, as the server has to send "
                          "everything once. ",
                          passes_most_offload(sizing) ? " that is filled only on demand" : "",
                          format_percent(question->most_offload).text);
    if (is_out_of_reach(sizing) && sizing->points->run->warmup_seconds == 0)
        vod_buffer_add(
            text, "The caches start empty here, so a longer log or a --warmup may allow more. ");
    vod_buffer_printf(text,
                      "All that is asked for comes to %s. Without caches, the server's 95th "
                      "percentile is %s.",
                      vod_format_bytes(question->working_set_bytes).text,
                      format_rate(question->demand_p95_gbps).text);
    end_paragraph(text);
    if (isnan(question->observed_offload))
        return;
    vod_buffer_printf(text, "By its log, the real cache offloaded %s%%.%s",
                      format_percent(question->observed_offload).text,
                      question->observed_offload > question->most_offload + CLOSE
                          ? " It was warm when the log began, and the emulated ones start empty; "
                            "--warmup leaves that start out."
                          : "");
    end_paragraph(text);
}

/* As after Ctrl-C, or when only some of the runs are drawn. */
static bool is_unfinished(const vod_sizing *sizing) {
    for (size_t i = 0; sizing->has_target && i < sizing->curve_count; i++) {
        const vod_size_point *least = sizing->curves[i].least;
        const double below =
            least && least > sizing->curves[i].points ? least[-1].at.capacity_bytes : 0;
        if (least && least->at.capacity_bytes > fmax(below * VOD_CAPACITY_STEP, below + 1))
            return true;
    }
    return false;
}

static void add_doubts(vod_buffer *text, const vod_sizing *sizing) {
    if (is_unfinished(sizing)) {
        vod_buffer_add(text, "These points are not a finished search, so less storage may do.");
        end_paragraph(text);
    }
    const size_t replications = sizing->points->run->replication_count;
    const bool sampled = !isnan(sizing->question.sample_share);
    if (sampled) {
        vod_buffer_printf(text,
                          "These are estimates from %zu sample%s of %.3g%% of the videos. A sample "
                          "is burstier than the whole, so its 95th percentile errs on the high "
                          "side.",
                          replications, replications == 1 ? "" : "s",
                          100 * sizing->question.sample_share);
        end_paragraph(text);
    }
    for (size_t i = 0; sizing->has_target && replications > 1 && i < sizing->curve_count; i++) {
        const vod_size_curve *curve = &sizing->curves[i];
        const double low = vod_size_crossing(sizing, curve, -1);
        const double high = vod_size_crossing(sizing, curve, 1);
        if (!curve->least || !(high > low))
            continue;
        vod_buffer_printf(text, "By the 95%% interval over the %s, %s needs from %s to %s.",
                          sampled ? "samples" : "replications", curve->policy->policy,
                          vod_format_bytes(low).text,
                          isfinite(high) ? vod_format_bytes(high).text : "more than was tried");
        end_paragraph(text);
    }
}

void vod_sizing_verdict(const vod_sizing *sizing, vod_buffer *paragraphs) {
    if (sizing->has_target)
        add_least_capacities(paragraphs, sizing);
    if (sizing->cheapest)
        add_cheapest(paragraphs, sizing);
    if (sizing->has_target)
        add_shortfalls(paragraphs, sizing);
    else if (!sizing->cheapest)
        add_knee(paragraphs, sizing);
    add_bounds(paragraphs, sizing);
    add_doubts(paragraphs, sizing);
}
