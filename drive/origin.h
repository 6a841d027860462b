/* The server behind the cache: it sends the workload's resources, whole or by range, marked as good
 * for a year. */
#ifndef VODEMU_DRIVE_ORIGIN_H
#define VODEMU_DRIVE_ORIGIN_H

#include "drive/content.h"

struct event_base;
typedef struct vod_origin vod_origin;

typedef struct {
    const vod_content *content;
    size_t most_connections; /* others wait to be accepted */
    int idle_seconds;        /* after which a silent connection is closed */
    void *context;
    bool (*has)(void *context, vod_resource resource);
    /* As each reply starts, with the length of its body. */
    void (*sending)(void *context, vod_resource resource, int64_t bytes);
} vod_origin_settings;

/* Serves on a listening socket, which stays the caller's to close. */
vod_origin *vod_origin_open(struct event_base *base, int socket, vod_origin_settings settings,
                            vod_error *error);
void vod_origin_close(vod_origin *origin);

/* A few times a second: makes room for waiting connections, and says whether all is well. */
bool vod_origin_tend(vod_origin *origin, vod_error *error);

/* The bytes from `first` up to `end` that a Range header asks for, and the status to send them
 * with: 206; 416 if they lie outside the resource; or 200 and all, for anything but one valid
 * range. */
int vod_origin_range(const char *header, int64_t bytes, int64_t *first, int64_t *end);

#endif
