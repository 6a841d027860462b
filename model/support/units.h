/* Numbers with units, as options spell them. Each parser takes the whole text or refuses it. */
#ifndef VODEMU_MODEL_SUPPORT_UNITS_H
#define VODEMU_MODEL_SUPPORT_UNITS_H

#include "model/request.h"

/* An amount of storage or fill: `100` videos of mean size, `2%` of the catalogue, or `2TB`. */
typedef struct {
    enum { VOD_AMOUNT_VIDEOS, VOD_AMOUNT_SHARE, VOD_AMOUNT_BYTES } unit;
    double value; /* a share is from 0 to 1 */
} vod_amount;

/* Short text returned by value, valid to the end of the expression that asked for it. */
typedef struct {
    char text[48];
} vod_word;

/* A finite decimal number, with a point whatever the locale. */
bool vod_parse_number(const char *text, double *value);
/* `90`, `90s`, `250ms`, `15m`, `2h`, `7d`, `2w` or `1h30m`; from 0 to VOD_TIME_MAX. */
bool vod_parse_duration(const char *text, vod_time *duration);
/* `18:30`, or a duration since midnight such as `18h`; from 0 to 24 hours. */
bool vod_parse_time_of_day(const char *text, vod_time *time);
bool vod_parse_amount(const char *text, vod_amount *amount);
/* `5000000`, `5M`, `5Mbit/s` or `5Mbps`. */
bool vod_parse_bitrate(const char *text, double *bits_per_second);

/* Rounds to the nearest nanosecond; `seconds` must be within VOD_TIME_MAX of zero. */
vod_time vod_time_from_seconds(double seconds);

/* The shortest decimal that reads back as exactly `value`. */
vod_word vod_format_number(double value);
/* Exact, in the largest unit that divides it, so that vod_parse_duration reads it back. */
vod_word vod_format_duration(vod_time duration);
/* For people: `14.2 days`, `1.5 TB`, `13,652.5`. */
vod_word vod_format_span(vod_time duration);
vod_word vod_format_bytes(double bytes);
vod_word vod_format_grouped(double value, int decimals);

#endif
