"""fill-aware, hindsight and the fill limits, through the program."""

import itertools
import random
import subprocess
import sys
import unittest

from support import SANITIZED, SOURCE, VODEMU, Case, main

HOUR = 3600
KUAIRAND = "time=time_ms:ms,peer=user_id,video=video_id,watch=play_time_ms:ms,length=duration_ms:ms"
SMALL = "--peers 300 --videos 200 --caches 8 --links 2 --capacity 10".split()
RIVALS = "fixed-whole,fixed-fractional,adaptive-whole,lru,sieve,s3fifo,lfu,s3fifo:admit=lazy"


class Fill(Case):
    def totals(self, policies, *options):
        """By policy, the total load as a share of demand."""
        rows = self.rows("run", "--policy", policies, *options)
        return {row["policy"]: 1 - float(row["offload"]) for row in rows}

    def trace(self, requests, links=None):
        """Options for (time, peer, video, watch) of one-hour videos, and (peer, cache) links."""
        rows = "".join(f"{t},{peer},{video},{watch},{HOUR}\n" for t, peer, video, watch in requests)
        options = ["--trace", self.write("trace.csv", "time,peer,video,watch,length\n" + rows)]
        if links:
            rows = "".join(f"{peer},{cache}\n" for peer, cache in links)
            options += ["--topology", self.write("links.csv", "peer,cache\n" + rows)]
        return options

    def last(self, columns, where="1"):
        run = "run_id = (SELECT max(run_id) FROM run_summary)"
        view = "load_series" if "fill_load" in columns else "run_summary"
        return self.sql(f"SELECT {columns} FROM {view} WHERE {run} AND {where}")


