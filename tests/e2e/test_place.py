"""vodemu place, and the paper's planners over time."""

import csv
import json
import math

import support

FIVE = ["fixed-whole", "fixed-fractional", "adaptive-whole", "adaptive-fractional", "hybrid"]
SMALL = ("--peers", 600, "--caches", 6, "--videos", 30)
WEIGHTS = [rank**-0.8 for rank in range(1, 2001)]
ZIPF = [weight / math.fsum(WEIGHTS) for weight in WEIGHTS]


class Place(support.Case):
    def place(self, *options):
        """The rows by policy, with numbers as numbers and empty cells as None."""
        rows = json.loads(self.vodemu("place", *options, "--format", "json").stdout)
        return {row["policy"]: row for row in rows}

    def read(self, name):
        with open(self.folder / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))


class PaperSystem(Place):
    def instance(self):
        demand, topology = self.data("reference/demand.csv"), self.data("reference/topology.csv")
        return "--demand", demand, "--topology", topology

    def test_the_fixed_policies_have_their_expectations(self):
        rows = self.rows("place", "--policy", "fixed-whole,fixed-fractional", "--per-video")
        whole = [float(row["copies"]) for row in rows[:2000]]
        self.assertEqual(sum(whole), 5000)
        missed = [math.comb(50 - int(copies), 4) / math.comb(50, 4) for copies in whole]
        expected = 40000 * sum(p * (1 - miss) for p, miss in zip(ZIPF, missed))
        self.assertAlmostEqual(expected, 21934.04, delta=1)
        fractional = [float(row["copies"]) for row in rows[2000:]]
        self.assertEqual(fractional, [12.5] * 400 + [0] * 1600)
        # The draw is binomial about 26,347.53, with a standard deviation of 95.
        self.assertAlmostEqual(sum(float(row["served"]) for row in rows[2000:]), 26347.53, delta=380)

    def test_the_default_ranks_the_five_as_the_paper_does(self):
        rows = self.place()
        self.assertEqual(list(rows), FIVE)
        ranked = sorted(rows, key=lambda policy: rows[policy]["served"])
        self.assertEqual(ranked, FIVE[:3] + ["hybrid", "adaptive-fractional"])
        for row in rows.values():
            self.assertAlmostEqual(row["copies"], 5000, delta=1)
            self.assertAlmostEqual(row["share_of_bound"], row["served"] / row["bound"])
            self.assertAlmostEqual(row["share_of_demand"], row["served"] / 40000)
        self.assertAlmostEqual(rows["adaptive-whole"]["served"], 30050, delta=300)
        self.assertAlmostEqual(rows["hybrid"]["served"], 30985, delta=300)

    def test_the_reference_instance(self):
        policies = "fixed-fractional,adaptive-whole,hybrid,hybrid:threshold=100"
        for storage in ("total", "per-cache"):
            rows = self.place(*self.instance(), "--storage", storage, "--policy", policies)
            self.assertEqual(rows["fixed-fractional"]["served"], 26644)
            self.assertAlmostEqual(rows["adaptive-whole"]["served"], 30134, delta=30)
            self.assertAlmostEqual(rows["hybrid"]["served"], 31058, delta=30)
            self.assertAlmostEqual(rows["hybrid:threshold=100"]["served"], 31058, delta=60)
            self.assertEqual(rows["hybrid:threshold=100"]["fractional_videos"], 100)
            self.assertTrue(31523.3786 <= rows["hybrid"]["bound"] <= 31523.3786 * 1.0011)

    def test_zipf_ranks_a_demand_files_videos_by_number(self):
        oracle = "fixed-fractional:popularity=oracle"
        options = ("--zipf", 0.8, "--bound", "never", "--policy", f"fixed-fractional,{oracle}")
        rows = self.place(*self.instance(), *options)
        self.assertEqual([row["served"] for row in rows.values()], [26386, 26644])
        self.assertEqual([row["sees_future"] for row in rows.values()], [0, 1])
        self.assertIsNone(rows[oracle]["bound"])

    def test_the_hybrid_spreads_the_popular_videos(self):
        rows = self.rows("place", "--policy", "hybrid", "--storage", "total", "--per-video")
        self.assertEqual(sum(int(row["demand"]) for row in rows), 40000)
        # The single-video curves favour fractions from 100 peers up, and whole copies up to 20.
        many = [row for row in rows if int(row["demand"]) >= 100]
        few = [row for row in rows if int(row["demand"]) <= 20 and float(row["copies"]) >= 1]
        self.assertEqual({(row["held"], row["copies"]) for row in many}, {("fractional", "12.5")})
        self.assertEqual({row["held"] for row in few}, {"whole"})

    def test_adaptive_whole_loses_its_gain_to_fill(self):
        """The expected figures are from an independent time-stepped estimate."""
        policies = ",".join(f"adaptive-whole:replan={time}" for time in ("5m", "20m", "1h"))
        options = ("--storage", "total", "--warmup", "1h", "--duration", "3h")
        self.vodemu("run", "--policy", policies, *options)
        rows = {row["policy"]: row for row in self.sql("SELECT * FROM run_summary")}
        for policy, server, fill in zip(policies.split(","), (10300, 11600, 14700), (11000, 6600, 3700)):
            self.assertAlmostEqual(rows[policy]["mean_server_load"] / server, 1, delta=0.05)
            self.assertAlmostEqual(rows[policy]["fill_seconds"] / 7200 / fill, 1, delta=0.05)


