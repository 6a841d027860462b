#include "cli/signals.h"

#include "model/support/wall_clock.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

static volatile sig_atomic_t deferring, deferred;

static void say(const char *message) {
    const ssize_t written = write(STDERR_FILENO, message, strlen(message));
    (void)written;
}

/* Nothing needs tidying: output files appear only when whole, and SQLite undoes a transaction. One
 * stop often arrives twice, for the process and for its group, so a quick repeat counts as one. */
static void on_stop(int number) {
    (void)number;
    static double first;
    const double now = vod_wall_seconds();
    if (deferring && !deferred) {
        deferred = 1;
        first = now;
        say("\nvodemu: storing the run first; Ctrl-C again abandons it\n");
    } else if (!deferring || now - first > 0.25) {
        say("\nvodemu: interrupted\n");
        _exit(VOD_INTERRUPTED);
    }
}

void cli_signals_install(void) {
    struct sigaction stop = {.sa_handler = on_stop, .sa_flags = SA_RESTART}, before;
    const struct sigaction ignore = {.sa_handler = SIG_IGN};
    sigfillset(&stop.sa_mask);
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
    if (sigaction(SIGHUP, NULL, &before) == 0 && before.sa_handler != SIG_IGN) /* not nohup */
        sigaction(SIGHUP, &stop, NULL);
    sigaction(SIGPIPE, &ignore, NULL);
    sigaction(SIGXFSZ, &ignore, NULL);
}

void cli_signals_defer(void) {
    deferring = 1;
}

bool cli_signals_resume(vod_error *error) {
    deferring = 0;
    return !deferred || vod_interrupted(error);
}
