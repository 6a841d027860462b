"""The lower bound of --bound is below every policy and every schedule, and close to the best."""

import itertools
import math
import random

from support import SOURCE, Case, main

BOUND = ("--caches", 1, "--bound", "--threads", 1)
ROUNDING = 1e-6


def subsets(items):
    items = sorted(items)
    return [frozenset(some) for count in range(len(items) + 1) for some in itertools.combinations(items, count)]


class World:
    """A few viewings at whole seconds, of videos that each have their own length and bitrate."""

    def __init__(self, seed, span):
        draw = random.Random(seed)
        self.lengths = {video: draw.randint(1, 4) for video in "xyz"}
        self.rates = {video: draw.choice((1000, 1000, 3000)) for video in "xyz"}
        starts = [0, *sorted(draw.randrange(span) for _ in range(draw.randint(4, 8)))]
        videos = [draw.choice("xxyyz") for _ in starts]
        self.viewings = [
            (start, video, draw.choice((self.lengths[video], draw.randint(1, self.lengths[video]))))
            for start, video in zip(starts, videos)
        ]
        self.capacity = draw.randint(1, 8) * 1000
        self.end = draw.choice((starts[-1] + 1, starts[-1] + 4))
        self.warmup = draw.choice((0, 0, draw.randrange(self.end)))
        first = draw.randrange(self.end)
        self.down = draw.choice((range(0), range(0), range(first, first + draw.randint(1, 3))))

    def options(self, case):
        rows = "".join(f"{start},{video},{watch}\n" for start, video, watch in self.viewings)
        videos = "".join(f"{video},{length},{length * self.rates[video]}\n" for video, length in self.lengths.items())
        return [
            "--trace", case.write("t.csv", "time,video,watch\n" + rows),
            "--catalog", case.write("c.csv", "video,length,size\n" + videos),
            "--capacity", f"{self.capacity}B", "--duration", self.end, "--warmup", self.warmup,
            *(["--outage", f"0@{self.down.start}+{len(self.down)}"] if self.down else []),
        ]

    def fitting(self, sizes, time):
        room = 0 if time in self.down else self.capacity
        return [held for held in subsets(sizes) if sum(sizes[piece] for piece in held) <= room]

    def least_for_whole_videos(self):
        """Each second the cache holds any videos that fit. It gets one by a push, or by keeping the
        stream of a viewing that starts then, which the server sends to its end."""
        sizes = {video: length * self.rates[video] for video, length in self.lengths.items()}
        costs = {(frozenset(), frozenset()): 0}
        for time in range(self.end):
            playing = {viewing for viewing in enumerate(self.viewings) if 0 <= time - viewing[1][0] < viewing[1][2]}
            after = {}
            for ((before, kept), cost), held in itertools.product(costs.items(), self.fitting(sizes, time)):
                ways = [
                    [None, *(one for one in playing if one[1][:2] == (time, video))] for video in held - before
                ]
                for way in itertools.product(*ways):
                    streams = frozenset(one for one in way if one)
                    fill = sum(sizes[video] for video in held - before)
                    fill -= sum(watch * self.rates[video] for _, (_, video, watch) in streams)
                    state = (held, (kept | streams) & frozenset(playing))
                    sent = sum(self.rates[one[1][1]] for one in playing if one in state[1] or one[1][1] not in held)
                    total = cost + (fill + sent) * (time >= self.warmup)
                    after[state] = min(total, after.get(state, math.inf))
            costs = after
        return min(costs.values())

    def least_for_segments(self):
        """Segments last a second. At each fetch the cache holds any that fit: it keeps a miss for
        nothing, and pays for any other that it adds."""
        fetches = sorted(
            (start + index, order, (video, index))
            for order, (start, video, watch) in enumerate(self.viewings)
            for index in range(watch) if start + index < self.end
        )
        pieces = [piece for _, _, piece in fetches]
        sizes = {piece: self.rates[piece[0]] for piece in pieces}
        costs = {held: 0 for held in self.fitting(sizes, -1)} if self.warmup else {frozenset(): 0}
        now = self.warmup - 1
        for time, _, piece in (fetch for fetch in fetches if fetch[0] >= self.warmup):
            if any(second in self.down for second in range(now, time + 1)):
                costs = {frozenset(): min(costs.values())}
            now, after, fitting = time, {}, set(self.fitting(sizes, time))
            for before, cost in costs.items():
                for held in fitting.intersection(subsets(before | {piece})):
                    after[held] = min(cost + sizes[piece] * (piece not in before), after.get(held, math.inf))
            costs = after
        return min(costs.values())