class FillAware(Fill):
    def assert_wins(self, *options, rivals=RIVALS):
        totals = self.totals(f"fill-aware,{rivals}", *options)
        self.assertEqual(min(totals, key=totals.get), "fill-aware", totals)
        return totals["fill-aware"]

    def public(self, path, columns):
        system = "--caches 8 --links 2 --capacity 2% --warmup 0".split()
        options = ["--trace", self.data(path), "--columns", columns, *system]
        return self.assert_wins(*options, rivals="fixed-fractional:replan=1d:half-life=7d,s3fifo")

    def test_kuairand(self):
        self.assertLessEqual(self.public("traces/kuairand/views.csv.gz", KUAIRAND), 0.59)

    @unittest.skipIf(SANITIZED, "six months of hourly plans are slow under sanitizers")
    def test_movietweetings(self):
        total = self.public("traces/movietweetings/ratings.dat", "time=4,peer=1,video=2")
        self.assertLessEqual(total, 0.44)

    def test_saturated_edges_leave_the_busiest_videos_to_a_shield_that_has_bandwidth(self):
        system = [*SMALL, *"--releases 4 --daily-cycle 0.6 --duration 3d --cache-bandwidth 100Mbit/s".split()]
        system += "--parents 1 --parent-capacity 20%".split()
        self.assert_wins(*system)
        self.assert_wins(*system, "--segment", "10m")
        for unable in (["--parent-bandwidth", "150Mbit/s"], ["--outage", "parent0@12h"]):
            totals = self.totals("fill-aware,fixed-fractional", *system, *unable)
            self.assertLess(totals["fill-aware"], 1.02 * totals["fixed-fractional"])

    def test_under_a_window_the_default_payback_is_near_the_best(self):
        system = "--peers 300 --caches 16 --links 2 --releases 50 --daily-cycle 0.8 --abandon 0.7 --duration 5d"
        policies = "fill-aware,fill-aware:payback=1d,fill-aware:payback=3d,fill-aware:payback=10d"
        totals = self.totals(policies, *system.split(), "--fill-window", "02:00-06:00", "--warmup", "0")
        self.assertLess(totals["fill-aware"], 1.02 * min(totals.values()), totals)

    def test_whole_copies_settle_where_peers_have_many_links(self):
        totals = self.totals("fill-aware:coding=none,w-tinylfu,arc", "--peers", 4000)
        self.assertEqual(min(totals, key=totals.get), "fill-aware:coding=none", totals)

    def test_one_cache_down_in_fifty_costs_no_more_than_its_share(self):
        whole, short = (self.totals("fill-aware", "--peers", 4000, *down) for down in ([], ["--outage", "0@1h"]))
        self.assertLess(short["fill-aware"], whole["fill-aware"] + 1 / 50)

    def test_with_room_for_everything_it_fetches_each_video_about_once(self):
        """As `lru` does there, when every peer is linked to every cache."""
        system = "--peers 200 --videos 2000 --zipf 1.1 --caches 2 --links 2 --capacity 50% --duration 3d --warmup 0"
        totals = self.totals("fill-aware,lru", *system.split())
        self.assertLess(totals["fill-aware"], 1.01 * totals["lru"])

    def test_it_keeps_up_with_lru_where_a_cache_turns_over_many_times_in_a_period(self):
        """Each clip is played five times within about 20 s, and never again."""
        draw = random.Random(1)
        rows = sorted((clip + draw.expovariate(0.2) * (play > 0), clip) for clip in range(20000) for play in range(5))
        text = "time,video,watch,length\n" + "".join(f"{time:.3f},{clip},1,1\n" for time, clip in rows)
        system = ["--trace", self.write("clips.csv", text), *"--caches 1 --links 1 --capacity 100 --warmup 0".split()]
        totals = self.totals("fill-aware,lru", *system, "--replan", "10m")
        self.assertLess(totals["fill-aware"], 1.1 * totals["lru"])

    def test_it_does_not_push_a_long_tail_through_a_shield_that_has_let_it_go(self):
        system = "--peers 300 --videos 3000 --caches 16 --links 3 --capacity 20% --regions 4 --regional-taste 0.6"
        system += " --releases 20 --abandon 0.5 --duration 5d --segment 10m --parents 1 --parent-capacity 10%"
        totals = self.totals("fill-aware,lru", *system.split())
        self.assertLess(totals["fill-aware"], 1.25 * totals["lru"])

    def test_it_nearly_matches_the_true_popularity_on_the_paper_s_system(self):
        totals = self.totals("fill-aware,fixed-fractional")
        self.assertLess(totals["fill-aware"], 1.02 * totals["fixed-fractional"])

    def test_it_wins_on_new_releases(self):
        self.assert_wins(*SMALL, "--workload", "open", "--releases", 10, "--seed", 5)

    def test_it_wins_on_regional_taste(self):
        for storage in ("per-cache", "total"):
            self.assert_wins(*SMALL, "--regions", 2, "--regional-taste", 0.8, "--storage", storage)

    def test_it_has_no_time_scale_of_its_own(self):
        totals = []
        for unit in (60, 6000):
            times = {"video-length": 4, "replan": 1, "interval": 1, "warmup": 0, "duration": 60}
            options = [f"--{name}={unit * count}" for name, count in times.items()]
            totals.append(self.totals("fill-aware", *SMALL, *options)["fill-aware"])
        self.assertAlmostEqual(*totals, delta=0.005)

    def test_glimpses_do_not_repay_a_fill(self):
        requests = [(600 * i, i, i % 3, 1) for i in range(300)]
        self.totals("fill-aware", *self.trace(requests), "--caches", 1, "--capacity", 3)
        self.assertEqual(self.last("fill_seconds"), [{"fill_seconds": 0}])

    def test_steady_demand_is_filled_once_as_coded_fractions(self):
        requests = [(60 * i, i, i % 2, HOUR) for i in range(3000)]
        system = ["--caches", 4, "--links", 2, "--capacity", 5]
        self.totals("fill-aware", *self.trace(requests), *system)
        # Half of each of two videos in four caches.
        self.assertAlmostEqual(self.last("fill_seconds")[0]["fill_seconds"], 4 * HOUR, delta=1e-3)
        self.assertEqual(self.last("max(server_load) AS most, fill_load", "t >= 7200")[0]["most"], 0)

    def test_payback_limits_how_far_ahead_it_counts(self):
        # A tenth of the video is played every hour. To keep it, the other nine tenths are fill.
        options = self.trace([(HOUR * i, i, 0, HOUR / 10) for i in range(200)])
        self.totals("fill-aware:payback=2h,fill-aware:payback=30h", *options, "--caches", 1)
        fills = {row["policy"]: row["fill_seconds"] for row in self.last("policy, fill_seconds")}
        self.assertEqual(fills, {"fill-aware:payback=2h": 0, "fill-aware:payback=30h": 0.9 * HOUR})

    def test_it_finds_whole_copies_where_the_links_call_for_them(self):
        # Only x whole in A and y whole in B serves everyone. Halves would serve 3/4.
        viewings = [("lone", "x"), ("lone", "x"), ("both", "x"), ("both", "y")]
        requests = [(60 * i, *viewings[i % 4], HOUR) for i in range(6000)]
        links = [("lone", "A"), ("both", "A"), ("both", "B")]
        options = [*self.trace(requests, links), "--capacity", 1, "--warmup", "2d"]
        self.assertLess(self.totals("fill-aware", *options)["fill-aware"], 0.02)

    def test_it_refills_after_an_outage(self):
        requests = [(60 * i, i, i % 2, HOUR) for i in range(3000)]
        system = ["--caches", 4, "--links", 2, "--capacity", 1, "--outage", "1@10h+3h"]
        options = [*self.trace(requests), *system, "--warmup", "20h"]
        self.assertLess(self.totals("fill-aware", *options)["fill-aware"], 0.01)

    def test_it_keeps_a_passing_miss_and_splits_it_between_the_links(self):
        # Both peers have both caches, and each cache has room for half of the video.
        links = [(peer, cache) for peer in "ab" for cache in "AB"]
        options = self.trace([(0, "a", "x", HOUR), (2 * HOUR, "b", "x", HOUR)], links)
        for policy in ("fill-aware", "fill-aware:fill-budget=0"):
            self.totals(policy, *options, "--capacity", "50%", "--segment", "1m")
            (row,) = self.last("server_seconds, fill_seconds")
            self.assertAlmostEqual(row["server_seconds"], HOUR, delta=1e-3)
            self.assertEqual(row["fill_seconds"], 0)

    def test_it_holds_the_part_that_is_watched(self):
        # Everyone stops after a tenth, and the cache holds a tenth of the catalogue.
        options = self.trace([(600 * i, i, i % 5, HOUR / 10) for i in range(500)])
        total = self.totals("fill-aware", *options, "--caches", 1, "--capacity", "10%", "--segment", "1m")
        self.assertAlmostEqual(total["fill-aware"], 5 / 500, delta=1e-6)

    def test_it_holds_segments_for_a_viewer_who_is_about_to_reach_them(self):
        # Each video has two viewers five minutes apart. The cache holds a little more than what lies
        # between them, but far less than lru needs, since another video plays once at the same time.
        requests = []
        for i in range(40):
            start = 2 * HOUR * i
            requests += [(start, 1, f"x{i}", HOUR), (start + 300, 2, f"x{i}", HOUR), (start + 300, 3, f"y{i}", HOUR)]
        options = [*self.trace(requests), "--caches", 1, "--capacity", "250MB", "--segment", "1m"]
        totals = self.totals("fill-aware,lru", *options)
        self.assertGreater(totals["lru"], 0.99)
        # At best the second viewer is spared, a third of the demand; that viewer is unknown for five minutes.
        self.assertLess(totals["fill-aware"], 1 - 55 / 60 / 3 + 0.01)

    def test_it_catches_a_burst_between_re_plans(self):
        requests = [(600 * i, i, i % 20, HOUR) for i in range(288)]
        requests += [(30.5 * HOUR + i, 1000 + i, "news", HOUR) for i in range(200)]
        options = [*self.trace(sorted(requests)), "--caches", 1, "--capacity", 2, "--replan", "1d"]
        self.totals("fill-aware", *options)
        # The steady viewers are six at a time, and the crowd is 200.
        self.assertLess(self.last("peak_server_load")[0]["peak_server_load"], 20)

    def test_uncoded_it_holds_whole_segments_and_still_wins(self):
        options = [*SMALL, "--segment", "10m", "--abandon", 0.5]
        totals = self.totals("fill-aware,fill-aware:coding=none,s3fifo,w-tinylfu", *options)
        self.assertEqual(sorted(totals, key=totals.get)[:2], ["fill-aware", "fill-aware:coding=none"])
        rows = self.last("policy, fetch_hits * 600.0 / cache_seconds AS whole")
        self.assertAlmostEqual({row["policy"]: row["whole"] for row in rows}["fill-aware:coding=none"], 1, delta=0.02)

    def test_the_goal_p95_trades_total_load_for_a_lower_percentile(self):
        """With fewer peers, the gain is lost in the noise."""
        days = "--peers 1000 --caches 8 --links 2 --releases 200 --daily-cycle 0.8 --abandon 0.7 --duration 10d"
        plain, peak = self.rows("run", "--policy", "fill-aware,fill-aware:goal=p95", *days.split())
        self.assertLess(float(peak["p95_total_load"]), float(plain["p95_total_load"]))
        self.assertLess(float(peak["offload"]), float(plain["offload"]))

    @unittest.skipIf(SANITIZED, "a million fetches are slow under sanitizers")
    def test_kuairand_with_segments(self):
        trace = ["--trace", self.data("traces/kuairand/views.csv.gz"), "--columns", KUAIRAND, "--segment", 4]
        for caches, links, capacity, most in ((1, 1, "5%", 0.415), (1, 1, "20%", 0.15), (8, 2, "2%", 0.52)):
            system = ["--caches", caches, "--links", links, "--capacity", capacity]
            self.assertLess(self.totals("fill-aware", *trace, *system)["fill-aware"], most)

    def test_one_instant_is_refused(self):
        self.refused("place", "--policy", "fill-aware", saying="vodemu run", status=2)
        self.refused("place", "--policy", "hindsight", saying="adaptive-fractional", status=2)


