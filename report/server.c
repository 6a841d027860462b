#include "report/server.h"

#include "model/support/listener.h"
#include "model/support/memory.h"
#include "model/support/wall_clock.h"
#include "report/live/data_json.h"
#include "report/live/http.h"
#include "report/run/run_page.h"

#include <errno.h>
#include <event2/event.h>
#include <math.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* A document is reused for this long, and for many times as long as it took to make, so that
 * making it takes a small share of the loop however many readers there are. */
static const double FRESH_SECONDS = 0.25, REST_FACTOR = 20;
enum { MOST_DISCARDED_BYTES = 1 << 20 };

typedef struct {
    vod_buffer text;
    double stale_at;
} document;

typedef struct {
    vod_server *server;
    int socket;
    struct event *ready;
    double deadline;
    /* Closing with input unread would reset the connection, and could cost the client its reply. */
    enum { READING, WRITING, DISCARDING } stage;
    size_t done; /* bytes of this stage */
    vod_buffer reply;
    char request[VOD_HTTP_MOST_REQUEST_BYTES];
} client;

struct vod_server {
    vod_server_options options;
    vod_listener listener;
    struct event_base *loop;
    struct event *arrival, *rested;
    client *clients[VOD_SERVER_MOST_CONNECTIONS]; /* oldest first */
    size_t client_count;
    document page, figures;
};

static bool refresh(vod_server *server, document *kept,
                    void (*compose)(const vod_run *, vod_buffer *)) {
    const double started_at = vod_wall_seconds();
    if (started_at >= kept->stale_at) {
        vod_run run = {0};
        vod_error ignored;
        vod_buffer_free(&kept->text);
        kept->text.failed = !server->options.snapshot(server->options.context, &run, &ignored);
        if (!kept->text.failed)
            compose(&run, &kept->text);
        vod_run_free(&run);
        kept->stale_at = vod_wall_seconds() +
                         fmax(FRESH_SECONDS, REST_FACTOR * (vod_wall_seconds() - started_at));
    }
    return !kept->text.failed;
}

static void answer(vod_server *server, vod_http_status status, const vod_http_request *request,
                   vod_buffer *reply) {
    const bool page = strcmp(request->path, "/") == 0;
    document *wanted = page ? &server->page : &server->figures;
    if (status == VOD_HTTP_OK) {
        if (!vod_http_host_allowed(request->host, server->listener.host, server->listener.loopback))
            status = VOD_HTTP_FORBIDDEN;
        else if (!page && strcmp(request->path, "/data.json") != 0)
            status = VOD_HTTP_NOT_FOUND;
        else if (!refresh(server, wanted, page ? vod_run_page : vod_data_json))
            status = VOD_HTTP_UNAVAILABLE;
    }
    vod_http_reply(reply, status, request->head, page ? "text/html" : "application/json",
                   status == VOD_HTTP_OK ? &wanted->text : NULL);
}

static void drop(client *self) {
    vod_server *server = self->server;
    size_t kept = 0;
    for (size_t i = 0; i < server->client_count; i++)
        if (server->clients[i] != self)
            server->clients[kept++] = server->clients[i];
    server->client_count = kept;
    if (self->ready)
        event_free(self->ready);
    close(self->socket);
    vod_buffer_free(&self->reply);
    free(self);
}

/* Counts the bytes that a call moved. False when the connection is over. */
static bool moved(client *self, ssize_t count) {
    if (count > 0)
        self->done += (size_t)count;
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}

static bool read_request(client *self) {
    if (!moved(self, recv(self->socket, self->request + self->done,
                          sizeof self->request - self->done, 0)))
        return false;
    vod_http_request request;
    const vod_http_status status = vod_http_parse(self->request, self->done, &request);
    if (status == VOD_HTTP_INCOMPLETE)
        return true;
    answer(self->server, status, &request, &self->reply);
    self->stage = WRITING;
    self->done = 0;
    self->deadline = vod_wall_seconds() + self->server->options.reply_seconds;
    return !self->reply.failed;
}

/* send, unlike a bufferevent's writev, can be told to raise no SIGPIPE in the host program. */
static bool write_reply(client *self) {
    if (!moved(self, send(self->socket, self->reply.bytes + self->done,
                          self->reply.length - self->done, MSG_NOSIGNAL)))
        return false;
    if (self->done < self->reply.length)
        return true;
    vod_buffer_free(&self->reply);
    self->stage = DISCARDING;
    self->done = 0;
    return shutdown(self->socket, SHUT_WR) == 0;
}

