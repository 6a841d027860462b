"""Segments, bandwidth, timed fill, tiers and stripes, against examples worked by hand and theory."""

import os
import shlex
import signal
import subprocess
import time

from support import SOURCE, Case, main

ONE_CACHE = ("--caches", 1)


class Delivery(Case):
    def summaries(self, *options, **settings):
        self.vodemu("run", *options, **settings)
        last = "run_id = (SELECT max(run_id) FROM run_summary)"
        return {row["policy"]: row for row in self.sql(f"SELECT * FROM run_summary WHERE {last}")}

    def expect(self, row, **figures):
        for name, value in figures.items():
            self.assertAlmostEqual(row[name], value, places=6, msg=name)

    def trace(self, *rows, header="time,video,watch,length"):
        return "--trace", self.write("t.csv", "\n".join([header, *rows, ""]))

    def static(self, *rows):
        return "static:file=" + self.write("w.csv", "\n".join(["cache,video,fraction", *rows, ""]))

    def plugin(self, source):
        """Built against the released headers."""
        released = SOURCE / "tests/released/0.1.0"
        compiler = shlex.split(os.environ.get("CC", "cc"))
        command = [*compiler, "-shared", "-fPIC", f"-I{released}", released / "examples" / source]
        subprocess.run([*command, "-o", "old.so"], cwd=self.folder, check=True)
        return "./old.so"


