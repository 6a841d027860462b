-- The library's statements, each under its name. Those that store and load rows follow from the
-- tables in records.c.

-- name: count_results
SELECT count(*) FROM results WHERE run_id = ?;

-- name: select_ids
SELECT id FROM runs ORDER BY id;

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
       (SELECT max(result_id) FROM caches), (SELECT max(result_id) FROM result_figures),
       (SELECT max(result_id) FROM bucket_figures), (SELECT max(result_id) FROM cache_figures),
       (SELECT max(result_id) FROM tier_loads), (SELECT max(result_id) FROM saturations),
       (SELECT max(result_id) FROM stretches);

-- This one stays last: it is run as a user's query, which no other statement may follow.
-- name: select_views
SELECT name, (SELECT group_concat(columns.name, ', ') FROM pragma_table_info(views.name) AS columns)
FROM sqlite_master AS views WHERE type = 'view';
