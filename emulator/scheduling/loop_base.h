/* A libevent base with what every loop of ours has: a tick ten times a second, and the signals that
 * ask a run to stop. */
#ifndef VODEMU_EMULATOR_SCHEDULING_LOOP_BASE_H
#define VODEMU_EMULATOR_SCHEDULING_LOOP_BASE_H

#include "model/error.h"

#include <event2/event.h>

/* Start with {0}. */
typedef struct {
    struct event_base *base;
    struct event *tick, *interrupt, *terminate, *hang_up;
} vod_loop_base;

/* Without `on_signal`, signals are left alone. Close it even when this fails, and after freeing
 * events of your own. */
bool vod_loop_base_open(vod_loop_base *loop, event_callback_fn on_tick, event_callback_fn on_signal,
                        void *argument, vod_error *error);
void vod_loop_base_close(vod_loop_base *loop);

#endif