class Segments(Delivery):
    ROWS = ("0,x,0,5,10", "20,x,5,5,10", "30,x,0,1,10")
    HEADER = "time,video,offset,watch,length"
    SYSTEM = (*ONE_CACHE, "--capacity", "5MB", "--segment", 4)

    def check_example(self, row):
        self.expect(row, demand_seconds=18, server_seconds=14, fill_seconds=0, requests=3, hits=1)
        self.expect(row, fetches=5, fetch_hits=1, byte_offload=4 / 18)

    def test_the_worked_example_however_it_is_played(self):
        trace = self.trace(*self.ROWS, header=self.HEADER)
        self.check_example(self.summaries(*trace, *self.SYSTEM, "--policy", "lru")["lru"])
        paced = self.summaries(*trace, *self.SYSTEM, "--policy", "lru", "--pace", 1000)
        self.check_example(paced["lru"])
        log = (self.folder / trace[1]).read_text()
        followed = self.summaries("--follow", *self.SYSTEM, "--policy", "lru", input=log)
        self.check_example(followed["lru"])

    def test_without_segments_an_offset_is_not_read(self):
        trace = self.trace(*self.ROWS, header=self.HEADER)
        row = self.summaries(*trace, *ONE_CACHE, "--policy", "lru")["lru"]
        self.expect(row, demand_seconds=11, hits=2, fetches=3)

    def test_a_planner_covers_every_segment_evenly(self):
        policies = (self.static("0,x,0.5"), "none")
        trace = self.trace(*self.ROWS, header=self.HEADER)
        half, none = self.summaries(*trace, *self.SYSTEM, "--policy", ",".join(policies)).values()
        self.expect(half, demand_seconds=18, server_seconds=9, fill_seconds=5, fetches=5, fetch_hits=0)
        self.expect(none, server_seconds=18, fetches=5)

    def test_a_released_plug_in_holds_segments_unchanged(self):
        clock = self.plugin("clock.c") + ":chances=0"
        system = ("--peers", 40, "--videos", 20, "--caches", 3, "--capacity", 2, "--segment", "5m")
        found = self.summaries(*system, "--length-spread", 0.5, "--policy", f"fifo,{clock}")
        for name in ("fetches", "fetch_hits", "server_bytes"):
            self.assertEqual(found["fifo"][name], found[clock][name])
        self.assertGreater(found[clock]["fetch_hits"], 0)
        log = "\n".join([self.HEADER, *self.ROWS, ""])
        followed = self.summaries("--follow", *self.SYSTEM, "--policy", clock, input=log)
        self.expect(followed[clock], server_seconds=14, fetch_hits=1)

    def test_a_list_of_segments_that_would_exhaust_memory_is_refused(self):
        self.refused("run", "--peers", 1, "--videos", 200000, "--segment", 1, "--policy", self.plugin("clock.c"),
                     saying=["list of all segments", "100,000,000", "raise --segment"], status=2)

    def test_min_uses_and_inactive(self):
        trace = self.trace(*(f"{time},x,4,4" for time in (0, 10, 20, 30, 90, 100, 110)))
        policies = "lru,lru:min-uses=3,lru:inactive=60,lru:inactive=61,lru:inactive=60:min-uses=2"
        found = self.summaries(*trace, *self.SYSTEM, "--policy", policies)
        self.assertEqual([row["hits"] for row in found.values()], [6, 4, 5, 6, 3])

    def test_a_whole_video_is_not_idle_while_it_plays(self):
        trace = self.trace("0,x,100,100", "1,x,100,100", "50,y,1,1", "105,x,1,100", "200,x,1,100")
        row = self.summaries(*trace, *ONE_CACHE, "--policy", "lru:inactive=10")["lru:inactive=10"]
        self.expect(row, hits=2, server_seconds=102)

    def test_hashing_by_video_keeps_a_video_in_one_cache(self):
        trace = self.trace("0,x,400,400")
        for policy, holders in (("lru:hash=video", 1), ("lru", 4)):
            self.summaries(*trace, "--caches", 4, "--segment", 4, "--policy", policy)
            last = "run_id = (SELECT max(run_id) FROM run_summary)"
            used = self.sql(f"SELECT * FROM cache_summary WHERE stored_bytes > 0 AND {last}")
            self.assertEqual(len(used), holders)

    def test_too_many_fetches_are_refused_unless_none_is_made(self):
        self.refused("run", "--segment", "1ms", "--policy", "lru", status=2,
                     saying=["2,000,000,000 fetches", "--most-fetches"])
        row = self.summaries("--segment", "1ms", "--peers", 100, "--policy", "none")["none"]
        self.assertEqual(row["fetches"], 1000 * row["demand_seconds"])

    def test_a_whole_video_run_that_fill_decides_names_segments(self):
        brief = self.trace("0,x,1,100", "5,y,1,100")
        self.assertIn("--segment", self.vodemu("run", *brief, "--policy", "lru").stderr)
        full = self.trace("0,x,100,100", "5,y,100,100")
        self.assertNotIn("--segment", self.vodemu("run", *full, "--policy", "lru").stderr)

    def test_so_does_one_that_the_fill_of_parents_decides(self):
        run = ("run", *self.trace("0,x,1,100", "5,y,1,100"), "--policy", self.static("0,x,1"))
        self.assertNotIn("--segment", self.vodemu(*run).stderr)
        # The edge's x is 100 stream-seconds, y's viewing 1, and the rest of y for the parent 99.
        said = self.vodemu(*run, *ONE_CACHE, "--parents", 1).stderr
        self.assertRegex(said, "(49|50)% of its load is its parents' fill.*--segment")


class Bandwidth(Delivery):
    def test_overflow_follows_erlangs_b_formula(self):
        for streams, offered in ((1, 1), (10, 8), (25, 30)):
            blocked = 1
            for n in range(1, streams + 1):
                blocked = offered * blocked / (n + offered * blocked)
            (row,) = self.summaries(
                "--workload", "open", "--peers", offered, "--videos", 1, "--video-length", 60,
                "--duration", f"{200000 // offered}m", *ONE_CACHE, "--policy", self.static("0,1,1"),
                "--cache-bandwidth", f"{5 * streams}Mbit/s",
            ).values()
            self.assertAlmostEqual(row["overflow_seconds"] / row["demand_seconds"], blocked, delta=0.005)
            self.assertAlmostEqual(1 - row["hits"] / row["requests"], blocked, delta=0.005)
            self.expect(row, overflow_seconds=row["server_seconds"])

    def test_a_flow_does_not_move_back_but_the_next_segment_may(self):
        run = (*self.trace("0,x,10,100", "5,x,40,100"), *ONE_CACHE, "--cache-bandwidth", "7.5Mbit/s")
        policy = self.static("0,x,1")
        self.expect(self.summaries(*run, "--policy", policy)[policy], overflow_seconds=20, hits=1)
        sliced = self.summaries(*run, "--policy", policy, "--segment", 10)[policy]
        self.expect(sliced, overflow_seconds=5, fetches=5, fetch_hits=4)


