"""Whatever befalls the program: no hang, no finished run lost, no partial run shown as complete,
and no half-written file. tests/db/test_faults.c strikes at single writes."""

import os
import random
import re
import resource
import shlex
import signal
import sqlite3
import time

from support import Case, main

SMALL = ("--peers", 50, "--videos", 30, "--caches", 4, "--capacity", 3, "--policy", "none,lru")
ENDLESS = ("--duration", "3000d", "--interval", "1d")
FIGURES = "SELECT point, policy, status, requests, server_seconds FROM run_summary ORDER BY 1, 2"
BUCKETS = "SELECT count(*) AS n FROM run_info LEFT JOIN load_series USING (run_id) GROUP BY run_id"


def limit_files_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


class Faults(Case):
    def require_sound(self, runs):
        self.assertEqual(len(self.rows("runs")), runs)
        self.assertEqual(self.sql("PRAGMA integrity_check"), [{"integrity_check": "ok"}])

    def connect(self):
        connection = sqlite3.connect(self.folder / "vodemu.db", isolation_level=None)
        self.addCleanup(connection.close)
        return connection

    def follow_advice(self, message):
        advice = re.search(r"add it later with: vodemu (.*)", message)
        self.assertIsNotNone(advice, message)
        self.vodemu(*shlex.split(advice[1]))

    def test_kill_9_at_random_moments(self):
        # Many buckets and few viewings, so that most of the time goes into storing.
        seeds = ",".join(map(str, range(16)))
        sweep = ("sweep", *SMALL, "--interval", "30s", "--vary", f"seed={seeds}")
        began = time.monotonic()
        self.vodemu(*sweep, "--db", "calm.db")
        point_seconds = (time.monotonic() - began) / 16
        moments, stored = random.Random(1), 0
        for _ in range(12):
            process = self.start(*sweep)
            process.stderr.readline()
            time.sleep(moments.uniform(0, 2 * point_seconds))
            process.kill()
            # It begins a point only when all before it are stored.
            begun = re.findall(r"^\[(\d+)/", process.stderr.read(), re.M)
            process.wait()
            finished = max(stored, int(begun[-1]) - 1 if begun else 0)
            stored = len(self.rows("runs"))
            self.assertGreaterEqual(stored, finished)
            self.assertEqual(self.sql(BUCKETS), [{"n": 2 * 12 * 120}] * stored)
        self.vodemu(*sweep)
        self.require_sound(16)
        self.assertEqual(self.sql(FIGURES), self.sql(FIGURES, db="calm.db"))

    def test_a_killed_or_cramped_writer_leaves_the_old_file(self):
        generate = ("trace", "generate", "--duration", "3000d", "--out", self.write("t.csv", "old"))
        self.refused(*generate, saying="t.csv", preexec_fn=limit_files_to(1 << 16))
        process = self.start(*generate)
        while int(re.search(r"wchar: (\d+)", self.io_of(process))[1]) < 1 << 16:
            self.assertIsNone(process.poll())
            time.sleep(0.002)
        process.kill()
        process.wait()
        self.assertEqual((self.folder / "t.csv").read_text(), "old")

    def io_of(self, process):
        try:
            with open(f"/proc/{process.pid}/io") as counters:
                return counters.read()
        except OSError:
            self.skipTest("the kernel does not count a process's writes")

    def test_a_run_that_does_not_fit_is_shown_and_saved_elsewhere(self):
        self.vodemu("run", *SMALL, "--interval", "30s")
        before = (self.folder / "vodemu.db").read_bytes()
        done = self.vodemu(
            "run", *SMALL, "--interval", "1m", status=1, preexec_fn=limit_files_to(len(before))
        )
        self.assertIn("offload", done.stdout)
        self.require_sound(1)
        self.assertEqual((self.folder / "vodemu.db").read_bytes(), before)
        self.follow_advice(done.stderr)
        self.assertEqual(self.sql(BUCKETS), [{"n": 2880}, {"n": 1440}])

    def test_a_disk_that_is_full_already_is_found_before_the_run(self):
        self.vodemu("run", *SMALL)
        for name in ("vodemu.db", "new.db"):
            self.refused("run", *ENDLESS, "--db", name, saying=name, preexec_fn=limit_files_to(100))
        self.require_sound(1)

    def test_output_that_cannot_be_written_loses_no_run(self):
        reader, closed = os.pipe()
        os.close(reader)
        full = os.open("/dev/full", os.O_WRONLY)
        endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT hex(zeroblob(9999)) FROM n"
        for output in (closed, full):
            self.addCleanup(os.close, output)
            for command in [
                ("run", *SMALL),
                ("sweep", *SMALL, "--vary", "seed=1,2", "--label", output),
                ("runs",),
                ("runs", "--as-scenario"),
                ("query", endless, "--format", "csv"),
            ]:
                self.refused(*command, saying="cannot write to standard output", stdout=output)
        self.assertEqual(self.start("run", *SMALL, stdout=closed, stderr=closed).wait(60), 1)
        self.require_sound(7)

    def test_a_lock_is_waited_for_but_not_for_ever(self):
        self.vodemu("run", *SMALL)
        other = self.connect()
        other.execute("BEGIN EXCLUSIVE")
        for command in [("run", *ENDLESS), ("runs",), ("query", "SELECT 1")]:
            self.refused(*command, "--db-wait", "20ms", saying="locked by another program")
        patient, impatient = (self.start("run", *SMALL, "--db-wait", "5m") for _ in range(2))
        for process in (patient, impatient):
            self.assertIn("waiting up to 5m", process.stderr.readline())
        impatient.send_signal(signal.SIGINT)
        self.assertEqual(impatient.wait(60), 130)
        other.execute("COMMIT")
        self.assertEqual(patient.wait(60), 0)
        self.require_sound(2)

    def test_a_reader_that_never_lets_go_costs_no_run(self):
        self.vodemu("run", *SMALL)
        other = self.connect()
        other.execute("BEGIN")
        other.execute("SELECT * FROM run_summary").fetchall()
        done = self.vodemu("run", *SMALL, "--db-wait", "20ms", status=1)
        other.execute("COMMIT")
        self.follow_advice(done.stderr)
        self.require_sound(2)

    def test_a_damaged_file_is_refused_untouched(self):
        self.vodemu("run", *SMALL)
        self.vodemu("run", *SMALL, "--db", "good.db")
        whole = (self.folder / "vodemu.db").read_bytes()
        (table,) = self.sql("SELECT rootpage FROM sqlite_master WHERE name = 'results'")
        page = self.sql("PRAGMA page_size")[0]["page_size"]
        start = (table["rootpage"] - 1) * page
        for damaged in [
            whole[: len(whole) // 2],
            whole[:100] + b"\xff" * 500 + whole[600:],
            whole[:start] + b"\xff" * page + whole[start + page :],
        ]:
            self.write("vodemu.db", damaged)
            for command in [("run", *ENDLESS), ("runs",), ("query", "policy-comparison")]:
                self.refused(*command, saying="vodemu.db is damaged")
            self.refused("merge", "--db", "good.db", "vodemu.db", saying="vodemu.db is damaged")
            self.assertEqual((self.folder / "vodemu.db").read_bytes(), damaged)
        self.assertEqual(len(self.rows("runs", "--db", "good.db")), 1)

    def test_eight_writers_at_once_on_a_new_file(self):
        sweep = ("sweep", *SMALL, "--vary", "seed=" + ",".join(map(str, range(24))))
        writers = [self.start(*sweep, "--shard", f"{i}/8") for i in range(8)]
        for writer in writers:
            self.assertEqual(writer.wait(120), 0, writer.stderr.read())
        self.require_sound(24)
        self.vodemu(*sweep, "--db", "alone.db")
        self.assertEqual(self.sql(FIGURES), self.sql(FIGURES, db="alone.db"))


if __name__ == "__main__":
    main()
