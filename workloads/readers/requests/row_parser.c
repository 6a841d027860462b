#include "workloads/readers/requests/row_parser.h"

#include "model/support/memory.h"
#include "workloads/readers/rows/notation.h"
#include "workloads/readers/system/videos.h"

#include <stdio.h>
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

bool vod_row_parser_open(vod_row_parser *parser, const vod_params *options,
                         const vod_topology *listed, vod_error *error) {
    *parser = (vod_row_parser){.listed = listed};
    const char *pattern = vod_params_text(options, "video-pattern");
    if (!pattern)
        return true;
    if (perl_form(pattern))
        return vod_misuse(error, "--video-pattern: extended regular expressions have no %s",
                          perl_form(pattern));
    const int outcome = regcomp(&parser->pattern, pattern, REG_EXTENDED);
    parser->has_pattern = outcome == 0;
    char cause[128] = "";
    regerror(outcome, &parser->pattern, cause, sizeof cause);
    return outcome == 0 ||
           vod_misuse(error, "--video-pattern: '%s' is not an extended regular expression: %s",
                      pattern, cause);
}

void vod_row_parser_free(vod_row_parser *parser) {
    if (parser->has_pattern)
        regfree(&parser->pattern);
}

static bool read_moment(const vod_table *table, vod_role role, vod_moment *moment,
                        vod_error *error) {
    const char *fault =
        vod_row_moment(&table->layout, &table->layout.columns[role], &table->row, moment);
    if (!fault && (moment->unix_ns < VOD_EARLIEST_TIME || moment->unix_ns > VOD_LATEST_TIME))
        fault = "is outside the years 1900 to 2188";
    return vod_table_check(table, role, fault, error);
}

static bool read_start(const vod_table *table, vod_time *start, vod_time *midnight,
                       vod_error *error) {
    vod_moment time, date = {0};
    if (!read_moment(table, VOD_ROLE_TIME, &time, error))
        return false;
    if (vod_layout_has(&table->layout, VOD_ROLE_DATE)) {
        if (!read_moment(table, VOD_ROLE_DATE, &date, error))
            return false;
        if (time.has_date || time.unix_ns < -2 * VOD_DAY)
            return vod_table_check(table, VOD_ROLE_TIME, "is not a time of day", error);
        if (!date.has_zone && date.unix_ns % VOD_DAY != 0)
            return vod_table_check(
                table, VOD_ROLE_DATE,
                "has a time of day of its own; choose with --columns time=NAME,...", error);
    }
    *start = date.unix_ns + time.unix_ns;
    *midnight = time.has_date ? *start - (*start % VOD_DAY + VOD_DAY) % VOD_DAY : date.unix_ns;
    return true;
}

static bool read_times(const vod_table *table, vod_row *row, vod_error *error) {
    vod_time midnight = 0;
    vod_moment end;
    if (!read_start(table, &row->start, &midnight, error))
        return false;
    const vod_cell written = vod_cell_trim(vod_table_cell(table, VOD_ROLE_END));
    if (vod_cell_is_missing(written) || vod_cell_among(written, "-1 -1.0"))
        return true;
    if (!read_moment(table, VOD_ROLE_END, &end, error))
        return false;
    /* An end that is only a time of day may lie after midnight. */
    if (!end.has_date && table->layout.columns[VOD_ROLE_END].worded)
        end.unix_ns += midnight + (midnight + end.unix_ns < row->start ? VOD_DAY : 0);
    row->watch = end.unix_ns - row->start;
    return vod_table_check(table, VOD_ROLE_END,
                           row->watch < 0              ? "is before the start"
                           : row->watch > VOD_TIME_MAX ? "is over 100 years after the start"
                                                       : NULL,
                           error);
}

/* Squid writes TCP_MISS/200, and CloudFront 000 when the client left before the reply. */
static bool read_status(const vod_table *table, int64_t *status, vod_error *error) {
    vod_cell cell = vod_table_cell(table, VOD_ROLE_STATUS);
    const char *slash = memrchr(cell.text, '/', cell.length);
    if (slash)
        cell = vod_cell_between(slash + 1, cell.text + cell.length);
    *status = vod_layout_has(&table->layout, VOD_ROLE_STATUS) ? 0 : 200;
    return vod_cell_is_missing(cell) ||
           vod_table_check(table, VOD_ROLE_STATUS, vod_read_scaled(cell, VOD_MARK_POINT, 1, status),
                           error);
}

static bool delivers(vod_row_parser *parser, const vod_table *table, int64_t status) {
    if (vod_layout_has(&table->layout, VOD_ROLE_METHOD) &&
        !vod_cell_among(vod_cell_trim(vod_table_cell(table, VOD_ROLE_METHOD)), "get"))
        parser->not_get++;
    else if (status / 100 == 3)
        parser->redirected++;
    else if (status / 100 != 2)
        parser->failed++;
    else
        return true;
    return false;
}

