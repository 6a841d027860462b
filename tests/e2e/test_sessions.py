"""Retention, resuming, seeking and renditions in generated workloads, against their theory."""

import csv
import io
import math
from collections import Counter, defaultdict, namedtuple
from decimal import Decimal

from support import Case, main

LENGTH = 100
OPEN = ("--arrival-rate", 2, "--duration", 5000)
# It starts low, steps down, rises to a peak that is not 100%, and stops short of the end.
CURVE = "position,retention\n10%,40%\n0.3,0.4\n0.3,0.2\n0.5,0.1\n0.7,0.8\n0.9,0.2\n"
CURVE_AT = {0.05: 0.5, 0.29: 0.5, 0.31: 0.24375, 0.5: 0.125, 0.6: 0.5625, 0.7: 1, 0.95: 0.25}
LADDER = "1Mbit/s:20%,3Mbit/s:30%,6Mbit/s:50%"

Viewing = namedtuple("Viewing", "time peer video watch offset")


class Generated(Case):
    def generate(self, *options):
        done = self.vodemu("trace", "generate", "--video-length", LENGTH, "--videos", 5, *options)
        return list(csv.DictReader(io.StringIO(done.stdout)))

    def viewings(self, *options):
        found = [
            Viewing(Decimal(row["time"]), row["peer"], row["video"], Decimal(row["watch"]),
                    Decimal(row.get("offset", 0)))
            for row in self.generate(*options)
        ]
        self.assertEqual([v.time for v in found], sorted(v.time for v in found))
        self.assertTrue(all(0 <= v.offset < v.offset + v.watch <= LENGTH for v in found))
        return found

    def sessions(self, *options):
        """Those of an open workload that the end of the run cannot have cut."""
        by_peer = defaultdict(list)
        for viewing in self.viewings(*OPEN, *options):
            by_peer[viewing.peer].append(viewing)
        return [session for session in by_peer.values() if session[0].time < 5000 - LENGTH]

    def assert_share(self, count, trials, chance):
        """Within four standard deviations."""
        spread = math.sqrt(trials * chance * (1 - chance))
        self.assertAlmostEqual(count, trials * chance, delta=4 * spread + 1)

    def assert_audience(self, sessions, shares):
        for position, share in shares.items():
            at = position * LENGTH
            count = sum(v.offset <= at < v.offset + v.watch for s in sessions for v in s)
            with self.subTest(position=position):
                self.assert_share(count, len(sessions), share)


