"""vodemu run: the model's known answers, its records, and its refusals."""

import json
import os
import pty
import signal
import subprocess

from support import SANITIZED, Case, main

EXAMPLE = ("--trace", "trace.csv", "--topology", "links.csv", "--capacity", 1, "--warmup", 0)
SMALL = ("--peers", 300, "--videos", 60, "--caches", 6, "--links", 2, "--capacity", 5)
ENDLESS = ("--duration", "3000d", "--interval", "1d", "--replan", "1h")
KUAIRAND = "time=time_ms:ms,peer=user_id,video=video_id,watch=play_time_ms:ms,length=duration_ms:ms"


class WorkedExample(Case):
    def setUp(self):
        super().setUp()
        self.write(
            "trace.csv",
            "time,peer,video,watch,length\n"
            "0,1,x,100,100\n10,2,x,40,100\n20,2,y,100,100\n30,1,z,60,100\n",
        )
        self.write("links.csv", "peer,cache\n1,A\n2,A\n2,B\n")
        self.write("w.csv", "cache,video,fraction\nA,x,0.5\nA,y,0.5\nB,x,0.25\nB,y,0.75\n")

    def figures(self, *arguments):
        self.vodemu("run", *EXAMPLE, *arguments)
        rows = self.sql(
            "SELECT hits, demand_seconds, server_seconds, fill_seconds, peak_server_load"
            " FROM run_summary WHERE run_id = (SELECT max(run_id) FROM run_summary)"
        )
        return [tuple(row.values()) for row in rows]

    def test_static(self):
        self.assertEqual(self.figures("--policy", "static:file=w.csv"), [(1, 300, 120, 200, 1.75)])

    def test_lru(self):
        self.assertEqual(self.figures("--policy", "lru:admit=all"), [(1, 300, 290, 240, 4)])

    def test_series(self):
        self.figures("--policy", "static:file=w.csv", "--interval", 50)
        rows = self.sql("SELECT t, demand, server_load, fill_load FROM load_series ORDER BY t")
        # From 0 to 50: x for 50 s at 0.5, x for 40 s at 0.25, y for 30 s at 0, z for 20 s at 1.
        self.assertEqual(
            [tuple(row.values()) for row in rows],
            [(0, 2.8, 1.1, 4), (50, 2.8, 1.3, 0), (100, 1, 0, 0)],
        )

    def test_outage(self):
        # B is empty from 40 to the re-plan at 80: x loses 0.25 for 10 s and y 0.5 for 40 s, and
        # refilling B costs one video. Two outages that overlap are one.
        outages = ("--outage", "B@40+20", "--outage", "B@50+20", "--replan", 40)
        self.assertEqual(
            self.figures("--policy", "static:file=w.csv", *outages), [(1, 300, 142.5, 300, 2.5)]
        )

    def test_a_cache_that_is_down_at_the_first_plan_is_filled_on_its_return(self):
        system = ("--peers", 20, "--videos", 2, "--caches", 2, "--links", 1, "--capacity", 2)
        for limit in ((), ("--fill-window", "00:30-23:00")):
            rows = self.rows(
                "run", *system, *limit, "--outage", "0@0+1h", "--policy", "fixed-whole,fixed-fractional"
            )
            self.assertEqual([float(row["offload"]) for row in rows], [1, 1])

    def test_a_viewing_that_ends_as_another_starts_makes_no_peak(self):
        self.write("trace.csv", "time,peer,video,watch\n0,1,x,0.1\n0.1,1,x,0.2\n0.3,1,x,0.1\n")
        self.assertEqual(self.figures("--policy", "none"), [(0, 0.4, 0.4, 0, 1)])

    def test_a_placement_over_capacity_is_refused(self):
        self.write("w.csv", "cache,video,fraction\nA,x,0.75\nA,y,0.5\n")
        self.refused("run", *EXAMPLE, "--policy", "static:file=w.csv", saying=["cache A", "capacity"])
        self.assertFalse((self.folder / "vodemu.db").exists())

    def test_a_missing_peer_is_refused(self):
        self.write("links.csv", "peer,cache\n1,A\n")
        self.refused("run", *EXAMPLE, saying=["trace.csv:3", "topology"])

    def test_inputs_are_never_overwritten(self):
        self.refused("run", *EXAMPLE, "--report", "trace.csv", saying="overwrite", status=2)

    def test_the_checksum_follows_every_input(self):
        self.figures("--policy", "static:file=w.csv")
        self.figures("--policy", "static:file=w.csv")
        self.write("w.csv", "cache,video,fraction\nA,x,1\n")
        self.figures("--policy", "static:file=w.csv")
        first, again, changed = self.sql("SELECT input_checksum FROM run_summary ORDER BY run_id")
        self.assertEqual(first, again)
        self.assertNotEqual(first, changed)