class BoundCase(Case):
    def bound(self, *options):
        (row,) = self.rows("run", *BOUND, "--policy", "none", *options)
        return float(row["bound_bytes"])


class Exhaustive(BoundCase):
    def check(self, least_of, *options):
        bounds = optima = 0
        for seed in range(40):
            world = World(seed, span=(6, 40)[seed % 2])
            bound, least = self.bound(*world.options(self), *options), least_of(world)
            self.assertLessEqual(bound, least * (1 + ROUNDING) + ROUNDING, seed)
            bounds, optima = bounds + bound, optima + least
        # The search holds all of a piece or none, where the bound must allow for fractions.
        self.assertGreater(bounds, 0.85 * optima)

    def test_whole_videos(self):
        self.check(World.least_for_whole_videos)

    def test_segments(self):
        self.check(World.least_for_segments, "--segment", 1)


class Theory(BoundCase):
    def trace(self, *rows):
        text = "time,video,watch,length\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
        return "--trace", self.write("t.csv", text), "--bitrate", "8bit/s"

    def test_a_cache_that_holds_everything_is_sent_each_piece_once(self):
        trace = self.trace((0, "x", 10, 10), (20, "x", 10, 10), (40, "y", 2, 8), (60, "y", 2, 8), (80, "x", 3, 10))
        self.assertAlmostEqual(self.bound(*trace, "--capacity", "1TB", "--segment", 2), 10 + 2, 3)
        self.assertAlmostEqual(self.bound(*trace, "--capacity", "1TB"), 10 + 2 + 2, 3)
        self.assertAlmostEqual(self.bound(*trace, "--capacity", "1TB", "--warmup", 10), 0, 3)
        self.assertAlmostEqual(self.bound(*trace, "--capacity", "1TB", "--segment", 2, "--outage", "0@50+1"), 12 + 2 + 4, 3)

    def test_half_a_video_serves_half_of_each_viewing(self):
        trace = self.trace(*((100 * i, "x", 10, 10) for i in range(9)))
        self.assertAlmostEqual(self.bound(*trace, "--capacity", "5B"), 10 + 8 * 5, delta=0.02 * 50)


