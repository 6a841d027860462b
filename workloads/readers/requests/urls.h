/* What a URL says: the object that a cache would hold, its video, and the session that asked. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_URLS_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_URLS_H

#include "model/params.h"
#include "model/support/buffer.h"
#include "workloads/readers/cells/cell.h"
#include "workloads/readers/requests/video_pattern.h"

/* Start with vod_urls_open. */
typedef struct {
    vod_video_pattern pattern;
    const char *kept_names, *session_name; /* --url-query, and --session-param or NULL */
    bool ignores_host;
    vod_label first_host;
    vod_buffer object, whole, session;
    uint64_t with_tokens; /* URLs that lost a part of their query */
} vod_urls;

/* It is valid until the next is read, and as long as the text that it was read from. */
typedef struct {
    vod_cell object; /* the host unless it is the first one seen, the path, and the query kept */
    vod_cell origin; /* `https://host` if it was written so, else empty */
    vod_cell path, query;         /* these two lie in `object`; the query has its `?` */
    vod_cell session;             /* empty for none */
    bool lost_tokens, lost_query; /* to --url-query; to the server, which left only the `?` */
    vod_cell range;               /* the value of `range=`, or empty */
} vod_url;

typedef enum {
    VOD_URL_FILE,    /* a video, or anything unknown */
    VOD_URL_SEGMENT, /* of HLS or DASH */
    VOD_URL_EXTRA    /* a playlist, an image or the like, which nobody watches */
} vod_url_kind;

/* Free it also on failure. `options` must outlive it. */
bool vod_urls_open(vod_urls *urls, const vod_params *options, vod_error *error);
void vod_urls_free(vod_urls *urls);

/* `host` and `query` are from columns of their own, and may be empty. */
bool vod_url_read(vod_urls *urls, vod_cell text, vod_cell host, vod_cell query, vod_url *url,
                  vod_error *error);
/* Gives what the pattern takes from the URL, which may be nothing, or else the URL itself. */
bool vod_url_video(vod_urls *urls, const vod_url *url, vod_cell *video, vod_error *error);
vod_url_kind vod_url_kind_of(const vod_url *url);
/* Whether it looks like a script's, such as /play.php or /stream, which needs more to name a video.
 */
bool vod_url_is_script(const vod_url *url);

/* The value of `sid` in Common Media Client Data (CTA-5004), or nothing. */
vod_cell vod_cmcd_session(vod_cell data);

#endif
