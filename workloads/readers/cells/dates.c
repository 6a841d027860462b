#include "workloads/readers/cells/dates.h"

#include "model/support/memory.h"

#include <string.h>

enum { FIRST_YEAR = 1900, LAST_YEAR = 2200 };

static const char not_a_time[] = "is not a number or a date and time such as 2024-03-31 18:30:00";

typedef struct {
    const char *at, *end;
} scanner;

typedef struct {
    int year, month, day;
} date;

static char peek(const scanner *scan) {
    return scan->at < scan->end ? *scan->at : '\0';
}

static inline bool take(scanner *scan, const char *any_of) {
    while (*any_of && *any_of != peek(scan))
        any_of++;
    const bool found = *any_of != '\0';
    scan->at += found;
    return found;
}

/* Recent formatters put a narrow no-break space before AM and PM. */
static void skip_spaces(scanner *scan) {
    while (take(scan, " "))
        continue;
    if (scan->end - scan->at >= 3 && memcmp(scan->at, "\xe2\x80\xaf", 3) == 0)
        scan->at += 3;
}

/* Returns how many digits it took. */
static int take_number(scanner *scan, int most_digits, int *value) {
    int digits = 0;
    for (*value = 0; digits < most_digits && vod_is_digit(peek(scan)); digits++)
        *value = 10 * *value + (*scan->at++ - '0');
    return digits;
}

static bool take_word(scanner *scan, const char *words) {
    const char *end = scan->at;
    while (end < scan->end && vod_is_letter(*end))
        end++;
    const bool found = end > scan->at && vod_cell_among(vod_cell_between(scan->at, end), words);
    if (found)
        scan->at = end;
    return found;
}

static bool take_month(scanner *scan, int *month) {
    static const char *const months[] = {"jan january", "feb february", "mar march",
                                         "apr april",   "may",          "jun june",
                                         "jul july",    "aug august",   "sep sept september",
                                         "oct october", "nov november", "dec december"};
    for (*month = 1; vod_is_letter(peek(scan)) && *month <= 12; ++*month)
        if (months[*month - 1][0] == vod_lower(peek(scan)) && take_word(scan, months[*month - 1]))
            return true;
    return false;
}

static void skip_punctuation(scanner *scan) {
    while (take(scan, " -/.,"))
        continue;
}

/* Two digits are read as POSIX reads them: 69 is 1969, and 68 is 2068. */
static bool take_year(scanner *scan, int *year) {
    const int digits = take_number(scan, 4, year);
    if (digits == 2)
        *year += *year < 69 ? 2000 : 1900;
    return digits == 2 || digits == 4;
}

static bool take_date(scanner *scan, vod_date_order order, date *day, bool *needs_order) {
    if (take_word(scan, "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday "
                        "saturday sunday"))
        skip_punctuation(scan);
    if (take_month(scan, &day->month)) {
        skip_punctuation(scan);
        const bool has_day = take_number(scan, 2, &day->day) > 0;
        skip_punctuation(scan);
        /* ctime and date(1) put the year last, after the clock. */
        if (scan->end - scan->at >= 13 && scan->at[2] == ':' && scan->end[-5] == ' ') {
            scanner year = {scan->end - 4, scan->end};
            scan->end -= 5;
            return has_day && take_number(&year, 4, &day->year) == 4;
        }
        return has_day && take_year(scan, &day->year);
    }
    scanner start = *scan;
    const int digits = take_number(scan, 4, &day->day);
    const char mark[] = {peek(scan), '\0'};
    if (digits == 4 || order == VOD_YEAR_FIRST) {
        if (!take_year(&start, &day->year))
            return false;
        if (!take(scan, "-/."))
            return take_number(scan, 2, &day->month) == 2 && take_number(scan, 2, &day->day) == 2;
        return (take_month(scan, &day->month) || take_number(scan, 2, &day->month)) &&
               take(scan, mark) && take_number(scan, 2, &day->day);
    }
    if (digits < 1 || digits > 2 || !take(scan, " -/."))
        return false;
    if (take_month(scan, &day->month)) {
        skip_punctuation(scan);
        return take_year(scan, &day->year);
    }
    /* Dates with points have the day first everywhere. */
    *needs_order = mark[0] != '.';
    if (mark[0] == ' ' || !take_number(scan, 2, &day->month) || !take(scan, mark))
        return false;
    /* 24-03-31 may as well have its year first. */
    const char *year = scan->at;
    return take_year(scan, &day->year) && (mark[0] != '-' || scan->at - year == 4);
}

