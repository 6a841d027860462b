#include "drive/origin.h"

#include "model/support/memory.h"

#include <ctype.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/http.h>
#include <event2/listener.h>
#include <inttypes.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { HTTP_PARTIAL = 206, HTTP_BAD_RANGE = 416, MOST_HEADER_BYTES = 1 << 16 };
/* A resource never changes, so one validator of each kind serves for all. */
static const char ENTITY_TAG[] = "\"1\"", LAST_MODIFIED[] = "Sat, 01 Jan 2000 00:00:00 GMT";

struct vod_origin {
    vod_origin_settings settings;
    struct evhttp *http;
    struct evconnlistener *listener; /* which `http` owns */
    bool out_of_memory;
    size_t connection_count;
    /* evhttp has no limit on these, and tells of none that closes before its first request. So
     * each is held by a reference of ours, and is known to be closed when its callbacks are gone.
     */
    struct bufferevent *connections[];
};

/* A number past INT64_MAX counts as that. */
static bool take_number(const char **text, int64_t *number) {
    char *end = NULL;
    if (!isdigit((unsigned char)**text))
        return false;
    *number = strtoll(*text, &end, 10);
    *text = end;
    return true;
}

int vod_origin_range(const char *header, int64_t bytes, int64_t *first, int64_t *end) {
    static const char unit[] = "bytes=";
    int64_t from = 0, to = INT64_MAX;
    *first = 0;
    *end = bytes;
    if (!header || strncasecmp(header, unit, strlen(unit)) != 0)
        return HTTP_OK;
    header += strlen(unit);
    const bool has_from = take_number(&header, &from);
    if (*header != '-')
        return HTTP_OK;
    header++;
    const bool has_to = take_number(&header, &to);
    if (*header || !(has_from || has_to) || to < from)
        return HTTP_OK;
    *first = has_from ? VOD_MIN(from, bytes) : bytes - VOD_MIN(to, bytes);
    *end = has_from ? VOD_MIN(to, bytes - 1) + 1 : bytes;
    return *first < *end ? HTTP_PARTIAL : HTTP_BAD_RANGE;
}

static bool is_current(const char *validator) {
    return validator &&
           (strcmp(validator, ENTITY_TAG) == 0 || strcmp(validator, LAST_MODIFIED) == 0);
}

static int choose_reply(const struct evkeyvalq *asked, int64_t bytes, int64_t *first,
                        int64_t *end) {
    const char *tag = evhttp_find_header(asked, "If-None-Match");
    const char *condition = evhttp_find_header(asked, "If-Range");
    if (is_current(tag ? tag : evhttp_find_header(asked, "If-Modified-Since")))
        return HTTP_NOTMODIFIED;
    const bool ranged = !condition || is_current(condition);
    return vod_origin_range(ranged ? evhttp_find_header(asked, "Range") : NULL, bytes, first, end);
}

static bool add_headers(struct evkeyvalq *headers, int status, int64_t bytes, int64_t first,
                        int64_t end) {
    char length[24], range[80];
    snprintf(length, sizeof length, "%" PRId64, end - first);
    if (status == HTTP_BAD_RANGE)
        snprintf(range, sizeof range, "bytes */%" PRId64, bytes);
    else
        snprintf(range, sizeof range, "bytes %" PRId64 "-%" PRId64 "/%" PRId64, first, end - 1,
                 bytes);
    const char *const fields[][2] = {
        {"Content-Type", "application/octet-stream"},
        {"Cache-Control", status == HTTP_BAD_RANGE ? "no-store" : "public, max-age=31536000"},
        {"ETag", ENTITY_TAG},
        {"Last-Modified", LAST_MODIFIED},
        {"Accept-Ranges", "bytes"},
        {"Content-Length", status == HTTP_NOTMODIFIED ? NULL : length},
        {"Content-Range", status == HTTP_PARTIAL || status == HTTP_BAD_RANGE ? range : NULL}};
    for (size_t i = 0; i < VOD_COUNT(fields); i++)
        if (fields[i][1] && evhttp_add_header(headers, fields[i][0], fields[i][1]) != 0)
            return false;
    return true;
}

