#include "db/store.h"

#include "db/format.h"
#include "db/records.h"
#include "model/attachment.h"
#include "model/figures.h"

#define INSERT(type, owner, items, count)                                                          \
    vod_records_insert(db, &(type), owner, items, 0, count, error)

/* An attachment is no note to be read. */
static bool insert_result_notes(vod_db *db, int64_t id, const vod_notes *notes, vod_error *error) {
    bool ok = true;
    for (size_t first = 0, end = 0; ok && first < notes->count; first = ++end) {
        while (end < notes->count && notes->items[end].name != vod_attachment_name)
            end++;
        ok = vod_records_insert(db, &vod_result_note_record, id, notes->items, first, end, error);
    }
    return ok;
}

static bool insert_figures(vod_db *db, int64_t id, const vod_result *result, vod_error *error) {
    const vod_figures *more = vod_figures_of(result);
    return !more || (INSERT(vod_totals_record, id, &more->totals, 1) &&
                     INSERT(vod_bucket_figures_record, id, more->buckets,
                            more->buckets ? result->bucket_count : 0) &&
                     INSERT(vod_cache_figures_record, id, more->caches,
                            more->caches ? result->cache_count : 0) &&
                     INSERT(vod_tier_load_record, id, more->tiers, more->tier_count) &&
                     INSERT(vod_saturation_record, id, more->saturations, more->saturation_count) &&
                     INSERT(vod_stretch_record, id, more->stretches, more->stretch_count));
}

static bool insert_result(vod_db *db, int64_t run_id, const vod_run *run, size_t position,
                          vod_error *error) {
    if (!vod_records_insert(db, &vod_result_record, run_id, run->results, position, position + 1,
                            error))
        return false;
    const int64_t id = sqlite3_last_insert_rowid(db->sqlite);
    const vod_result *result = &run->results[position];
    return insert_result_notes(db, id, &result->notes, error) &&
           INSERT(vod_bucket_record, id, result->buckets, result->bucket_count) &&
           INSERT(vod_video_record, id, result->videos, result->video_count) &&
           INSERT(vod_cache_record, id, result->caches, result->cache_count) &&
           insert_figures(db, id, result, error);
}

bool vod_db_insert(vod_db *db, const vod_run *run, int64_t *id, vod_error *error) {
    if (!run->results || run->policy_count == 0 || run->replication_count == 0)
        return vod_fail(error, "a run without results cannot be stored");
    bool ok = INSERT(vod_run_record, 0, run, 1);
    *id = sqlite3_last_insert_rowid(db->sqlite);
    ok = ok && INSERT(vod_parameter_record, *id, run->parameters.items, run->parameters.count) &&
         INSERT(vod_varied_record, *id, run->varied.items, run->varied.count) &&
         INSERT(vod_note_record, *id, run->notes.items, run->notes.count);
    for (size_t i = 0; ok && i < run->policy_count * run->replication_count; i++)
        ok = insert_result(db, *id, run, i, error);
    return ok;
}

bool vod_db_store_all(vod_db *db, vod_run *runs, size_t count, vod_error *error) {
    int64_t id = 0;
    bool ok = vod_db_begin_writing(db, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = vod_db_insert(db, &runs[i], &id, error);
    if (!vod_db_end(db, ok, error))
        return false;
    /* One transaction's ids are in a row. */
    for (size_t i = count; i-- > 0;)
        runs[i].id = id--;
    return true;
}

bool vod_db_store(vod_db *db, vod_run *run, vod_error *error) {
    return vod_db_store_all(db, run, 1, error);
}
