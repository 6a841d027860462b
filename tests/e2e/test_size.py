"""vodemu size: its curves against runs and brute force, its searches, samples and outputs."""

import html
import json
import os
import random
import signal
from collections import OrderedDict

from support import Case, main

RATE = 625_000  # bytes a second at the default bitrate
TRACE = ("--trace", "t.csv")


def viewings(count=600, videos=40, seed=1):
    """Unequal lengths and bitrates, offsets, watches of nothing, and rows that share an instant."""
    draw = random.Random(seed)
    lengths = [draw.choice((3, 7.5, 16, 41.25, 90)) for _ in range(videos)]
    lines, time = ["time,peer,video,watch,length,offset,size"], 0
    for _ in range(count):
        time += draw.choice((0, 0.5, 2, 9))
        video = int(videos * draw.random() ** 2.5)
        length = lengths[video]
        watch, offset = draw.choice((0, 1, 6, length)), draw.choice((0, 0, length / 3))
        lines.append(f"{time},p{draw.randrange(30)},v{video},{watch},{length},{offset},{int(length * 1e5) + 7919 * video}")
    return "\n".join(lines) + "\n"


def objects(requests, sizes):
    return "time,video,size\n" + "".join(f"{10 * i},v{v},{sizes[v]}\n" for i, v in enumerate(requests))


def lru_offload(requests, sizes, capacity):
    held, used, hit = OrderedDict(), 0, 0
    for video in requests:
        if video in held:
            held.move_to_end(video)
            hit += sizes[video]
        elif sizes[video] <= capacity:
            held[video] = sizes[video]
            used += sizes[video]
            while used > capacity:
                used -= held.popitem(last=False)[1]
    return hit / sum(sizes[video] for video in requests)


def access_log(count=500):
    """Ranges of large objects, so that misses fill whole slices, with outcomes and two caches."""
    draw = random.Random(2)
    lines = ["#Version: 1.0", "#Fields: date time x-edge-location sc-bytes c-ip cs-method cs-uri-stem sc-status "
             "x-edge-result-type sc-content-len sc-range-start sc-range-end"]
    for i in range(count):
        first, sent = draw.randrange(8) * 700_000, draw.choice((50_000, 1_500_000))
        row = ("2024-05-01", f"18:{i // 60:02}:{i % 60:02}", draw.choice(("AMS1", "FRA2")), sent,
               f"192.0.2.{draw.randrange(9)}", "GET", f"/v/{int(9 * draw.random() ** 2)}.mp4", 206,
               draw.choice(("Hit", "Miss")), sent, first, first + sent - 1)
        lines.append("\t".join(map(str, row)))
    return "\n".join(lines) + "\n"


class SizeCase(Case):
    def setUp(self):
        super().setUp()
        self.write("t.csv", viewings())
        draw = random.Random(3)
        self.sizes = [draw.randrange(1000, 90_000) for _ in range(60)]
        self.requests = [int(60 * draw.random() ** 3) for _ in range(1500)]
        self.write("o.csv", objects(self.requests, self.sizes))

    def run_at(self, policy, capacity, *options):
        row = self.rows("run", *options, "--policy", policy, "--capacity", f"{capacity}B", "--db", "runs.db")[0]
        return float(row["byte_offload"]), float(row["p95_total_gbps"])


