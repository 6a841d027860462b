#include "cli/running.h"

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
    const vod_hooks *extra;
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
    const vod_hooks *extra = ((terminal *)context)->extra;
    return extra->attach(extra->context, loop, error);
}

static void detach(void *context) {
    const vod_hooks *extra = ((terminal *)context)->extra;
    if (extra)
        extra->detach(extra->context);
    cli_signals_defer();
}

static void print_log_notes(void *context, const vod_notes *notes) {
    terminal *self = context;
    if (self->drawn)
        fputs("\r\033[K", stderr);
    cli_print_notes(notes, self->shown);
}

bool cli_run_experiment(vod_experiment *experiment, const vod_hooks *extra, vod_run *run,
                        vod_error *error) {
    terminal self = {.extra = extra,
                     .shown = &vod_experiment_describe(experiment)->notes,
                     .started_at = vod_wall_seconds()};
    const char *kind = getenv("TERM");
    const bool visible = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    const vod_hooks hooks = {.context = &self,
                             .handle_signals = true,
                             .progress = visible ? draw_progress : NULL,
                             .attach = extra ? attach : NULL,
                             .detach = detach,
                             .log_notes = print_log_notes};
    const bool ok = vod_experiment_run(experiment, &hooks, run, error);
    if (self.drawn)
        fputs("\r\033[K", stderr);
    return ok;
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

void cli_print_notes(const vod_notes *notes, const vod_notes *shown) {
    for (size_t i = 0; i < notes->count; i++) {
        const vod_note *note = &notes->items[i];
        const vod_note *earlier = shown ? vod_notes_find(shown, note->name) : NULL;
        if (*note->text && !starts_with(note->name, "checksum_") &&
            !(earlier && strcmp(earlier->text, note->text) == 0))
            cli_note("%s", note->text);
    }
}

void cli_print_policy_warnings(const vod_run *run) {
    for (size_t i = 0; i < run->policy_count * run->replication_count; i++) {
        const vod_result *result = &run->results[i];
        for (size_t j = 0; j < result->notes.count; j++) {
            const vod_note *note = &result->notes.items[j];
            /* Once a policy is enough; the database has every replication's. */
            const vod_note *earlier =
                i < run->policy_count
                    ? NULL
                    : vod_notes_find(&run->results[i - run->policy_count].notes, note->name);
            if (starts_with(note->text, "warning: ") &&
                !(earlier && starts_with(earlier->text, "warning: ")))
                cli_note("warning: %s: %s", result->policy, note->text + strlen("warning: "));
        }
    }
}