class Fill(Delivery):
    def test_the_worked_example(self):
        policy = self.static("0,x,1")
        trace = self.trace("10,x,20,100", "40,x,30,100", "60,x,20,100", "0,x,0,100")
        row = self.summaries(*trace, *ONE_CACHE, "--policy", policy, "--fill-rate", "10Mbit/s")[policy]
        self.expect(row, demand_seconds=70, server_seconds=30, fill_seconds=100, peak_total_load=3)

    def test_the_table_says_which_fill_is_in_the_peak(self):
        run = ("run", *self.trace("0,x,10,100"), *ONE_CACHE, "--policy", self.static("0,x,1"))
        self.assertIn("leaves out fill that takes no time", self.vodemu(*run, "--fill-rate", "10Mbit/s").stdout)
        self.assertNotIn("with fill", self.vodemu(*run).stdout)

    def test_an_abandoned_raise_has_cost_what_was_sent(self):
        policy = self.static("0,x,1")
        run = (*self.trace("0,x,0,100", "150,x,50,100"), *ONE_CACHE, "--fill-rate", "10Mbit/s")
        row = self.summaries(*run, "--policy", policy, "--outage", "0@20+30", "--replan", 10)[policy]
        self.expect(row, fill_seconds=40 + 100, server_seconds=0)

    def test_a_raise_outlasts_the_replans_that_still_want_it(self):
        policy = "fixed-fractional:popularity=history"
        run = (*self.trace("0,x,100,100", "100,x,100,100"), *ONE_CACHE, "--fill-rate", "10Mbit/s")
        row = self.summaries(*run, "--policy", policy, "--replan", 7)[policy]
        self.expect(row, fill_seconds=100, server_seconds=7 + 50)

    def test_the_most_valuable_raise_comes_first(self):
        catalog = self.write("c.csv", "video,length\nrare,100\nliked,100\n")
        trace = self.trace("0,rare,1,100", "0,liked,9,100", "60,liked,40,100")
        policy = "fixed-fractional:popularity=history"
        row = self.summaries(*trace, "--catalog", catalog, *ONE_CACHE, "--fill-rate", "10Mbit/s",
                             "--replan", 10, "--policy", policy)[policy]
        self.expect(row, hits=1, server_seconds=10)

    def test_fill_flows_only_inside_its_window(self):
        policy = self.static("0,x,1", "0,y,1", "0,z,1")
        trace = self.trace("0,x,0,3600", "0,y,0,3600", "0,z,0,3600", "172000,x,1,3600")
        self.summaries(*trace, *ONE_CACHE, "--policy", policy, "--fill-rate", "5Mbit/s",
                       "--fill-window", "02:00-04:30", "--interval", "1h")
        filled = self.sql("SELECT t / 3600 AS hour, fill_load FROM load_series WHERE fill_load > 0")
        self.assertEqual([tuple(row.values()) for row in filled], [(2, 1), (3, 1), (26, 1)])

    def test_a_window_too_short_for_any_raise_is_pointed_out(self):
        run = ("run", *self.trace("0,x,0,3600", "0,y,0,3600", "90000,x,1,3600"), *ONE_CACHE,
               "--policy", self.static("0,x,1", "0,y,1"), "--fill-rate", "5Mbit/s", "--fill-window")
        self.assertIn("none was made", self.vodemu(*run, "02:00-02:59").stderr)
        self.assertNotIn("none was made", self.vodemu(*run, "02:00-03:01").stderr)

    def test_a_rate_without_its_unit_is_pointed_out(self):
        said = self.vodemu("run", "--peers", 9, *ONE_CACHE, "--fill-rate", 100, "--policy", "fixed-whole").stderr
        self.assertIn("fill rate of cache 0, 0.0001 Mbit/s, is less than one stream", said)
        self.assertNotIn("fill window", said)

    def test_other_caches_refill_one_that_returns(self):
        run = (*self.trace("0,x,0,100", "90,x,10,100"), "--caches", 3, "--outage", "0@10+10",
               "--replan", 10, "--fill-from", "caches")
        for share, internal in ((0.5, 50), (0.4, 0)):
            policy = self.static(*(f"{cache},x,{share}" for cache in range(3)))
            row = self.summaries(*run, "--policy", policy)[policy]
            self.expect(row, internal_fill_seconds=internal, fill_seconds=400 * share - internal)


