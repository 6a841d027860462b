#include "cli/running.h"

#include "cli/output/terminal.h"
#include "cli/signals.h"
#include "model/support/units.h"
#include "model/support/wall_clock.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };

typedef struct {
    vod_server *server;
    const vod_notes *shown;
    double started_at;
    bool drawn;
} terminal;

static void draw_progress(void *context, double done, uint64_t requests) {
    terminal *self = context;
    const double elapsed = vod_wall_seconds() - self->started_at;
    char bar[BAR_WIDTH + 16] = "following", left[64] = "";
    if (!isnan(done)) {
        const int filled = (int)(fmin(done, 1) * BAR_WIDTH);
        snprintf(bar, sizeof bar, "[%.*s%*s] %3.0f%%", filled, "########################",
                 BAR_WIDTH - filled, "", floor(100 * fmin(done, 1)));
    }
    if (done > 0.01 && elapsed > 2) {
        const double seconds = fmin(ceil(elapsed * (1 - done) / done), 1e9);
        snprintf(left, sizeof left, ", about %s left",
                 vod_format_span(vod_time_from_seconds(seconds)).text);
    }
    fprintf(stderr, "\r%s  %s requests%s\033[K", bar, vod_format_grouped((double)requests, 0).text,
            left);
    self->drawn = true;
}

static bool attach(void *context, struct event_base *loop, vod_error *error) {
    vod_server *server = ((terminal *)context)->server;
    if (!vod_server_attach(server, loop, error))
        return false;
    cli_note("live view at %s%s", vod_server_url(server),
             vod_server_is_local(server) ? "" : " (anyone who can reach this port can read it)");
    return true;
}

static void detach(void *context) {
    vod_server *server = ((terminal *)context)->server;
    if (server)
        vod_server_detach(server);
    cli_signals_defer();
}

static void print_log_notes(void *context, const vod_notes *notes) {
    terminal *self = context;
    if (self->drawn)
        fputs("\r\033[K", stderr);
    cli_print_notes(notes, self->shown);
}

bool cli_run_job(cli_job job, vod_server *server, vod_run *run, vod_error *error) {
    terminal self = {.server = server, .shown = job.shown, .started_at = vod_wall_seconds()};
    const char *kind = getenv("TERM");
    const bool visible = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    const vod_hooks hooks = {.context = &self,
                             .handle_signals = true,
                             .progress = visible ? draw_progress : NULL,
                             .attach = server ? attach : NULL,
                             .detach = detach,
                             .log_notes = print_log_notes};
    const bool ok = job.run(job.work, &hooks, run, error);
    if (self.drawn)
        fputs("\r\033[K", stderr);
    return ok;
}

static bool run_experiment(void *work, const vod_hooks *hooks, vod_run *run, vod_error *error) {
    return vod_experiment_run(work, hooks, run, error);
}

bool cli_run_experiment(vod_experiment *experiment, vod_server *server, vod_run *run,
                        vod_error *error) {
    const cli_job job = {experiment, run_experiment, &vod_experiment_describe(experiment)->notes};
    return cli_run_job(job, server, run, error);
}