/* A log may have the whole request line in place of the URL, or the query in a column of its own.
 * False for a request other than GET. */
static bool complete_url(vod_row_parser *parser, const vod_table *table, vod_cell *url) {
    const char *first = memchr(url->text, ' ', url->length);
    const char *end = url->text + url->length, *last = memrchr(url->text, ' ', url->length);
    if (first != last && end - last > 6 && memcmp(last, " HTTP/", 6) == 0 &&
        !memchr(url->text, '/', (size_t)(first - url->text))) {
        const bool get = vod_cell_among(vod_cell_between(url->text, first), "get");
        parser->not_get += !get;
        *url = vod_cell_between(first + 1, last);
        return get && url->length > 0;
    }
    const vod_cell query = vod_table_cell(table, VOD_ROLE_QUERY);
    if (vod_cell_is_missing(query) || url->length + 1 >= sizeof parser->url ||
        memchr(url->text, '?', url->length))
        return true;
    size_t length = url->length;
    memcpy(parser->url, url->text, length);
    parser->url[length++] = '?';
    for (uint32_t i = query.text[0] == '?'; i < query.length && length < sizeof parser->url; i++)
        if (query.text[i] > ' ' && query.text[i] < 0x7F)
            parser->url[length++] = query.text[i];
    *url = vod_cell_between(parser->url, parser->url + length);
    return true;
}

/* The first group that takes part in a match with the first `length` bytes of the URL. */
static vod_cell match_video(const vod_row_parser *parser, vod_cell url, size_t length) {
    char text[VOD_LONGEST_ID + 1];
    memcpy(text, url.text, length);
    text[length] = '\0';
    regmatch_t matches[10];
    size_t group = parser->pattern.re_nsub > 0;
    const bool matched = regexec(&parser->pattern, text, VOD_COUNT(matches), matches, 0) == 0;
    while (matched && group + 1 < VOD_COUNT(matches) && matches[group].rm_so < 0)
        group++;
    return matched && matches[group].rm_so >= 0
               ? vod_cell_between(url.text + matches[group].rm_so, url.text + matches[group].rm_eo)
               : vod_cell_of("");
}

/* Narrows the row's video from a URL to its id. False if the pattern does not match. */
static bool find_video(vod_row_parser *parser, vod_row *row) {
    const vod_cell url = row->video;
    const char *query = memchr(url.text, '?', url.length);
    const char *path_end = query ? query : url.text + url.length;
    const char *dot = memrchr(url.text, '.', (size_t)(path_end - url.text));
    const vod_cell kind = vod_cell_between(dot ? dot + 1 : path_end, path_end);
    const bool segment = vod_cell_among(kind, "ts m4s m3u8 mpd cmfv cmfa aac m4f f4f");
    row->is_piece |= memmem(path_end, url.length - (size_t)(path_end - url.text), "range=", 6) != 0;
    if (!parser->has_pattern) {
        if (segment && parser->segments++ == 0)
            parser->first_segment = vod_cell_label(url);
        /* After a media file's name, a query holds only tokens. In /watch?v=1 it is the id. */
        if (segment ||
            vod_cell_among(kind, "mp4 m4v m4a webm mkv mov avi flv wmv mpg mpeg ogv 3gp"))
            row->video = vod_cell_between(url.text, path_end);
        return true;
    }
    /* The path first, so that a viewer's token does not become part of the id. */
    row->video = match_video(parser, url, (size_t)(path_end - url.text));
    if (row->video.length == 0 && query)
        row->video = match_video(parser, url, url.length);
    if (row->video.length == 0) {
        if (parser->unmatched++ == 0)
            parser->first_unmatched = vod_cell_label(url);
        return false;
    }
    const char *end = row->video.text + row->video.length;
    /* A video that is a folder comes in several files. */
    row->is_piece |=
        segment || (end < path_end && memchr(end - 1, '/', (size_t)(path_end - end) + 1));
    return true;
}

static bool keep_peer_id(vod_row_parser *parser, vod_table *table, vod_peer peer,
                         vod_error *error) {
    vod_cell id = vod_table_cell(table, VOD_ROLE_PEER);
    uint32_t number = 0;
    return vod_names_add_decimals(parser->peer_keys, &peer, 1, error) &&
           (peer < vod_names_count(parser->peer_ids) || vod_cell_id(&id, &table->id) ||
            vod_names_add(parser->peer_ids, id.text, id.length, &number, error));
}

/* Where play stopped tells where it started, or else how long it lasted. */
static bool read_offset(const vod_table *table, vod_row *row, vod_error *error) {
    vod_time offset = 0, stop = 0;
    if (!vod_table_amount(table, VOD_ROLE_OFFSET, &offset, error) ||
        !vod_table_amount(table, VOD_ROLE_STOP_OFFSET, &stop, error))
        return false;
    if (offset < 0 && stop >= 0 && row->watch >= 0)
        offset = stop - row->watch;
    row->offset = VOD_MAX(offset, 0);
    if (row->watch >= 0 || stop < 0)
        return true;
    row->watch = stop - row->offset;
    return vod_table_check(table, VOD_ROLE_STOP_OFFSET,
                           row->watch < 0 ? "is before the offset" : NULL, error);
}

