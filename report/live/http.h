/* The little of HTTP that the live view needs: GET and HEAD, one request a connection.
 *
 * libevent's own evhttp is not used because, up to 2.1, it can limit neither the number of
 * connections nor the whole time that a request takes; its timeout restarts with every byte. */
#ifndef VODEMU_REPORT_LIVE_HTTP_H
#define VODEMU_REPORT_LIVE_HTTP_H

#include "model/support/buffer.h"

enum { VOD_HTTP_MOST_REQUEST_BYTES = 16384 };

typedef enum {
    VOD_HTTP_INCOMPLETE = 0,
    VOD_HTTP_OK = 200,
    VOD_HTTP_BAD_REQUEST = 400,
    VOD_HTTP_FORBIDDEN = 403,
    VOD_HTTP_NOT_FOUND = 404,
    VOD_HTTP_BAD_METHOD = 405,
    VOD_HTTP_TOO_LARGE = 431,
    VOD_HTTP_UNAVAILABLE = 503
} vod_http_status;

typedef struct {
    bool head;
    char path[64];  /* without the query; empty when it is longer than any that is served */
    char host[256]; /* without the port or brackets; HTTP/1.0 may leave it empty */
} vod_http_request;

/* Reads the bytes received so far. */
vod_http_status vod_http_parse(const char *bytes, size_t length, vod_http_request *request);

/* Whether a request for `host` is meant for a server that the user bound to `bound`. Any other name
 * may be a hostile site's, pointed at this machine to read the page (DNS rebinding). */
bool vod_http_host_allowed(const char *host, const char *bound, bool loopback);

/* Appends a reply. Without `body` it explains the status in plain text. */
void vod_http_reply(vod_buffer *reply, vod_http_status status, bool head, const char *type,
                    const vod_buffer *body);

#endif