class Edges(Place):
    def five(self, *options):
        """Yields what each of the five serves under each kind of storage, after general checks."""
        for storage in ("per-cache", "total"):
            rows = self.place(*SMALL, "--storage", storage, *options)
            self.assertEqual(list(rows), FIVE)
            for row in rows.values():
                self.assertLessEqual(row["served"], row["bound"])
                self.assertLessEqual(row["served"], row["demand"])
            self.assertGreaterEqual(rows["adaptive-fractional"]["served"], 0.999 * row["bound"] - 1e-9)
            yield storage, {policy: row["served"] for policy, row in rows.items()}

    def demand(self, *options):
        rows = self.rows("place", *SMALL, *options, "--policy", "none", "--per-video")
        return [int(row["demand"]) for row in rows]

    def test_one_link_leaves_nothing_to_share(self):
        top = sum(self.demand()[:5])
        for _, served in self.five("--links", 1, "--capacity", 5):
            self.assertEqual([served["fixed-whole"], served["fixed-fractional"]], [top, top])
            self.assertEqual(served["hybrid"], served["adaptive-whole"])
            self.assertAlmostEqual(served["adaptive-fractional"] / served["hybrid"], 1, delta=0.0011)

    def test_links_to_every_cache_need_one_copy_of_a_video(self):
        demand = self.demand()
        best = sum(sorted(demand)[-12:])
        for _, served in self.five("--links", 6, "--capacity", 2):
            self.assertAlmostEqual(served["fixed-fractional"], sum(demand[:12]))
            self.assertAlmostEqual(served["adaptive-whole"], best)
            self.assertAlmostEqual(served["hybrid"], best)
            self.assertAlmostEqual(served["adaptive-fractional"] / best, 1, delta=0.0011)

    def test_no_capacity_or_no_demand_serves_nobody(self):
        empty = self.write("empty.csv", "peer,video\n")
        for options in (("--capacity", 0), ("--peers", 0), ("--demand", empty)):
            for _, served in self.five(*options):
                self.assertEqual(set(served.values()), {0})
        rows = self.place("--demand", empty, "--policy", "hybrid")
        self.assertEqual((rows["hybrid"]["copies"], rows["hybrid"]["bound"]), (0, 0))

    def test_capacity_beyond_the_catalogue_serves_everyone(self):
        for options in (("--capacity", 1000), ("--capacity", 1, "--videos", 1)):
            for _, served in self.five(*options):
                for policy in FIVE:
                    self.assertAlmostEqual(served[policy], 600, delta=0.6 * (policy == FIVE[3]))

    def test_a_part_of_a_video_holds_only_fractions(self):
        demand = self.demand()
        for storage, served in self.five("--capacity", 0.6, "--links", 2):
            self.assertAlmostEqual(served["fixed-fractional"], demand[0] + 0.2 * demand[1])
            self.assertGreaterEqual(served["hybrid"], served["fixed-fractional"] - 1e-9)
            for policy in ("fixed-whole", "adaptive-whole"):
                self.assertEqual(served[policy] > 0, storage == "total")

    def test_one_video(self):
        for _, served in self.five("--videos", 1, "--links", 2, "--capacity", 0.25):
            self.assertAlmostEqual(served["fixed-fractional"], 300)
            self.assertGreaterEqual(served["hybrid"], 300 - 1e-9)

    def test_equal_popularity(self):
        # Either fixed policy reaches a third of the peers or so, with a deviation of 12.
        for _, served in self.five("--zipf", 0, "--links", 2, "--capacity", 5):
            self.assertAlmostEqual(served["fixed-whole"], 200, delta=48)
            self.assertAlmostEqual(served["fixed-fractional"], 200, delta=48)
            self.assertGreater(served["hybrid"], served["fixed-fractional"])

    def test_unequal_lengths_and_regions(self):
        options = ("--length-spread", 1, "--regions", 2, "--regional-taste", 0.8, "--capacity", 3)
        for _, served in self.five(*options):
            self.assertGreaterEqual(served["hybrid"], 0.995 * served["adaptive-whole"])
            self.assertGreater(served["adaptive-whole"], served["fixed-whole"])

    def test_the_ends_of_the_threshold_are_the_pure_policies(self):
        pairs = ["hybrid:threshold=0", "adaptive-whole"]
        pairs += ["hybrid:threshold=30", "fixed-fractional:popularity=oracle"]
        rows = self.place(*SMALL, "--capacity", 2, "--policy", ",".join(pairs))
        served = [rows[policy]["served"] for policy in pairs]
        self.assertEqual(served[::2], served[1::2])