class OnePass(SizeCase):
    def assert_equals_runs(self, options, capacities):
        """Every figure that the pass stores is the engine's, in the summaries and the series."""
        for name in ("vodemu.db", "runs.db"):
            (self.folder / name).unlink(missing_ok=True)
        rows = self.rows("size", *options, "--policy", "lru", "--capacities", capacities)
        self.assertEqual({row["one_pass"] for row in rows}, {"1"})
        self.vodemu("sweep", *options, "--policy", "lru", "--vary", f"capacity={capacities}", "--db", "runs.db")
        for view in ("run_summary", "load_series"):
            passed, run = (self.sql(f"SELECT * FROM {view} WHERE policy = 'lru' ORDER BY run_id, seed", db=db)
                           for db in ("vodemu.db", "runs.db"))
            self.assertEqual(len(passed), len(run))
            for ours, theirs in zip(passed, run):
                for name, value in theirs.items():
                    if name.startswith("peak_"):
                        self.assertIsNone(ours[name])
                    elif isinstance(value, float):
                        self.assertAlmostEqual(ours[name], value, delta=1e-9 * (abs(value) + 1e-3), msg=name)
                    elif name not in ("point", "replication"):
                        self.assertEqual(ours[name], value, name)

    def test_it_equals_the_engine_on_segments(self):
        self.write("links.csv", "peer,cache\n" + "".join(f"p{i},c{i % 3}\n" for i in range(30)))
        for options in [
            "--segment 4 --caches 1",
            "--segment 2.5 --caches 3 --links 1 --replications 2 --warmup 317.3",
            "--segment 30 --caches 1 --interval 7 --duration 1000.5",
            "--segment 4 --topology links.csv",
            "--segment 4 --caches 4 --links 1 --regions 2 --ladder 1Mbit/s:50%,3Mbit/s:50%",
            "--segment 4 --caches 2 --links 1 --sample 50% --replications 2",
        ]:
            with self.subTest(options):
                self.assert_equals_runs((*TRACE, *options.split()), "7%,12%,30%,55%,100%")

    def test_it_equals_the_engine_on_ranges_and_on_generated_demand(self):
        self.write("a.log", access_log())
        self.assert_equals_runs(("--trace", "a.log", "--caches", 1, "--log-caches", "--warmup", 60), "1MiB,3MiB,20MB,1GB")
        generated = "--peers 30 --videos 50 --bitrate 1234567 --caches 2 --links 1 --segment 20m"
        self.assert_equals_runs(generated.split(), "1,2,3,10,50")

    def test_it_equals_brute_force_and_leaves_to_the_engine_what_does_not_fit(self):
        largest = max(self.sizes)
        capacities = [0, 5000, largest - 1, largest, *range(100_000, 3_000_000, 290_000)]
        rows = self.rows("size", "--trace", "o.csv", "--policy", "lru", "--capacities",
                         ",".join(f"{c}B" for c in capacities))
        self.assertEqual([float(row["capacity_bytes"]) for row in rows], capacities)
        for row, capacity in zip(rows, capacities):
            self.assertAlmostEqual(float(row["byte_offload"]), lru_offload(self.requests, self.sizes, capacity), 9)
            self.assertEqual(row["one_pass"], str(int(capacity >= largest)))
            self.assertAlmostEqual(float(row["most_offload"]), lru_offload(self.requests, self.sizes, 1e9), 9)

    def test_it_says_why_it_does_not_apply(self):
        for options, why in [
            ("--caches 3", "several links"), ("--whole-videos", "evicted while it plays"),
            ("--caches 2 --links 1 --storage total", "pool"), ("--parents 1", "parents"),
            ("--cache-bandwidth 1G", "bandwidth"), ("--outage 0@1m", "drop out"),
        ]:
            done = self.vodemu("size", *TRACE, "--policy", "lru", "--capacities", "9%", *options.split())
            self.assertRegex(done.stderr, f"lru is emulated at each capacity, since .*{why}")
        rows = self.rows("size", *TRACE, "--policy", "lru:min-uses=2,lru:inactive=1m,fifo", "--capacities", "9%")
        self.assertEqual(self.sql("SELECT max(one_pass) AS any FROM size_points"), [{"any": 0}])
        self.assertEqual(len(rows), 3)

    def test_kuairand_gives_libcachesims_byte_miss_ratios(self):
        rows = self.rows("size", "--trace", self.data("traces/kuairand/views.csv.gz"), "--policy", "lru",
                         "--capacities", "2%,5%,20%")
        self.assertEqual([round(1 - float(row["byte_offload"]), 4) for row in rows], [0.7146, 0.5155, 0.1759])