static bool read_rendition(const vod_table *table, vod_row *row, vod_error *error) {
    row->rendition = vod_table_cell(table, VOD_ROLE_RENDITION);
    if (row->rendition.length > 0 && vod_cell_is_missing(row->rendition))
        row->rendition.length = 0;
    if (!vod_table_amount(table, VOD_ROLE_BITRATE, &row->bits_per_second, error))
        return false;
    if (row->length <= 0 && row->size_bytes > 0 && row->bits_per_second > 0)
        row->length = vod_playing_time((double)row->size_bytes, (double)row->bits_per_second / 8);
    return true;
}

static bool read_cells(vod_row_parser *parser, vod_table *table, vod_row *row, vod_error *error) {
    const bool named = vod_cell_trim(vod_table_cell(table, VOD_ROLE_PEER)).length > 0;
    return vod_table_amount(table, VOD_ROLE_WATCH, &row->watch, error) &&
           (!vod_layout_has(&table->layout, VOD_ROLE_TIME) || read_times(table, row, error)) &&
           vod_table_amount(table, VOD_ROLE_LENGTH, &row->length, error) &&
           vod_table_amount(table, table->layout.is_log ? VOD_ROLE_SENT : VOD_ROLE_SIZE,
                            &row->size_bytes, error) &&
           read_offset(table, row, error) && read_rendition(table, row, error) &&
           ((!named && !parser->listed) ||
            vod_table_peer(table, parser->listed, &row->peer, error));
}

/* `wanted` is false if the row is skipped or left out. */
static bool read_row(vod_row_parser *parser, vod_table *table, vod_row *row, bool *wanted,
                     vod_error *error) {
    const vod_layout *layout = &table->layout;
    int64_t status = 0;
    *wanted = false;
    if (!read_status(table, &status, error))
        return vod_table_reject(table, error);
    if (!delivers(parser, table, status))
        return true;
    *row = (vod_row){.peer = VOD_NEW_PEER, .is_piece = status == 206};
    if (!read_cells(parser, table, row, error))
        return vod_table_reject(table, error);
    if (parser->peer_ids && row->peer >> 63 && !keep_peer_id(parser, table, row->peer, error))
        return false;
    if (!vod_table_id(table, VOD_ROLE_VIDEO, &row->video, error))
        return vod_table_reject(table, error);
    *wanted = !(layout->is_log || parser->has_pattern) ||
              (complete_url(parser, table, &row->video) && find_video(parser, row));
    if (!*wanted)
        return true;
    if (!vod_layout_has(layout, VOD_ROLE_TIME))
        row->start = (vod_time)parser->untimed++ * VOD_SECOND;
    parser->unnamed_peers += row->peer == VOD_NEW_PEER && vod_layout_has(layout, VOD_ROLE_PEER);
    parser->unknown_watches += row->watch < 0 && (vod_layout_has_watches(layout));
    return true;
}

bool vod_row_parser_next(vod_row_parser *parser, vod_table *table, vod_row *row, bool *found,
                         vod_error *error) {
    for (bool wanted = false; !wanted;) {
        if (!vod_table_next(table, found, error))
            return false;
        if (!*found)
            break;
        if (!read_row(parser, table, row, &wanted, error))
            return false;
    }
    return true;
}

bool vod_row_parser_check_peers(const vod_row_parser *parser, bool has_peers, const char *name,
                                vod_error *error) {
    return has_peers || !parser->listed ||
           vod_fail(error,
                    "%s has no peer column, so --topology cannot give its links; name the column "
                    "with --columns, or leave --topology out",
                    name);
}

bool vod_row_parser_describe(const vod_row_parser *parser, vod_notes *notes, vod_error *error) {
    char unmatched[192], segment[256];
    snprintf(unmatched, sizeof unmatched, "; the first is %s", parser->first_unmatched.text);
    snprintf(segment, sizeof segment,
             "; --video-pattern takes the video from a URL such as %s, and joins them",
             parser->first_segment.text);
    return VOD_NOTE_COUNTS(
               notes, error,
               {"requests_not_get", parser->not_get, "requests other than GET, left out"},
               {"requests_failed", parser->failed, "failed requests, left out"},
               {"requests_redirected", parser->redirected, "redirects and 304 replies, left out"},
               {"requests_unmatched", parser->unmatched,
                "requests that --video-pattern does not match, left out", unmatched},
               {"segments_as_videos", parser->segments,
                "warning: segments and playlists, each taken for a video", segment},
               {"peers_unnamed", parser->unnamed_peers, "rows without a peer, each a new one"},
               {"watches_unknown", parser->unknown_watches,
                "unknown watches, taken as whole videos"}) &&
           vod_passed_over_describe(&parser->passed, "", notes, error);
}