static vod_time take_fraction(scanner *scan) {
    vod_time fraction = 0;
    for (vod_time place = VOD_SECOND / 10; vod_is_digit(peek(scan)); place /= 10)
        fraction += place * (*scan->at++ - '0');
    return fraction;
}

static bool take_clock(scanner *scan, bool after_date, vod_time *clock) {
    int hour = 0, minute = 0, second = 0;
    if (!take_number(scan, 2, &hour))
        return false;
    const bool colons = take(scan, ":");
    if ((!colons && !after_date) || take_number(scan, 2, &minute) != 2)
        return false;
    const bool has_seconds = colons ? take(scan, ":") : vod_is_digit(peek(scan));
    if (has_seconds && take_number(scan, 2, &second) != 2)
        return false;
    const vod_time fraction = has_seconds && take(scan, ".,") ? take_fraction(scan) : 0;
    skip_spaces(scan);
    const bool afternoon = take_word(scan, "pm");
    if (afternoon || take_word(scan, "am")) {
        if (hour > 12)
            return false;
        hour = hour % 12 + (afternoon ? 12 : 0);
    }
    *clock = hour * VOD_HOUR + minute * VOD_MINUTE + second * VOD_SECOND + fraction;
    return minute < 60 && second <= 60 && (hour < 24 || *clock == VOD_DAY);
}

/* Names with one meaning, and the North American ones. */
static bool take_zone_name(scanner *scan, vod_time *offset) {
    static const struct {
        const char *names;
        int minutes;
    } zones[] = {{"z utc gmt wet", 0},   {"cet bst west wat", 60},
                 {"cest eet sast", 120}, {"eest msk eat", 180},
                 {"hkt sgt awst", 480},  {"jst kst", 540},
                 {"acst", 570},          {"aest", 600},
                 {"acdt", 630},          {"aedt", 660},
                 {"nzst", 720},          {"nzdt", 780},
                 {"brt", -180},          {"edt", -240},
                 {"est cdt", -300},      {"cst mdt", -360},
                 {"mst pdt", -420},      {"pst akdt", -480},
                 {"akst", -540},         {"hst", -600}};
    for (size_t i = 0; i < VOD_COUNT(zones); i++)
        if (take_word(scan, zones[i].names)) {
            *offset = zones[i].minutes * VOD_MINUTE;
            return true;
        }
    return false;
}

static bool take_zone(scanner *scan, vod_moment *moment) {
    skip_spaces(scan);
    moment->has_zone = take_word(scan, "z utc gmt");
    const int sign = peek(scan) == '-' ? -1 : 1;
    if (!take(scan, "+-"))
        return true;
    int hours = 0, minutes = 0;
    if (!take_number(scan, 2, &hours) ||
        ((take(scan, ":") || vod_is_digit(peek(scan))) && take_number(scan, 2, &minutes) != 2))
        return false;
    moment->has_zone = true;
    moment->unix_ns -= sign * (hours * VOD_HOUR + minutes * VOD_MINUTE);
    skip_spaces(scan);
    take_word(scan, "utc");
    if (peek(scan) == '(' && scan->end[-1] == ')') /* JavaScript also names the zone */
        scan->at = scan->end;
    return hours < 24 && minutes < 60;
}

static int leap_years_through(int year) {
    return year / 4 - year / 100 + year / 400;
}

static const char *days_since_1970(date day, int64_t *days) {
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    const int leap = leap_years_through(day.year) - leap_years_through(day.year - 1);
    if (day.month < 1 || day.month > 12 || day.day < 1 ||
        day.day > before[day.month] - before[day.month - 1] + (day.month == 2 ? leap : 0))
        return "is not a day of the calendar";
    if (day.year < FIRST_YEAR || day.year > LAST_YEAR)
        return "is outside the years 1900 to 2200";
    *days = 365 * (day.year - 1970) + leap_years_through(day.year - 1) - leap_years_through(1969) +
            before[day.month - 1] + (day.month > 2 ? leap : 0) + day.day - 1;
    return NULL;
}

/* JSON writers may escape slashes. */
static vod_cell unescaped(vod_cell cell, vod_label *room) {
    if (cell.quoting != VOD_JSON_QUOTED || !memchr(cell.text, '\\', cell.length))
        return vod_cell_trim(cell);
    *room = vod_cell_label(cell);
    return vod_cell_of(room->text);
}

