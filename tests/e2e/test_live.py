"""Runs tied to the wall clock or to a growing log."""

import json
import os
import signal
import subprocess
import time
import urllib.request

from support import Case, main

SYSTEM = ("--caches", 3, "--links", 2, "--capacity", "200MB", "--interval", 10, "--replan", 20)
POLICIES = ("--policy", "lru,hybrid,none")
HEADER = "time,peer,video,watch,length\n"
FIGURES = (
    "SELECT policy, status, requests, hits, demand_seconds, server_seconds, fill_seconds,"
    " peak_server_load, round(server_bytes) FROM run_summary ORDER BY policy"
)


def log(first, last):
    return "".join(f"{1000 + t},p{t % 7},v{t * t % 11},30,100\n" for t in range(first, last))


class Live(Case):
    def serve(self, *arguments, **options):
        process = self.start("run", *arguments, "--serve", 0, **options)
        line = next(line for line in process.stderr if "http://" in line)
        self.url = "http://" + line.split("http://")[1].split()[0]
        return process

    def wait_for(self, requests):
        """Until the live page's figures show that every policy has had so many requests."""
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(600):
            with direct.open(self.url + "data.json", timeout=60) as reply:
                if all(row["requests"] >= requests for row in json.load(reply)["policies"]):
                    return
            time.sleep(0.1)
        self.fail("the run made no progress")

    def test_a_followed_log_gives_the_results_of_its_replay(self):
        self.write("log.csv", HEADER + log(0, 500))
        self.vodemu("run", "--trace", "log.csv", *SYSTEM, *POLICIES, "--db", "replay.db")
        self.vodemu("run", "--follow", *SYSTEM, *POLICIES, input=HEADER + log(0, 500))
        self.vodemu("run", "--follow", "--trace", "log.csv", *SYSTEM, *POLICIES, "--db", "file.db")
        self.assertEqual(self.sql(FIGURES), self.sql(FIGURES, db="replay.db"))
        self.assertEqual(self.sql(FIGURES, db="file.db"), self.sql(FIGURES, db="replay.db"))

    def test_ctrl_c_keeps_what_a_followed_log_gave(self):
        os.mkfifo(self.folder / "pipe")
        process = self.serve("--follow", "--trace", "pipe", *SYSTEM, *POLICIES)
        with open(self.folder / "pipe", "w") as pipe:
            for rows, text in ((50, HEADER + log(0, 50)), (101, log(50, 101))):
                pipe.write(text)
                pipe.flush()
                self.wait_for(rows)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(60), 130)
        # The clock stands at 100 s: 71 viewings are over, and the rest have played 29, 28, ... 0 s.
        for row in self.sql(FIGURES):
            self.assertEqual((row["status"], row["requests"]), ("interrupted", 101))
            self.assertEqual(row["demand_seconds"], 71 * 30 + 29 * 30 / 2)
        self.assertIn("interrupted", process.stdout.read())

    def test_a_stop_that_also_ends_the_pipe_loses_nothing(self):
        # The last viewing's many re-plans keep the run busy after the log has ended.
        for stop in (signal.SIGINT, signal.SIGHUP):
            process = self.start(
                "run", "--follow", "--policy", "hybrid", "--replan", 10, "--follow-videos", 20000,
                "--db", f"{stop}.db", stdin=subprocess.PIPE,
                preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
            )
            process.stdin.write("time,video\n0,x\n10,x\n")
            process.stdin.flush()
            next(line for line in process.stderr if "video = video" in line)
            process.stdin.close()
            process.send_signal(stop)
            self.assertIn(process.wait(60), (0, 130))
            rows = self.sql("SELECT requests FROM run_summary", db=f"{stop}.db")
            self.assertEqual(rows, [{"requests": 2}])

    def test_a_bad_row_stops_a_followed_log_and_keeps_the_rows_before(self):
        text = HEADER + log(0, 40) + "soon,p1,v1,30,100\n"
        self.refused("run", "--follow", *SYSTEM, *POLICIES, input=text, saying=":42")
        kept = {(row["status"], row["requests"]) for row in self.sql(FIGURES)}
        self.assertEqual(kept, {("interrupted", 40)})

    def test_what_needs_the_whole_log_is_refused(self):
        quiet = {"stdin": subprocess.DEVNULL}
        self.refused("run", "--follow", "--policy", "belady", saying="future", status=2, **quiet)
        self.refused("run", "--follow", "--capacity", "2%", saying="--catalog", status=2, **quiet)
        self.vodemu("run", "--follow", status=1, **quiet)

    def test_ctrl_c_stops_every_policy_of_a_paced_run_at_one_time(self):
        process = self.serve("--peers", 100, "--warmup", 0, "--pace", 60, *POLICIES)
        self.wait_for(100)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 130)
        rows = self.sql(FIGURES)
        self.assertEqual({row["status"] for row in rows}, {"interrupted"})
        (demand,) = {row["demand_seconds"] for row in rows}
        self.assertTrue(0 < demand < 100 * 12 * 3600)


if __name__ == "__main__":
    main()
