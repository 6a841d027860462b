/* The live view: a read-only web server on a run's libevent loop. It serves the report's page at /
 * and the figures at /data.json. Call attach and detach from the vod_hooks of the same names. */
#ifndef VODEMU_REPORT_SERVER_H
#define VODEMU_REPORT_SERVER_H

#include "../model/results.h"

VOD_BEGIN_C

typedef struct vod_server vod_server;
struct event_base;

typedef struct {
    /* "8080" is on loopback, and "0" any free port there; or "HOST:PORT", "[IPV6]:PORT". */
    const char *address;
    /* Fills `run` with the results so far. The server frees it, whatever the outcome. */
    bool (*snapshot)(void *context, vod_run *run, vod_error *error);
    void *context;
    /* The whole time a client has to send its request, and to take the reply. 0: 10 and 30. */
    double request_seconds, reply_seconds;
} vod_server_options;

/* A further connection takes the place of the oldest. */
#define VOD_SERVER_MOST_CONNECTIONS 64

/* Takes the port at once, so that a busy one is known before the run. Clients wait until attach. */
VOD_API vod_server *vod_server_open(const vod_server_options *options, vod_error *error);
/* NULL is allowed. Detach before the loop is freed. */
VOD_API void vod_server_close(vod_server *server);

/* "http://127.0.0.1:8080/" */
VOD_API const char *vod_server_url(const vod_server *server);
/* Whether only this machine can reach it. */
VOD_API bool vod_server_is_local(const vod_server *server);

VOD_API bool vod_server_attach(vod_server *server, struct event_base *loop, vod_error *error);
/* Closes every connection. */
VOD_API void vod_server_detach(vod_server *server);

VOD_END_C
#endif
