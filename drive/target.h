/* The cache under test, from a URL as users type it. */
#ifndef VODEMU_DRIVE_TARGET_H
#define VODEMU_DRIVE_TARGET_H

#include "model/error.h"

#include <stdint.h>

typedef struct {
    char url[600];       /* for messages */
    char authority[272]; /* for the Host header */
    char host[256];      /* without brackets */
    char prefix[256];    /* of every path; no final slash */
    uint16_t port;
    /* In digits. It is empty beyond loopback, until vod_target_resolve. */
    char address[64];
} vod_target;

/* Judges the text alone: it looks up no name and opens no socket. */
bool vod_target_parse(vod_target *target, const char *url, bool allow_remote, vod_error *error);

/* Looks the host up, once, so that a whole run goes to one machine. */
bool vod_target_resolve(vod_target *target, vod_error *error);

#endif
