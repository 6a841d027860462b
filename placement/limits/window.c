#include "placement/limits/window.h"

#include "model/support/units.h"

#include <string.h>

static vod_time within_day(vod_time time) {
    return (time % VOD_DAY + VOD_DAY) % VOD_DAY;
}

static bool parse_ends(const char *text, vod_time *opens, vod_time *closes) {
    char first[32] = "";
    const size_t length = strcspn(text, "-");
    if (text[length] != '-' || length >= sizeof first)
        return false;
    memcpy(first, text, length);
    return vod_parse_time_of_day(first, opens) && vod_parse_time_of_day(text + length + 1, closes);
}

bool vod_window_parse(const char *text, vod_time time_of_day, vod_window *window,
                      vod_error *error) {
    vod_time opens = 0, closes = 0;
    if (!parse_ends(text, &opens, &closes))
        return vod_misuse(
            error, "fill-window must be two times of day, such as 02:00-06:00, not '%s'", text);
    window->opens = opens - time_of_day;
    window->length = closes - opens == VOD_DAY ? VOD_DAY : within_day(closes - opens);
    if (window->length == 0)
        return vod_misuse(
            error, "fill-window %s closes as it opens; for the whole day, write 00:00-24:00", text);
    return true;
}

vod_time vod_window_first_open(vod_window window, vod_time time) {
    const vod_time since_opening = within_day(time - window.opens);
    return since_opening < window.length ? time : time + (VOD_DAY - since_opening);
}

vod_time vod_window_closes(vod_window window, vod_time time) {
    return window.length == VOD_DAY ? VOD_NEVER
                                    : time + window.length - within_day(time - window.opens);
}