class Tiers(Delivery):
    TABLE = "cache,capacity,bandwidth,fill_rate,parent\nA,0,,,mid\nB,0,,,mid\nC,0,,,top\nmid,1,,,top\ntop,9,,,\n"
    LINKS = "peer,cache\na,A\nb,B\nc,C\n"

    def system(self, table=TABLE, links=LINKS):
        return "--cache-table", self.write("caches.csv", table), "--topology", self.write("l.csv", links)

    def served(self):
        last = "run_id = (SELECT max(run_id) FROM run_summary)"
        rows = self.sql(f"SELECT cache, served_seconds FROM cache_summary WHERE {last}")
        return {row["cache"]: row["served_seconds"] for row in rows if row["served_seconds"]}

    def test_misses_pass_up_the_tree(self):
        trace = self.trace("0,a,x,8,8", "10,b,x,8,8", "20,c,x,4,8", "30,b,x,8,8", header="time,peer,video,watch,length")
        run = (*trace, *self.system(), "--segment", 4, "--policy", "lru")
        row = self.summaries(*run)["lru"]
        self.expect(row, server_seconds=8, parent_seconds=20, cache_seconds=20, fill_seconds=0, hits=0)
        self.assertEqual(self.served(), {"mid": 16, "top": 4})
        self.summaries(*run, "--outage", "mid@25")
        self.assertEqual(self.served(), {"mid": 8, "top": 12})

    def test_behind_a_parent_that_never_evicts_the_server_sends_each_byte_once(self):
        policies = "lru,lru:admit=all,none,hybrid,fixed-fractional"
        self.vodemu("trace", "generate", "--peers", 30, "--videos", 12, "--video-length", 60,
                    "--abandon", 0.5, "--duration", "30m", "--out", "t.csv")
        for more in ((), ("--fill-rate", "40Mbit/s"), ("--cache-bandwidth", "12Mbit/s"), ("--stripes", 3)):
            found = self.summaries("--trace", "t.csv", "--caches", 4, "--links", 2, "--capacity", 2, "--segment", 4,
                                   "--parents", 2, "--parent-capacity", "100%", "--policy", policies, *more)
            for policy, row in found.items():
                (held,) = self.sql("SELECT sum(stored_bytes) AS bytes FROM cache_summary WHERE run_id = ? "
                                   "AND policy = ? AND cache LIKE 'parent%'", row["run_id"], policy)
                self.assertAlmostEqual((row["server_bytes"] + row["fill_bytes"]) / held["bytes"], 1, msg=(policy, more))

    def test_ctrl_c_stops_a_raise_that_asks_a_parent_for_billions_of_segments(self):
        process = self.start("run", "--peers", 1, "--videos", 1, "--video-length", "1000h", "--duration", 1,
                             "--segment", "1ms", *ONE_CACHE, "--parents", 1, "--parent-capacity", 0,
                             "--policy", "fixed-whole")
        next(line for line in process.stderr if line.startswith("runs for"))
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(timeout=30), 130)

    def test_a_released_planner_is_told_the_smallest_capacity(self):
        table = self.write("caches.csv", "cache,capacity\nsmall,1\nlarge,3\n")
        run = ("run", "--peers", 30, "--videos", 9, "--cache-table", table, "--policy", self.plugin("popular.c"))
        self.assertIn("told the smallest, 2.25 GB", self.vodemu(*run).stderr)
        stored = [row["stored_bytes"] for row in self.sql("SELECT stored_bytes FROM cache_summary")]
        self.assertEqual(stored, [2.25e9, 2.25e9])

    def test_no_capacity_is_a_share_of_a_followed_logs_unknown_catalogue(self):
        table = self.write("caches.csv", "cache,capacity,parent\nA,1GB,top\ntop,50%,\n")
        for saying, *options in [
            ("give --parent-capacity in bytes", "--parents", 1, "--parent-capacity", "50%"),
            ("the capacity of cache top in bytes", "--cache-table", table),
            ("give --mean-capacity in bytes", "--cache-table", table, "--mean-capacity", "1%"),
        ]:
            self.refused("run", "--follow", *options, saying=saying, status=2, input="time,video\n0,x\n")

    def test_a_capacity_that_the_table_overrules_is_pointed_out(self):
        for cell, warned in ((3, True), ("", False)):
            table = self.write("caches.csv", f"cache,capacity\nA,1\nB,{cell}\n")
            said = self.vodemu("run", "--peers", 3, "--cache-table", table, "--capacity", 2, "--policy", "lru").stderr
            self.assertEqual("--capacity is not used" in said, warned)

    def test_mistakes_are_named_before_the_run(self):
        run = ("run", "--peers", 3, "--videos", 3)
        for saying, status, system in [
            (["caches.csv:2", "nobody"], 1, ("cache,capacity,parent\nA,1,nobody\n",)),
            (["ancestor"], 1, ("cache,capacity,parent\nA,1,B\nB,1,A\n",)),
            (["'mid' is a parent", "peer is linked"], 1, (self.TABLE, "peer,cache\na,mid\n")),
            (["'D' has peers but no row"], 1, (self.TABLE, "peer,cache\na,D\n")),
        ]:
            self.refused(*run, *self.system(*system), saying=saying, status=status)
        for saying, *options in [
            ("leave --parents out", "--parents", 1, *self.system()),
            ("hybrid is a planner", "--parents", 1, "--parent-policy", "hybrid"),
            ("sees the future", "--parents", 1, "--parent-policy", "belady"),
            ("one policy", "--parents", 1, "--parent-policy", "lru,fifo"),
            ("cache-bandwidth: 0 is out of range", "--cache-bandwidth", 0),
            ("fill-rate: 0Mbit/s is out of range", "--fill-rate", "0Mbit/s"),
            ("stripes: 0 is out of range", "--stripes", 0),
            ("needs --stripes", "--coding", "none"),
        ]:
            self.refused(*run, *options, saying=saying, status=2)
        self.assertIn("less than one stream", self.vodemu(*run, "--cache-bandwidth", "1M").stderr)


