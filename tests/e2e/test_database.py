"""The views, vodemu runs and vodemu query."""

import json
import os
import sqlite3
import statistics
from contextlib import closing

from support import SOURCE, Case, main

SMALL = ("--peers", 100, "--videos", 40, "--caches", 4, "--links", 2, "--capacity", 4)
PROMISED = {
    "run_summary": "run_id label policy seed status requests hits demand_seconds cache_seconds"
    " server_seconds fill_seconds server_bytes fill_bytes mean_server_load peak_server_load"
    " mean_total_load p95_total_load offload",
    "load_series": "run_id policy seed t demand cache_load server_load fill_load peak_server_load",
}
T_975_2 = 4.302653  # Student's t with two degrees of freedom


class Format(Case):
    def setUp(self):
        super().setUp()
        with closing(sqlite3.connect(self.folder / "vodemu.db")) as connection:
            connection.executescript((SOURCE / "tests/db/format-1.sql").read_text())

    def test_every_view_of_format_1_keeps_its_columns_and_rows(self):
        views = [row["name"] for row in self.sql("SELECT name FROM sqlite_master WHERE type='view'")]
        before = {view: self.sql(f"SELECT * FROM {view}") for view in views}
        self.vodemu("run", *SMALL, "--policy", "none")
        for view, rows in before.items():
            after = self.sql(f"SELECT {', '.join(rows[0])} FROM {view} WHERE run_id = 1")
            self.assertCountEqual(after, rows)
        for view, columns in PROMISED.items():
            self.assertEqual(list(before[view][0])[: len(columns.split())], columns.split())

    def test_derived_columns(self):
        # The fixture's first result: in 50 s, 1,000 s of demand, 250 s from the server, 12.5 s of fill.
        row = self.sql("SELECT * FROM run_summary ORDER BY seed, policy")[0]
        for name, value in {
            "mean_demand": 20, "mean_server_load": 5, "mean_fill_load": 0.25,
            "mean_total_load": 5.25, "offload": 0.7375, "total_gbps": 1.05e15 * 8 / 50e9,
        }.items():
            self.assertAlmostEqual(row[name], value, msg=name)
        self.assertEqual(row["point"], "links=02 capacity=5%")
        self.assertEqual(
            self.sql("SELECT DISTINCT t, in_warmup, unix_seconds FROM load_series ORDER BY t"),
            [
                {"t": 0, "in_warmup": 1, "unix_seconds": 1700000000},
                {"t": 30, "in_warmup": 0, "unix_seconds": 1700000030},
            ],
        )


