#include "workloads/readers/requests/urls.h"

#include "model/support/macros.h"

#include <string.h>
#include <strings.h>

/* Parameters that say who asks, or until when, rather than what for: those of the signed URLs of
 * CloudFront, Akamai, Google, Azure, Bunny, Wowza and nginx, of media servers, and of players. */
static const char token_names[] =
    "token access_token auth auth_key auth_token authtoken jwt api_key apikey sig signature hmac "
    "md5 expires expiry exp sp policy key-pair-id keyname urlprefix hdnts hdnea hdntl __token__ "
    "bcdn_token token_path wmsauthsign session sessionid session_id playsessionid deviceid "
    "user_id userid cmcd _ cb cachebuster rand nonce";
/* To a script, a short value of these may as well be an episode, a title or a stream. A time or a
 * random id has at least 8 characters. */
static const char vague_token_names[] = "e t st se sv sid uid";
enum { SHORTEST_VAGUE_TOKEN = 8 };
static const char *const token_prefixes[] = {"x-amz-", "x-goog-", "x-plex-", "wowzatoken", "utm_"};

bool vod_urls_open(vod_urls *urls, const vod_params *options, vod_error *error) {
    *urls = (vod_urls){.kept_names = vod_params_text(options, "url-query"),
                       .session_name = vod_params_text(options, "session-param"),
                       .ignores_host = vod_params_is(options, "url-host", "ignore")};
    return vod_video_pattern_open(&urls->pattern, vod_params_text(options, "video-pattern"), error);
}

void vod_urls_free(vod_urls *urls) {
    vod_video_pattern_free(&urls->pattern);
    vod_buffer_free(&urls->object);
    vod_buffer_free(&urls->whole);
    vod_buffer_free(&urls->session);
}

static const char *end_of(vod_cell cell) {
    return cell.text + cell.length;
}

/* Takes the text up to the first `mark`, and that mark. */
static vod_cell take_until(vod_cell *cell, char mark) {
    const char *begin = cell->text, *end = end_of(*cell),
               *found = memchr(begin, mark, cell->length);
    *cell = vod_cell_between(found ? found + 1 : end, end);
    return vod_cell_between(begin, found ? found : end);
}

static bool is_same(vod_cell a, vod_cell b) {
    return a.length == b.length && strncasecmp(a.text, b.text, a.length) == 0;
}

static void append(vod_buffer *buffer, vod_cell cell) {
    vod_buffer_append(buffer, cell.text, cell.length);
}

vod_cell vod_cmcd_session(vod_cell data) {
    while (data.length > 0) {
        vod_cell value = take_until(&data, ',');
        if (!vod_cell_among(vod_cell_trim(take_until(&value, '=')), "sid"))
            continue;
        while (value.length > 0 && strchr("\"\\", value.text[0]))
            take_until(&value, value.text[0]);
        while (value.length > 0 && strchr("\"\\", end_of(value)[-1]))
            value.length--;
        return value;
    }
    return data;
}

/* Undoes the escapes of printable ASCII, which is all that an id needs. Some logs escape twice. */
static vod_cell unescape(vod_cell value, vod_buffer *room) {
    static const char hex[] = "0123456789abcdef";
    vod_buffer_clear(room);
    append(room, value);
    size_t length = 0;
    for (size_t i = 0; i < room->length; i++) {
        char *at = room->bytes + length;
        *at = room->bytes[i];
        const char *low = length >= 2 && at[-2] == '%' && at[-1] >= '2' && at[-1] <= '7' && *at
                              ? strchr(hex, vod_lower(*at))
                              : NULL;
        if (low)
            at[-2] = (char)(16 * (at[-1] - '0') + (low - hex));
        length = low ? length - 1 : length + 1;
    }
    return vod_cell_between(vod_buffer_text(room), vod_buffer_text(room) + length);
}

