#include "drive/client.h"

#include "model/support/memory.h"
#include "model/support/wall_clock.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <event2/http.h>
#include <event2/http_struct.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

enum { HTTP_PARTIAL = 206, MOST_HEADER_BYTES = 1 << 16 };
/* What libevent 2.1 reads at once, and what we add: a large read that stays in the CPU's cache. */
enum { LIBEVENT_READ_BYTES = 4096, FURTHER_READ_BYTES = 256 << 10 };

/* No server closes a connection for having been idle so briefly. */
static const double BRIEF_IDLE_SECONDS = 0.5;

typedef struct connection {
    vod_client *client;
    struct evhttp_connection *http;
    struct event *again; /* sends the request once more, from outside evhttp's callbacks */
    struct connection *next_free;
    bool reused;       /* it has had a reply since it last failed */
    double open_until; /* before then, the cache has no reason to close it */

    vod_get get;
    double sent_at;
    bool busy, answered, malformed, dropped;
    int64_t expected_bytes, checked_bytes;
} connection;

struct vod_client {
    vod_client_settings settings;
    struct event_base *base;
    uint64_t replies;
    bool failed;
    vod_error fault;
    bool lent; /* `further` is a part of some connection's input */
    char further[FURTHER_READ_BYTES];
    connection *free; /* the one used last comes first, so few are opened and they stay warm */
    connection connections[];
};

/* Reports what has been put in `fault`. */
static void give_up(connection *self) {
    vod_client *client = self->client;
    client->failed = true;
    vod_error_prefix(&client->fault, "GET %s%s: ", client->settings.target->url,
                     vod_resource_path(self->get.resource).text);
    client->settings.done(client->settings.context,
                          &(vod_get_outcome){self->get.number, .fault = &client->fault});
}

static bool check_head(connection *self, struct evhttp_request *reply, vod_error *error) {
    const struct evkeyvalq *headers = evhttp_request_get_input_headers(reply);
    const int status = evhttp_request_get_response_code(reply);
    const vod_get *get = &self->get;
    /* A server may ignore a range. */
    self->expected_bytes = status == HTTP_PARTIAL ? get->bytes : get->resource.bytes;
    if (status / 100 == 3)
        return vod_fail(error,
                        "the cache answered with status %d, and vodemu follows no redirect; "
                        "give the cache itself as --target",
                        status);
    if (status != HTTP_OK && status != HTTP_PARTIAL)
        return vod_fail(error,
                        "the cache answered with the error %d; see its log, and check that "
                        "its origin is the one that --origin names",
                        status);
    const char *length = evhttp_find_header(headers, "Content-Length");
    if (length && strtoll(length, NULL, 10) != self->expected_bytes)
        return vod_fail(error,
                        "wrong bytes: the cache's reply has a length of %.30s, not %" PRId64
                        "; check its origin, and that it leaves bodies as they are",
                        length, self->expected_bytes);
    if (status == HTTP_OK)
        return true;
    char asked[64];
    const char *range = evhttp_find_header(headers, "Content-Range");
    snprintf(asked, sizeof asked, "bytes 0-%" PRId64 "/%" PRId64, get->bytes - 1,
             get->resource.bytes);
    return (range && strcmp(range, asked) == 0) ||
           vod_fail(error, "wrong bytes: the cache sent the range '%.60s', not '%s'",
                    range ? range : "", asked);
}

static int on_head(struct evhttp_request *reply, void *argument) {
    connection *self = argument;
    self->answered = true;
    if (!self->client->failed && evhttp_request_get_response_code(reply) / 100 != 1 &&
        !check_head(self, reply, &self->client->fault))
        give_up(self);
    return self->client->failed ? -1 : 0;
}

static bool check_body(connection *self, struct evbuffer *body, vod_error *error) {
    if ((int64_t)evbuffer_get_length(body) > self->expected_bytes - self->checked_bytes)
        return vod_fail(error, "wrong bytes: the cache sent more than the %" PRId64 " asked for",
                        self->expected_bytes);
    while (evbuffer_get_length(body) > 0) {
        size_t length = VOD_MAX(evbuffer_get_contiguous_space(body), 1);
        const unsigned char *right = vod_content_at(
            self->client->settings.content, self->get.resource, self->checked_bytes, &length);
        const unsigned char *got = evbuffer_pullup(body, (ev_ssize_t)length);
        if (memcmp(got, right, length) != 0) {
            size_t same = 0;
            while (got[same] == right[same])
                same++;
            return vod_fail(error,
                            "wrong bytes: the body differs from the origin's at byte %" PRId64
                            "; check the cache's key, and that it leaves bodies as they are",
                            self->checked_bytes + (int64_t)same);
        }
        self->checked_bytes += (int64_t)length;
        evbuffer_drain(body, length);
    }
    return true;
}

