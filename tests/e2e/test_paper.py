"""adaptive-fractional, `vodemu curve` and `vodemu paper`."""

import csv
import json
import re
import shutil
import subprocess
from fractions import Fraction
from math import comb
from xml.etree import ElementTree

from support import Case, main

OPTIMUM = 31523.3786  # of the reference instance, by HiGHS
SMALL = ["--peers", 400, "--videos", 30, "--caches", 8, "--links", 3, "--capacity", 2.5]
SOLVERS = "adaptive-fractional,adaptive-fractional:solver=paper"


class Solver(Case):
    def reference(self, policy, storage):
        files = ["--demand", self.data("reference/demand.csv")]
        files += ["--topology", self.data("reference/topology.csv")]
        [row] = self.rows("place", *files, "--policy", policy, "--storage", storage)
        return float(row["served"]), float(row["bound"]), float(row["copies"])

    def test_the_reference_instance(self):
        for policy, storage, gap in [
            ("adaptive-fractional", "per-cache", 1e-3),
            ("adaptive-fractional", "total", 1e-3),
            ("adaptive-fractional:gap=0.001%", "per-cache", 1e-5),
            ("adaptive-fractional:solver=paper", "total", 1e-3),
        ]:
            with self.subTest(policy=policy, storage=storage):
                served, bound, copies = self.reference(policy, storage)
                self.assertGreaterEqual(bound, OPTIMUM - 5e-5)
                self.assertLessEqual(served, OPTIMUM + 5e-5)
                self.assertGreaterEqual(served, (1 - gap) * bound)
                self.assertLessEqual(copies, 5000 + 1e-6)

    def test_the_iteration_limit_is_reported_with_the_gap_proven(self):
        policy = "adaptive-fractional:iterations=3"
        done = self.vodemu("place", *SMALL, "--policy", policy, "--format", "json")
        [row] = json.loads(done.stdout)
        said = re.search(r"warning: .*limit of 3 iterations.* gap of ([\d.]+)%", done.stderr)
        self.assertAlmostEqual(float(said[1]), 100 * (1 - row["served"] / row["bound"]), delta=0.05)
        over_time = self.vodemu("run", *SMALL, "--policy", policy, "--duration", "3h")
        self.assertRegex(over_time.stderr, r"warning: .*limit of 3 iterations in \d+ of \d+ plans")
        self.assertNotIn("warning", self.vodemu("place", *SMALL, "--policy", SOLVERS).stderr)

    def test_storing_nothing_is_proven_best_when_no_fill_repays_itself(self):
        lone = ("--peers", 1, "--caches", 3, "--videos", 500, "--zipf", 0, "--length-spread", 1)
        done = self.vodemu("run", *lone, "--warmup", 0, "--replications", 8, "--policy", "hindsight")
        self.assertNotIn("warning", done.stderr)

    def test_a_bad_gap_is_refused(self):
        for gap in ["0", "1", "100%", "nan", "-1", "2TB", "tight"]:
            policy = f"adaptive-fractional:gap={gap}"
            self.refused("place", *SMALL, "--policy", policy, saying=["gap", gap], status=2)

    def test_edges(self):
        for options, served in [
            (["--capacity", 0], 0),
            (["--peers", 0], 0),
            (["--capacity", 1000], 400),
            (["--capacity", 1000, "--links", 1, "--zipf", 0], 400),
            (["--links", 8, "--capacity", 30 / 8], 400),
            (["--videos", 1, "--links", 1, "--capacity", 0.3], 120),
            (["--videos", 1, "--links", 8, "--capacity", 0.1], 320),
            (["--videos", 1, "--capacity", 0.1], 120),
            (["--videos", 1, "--capacity", 1e-9], 1.2e-6),
        ]:
            for row in self.rows("place", *SMALL, *options, "--policy", SOLVERS):
                with self.subTest(options=options, policy=row["policy"]):
                    self.assertAlmostEqual(float(row["served"]), served, delta=1e-3 * served)
                    self.assertGreaterEqual(float(row["bound"]), served * (1 - 1e-12))

    def test_glpsol_solves_the_exported_program(self):
        if not shutil.which("glpsol"):
            self.skipTest("glpsol (Debian package glpk-utils) is not installed")
        odd = self.write("odd.csv", 'peer,video\n1,"a\nEnd"\n2,"a\nEnd"\n3,b + c\n')
        for options in [
            [],
            ["--storage", "total", "--length-spread", 1],
            ["--caches", 40, "--links", 30, "--peers", 20, "--capacity", 0.1],
            ["--peers", 0],
            ["--cache-bandwidth", "100Mbit/s", "--length-spread", 1],
        ]:
            self.check_export(*SMALL, *options)
        self.check_export("--demand", odd, "--capacity", 0.2)
        caches = "cache,capacity,bandwidth\na,0,1Gbit/s\nb,9,50Mbit/s\nc,2,\nd,0.5,100Mbit/s\n"
        table = ("--cache-table", self.write("caches.csv", caches))
        self.check_export(*table, "--links", 2, "--peers", 200, "--videos", 30)

    def check_export(self, *options):
        policy = ["--policy", "adaptive-fractional:gap=1e-6"]
        [row] = self.rows("place", *options, *policy, "--export-lp", "p.lp")
        solve = ["glpsol", "--lp", "p.lp", "--output", "p.txt"]
        subprocess.run(solve, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)
        report = (self.folder / "p.txt").read_text()
        self.assertIn("OPTIMAL", report)
        optimum = float(re.search(r"served = (\S+)", report)[1])
        self.assertAlmostEqual(float(row["served"]), optimum, delta=2e-6 * optimum)
        self.assertAlmostEqual(float(row["bound"]), optimum, delta=2e-6 * optimum)