static bool names_file(vod_cell path) {
    const char *dot = memrchr(path.text, '.', path.length);
    const vod_cell ending = vod_cell_between(dot ? dot + 1 : path.text, end_of(path));
    return dot && !memchr(ending.text, '/', ending.length) &&
           !vod_cell_among(ending, "php asp aspx ashx cgi jsp");
}

static bool is_token(const vod_urls *urls, vod_cell path, vod_cell name, vod_cell value) {
    bool token = vod_cell_among(name, token_names) ||
                 (vod_cell_among(name, vague_token_names) &&
                  (value.length >= SHORTEST_VAGUE_TOKEN || names_file(path))) ||
                 (urls->session_name && is_same(name, vod_cell_of(urls->session_name)));
    for (size_t i = 0; !token && i < VOD_COUNT(token_prefixes); i++)
        token = name.length > strlen(token_prefixes[i]) &&
                strncasecmp(name.text, token_prefixes[i], strlen(token_prefixes[i])) == 0;
    return token;
}

/* Whether the pattern holds `NAME=`, and so may take the video from that parameter. */
static bool is_in_pattern(const char *pattern, vod_cell name) {
    for (const char *at = pattern; at && (at = strchr(at, '=')); at++) {
        const char *begin = at;
        while (begin > pattern &&
               (vod_is_letter(begin[-1]) || vod_is_digit(begin[-1]) || strchr("_-", begin[-1])))
            begin--;
        if (is_same(name, vod_cell_between(begin, at)))
            return true;
    }
    return false;
}

static bool names_object(const vod_urls *urls, vod_cell path, vod_cell name, vod_cell value) {
    if (strcmp(urls->kept_names, "all") == 0 || is_in_pattern(urls->pattern.text, name))
        return true;
    if (strcmp(urls->kept_names, "auto") == 0)
        return !is_token(urls, path, name, value);
    for (vod_cell names = vod_cell_of(urls->kept_names); names.length > 0;)
        if (is_same(name, vod_cell_trim(take_until(&names, ','))))
            return true;
    return false;
}

static void read_query(vod_urls *urls, vod_cell query, vod_url *url) {
    const char *mark = "?";
    vod_cell named = vod_cell_of(""), data = named;
    while (query.length > 0) {
        const vod_cell parameter = take_until(&query, '&');
        if (parameter.length == 0)
            continue;
        vod_cell value = parameter;
        const vod_cell name = take_until(&value, '=');
        if (urls->session_name && is_same(name, vod_cell_of(urls->session_name)))
            named = value;
        if (is_same(name, vod_cell_of("cmcd")))
            data = value;
        if (is_same(name, vod_cell_of("range")) && memchr(value.text, '-', value.length) &&
            vod_is_digit(value.text[0])) {
            url->range = value;
        } else if (names_object(urls, url->path, name, value)) {
            vod_buffer_add(&urls->object, mark);
            append(&urls->object, parameter);
            mark = "&";
        } else {
            url->lost_tokens = true;
        }
    }
    urls->with_tokens += url->lost_tokens;
    url->session = named.length > 0 || data.length == 0
                       ? named
                       : vod_cmcd_session(unescape(data, &urls->session));
}

/* Takes `scheme://host` off the text, if it starts so, and then also gives the host. */
static vod_cell take_origin(vod_cell *text, vod_cell *host) {
    const char *begin = text->text, *end = end_of(*text), *at = begin;
    while (at < end && vod_is_letter(*at))
        at++;
    if (at == begin || end - at < 3 || memcmp(at, "://", 3) != 0)
        return vod_cell_between(begin, begin);
    const char *const name = at + 3;
    for (at = name; at < end && *at != '/' && *at != '?';)
        at++;
    *host = vod_cell_between(name, at);
    *text = vod_cell_between(at, end);
    return vod_cell_between(begin, at);
}

/* A log may write one URL with its host and without, so the first host is left unsaid. */
static vod_cell other_host(vod_urls *urls, vod_cell host) {
    const char *colon = memrchr(host.text, ':', host.length);
    if (colon && vod_cell_among(vod_cell_between(colon, end_of(host)), ":80 :443"))
        host = vod_cell_between(host.text, colon);
    if (!urls->first_host.text[0])
        urls->first_host = vod_cell_label(host);
    return is_same(host, vod_cell_of(urls->first_host.text)) ? vod_cell_of("") : host;
}