class Files(Place):
    def system(self):
        self.write("links.csv", 'peer,cache\n1,A\n2,A\n2,"B, east"\n3,"B, east"\n')
        self.write("demand.csv", "peer,video\n1,=x\n2,=x\n3,007\n2,007\n3,7\n")
        return "--topology", "links.csv", "--demand", "demand.csv", "--capacity", 1

    def test_a_small_system_by_hand(self):
        row = self.place(*self.system(), "--policy", "hybrid", "--export", "w.csv")["hybrid"]
        self.assertEqual((row["served"], row["demand"], row["copies"]), (4, 5, 2))
        self.assertAlmostEqual(row["bound"], 4, delta=0.005)
        rows = [tuple(row.values()) for row in self.read("w.csv")]
        self.assertEqual(rows, [("A", "'=x", "1"), ("B, east", "007", "1")])
        (again,) = self.place(*self.system(), "--policy", "static:file=w.csv").values()
        self.assertEqual(again["served"], 4)

    def test_every_export_reads_back_exactly(self):
        system = (*SMALL, "--links", 3, "--capacity", 2.7, "--length-spread", 0.5)
        for policy in FIVE:
            first = self.place(*system, "--policy", policy, "--export", "w.csv")[policy]
            (again,) = self.place(*system, "--policy", "static:file=w.csv").values()
            self.assertEqual(first["served"], again["served"])
            self.assertAlmostEqual(first["copies"], again["copies"])
        self.vodemu("run", *system, "--policy", "static:file=w.csv", "--duration", "1h")
        piped = self.vodemu("place", *system, "--policy", "hybrid", "--export", "-").stdout
        self.assertEqual(piped, (self.folder / "w.csv").read_text())

    def test_unequal_bitrates_bound_bytes_and_not_peers(self):
        self.write("videos.csv", "a,b,c\n=x,100,1000\n007,100,1000\n7,10,1000\n")
        catalog = ("--catalog", "videos.csv", "--catalog-columns", "video=a,length=b,size=c")
        row = self.place(*self.system(), *catalog, "--policy", "adaptive-whole")["adaptive-whole"]
        self.assertEqual((row["served"], row["served_bytes_per_second"], row["bound"]), (3, 120, None))
        self.assertAlmostEqual(row["bound_bytes_per_second"], 120, delta=0.13)

    def test_the_linear_program_is_written(self):
        self.vodemu("place", *self.system(), "--policy", "none", "--export-lp", "p.lp")
        words = (self.folder / "p.lp").read_text().lower().split()
        self.assertIn("maximize", words)
        self.assertEqual(words[-1], "end")

    def test_the_seed_alone_decides_the_draw(self):
        def served(*options):
            return self.place(*SMALL, "--capacity", 2, *options)["fixed-whole"]["served"]

        self.assertEqual(served(), served("--policy", "hybrid,fixed-whole"))
        self.assertGreater(len({served("--seed", seed) for seed in (1, 2, 3)}), 1)

    def test_wrong_usage(self):
        for options, saying in [
            (("--policy", "hybird"), "hybrid"),
            (("--policy", "lru"), "vodemu run"),
            (("--policy", "hybrid:demand=history"), "past demand"),
            (("--policy", "hybrid:threshold=-1"), "threshold"),
            (("--policy", "hybrid:demand=live:half-life=1h"), "half-life"),
            (("--policy", "hybrid:replan=1h"), "not to one instant"),
            (("--policy", "static"), "static:file="),
            (("--links", 51), "more links"),
            (("--zipf", "nan"), "--zipf"),
            (("--export", "w.csv"), "one policy"),
            ((*self.system(), "--policy", "hybrid", "--export", "demand.csv"), "would overwrite"),
            (("--policy", "hybrid", "--export", "w", "--export-lp", "w"), "would overwrite"),
            (("--policy", "hybrid", "--export", "-", "--export-lp", "-"), "standard output"),
        ]:
            with self.subTest(options):
                self.refused("place", *options, saying=saying, status=2)

    def test_bad_files_leave_an_earlier_export_alone(self):
        self.write("w.csv", "earlier")
        self.write("stranger.csv", "peer,video\n1,a\n9,a\n")
        self.write("short.csv", "peer,video\n1,a\n2\n")
        self.write("full.csv", "cache,video,fraction\nA,007,1\nA,7,0.5\n")
        self.write("other.csv", "cache,video,fraction\nA,z,1\n")
        for options, saying in [
            (("--policy", "hybrid", "--demand", "stranger.csv"), "stranger.csv:3"),
            (("--policy", "hybrid", "--demand", "short.csv"), "short.csv:3"),
            (("--policy", "hybrid", "--demand", "absent.csv"), "absent.csv"),
            (("--policy", "hybrid", "--videos", 7), "demand.csv:2"),
            (("--policy", "static:file=full.csv"), ["cache A", "over the capacity"]),
            (("--policy", "static:file=other.csv"), ["other.csv:2", "unknown=skip"]),
            (("--policy", "hybrid", "--export-lp", "absent/p.lp"), "absent/p.lp"),
        ]:
            with self.subTest(options):
                self.refused("place", *self.system(), *options, "--export", "w.csv", saying=saying)
                self.assertEqual((self.folder / "w.csv").read_text(), "earlier")


class OverTime(Place):
    def test_the_oracle_knows_the_whole_trace_and_is_marked(self):
        self.write("t.csv", "time,video,watch,length\n0,a,100,100\n200,b,100,100\n400,b,100,100\n")
        oracle = "fixed-whole:popularity=oracle"
        options = ("--trace", "t.csv", "--caches", 1, "--capacity", 1, "--replan", 100)
        table = self.vodemu("run", *options, "--policy", f"{oracle},fixed-whole").stdout
        self.assertIn("future", table)
        rows = {row["policy"]: row for row in self.sql("SELECT * FROM run_summary")}
        loads = {name: (row["server_seconds"], row["fill_seconds"]) for name, row in rows.items()}
        # From the past alone, a is stored at 100 and gives way to b at 300.
        self.assertEqual(loads, {oracle: (100, 100), "fixed-whole": (200, 200)})


if __name__ == "__main__":
    support.main()
