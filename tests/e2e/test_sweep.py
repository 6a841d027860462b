"""vodemu sweep and vodemu merge, and the scripts that spread a sweep out."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

from support import SOURCE, VODEMU, Case, main

SMALL = ("--peers", 40, "--videos", 30, "--caches", 4, "--policy", "fixed-whole,lru")
GRID = ("--vary", "capacity=2,20%", "--vary", "links=1,2,default", "--replications", 2)
SWEEP = ("sweep", *SMALL, *GRID)
POINTS = [f"capacity={c} links={k}" for c in ("2", "20%") for k in ("1", "2", "default")]


class SweepCase(Case):
    def points(self, db="vodemu.db"):
        return [row["point"] for row in self.sql("SELECT point FROM run_info ORDER BY run_id", db=db)]

    def contents(self, db):
        """Every row of every view, under its run's point instead of its id."""
        rows = []
        for view in self.sql("SELECT name FROM sqlite_master WHERE type = 'view'", db=db):
            query = f"SELECT i.point, v.* FROM {view['name']} v JOIN run_info i USING (run_id)"
            for row in self.sql(query, db=db):
                for name in ("run_id", "started_at", "wall_seconds"):
                    row.pop(name, None)
                rows.append(repr(row))
        self.assertTrue(rows)
        return sorted(rows)


class Sweep(SweepCase):
    def test_a_point_is_the_run_with_its_options(self):
        swept = self.rows(*SWEEP)
        self.assertEqual(self.points(), POINTS)
        for rows, options in [
            (swept[2:4], ("--capacity", 2, "--links", 2)),
            (swept[10:], ("--capacity", "20%")),
        ]:
            alone = self.rows("run", *SMALL, *options, "--replications", 2)
            self.assertEqual(len(rows), len(alone))
            for row, other in zip(rows, alone):
                for name in row.keys() - {"run_id", "capacity", "links"}:
                    self.assertEqual(row[name], other[name], name)

    def test_started_again_it_runs_only_what_is_missing(self):
        self.vodemu(*SWEEP, "--shard", "1/4")
        plan = self.rows(*SWEEP, "--dry-run")
        self.assertEqual([row["run_id"] for row in plan], ["", "1", "", "", "", "2"])
        first = self.rows(*SWEEP)
        self.assertEqual(self.points(), [POINTS[i] for i in (1, 5, 0, 2, 3, 4)])
        self.assertEqual(self.rows(*SWEEP, "--threads", 1), first)
        self.vodemu("sweep", *SMALL, "--vary", "links=2,3", "--vary", "capacity=2", "--replications", 2)
        self.assertEqual(self.points()[6:], ["links=3 capacity=2"])

    def test_a_changed_option_or_input_is_not_complete(self):
        sweep = ("sweep", "--trace", "t.csv", "--vary", "policy=lru\\,fifo,none")
        self.write("t.csv", "time,video\n0,a\n5,b\n")
        self.assertEqual([row["policy"] for row in self.rows(*sweep)], ["lru", "fifo", "none"])
        self.vodemu(*sweep, "--seed", 2)
        self.write("t.csv", "time,video\n0,a\n5,a\n")
        self.vodemu(*sweep)
        self.assertEqual(self.points(), ["policy=lru,fifo", "policy=none"] * 3)

    def test_a_trace_is_read_once_for_the_points_that_read_it_alike(self):
        trace = SOURCE / "docs/examples/sample-trace.csv"
        options = ("--caches", 2, "--policy", "lru,fixed-whole", "--vary", "capacity=5%,20%")
        piped = self.rows("sweep", "--trace", "-", *options, "--segment", 60, input=trace.read_text())
        both = self.rows("sweep", "--trace", trace, *options, "--vary", "segment=default,60", "--db", "b.db")
        order = [f"capacity={c} segment={s}" for s in ("default", 60) for c in ("5%", "20%")]
        self.assertEqual(self.points("b.db"), order)
        alone = self.rows("run", "--trace", trace, *options[:4], "--capacity", "20%", "--segment", 60)
        for rows in (piped[2:], both[6:]):
            self.assertEqual([row["byte_offload"] for row in rows], [row["byte_offload"] for row in alone])

    def test_threads_change_nothing_and_the_report_is_that_of_the_sweep(self):
        self.vodemu(*SWEEP, "--threads", 1, "--db", "one.db")
        self.vodemu(*SWEEP, "--threads", 5, "--report", "sweep.html")
        self.assertEqual(self.points(), POINTS)
        self.assertEqual(self.contents("one.db"), self.contents("vodemu.db"))
        self.vodemu("report")
        self.assertEqual((self.folder / "sweep.html").read_text(), (self.folder / "report.html").read_text())

    def test_ctrl_c_keeps_the_finished_points(self):
        process = self.start("sweep", "--policy", "none", "--interval", "1d", "--warmup", 0,
                             "--vary", "duration=1m,3000d")
        next(line for line in process.stderr if line.startswith("[2/2]"))
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 130)
        self.assertEqual(self.points(), ["duration=1m"])

    def test_a_scenario_can_hold_the_grid_and_options_override_it(self):
        scenario = SOURCE / "docs/scenarios/capacity-sweep.ini"
        self.vodemu("sweep", "--scenario", scenario, "--peers", 10, "--capacity", "5%")
        self.vodemu("sweep", "--scenario", scenario, "--vary", "peers=5")
        self.assertEqual(self.points(), ["capacity=5% links=1", "capacity=5% links=3", "peers=5"])

    def test_every_point_is_checked_before_any_runs(self):
        os.mkfifo(self.folder / "pipe")
        many = ",".join(map(str, range(1, 102)))
        for options, saying in [
            ("--vary links=2,9 --caches 4 --duration 3000d --policy lru", "at links=9: more links"),
            ("--vary policy=none,hybird --duration 3000d", "did you mean 'hybrid'"),
            ("--vary zipf=1,nan --shard 0/2", "--vary zipf: 'nan'"),
            ("--vary pears=1,2", "did you mean 'peers'"),
            ("--vary peers", "NAME=V1,V2"),
            ("--vary peers=1,2,", "empty"),
            ("--vary peers=1,2,1", "listed twice"),
            ("--vary peers=1 --vary peers=2", "varied twice"),
            ("--vary peers=1,2 --peers 3", "--peers is given too"),
            ("--vary db=a,b", "cannot vary"),
            ("--peers 3", "say what to vary"),
            (f"--vary seed={many} --vary peers={many} --vary videos={many}", "1,030,301 points"),
            ("--vary seed=1 --shard 4/4", "counts from 0"),
            ("--vary seed=1 --shard 0/0", "counts from 0"),
            ("--vary seed=1 --shard 1", "I/N"),
            ("--vary bitrate=1M,2M --trace -", "pipe"),
            ("--vary trace=pipe,other.csv", "pipe"),
            ("--vary seed=1,2 --topology pipe", "pipe"),
            ("--vary seed=1 --report -", "a file of its own"),
            ("--vary follow=true", "--follow"),
            ("--vary trace=vodemu.db", "overwrite"),
        ]:
            with self.subTest(options[:40]):
                self.refused("sweep", *options.split(), saying=saying, status=2)
        self.refused("sweep", "--vary", "trace=absent.csv", "--policy", "lru", saying="absent.csv")
        self.vodemu(*SWEEP, "--dry-run")
        self.assertEqual(os.listdir(self.folder), ["pipe"])