class UnequalCaches(Fill):
    def totals_on(self, caches):
        """Four in five requests are for the first of two videos, and all peers have both caches."""
        table = self.write("caches.csv", f"cache,capacity,bandwidth\n{caches}")
        system = ("--cache-table", table, "--peers", 200, "--videos", 2, "--zipf", 2)
        return self.totals("fill-aware,hindsight", *system, "--duration", "3d", "--warmup", "1d")

    def test_a_large_cache_makes_up_for_a_small_one(self):
        for policy, total in self.totals_on("a,0.25,\nb,1.75,\n").items():
            self.assertLess(total, 0.01, policy)

    def test_a_fast_cache_takes_all_of_the_popular_video_from_a_slow_one(self):
        # Half of each video in each cache would leave the server nearly half of the demand.
        for policy, total in self.totals_on("a,1,5Mbit/s\nb,1,\n").items():
            self.assertAlmostEqual(total, 0.2, delta=0.02, msg=policy)


class Hindsight(Fill):
    def test_it_matches_exhaustive_search(self):
        # With two links a peer and whole capacities on a path, some optimum is made of halves.
        links = {"a": [0], "b": [0, 1], "c": [1]}
        halves = [w for w in itertools.product((0, 0.5, 1), repeat=4) if sum(w) <= 1]
        for seed in range(6):
            draw = random.Random(seed)
            requests = [
                (100 * i, draw.choice("abc"), draw.randrange(4), draw.randrange(1, HOUR))
                for i in range(8 + 4 * seed)
            ]
            best = min(
                HOUR * sum(map(sum, held))
                + sum(
                    watch * max(0, 1 - sum(held[cache][video] for cache in links[peer]))
                    for _, peer, video, watch in requests
                )
                for held in itertools.product(halves, repeat=2)
            )
            pairs = [(peer, cache) for peer in links for cache in links[peer]]
            self.totals("hindsight:gap=0.001%", *self.trace(requests, pairs), "--capacity", 1)
            total = self.last("server_seconds + fill_seconds AS total")[0]["total"]
            self.assertAlmostEqual(total, best, delta=1e-4 * best)

    def test_a_warm_up_hides_its_demand_and_the_fill(self):
        requests = [(0, 1, "early", HOUR)] * 5 + [(2 * HOUR, 1, "late", 60)]
        options = [*self.trace(requests), "--caches", 1, "--capacity", 1, "--warmup", "1h"]
        self.assertAlmostEqual(self.totals("hindsight", *options)["hindsight"], 0, delta=1e-3)

    def test_it_is_marked_as_seeing_the_future(self):
        self.assertIn("future", self.vodemu("run", *SMALL, "--policy", "hindsight").stdout)


