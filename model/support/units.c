#include "model/support/units.h"

#include "model/support/macros.h"

#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    double factor;
} unit;

typedef struct {
    const char *name;
    vod_time length;
} time_unit;

static const char digits[] = "0123456789";

/* Two-letter names first, so that `ms` is not read as minutes. */
static const time_unit time_units[] = {{"min", VOD_MINUTE}, {"ms", 1000000},   {"us", 1000},
                                       {"ns", 1},           {"s", VOD_SECOND}, {"m", VOD_MINUTE},
                                       {"h", VOD_HOUR},     {"d", VOD_DAY},    {"w", 7 * VOD_DAY}};

/* A program that links the library may have set a locale with decimal commas. */
static locale_t enter_c_locale(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

static void leave_c_locale(locale_t previous) {
    if (previous)
        freelocale(uselocale(previous));
}

/* Reads a leading decimal number and returns what follows it and any spaces, or NULL. */
static const char *leading_number(const char *text, double *value) {
    char *end = NULL;
    const locale_t previous = enter_c_locale();
    *value = strtod(text, &end);
    leave_c_locale(previous);
    const size_t length = (size_t)(end - text);
    if (length == 0 || strspn(text, "0123456789+-.eE") < length || !isfinite(*value))
        return NULL;
    return end + strspn(end, " ");
}

bool vod_parse_number(const char *text, double *value) {
    const char *rest = leading_number(text, value);
    return rest && !*rest;
}

vod_time vod_time_from_seconds(double seconds) {
    const double whole = trunc(seconds);
    return (vod_time)whole * VOD_SECOND + llround((seconds - whole) * 1e9);
}

/* The whole part and the fraction are scaled apart, so `86400.000000001` loses nothing. */
static vod_time scale_time(const char *text, const char *end, double value, vod_time length) {
    const size_t whole_digits = strspn(text, digits);
    const size_t size = (size_t)(end - text);
    if (whole_digits == 0 || memchr(text, 'e', size) || memchr(text, 'E', size))
        return llround(value * (double)length);
    double fraction = 0;
    if (text[whole_digits] == '.' && !leading_number(text + whole_digits, &fraction))
        fraction = 0;
    return strtoll(text, NULL, 10) * length + llround(fraction * (double)length);
}

bool vod_parse_duration(const char *text, vod_time *duration) {
    *duration = 0;
    for (bool first = true; first || *text; first = false) {
        double value = 0;
        const char *rest = leading_number(text, &value);
        if (!rest || value < 0)
            return false;
        const time_unit *found = NULL;
        for (size_t i = 0; !found && i < VOD_COUNT(time_units); i++)
            if (strncmp(rest, time_units[i].name, strlen(time_units[i].name)) == 0)
                found = &time_units[i];
        if (!found && (*rest || !first))
            return false;
        const vod_time length = found ? found->length : VOD_SECOND;
        if (value * (double)length + (double)*duration > (double)VOD_TIME_MAX)
            return false;
        *duration += scale_time(text, rest, value, length);
        text = rest + (found ? strlen(found->name) : 0);
    }
    return *duration <= VOD_TIME_MAX;
}

bool vod_parse_time_of_day(const char *text, vod_time *time) {
    const size_t hours = strspn(text, digits);
    if (text[hours] != ':') {
        /* A bare 2 could mean two o'clock or two seconds. */
        double bare = 0;
        return !(vod_parse_number(text, &bare) && bare != 0) && vod_parse_duration(text, time) &&
               *time <= VOD_DAY;
    }
    const char *minutes = text + hours + 1;
    if (hours < 1 || hours > 2 || strspn(minutes, digits) != 2 || minutes[2] || minutes[0] > '5')
        return false;
    *time = strtol(text, NULL, 10) * VOD_HOUR + strtol(minutes, NULL, 10) * VOD_MINUTE;
    return *time <= VOD_DAY;
}

bool vod_parse_amount(const char *text, vod_amount *amount) {
    static const unit units[] = {{"B", 1},        {"kB", 1e3},     {"MB", 1e6},     {"GB", 1e9},
                                 {"TB", 1e12},    {"PB", 1e15},    {"KiB", 0x1p10}, {"MiB", 0x1p20},
                                 {"GiB", 0x1p30}, {"TiB", 0x1p40}, {"PiB", 0x1p50}};
    double value = 0;
    const char *rest = leading_number(text, &value);
    if (!rest || value < 0 || value > 1e21)
        return false;
    if (!*rest || strcmp(rest, "%") == 0) {
        *amount = *rest ? (vod_amount){VOD_AMOUNT_SHARE, value / 100}
                        : (vod_amount){VOD_AMOUNT_VIDEOS, value};
        return true;
    }
    for (size_t i = 0; i < VOD_COUNT(units); i++)
        if (strcasecmp(rest, units[i].name) == 0) {
            *amount = (vod_amount){VOD_AMOUNT_BYTES, value * units[i].factor};
            return true;
        }
    return false;
}

bool vod_parse_bitrate(const char *text, double *bits_per_second) {
    static const unit prefixes[] = {{"k", 1e3}, {"K", 1e3}, {"M", 1e6}, {"G", 1e9}, {"T", 1e12}};
    const char *rest = leading_number(text, bits_per_second);
    if (!rest)
        return false;
    for (size_t i = 0; i < VOD_COUNT(prefixes); i++)
        if (*rest == prefixes[i].name[0]) {
            *bits_per_second *= prefixes[i].factor;
            rest++;
            break;
        }
    return !*rest || strcmp(rest, "bit/s") == 0 || strcmp(rest, "bit") == 0 ||
           strcmp(rest, "bps") == 0;
}

vod_word vod_format_number(double value) {
    vod_word word;
    const locale_t previous = enter_c_locale();
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(word.text, sizeof word.text, "%.*g", precision, value == 0 ? 0 : value);
        if (strtod(word.text, NULL) == value)
            break;
    }
    leave_c_locale(previous);
    return word;
}

