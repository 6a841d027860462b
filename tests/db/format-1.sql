-- A database in format 1, as the first release wrote it. Never change this file: every later
-- release must open it. A new format gets a fixture of its own beside it.
PRAGMA application_id = 1448035397;
PRAGMA user_version = 1;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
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
INSERT INTO runs VALUES(1,'complete','first','0.1.0','2024-02-29T23:59:59Z','0123','1e10',1.5,10.0,30.0,1700000000.0,2,2);
CREATE TABLE parameters (
    run_id INTEGER NOT NULL REFERENCES runs,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
) WITHOUT ROWID;
INSERT INTO parameters VALUES(1,0,'outage','1@2h');
INSERT INTO parameters VALUES(1,1,'outage','0@1h');
CREATE TABLE varied (
    run_id INTEGER NOT NULL REFERENCES runs,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
) WITHOUT ROWID;
INSERT INTO varied VALUES(1,0,'links','02');
INSERT INTO varied VALUES(1,1,'capacity','5%');
CREATE TABLE notes (
    run_id INTEGER NOT NULL REFERENCES runs,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    value REAL,
    text TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
) WITHOUT ROWID;
INSERT INTO notes VALUES(1,0,'mapping',NULL,'time = "when"');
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
INSERT INTO results VALUES(1,1,0,'p''); DROP TABLE runs; --0',999999999999998,0,50.0,5000000000,7,1000.0,750.0,250.0,12.5,4000000000000000.0,1000000000000000.0,50000000000000.0,9.25,NULL);
INSERT INTO results VALUES(2,1,1,'p''); DROP TABLE runs; --1',999999999999998,1,50.0,5000000001,7,1100.0,850.0,250.0,12.5,4000000000000000.0,1000000000000000.0,50000000000000.0,9.25,NULL);
INSERT INTO results VALUES(3,1,2,'p''); DROP TABLE runs; --0',999999999999999,0,50.0,5000000002,7,1200.0,950.0,250.0,12.5,4000000000000000.0,1000000000000000.0,50000000000000.0,9.25,NULL);
INSERT INTO results VALUES(4,1,3,'p''); DROP TABLE runs; --1',999999999999999,1,50.0,5000000003,7,1300.0,1050.0,250.0,12.5,4000000000000000.0,1000000000000000.0,50000000000000.0,9.25,NULL);
CREATE TABLE result_notes (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    value REAL,
    text TEXT NOT NULL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;
INSERT INTO result_notes VALUES(1,0,'gap',0.25,'');
INSERT INTO result_notes VALUES(2,0,'gap',100.25,'');
INSERT INTO result_notes VALUES(3,0,'gap',200.25,'');
INSERT INTO result_notes VALUES(4,0,'gap',300.25,'');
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
INSERT INTO buckets VALUES(1,0,0.0,30.0,8.0,5.5,2.5,0.125,4.0);
INSERT INTO buckets VALUES(1,1,30.0,30.0,9.0,6.5,2.5,1.125,5.0);
INSERT INTO buckets VALUES(2,0,0.0,30.0,108.0,105.49999999999999999,2.5,100.125,104.0);
INSERT INTO buckets VALUES(2,1,30.0,30.0,109.0,106.5,2.5,101.125,105.0);
INSERT INTO buckets VALUES(3,0,0.0,30.0,208.0,205.5,2.5,200.125,204.0);
INSERT INTO buckets VALUES(3,1,30.0,30.0,209.0,206.5,2.5,201.125,205.0);
INSERT INTO buckets VALUES(4,0,0.0,30.0,308.0,305.5,2.5,300.125,304.0);
INSERT INTO buckets VALUES(4,1,30.0,30.0,309.0,306.5,2.5,301.125,305.0);
CREATE TABLE videos (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    video TEXT NOT NULL,
    rank INTEGER NOT NULL,
    requests INTEGER NOT NULL,
    copies REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;
INSERT INTO videos VALUES(1,0,'000',1,2,0.5);
INSERT INTO videos VALUES(1,1,'001',2,1,1.5);
INSERT INTO videos VALUES(2,0,'000',1,2,100.49999999999999999);
INSERT INTO videos VALUES(2,1,'001',2,1,101.49999999999999999);
INSERT INTO videos VALUES(3,0,'000',1,2,200.50000000000000001);
INSERT INTO videos VALUES(3,1,'001',2,1,201.5);
INSERT INTO videos VALUES(4,0,'000',1,2,300.50000000000000001);
INSERT INTO videos VALUES(4,1,'001',2,1,301.5);
CREATE TABLE caches (
    result_id INTEGER NOT NULL REFERENCES results,
    position INTEGER NOT NULL,
    cache TEXT NOT NULL,
    served_seconds REAL,
    fill_seconds REAL,
    stored_bytes REAL,
    PRIMARY KEY (result_id, position)
) WITHOUT ROWID;
INSERT INTO caches VALUES(1,0,'Zürich 0',1.0,2.0,3000000000000.0);
INSERT INTO caches VALUES(1,1,'Zürich 1',2.0,3.0,3000000000001.0);
INSERT INTO caches VALUES(2,0,'Zürich 0',101.0,102.0,3000000000100.0);
INSERT INTO caches VALUES(2,1,'Zürich 1',102.0,103.0,3000000000101.0);
INSERT INTO caches VALUES(3,0,'Zürich 0',201.0,202.0,3000000000200.0);
INSERT INTO caches VALUES(3,1,'Zürich 1',202.0,203.0,3000000000201.0);
INSERT INTO caches VALUES(4,0,'Zürich 0',301.0,302.0,3000000000300.0);
INSERT INTO caches VALUES(4,1,'Zürich 1',302.0,303.0,3000000000301.0);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('runs',1);
INSERT INTO sqlite_sequence VALUES('results',4);
CREATE INDEX runs_by_fingerprint ON runs (fingerprint);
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
COMMIT;
