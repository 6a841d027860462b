-- Format 2: the figures of model/figures.h. They have tables of their own, in which a run of
-- format 1 has no rows, so that the views give NULL for what it did not record.

CREATE TABLE result_figures (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL, -- always 0
    fetches INTEGER,
    fetch_hits INTEGER,
    overflow_seconds REAL,
    parent_seconds REAL,
    internal_fill_seconds REAL,
    overflow_bytes REAL,
    parent_bytes REAL,
    internal_fill_bytes REAL,
    peak_total_load REAL,
    peak_total_gbps REAL,
    peak_server_gbps REAL,
    p95_total_gbps REAL,
    bound_bytes REAL,
    PRIMARY KEY (result_id)
) WITHOUT ROWID;

-- Beside the bucket at the same position.
CREATE TABLE bucket_figures (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    demand_gbps REAL,
    server_gbps REAL,
    fill_gbps REAL,
    parent_load REAL,
    parent_gbps REAL,
    overflow_load REAL,
    overflow_gbps REAL,
    internal_fill_load REAL,
    internal_fill_gbps REAL,
    peak_total_load REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;

-- Beside the cache at the same position. Here and below, a cache or a bucket is its position.
CREATE TABLE cache_figures (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    tier INTEGER,
    parent INTEGER,
    capacity_bytes REAL,
    bandwidth_gbps REAL,
    served_bytes REAL,
    peak_gbps REAL,
    overflow_seconds REAL,
    overflow_bytes REAL,
    internal_fill_seconds REAL,
    saturated_seconds REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;

CREATE TABLE tier_loads (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    tier INTEGER,
    bucket INTEGER,
    served_load REAL,
    served_gbps REAL,
    fill_gbps REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;

CREATE TABLE saturations (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    cache INTEGER,
    bucket INTEGER,
    seconds REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;

CREATE TABLE stretches (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    video TEXT NOT NULL,
    rank INTEGER,
    from_seconds REAL,
    to_seconds REAL,
    copies REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;

CREATE TRIGGER delete_figures BEFORE DELETE ON results
BEGIN
    DELETE FROM result_figures WHERE result_id = OLD.id;
    DELETE FROM bucket_figures WHERE result_id = OLD.id;
    DELETE FROM cache_figures WHERE result_id = OLD.id;
    DELETE FROM tier_loads WHERE result_id = OLD.id;
    DELETE FROM saturations WHERE result_id = OLD.id;
    DELETE FROM stretches WHERE result_id = OLD.id;
END;

-- A view keeps its earlier columns in their places, and gains the new ones at the end.
-- `observed` is vod_result_is_observed.

DROP VIEW run_summary;
CREATE VIEW run_summary AS
SELECT run_id, label, policy, seed, status, requests, hits,
       demand_seconds, cache_seconds, server_seconds, fill_seconds, server_bytes, fill_bytes,
       server_seconds / measured_seconds AS mean_server_load,
       peak_server_load,
       (server_seconds + fill_seconds) / measured_seconds AS mean_total_load,
       p95_total_load,
       1 - (server_seconds + fill_seconds) / demand_seconds AS offload,
       sees_future,
       results.position / policies AS replication,
       measured_seconds,
       demand_bytes,
       CAST(hits AS REAL) / requests AS hit_ratio,
       demand_seconds / measured_seconds AS mean_demand,
       fill_seconds / measured_seconds AS mean_fill_load,
       (server_bytes + fill_bytes) * 8e-9 / measured_seconds AS total_gbps,
       input_checksum,
       point,
       fetches, fetch_hits,
       1 - (server_bytes + fill_bytes) / demand_bytes AS byte_offload,
       overflow_seconds, parent_seconds, internal_fill_seconds, peak_total_load, p95_total_gbps,
       policy IN ('observed', 'measured') AS observed,
       CAST(fetch_hits AS REAL) / fetches AS fetch_hit_ratio,
       demand_bytes * 8e-9 / measured_seconds AS demand_gbps,
       server_bytes * 8e-9 / measured_seconds AS server_gbps,
       fill_bytes * 8e-9 / measured_seconds AS fill_gbps,
       peak_server_gbps, peak_total_gbps, overflow_bytes, parent_bytes, internal_fill_bytes,
       overflow_bytes / demand_bytes AS overflow_share,
       parent_bytes / demand_bytes AS parent_share,
       bound_bytes,
       1 - bound_bytes / demand_bytes AS bound_offload,
       (server_bytes + fill_bytes) / bound_bytes - 1 AS above_bound
FROM run_info JOIN results USING (run_id) LEFT JOIN result_figures ON result_id = results.id;

DROP VIEW load_series;
CREATE VIEW load_series AS
SELECT run_id, policy, seed, start_seconds AS t, demand, cache_load, server_load, fill_load,
       buckets.peak_server_load AS peak_server_load,
       sees_future,
       length_seconds,
       server_load + fill_load AS total_load,
       start_seconds < warmup_seconds AS in_warmup,
       origin_unix_seconds + start_seconds AS unix_seconds,
       demand_gbps,
       server_gbps + fill_gbps AS total_gbps,
       server_gbps, fill_gbps, parent_load, parent_gbps, overflow_load, overflow_gbps,
       internal_fill_load, internal_fill_gbps, peak_total_load
FROM runs JOIN results ON run_id = runs.id JOIN buckets ON buckets.result_id = results.id
LEFT JOIN bucket_figures AS more ON more.result_id = results.id AND more.position = buckets.position;

DROP VIEW cache_summary;
CREATE VIEW cache_summary AS
SELECT run_id, policy, seed, caches.cache AS cache, caches.served_seconds AS served_seconds,
       caches.fill_seconds AS fill_seconds, caches.stored_bytes AS stored_bytes,
       caches.served_seconds / measured_seconds AS mean_served_load,
       sees_future,
       tier, above.cache AS parent, capacity_bytes, bandwidth_gbps, served_bytes,
       served_bytes * 8e-9 / measured_seconds AS mean_served_gbps,
       peak_gbps, overflow_seconds, overflow_bytes, internal_fill_seconds, saturated_seconds
FROM results JOIN caches ON caches.result_id = results.id
LEFT JOIN cache_figures AS more ON more.result_id = results.id AND more.position = caches.position
LEFT JOIN caches AS above ON above.result_id = results.id AND above.position = more.parent;

CREATE VIEW tier_series AS
SELECT run_id, policy, seed, tier, start_seconds AS t, length_seconds,
       start_seconds < warmup_seconds AS in_warmup,
       served_load, served_gbps, fill_gbps, sees_future
FROM runs JOIN results ON run_id = runs.id JOIN tier_loads ON tier_loads.result_id = results.id
JOIN buckets ON buckets.result_id = results.id AND buckets.position = bucket;

CREATE VIEW cache_saturation AS
SELECT run_id, policy, seed, caches.cache AS cache, start_seconds AS t, length_seconds,
       start_seconds < warmup_seconds AS in_warmup,
       seconds AS saturated_seconds, sees_future
FROM runs JOIN results ON run_id = runs.id JOIN saturations ON saturations.result_id = results.id
JOIN caches ON caches.result_id = results.id AND caches.position = saturations.cache
JOIN buckets ON buckets.result_id = results.id AND buckets.position = bucket;

CREATE VIEW video_positions AS
SELECT run_id, policy, seed, video, rank, from_seconds, to_seconds, copies, sees_future
FROM results JOIN stretches ON result_id = results.id;

-- The points of `vodemu size`, each averaged over its replications. The notes are model/derived/sizing.c's.
CREATE VIEW size_points AS
SELECT run_id, sizing, label, policy, capacity_bytes, storage_bytes,
       avg(byte_offload) AS byte_offload, avg(p95_total_gbps) AS p95_total_gbps,
       avg(total_gbps) AS total_gbps, most_offload, meets_target, monthly_cost, one_pass, sees_future
FROM run_summary
JOIN (SELECT run_id, value AS sizing FROM varied WHERE name = 'sizing') USING (run_id)
JOIN (SELECT run_id,
             max(CASE name WHEN 'size_capacity_bytes' THEN value END) AS capacity_bytes,
             max(CASE name WHEN 'size_storage_bytes' THEN value END) AS storage_bytes,
             max(CASE name WHEN 'size_most_offload' THEN value END) AS most_offload,
             max(CASE name WHEN 'size_meets_target' THEN CAST(value AS INTEGER) END) AS meets_target,
             max(CASE name WHEN 'size_monthly_cost' THEN value END) AS monthly_cost,
             max(CASE name WHEN 'size_one_pass' THEN CAST(value AS INTEGER) END) AS one_pass
      FROM notes GROUP BY run_id) USING (run_id)
WHERE NOT observed
GROUP BY run_id;