static void on_body(struct evhttp_request *reply, void *argument) {
    connection *self = argument;
    if (!self->client->failed &&
        !check_body(self, evhttp_request_get_input_buffer(reply), &self->client->fault))
        give_up(self);
}

static void on_error(enum evhttp_request_error kind, void *argument) {
    ((connection *)argument)->malformed =
        kind == EVREQ_HTTP_INVALID_HEADER || kind == EVREQ_HTTP_DATA_TOO_LONG;
}

static void explain_loss(const connection *self, int cause, vod_error *error) {
    const uint64_t replies = self->client->replies;
    if (self->malformed)
        vod_fail(error, "the cache's reply is not valid HTTP, or is too long; check --target");
    else if (self->answered)
        vod_fail(error,
                 "the cache closed the connection after %" PRId64 " of the reply's %" PRId64
                 " bytes; see its log",
                 self->checked_bytes, self->expected_bytes);
    else if (cause == EMFILE || cause == ENFILE)
        vod_fail(error, "cannot connect: %s; lower --connections, or raise the limit (ulimit -n)",
                 strerror(cause));
    else if (replies > 0)
        vod_fail(error,
                 "the cache went away after %s replies: it refuses or closes connections; "
                 "see its log",
                 vod_format_grouped((double)replies, 0).text);
    else
        vod_fail(error, "cannot connect to the cache, or it closes the connection unanswered; "
                        "start it, or check --target");
}

/* A cache may close an idle connection just as a request sets out, so such a request is repeated
 * once (RFC 9112, section 9.3.1). */
static void on_end(struct evhttp_request *reply, void *argument) {
    const int cause = errno;
    connection *self = argument;
    vod_client *client = self->client;
    if (client->failed)
        return;
    if (reply && self->answered && self->checked_bytes == self->expected_bytes) {
        const double now = vod_wall_seconds();
        const vod_get_outcome outcome = {self->get.number, now - self->sent_at, self->dropped};
        self->reused = true;
        self->open_until = reply->minor > 0 ? now + BRIEF_IDLE_SECONDS : 0; /* HTTP/1.0 closes */
        self->busy = self->dropped = false;
        self->next_free = client->free;
        client->free = self;
        client->replies++;
        client->settings.done(client->settings.context, &outcome);
    } else if (self->reused && !self->answered && !self->malformed) {
        self->reused = false;
        self->dropped = self->sent_at < self->open_until;
        event_active(self->again, EV_TIMEOUT, 0);
    } else {
        explain_loss(self, cause, &client->fault);
        give_up(self);
    }
}

static void take_back(const void *bytes, size_t length, void *argument) {
    (void)bytes, (void)length;
    ((vod_client *)argument)->lent = false;
}

/* libevent would take three system calls for every 4 KiB, and be the slowest part of a drive. So
 * when it has read its fill, what else has arrived is added at once. Errors are left to it. */
static void read_on(struct evbuffer *input, const struct evbuffer_cb_info *change, void *argument) {
    connection *self = argument;
    vod_client *client = self->client;
    if (client->lent || client->failed || change->n_added != LIBEVENT_READ_BYTES)
        return;
    const ssize_t length = recv(bufferevent_getfd(evhttp_connection_get_bufferevent(self->http)),
                                client->further, sizeof client->further, MSG_DONTWAIT);
    client->lent = length > 0;
    if (client->lent &&
        evbuffer_add_reference(input, client->further, (size_t)length, take_back, client) != 0) {
        vod_no_memory(&client->fault);
        give_up(self);
    }
}

static struct evbuffer *input_of(const connection *self) {
    return bufferevent_get_input(evhttp_connection_get_bufferevent(self->http));
}

static void send_request(connection *self);

static void on_again(evutil_socket_t descriptor, short what, void *argument) {
    (void)descriptor, (void)what;
    send_request(argument);
}