class Search(SizeCase):
    def test_the_least_capacity_meets_the_target_and_a_percent_less_does_not(self):
        for target in (0.02, 0.35, 0.9):
            (row,) = self.rows("size", "--trace", "o.csv", "--policy", "lru", "--target-offload", f"{100 * target}%")
            capacity = float(row["capacity_bytes"])
            self.assertEqual(row["one_pass"], "0")
            self.assertAlmostEqual(float(row["byte_offload"]), lru_offload(self.requests, self.sizes, capacity), 9)
            self.assertGreaterEqual(float(row["byte_offload"]), target)
            self.assertLess(lru_offload(self.requests, self.sizes, capacity / 1.01 - 1), target)

    def test_every_answer_is_a_run_even_where_offload_falls_with_capacity(self):
        """Belady's anomaly: on these requests FIFO hits 3 times with room for 3, and twice with 4."""
        self.write("b.csv", objects([1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5], [RATE] * 6))
        (row,) = self.rows("size", "--trace", "b.csv", "--policy", "fifo", "--capacities", "3,4,5",
                           "--target-offload", "25%")
        self.assertEqual((float(row["capacity_bytes"]), float(row["byte_offload"])), (3 * RATE, 0.25))
        system = (*TRACE, "--segment", 4, "--caches", 3, "--links", 2)
        for row in self.rows("size", *system, "--policy", "sieve,fixed-fractional", "--target-offload", "15%"):
            offload, _ = self.run_at(row["policy"], row["capacity_bytes"], *system)
            self.assertEqual(offload, float(row["byte_offload"]))
            self.assertGreaterEqual(offload, 0.15)

    def test_a_target_for_the_95th_percentile_and_one_that_needs_no_cache(self):
        system = (*TRACE, "--segment", 4, "--caches", 1)
        goal = (self.run_at("none", 0, *system)[1] + self.run_at("lru", 1e12, *system)[1]) / 2
        (row,) = self.rows("size", *TRACE, "--policy", "lru", "--target-p95", f"{goal}Gbit/s")
        capacity = float(row["capacity_bytes"])
        self.assertLessEqual(self.run_at("lru", capacity, *system)[1], goal)
        self.assertGreater(self.run_at("lru", capacity / 1.0101, *system)[1], goal)
        self.assertIn("lru needs no storage", self.vodemu("size", *TRACE, "--target-p95", "1Tbit/s").stdout)

    def test_a_target_out_of_reach_says_why(self):
        most = lru_offload(self.requests, self.sizes, 1e9)
        for options, why in [
            ("--target-offload 99.9%", f"no cache could offload more than {100 * most:.1f}%"),
            (f"--target-offload {most - 0.01} --caches 8 --links 1", "filled by itself"),
            ("--target-offload 80% --cache-bandwidth 1M", "overflows"),
            ("--target-p95 1 --interval 1h", "only what no cache could have had"),
        ]:
            (row,) = self.rows("size", "--trace", "o.csv", "--policy", "lru", *options.split())
            self.assertEqual(row["capacity_bytes"], "")
            self.assertIn(why, row["unmet_because"])

    def test_the_cheapest_is_within_two_percent_of_brute_force(self):
        demand = sum(self.sizes[video] for video in self.requests)
        seconds = max(10 * i + self.sizes[video] / RATE for i, video in enumerate(self.requests))

        def cost(capacity, price):
            missed = demand * (1 - lru_offload(self.requests, self.sizes, capacity))
            return price * capacity / 1e12 + 2 * missed / 1e9 * 730 * 3600 / seconds

        for price in (1e3, 7e6, 1.5e7, 1e10):
            rows = self.rows("size", "--trace", "o.csv", "--policy", "lru,belady", "--storage-price", price,
                             "--traffic-price", 2)
            (best,) = (row for row in rows if row["cheapest"] == "1")
            found = cost(float(best["capacity_bytes"]), price)
            self.assertEqual((best["policy"], best["one_pass"]), ("lru", "0"))
            self.assertAlmostEqual(float(best["monthly_cost"]) / found, 1, 6)
            self.assertLessEqual(found, 1.02 * min(cost(c, price) for c in range(0, 3_000_000, 20_000)))

    def test_prices_count_every_cache_and_the_percentile(self):
        rows = self.rows("size", *TRACE, "--policy", "lru", "--caches", 3, "--parents", 1, "--parent-capacity", "5MB",
                         "--storage-price", 1e4, "--p95-price", 700, "--target-offload", "50%")
        storage = 3 * float(rows[0]["capacity_bytes"]) + 5e6
        self.assertAlmostEqual(float(rows[0]["monthly_cost"]), storage / 1e8 + 700 * float(rows[0]["p95_total_gbps"]))


