#include "workloads/readers/requests/video_pattern.h"

#include "model/support/macros.h"

#include <string.h>

/* Perl's forms that regcomp would take without complaint, with another meaning. */
static const char *perl_form(const char *at) {
    for (const char *set = NULL; *at; at++) {
        if (at[0] == '\\' && at[1] == 'd')
            return "\\d; write [0-9]";
        if (set && at[0] == '\\' && at[1] == 'w')
            return "\\w inside [...]; write A-Za-z0-9_";
        if (!set && strchr("*+", at[0]) && at[1] == '?')
            return "*? or +?; write [^/]+ to stop at the next slash";
        if (set && at[0] == ']' && at > set + 1 && at[-1] != ':')
            set = NULL;
        else if (!set && at[0] == '[')
            set = at;
        else if (!set && at[0] == '\\' && at[1])
            at++;
    }
    return NULL;
}

static void find_usual_form(vod_video_pattern *pattern, const char *text) {
    static const char stops[] = "/&_,;=";
    pattern->anchored = text[0] == '^';
    const char *begin = text + pattern->anchored,
               *group = begin + strcspn(begin, "^$.[]()|*+?{}\\");
    if (strncmp(group, "([^", 3) != 0 || !group[3] || !strchr(stops, group[3]) ||
        strncmp(group + 4, "]+)", 3) != 0)
        return;
    const char *after = group + strlen("([^/]+)");
    pattern->before = vod_cell_between(begin, group);
    pattern->needs_stop = *after == group[3];
    if (!after[pattern->needs_stop])
        pattern->stop = group[3];
}

bool vod_video_pattern_open(vod_video_pattern *pattern, const char *text, vod_error *error) {
    *pattern = (vod_video_pattern){0};
    if (!text)
        return true;
    if (perl_form(text))
        return vod_misuse(error, "--video-pattern: extended regular expressions have no %s",
                          perl_form(text));
    const int outcome = regcomp(&pattern->compiled, text, REG_EXTENDED);
    pattern->text = outcome == 0 ? text : NULL;
    find_usual_form(pattern, text);
    char cause[128] = "";
    regerror(outcome, &pattern->compiled, cause, sizeof cause);
    return outcome == 0 ||
           vod_misuse(error, "--video-pattern: '%s' is not an extended regular expression: %s",
                      text, cause);
}

void vod_video_pattern_free(vod_video_pattern *pattern) {
    if (pattern->text)
        regfree(&pattern->compiled);
}

static vod_cell match_usual_form(const vod_video_pattern *pattern, const char *begin,
                                 const char *end) {
    const vod_cell before = pattern->before;
    for (const char *at = begin; end - at > before.length && (at == begin || !pattern->anchored);
         at++) {
        const char *id = at + before.length;
        if (*id == pattern->stop || memcmp(at, before.text, before.length) != 0)
            continue;
        const char *stop = memchr(id, pattern->stop, (size_t)(end - id));
        return vod_cell_between(id, stop ? stop : pattern->needs_stop ? id : end);
    }
    return vod_cell_of("");
}

vod_cell vod_video_pattern_match(const vod_video_pattern *pattern, const char *begin, char *end) {
    if (pattern->stop)
        return match_usual_form(pattern, begin, end);
    regmatch_t matches[10];
    const char after = *end;
    *end = '\0';
    const bool matched = regexec(&pattern->compiled, begin, VOD_COUNT(matches), matches, 0) == 0;
    *end = after;
    size_t group = pattern->compiled.re_nsub > 0;
    while (matched && group + 1 < VOD_COUNT(matches) && matches[group].rm_so < 0)
        group++;
    return matched && matches[group].rm_so >= 0
               ? vod_cell_between(begin + matches[group].rm_so, begin + matches[group].rm_eo)
               : vod_cell_of("");
}
