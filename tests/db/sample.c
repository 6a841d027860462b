#include "tests/db/sample.h"

#include "model/figures.h"
#include "model/support/buffer.h"
#include "model/support/memory.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

/* These stand in for the C library's. Waiting for the disk guards only against a power cut, and
 * would take minutes over the tests' hundreds of commits. */
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
VOD_API int fsync(int descriptor) {
    return descriptor < 0 ? -1 : 0;
}

VOD_API int fdatasync(int descriptor) {
    return fsync(descriptor);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

static char *text(const char *start, size_t number) {
    char *made = NULL;
    require(asprintf(&made, "%s%zu", start, number) > 0);
    return made;
}

static void fill_result(vod_result *result, size_t index, size_t rows) {
    vod_error error;
    const double base = 100 * (double)index;
    *result = (vod_result){.policy = text("p'); DROP TABLE runs; --", index % 2),
                           .seed = 999999999999998 + index / 2,
                           .sees_future = index % 2 == 1,
                           .summary = {50, 5000000000 + index, 7, base + 1000, base + 750, 250,
                                       12.5, 4e15, 1e15, 5e13, 9.25, NAN},
                           .buckets = vod_alloc(rows, sizeof *result->buckets, &error),
                           .videos = vod_alloc(rows, sizeof *result->videos, &error),
                           .caches = vod_alloc(rows, sizeof *result->caches, &error),
                           .bucket_count = rows,
                           .video_count = rows,
                           .cache_count = rows};
    require(result->buckets && result->videos && result->caches);
    for (size_t i = 0; i < rows; i++) {
        const double x = base + (double)i;
        result->buckets[i] =
            (vod_bucket){30 * (double)i, 30, x + 8, x + 5.5, 2.5, x + 0.125, x + 4};
        result->videos[i] = (vod_video_result){text("00", i), (uint32_t)i + 1, rows - i, x + 0.5};
        result->caches[i] = (vod_cache_result){text("Zürich ", i), x + 1, x + 2, x + 3e12};
    }
    require_ok(vod_notes_put(&result->notes, "gap", base + 0.25, "", &error));
}

vod_run sample_run(const char *label, size_t rows) {
    vod_error error;
    vod_run run = {.status = VOD_RUN_COMPLETE,
                   .label = strdup(label),
                   .version = strdup("0.1.0"),
                   .started_at = strdup("2024-02-29T23:59:59Z"),
                   .input_checksum = strdup("0123"),
                   .fingerprint = strdup("1e10"),
                   .wall_seconds = 1.5,
                   .warmup_seconds = 10,
                   .interval_seconds = 30,
                   .origin_unix_seconds = 1700000000,
                   .results = vod_alloc(4, sizeof *run.results, &error),
                   .policy_count = 2,
                   .replication_count = 2};
    require(run.results);
    require_ok(vod_settings_add(&run.parameters, "outage", "1@2h", &error) &&
               vod_settings_add(&run.parameters, "outage", "0@1h", &error) &&
               vod_settings_add(&run.varied, "links", "02", &error) &&
               vod_settings_add(&run.varied, "capacity", "5%", &error) &&
               vod_notes_put(&run.notes, "mapping", NAN, "time = \"when\"", &error));
    for (size_t i = 0; i < 4; i++)
        fill_result(&run.results[i], i, rows);
    return run;
}

void add_sample_figures(vod_result *result) {
    vod_error error;
    vod_figures *more = vod_figures_attach(result, &error);
    require_ok(more);
    *more = (vod_figures){{40, 10, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12},
                          vod_alloc(2, sizeof *more->buckets, &error),
                          vod_alloc(2, sizeof *more->caches, &error),
                          vod_alloc(1, sizeof *more->tiers, &error),
                          1,
                          vod_alloc(1, sizeof *more->saturations, &error),
                          1,
                          vod_alloc(1, sizeof *more->stretches, &error),
                          1};
    require(more->buckets && more->caches && more->tiers && more->saturations && more->stretches);
    more->buckets[1] = (vod_bucket_figures){11, 12, 13, 14, 15, 16, 17, 18, 19, 20};
    more->caches[0] = (vod_cache_figures){1, NAN, 3, NAN};
    more->caches[1] = (vod_cache_figures){0, 0, 13, 14, 15, 16, 17, 18, 19, 20};
    more->tiers[0] = (vod_tier_load){1, 1, 3, 4, 5};
    more->saturations[0] = (vod_saturation){0, 1, 7};
    more->stretches[0] = (vod_held_stretch){strdup("x"), 1, 0, 8, 0.5};
}

void store_sample(vod_db *db, const char *label, size_t rows) {
    vod_error error;
    vod_run run = sample_run(label, rows);
    require_ok(vod_db_store(db, &run, &error));
    vod_run_free(&run);
}

static void spell_lists(vod_buffer *out, const vod_settings *settings, const vod_notes *notes) {
    for (size_t i = 0; settings && i < settings->count; i++)
        vod_buffer_printf(out, "%s=%s\n", settings->items[i].name, settings->items[i].value);
    for (size_t i = 0; notes && i < notes->count; i++)
        vod_buffer_printf(out, "%s %a %s\n", notes->items[i].name, notes->items[i].value,
                          notes->items[i].text);
}

/* Member by member, without the library's own map of the fields. */
static void spell_result(vod_buffer *out, const vod_result *result) {
    const vod_summary *s = &result->summary;
    vod_buffer_printf(out, "%s %ju %d %ju %ju %a %a %a %a %a %a %a %a %a %a\n", result->policy,
                      (uintmax_t)result->seed, result->sees_future, (uintmax_t)s->requests,
                      (uintmax_t)s->hits, s->measured_seconds, s->demand_seconds, s->cache_seconds,
                      s->server_seconds, s->fill_seconds, s->demand_bytes, s->server_bytes,
                      s->fill_bytes, s->peak_server_load, s->p95_total_load);
    spell_lists(out, NULL, &result->notes);
    for (size_t i = 0; i < result->bucket_count; i++) {
        const vod_bucket *b = &result->buckets[i];
        vod_buffer_printf(out, "%a %a %a %a %a %a %a\n", b->start_seconds, b->length_seconds,
                          b->demand, b->cache_load, b->server_load, b->fill_load,
                          b->peak_server_load);
    }
    for (size_t i = 0; i < result->video_count; i++) {
        const vod_video_result *v = &result->videos[i];
        vod_buffer_printf(out, "%s %u %ju %a\n", v->video, v->rank, (uintmax_t)v->requests,
                          v->copies);
    }
    for (size_t i = 0; i < result->cache_count; i++) {
        const vod_cache_result *c = &result->caches[i];
        vod_buffer_printf(out, "%s %a %a %a\n", c->cache, c->served_seconds, c->fill_seconds,
                          c->stored_bytes);
    }
}

static void spell_and_free(vod_buffer *out, vod_run *run) {
    vod_buffer_printf(out, "%d %s %s %s %s %s %a %a %a %a %zu\n", (int)run->status, run->label,
                      run->version, run->started_at, run->input_checksum, run->fingerprint,
                      run->wall_seconds, run->warmup_seconds, run->interval_seconds,
                      run->origin_unix_seconds, run->policy_count);
    spell_lists(out, &run->parameters, &run->notes);
    spell_lists(out, &run->varied, NULL);
    for (size_t i = 0; i < run->policy_count * run->replication_count; i++)
        spell_result(out, &run->results[i]);
    require(!out->failed);
    vod_run_free(run);
}

void require_sample(vod_db *db, int64_t id, const char *label, size_t rows) {
    vod_error error;
    vod_run stored, sample = sample_run(label, rows);
    vod_buffer actual = {0}, expected = {0};
    spell_and_free(&expected, &sample);
    require_ok(vod_db_load(db, id, &stored, &error));
    spell_and_free(&actual, &stored);
    assert_string_equal(vod_buffer_text(&actual), vod_buffer_text(&expected));
    vod_buffer_free(&actual);
    vod_buffer_free(&expected);
}

test_path fresh_path(const char *name) {
    char journal[64];
    snprintf(journal, sizeof journal, "%s-journal", name);
    unlink(test_scratch(journal).text);
    unlink(test_scratch(name).text);
    return test_scratch(name);
}

vod_db *must_open(const char *path, vod_db_mode mode) {
    vod_error error;
    vod_db *db = vod_db_open(path, mode, &error);
    require_ok(db);
    return db;
}

size_t run_count(vod_db *db) {
    vod_error error;
    int64_t *ids = NULL;
    size_t count = 0;
    require_ok(vod_db_list(db, &ids, &count, &error));
    free(ids);
    return count;
}

void raw_execute(const char *path, const char *sql) {
    sqlite3 *sqlite = NULL;
    require(sqlite3_open(path, &sqlite) == SQLITE_OK);
    if (sqlite3_exec(sqlite, sql, NULL, NULL, NULL) != SQLITE_OK)
        check_fail(__FILE__, __LINE__, "%s", sqlite3_errmsg(sqlite));
    sqlite3_close(sqlite);
}

int64_t raw_integer(const char *path, const char *sql) {
    sqlite3 *sqlite = NULL;
    sqlite3_stmt *statement = NULL;
    require(sqlite3_open(path, &sqlite) == SQLITE_OK);
    require(sqlite3_prepare_v2(sqlite, sql, -1, &statement, NULL) == SQLITE_OK);
    require(sqlite3_step(statement) == SQLITE_ROW);
    const int64_t value = sqlite3_column_int64(statement, 0);
    sqlite3_finalize(statement);
    sqlite3_close(sqlite);
    return value;
}

char *file_bytes(const char *path, size_t *length) {
    FILE *file = fopen(path, "rbe");
    require(file);
    vod_buffer bytes = {0};
    char block[4096];
    while (!feof(file) && !ferror(file))
        vod_buffer_append(&bytes, block, fread(block, 1, sizeof block, file));
    fclose(file);
    require(bytes.bytes && !bytes.failed);
    *length = bytes.length;
    return bytes.bytes;
}
