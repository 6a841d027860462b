#include "workloads/readers/cells/log_values.h"

#include <string.h>

/* Eighteen digits cannot overflow. */
enum { MOST_DIGITS = 18 };

vod_outcome vod_read_outcome(vod_cell cell) {
    const char *end = cell.text + cell.length, *comma = memrchr(cell.text, ',', cell.length);
    cell = vod_cell_trim(vod_cell_between(comma ? comma + 1 : cell.text, end));
    if (vod_cell_among(cell, "hit 1 true yes 1.0"))
        return VOD_OUTCOME_HIT;
    if (vod_cell_among(cell, "miss 0 false no 0.0"))
        return VOD_OUTCOME_MISS;
    vod_outcome outcome = VOD_OUTCOME_UNKNOWN;
    for (const char *at = cell.text; at < end; at++) {
        const char *begin = at;
        while (at < end && vod_is_letter(*at))
            at++;
        const vod_cell word = vod_cell_between(begin, at);
        if (vod_cell_among(word, "from key")) /* a host's name or a URL follows */
            break;
        if (vod_cell_among(word, "miss pass hitpass hitmiss pipe bypass expired modified partial "
                                 "dynamic uncacheable nocache nostore"))
            return VOD_OUTCOME_MISS;
        if (vod_cell_among(word, "hit refreshhit stale updating revalidated unmodified"))
            outcome = VOD_OUTCOME_HIT;
    }
    return outcome;
}

static int64_t take_number(const char **at, const char *end) {
    const char *begin = *at;
    int64_t value = 0;
    while (*at < end && vod_is_digit(**at) && *at - begin < MOST_DIGITS)
        value = 10 * value + (*(*at)++ - '0');
    return *at > begin ? value : -1;
}

const char *vod_read_range(vod_cell cell, vod_byte_range *range) {
    *range = (vod_byte_range){-1, -1, -1};
    cell = vod_cell_trim(cell);
    const char *at = cell.text, *end = at + cell.length;
    const bool is_header = cell.length > 5 && strncasecmp(at, "bytes", 5) == 0;
    if (!is_header && vod_cell_is_missing(cell))
        return NULL;
    if (is_header) /* then =, a space, or either escaped as in a URL */
        at += at[5] == '%' && cell.length >= 8 ? 8 : 6;
    range->first = take_number(&at, end);
    const char *last = at + 1;
    if (range->first >= 0 && at < end && *at == '-' && !memchr(at, ',', (size_t)(end - at)))
        range->last = take_number(&last, end);
    const char *slash = memchr(at, '/', (size_t)(end - at));
    if (slash) {
        slash++;
        range->total = take_number(&slash, end);
    }
    /* A client may send any header; a server then ignores it. */
    if (is_header || at == end || *at == '-' || (end - at == 2 && memcmp(at, ".0", 2) == 0))
        return NULL;
    return "is not a byte range such as 0-999 or bytes=0-999";
}