def exact_cover_bound(peers, caches, links, copies):
    """Proposition IV.3 in whole numbers."""
    ways, missing = comb(caches, links), comb(caches - copies, links)
    tail, bound = 0, 0.0
    for tau in range(peers, 0, -1):
        tail += comb(peers, tau) * (ways - missing) ** tau * missing ** (peers - tau)
        bound += float(min(1, Fraction(comb(caches, copies) * tail, ways**peers)))
    return bound


class Curve(Case):
    def curve(self, *options):
        rows = self.rows("curve", "--graphs", 3, *options)
        return [{name: float(text) for name, text in row.items()} for row in rows]

    def test_the_upper_bound_with_thousands_of_caches(self):
        for peers, caches, copies in [(400, 1000, "1,30,150,500"), (600, 4000, "250,300")]:
            for row in self.curve("--peers", peers, "--caches", caches, "--copies", copies):
                exact = exact_cover_bound(peers, caches, 4, int(row["copies"]))
                self.assertAlmostEqual(row["adaptive_whole_bound"], exact, places=6)

    def test_the_curves_keep_their_order_and_reach_every_peer(self):
        for options in [[], ["--links", 1], ["--caches", 3], ["--caches", 1], ["--caches", 1000]]:
            rows = self.curve("--peers", 200, *options)
            for row in rows:
                better = max(row["adaptive_whole"], row["fixed_fractional"])
                chain = [row[name] for name in ["fixed_whole_bound", "fixed_whole"]]
                chain += [row["fixed_fractional"], better, row["hull"], better + row["delta"]]
                for lower, upper in zip(chain, chain[1:]):
                    self.assertLessEqual(lower, upper + 1e-9, row)
                self.assertLessEqual(row["hull"], row["adaptive_fractional"] * 1.0001 + 1e-9)
            for name in ["fixed_whole", "adaptive_whole", "adaptive_fractional", "hull"]:
                self.assertEqual((rows[0][name], rows[-1][name]), (0, 200))

    def test_the_hull_is_furthest_above_where_the_curves_cross(self):
        [first] = self.curve("--peers", 200, "--copies", 0)
        [row] = self.curve("--peers", 200, "--copies", first["delta_copies"])
        self.assertGreater(row["delta"], 1)
        self.assertAlmostEqual(row["adaptive_whole"], row["fixed_fractional"])
        self.assertAlmostEqual(row["hull"] - row["adaptive_whole"], row["delta"])

    def test_both_solvers_agree(self):
        ours, papers = (self.curve("--copies", 4.5, "--solver", name)[0] for name in ["pdhg", "paper"])
        self.assertAlmostEqual(ours["adaptive_fractional"], papers["adaptive_fractional"], places=2)

    def test_no_peers_and_a_chart(self):
        for row in self.curve("--peers", 0, "--svg", "c.svg"):
            self.assertEqual(row["adaptive_fractional"] + row["adaptive_whole_bound"], 0)
        text = "".join(ElementTree.parse(self.folder / "c.svg").getroot().itertext())
        self.assertIn("adaptive-fractional", text)

    def test_bad_options(self):
        for copies in ["51", "-1", "2,,3", "nan", ""]:
            self.refused("curve", "--copies", copies, saying="copies", status=2)
        self.refused("curve", "--links", 51, saying="more links", status=2)
        self.refused("curve", "--svg", "missing/c.svg", saying="missing/c.svg")


