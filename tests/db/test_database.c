/* Storing, loading, merging and the file format. */
#include "db/open.h"
#include "db/query.h"
#include "model/figures.h"
#include "model/support/memory.h"
#include "tests/db/sample.h"

#include <stdio.h>

static const vod_db_wait no_wait = {0};

TEST(a_run_comes_back_as_it_was_stored) {
    /* On either side of the sizes at which rows are inserted in batches. */
    static const size_t sizes[] = {0, 1, 383, 384, 577};
    vod_db *db = must_open(fresh_path("a.db").text, VOD_DB_WRITE);
    for (size_t i = 0; i < VOD_COUNT(sizes); i++)
        store_sample(db, "it's \"quoted\"\n", sizes[i]);
    for (size_t i = 0; i < VOD_COUNT(sizes); i++)
        require_sample(db, (int64_t)i + 1, "it's \"quoted\"\n", sizes[i]);
    require_sample(db, VOD_DB_LATEST, "it's \"quoted\"\n", 577);
    vod_error error;
    vod_run run;
    require_error(vod_db_load(db, 6, &run, &error), "has no run 6");
    require_error(vod_db_store(db, &run, &error), "without results");
    vod_db_close(db);
}

static test_path restore_fixture(void) {
    const char *source = getenv("VODEMU_SOURCE");
    char fixture[1024];
    snprintf(fixture, sizeof fixture, "%s/tests/db/format-1.sql", source ? source : "..");
    size_t length = 0;
    char *sql = file_bytes(fixture, &length);
    const test_path path = fresh_path("format-1.db");
    raw_execute(path.text, sql);
    free(sql);
    return path;
}

TEST(a_file_in_format_1_can_be_read_and_added_to) {
    const test_path path = restore_fixture();
    vod_db *db = must_open(path.text, VOD_DB_READ);
    require_sample(db, 1, "first", 2);
    vod_db_close(db);
    db = must_open(path.text, VOD_DB_WRITE);
    store_sample(db, "second", 3);
    require_sample(db, 1, "first", 2);
    require_sample(db, 2, "second", 3);
    vod_db_close(db);
}

TEST(every_view_of_format_1_keeps_its_columns_and_values) {
    static const char *const views[] = {"run_info",       "run_summary",  "load_series",
                                        "run_parameters", "sweep_points", "run_notes",
                                        "video_copies",   "cache_summary"};
    const test_path old = fresh_path("old.db");
    require(rename(restore_fixture().text, old.text) == 0);
    const test_path path = restore_fixture();
    vod_db_close(must_open(path.text, VOD_DB_WRITE));
    assert_int_equal(raw_integer(path.text, "PRAGMA user_version"), 2);
    for (size_t i = 0; i < VOD_COUNT(views); i++) {
        char sql[64];
        snprintf(sql, sizeof sql, "SELECT * FROM %s", views[i]);
        sqlite3 *files[2] = {0};
        sqlite3_stmt *before = NULL, *after = NULL;
        require(!sqlite3_open(old.text, &files[0]) && !sqlite3_open(path.text, &files[1]));
        require(!sqlite3_prepare_v2(files[0], sql, -1, &before, NULL) &&
                !sqlite3_prepare_v2(files[1], sql, -1, &after, NULL));
        while (sqlite3_step(before) == SQLITE_ROW) {
            assert_int_equal(sqlite3_step(after), SQLITE_ROW);
            for (int column = 0; column < sqlite3_column_count(before); column++) {
                assert_string_equal(sqlite3_column_name(after, column),
                                    sqlite3_column_name(before, column));
                assert_int_equal(sqlite3_column_type(after, column),
                                 sqlite3_column_type(before, column));
                if (sqlite3_column_type(before, column) != SQLITE_NULL)
                    assert_string_equal((const char *)sqlite3_column_text(after, column),
                                        (const char *)sqlite3_column_text(before, column));
            }
        }
        assert_int_equal(sqlite3_step(after), SQLITE_DONE);
        sqlite3_finalize(before);
        sqlite3_finalize(after);
        sqlite3_close(files[0]);
        sqlite3_close(files[1]);
    }
    /* The sample's server sends 1.05e15 of 4e15 bytes. */
    assert_int_equal(
        raw_integer(path.text,
                    "SELECT count(*) FROM run_summary WHERE abs(byte_offload - 0.7375) < 1e-12"
                    " AND coalesce(fetches, fetch_hits, overflow_seconds, parent_seconds, "
                    "internal_fill_seconds, peak_total_load, p95_total_gbps) IS NULL"),
        4);
    assert_int_equal(
        raw_integer(
            path.text,
            "SELECT count(*) FROM load_series WHERE coalesce(demand_gbps, total_gbps) IS NULL"),
        8);
}

