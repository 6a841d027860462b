/* The peers: GET requests to the cache over a few lasting connections. Every byte of a reply is
 * checked. evhttp knows nothing of proxies or redirects, so nothing goes anywhere else. */
#ifndef VODEMU_DRIVE_CLIENT_H
#define VODEMU_DRIVE_CLIENT_H

#include "drive/content.h"
#include "drive/target.h"

struct event_base;
typedef struct vod_client vod_client;

typedef struct {
    uint64_t number; /* the caller's */
    vod_resource resource;
    int64_t bytes; /* from its start; fewer than all are asked for by range */
} vod_get;

/* How a request ended. */
typedef struct {
    uint64_t number;
    double seconds;         /* that it took */
    bool dropped;           /* the cache closed its connection for no reason, so it was repeated */
    const vod_error *fault; /* or NULL */
} vod_get_outcome;

typedef struct {
    const vod_target *target; /* resolved */
    const vod_content *content;
    size_t most_connections;
    vod_time timeout; /* for a whole request */
    void *context;
    void (*done)(void *context, const vod_get_outcome *reply); /* never again after a fault */
} vod_client_settings;

vod_client *vod_client_open(struct event_base *base, vod_client_settings settings,
                            vod_error *error);
/* Not from within `done`. */
void vod_client_close(vod_client *client);

/* Whether a connection is free for vod_client_get. */
bool vod_client_has_room(const vod_client *client);
void vod_client_get(vod_client *client, vod_get get);

/* A few times a second: ends a request that is over its time. */
void vod_client_tend(vod_client *client);

#endif