static bool open_connection(connection *self) {
    const vod_client *client = self->client;
    const vod_target *target = client->settings.target;
    self->again = event_new(client->base, -1, 0, on_again, self);
    self->http = evhttp_connection_base_new(client->base, NULL, target->address, target->port);
    if (!self->again || !self->http)
        return false;
    /* Its own limit starts afresh with every byte, so it is put beyond ours. */
    evhttp_connection_set_timeout(self->http, (int)(client->settings.timeout / VOD_SECOND) + 2);
    evhttp_connection_set_max_headers_size(self->http, MOST_HEADER_BYTES);
    return evbuffer_add_cb(input_of(self), read_on, self) != NULL;
}

static struct evhttp_request *make_request(connection *self) {
    struct evhttp_request *request = evhttp_request_new(on_end, self);
    if (!request)
        return NULL;
    evhttp_request_set_header_cb(request, on_head);
    evhttp_request_set_chunked_cb(request, on_body);
    evhttp_request_set_error_cb(request, on_error);
    struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
    char range[40] = "";
    if (self->get.bytes < self->get.resource.bytes)
        snprintf(range, sizeof range, "bytes=0-%" PRId64, self->get.bytes - 1);
    if (evhttp_add_header(headers, "Host", self->client->settings.target->authority) == 0 &&
        evhttp_add_header(headers, "User-Agent", "vodemu/" PACKAGE_VERSION) == 0 &&
        (!*range || evhttp_add_header(headers, "Range", range) == 0))
        return request;
    evhttp_request_free(request);
    return NULL;
}

static void send_request(connection *self) {
    vod_client *client = self->client;
    char path[sizeof client->settings.target->prefix + sizeof(vod_word)];
    stpcpy(stpcpy(path, client->settings.target->prefix),
           vod_resource_path(self->get.resource).text);
    self->answered = self->malformed = false;
    self->checked_bytes = 0;
    struct evhttp_request *request =
        self->http || open_connection(self) ? make_request(self) : NULL;
    if (request) {
        /* evhttp gathers a whole chunk before it shows any of it. */
        evhttp_connection_set_max_body_size(self->http, (ev_ssize_t)self->get.resource.bytes);
        if (evhttp_make_request(self->http, request, EVHTTP_REQ_GET, path) == 0 || client->failed)
            return;
        explain_loss(self, errno, &client->fault);
    } else {
        vod_no_memory(&client->fault);
    }
    give_up(self);
}

bool vod_client_has_room(const vod_client *client) {
    return client->free && !client->failed;
}

void vod_client_get(vod_client *client, vod_get get) {
    connection *self = client->free;
    client->free = self->next_free;
    self->get = get;
    self->busy = true;
    self->sent_at = vod_wall_seconds();
    send_request(self);
}

void vod_client_tend(vod_client *client) {
    const double now = vod_wall_seconds();
    for (size_t i = 0; i < client->settings.most_connections && !client->failed; i++) {
        connection *self = &client->connections[i];
        if (!self->busy || now - self->sent_at < vod_seconds(client->settings.timeout))
            continue;
        vod_fail(&client->fault,
                 "timed out: the cache stalled, with %" PRId64 " of %" PRId64
                 " bytes sent after %s; see its log, or raise --timeout",
                 self->checked_bytes, self->get.bytes,
                 vod_format_duration(client->settings.timeout).text);
        give_up(self);
    }
}

vod_client *vod_client_open(struct event_base *base, vod_client_settings settings,
                            vod_error *error) {
    vod_client *client =
        vod_alloc(1, sizeof *client + settings.most_connections * sizeof(connection), error);
    if (!client)
        return NULL;
    client->settings = settings;
    client->base = base;
    for (size_t i = 0; i < settings.most_connections; i++) {
        client->connections[i] = (connection){client, .next_free = client->free};
        client->free = &client->connections[i];
    }
    return client;
}

static void close_connection(connection *self) {
    if (self->again)
        event_free(self->again);
    if (!self->http)
        return;
    /* libevent frees the input later, when `further` is gone. */
    evbuffer_drain(input_of(self), evbuffer_get_length(input_of(self)));
    evhttp_connection_free(self->http);
}

void vod_client_close(vod_client *client) {
    for (size_t i = 0; client && i < client->settings.most_connections; i++)
        close_connection(&client->connections[i]);
    free(client);
}