class PapersSystem(Case):
    def test_the_fixed_policies_give_their_expected_loads_over_time(self):
        rows = self.rows("run", "--policy", "none,fixed-fractional,fixed-whole", "--replications", 4)
        # A mean of 4 runs of 10 hours has a standard deviation near 15 streams. Rounding
        # fixed-whole's copies adds as much again.
        for row, load, spread in zip(rows, (40000, 13652.47, 18065.96), (0, 60, 120)):
            self.assertEqual((float(row["mean_demand"]), float(row["fill_seconds"])), (40000, 0))
            self.assertAlmostEqual(float(row["mean_server_load"]), load, delta=spread)
        self.assertEqual(
            self.sql("SELECT DISTINCT demand, fill_load FROM load_series WHERE t > 0"),
            [{"demand": 40000, "fill_load": 0}],
        )


class Threads(Case):
    def results(self, *arguments):
        db = f"{len(os.listdir(self.folder))}.db"
        self.vodemu("run", *SMALL, *arguments, "--db", db)
        return [
            self.sql(f"SELECT * FROM {view} ORDER BY policy, seed", db=db)
            for view in ("run_summary", "load_series")
        ]

    def same(self, first, second, keep=lambda row: True):
        for rows, others in zip(first, second):
            wanted = [row for row in rows if keep(row)]
            self.assertTrue(wanted)
            self.assertEqual([loads(row) for row in wanted], [loads(row) for row in others])

    def test_one_thread_equals_many(self):
        policies = "fixed-whole,adaptive-fractional,hybrid,fill-aware,hindsight,s3fifo,belady"
        run = ("--policy", policies, "--replications", 3, "--outage", "1@3h+1h")
        self.same(self.results(*run, "--threads", 1), self.results(*run, "--threads", 7))

    def test_adding_a_policy_changes_no_other(self):
        many = self.results("--policy", "lru:admit=lazy,hybrid,fixed-whole")
        alone = self.results("--policy", "fixed-whole")
        self.same(many, alone, lambda row: row["policy"] == "fixed-whole")

    def test_a_replication_is_the_run_with_its_seed(self):
        many = self.results("--policy", "hybrid,lru", "--seed", 4, "--replications", 3)
        alone = self.results("--policy", "hybrid,lru", "--seed", 6)
        self.same(many, alone, lambda row: row["seed"] == 6)

    def test_a_paced_run_equals_a_free_one(self):
        run = ("--policy", "hybrid,lru")
        self.same(self.results(*run), self.results(*run, "--pace", 1e5))


class Intervals(Case):
    def test_intervals_cover_the_known_load_95_times_in_100(self):
        if SANITIZED:
            self.skipTest("200 runs of one path are slow under sanitizers")
        # Each peer is served in full exactly when it watches one of the K * L = 10 first videos.
        weights = [rank**-0.8 for rank in range(1, 61)]
        known = 300 * sum(weights[10:]) / sum(weights)
        covered = 0
        for trial in range(200):
            (row,) = self.rows(
                "run", *SMALL, "--policy", "fixed-fractional", "--duration", "3h",
                "--interval", "3h", "--replications", 3, "--seed", 3 * trial,
            )
            error = abs(float(row["mean_server_load"]) - known)
            covered += error <= float(row["mean_server_load_ci95"])
        # Binomial(200, 0.95) lies in this range 99.5% of the time. Normal quantiles would give 162.
        self.assertTrue(181 <= covered <= 198, covered)

    def test_differences_are_paired(self):
        best, other = self.rows("run", *SMALL, "--policy", "fixed-fractional,none", "--replications", 2)
        totals = self.sql("SELECT mean_total_load AS x FROM run_summary ORDER BY seed, policy")
        gaps = [totals[i + 1]["x"] - totals[i]["x"] for i in (0, 2)]
        self.assertEqual(float(best["total_above_best"]), 0)
        self.assertAlmostEqual(float(other["total_above_best"]), sum(gaps) / 2)
        margin = 12.706205 * abs(gaps[0] - gaps[1]) / 2  # Student's t with one degree of freedom
        self.assertAlmostEqual(float(other["total_above_best_ci95"]), margin, places=4)