class Shards(SweepCase):
    def script(self, *command, **variables):
        path = f"{Path(VODEMU).parent}:{os.environ['PATH']}"
        done = subprocess.run(
            list(map(str, command)), cwd=self.folder, capture_output=True, text=True, timeout=300,
            env={**os.environ, "PATH": path, "PARALLEL_HOME": str(self.folder), **variables},
        )
        self.assertEqual(done.returncode, 0, done.stderr)

    def merge(self, *names):
        (row,) = self.rows("merge", "--db", "all.db", *names)
        return int(row["added"]), int(row["present"])

    def test_merged_shards_equal_the_whole_and_merging_twice_adds_nothing(self):
        self.vodemu(*SWEEP)
        # More shards than points: the last has nothing to do, but leaves a file to merge.
        names = [f"{i}.db" for i in range(7)]
        for i, name in enumerate(names):
            self.vodemu(*SWEEP, "--shard", f"{i}/7", "--db", name)
        self.assertEqual(self.merge(*names), (6, 0))
        self.assertEqual(self.merge(*names, "all.db"), (0, 6))
        self.assertEqual(self.merge("vodemu.db"), (0, 6))
        self.assertIn("0 to run", self.vodemu(*SWEEP, "--db", "all.db").stderr)
        self.assertEqual(self.contents("all.db"), self.contents("vodemu.db"))

    def test_plain_runs_are_all_kept_but_their_copies_are_not(self):
        for _ in range(2):
            self.vodemu("run", *SMALL)
        self.vodemu("merge", "--db", "copy.db", "vodemu.db")
        self.assertEqual(self.merge("vodemu.db", "copy.db"), (2, 2))

    def test_gnu_parallel(self):
        if not shutil.which("parallel"):
            self.skipTest("GNU parallel is not installed")
        label = ("--label", "a {} {2} $b 'c'")
        self.script("bash", SOURCE / "docs/examples/sweep-parallel.sh", 4, "my all.db", *SWEEP[1:], *label)
        self.vodemu(*SWEEP, *label)
        self.assertEqual(self.contents("my all.db"), self.contents("vodemu.db"))

    def test_the_slurm_script_as_slurm_calls_it(self):
        for task in "01":
            script = SOURCE / "docs/examples/sweep-slurm.sh"
            self.script("sh", script, 2, "shards", *SWEEP[1:], SLURM_ARRAY_TASK_ID=task)
        self.merge("shards/0.db", "shards/1.db")
        self.vodemu(*SWEEP)
        self.assertEqual(self.contents("all.db"), self.contents("vodemu.db"))


if __name__ == "__main__":
    main()