/* By reference, so a body takes next to no memory. */
static bool add_body(struct evbuffer *body, const vod_content *content, vod_resource resource,
                     int64_t first, int64_t end) {
    while (first < end) {
        size_t length = (size_t)VOD_MIN(end - first, VOD_CONTENT_BYTES);
        const unsigned char *bytes = vod_content_at(content, resource, first, &length);
        if (evbuffer_add_reference(body, bytes, length, NULL, NULL) != 0)
            return false;
        first += (int64_t)length;
    }
    return true;
}

static void on_request(struct evhttp_request *request, void *argument) {
    vod_origin *origin = argument;
    const vod_origin_settings *settings = &origin->settings;
    const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
    vod_resource resource;
    if (!path || !vod_resource_parse(path, &resource) ||
        !settings->has(settings->context, resource)) {
        evhttp_send_reply(request, HTTP_NOTFOUND, NULL, NULL);
        return;
    }
    int64_t first = 0, end = 0;
    const int status =
        choose_reply(evhttp_request_get_input_headers(request), resource.bytes, &first, &end);
    const int64_t sent = evhttp_request_get_command(request) == EVHTTP_REQ_HEAD ? 0 : end - first;
    if (!add_headers(evhttp_request_get_output_headers(request), status, resource.bytes, first,
                     end) ||
        !add_body(evhttp_request_get_output_buffer(request), settings->content, resource, first,
                  first + sent)) {
        origin->out_of_memory = true;
        return;
    }
    settings->sending(settings->context, resource, sent);
    evhttp_send_reply(request, status, NULL, NULL);
}

static void forget_closed(vod_origin *origin) {
    for (size_t i = origin->connection_count; i-- > 0;) {
        void *owner = NULL;
        bufferevent_getcb(origin->connections[i], NULL, NULL, NULL, &owner);
        if (owner)
            continue;
        bufferevent_decref(origin->connections[i]);
        origin->connections[i] = origin->connections[--origin->connection_count];
    }
}

static struct bufferevent *on_connection(struct event_base *base, void *argument) {
    vod_origin *origin = argument;
    forget_closed(origin);
    if (origin->connection_count == origin->settings.most_connections)
        return NULL;
    struct bufferevent *connection = bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);
    if (!connection)
        return NULL;
    bufferevent_set_max_single_write(connection, EV_SSIZE_MAX);
    bufferevent_incref(connection);
    origin->connections[origin->connection_count++] = connection;
    if (origin->connection_count == origin->settings.most_connections)
        evconnlistener_disable(origin->listener);
    return connection;
}

/* Out of descriptors, as a rule. The connection waits, as it does at the limit. */
static void on_accept_error(struct evconnlistener *listener, void *argument) {
    (void)argument;
    evconnlistener_disable(listener);
}

bool vod_origin_tend(vod_origin *origin, vod_error *error) {
    forget_closed(origin);
    if (origin->connection_count < origin->settings.most_connections)
        evconnlistener_enable(origin->listener);
    return !origin->out_of_memory || vod_no_memory(error);
}

vod_origin *vod_origin_open(struct event_base *base, int socket, vod_origin_settings settings,
                            vod_error *error) {
    vod_origin *origin =
        vod_alloc(1, sizeof *origin + settings.most_connections * sizeof(void *), error);
    if (!origin)
        return NULL;
    /* Connections inherit this. Without it, the end of a body can wait 40 ms for an ACK. */
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    origin->settings = settings;
    origin->http = evhttp_new(base);
    if (origin->http)
        origin->listener = evconnlistener_new(base, NULL, NULL, LEV_OPT_CLOSE_ON_EXEC, 0, socket);
    if (!origin->listener || !evhttp_bind_listener(origin->http, origin->listener)) {
        if (origin->listener)
            evconnlistener_free(origin->listener);
        vod_origin_close(origin);
        vod_no_memory(error);
        return NULL;
    }
    evconnlistener_set_error_cb(origin->listener, on_accept_error);
    evhttp_set_bevcb(origin->http, on_connection, origin);
    evhttp_set_gencb(origin->http, on_request, origin);
    evhttp_set_allowed_methods(origin->http, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD);
    evhttp_set_max_headers_size(origin->http, MOST_HEADER_BYTES);
    evhttp_set_max_body_size(origin->http, 0);
    evhttp_set_timeout(origin->http, settings.idle_seconds);
    return origin;
}

void vod_origin_close(vod_origin *origin) {
    if (!origin)
        return;
    if (origin->http)
        evhttp_free(origin->http);
    forget_closed(origin);
    free(origin);
}
