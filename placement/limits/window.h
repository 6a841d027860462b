/* The hours of each day in which caches may be filled. */
#ifndef VODEMU_PLACEMENT_LIMITS_WINDOW_H
#define VODEMU_PLACEMENT_LIMITS_WINDOW_H

#include "model/request.h"

/* Open over [opens, opens + length), and so every day before and after. */
typedef struct {
    vod_time opens; /* in the run's time */
    vod_time length;
} vod_window;

#define VOD_ALWAYS_OPEN ((vod_window){0, VOD_DAY})

/* Reads `02:00-06:00` or `22:00-04:00`. `time_of_day` is what the clock shows at time zero. */
bool vod_window_parse(const char *text, vod_time time_of_day, vod_window *window, vod_error *error);

/* The first moment from `time` on at which the window is open. */
vod_time vod_window_first_open(vod_window window, vod_time time);
/* When a window that is open at `time` closes; VOD_NEVER if it is open all day. */
vod_time vod_window_closes(vod_window window, vod_time time);

#endif