vod_word vod_format_duration(vod_time duration) {
    static const time_unit units[] = {
        {"d", VOD_DAY}, {"h", VOD_HOUR}, {"m", VOD_MINUTE}, {"s", VOD_SECOND}};
    vod_word word = {"0s"};
    if (duration == 0)
        return word;
    for (size_t i = 0; i < VOD_COUNT(units); i++)
        if (duration % units[i].length == 0) {
            snprintf(word.text, sizeof word.text, "%" PRId64 "%s", duration / units[i].length,
                     units[i].name);
            return word;
        }
    int length = snprintf(word.text, sizeof word.text, "%" PRId64 ".%09" PRId64,
                          duration / VOD_SECOND, duration % VOD_SECOND);
    while (word.text[length - 1] == '0')
        length--;
    memcpy(word.text + length, "s", 2);
    return word;
}

/* `units` runs from small to large; takes the largest that `value` holds `least` times. */
static vod_word format_scaled(double value, const unit *units, size_t count, double least) {
    size_t i = 0;
    while (i + 1 < count && fabs(value) >= least * units[i + 1].factor)
        i++;
    const double scaled = value / units[i].factor;
    vod_word word;
    snprintf(word.text, sizeof word.text, "%.*g %s", fabs(scaled) < 999 ? 3 : 6, scaled,
             units[i].name);
    return word;
}

vod_word vod_format_span(vod_time duration) {
    static const unit units[] = {{"s", 1}, {"min", 60}, {"h", 3600}, {"days", 86400}};
    return format_scaled(vod_seconds(duration), units, VOD_COUNT(units), 2);
}

vod_word vod_format_bytes(double bytes) {
    static const unit units[] = {{"B", 1},    {"kB", 1e3},  {"MB", 1e6},
                                 {"GB", 1e9}, {"TB", 1e12}, {"PB", 1e15}};
    return format_scaled(bytes, units, VOD_COUNT(units), 1);
}

vod_word vod_format_grouped(double value, int decimals) {
    if (!(fabs(value) < 1e18))
        return vod_format_number(value);
    char plain[36];
    snprintf(plain, sizeof plain, "%.*f", VOD_MIN(decimals, 12), fabs(value));
    vod_word word = {""};
    char *out = word.text;
    if (value < 0 && strpbrk(plain, digits + 1))
        *out++ = '-';
    const size_t whole = strspn(plain, digits);
    for (size_t i = 0; plain[i]; i++) {
        if (i > 0 && i < whole && (whole - i) % 3 == 0)
            *out++ = ',';
        *out++ = plain[i];
    }
    return word;
}