bool vod_url_read(vod_urls *urls, vod_cell text, vod_cell host, vod_cell query, vod_url *url,
                  vod_error *error) {
    const vod_cell none = vod_cell_between(text.text, text.text);
    *url = (vod_url){
        .origin = take_origin(&text, &host), .query = none, .session = none, .range = none};
    url->object = url->path = take_until(&text, '?');
    url->lost_query = text.length == 0 && query.length == 0 && end_of(url->path) < text.text;
    if (text.length > 0)
        query = text;
    else if (query.length > 0 && query.text[0] == '?')
        take_until(&query, '?');
    if (host.length > 0)
        host = urls->ignores_host ? none : other_host(urls, host);
    if (host.length == 0 && query.length == 0)
        return true;
    vod_buffer *object = &urls->object;
    vod_buffer_clear(object);
    append(object, host);
    append(object, url->path);
    read_query(urls, query, url);
    if (!vod_buffer_check(object, error) || !vod_buffer_check(&urls->session, error))
        return false;
    const char *path = object->bytes + host.length;
    url->object = vod_cell_between(object->bytes, object->bytes + object->length);
    url->path = vod_cell_between(path, path + url->path.length);
    url->query = vod_cell_between(end_of(url->path), end_of(url->object));
    return true;
}

bool vod_url_video(vod_urls *urls, const vod_url *url, vod_cell *video, vod_error *error) {
    vod_buffer *whole = &urls->whole;
    vod_buffer_clear(whole);
    append(whole, url->origin);
    append(whole, url->path);
    append(whole, url->query);
    if (!vod_buffer_check(whole, error))
        return false;
    char *const begin = whole->bytes, *const end = begin + whole->length;
    *video = vod_cell_between(urls->pattern.text   ? end
                              : urls->ignores_host ? begin + url->origin.length
                                                   : begin,
                              end);
    /* The path alone comes first, so that neither host nor query becomes part of the id. */
    for (int with_origin = 0; with_origin <= (url->origin.length > 0); with_origin++)
        for (int with_query = 0; with_query <= (url->query.length > 0); with_query++)
            if (urls->pattern.text && video->length == 0)
                *video = vod_video_pattern_match(&urls->pattern,
                                                 with_origin ? begin : begin + url->origin.length,
                                                 with_query ? end : end - url->query.length);
    return true;
}

bool vod_url_is_script(const vod_url *url) {
    return !vod_cell_has_digit(url->path) && !names_file(url->path);
}

vod_url_kind vod_url_kind_of(const vod_url *url) {
    const char *slash = memrchr(url->path.text, '/', url->path.length);
    vod_cell rest = vod_cell_between(slash ? slash + 1 : url->path.text, end_of(url->path));
    /* Parameters may follow a name, as in `a.m3u8;jsessionid=1` and `Manifest(format=mpd)`. */
    const vod_cell name = take_until(&rest, ';');
    rest = name;
    const char *dot = memrchr(name.text, '.', name.length);
    const vod_cell ending = vod_cell_between(dot ? dot + 1 : end_of(name), end_of(name));
    /* Whole files end so too, but seldom in a number. */
    const bool numbered =
        dot && dot > name.text && vod_is_digit(dot[-1]) && vod_cell_among(ending, "m4v m4a");
    if (numbered || vod_cell_among(ending, "ts m4s cmfv cmfa aac m4f f4f"))
        return VOD_URL_SEGMENT;
    if (vod_cell_among(take_until(&rest, '('), "manifest") ||
        vod_cell_among(ending,
                       "m3u8 m3u mpd f4m key vtt webvtt srt ttml jpg jpeg png gif webp avif "
                       "svg ico bif css js woff woff2"))
        return VOD_URL_EXTRA;
    return VOD_URL_FILE;
}
