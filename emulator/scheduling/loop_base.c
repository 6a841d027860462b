#include "emulator/scheduling/loop_base.h"

#include "model/support/macros.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static const struct timeval TICK = {0, 100000};

/* Signal 0 stands for the tick. */
static bool watch(struct event_base *base, struct event **event, int signal_number,
                  event_callback_fn callback, void *argument) {
    *event = signal_number ? evsignal_new(base, signal_number, callback, argument)
                           : event_new(base, -1, EV_PERSIST, callback, argument);
    return *event && event_add(*event, signal_number ? NULL : &TICK) == 0;
}

static bool watch_signals(vod_loop_base *loop, event_callback_fn on_signal, void *argument) {
    struct sigaction hang_up;
    const bool nohup = sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler == SIG_IGN;
    return watch(loop->base, &loop->interrupt, SIGINT, on_signal, argument) &&
           watch(loop->base, &loop->terminate, SIGTERM, on_signal, argument) &&
           (nohup || watch(loop->base, &loop->hang_up, SIGHUP, on_signal, argument));
}

/* libevent ends the process if it cannot open the pipe for its signals, so the descriptors are
 * tried first. With locking switched on by the program, it takes a second pipe. */
static bool has_spare_descriptors(vod_error *error) {
    int pipes[2][2];
    size_t count = 0;
    while (count < VOD_COUNT(pipes) && pipe2(pipes[count], O_CLOEXEC) == 0)
        count++;
    const bool ok = count == VOD_COUNT(pipes) ||
                    vod_fail(error, "cannot start the event loop: %s; raise the limit (ulimit -n)",
                             strerror(errno));
    while (count-- > 0) {
        close(pipes[count][0]);
        close(pipes[count][1]);
    }
    return ok;
}

bool vod_loop_base_open(vod_loop_base *loop, event_callback_fn on_tick, event_callback_fn on_signal,
                        void *argument, vod_error *error) {
    if (!has_spare_descriptors(error))
        return false;
    /* The default back end, epoll, cannot wait on a log that is a plain file. */
    struct event_config *config = event_config_new();
    if (config && event_config_require_features(config, EV_FEATURE_FDS) == 0 &&
        event_config_set_flag(config, EVENT_BASE_FLAG_IGNORE_ENV) == 0)
        loop->base = event_base_new_with_config(config);
    if (config)
        event_config_free(config);
    return (loop->base && watch(loop->base, &loop->tick, 0, on_tick, argument) &&
            (!on_signal || watch_signals(loop, on_signal, argument))) ||
           vod_fail(error, "cannot start the event loop: out of memory");
}

void vod_loop_base_close(vod_loop_base *loop) {
    struct event *const events[] = {loop->tick, loop->interrupt, loop->terminate, loop->hang_up};
    for (size_t i = 0; i < VOD_COUNT(events); i++)
        if (events[i])
            event_free(events[i]);
    if (loop->base)
        event_base_free(loop->base);
}