class Stripes(Delivery):
    def test_fractions_are_rounded_by_largest_remainder(self):
        policy = self.static("0,x,0.7", "0,y,0.3")
        trace = self.trace("0,x,100,100", "0,y,10,100")
        row = self.summaries(*trace, *ONE_CACHE, "--capacity", 1, "--stripes", 4, "--policy", policy)[policy]
        self.expect(row, server_seconds=25 + 7.5, fill_seconds=100)

    def test_uncoded_halves_cannot_complete_each_other_round_a_triangle(self):
        links = self.write("l.csv", "peer,cache\n1,A\n1,B\n2,B\n2,C\n3,C\n3,A\n")
        trace = self.trace("0,1,x,100,100", "0,2,x,100,100", "0,3,x,100,100", header="time,peer,video,watch,length")
        policy = self.static("A,x,0.5", "B,x,0.5", "C,x,0.5")
        for coding, server in (("mds", 0), ("none", 50)):
            found = self.summaries(*trace, "--topology", links, "--stripes", 2, "--coding", coding, "--policy", policy)
            self.expect(found[policy], server_seconds=server)
        demand = self.write("d.csv", "peer,video\n1,x\n2,x\n3,x\n")
        (row,) = self.rows("place", "--demand", demand, "--topology", links, "--stripes", 2, "--coding", "none", "--policy", policy)
        self.assertEqual(float(row["served"]), 2.5)

    def test_a_stripe_comes_from_a_holder_that_has_bandwidth(self):
        policy = self.static("0,x,1", "1,x,1")
        row = self.summaries(*self.trace("0,x,10,10", "1,x,10,10", "2,x,10,10"), "--caches", 2, "--stripes", 4,
                             "--coding", "none", "--cache-bandwidth", "5Mbit/s", "--policy", policy)[policy]
        self.expect(row, hits=2, overflow_seconds=10)


if __name__ == "__main__":
    main()
