-- Format 1. A released migration never changes: a new format is a new file, which may alter the
-- tables freely but must keep every view and column that an earlier one offered.
--
-- A NULL figure is one that is undefined. `position` counts from 0 and keeps a list in order.

-- AUTOINCREMENT, so that a deleted run's id never comes to mean another run.
CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    status TEXT NOT NULL,
    label TEXT NOT NULL,
    version TEXT NOT NULL,
    started_at TEXT NOT NULL,
    input_checksum TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    wall_seconds REAL,
    warmup_seconds REAL,
    interval_seconds REAL,
    origin_unix_seconds REAL,
    policy_count INTEGER NOT NULL,
    replication_count INTEGER NOT NULL
);
CREATE INDEX runs_by_fingerprint ON runs (fingerprint);

CREATE TABLE parameters (
    run_id INTEGER NOT NULL REFERENCES runs,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
) WITHOUT ROWID;

CREATE TABLE varied (
    run_id INTEGER NOT NULL REFERENCES runs,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
) WITHOUT ROWID;

CREATE TABLE notes (
    run_id INTEGER NOT NULL REFERENCES runs,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    value REAL,
    text TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
) WITHOUT ROWID;

-- One policy in one replication, at position replication * policy_count + policy.
CREATE TABLE results (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    run_id INTEGER NOT NULL REFERENCES runs,
    position INTEGER NOT NULL,
    policy TEXT NOT NULL,
    seed INTEGER NOT NULL,
    sees_future INTEGER NOT NULL,
    measured_seconds REAL,
    requests INTEGER NOT NULL,
    hits INTEGER NOT NULL,
    demand_seconds REAL,
    cache_seconds REAL,
    server_seconds REAL,
    fill_seconds REAL,
    demand_bytes REAL,
    server_bytes REAL,
    fill_bytes REAL,
    peak_server_load REAL,
    p95_total_load REAL,
    UNIQUE (run_id, position)
);

CREATE TABLE result_notes (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    value REAL,
    text TEXT NOT NULL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;

CREATE TABLE buckets (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    start_seconds REAL,
    length_seconds REAL,
    demand REAL,
    cache_load REAL,
    server_load REAL,
    fill_load REAL,
    peak_server_load REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;

CREATE TABLE videos (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    video TEXT NOT NULL,
    rank INTEGER NOT NULL,
    requests INTEGER NOT NULL,
    copies REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;

CREATE TABLE caches (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    cache TEXT NOT NULL,
    served_seconds REAL,
    fill_seconds REAL,
    stored_bytes REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;

-- The views are the stable way in. In SQLite a division by zero is NULL.

CREATE VIEW run_info AS
SELECT id AS run_id, label, status, started_at, wall_seconds, version, input_checksum, fingerprint,
       policy_count AS policies, replication_count AS replications,
       warmup_seconds, interval_seconds, origin_unix_seconds,
       (SELECT coalesce(group_concat(name || '=' || value, ' '), '')
        FROM varied WHERE varied.run_id = runs.id) AS point
FROM runs;

CREATE VIEW run_summary AS
SELECT run_id, label, policy, seed, status, requests, hits,
       demand_seconds, cache_seconds, server_seconds, fill_seconds, server_bytes, fill_bytes,
       server_seconds / measured_seconds AS mean_server_load,
       peak_server_load,
       (server_seconds + fill_seconds) / measured_seconds AS mean_total_load,
       p95_total_load,
       1 - (server_seconds + fill_seconds) / demand_seconds AS offload,
       sees_future,
       position / policies AS replication,
       measured_seconds,
       demand_bytes,
       CAST(hits AS REAL) / requests AS hit_ratio,
       demand_seconds / measured_seconds AS mean_demand,
       fill_seconds / measured_seconds AS mean_fill_load,
       (server_bytes + fill_bytes) * 8e-9 / measured_seconds AS total_gbps,
       input_checksum,
       point
FROM run_info JOIN results USING (run_id);

CREATE VIEW load_series AS
SELECT run_id, policy, seed, start_seconds AS t, demand, cache_load, server_load, fill_load,
       buckets.peak_server_load AS peak_server_load,
       sees_future,
       length_seconds,
       server_load + fill_load AS total_load,
       start_seconds < warmup_seconds AS in_warmup,
       origin_unix_seconds + start_seconds AS unix_seconds
FROM runs JOIN results ON run_id = runs.id JOIN buckets ON result_id = results.id;

CREATE VIEW run_parameters AS
SELECT run_id, name, value FROM parameters;

CREATE VIEW sweep_points AS
SELECT run_id, name, value FROM varied;

CREATE VIEW run_notes AS
SELECT run_id, NULL AS policy, NULL AS seed, name, value, text FROM notes
UNION ALL
SELECT run_id, policy, seed, name, value, text
FROM results JOIN result_notes ON result_id = results.id;

CREATE VIEW video_copies AS
SELECT run_id, policy, seed, video, rank, videos.requests AS requests, copies, sees_future
FROM results JOIN videos ON result_id = results.id;

CREATE VIEW cache_summary AS
SELECT run_id, policy, seed, cache, served_seconds, caches.fill_seconds AS fill_seconds,
       stored_bytes,
       served_seconds / measured_seconds AS mean_served_load,
       sees_future
FROM results JOIN caches ON result_id = results.id;

-- A trigger, because the sqlite3 shell does not enforce foreign keys unless asked to.
CREATE TRIGGER delete_run INSTEAD OF DELETE ON run_info
BEGIN
    DELETE FROM buckets WHERE result_id IN (SELECT id FROM results WHERE run_id = OLD.run_id);
    DELETE FROM videos WHERE result_id IN (SELECT id FROM results WHERE run_id = OLD.run_id);
    DELETE FROM caches WHERE result_id IN (SELECT id FROM results WHERE run_id = OLD.run_id);
    DELETE FROM result_notes WHERE result_id IN (SELECT id FROM results WHERE run_id = OLD.run_id);
    DELETE FROM results WHERE run_id = OLD.run_id;
    DELETE FROM notes WHERE run_id = OLD.run_id;
    DELETE FROM varied WHERE run_id = OLD.run_id;
    DELETE FROM parameters WHERE run_id = OLD.run_id;
    DELETE FROM runs WHERE id = OLD.run_id;
END;