class Paper(Case):
    def test_the_table_and_every_figure(self):
        quick = ["--seeds", 2, "--graphs", 2, "--iterations", 40]
        rows = self.rows("paper", "--out", "new/folder", *quick)
        folder = self.folder / "new/folder"

        def read(name):
            return list(csv.DictReader((folder / f"{name}.csv").read_text().splitlines()))

        self.assertEqual(read("table1"), rows)
        # Independent expectations, and the middles of ranges over eight instances.
        known = [21934.04, 26347.53, 30050, 31413, 30985]
        for row, served in zip(rows, known):
            self.assertAlmostEqual(float(row["served"]), served, delta=300)
            self.assertAlmostEqual(float(row["served_per_cache"]), served, delta=300)
            self.assertGreater(float(row["served_margin"]), 0)
        page = (folder / "index.html").read_text()
        for text in ["21,747", "21,934.04", "21,746.69", "69.2%", "85.1%", "(sees the future)"]:
            self.assertIn(text, page)
        self.assertRegex(page, r"at most [0-9.]+ peers fewer than its hulls")
        names = "fixed-whole fixed-fractional adaptive-whole adaptive-fractional compare-20"
        names += " compare-100 compare-2000 hull-200 copies hybrid-copies hybrid-choices"
        for name in (names + " convergence convergence-one-video stripes fill-between-caches").split():
            title = ElementTree.parse(folder / f"{name}.svg").find("{*}title").text
            self.assertIn(title.split("'")[0], page)
            self.assertGreater(len(read(name)), 3)
        stored = sum(float(row["Stored (copies)"]) for row in read("copies"))
        self.assertAlmostEqual(stored, 4 * 5000, delta=1)
        choices = [row["series"] for row in read("hybrid-choices")]
        self.assertEqual(len(choices), 2000)
        self.assertAlmostEqual(choices.count("fixed fractional"), 100, delta=40)
        self.check_extensions(read("fill-between-caches"), read("stripes"))

    def check_extensions(self, fill, stripes):
        def load(policy):
            return [float(row["Load (streams)"]) for row in fill if row["Policy"] == policy]

        # The expectation, and an independent time-stepped estimate with pooled storage.
        self.assertAlmostEqual(sum(load("fixed-fractional")), 13652.47, delta=200)
        streaming, *filling = load("adaptive-whole:replan=20m")
        self.assertAlmostEqual(streaming, 11600, delta=400)
        self.assertAlmostEqual(sum(filling), 6600, delta=500)
        served = {(row["series"], row["Stripes"]): float(row["Served (peers)"]) for row in stripes}
        # Four coded stripes make exact quarters. Uncoded, each is in a quarter of the caches, and a
        # peer's 4 links of 50 reach it with the mean of the chances for 12 and for 13 of them.
        coded = served["fixed-fractional, coded", "4"]
        self.assertAlmostEqual(coded, 26347.53, delta=300)
        reached = 1 - (comb(38, 4) + comb(37, 4)) / 2 / comb(50, 4)
        self.assertAlmostEqual(served["fixed-fractional, time-shared", "4"] / coded, reached, delta=0.01)

    def test_a_bad_folder_is_refused_before_the_work(self):
        self.write("file", "kept")
        done = self.vodemu("paper", "--out", "file", status=1)
        self.assertIn("file", done.stderr)
        self.assertNotIn("Table I", done.stderr)
        self.assertEqual((self.folder / "file").read_text(), "kept")


if __name__ == "__main__":
    main()
