#include "workloads/readers/cells/numbers.h"

#include "model/support/memory.h"
#include "model/support/names.h"
#include "model/support/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_DIGITS = 64, LARGEST_EXPONENT = 400 };

static const char not_a_number[] = "is not a number";
static const char too_large[] = "is too large";

/* The digits, with the decimal mark `point` places after the first. */
typedef struct {
    bool negative;
    char digits[MOST_DIGITS + 1];
    int count, point;
} decimal;

/* The length of the separator of thousands at `at`, or 0. */
static size_t group_length(const char *at, const char *end, char mark) {
    static const char *const spaces[] = {" ",           "'", "\xa0", "\xc2\xa0", "\xe2\x80\xaf",
                                         "\xe2\x80\x99"};
    if (*at == (mark == '.' ? ',' : '.'))
        return 1;
    for (size_t i = 0; i < VOD_COUNT(spaces); i++)
        if ((size_t)(end - at) > strlen(spaces[i]) && memcmp(at, spaces[i], strlen(spaces[i])) == 0)
            return strlen(spaces[i]);
    return 0;
}

static int take_digits(const char **at, const char *end, decimal *number) {
    const int before = number->count;
    while (*at < end && vod_is_digit(**at) && number->count < MOST_DIGITS)
        number->digits[number->count++] = *(*at)++;
    return number->count - before;
}

static bool take_sign(const char **at, const char *end) {
    const bool negative = *at < end && **at == '-';
    *at += negative || (*at < end && **at == '+');
    return negative;
}

static bool scan(vod_cell cell, char mark, decimal *number) {
    const char *at = cell.text, *end = at + cell.length;
    *number = (decimal){.negative = take_sign(&at, end)};
    const int leading = take_digits(&at, end, number);
    for (size_t gap = 0; at < end && *at != mark && (gap = group_length(at, end, mark));) {
        at += gap;
        if (leading < 1 || leading > 3 || number->digits[0] == '0' ||
            take_digits(&at, end, number) != 3)
            return false;
    }
    number->point = number->count;
    if (at < end && *at == mark) {
        at++;
        take_digits(&at, end, number);
    }
    if (at + 1 < end && vod_lower(*at) == 'e') {
        at++;
        const bool negative = take_sign(&at, end);
        int exponent = 0;
        const char *first = at;
        for (; at < end && vod_is_digit(*at); at++)
            exponent = VOD_MIN(10 * exponent + (*at - '0'), LARGEST_EXPONENT);
        number->point += negative ? -exponent : exponent;
        if (at == first)
            return false;
    }
    return at == end && number->count > 0;
}

vod_mark vod_mark_shown(vod_cell cell) {
    if (!memchr(cell.text, '.', cell.length) && !memchr(cell.text, ',', cell.length))
        return VOD_MARK_UNSEEN;
    decimal number;
    cell = vod_cell_trim(cell);
    const bool point = scan(cell, '.', &number), comma = scan(cell, ',', &number);
    return point == comma ? VOD_MARK_UNSEEN : point ? VOD_MARK_POINT : VOD_MARK_COMMA;
}

static const char *read_decimal(vod_cell cell, vod_mark mark, decimal *number) {
    cell = vod_cell_trim(cell);
    const bool doubtful =
        (mark == VOD_MARK_UNSEEN || mark == VOD_MARK_MIXED) && memchr(cell.text, ',', cell.length);
    if (doubtful || (mark == VOD_MARK_MIXED && memchr(cell.text, '.', cell.length))) {
        mark = vod_mark_shown(cell);
        if (mark == VOD_MARK_UNSEEN && scan(cell, '.', number))
            return "may have a decimal mark or a separator of thousands; choose with --decimal "
                   "comma or --decimal point";
    }
    const bool comma = mark == VOD_MARK_COMMA;
    if (scan(cell, comma ? ',' : '.', number))
        return NULL;
    if (scan(cell, comma ? '.' : ',', number))
        return comma ? "has a decimal point, but this column is read with decimal commas"
                     : "has a decimal comma, but this column is read with decimal points";
    return not_a_number;
}

/* Digit `place`, counted from the first; there are zeros on both sides. */
static int digit_at(const decimal *number, int place) {
    return place >= 0 && place < number->count ? number->digits[place] - '0' : 0;
}

const char *vod_read_scaled(vod_cell cell, vod_mark mark, int64_t unit, int64_t *value) {
    uint64_t plain = 0; /* as most are */
    if (cell.length <= 18 && vod_is_decimal(cell.text, cell.length, &plain))
        return __builtin_mul_overflow((int64_t)plain, unit, value) ? too_large : NULL;
    decimal number;
    const char *fault = read_decimal(cell, mark, &number);
    if (fault)
        return fault;
    int64_t whole = 0, fraction = 0;
    for (int place = 0; place < number.point; place++)
        if (__builtin_mul_overflow(whole, 10, &whole) ||
            __builtin_add_overflow(whole, digit_at(&number, place), &whole))
            return too_large;
    for (int place = 0; place < 18; place++)
        fraction = 10 * fraction + digit_at(&number, number.point + place);
    /* Only the part below one unit passes through a double, which holds it with bits to spare. */
    const int64_t part = llround((double)fraction * (double)unit / 1e18);
    if (__builtin_mul_overflow(whole, unit, value) || __builtin_add_overflow(*value, part, value))
        return too_large;
    *value = number.negative ? -*value : *value;
    return NULL;
}

bool vod_is_number(vod_cell cell, int64_t least, int64_t most) {
    int64_t value = 0;
    return !vod_read_scaled(cell, VOD_MARK_POINT, 1, &value) && value >= least && value <= most;
}