static bool discard_input(client *self) {
    return moved(self, recv(self->socket, self->request, sizeof self->request, 0)) &&
           self->done < MOST_DISCARDED_BYTES;
}

static void on_ready(evutil_socket_t socket, short what, void *argument);

/* The event is not persistent, so it is not pending here and may be assigned anew. */
static bool await(client *self) {
    const double left = self->deadline - vod_wall_seconds();
    const struct timeval timeout = {(time_t)fmax(left, 0), (suseconds_t)(fmod(left, 1) * 1e6)};
    return left > 0 &&
           event_assign(self->ready, self->server->loop, self->socket,
                        self->stage == WRITING ? EV_WRITE : EV_READ, on_ready, self) == 0 &&
           event_add(self->ready, &timeout) == 0;
}

static void on_ready(evutil_socket_t socket, short what, void *argument) {
    (void)socket;
    client *self = argument;
    const bool open = !(what & EV_TIMEOUT) && (self->stage == READING   ? read_request(self)
                                               : self->stage == WRITING ? write_reply(self)
                                                                        : discard_input(self));
    if (!open || !await(self))
        drop(self);
}

static void on_rested(evutil_socket_t socket, short what, void *argument) {
    (void)socket, (void)what;
    event_add(((vod_server *)argument)->arrival, NULL);
}

static void on_arrival(evutil_socket_t listening, short what, void *argument) {
    (void)what;
    vod_server *server = argument;
    const int socket = accept4(listening, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket < 0) {
        /* Out of descriptors, the listener would stay readable and the loop would spin. */
        if (errno != EAGAIN && event_add(server->rested, &(struct timeval){0, 100000}) == 0)
            event_del(server->arrival);
        return;
    }
    vod_error ignored;
    client *self = vod_alloc(1, sizeof *self, &ignored);
    if (!self) {
        close(socket);
        return;
    }
    /* Refusing the newcomer instead would let idle connections lock every reader out. */
    if (server->client_count == VOD_SERVER_MOST_CONNECTIONS)
        drop(server->clients[0]);
    server->clients[server->client_count++] = self;
    self->server = server;
    self->socket = socket;
    self->deadline = vod_wall_seconds() + server->options.request_seconds;
    self->ready = event_new(server->loop, socket, EV_READ, on_ready, self);
    if (!self->ready || !await(self))
        drop(self);
}

vod_server *vod_server_open(const vod_server_options *options, vod_error *error) {
    vod_server *server = vod_alloc(1, sizeof *server, error);
    if (!server || !vod_listener_open(&server->listener, options->address, error)) {
        free(server);
        return NULL;
    }
    server->options = (vod_server_options){
        .snapshot = options->snapshot,
        .context = options->context,
        .request_seconds = options->request_seconds > 0 ? fmin(options->request_seconds, 1e6) : 10,
        .reply_seconds = options->reply_seconds > 0 ? fmin(options->reply_seconds, 1e6) : 30};
    return server;
}

void vod_server_close(vod_server *server) {
    if (!server)
        return;
    vod_server_detach(server);
    close(server->listener.socket);
    vod_buffer_free(&server->page.text);
    vod_buffer_free(&server->figures.text);
    free(server);
}

const char *vod_server_url(const vod_server *server) {
    return server->listener.url;
}

bool vod_server_is_local(const vod_server *server) {
    return server->listener.loopback;
}

bool vod_server_attach(vod_server *server, struct event_base *loop, vod_error *error) {
    vod_server_detach(server);
    server->loop = loop;
    server->arrival =
        event_new(loop, server->listener.socket, EV_READ | EV_PERSIST, on_arrival, server);
    server->rested = evtimer_new(loop, on_rested, server);
    if (server->arrival && server->rested && event_add(server->arrival, NULL) == 0)
        return true;
    vod_server_detach(server);
    return vod_no_memory(error);
}

void vod_server_detach(vod_server *server) {
    for (size_t i = server->client_count; i-- > 0;)
        drop(server->clients[i]);
    if (server->arrival)
        event_free(server->arrival);
    if (server->rested)
        event_free(server->rested);
    server->arrival = server->rested = NULL;
    server->loop = NULL;
}
