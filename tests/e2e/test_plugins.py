"""Plug-ins: the shipped examples, and every mistake that vodemu must name."""

import os
import shlex
import subprocess

from support import SOURCE, Case, main

FIGURES = "requests, hits, demand_seconds, server_seconds, fill_seconds, peak_server_load"
SMALL = ("--peers", 60, "--videos", 30, "--caches", 3, "--links", 2)
FAULTY = "tests/placement/faulty_plugin.c"


class Plugins(Case):
    def build(self, source, *flags, name="mine.so"):
        """The manual's page builds the examples through pkg-config; this needs no installing."""
        if not (self.folder / "vodemu").exists():
            (self.folder / "vodemu").symlink_to(SOURCE)
        compiler = shlex.split(os.environ.get("CC", "cc"))
        command = [*compiler, "-shared", "-fPIC", "-I.", *flags, SOURCE / source, "-o", name]
        subprocess.run(command, cwd=self.folder, check=True)
        return f"./{name}"

    def figures(self, *options):
        self.vodemu("run", *options)
        last = "run_id = (SELECT max(run_id) FROM run_summary)"
        rows = self.sql(f"SELECT policy, {FIGURES} FROM run_summary WHERE {last}")
        return {row.pop("policy"): tuple(row.values()) for row in rows}

    def fails(self, policy, *saying, status=1):
        run = ("run", *SMALL, "--capacity", 1, "--db", "failed.db", "--policy", f"lru,{policy}")
        self.refused(*run, saying=saying, status=status)
        if (self.folder / "failed.db").exists():
            complete = "SELECT * FROM run_summary WHERE status = 'complete'"
            self.assertEqual(self.sql(complete, db="failed.db"), [])

    def test_the_reactive_example(self):
        clock = self.build("docs/examples/clock.c", "-std=c11", "-Wall", "-Wextra", "-Werror")
        for storage in ("per-cache", "total"):
            found = self.figures(
                *SMALL, "--capacity", 4, "--length-spread", 0.5, "--outage", "1@5h+1h",
                "--storage", storage, "--policy", f"fifo:admit=all,{clock}:chances=0:admit=all",
            )
            self.assertEqual(found["fifo:admit=all"], found[f"{clock}:chances=0:admit=all"])
        # Its hit spares a when c comes, so only CLOCK has it for the last request.
        trace = self.write("t.csv", "time,video\n0,a\n1,b\n2,a\n3,c\n4,a\n")
        found = self.figures(
            "--trace", trace, "--caches", 1, "--capacity", 2, "--policy", f"fifo,{clock}"
        )
        self.assertEqual((found["fifo"][1], found[clock][1]), (1, 2))
        self.assertIn("chances=", self.vodemu("policies", clock).stdout)
        self.fails(f"{clock}:chance=1", "did you mean 'chances'", status=2)
        self.fails(f"{clock}:chances=101", "at most 100", status=2)

    def test_the_planner_example(self):
        popular = self.build("docs/examples/popular.c", "-std=c11", "-Wall", "-Wextra", "-Werror")
        trace = self.write("t.csv", "time,video\n0,x\n0,x\n0,x\n150,x\n150,y\n150,y\n250,y\n")
        found = self.figures(
            "--trace", trace, "--video-length", 100, "--caches", 2, "--capacity", 0.5,
            "--replan", 100, "--policy", f"{popular}:memory=1,{popular}:memory=0",
        )
        # Both store x at 100 s. One keeps it; the other changes to y at 200 s, in mid-viewing.
        self.assertEqual(found[f"{popular}:memory=1"], (7, 1, 700, 600, 100, 3))
        self.assertEqual(found[f"{popular}:memory=0"], (7, 2, 700, 450, 200, 3))
        run = (*SMALL, "--capacity", 3, "--replications", 4, "--policy", popular, "--threads")
        self.assertEqual(self.figures(*run, 1), self.figures(*run, 4))

    def test_a_planners_mistakes(self):
        plugin = self.build(FAULTY)
        self.fails(f"{plugin}:fault=overfill", "mine.so", "cache 1", "over the capacity")
        self.fails(f"{plugin}:fault=nan", "mine.so", "from 0 to 1, not nan")
        self.fails(f"{plugin}:fault=cache", "mine.so", "no cache number 99")
        self.fails(f"{plugin}:fault=mute", "mine.so", "without giving a reason")
        self.fails(f"{plugin}:fault=ignore", "mine.so", "from 0 to 1, not 1.5")
        self.fails(f"{plugin}:fault=ignore-once", "mine.so", "from 0 to 1, not 1.5")
        self.fails(f"{plugin}:fault=peek", "mine.so", "needs->future")
        (row,) = self.rows("run", *SMALL, "--policy", plugin)
        self.assertEqual(row["sees_future"], "1")

    def test_a_reactive_policys_mistakes(self):
        plugin = self.build(FAULTY, "-DCALLS=.reactive=&reactive")
        self.fails(f"{plugin}:fault=keep", "mine.so", "would exceed its capacity")
        self.fails(f"{plugin}:fault=invent", "mine.so", "would exceed its capacity")
        self.fails(f"{plugin}:fault=mute", "mine.so", "without giving a reason")

    def test_files_that_are_not_plugins(self):
        self.fails("./absent.so", "./absent.so", "No such file")
        self.fails("mine.so", "./mine.so", status=2)
        self.fails("./" + self.write("mine.c", "int source;\n" * 9), "mine.c", "cc -shared")

    def test_a_plugin_cut_short_anywhere_is_refused(self):
        whole = (self.folder / self.build("docs/examples/clock.c", "-s")).read_bytes()
        for length in range(0, len(whole) * 3 // 4, 509):
            self.refused("policies", "./" + self.write("cut.so", whole[:length]), saying="cut.so")
        os.mkfifo(self.folder / "pipe.so")
        self.refused("policies", "./pipe.so", saying="not a file")

    def test_plugins_that_cannot_be_loaded(self):
        for flag, *saying in [
            ("-DINTERFACE=99", "interface version 99", "rebuild"),
            ("-Dvodemu_policy=other", "not a plug-in", "vodemu_policy"),
            ("-Dvod_view_future=vod_view_later", "undefined symbol", "vod_view_later"),
            ("-DCALLS=", "exactly one of planner and reactive"),
            ("-DCALLS=.planner=&(vod_planner_calls){0}", "a plan function"),
            ("-DCALLS=.reactive=&(vod_reactive_calls){0}", "insert, victim and remove"),
            ("-DCALLS=.reactive=&(vod_reactive_calls){1,0,0,insert,0,victim,remove_copy}", "copy_bytes"),
            ('-DPARAMETER="replan",VOD_PARAM_NUMBER,"1","help"', "replan", "taken"),
            ('-DPARAMETER="size",VOD_PARAM_NUMBER,"big","help"', "size", "'big'"),
            ('-DPARAMETER="size",VOD_PARAM_CHOICE,0,"help"', "size needs its choices"),
            ('-DPARAMETER="size"', "size needs a help text"),
            ('-DPARAMETER="a:b"', "cannot be typed"),
        ]:
            with self.subTest(flag):
                self.fails(self.build(FAULTY, flag), "mine.so", *saying)


if __name__ == "__main__":
    main()
