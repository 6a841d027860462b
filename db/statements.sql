-- The library's statements, each under its name. The columns of insert_LIST and select_LIST follow
-- the order of the fields in records.c. store.c repeats the last parenthesis of an insert_LIST.

-- name: insert_run
INSERT INTO runs (status, label, version, started_at, input_checksum, fingerprint, wall_seconds,
                  warmup_seconds, interval_seconds, origin_unix_seconds, policy_count,
                  replication_count)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?);

-- name: select_run
SELECT id, status, label, version, started_at, input_checksum, fingerprint, wall_seconds,
       warmup_seconds, interval_seconds, origin_unix_seconds, policy_count, replication_count
FROM runs WHERE id = coalesce(nullif(?, 0), (SELECT max(id) FROM runs));

-- name: insert_result
INSERT INTO results (run_id, position, policy, seed, sees_future, measured_seconds, requests, hits,
                     demand_seconds, cache_seconds, server_seconds, fill_seconds, demand_bytes,
                     server_bytes, fill_bytes, peak_server_load, p95_total_load)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?);

-- name: count_results
SELECT count(*) FROM results WHERE run_id = ?;

-- name: select_results
SELECT id, policy, seed, sees_future, measured_seconds, requests, hits, demand_seconds,
       cache_seconds, server_seconds, fill_seconds, demand_bytes, server_bytes, fill_bytes,
       peak_server_load, p95_total_load
FROM results WHERE run_id = ? ORDER BY position;

-- OR FAIL spares SQLite a journal for each statement; any failure undoes the whole transaction.

-- name: insert_parameters
INSERT OR FAIL INTO parameters (run_id, position, name, value) VALUES (?, ?, ?, ?);

-- name: select_parameters
SELECT name, value FROM parameters WHERE run_id = ? ORDER BY position;

-- name: insert_varied
INSERT OR FAIL INTO varied (run_id, position, name, value) VALUES (?, ?, ?, ?);

-- name: select_varied
SELECT name, value FROM varied WHERE run_id = ? ORDER BY position;

-- name: insert_notes
INSERT OR FAIL INTO notes (run_id, position, name, value, text) VALUES (?, ?, ?, ?, ?);

-- name: select_notes
SELECT name, value, text FROM notes WHERE run_id = ? ORDER BY position;

-- name: insert_result_notes
INSERT OR FAIL INTO result_notes (result_id, position, name, value, text) VALUES (?, ?, ?, ?, ?);

-- name: select_result_notes
SELECT name, value, text FROM result_notes WHERE result_id = ? ORDER BY position;

-- name: insert_buckets
INSERT OR FAIL INTO buckets (result_id, position, start_seconds, length_seconds, demand, cache_load,
                             server_load, fill_load, peak_server_load)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?);

-- name: select_buckets
SELECT start_seconds, length_seconds, demand, cache_load, server_load, fill_load, peak_server_load
FROM buckets WHERE result_id = ? ORDER BY position;

-- name: insert_videos
INSERT OR FAIL INTO videos (result_id, position, video, rank, requests, copies)
VALUES (?, ?, ?, ?, ?, ?);

-- name: select_videos
SELECT video, rank, requests, copies FROM videos WHERE result_id = ? ORDER BY position;

-- name: insert_caches
INSERT OR FAIL INTO caches (result_id, position, cache, served_seconds, fill_seconds, stored_bytes)
VALUES (?, ?, ?, ?, ?, ?);

-- name: select_caches
SELECT cache, served_seconds, fill_seconds, stored_bytes
FROM caches WHERE result_id = ? ORDER BY position;

-- name: select_ids
SELECT id FROM runs WHERE id > ? ORDER BY id;

-- name: find_complete
SELECT id FROM runs WHERE fingerprint = ? AND label = ? AND status = 'complete' ORDER BY id;

-- A run keeps its start and its duration, to the clock's full precision, wherever it is copied.
-- name: find_copy
SELECT count(*) FROM runs
WHERE fingerprint = ? AND label = ? AND started_at = ? AND wall_seconds IS ?;

-- Visits the pages that the next run will be appended to, however large the file is.
-- name: probe_ends
SELECT (SELECT max(id) FROM runs), (SELECT max(fingerprint) FROM runs),
       (SELECT max(id) FROM results), (SELECT max(run_id) FROM results),
       (SELECT max(run_id) FROM parameters), (SELECT max(run_id) FROM varied),
       (SELECT max(run_id) FROM notes), (SELECT max(result_id) FROM result_notes),
       (SELECT max(result_id) FROM buckets), (SELECT max(result_id) FROM videos),
       (SELECT max(result_id) FROM caches);

-- This one stays last: it is run as a user's query, which no other statement may follow.
-- name: select_views
SELECT name, (SELECT group_concat(columns.name, ', ') FROM pragma_table_info(views.name) AS columns)
FROM sqlite_master AS views WHERE type = 'view';