bool vod_is_unix_time(vod_cell cell) {
    return vod_is_number(cell, 500000000, 4000000000);
}

const char *vod_read_real(vod_cell cell, vod_mark mark, double *value) {
    decimal number;
    const char *fault = read_decimal(cell, mark, &number);
    if (fault)
        return fault;
    /* Without a decimal mark, no locale can change what strtod reads. */
    char text[MOST_DIGITS + 16];
    snprintf(text, sizeof text, "%s%se%d", number.negative ? "-" : "", number.digits,
             number.point - number.count);
    *value = strtod(text, NULL);
    return isfinite(*value) ? NULL : too_large;
}

static bool read_colons(vod_cell cell, bool hours_first, vod_time *duration) {
    const char *at = cell.text, *end = at + cell.length;
    int64_t total = 0;
    int parts = 0;
    for (bool more = true; more && parts < 3; parts++) {
        const char *first = at;
        int64_t part = 0;
        while (at < end && vod_is_digit(*at) && at - first < 6)
            part = 10 * part + (*at++ - '0');
        if (at == first || (parts > 0 && (at - first != 2 || part > 59)))
            return false;
        total = 60 * total + part;
        more = parts < 2 && at < end && *at == ':';
        at += more;
    }
    vod_time fraction = 0;
    if (at < end &&
        ((*at != '.' && *at != ',') ||
         vod_read_scaled(vod_cell_between(at, end), VOD_MARK_UNSEEN, VOD_SECOND, &fraction) ||
         fraction > VOD_SECOND))
        return false;
    *duration = (total * VOD_SECOND + fraction) * (parts == 2 && hours_first ? 60 : 1);
    return true;
}

/* `1h 30m`, `90 s` and `PT1H30M` are rewritten as options spell durations. */
static bool read_worded(vod_cell cell, vod_time *duration) {
    char text[64];
    size_t length = 0;
    const bool iso = cell.length > 0 && cell.text[0] == 'P';
    bool months_possible = iso;
    for (uint32_t i = iso; i < cell.length; i++) {
        const char c = vod_lower(cell.text[i]);
        if (length + 1 == sizeof text || c == '\0' || (c == 'm' && months_possible) ||
            (c == ' ' && length > 0 && vod_is_digit(text[length - 1]) && i + 1 < cell.length &&
             vod_is_digit(cell.text[i + 1])))
            return false;
        if (iso && c == 't')
            months_possible = false;
        else if (c != ' ')
            text[length++] = c;
    }
    text[length] = '\0';
    return length > 0 && vod_is_letter(text[length - 1]) && vod_parse_duration(text, duration);
}

/* pandas writes `0 days 00:30:00`. */
static vod_time take_days(vod_cell *cell) {
    const char *word = memmem(cell->text, cell->length, " days ", 6);
    uint64_t days = 0;
    if (!word || word - cell->text > 5 || !memchr(cell->text, ':', cell->length) ||
        !vod_is_decimal(cell->text, (size_t)(word - cell->text), &days))
        return 0;
    *cell = vod_cell_between(word + 6, cell->text + cell->length);
    return (vod_time)VOD_MIN(days, 40000) * VOD_DAY;
}

const char *vod_read_duration(vod_cell cell, vod_mark mark, vod_time unit, vod_time *duration) {
    cell = vod_cell_trim(cell);
    const vod_time days = cell.length > 12 ? take_days(&cell) : 0;
    const char *fault = memchr(cell.text, ':', cell.length)
                            ? (read_colons(cell, unit == VOD_HOUR, duration) ? NULL : not_a_number)
                            : vod_read_scaled(cell, mark, unit, duration);
    if (fault == not_a_number)
        fault =
            read_worded(cell, duration) ? NULL : "is not a number or a duration such as 1:30:00";
    *duration += fault ? 0 : days;
    return fault || *duration <= VOD_TIME_MAX ? fault : "is longer than the limit of 100 years";
}

const char *vod_read_size(vod_cell cell, vod_mark mark, int64_t unit, int64_t *bytes) {
    const char *fault = vod_read_scaled(cell, mark, unit, bytes);
    vod_amount amount;
    if (fault == not_a_number && vod_parse_amount(vod_cell_label(cell).text, &amount) &&
        amount.unit == VOD_AMOUNT_BYTES) {
        *bytes = llround(fmin(amount.value, 2e18));
        fault = NULL;
    }
    return fault || *bytes <= INT64_C(1000000000000000000) ? fault : too_large;
}

const char *vod_read_share(vod_cell cell, bool percent, double *share) {
    cell = vod_cell_trim(cell);
    const bool marked = cell.length > 0 && cell.text[cell.length - 1] == '%';
    cell.length -= marked;
    /* No share reaches the thousands, so either mark can only be the decimal one. */
    const vod_mark mark = memchr(cell.text, ',', cell.length) ? VOD_MARK_COMMA : VOD_MARK_POINT;
    const char *fault = vod_read_real(cell, mark, share);
    *share /= percent || marked ? 100 : 1;
    return fault;
}

const char *vod_read_bitrate(vod_cell cell, vod_mark mark, int64_t unit, int64_t *bits_per_second) {
    const double most = 1e12; /* as for --bitrate */
    const char *fault = vod_read_scaled(cell, mark, unit, bits_per_second);
    double rate = 0;
    if (fault == not_a_number && vod_parse_bitrate(vod_cell_label(cell).text, &rate)) {
        *bits_per_second = llround(fmin(rate, 2 * most));
        fault = NULL;
    }
    return fault || (double)*bits_per_second <= most ? fault : too_large;
}