def loads(row):
    """A row without what differs between two runs of one scenario."""
    skip = ("run_id", "replication", "started_at", "wall_seconds", "fingerprint")
    return {name: value for name, value in row.items() if name not in skip}


class Output(Case):
    def test_the_table_marks_who_sees_the_future_and_never_crowns_them(self):
        text = self.vodemu("run", *SMALL, "--policy", "none,lru,belady").stdout
        for wanted in ("Gbit/s", "offload", "belady *", "Least total load: lru"):
            self.assertIn(wanted, text)

    def test_the_table_says_when_caching_loses(self):
        # A miss fetches all 100 s of a video that is watched for one.
        self.write("t.csv", "time,video,watch,length\n0,a,1,100\n")
        run = ("run", "--trace", "t.csv", "--policy")
        self.assertIn("fill costs more than it saves", self.vodemu(*run, "lru,fifo").stdout)
        self.assertNotIn("fill costs more", self.vodemu(*run, "lru,none").stdout)

    def test_json(self):
        (row,) = json.loads(self.vodemu("run", *SMALL, "--policy", "none", "--format", "json").stdout)
        self.assertEqual((row["mean_server_load"], row["offload"]), (300, 0))
        self.assertAlmostEqual(row["total_gbps"], 300 * 0.005)
        self.assertIsNone(row["offload_ci95"])

    def test_progress_shows_only_on_a_terminal(self):
        run = ("run", *SMALL, "--policy", "lru", "--pace", 1e5)
        self.assertNotIn(b"\r", self.vodemu(*run, text=False).stderr)
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        process = self.start(*run, stderr=terminal, env={**os.environ, "TERM": "xterm"})
        self.assertEqual(process.wait(60), 0)
        self.assertIn(b"\r[", os.read(screen, 1 << 16))

    def test_an_option_with_no_effect_is_pointed_out(self):
        self.write("t.csv", "time,video\n0,a\n")
        notes = self.vodemu("run", "--trace", "t.csv", "--zipf", 1, "--policy", "none").stderr
        self.assertIn("--zipf is not used with --trace", notes)
        self.assertIn("(more than the catalogue's 2.25 GB)", notes)
        self.write("links.csv", "peer,cache\n1,A\n")
        for options, saying in [
            (("--policy", "lru", "--fill-budget", 1), "--fill-budget is not used without a planner"),
            (("--policy", "none,lru", "--fill-window", "01:00-02:00"), "for the planners only"),
            (("--policy", "hybrid", "--replan", "1d"), "place only at time zero"),
            (("--policy", "none", "--utc-offset", 2), "--utc-offset is not used"),
            (("--policy", "none", "--topology", "links.csv", "--regions", 2), "--regions is not used"),
        ]:
            self.assertIn(saying, self.vodemu("run", *SMALL, *options).stderr)
        bad = ("--policy", "lru", "--fill-window", "night")
        self.refused("run", *SMALL, *bad, saying="02:00-06:00", status=2)
        notes = self.vodemu("place", "--topology", "links.csv", "--links", 3).stderr
        self.assertIn("--links has no effect with --topology", notes)

    def test_a_long_warmup_lengthens_a_generated_run(self):
        (row,) = self.rows("run", *SMALL, "--policy", "none", "--warmup", "1d")
        self.assertEqual(float(row["demand_seconds"]), 300 * 10 * 3600)

    def test_a_planner_that_could_store_nothing_says_why(self):
        self.write("w.csv", "cache,video,fraction\n0,absent,1\n")
        policies = (
            "hybrid:fill-window=14:00-15:00,fixed-whole:fill-budget=0.5,"
            "static:file=w.csv:unknown=skip"
        )
        notes = self.vodemu("run", *SMALL, "--policy", policies).stderr
        for saying in ("window did not open", "less than any whole copy", "skipped 1 row"):
            self.assertIn(saying, notes)

    def test_a_first_policy_with_no_load_does_not_round_the_others_away(self):
        run = ("run", *SMALL, "--peers", 10, "--capacity", "100%", "--policy", "fixed-whole,none")
        self.assertIn(" 0.0500", self.vodemu(*run).stdout)  # 10 streams of 5 Mbit/s

    def test_every_command_has_help_with_an_example(self):
        listing = self.vodemu("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        names = [line[:18].split() for line in listing.splitlines()]
        self.assertIn(["trace", "formats"], names)
        for name in names:
            self.assertIn("Example:\n  ", self.vodemu(*name, "--help").stdout)


class Refusals(Case):
    def test_wrong_usage_names_the_cause_and_stores_nothing(self):
        for arguments, saying in [
            ("--pears 3", "did you mean '--peers'"),
            ("--policy hybird", "did you mean 'hybrid'"),
            ("--policy lru:admitt=all", "did you mean 'admit'"),
            ("--policy lru:q=0.5", "admit=lazy"),
            ("--policy lru,lru", "twice"),
            ("--policy lru --policy fifo", "commas"),
            ("--zipf nan", "--zipf"),
            ("--caches 0", "at least 1"),
            ("--capacity lots", "2TB"),
            ("--caches 3 --links 4", "more links (4) than caches (3)"),
            ("--duration 1h --warmup 1h", "nothing to measure"),
            ("--interval 1ms", "buckets"),
            ("--replan 1ms", "re-plans"),
            ("--policy hybrid:replan=1ms", "re-plans"),
            ("--outage 50@1h", "no cache '50'"),
            ("--outage 1@1h-2h", "CACHE@START+LENGTH"),
            ("--outage 1@9d", "over"),
            ("--seed", "needs a value"),
            ("stray", "unexpected"),
        ]:
            with self.subTest(arguments):
                self.refused("run", *arguments.split(), saying=saying, status=2)
        self.refused("rnu", saying="did you mean 'run'", status=2)
        self.assertEqual(os.listdir(self.folder), [])

    def test_unwritable_outputs_are_refused_before_the_run(self):
        self.refused("run", *ENDLESS, "--db", "no/such.db", saying="no/such.db")
        self.refused("run", *ENDLESS, "--report", "no/such.html", saying="no/such.html")

    def test_ctrl_c_stores_nothing(self):
        self.vodemu("run", *SMALL, "--policy", "none")
        before = self.sql("SELECT * FROM run_summary")
        process = self.start("run", *ENDLESS, "--serve", 0)
        next(line for line in process.stderr if "http://" in line)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 130)
        self.assertEqual(process.stdout.read(), "")
        self.assertEqual(self.sql("SELECT * FROM run_summary"), before)


class RealTrace(Case):
    def test_kuairand_under_the_papers_policies(self):
        trace = self.data("traces/kuairand/views.csv.gz")
        self.vodemu("run", "--trace", trace, "--columns", KUAIRAND, "--replan", "1d")
        query = (
            "SELECT requests, printf('%.3f', demand_seconds), status,"
            " (SELECT printf('%.3f', sum(demand * length_seconds)) FROM load_series AS s"
            "  WHERE s.policy = r.policy) FROM run_summary AS r"
        )
        shell = subprocess.run(
            ["sqlite3", "vodemu.db", query], cwd=self.folder, capture_output=True, text=True
        )
        self.assertEqual(shell.stdout.split(), ["228329|4687620.418|complete|4687620.418"] * 5)


if __name__ == "__main__":
    main()