class EveryPolicy(Case):
    def check(self, *options):
        names = {row["policy"] for row in self.rows("policies")} - {"static"}
        more = ("fixed-whole:popularity=oracle", "adaptive-fractional:demand=live", "lru:min-uses=2")
        rows = self.rows("run", *BOUND, "--policy", ",".join((*sorted(names), *more)), *options)
        self.assertGreater(len(rows), 15)
        for row in rows:
            total = float(row["server_bytes"]) + float(row["fill_bytes"])
            self.assertLessEqual(float(row["bound_bytes"]), total * (1 + ROUNDING) + 1, (row["policy"], options))

    def test_small_traces(self):
        for seed in range(24):
            segments = ("--segment", 1 + seed % 3) if seed % 2 else ()
            self.check(*World(seed, span=12).options(self), *segments, "--replan", (0.5, 1, 3)[seed % 3])

    def test_generated_workloads(self):
        for seed in range(16):
            draw = random.Random(seed)
            extras = (
                ("--segment", draw.choice((7, 60))), ("--outage", "0@1000+300"), ("--workload", "open"),
                ("--ladder", "1Mbit/s:50%,4Mbit/s:50%"), ("--fill-rate", "50Mbit/s"), ("--stripes", 4),
                ("--cache-bandwidth", "40Mbit/s"), ("--storage", "total"), ("--fill-from", "caches"),
            )
            self.check(
                "--seed", seed, "--peers", draw.choice((3, 30)), "--videos", 12, "--video-length", 200,
                "--capacity", draw.choice((0.5, 3, 12)), "--duration", 2000, "--warmup", draw.choice((0, 333)),
                "--replan", draw.choice((20, 300)), *itertools.chain(*draw.sample(extras, 3)),
            )

    def test_access_logs(self):
        for seed in range(6):
            draw = random.Random(seed)
            rows = "time,client,url,status,bytes,content_range\n"
            for time in sorted(draw.uniform(0, 120) for _ in range(80)):
                size, first = 3000000, draw.randrange(2900000)
                last = draw.randrange(first, size)
                video, part = draw.choice("aab"), draw.randint(1, 3)
                rows += draw.choice((
                    f"{time:.3f},c{part},/vod/{video}/all.mp4,206,{last - first + 1},bytes {first}-{last}/{size}\n",
                    f"{time:.3f},c{part},/vod/{video}/{part}.ts,200,{part * 400000},-\n",
                ))
            self.check(
                "--trace", self.write("t.log", rows), "--video-pattern", "^/vod/([^/]+)/", "--replan", 2,
                "--capacity", draw.choice(("2MB", "6MB", "1GB")), "--warmup", draw.choice((0, 30)),
            )


class Output(Case):
    RUN = ("run", "--peers", 50, "--videos", 30, "--capacity", 5)
    POLICIES = ("--policy", "lru,belady")

    def test_it_is_shown_and_stored_for_each_replication(self):
        done = self.vodemu(*self.RUN, *self.POLICIES, *BOUND, "--replications", 2, "--report", "r.html")
        rows = self.sql("SELECT * FROM run_summary ORDER BY seed, policy")
        bounds = [row["bound_bytes"] for row in rows]
        self.assertEqual(bounds, [bounds[0]] * 2 + [bounds[2]] * 2)
        self.assertNotEqual(bounds[0], bounds[2])
        for row in rows:
            self.assertAlmostEqual((1 - row["byte_offload"]) / (1 - row["bound_offload"]), 1 + row["above_bound"])
        offload = (rows[0]["bound_offload"] + rows[2]["bound_offload"]) / 2
        self.assertRegex(done.stdout, rf"\nlower bound .* {100 * offload:.1f}%")
        self.assertIn("It is proven that no policy", (self.folder / "r.html").read_text())

    def test_belady_points_to_it(self):
        self.assertIn("--bound", self.vodemu(*self.RUN, *self.POLICIES, "--caches", 1).stdout)
        self.assertEqual(self.sql("SELECT DISTINCT bound_bytes FROM run_summary"), [{"bound_bytes": None}])
        self.assertNotIn("bound", self.vodemu(*self.RUN, *self.POLICIES, "--caches", 2).stdout)

    def test_it_says_why_there_is_none(self):
        log = {"input": "time,video\n0,x\n"}
        for options, more, why in (
            (("--caches", 2), {}, "with several caches"),
            (("--caches", 1, "--parents", 1, "--segment", 600), {}, "with parents"),
            (("--caches", 1, "--trace", SOURCE / "docs/examples/sample-trace.csv", "--sample", "50%"), {}, "with --sample"),
            (("--caches", 1, "--follow"), log, "with --follow"),
        ):
            done = self.vodemu(*self.RUN, "--policy", "lru", "--bound", *options, **more)
            self.assertIn(f"--bound is not used {why}", done.stderr)
            self.assertNotIn("bound", done.stdout)


class KuaiRand(BoundCase):
    def test_it_is_just_below_the_belady_of_libcachesim(self):
        trace = self.data("traces/kuairand/views.csv.gz")
        (row,) = self.rows("run", *BOUND, "--policy", "none", "--trace", trace, "--segment", 4, "--capacity", "5%")
        self.assertTrue(0.98 * 0.2811 < 1 - float(row["bound_offload"]) < 0.2811, row)


if __name__ == "__main__":
    main()