class Limits(Fill):
    def test_every_planner_keeps_to_the_budget_and_the_window(self):
        policies = "fill-aware,hindsight,fixed-whole,fixed-fractional,adaptive-whole,hybrid"
        times = "--duration 2d --warmup 0 --replan 1h --interval 1h".split()
        self.totals(policies, *SMALL, *times, "--fill-budget", 5, "--fill-window", "02:00-06:00")
        filled = set()
        for row in self.last("policy, t, fill_load", "fill_load > 0"):
            self.assertIn(row["t"] // HOUR % 24, range(2, 6), row)
            self.assertLessEqual(row["fill_load"], 5 + 1e-9, row)
            filled.add(row["policy"])
        self.assertEqual(filled, set(policies.split(",")))

    def test_a_policy_s_own_limits_come_first(self):
        own = "fixed-fractional:fill-budget=100:fill-window=00:00-24:00"
        limits = ["--fill-budget", 0, "--fill-window", "02:00-03:00"]
        limited = self.totals(f"fixed-fractional,{own}", *SMALL, *limits)
        self.assertEqual(limited["fixed-fractional"], 1)
        self.assertEqual(limited[own], self.totals("fixed-fractional", *SMALL)["fixed-fractional"])

    def test_bad_limits_are_refused(self):
        self.refused("run", "--fill-window", "night", saying="02:00-06:00", status=2)
        self.refused("run", "--fill-budget", "-1", saying="fill-budget", status=2)


class Comparison(Case):
    def test_the_script_prints_a_row(self):
        script = SOURCE / "tests" / "bench" / "compare.py"
        command = [sys.executable, script, "--vodemu", VODEMU, "--data", self.folder, "regional taste"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        self.assertRegex(done.stdout.splitlines()[2], r"^\| regional taste \| \*\*0\.")


if __name__ == "__main__":
    main()