TEST(figures_are_stored_merged_seen_in_views_and_deleted) {
    vod_error error;
    const test_path first = fresh_path("a.db"), path = fresh_path("b.db");
    vod_db *db = must_open(first.text, VOD_DB_WRITE);
    vod_run run = sample_run("figures", 2), loaded;
    add_sample_figures(&run.results[1]);
    require_ok(vod_notes_put(&run.results[1].notes, "later", 1, "", &error) &&
               vod_db_store(db, &run, &error));
    vod_db_close(db);
    db = must_open(path.text, VOD_DB_WRITE);
    require_ok(vod_db_merge(db, (const char *[]){first.text}, 1, &(vod_merge_counts){0}, &error) &&
               vod_db_load(db, 1, &loaded, &error));
    const vod_figures *given = vod_figures_of(&run.results[1]),
                      *got = vod_figures_of(&loaded.results[1]);
    require(got && !vod_figures_of(&loaded.results[0]) && got->tier_count == 1 &&
            got->saturation_count == 1 && got->stretch_count == 1);
    assert_memory_equal(&got->totals, &given->totals, sizeof got->totals);
    assert_memory_equal(got->buckets, given->buckets, 2 * sizeof *got->buckets);
    assert_memory_equal(got->caches, given->caches, 2 * sizeof *got->caches);
    vod_run_free(&run);
    vod_run_free(&loaded);
    static const char *const rows[] = {
        "run_summary WHERE fetches = 40 AND fetch_hit_ratio = 0.25 AND p95_total_gbps = 12",
        "load_series WHERE t = 30 AND demand_gbps = 11 AND total_gbps = 25",
        "cache_summary WHERE cache = 'Zürich 1' AND parent = 'Zürich 0' AND peak_gbps = 16",
        "tier_series WHERE tier = 1 AND t = 30 AND served_load = 3 AND fill_gbps = 5",
        "cache_saturation WHERE cache = 'Zürich 0' AND t = 30 AND saturated_seconds = 7",
        "video_positions WHERE video = 'x' AND rank = 1 AND to_seconds = 8 AND copies = 0.5",
        "run_notes WHERE seed = 999999999999998 AND policy LIKE '%1' AND name != 'gap'"};
    for (size_t i = 0; i < VOD_COUNT(rows); i++) {
        char sql[160];
        snprintf(sql, sizeof sql, "SELECT count(*) FROM %s", rows[i]);
        assert_int_equal(raw_integer(path.text, sql), 1);
    }
    raw_execute(path.text, "UPDATE saturations SET cache = 2");
    require_error(vod_db_load(db, 1, &loaded, &error), "damaged");
    raw_execute(path.text, "DELETE FROM run_info");
    assert_int_equal(raw_integer(path.text, "SELECT count(*) FROM pragma_foreign_key_check"), 0);
    vod_db_close(db);
}

TEST(the_first_migration_still_makes_format_1) {
    vod_error error;
    const vod_asset first[] = {vod_db_migrations[0], {0}};
    const test_path made = fresh_path("made.db"), frozen = restore_fixture();
    vod_db *db = vod_db_open_format(made.text, VOD_DB_WRITE, no_wait, first, &error);
    require_ok(db);
    vod_db_close(db);
    char *sql = sqlite3_mprintf(
        "ATTACH %Q AS frozen;"
        "CREATE TABLE differences AS SELECT sql FROM"
        " (SELECT sql FROM main.sqlite_master UNION ALL SELECT sql FROM frozen.sqlite_master)"
        " WHERE sql NOT NULL GROUP BY sql HAVING count(*) != 2",
        frozen.text);
    raw_execute(made.text, sql);
    sqlite3_free(sql);
    assert_int_equal(raw_integer(made.text, "SELECT count(*) FROM differences"
                                            " WHERE sql NOT LIKE 'CREATE TABLE differences%'"),
                     0);
}