class Stored(Case):
    def setUp(self):
        super().setUp()
        self.first = self.rows(
            "run", *SMALL, "--policy", "lru,belady,adaptive-whole", "--replications", 3,
            "--label", "=a, 'b'",
        )
        self.vodemu("run", *SMALL, "--policy", "none")

    def column(self, name, policy, view="run_summary", where="1"):
        query = f"SELECT {name} AS x FROM {view} WHERE run_id = 1 AND policy = ? AND {where}"
        return [row["x"] for row in self.sql(query, policy)]

    def test_the_views_agree_with_the_printed_table_and_each_other(self):
        for row in self.first:
            policy = row["policy"]
            for name in ("hit_ratio", "mean_total_load", "total_gbps", "offload", "sees_future"):
                self.assertAlmostEqual(statistics.mean(self.column(name, policy)), float(row[name]))
            for total, parts in [
                ("cache_seconds", self.column("served_seconds", policy, "cache_summary")),
                ("fill_seconds", self.column("fill_seconds", policy, "cache_summary")),
                ("server_seconds",
                 self.column("server_load * length_seconds", policy, "load_series", "NOT in_warmup")),
            ]:
                self.assertAlmostEqual(sum(parts), sum(self.column(total, policy)), places=4)
        self.assertEqual(self.column("sees_future", "belady"), [1, 1, 1])
        # Three replications of four full caches of four videos.
        self.assertEqual(sum(self.column("copies", "lru", "video_copies")), 48)

    def test_runs(self):
        listed = json.loads(self.vodemu("runs", "--format", "json").stdout)
        self.assertEqual(
            [(row["run_id"], row["label"], row["status"], row["policies"]) for row in listed],
            [(1, "=a, 'b'", "complete", "lru,belady,adaptive-whole"), (2, "", "complete", "none")],
        )
        honest = [row for row in self.first if row["policy"] != "belady"]
        best = min(honest, key=lambda row: float(row["mean_total_load"]))
        self.assertEqual(listed[0]["best_policy"], best["policy"])
        # A spreadsheet must not take the label for a formula.
        self.assertEqual([r["label"] for r in self.rows("runs", "--label", "=a, 'b'")], ["'=a, 'b'"])
        self.assertEqual(self.rows("runs", 1), self.first)
        self.assertEqual(self.rows("runs", "latest")[0]["policy"], "none")
        self.refused("runs", 3, saying="has no run 3")
        self.refused("runs", 0, saying="not a run", status=2)

    def test_policy_comparison(self):
        ranked = self.rows("query", "policy-comparison", "--run", 1)
        printed = sorted(self.first, key=lambda row: float(row["mean_total_load"]))
        self.assertEqual([row["policy"] for row in ranked], [row["policy"] for row in printed])
        for row, other in zip(ranked, printed):
            for name in row.keys() - {"policy"}:
                self.assertAlmostEqual(float(row[name]), float(other[name]), msg=name)
            spread = statistics.stdev(self.column("mean_total_load", row["policy"]))
            self.assertAlmostEqual(float(row["mean_total_load_ci95"]), T_975_2 * spread / 3**0.5, 4)
        (latest,) = self.rows("query", "policy-comparison")
        self.assertEqual((latest["policy"], latest["mean_total_load_ci95"]), ("none", ""))

    def test_busiest_hours(self):
        rows = [row for row in self.rows("query", "busiest-hours", "--run", 1) if row["policy"] == "lru"]
        loads = {
            3600 * hour: statistics.mean(self.column(
                "server_load + fill_load", "lru", "load_series",
                f"t >= {3600 * hour} AND t < {3600 * (hour + 1)}",
            ))
            for hour in range(2, 12)
        }
        self.assertEqual([int(row["t"]) for row in rows], sorted(loads, key=loads.get)[:-6:-1])
        for row in rows:
            self.assertAlmostEqual(float(row["total_load"]), loads[int(row["t"])])
            self.assertEqual(row["seconds"], "3600")

    def test_cache_balance(self):
        # Over 100 s, A serves three streams and B one: Jain's index is 4^2 / (2 * 10).
        self.write("t.csv", "time,peer,video,length\n" + "0,a,x,100\n" * 3 + "0,b,x,100\n")
        self.write("links.csv", "peer,cache\na,A\nb,B\n")
        self.write("w.csv", "cache,video,fraction\nA,x,1\nB,x,1\n")
        self.vodemu("run", "--trace", "t.csv", "--topology", "links.csv", "--policy", "static:file=w.csv")
        (row,) = self.rows("query", "cache-balance")
        self.assertEqual([float(value) for value in list(row.values())[2:8]], [2, 1, 2, 3, 1.5, 0.8])

    def test_query_changes_nothing(self):
        before = (self.folder / "vodemu.db").read_bytes()
        for sql in [
            "DELETE FROM runs", "DELETE FROM run_info", "DELETE FROM runs RETURNING id",
            "UPDATE run_summary SET label = 'x'", "DROP VIEW run_summary",
            "CREATE TEMP TABLE t (x)", "WITH x AS (SELECT 1) INSERT INTO varied VALUES (1, 0, 1, 1)",
            "ATTACH 'new.db' AS other", "VACUUM INTO 'copy.db'", "VACUUM main", "ANALYZE runs",
            "PRAGMA user_version = 7", "PRAGMA journal_mode = WAL", "PRAGMA query_only = OFF",
            "PRAGMA writable_schema = ON", "BEGIN EXCLUSIVE", "SAVEPOINT s",
        ]:
            with self.subTest(sql):
                self.refused("query", sql, saying="read-only")
        self.refused("query", "SELECT 1; DELETE FROM runs", saying="one SQL statement", status=2)
        self.refused("query", "SELECT load_extension('./none')", saying="not authorized")
        self.assertEqual((self.folder / "vodemu.db").read_bytes(), before)
        self.assertEqual(os.listdir(self.folder), ["vodemu.db"])

    def test_query_keeps_values_as_they_are(self):
        sql = "SELECT 9007199254740993 a, 0.1 + 0.2 b, '007' c, NULL d, x'00FF' e, :run f, '' g; -- end"
        self.assertEqual(
            json.loads(self.vodemu("query", "-", "--format", "json", input=sql).stdout),
            [{"a": 2**53 + 1, "b": 0.1 + 0.2, "c": "007", "d": None, "e": "00FF", "f": 2, "g": ""}],
        )
        shown = self.vodemu("query", "SELECT 4687620.418 x UNION ALL SELECT 1e-9").stdout
        self.assertEqual(shown.split(), ["x", "4687620.418", "1e-09"])
        self.assertEqual(self.vodemu("query", "SELECT 1 x WHERE 0", "--format", "csv").stdout, "x\n")
        self.assertEqual(self.rows("query", "PRAGMA table_info(load_series)")[3]["name"], "t")

    def test_a_result_larger_than_a_batch(self):
        sql = (
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 180)"
            " SELECT i, printf('%100000d', i) AS wide FROM n"
        )
        rows = [(int(row["i"]), int(row["wide"])) for row in self.rows("query", sql)]
        self.assertEqual(rows, [(i, i) for i in range(1, 181)])

    def test_mistakes_in_a_query(self):
        for arguments, saying, status in [
            (["SELECT nope FROM run_summary"], "--list", 1),
            (["SELECT FROM"], "syntax error", 1),
            (["cache-balanse"], "did you mean 'cache-balance'", 2),
            (["SELECT", "1"], "in quotes", 2),
            (["SELECT :rum"], ":run", 2),
            (["SELECT 1", "--run", 1], "does not use the run", 2),
            (["cache-balance", "--run", 9], "has no run 9", 1),
            (["/* */"], "empty", 2),
        ]:
            with self.subTest(arguments):
                self.refused("query", *arguments, saying=saying, status=status)


class NoDatabase(Case):
    def test_readers_create_no_file(self):
        for command in (["runs"], ["query", "SELECT 1"], ["merge", "--db", "out.db", "vodemu.db"]):
            self.refused(*command, saying="there is no database at vodemu.db")
        self.assertIn("FROM load_series", self.vodemu("query", "busiest-hours", "--show-sql").stdout)
        listed = {row["name"]: row["shows"] for row in self.rows("query", "--list")}
        self.assertEqual(os.listdir(self.folder), [])
        manual = (SOURCE / "docs/reference/database.md").read_text()
        for name, shows in listed.items():
            for word in [name] + (shows.split(", ") if "_" in name else []):
                self.assertIn(f"`{word}`", manual)

    def test_a_name_is_only_a_name(self):
        for name in (":memory:", "file:x?mode=memory"):
            self.vodemu("run", *SMALL, "--policy", "none", "--db", name)
            self.assertEqual(len(self.sql("SELECT * FROM run_summary", db=name)), 1)


if __name__ == "__main__":
    main()
