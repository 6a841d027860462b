/* A listening socket, from an address as users type it. */
#ifndef VODEMU_MODEL_SUPPORT_LISTENER_H
#define VODEMU_MODEL_SUPPORT_LISTENER_H

#include "model/error.h"

typedef struct {
    int socket; /* does not block; -1 after a failure */
    bool loopback;
    char host[256]; /* as typed, without brackets */
    char url[320];
} vod_listener;

/* `address` is PORT, HOST:PORT or [IPV6]:PORT. */
bool vod_listener_open(vod_listener *listener, const char *address, vod_error *error);

#endif