static void require_unchanged(const char *path, const char *before, size_t length) {
    size_t length_after = 0;
    char *after = file_bytes(path, &length_after);
    require(length == length_after && memcmp(before, after, length) == 0);
    free(after);
}

TEST(a_later_release_migrates_whole_or_not_at_all_and_only_to_write) {
    vod_error error;
    const test_path path = restore_fixture();
    size_t length = 0;
    char *before = file_bytes(path.text, &length);
    const vod_asset later = {"3", "ALTER TABLE runs ADD COLUMN owner TEXT DEFAULT 'me'"};
    const vod_asset good[] = {vod_db_migrations[0], vod_db_migrations[1], later, {0}};
    const vod_asset bad[] = {
        vod_db_migrations[0], vod_db_migrations[1], later, {"4", "DROP TABLE absent"}, {0}};

    require_error(vod_db_open_format(path.text, VOD_DB_WRITE, no_wait, bad, &error), "absent");
    for (vod_db_mode mode = VOD_DB_READ; mode <= VOD_DB_WRITE; mode++) {
        require_unchanged(path.text, before, length);
        vod_db *db = vod_db_open_format(path.text, mode, no_wait, good, &error);
        require_ok(db && vod_db_execute(db, "SELECT owner FROM runs", &error));
        require_sample(db, 1, "first", 2);
        vod_db_close(db);
    }
    assert_int_equal(raw_integer(path.text, "PRAGMA user_version"), 3);
    free(before);
}

static void require_refused(const char *path, const char *saying) {
    vod_error error;
    size_t length = 0;
    char *before = file_bytes(path, &length);
    require_error(vod_db_open(path, VOD_DB_WRITE, &error), saying);
    require_error(vod_db_open(path, VOD_DB_READ, &error), saying);
    require_unchanged(path, before, length);
    free(before);
}

TEST(a_foreign_or_newer_file_is_refused_untouched) {
    require_refused(test_file("trace.csv", "time,video\n0,a\n").text, "not a vodemu database");
    require_refused(test_file("byte", "x").text, "not a vodemu database");
    test_path path = fresh_path("other.db");
    raw_execute(path.text, "PRAGMA user_version = 1; CREATE TABLE runs (id)");
    require_refused(path.text, "not a vodemu database");
    path = restore_fixture();
    raw_execute(path.text, "PRAGMA user_version = 1000");
    require_refused(path.text, "newer vodemu (format 1000");
}