class Choices(SizeCase):
    def test_with_only_a_trace_it_says_what_it_chose_and_that_is_what_it_ran(self):
        done = self.vodemu("size", "-", input=viewings())
        for choice in ("--segment 4s", "--caches 1", "--policy lru,", "--capacities from"):
            self.assertIn(f"chose {choice}", done.stderr)
        points = self.sql("SELECT * FROM size_points ORDER BY capacity_bytes, run_id")
        self.assertEqual(len({point["policy"] for point in points}), 4)
        for point in points[4:8]:
            offload, p95 = self.run_at(point["policy"], point["capacity_bytes"], *TRACE, "--segment", 4, "--caches", 1)
            self.assertAlmostEqual(point["byte_offload"], offload)
            self.assertAlmostEqual(point["p95_total_gbps"], p95)
        self.assertAlmostEqual(points[-4]["byte_offload"], points[0]["most_offload"])
        self.assertTrue(all(point["byte_offload"] <= point["most_offload"] + 1e-9 for point in points))

    def test_a_log_keeps_its_own_caches_and_shows_what_they_did(self):
        self.write("a.log", access_log())
        done = self.vodemu("size", "--trace", "a.log", "--policy", "lru,fifo", "--capacities", "9MB")
        self.assertNotIn("warning: --", done.stderr)
        self.assertEqual({row["cache"] for row in self.sql("SELECT cache FROM cache_summary")}, {"AMS1", "FRA2"})
        (observed,) = self.sql("SELECT byte_offload FROM run_summary WHERE observed")
        self.assertIn(f"the real cache offloaded {100 * observed['byte_offload']:.1f}%", done.stdout)
        (row,) = self.rows("size", "--trace", "a.log", "--policy", "lru", "--capacities", "9MB", "--caches", 1)
        self.assertEqual(row["storage_bytes"], row["capacity_bytes"])

    def test_a_cache_table_is_scaled_or_has_its_blanks_filled(self):
        for table, expected in [("a,1GB,p\nb,3GB,p\n", [5e6, 15e6, 7e6]), ("a,1GB,p\nb,,p\n", [1e9, 10e6, 7e6])]:
            self.write("c.csv", "cache,capacity,parent\n" + table + "p,7MB,\n")
            (row,) = self.rows("size", *TRACE, "--cache-table", "c.csv", "--policy", "lru", "--capacities", "10MB")
            caches = self.sql("SELECT capacity_bytes FROM cache_summary WHERE run_id = ? ORDER BY cache", row["run_id"])
            self.assertEqual([cache["capacity_bytes"] for cache in caches], expected)
        self.write("c.csv", "cache,capacity\na,1GB\nb,3GB\n")
        self.assertNotIn("is not used", self.vodemu("size", *TRACE, "--cache-table", "c.csv", "--policy", "lru").stderr)

    def test_run_points_to_size_only_for_a_trace_in_the_papers_system(self):
        for options, hinted in [(TRACE, True), ((*TRACE, "--caches", 2), False), (("--peers", 9), False)]:
            self.assertEqual("vodemu size" in self.vodemu("run", *options, "--policy", "lru").stderr, hinted)

    def test_mistakes_are_refused_before_anything_is_stored(self):
        for options, saying in [
            ("--target-offload 80", "80%"), ("--target-offload 1TB", "80%"), ("--capacities 1GB,,2GB", "''"),
            ("--capacities 1XB", "'1XB'"), ("--storage-price 1", "--traffic-price"), ("--p95-price 1", "--storage-price"),
            ("--follow", "--follow"), ("--sample 0%", "--sample"), ("--sample 5", "--sample"),
            ("--sample 50% --cache-bandwidth 1G", "do not scale"), ("--whole-videos --segment 4", "not both"),
            ("--policy lur", "lru"), ("--report -", "its own"), ("--report t.csv", "overwrite"),
            ("--mean-capacity 1GB", "--capacities"),
        ]:
            with self.subTest(options):
                self.refused("size", *TRACE, *options.split(), saying=saying, status=2)
        self.refused("size", "--sample", "1%", saying="--trace", status=2)
        self.assertEqual(sorted(os.listdir(self.folder)), ["o.csv", "t.csv"])
        self.write("idle.csv", "time,video,watch\n0,a,0\n9,a,0\n")
        self.refused("size", "--trace", "idle.csv", saying="nothing is watched")


