"""vodemu trace generate, replays of what it writes, and the generators' refusals."""

import csv
import io
import os
import re

from support import Case, main

SYSTEM = ("--caches", 6, "--links", 2, "--capacity", "8%", "--interval", "1h", "--replan", "1h")
REACTIVE = "none,lru,lfu:admit=all,s3fifo:admit=lazy,belady"
# A generated run knows its popularity and whether it is closed, and a trace does not.
PLANNERS = (
    "fixed-whole:popularity=oracle,fixed-fractional:popularity=history:half-life=6h,"
    "adaptive-whole:demand=live,hybrid:demand=history:half-life=6h"
)
FIGURES = (
    "policy, seed, status, requests, hits, demand_seconds, cache_seconds, server_seconds,"
    " fill_seconds, server_bytes, fill_bytes, peak_server_load, p95_total_load"
)
EVERYTHING = (
    "--length-spread", 0.7, "--abandon", 0.3, "--regional-taste", 0.5, "--releases", 10,
    "--release-half-life", "4h", "--flash-crowd", "at=9h:peers=100",
    "--flash-crowd", "at=11h:peers=30:half-life=0:video=3",
)


class Generate(Case):
    def results(self, *options):
        self.vodemu("run", *SYSTEM, "--policy", f"{REACTIVE},{PLANNERS}", *options)
        last = "run_id = (SELECT max(run_id) FROM run_summary)"
        summary = self.sql(f"SELECT {FIGURES} FROM run_summary WHERE {last} ORDER BY policy")
        series = self.sql(f"SELECT * FROM load_series WHERE {last} ORDER BY policy, t")
        return [{**row, "run_id": None} for row in summary + series]

    def assert_replays(self, workload, shared=()):
        done = self.vodemu(
            "trace", "generate", *workload, *shared, "--out", "t.csv", "--export-catalog", "c.csv"
        )
        span = re.search(r"--duration \S+ --warmup \S+", done.stderr).group().split()
        generated = self.results(*workload, *shared)
        replayed = self.results("--trace", "t.csv", "--catalog", "c.csv", *span, *shared)
        self.assertTrue(any(row.get("hits") for row in generated))
        self.assertEqual(len(generated), len(replayed))
        for ours, theirs in zip(generated, replayed):
            self.assertEqual(ours, theirs)

    def test_a_closed_population_replays(self):
        self.assert_replays(("--peers", 100, "--videos", 300), ("--seed", 7))

    def test_open_arrivals_replay(self):
        self.assert_replays(("--arrival-rate", 0.02, "--videos", 300, "--duration", "9h"))

    def test_all_features_replay(self):
        for kind in (("--workload", "closed"), ("--daily-cycle", 0.8)):
            with self.subTest(kind):
                self.assert_replays(
                    (*kind, "--peers", 40, "--videos", 100, *EVERYTHING), ("--regions", 2)
                )

    def test_ids_from_files_replay(self):
        peers = ["alice", "007", "7", '"b,ob"', "=1+1", "18446744073709551615", "Zoë"]
        links = "".join(f"{peer},{cache}\n" for i, peer in enumerate(peers) for cache in (i % 3, 3))
        videos = "".join(f'"Part {i}: ""x"", y",{600 + i}.5,{9000 - 70 * i}\n' for i in range(40))
        topology = ("--topology", self.write("links.csv", f"peer,cache\n{links}"))
        catalog = ("--catalog", self.write("videos.csv", f"video,length,size\n{videos}"))
        crowd = ("--flash-crowd", 'at=1h:peers=9:video=Part 7: "x", y')
        self.assert_replays((*catalog, *crowd, "--duration", "6h"), topology)
        self.assert_replays((*catalog, "--arrival-rate", 0.05), topology)

    def test_standard_output_is_the_default(self):
        done = self.vodemu("trace", "generate", "--peers", 5, "--duration", "3h")
        rows = list(csv.DictReader(io.StringIO(done.stdout)))
        self.assertEqual(list(rows[0]), ["time", "peer", "video", "watch", "length"])
        self.assertEqual((len(rows), {row["length"] for row in rows}), (5 * 4, {"3600"}))
        self.assertIn("wrote 20 requests", done.stderr)

    def test_a_failure_leaves_earlier_files_as_they_were(self):
        generate = ("trace", "generate", "--out", self.write("t.csv", "video,length\na,9\n"))
        self.refused(*generate, "--export-catalog", "absent/c.csv", saying="absent/c.csv")
        self.refused(*generate, "--catalog", "t.csv", saying="overwrite", status=2)
        self.refused(*generate, "--export-catalog", "./t.csv", saying="overwrite", status=2)
        self.refused(*generate, "--topology", "absent.csv", saying="absent.csv")
        self.assertEqual(os.listdir(self.folder), ["t.csv"])
        self.assertEqual((self.folder / "t.csv").read_text(), "video,length\na,9\n")

    def test_a_closed_pipe_stops_a_long_trace(self):
        process = self.start("trace", "generate", "--duration", "1000d")
        process.stdout.close()
        self.assertEqual(process.wait(60), 1)
        self.assertIn("standard output", process.stderr.read())

    def test_wrong_usage_and_absurd_sizes_are_refused(self):
        self.write("videos.csv", "video,length\na,9\n")
        for options, saying in [
            ("--peers 1e8 --duration 1000d", "requests, and the limit"),
            ("--peers 100 --video-length 0.000001 --duration 1d", "requests, and the limit"),
            ("--peers 2e8", "viewings at once"),
            ("--arrival-rate 1e6 --duration 2h", "viewings at once"),
            ("--flash-crowd at=0:peers=1e9", "viewings at once"),
            ("--releases 1e7", "new videos"),
            ("--videos 1e9", "at most"),
            ("--workload closed --daily-cycle 0.5", "--workload open"),
            ("--workload closed --arrival-rate 1", "--workload open"),
            ("--daily-cycle 0.5 --daily-peak 25:00", "time of day"),
            ("--regional-taste 0.5", "--regions"),
            ("--catalog videos.csv --length-spread 1", "already gives"),
            ("--flash-crowd 20h", "at=TIME:peers=N"),
            ("--flash-crowd at=1h", "at=TIME:peers=N"),
            ("--flash-crowd at=1h:peer=5", "did you mean 'peers'"),
            ("--flash-crowd at=1h:peers=5:at=2h", "twice"),
            ("--flash-crowd at=1h:peers=5:video=0", "no video '0'"),
            ("--flash-crowd at=3h:peers=5 --duration 2h", "raise --duration"),
            ("--export-catalog -", "standard output"),
        ]:
            with self.subTest(options):
                self.refused("trace", "generate", *options.split(), saying=saying, status=2)

    def test_an_option_with_no_effect_is_pointed_out(self):
        done = self.vodemu("trace", "generate", "--peers", 1, "--abandon-point", 0.5)
        self.assertIn("--abandon-point has no effect without --abandon", done.stderr)


if __name__ == "__main__":
    main()
