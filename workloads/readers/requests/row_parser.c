#include "workloads/readers/requests/row_parser.h"

#include "model/support/memory.h"
#include "workloads/readers/rows/notation.h"
#include "workloads/readers/system/videos.h"

#include <stdio.h>
#include <string.h>

/* More than this beyond a range is no header, but the other parts of a request for several. */
enum { LONGEST_HEADERS = 16384 };

bool vod_row_parser_open(vod_row_parser *parser, const vod_params *options,
                         const vod_topology *listed, bool routes, vod_error *error) {
    const vod_time longest = vod_params_time(options, "max-watch");
    *parser = (vod_row_parser){.peers = {listed, routes},
                               .longest_watch = longest > 0 ? longest : VOD_NEVER,
                               .ignores_size = vod_params_flag(options, "ignore-size")};
    return vod_urls_open(&parser->urls, options, error);
}

void vod_row_parser_free(vod_row_parser *parser) {
    vod_urls_free(&parser->urls);
    vod_objects_free(&parser->objects);
    vod_names_free(parser->peers.caches);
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

/* A log that writes a row as the reply or the viewing ends says how long that took. */
static bool step_back_to_start(const vod_table *table, vod_time *start, vod_error *error) {
    vod_time elapsed = 0;
    if (!vod_table_amount(table, VOD_ROLE_ELAPSED, &elapsed, error))
        return false;
    *start -= VOD_MAX(elapsed, 0);
    return vod_table_check(table, VOD_ROLE_ELAPSED,
                           *start < VOD_EARLIEST_TIME ? "goes back before the year 1900" : NULL,
                           error);
}

/* A log may have the whole request line in place of the URL. False for one other than GET. */
static bool cut_request_line(vod_cell *url) {
    const char *first = memchr(url->text, ' ', url->length);
    const char *end = url->text + url->length,
               *last = first ? memrchr(url->text, ' ', url->length) : NULL;
    if (first == last || end - last <= 6 || memcmp(last, " HTTP/", 6) != 0 ||
        memchr(url->text, '/', (size_t)(first - url->text)))
        return true;
    const bool get = vod_cell_among(vod_cell_between(url->text, first), "get");
    *url = vod_cell_between(first + 1, last);
    return get && url->length > 0;
}

/* A URL may be longer than an id. It is then taken as it was written. */
static bool read_url_text(vod_row_parser *parser, const vod_table *table, vod_role role,
                          vod_cell *text, vod_error *error) {
    const vod_cell written = *text = vod_table_cell(table, role);
    const char *fault = vod_cell_id(text, &parser->url_room);
    parser->passed.legacy_ids += parser->url_room.legacy_ids;
    parser->url_room.legacy_ids = 0;
    return vod_table_check(
        table, role,
        written.length > VOD_LONGEST_ID && !memchr(written.text, 0, written.length) ? NULL : fault,
        error);
}

static vod_cell cell_or_nothing(const vod_table *table, vod_role role) {
    const vod_cell cell = vod_table_cell(table, role);
    return cell.length == 0 || vod_cell_is_missing(cell) ? (vod_cell){""} : cell;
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

static bool read_viewing(vod_row_parser *parser, const vod_table *table, vod_row *row,
                         vod_error *error) {
    if (!vod_table_amount(table, VOD_ROLE_LENGTH, &row->length, error) ||
        !read_offset(table, row, error) || !read_rendition(table, row, error))
        return false;
    parser->capped_watches += row->watch > parser->longest_watch;
    row->watch = VOD_MIN(row->watch, parser->longest_watch);
    return true;
}

/* A server may answer a request for a range with the whole object, so the status counts first. */
static bool read_fetch(const vod_row_parser *parser, const vod_table *table, const vod_url *url,
                       int64_t status, vod_row *row, vod_error *error) {
    vod_logged_fetch *fetch = &row->fetch;
    vod_byte_range range;
    if (!vod_table_amount(table, VOD_ROLE_SENT, &fetch->sent_bytes, error) ||
        !vod_table_range(table, &range, error))
        return false;
    if (url->range.length > 0 && vod_read_range(url->range, &range))
        range.first = -1;
    const bool partial = status == 206 || url->range.length > 0 ||
                         (range.first >= 0 && !vod_layout_has(&table->layout, VOD_ROLE_STATUS));
    fetch->sent_bytes = parser->ignores_size ? 0 : VOD_MAX(fetch->sent_bytes, 0);
    fetch->first_byte = !partial                                  ? VOD_WHOLE_OBJECT
                        : range.first < 0 || parser->ignores_size ? VOD_UNPLACED_RANGE
                                                                  : range.first;
    row->size_bytes = parser->ignores_size ? 0 : VOD_MAX(row->size_bytes, range.total);
    if (VOD_MAX(fetch->first_byte, 0) > VOD_LARGEST_OBJECT - fetch->sent_bytes ||
        row->size_bytes > VOD_LARGEST_OBJECT)
        return vod_fail(error, "the object is larger than the limit of 16 TiB");
    const int64_t last = range.last >= 0 ? range.last : row->size_bytes - 1;
    if (fetch->first_byte >= 0 && last >= fetch->first_byte && last < VOD_LARGEST_OBJECT) {
        const int64_t beyond = fetch->sent_bytes - (last + 1 - fetch->first_byte);
        fetch->header_bytes = beyond > 0 && beyond <= LONGEST_HEADERS ? beyond : 0;
    }
    return true;
}

/* What becomes of a row. A malformed one may yet be skipped. */
typedef enum { TAKEN, LEFT_OUT, MALFORMED, FAILED } verdict;

static verdict read_url(vod_row_parser *parser, const vod_table *table, vod_url *url,
                        vod_error *error) {
    const bool apart = table->layout.is_log && vod_layout_has(&table->layout, VOD_ROLE_OBJECT);
    vod_cell text;
    if (!read_url_text(parser, table, apart ? VOD_ROLE_OBJECT : VOD_ROLE_VIDEO, &text, error))
        return MALFORMED;
    if (!cut_request_line(&text)) {
        parser->not_get++;
        return LEFT_OUT;
    }
    return vod_url_read(&parser->urls, text, cell_or_nothing(table, VOD_ROLE_HOST),
                        cell_or_nothing(table, VOD_ROLE_QUERY), url, error)
               ? TAKEN
               : FAILED;
}

/* Sets the row's video, and in a log its object, which has this `key`. */
static verdict find_video(vod_row_parser *parser, vod_table *table, const vod_url *url,
                          uint64_t key, vod_row *row, vod_error *error) {
    const bool is_log = table->layout.is_log;
    if (is_log && vod_layout_has(&table->layout, VOD_ROLE_OBJECT) &&
        !vod_table_id(table, VOD_ROLE_VIDEO, &row->video, error))
        return MALFORMED;
    if (!(is_log ? vod_objects_find(&parser->objects, &parser->urls, url, key, &row->fetch.object,
                                    &row->video, error)
                 : vod_url_video(&parser->urls, url, &row->video, error)))
        return FAILED;
    if (row->video.length > 0)
        return vod_table_check(table, VOD_ROLE_VIDEO,
                               row->video.length > VOD_LONGEST_ID
                                   ? "is longer than the limit of 4,096 bytes"
                                   : NULL,
                               error)
                   ? TAKEN
                   : MALFORMED;
    if (parser->unmatched++ == 0)
        parser->first_unmatched = vod_cell_label(url->object);
    return LEFT_OUT;
}

static void take_fetch(vod_row_parser *parser, const vod_table *table, vod_row *row) {
    vod_object *object = &parser->objects.items[row->fetch.object];
    const vod_outcome outcome = vod_table_outcome(table);
    if (row->size_bytes > 0)
        object->stated_bytes = VOD_MAX(object->stated_bytes, row->size_bytes);
    parser->known_outcomes += outcome != VOD_OUTCOME_UNKNOWN;
    parser->unknown_outcomes += outcome == VOD_OUTCOME_UNKNOWN;
    row->fetch.hit = outcome == VOD_OUTCOME_HIT;
    row->fetch.start = row->start;
    row->fetch.peer = row->peer;
}

/* Without byte counts, only what plays can be given a size. */
static bool is_empty(const vod_row_parser *parser, const vod_layout *layout,
                     const vod_logged_fetch *fetch) {
    return fetch->sent_bytes == 0 &&
           ((vod_layout_has(layout, VOD_ROLE_SENT) && !parser->ignores_size) ||
            parser->objects.items[fetch->object].kind == VOD_URL_EXTRA);
}

static verdict read_row(vod_row_parser *parser, vod_table *table, vod_row *row, vod_error *error) {
    const vod_layout *layout = &table->layout;
    const bool has_url = layout->is_log || parser->urls.pattern.text;
    int64_t status = 0;
    if (!read_status(table, &status, error))
        return MALFORMED;
    if (!delivers(parser, table, status))
        return LEFT_OUT;
    *row = (vod_row){0};
    vod_url url = {.session = {""}};
    vod_client client;
    verdict outcome = has_url ? read_url(parser, table, &url, error) : TAKEN;
    if (outcome != TAKEN)
        return outcome;
    const uint64_t key = layout->is_log ? vod_objects_expect(&parser->objects, &url) : 0;
    if (!vod_table_amount(table, VOD_ROLE_WATCH, &row->watch, error) ||
        (vod_layout_has(layout, VOD_ROLE_TIME) &&
         !(read_times(table, row, error) && step_back_to_start(table, &row->start, error))) ||
        !vod_table_amount(table, VOD_ROLE_SIZE, &row->size_bytes, error) ||
        !(layout->is_log ? read_fetch(parser, table, &url, status, row, error)
                         : read_viewing(parser, table, row, error)) ||
        !vod_client_read(&parser->peers, table, url.session, &client, error) ||
        (!has_url && !vod_table_id(table, VOD_ROLE_VIDEO, &row->video, error)))
        return MALFORMED;
    outcome = has_url ? find_video(parser, table, &url, key, row, error) : TAKEN;
    if (outcome != TAKEN)
        return outcome;
    if (layout->is_log && is_empty(parser, layout, &row->fetch)) {
        parser->empty++;
        return LEFT_OUT;
    }
    if (!vod_client_keep(&parser->peers, &client, &row->fetch.cache, error))
        return FAILED;
    if (!vod_layout_has(layout, VOD_ROLE_TIME))
        row->start = (vod_time)parser->untimed++ * VOD_SECOND;
    row->peer = client.key;
    if (layout->is_log)
        take_fetch(parser, table, row);
    else if (parser->peers.routes && row->fetch.cache)
        row->peer = vod_cache_peer(&parser->peers, row->fetch.cache);
    parser->unnamed_peers += row->peer == VOD_NEW_PEER && vod_layout_has_peers(layout);
    parser->unknown_watches += row->watch < 0 && vod_layout_has_watches(layout);
    return TAKEN;
}

bool vod_row_parser_next(vod_row_parser *parser, vod_table *table, vod_row *row, bool *found,
                         vod_error *error) {
    while (vod_table_next(table, found, error)) {
        const verdict outcome = *found ? read_row(parser, table, row, error) : TAKEN;
        if (outcome == TAKEN)
            return true;
        if (outcome == FAILED || (outcome == MALFORMED && !vod_table_reject(table, error)))
            break;
    }
    return false;
}

bool vod_row_parser_check_peers(const vod_row_parser *parser, const vod_layout *layout,
                                const char *name, vod_error *error) {
    return !parser->peers.listed ||
           (layout && (vod_layout_has_peers(layout) || vod_layout_has(layout, VOD_ROLE_CACHE))) ||
           vod_fail(error,
                    "%s has no peer column, so --topology cannot give its links; name the column "
                    "with --columns, or leave --topology out",
                    name);
}

bool vod_row_parser_describe(const vod_row_parser *parser, vod_notes *notes, vod_error *error) {
    char unmatched[192];
    snprintf(unmatched, sizeof unmatched, "; the first is %s", parser->first_unmatched.text);
    return VOD_NOTE_COUNTS(
               notes, error,
               {"requests_not_get", parser->not_get, "requests other than GET, left out"},
               {"requests_failed", parser->failed, "failed requests, left out"},
               {"requests_redirected", parser->redirected, "redirects and 304 replies, left out"},
               {"requests_unmatched", parser->unmatched,
                "requests that --video-pattern does not match, left out", unmatched},
               {"requests_empty", parser->empty, "requests with no bytes, left out"},
               {"urls_with_tokens", parser->urls.with_tokens,
                "URLs read without their tokens and session ids",
                "; to keep those pass --url-query all"},
               {"watches_capped", parser->capped_watches, "watches cut to --max-watch"},
               {"peers_unnamed", parser->unnamed_peers, "rows without a peer, each a new one"},
               {"watches_unknown", parser->unknown_watches,
                "unknown watches, taken as whole videos"}) &&
           vod_passed_over_describe(&parser->passed, "", notes, error);
}