class Sessions(Generated):
    def test_a_curve_from_a_file_is_met_even_where_it_rises(self):
        sessions = self.sessions("--retention-file", self.write("curve.csv", CURVE))
        self.assert_audience(sessions, CURVE_AT)
        # Levels from 0.125 to 0.5 play the opening, skip the dip and play the peak.
        self.assert_share(sum(len(s) == 2 for s in sessions), len(sessions), 0.375)

    def test_the_built_in_curves_are_the_manuals(self):
        self.assert_audience(self.sessions("--retention", "film"), {0.05: 0.75, 0.95: 0.5})
        self.assert_audience(self.sessions("--retention", "short-video"), {0.1: 0.54, 0.5: 0.29})

    def test_resumed_sessions_join_at_a_uniform_point(self):
        positions = (0.01, 0.3, 0.6, 0.99)
        self.assert_audience(self.sessions("--resume", 0.4), {x: 0.6 + 0.4 * x for x in positions})
        # With a uniform end s, a session plays x with chance the integral of x / s from x to 1.
        sessions = self.sessions("--resume", 1, "--abandon", 1, "--abandon-point", 0.5)
        self.assert_audience(sessions, {x: -x * math.log(x) for x in positions})

    def test_seeks_are_poisson_and_land_anywhere(self):
        sessions = self.sessions("--seeks", 2)
        counts = Counter(len(session) - 1 for session in sessions)
        for seeks in range(6):
            chance = math.exp(-2) * 2**seeks / math.factorial(seeks)
            self.assert_share(counts[seeks], len(sessions), chance)
        landings = [v.offset / (LENGTH - v.watch) for session in sessions for v in session[1:]]
        for share in (0.1, 0.5, 0.9):
            self.assert_share(sum(x < share for x in landings), len(landings), share)
        self.assertEqual({sum(v.watch for v in session) for session in sessions}, {LENGTH})

    def habits(self):
        curve = ("--retention-file", self.write("curve.csv", CURVE))
        return (curve, (*curve, "--resume", 0.7), ("--resume", 0.7, "--abandon", 0.8))

    def test_a_closed_population_always_watches_and_starts_stationary(self):
        peers = 3000
        for habits in self.habits():
            viewings = self.viewings("--peers", peers, "--duration", 301, *habits)
            ends = defaultdict(int)
            for viewing in viewings:
                self.assertEqual(viewing.time, ends[viewing.peer])
                ends[viewing.peer] += viewing.watch
            self.assertTrue(len(ends) == peers and min(ends.values()) >= 301)
            # What is playing at time zero has the same law as what is playing much later.
            first, later = (
                [(v.offset + now - v.time, v.time + v.watch - now)
                 for v in viewings if v.time <= now < v.time + v.watch]
                for now in (0, 300)
            )
            for side in (0, 1):
                for limit in (5, 15, 40, 70):
                    below = [sum(x[side] < limit for x in sample) for sample in (first, later)]
                    self.assertAlmostEqual(*below, delta=4 * math.sqrt(peers / 2), msg=habits)

    def test_an_open_workload_has_the_given_mean_number_of_peers(self):
        for habits in self.habits():
            viewings = self.viewings(
                "--workload", "open", "--peers", 50, "--duration", 8000, "--seeks", 1, *habits
            )
            self.assertAlmostEqual(float(sum(v.watch for v in viewings)) / 8000, 50, delta=2.5)

    def test_a_crowd_changes_no_other_viewing(self):
        habits = ("--peers", 20, "--duration", 900, "--seeks", 3, "--retention", "film")
        alone = set(self.viewings(*habits))
        extra = set(self.viewings(*habits, "--flash-crowd", "at=100:peers=50:half-life=9")) - alone
        self.assertEqual({v.video for v in extra}, {"premiere-1"})
        self.assertEqual(len({v.peer for v in extra}), 50)

    def test_spellings_of_a_curve_agree(self):
        spellings = (
            "position,retention\n0,1\n0.25,0.5\n1,0.25\n",
            "Video position (%),Absolute audience retention (%)\n0,100\n25,50\n100,25\n",
            "retention;position\r\n1;0%\r\n0,5;25%\r\n0,25;100%\r\n",
            "0,4000\n0.25,2000\n1,1000\n",
        )
        first, *others = (
            self.generate("--peers", 9, "--retention-file", self.write("curve.csv", text))
            for text in spellings
        )
        for other in others:
            self.assertEqual(other, first)

    def test_bad_curves_are_refused(self):
        for rows, saying in (
            ("0,1\n50,0.5\n", ("curve.csv:3", "past the end", "100%")),
            ("0.5,1\n0.2,0.5\n", ("curve.csv:3", "sort the rows")),
            ("0,1\n1,-0.5\n", ("curve.csv:3", "negative")),
            ("0,1\n1,some\n", ("curve.csv:3", "some")),
            ("0,0\n1,0\n", "nobody watches"),
            ("0,1\n", "two rows"),
        ):
            curve = self.write("curve.csv", f"position,retention\n{rows}")
            self.refused("trace", "generate", "--retention-file", curve, saying=saying)
        self.refused("run", "--retention", "film", "--abandon", 0.1, saying="give one", status=2)


class Renditions(Generated):
    def test_viewings_draw_their_renditions_by_the_shares(self):
        plain, rows = self.generate(*OPEN), self.generate(*OPEN, "--ladder", LADDER)
        rungs = Counter()
        for row in rows:
            row["video"], rung = row["video"].split("@")
            rungs[rung, float(row.pop("size"))] += 1
        self.assertEqual(rows, plain)
        for megabits, share in ((1, 0.2), (3, 0.3), (6, 0.5)):
            count = rungs[f"{megabits}Mbit/s", megabits * 1e6 / 8 * LENGTH]
            self.assert_share(count, len(rows), share)

    def test_planners_are_told_the_popularity_of_renditions(self):
        # A quarter of the bytes holds the one rendition that four in five viewings play.
        system = ("--videos", 1, "--caches", 1, "--ladder", "3M:20%,1M:80%", "--capacity", "25%")
        [row] = self.rows("run", *system, "--peers", 500, "--policy", "fixed-whole")
        self.assert_share(int(row["hits"]), int(row["requests"]), 0.8)
        [row] = self.rows("place", *system, "--peers", 5000, "--policy", "fixed-whole")
        self.assert_share(float(row["served"]), 5000, 0.8)

    def test_a_trace_takes_a_ladder_as_its_generator_does(self):
        workload = ("--videos", 9, "--peers", 50, "--duration", "5h")
        self.vodemu("trace", "generate", *workload, "--out", "t.csv")
        run = ("run", "--ladder", LADDER, "--capacity", "9GB", "--warmup", 0, "--policy", "lru")
        [generated] = self.rows(*run, *workload)
        [replayed] = self.rows(*run, "--trace", "t.csv", "--duration", "5h")
        for column in ("hits", "server_bytes", "fill_bytes"):
            self.assertEqual(generated[column], replayed[column])

    def test_bad_ladders_are_refused(self):
        for ladder, saying in (
            ("1M:20%,3M:30%", "add up to 50%"),
            ("1M:20,3M:80", "not a share"),
            ("1M:20%,3M", "every rendition"),
            ("1M,1000k", "twice"),
            ("720p:100%", "not a bitrate"),
            ("1M:100%,", "not a bitrate"),
        ):
            self.refused("run", "--ladder", ladder, saying=("ladder", saying), status=2)


if __name__ == "__main__":
    main()