class Samples(SizeCase):
    def test_samples_estimate_the_whole_to_a_point_of_offload(self):
        self.vodemu("trace", "generate", "--peers", 2000, "--videos", 20000, "--duration", "100h", "--out", "z.csv")
        options = ("size", "--trace", "z.csv", "--segment", "1h", "--policy", "lru,fifo", "--capacities", "0,5%,30%")
        for whole, sampled in zip(self.rows(*options), self.rows(*options, "--sample", "10%")):
            self.assertEqual(whole["capacity_bytes"], sampled["capacity_bytes"])
            error = abs(float(whole["byte_offload"]) - float(sampled["byte_offload"]))
            self.assertLess(error, 0.01)
            self.assertEqual(1e-9 < float(sampled["byte_offload_ci95"]) < 0.02, whole["capacity_bytes"] != "0")
            self.assertAlmostEqual(float(sampled["total_gbps"]) / float(whole["total_gbps"]), 1, delta=0.02)
        last = self.sql("SELECT requests, demand_seconds, cache_seconds, server_seconds FROM run_summary")[-1]
        self.assertAlmostEqual(last["demand_seconds"] / (last["cache_seconds"] + last["server_seconds"]), 1)
        self.assertAlmostEqual(last["requests"] / self.sql("SELECT requests FROM run_summary")[0]["requests"], 1, delta=0.01)

    def test_a_sample_is_the_same_whatever_other_samples_are_drawn(self):
        self.write("a.log", access_log())
        for trace in ((*TRACE, "--segment", 4), ("--trace", "a.log")):
            options = (*trace, "--caches", 2, "--capacity", "30%", "--sample", "40%", "--policy", "lru,fixed-fractional")
            both = self.rows("run", *options, "--replications", 2)
            first, second = (self.rows("run", *options, "--seed", seed) for seed in (1, 2))
            for row, *alone in zip(both, first, second):
                self.assertAlmostEqual(float(row["byte_offload"]), sum(float(one["byte_offload"]) for one in alone) / 2)

    def test_a_small_sample_warns_and_gives_a_range(self):
        done = self.vodemu("size", *TRACE, "--policy", "lru", "--sample", "30%", "--target-offload", "50%")
        self.assertRegex(done.stderr, "(?s)warning: samples of fewer than.*see the warnings? above")
        self.assertRegex(done.stdout, r"over the samples, lru needs from \d")
        self.refused("size", *TRACE, "--sample", "0.01%", saying="raise --sample")


class Outputs(SizeCase):
    def test_the_report_opens_with_the_answer_and_can_be_drawn_again_after_a_merge(self):
        options = ("size", *TRACE, "--policy", "lru,belady,sieve", "--target-offload", "50%", "--label", "<b>&")
        self.vodemu(*options[:5], "--db", "all.db")
        rows = json.loads(self.vodemu(*options, "--format", "json", "--threads", 1, "--db", "one.db").stdout)
        text = self.vodemu(*options, "--report", "size.html").stdout
        sizes = [f"{row['capacity_bytes'] / 1e6:g} MB" for row in rows]
        answer = "For 50% offload, lru needs {}, belady (sees the future) {} and sieve {}.".format(*sizes)
        page = (self.folder / "size.html").read_text()
        self.assertIn(answer, text)
        self.assertEqual(page.split("<h2>")[1].split("</h2>")[0], answer)
        self.assertIn("<h1><b>&</h1>", html.unescape(page))
        self.assertNotIn("<b>&", page)
        self.vodemu("merge", "--db", "all.db", "vodemu.db")
        self.assertIn(answer, self.vodemu("report", "--db", "all.db", "--out", "-").stdout)
        least = self.sql("SELECT min(capacity_bytes) AS bytes FROM size_points WHERE meets_target GROUP BY policy"
                         " ORDER BY min(run_id)", db="all.db")
        self.assertEqual([row["bytes"] for row in least], [row["capacity_bytes"] for row in rows])
        self.assertNotIn("not a finished search", page)
        self.assertIn("not a finished search", self.vodemu("report", 1, rows[0]["run_id"], "--out", "-").stdout)
        self.assertNotRegex(self.vodemu("report", 1, "--out", "-").stdout.split("<main>")[1].split("</main>")[0], r"\bnan\b")

    def test_ctrl_c_keeps_the_finished_points(self):
        process = self.start("size", "--peers", 4000, "--policy", "none,adaptive-fractional", "--capacities", "50,100",
                             "--replan", "1s", "--threads", 1)
        next(line for line in process.stderr if line.startswith("running"))
        while len(self.sql("SELECT * FROM size_points")) < 2:
            self.assertIsNone(process.poll())
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 130)
        self.assertIn("Offload against capacity", self.vodemu("report", "--out", "-").stdout)


if __name__ == "__main__":
    main()
