/* Reads runs back. */
#include "db/records.h"
#include "model/figures.h"
#include "model/support/memory.h"

#include <inttypes.h>
#include <math.h>

#define LOAD(type, owner, count) vod_records_load(db, &(type), owner, &(count), &ok, error)

static bool is_place(double place, size_t count) {
    return place >= 0 && place < (double)count && place == floor(place);
}

/* So that no reader of the run need doubt a place in one of its lists. */
static bool points_within(const vod_figures *more, const vod_result *result) {
    bool ok = true;
    for (size_t i = 0; more->caches && i < result->cache_count; i++)
        ok = ok && (isnan(more->caches[i].parent) ||
                    is_place(more->caches[i].parent, result->cache_count));
    for (size_t i = 0; i < more->tier_count; i++)
        ok = ok && is_place(more->tiers[i].bucket, result->bucket_count) &&
             is_place(more->tiers[i].tier, more->tier_count + result->cache_count);
    for (size_t i = 0; i < more->saturation_count; i++)
        ok = ok && is_place(more->saturations[i].bucket, result->bucket_count) &&
             is_place(more->saturations[i].cache, result->cache_count);
    return ok;
}

static bool read_figure_lists(vod_db *db, int64_t id, const vod_result *result, vod_figures *more,
                              vod_error *error) {
    bool ok = true;
    size_t buckets = 0, caches = 0;
    more->buckets = LOAD(vod_bucket_figures_record, id, buckets);
    more->caches = LOAD(vod_cache_figures_record, id, caches);
    more->tiers = LOAD(vod_tier_load_record, id, more->tier_count);
    more->saturations = LOAD(vod_saturation_record, id, more->saturation_count);
    more->stretches = LOAD(vod_stretch_record, id, more->stretch_count);
    const bool beside = (buckets == 0 || buckets == result->bucket_count) &&
                        (caches == 0 || caches == result->cache_count);
    return ok && ((beside && points_within(more, result)) ||
                  vod_db_damaged(db, "a result has lost some of its buckets or caches", error));
}

/* A run of format 1 has none. */
static bool read_figures(vod_db *db, int64_t id, bool whole, vod_result *result, vod_error *error) {
    bool ok = true;
    size_t count = 0;
    vod_totals *totals = LOAD(vod_totals_record, id, count);
    if (ok && count > 0) {
        vod_figures *more = vod_figures_attach(result, error);
        if (more)
            more->totals = *totals;
        ok = more && (!whole || read_figure_lists(db, id, result, more, error));
    }
    free(totals);
    return ok;
}

static bool read_result(vod_db *db, sqlite3_stmt *row, bool whole, vod_result *result,
                        vod_error *error) {
    const int64_t id = sqlite3_column_int64(row, sqlite3_column_count(row) - 1);
    bool ok = vod_record_read(row, &vod_result_record, result, error);
    result->notes.items = LOAD(vod_result_note_record, id, result->notes.count);
    result->notes.room = result->notes.count;
    if (whole) {
        result->buckets = LOAD(vod_bucket_record, id, result->bucket_count);
        result->videos = LOAD(vod_video_record, id, result->video_count);
        result->caches = LOAD(vod_cache_record, id, result->cache_count);
    }
    return ok && read_figures(db, id, whole, result, error);
}

static bool read_results(vod_db *db, bool whole, vod_run *run, vod_error *error) {
    sqlite3_stmt *counted = vod_db_prepare(db, vod_db_sql("count_results"), error);
    if (counted)
        sqlite3_bind_int64(counted, 1, run->id);
    int64_t stored = 0;
    if (!vod_db_integer(db, counted, &stored, error))
        return false;
    const size_t count = (size_t)stored;
    static const char cause[] = "a run has lost some of its results";
    if (count == 0 || run->policy_count == 0 || count % run->policy_count != 0 ||
        count / run->policy_count != run->replication_count)
        return vod_db_damaged(db, cause, error);
    run->results = vod_alloc(count, sizeof *run->results, error);
    sqlite3_stmt *rows =
        run->results ? vod_records_select(db, &vod_result_record, run->id, error) : NULL;
    bool ok = rows != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = vod_db_next(db, rows, &ok, error)
                 ? read_result(db, rows, whole, &run->results[i], error)
                 : ok && vod_db_damaged(db, cause, error);
    sqlite3_finalize(rows);
    return ok;
}

/* While the statement stands on the run's row it holds a read lock, so the parts are consistent. */
static bool load(vod_db *db, int64_t id, bool whole, vod_run *run, vod_error *error) {
    *run = (vod_run){0};
    sqlite3_stmt *row = vod_records_select(db, &vod_run_record, id, error);
    bool ok = row != NULL;
    if (vod_db_next(db, row, &ok, error)) {
        run->id = sqlite3_column_int64(row, sqlite3_column_count(row) - 1);
        ok = vod_record_read(row, &vod_run_record, run, error);
        run->parameters.items = LOAD(vod_parameter_record, run->id, run->parameters.count);
        run->parameters.room = run->parameters.count;
        run->varied.items = LOAD(vod_varied_record, run->id, run->varied.count);
        run->varied.room = run->varied.count;
        run->notes.items = LOAD(vod_note_record, run->id, run->notes.count);
        run->notes.room = run->notes.count;
        ok = ok && read_results(db, whole, run, error);
    } else if (ok) {
        ok = id == VOD_DB_LATEST ? vod_fail(error, "%s holds no runs yet", db->path)
                                 : vod_fail(error, "%s has no run %" PRId64, db->path, id);
    }
    sqlite3_finalize(row);
    if (!ok)
        vod_run_free(run);
    return ok;
}

bool vod_db_load(vod_db *db, int64_t id, vod_run *run, vod_error *error) {
    return load(db, id, true, run, error);
}

bool vod_db_load_summary(vod_db *db, int64_t id, vod_run *run, vod_error *error) {
    return load(db, id, false, run, error);
}

bool vod_db_list(vod_db *db, int64_t **ids, size_t *count, vod_error *error) {
    sqlite3_stmt *rows = vod_db_prepare(db, vod_db_sql("select_ids"), error);
    bool ok = rows != NULL;
    size_t room = 0;
    *ids = NULL;
    *count = 0;
    while (vod_db_next(db, rows, &ok, error)) {
        ok = VOD_RESERVE(*ids, room, *count + 1, error);
        if (ok)
            (*ids)[(*count)++] = sqlite3_column_int64(rows, 0);
    }
    sqlite3_finalize(rows);
    if (!ok) {
        free(*ids);
        *ids = NULL;
        *count = 0;
    }
    return ok;
}