TEST(a_foreign_write_ahead_log_is_not_replayed) {
    const test_path path = fresh_path("wal.db");
    sqlite3 *other = NULL;
    require(sqlite3_open(path.text, &other) == SQLITE_OK);
    sqlite3_db_config(other, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    require(sqlite3_exec(other, "PRAGMA journal_mode = WAL; CREATE TABLE t (x)", NULL, NULL,
                         NULL) == SQLITE_OK);
    sqlite3_close(other);
    require_refused(path.text, "not a vodemu database");
}

TEST(a_deleted_run_leaves_nothing_and_its_id_is_not_used_again) {
    const test_path path = restore_fixture();
    raw_execute(path.text, "DELETE FROM run_info WHERE run_id = 1");
    assert_int_equal(raw_integer(path.text, "SELECT count(*) FROM pragma_foreign_key_check"), 0);
    vod_db *db = must_open(path.text, VOD_DB_WRITE);
    assert_int_equal(run_count(db), 0);
    store_sample(db, "next", 1);
    require_sample(db, 2, "next", 1);
    vod_db_close(db);
}

TEST(a_run_that_lost_a_result_is_damaged) {
    vod_error error;
    vod_run run;
    const test_path path = restore_fixture();
    raw_execute(path.text, "DELETE FROM results WHERE position = 1");
    vod_db *db = must_open(path.text, VOD_DB_READ);
    require_error(vod_db_load(db, 1, &run, &error), "damaged");
    vod_db_close(db);
}

static int64_t found(vod_db *db, const vod_run *run) {
    vod_error error;
    int64_t id = -1;
    require_ok(vod_db_find_complete(db, run, &id, &error));
    return id;
}

TEST(only_a_complete_run_of_the_same_point_is_found) {
    vod_error error;
    vod_db *db = must_open(fresh_path("a.db").text, VOD_DB_WRITE);
    vod_run run = sample_run("grid", 1);
    run.status = VOD_RUN_INTERRUPTED;
    require_ok(vod_db_store(db, &run, &error));
    store_sample(db, "other grid", 1);
    assert_int_equal(found(db, &run), 0);
    store_sample(db, "grid", 1);
    assert_int_equal(found(db, &run), 3);

    const vod_setting first = run.varied.items[0];
    run.varied.items[0] = run.varied.items[1];
    run.varied.items[1] = first;
    assert_int_equal(found(db, &run), 3);
    first.value[0] = '1';
    assert_int_equal(found(db, &run), 0);
    first.value[0] = '0';
    run.fingerprint[0] = '2';
    assert_int_equal(found(db, &run), 0);
    vod_run_free(&run);
    vod_db_close(db);
}

TEST(a_merge_copies_everything_or_nothing) {
    vod_error error;
    const test_path source = restore_fixture(), target = fresh_path("a.db");
    const test_path foreign = test_file("notes.txt", "no database");
    const char *const paths[] = {source.text, target.text, source.text, foreign.text};
    vod_db *db = must_open(target.text, VOD_DB_WRITE);
    store_sample(db, "own", 1);
    vod_merge_counts counts;
    require_error(vod_db_merge(db, paths, 4, &counts, &error), "notes.txt");
    assert_int_equal(run_count(db), 1);
    require_ok(vod_db_merge(db, paths, 3, &counts, &error));
    require(counts.added == 1 && counts.present == 1);
    require_sample(db, 2, "first", 2);
    vod_db_close(db);
}

TEST(a_fetched_query_keeps_no_writer_out) {
    vod_error error;
    const test_path path = restore_fixture();
    vod_db *reader = must_open(path.text, VOD_DB_READ);
    vod_query *query = vod_query_open(reader, "SELECT * FROM load_series", VOD_DB_LATEST, &error);
    vod_batch batch = {0};
    require_ok(query && vod_query_fetch(query, &batch, &error));
    require(batch.last && batch.row_count == 8);
    vod_db *writer = vod_db_open_waiting(path.text, VOD_DB_WRITE, no_wait, &error);
    require_ok(writer);
    store_sample(writer, "meanwhile", 1);
    vod_db_close(writer);
    vod_query_close(query);
    vod_db_close(reader);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_comes_back_as_it_was_stored),
        cmocka_unit_test(a_file_in_format_1_can_be_read_and_added_to),
        cmocka_unit_test(every_view_of_format_1_keeps_its_columns_and_values),
        cmocka_unit_test(figures_are_stored_merged_seen_in_views_and_deleted),
        cmocka_unit_test(the_first_migration_still_makes_format_1),
        cmocka_unit_test(a_later_release_migrates_whole_or_not_at_all_and_only_to_write),
        cmocka_unit_test(a_foreign_or_newer_file_is_refused_untouched),
        cmocka_unit_test(a_foreign_write_ahead_log_is_not_replayed),
        cmocka_unit_test(a_deleted_run_leaves_nothing_and_its_id_is_not_used_again),
        cmocka_unit_test(a_run_that_lost_a_result_is_damaged),
        cmocka_unit_test(only_a_complete_run_of_the_same_point_is_found),
        cmocka_unit_test(a_merge_copies_everything_or_nothing),
        cmocka_unit_test(a_fetched_query_keeps_no_writer_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