/* The value of two digits, or one that is too large for any part of a date. */
static int pair_at(const char *at) {
    return vod_is_digit(at[0]) && vod_is_digit(at[1]) ? 10 * (at[0] - '0') + at[1] - '0' : 9999;
}

/* `31/Mar/2024:18:00:00 +0000`, as most logs have it. Anything else is left to the general reader,
 * which takes six times as long. */
static bool read_log_time(vod_cell cell, vod_moment *moment) {
    static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
    const char *at = cell.text;
    if (cell.length != 26 || at[2] != '/' || at[6] != '/' || at[11] != ':' || at[14] != ':' ||
        at[17] != ':' || at[20] != ' ' || (at[21] != '+' && at[21] != '-'))
        return false;
    date day = {100 * pair_at(at + 7) + pair_at(at + 9), 1, pair_at(at)};
    while (day.month <= 12 && memcmp(at + 3, months + 3 * (day.month - 1), 3) != 0)
        day.month++;
    const int hour = pair_at(at + 12), minute = pair_at(at + 15), second = pair_at(at + 18);
    const int zone_hours = pair_at(at + 22), zone_minutes = pair_at(at + 24);
    int64_t days = 0;
    if (VOD_MAX(hour, zone_hours) > 23 || VOD_MAX(VOD_MAX(minute, second), zone_minutes) > 59 ||
        days_since_1970(day, &days))
        return false;
    const vod_time zone = zone_hours * VOD_HOUR + zone_minutes * VOD_MINUTE;
    const vod_time local =
        days * VOD_DAY + hour * VOD_HOUR + minute * VOD_MINUTE + second * VOD_SECOND;
    *moment = (vod_moment){at[21] == '+' ? local - zone : local + zone, true, true, true};
    return true;
}

const char *vod_read_moment(vod_cell cell, vod_date_order order, vod_moment *moment) {
    if (read_log_time(cell, moment))
        return NULL;
    vod_label room;
    cell = unescaped(cell, &room);
    if (cell.length > 2 && cell.text[0] == '[' && cell.text[cell.length - 1] == ']')
        cell = vod_cell_between(cell.text + 1, cell.text + cell.length - 1);
    scanner scan = {cell.text, cell.text + cell.length};
    date day = {0};
    *moment = (vod_moment){.has_date = !memchr(cell.text, ':', VOD_MIN(cell.length, 3))};
    if (moment->has_date && !take_date(&scan, order, &day, &moment->needs_order))
        return not_a_time;
    moment->has_clock = scan.at < scan.end;
    while (moment->has_date && (take_word(&scan, "at") || take(&scan, "Tt ,:_@")))
        continue;
    if (moment->has_clock && (!take_clock(&scan, moment->has_date, &moment->unix_ns) ||
                              !take_zone(&scan, moment) || scan.at < scan.end))
        return vod_is_letter(peek(&scan)) && moment->unix_ns != 0
                   ? "ends in a word; a time zone must be Z, UTC, GMT or an offset such as +01:00"
                   : not_a_time;
    if (!moment->has_date)
        return NULL;
    if (moment->needs_order && order == VOD_ORDER_UNSEEN)
        return "may have the day, the month or a short year first; choose with "
               "--date-order dmy, --date-order mdy or --date-order ymd";
    if (moment->needs_order && order == VOD_MONTH_FIRST)
        day = (date){day.year, day.day, day.month};
    int64_t days = 0;
    const char *fault = days_since_1970(day, &days);
    moment->unix_ns += days * VOD_DAY;
    return fault;
}

const char *vod_read_zone(vod_cell cell, vod_time *offset) {
    cell = vod_cell_trim(cell);
    scanner scan = {cell.text, cell.text + cell.length};
    vod_moment midnight = {0};
    *offset = 0;
    const bool named = take_zone_name(&scan, offset);
    if (!take_zone(&scan, &midnight) || scan.at < scan.end || !(named || midnight.has_zone))
        return "has a zone that is neither an offset such as +01:00 nor a known name such as CET";
    *offset -= midnight.unix_ns;
    return NULL;
}

vod_date_order vod_order_shown(vod_cell cell) {
    vod_moment moment;
    const bool day_first = !vod_read_moment(cell, VOD_DAY_FIRST, &moment);
    if (!moment.needs_order || day_first == !vod_read_moment(cell, VOD_MONTH_FIRST, &moment))
        return VOD_ORDER_UNSEEN;
    return day_first ? VOD_DAY_FIRST : VOD_MONTH_FIRST;
}
