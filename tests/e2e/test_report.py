"""Reports and the live view, read without a browser."""

import html
import http.client
import json
import re
import signal
import socket
import statistics
import subprocess
import time
from contextlib import closing
from xml.etree import ElementTree

from support import Case, main

SMALL = ("--peers", 60, "--videos", 40, "--caches", 4, "--links", 2, "--duration", "4h")
RUN = ("run", *SMALL, "--capacity", 5)
TRACE = "time,peer,video,watch,length\n0,1,x,100,100\n10,2,x,40,100\n20,2,y,100,100\n"
T_975_2 = 4.302653


class Page:
    def __init__(self, text):
        self.source = text
        self.text = html.unescape(re.sub(r"(?s)<(script|style|svg).*?</\1>|<[^>]*>", "", text))
        found = re.findall(r'(?s)<figure id="(.*?)">.*?"application/json">(.*?)</script>', text)
        self.charts = {name: json.loads(data) for name, data in found}

    def series(self, chart, name):
        x = None
        for series in self.charts[chart]["series"]:
            x = series.setdefault("x", x)
            if series["name"] == name:
                return series
        raise KeyError(name)


class Reports(Case):
    def report(self, *arguments):
        return Page(self.vodemu("report", *arguments, "--out", "-").stdout)

    def column(self, query, *values):
        return [next(iter(row.values())) for row in self.sql(query, *values)]

    def assert_close(self, actual, expected):
        self.assertEqual(len(actual), len(expected))
        for a, b in zip(actual, expected):
            self.assertAlmostEqual(a, b, delta=1e-5 * abs(b) + 1e-9)

    def test_every_chart_agrees_with_the_database(self):
        self.vodemu(*RUN, "--policy", "hybrid,lru", "--replications", 3, "--report", "run.html")
        self.vodemu("report")
        page = Page((self.folder / "report.html").read_text())
        self.assertEqual(page.source, (self.folder / "run.html").read_text())
        self.assertNotRegex(page.source, r"\b(src|href)=\"(?!data:)|url\(|@import")
        for chart, name, load in (
            ("load", "hybrid", "server_load + fill_load"),
            ("load", "no caches (demand)", "demand"),
            ("streaming", "hybrid", "server_load"),
            ("fill", "hybrid", "fill_load"),
        ):
            query = f"SELECT avg({load}) FROM load_series WHERE policy = 'hybrid' GROUP BY t"
            self.assert_close(page.series(chart, name)["y"], self.column(query + " ORDER BY t"))
        for chart, name, figure in (
            ("split", "streaming to peers", "mean_server_load"),
            ("split", "fill to caches", "mean_fill_load"),
            ("peaks", "mean total", "mean_total_load"),
            ("peaks", "95th percentile of total", "p95_total_load"),
            ("peaks", "peak streaming", "peak_server_load"),
        ):
            query = f"SELECT avg({figure}) FROM run_summary WHERE policy = ?"
            means = [self.column(query, policy)[0] for policy in page.charts[chart]["categories"]]
            self.assert_close(page.series(chart, name)["y"], means)
        first = "WHERE policy = 'lru' AND seed = 1"
        served = self.column(f"SELECT mean_served_load FROM cache_summary {first} ORDER BY 1 DESC")
        self.assert_close(page.series("balance", "lru")["y"], served)
        copies = {r["rank"]: r["copies"] for r in self.sql(f"SELECT * FROM video_copies {first}")}
        drawn = page.series("copies", "lru")
        for label, mean in zip(drawn["labels"], drawn["y"]):
            ranks = [int(rank) for rank in re.findall(r"\d+", label.split(":")[0])]
            stored = [copies.get(rank, 0) for rank in range(ranks[0], ranks[-1] + 1)]
            self.assert_close([mean], [statistics.mean(stored)])

    def test_a_sweep_is_drawn_along_its_option_with_intervals(self):
        sweep = ("sweep", *SMALL, "--policy", "none,lru", "--replications", 3)
        self.vodemu(*sweep, "--vary", "capacity=1%,2%", "--zipf", 1.2)
        for shard in ("1/2", "0/2"):
            grid = ("--vary", "capacity=20%,5%,10%", "--vary", "bitrate=2M,4M")
            self.vodemu(*sweep, *grid, "--shard", shard)
        page = self.report()
        self.assertIn("6 runs over capacity, bitrate", page.text)
        self.assertIn("lru loads the server least at every point", page.text)
        points = [f"capacity={c}%, bitrate={b}M" for c in (5, 10, 20) for b in (2, 4)]
        self.assertEqual(re.findall("<th>(capacity=.*?)</th>", page.source), points)
        self.assertEqual(page.charts["comparison-2"]["title"].split(", ")[1], "bitrate=4M")
        line = page.series("comparison-2", "lru")
        self.assertEqual(line["x"], [5, 10, 20])
        for x, y, high in zip(line["x"], line["y"], line["high"]):
            loads = self.column(
                "SELECT mean_total_load FROM run_summary WHERE policy = 'lru' AND point = ?",
                f"capacity={x}% bitrate=4M",
            )
            mean, margin = statistics.mean(loads), T_975_2 * statistics.stdev(loads) / 3**0.5
            self.assert_close([y, high], [mean, mean + margin])

    def test_sweeps_that_differ_in_a_fixed_option_are_kept_apart(self):
        sweep = ("sweep", *SMALL, "--policy", "lru")
        self.vodemu(*sweep, "--vary", "capacity=1,2,3", "--warmup", "1h")
        self.vodemu(*sweep, "--vary", "capacity=4,5", "--warmup", "2h")
        self.assertEqual(self.report().series("comparison-1", "lru")["x"], [4, 5])
        self.assertIn("they also differ in warmup", self.report("--all").text)

    def test_a_varied_policy_is_a_series_and_a_word_is_a_category(self):
        self.vodemu("sweep", *SMALL, "--vary", "policy=none,lru", "--vary", "capacity=2,4")
        page = self.report()
        self.assertIn("lru loads the server least at every point", page.text)
        self.assertEqual(page.series("comparison-1", "none")["x"], [2, 4])
        self.assertIn("lru loads the server least", self.report(1, 3).text)
        self.vodemu("sweep", *SMALL, "--policy", "hybrid", "--vary", "storage=per-cache,total")
        categories = self.report().charts["comparison-1"]["categories"]
        self.assertEqual(categories, ["storage=per-cache", "storage=total"])

    def test_choosing_runs(self):
        for label, seed in (("old", 1), ("old", 2), ("new", 3)):
            self.vodemu(*RUN, "--policy", "lru", "--label", label, "--seed", seed)
        self.assertIn("Run 3 ·", self.report().text)
        self.assertIn("Run 2 ·", self.report(2, 2).text)
        for arguments, runs in (
            (("--label", "old"), ["run 1: old", "run 2: old"]),
            (("latest", 1), ["run 3: new", "run 1: old"]),
        ):
            page = self.report(*arguments)
            self.assertEqual(page.charts["comparison-1"]["categories"], runs)
            self.assertIn("they differ in seed", page.text)
        self.refused("report", 9, saying="no run 9")
        self.refused("report", "--label", "x", saying="no run has the label 'x'")
        self.refused("report", 1, "--all", saying="one way", status=2)
        self.refused("report", "--all", "--chart", "fill", saying="one run", status=2)
        self.refused("report", "--db", "none.db", saying="none.db")
        self.assertEqual([path.name for path in self.folder.iterdir()], ["vodemu.db"])

    def test_an_interrupted_run_is_drawn_and_marked(self):
        follow = ("run", "--follow", "--policy", "lru", "--report", "run.html")
        self.vodemu(*follow, input=TRACE + "soon,1,x,1,100\n", status=1)
        self.assertIn("This run was interrupted", (self.folder / "run.html").read_text())
        self.vodemu(*RUN, "--policy", "lru")
        self.assertIn("Run 1 was interrupted", self.report("--all").text)

    def test_where_bitrates_differ_everything_goes_by_bytes(self):
        # Either placement holds one video: two viewings of 1 Mbit/s, or one of 10.
        self.write("t.csv", "time,video\n1,small\n1,small\n1,large\n")
        self.write("c.csv", "video,length,size\nsmall,100,12500000\nlarge,100,125000000\n")
        for video in ("small", "large"):
            self.write(video, f"cache,video,fraction\n0,{video},1\n")
        run = ("--trace", "t.csv", "--catalog", "c.csv", "--caches", 1, "--capacity", "100%")
        run += ("--policy", "static:file=small,static:file=large", "--warmup", 50)
        table = self.vodemu("run", *run).stdout
        self.assertIn("Least total load: static:file=large, 80% below", table)
        self.assertRegex(table, r"static:file=large .* 83\.3%\n")
        (listed,) = self.rows("runs")
        self.assertEqual(listed["best_policy"], "static:file=large")
        offloads = [float(listed[name]) for name in ("best_offload", "best_byte_offload")]
        self.assert_close(offloads, [1 / 3, 10 / 12])
        best, other = self.rows("query", "policy-comparison")
        self.assertEqual(best["policy"], "static:file=large")
        self.assert_close([float(other["gbps_above_best"])], [0.008])
        page = self.report()
        self.assertIn("static:file=large loads the server least", page.text)
        self.assert_close(page.series("split", "streaming to peers")["y"], [0.002, 0.010])
        self.assertIn("83.3%", self.vodemu("sweep", *run, "--vary", "seed=1,2").stdout)
        self.assertIn("static:file=large loads the server least at every", self.report().text)

    def test_segments_show_their_fetches_and_positions(self):
        # Two of x's five segments are fetched, and then one of them again.
        self.write("t.csv", "time,video,watch,length\n0,x,8,20\n30,x,4,20\n")
        run = ("run", "--trace", "t.csv", "--caches", 1, "--policy", "lru")
        self.assertNotIn("fetch", self.vodemu(*run).stdout)
        self.assertNotIn("What is held", self.report().text)
        self.assertRegex(self.vodemu(*run, "--segment", 4).stdout, r"lru +50\.0% +33\.3% ")
        (row,) = self.rows("runs", 2)
        self.assertEqual((row["fetches"], row["fetch_hits"]), ("3", "1"))
        self.assertIn("40% held, up to 1 copy", self.report().text)
        held = self.sql("SELECT from_seconds, to_seconds, copies FROM video_positions")
        self.assertEqual([tuple(row.values()) for row in held], [(0, 8, 1), (8, 20, 0)])

    def test_what_was_observed_is_compared_but_never_the_best(self):
        # The real cache was warm, and had three of the four fetches. An empty one has two.
        rows = [f"{10 * t},p,v,{'ab'[t % 2]},1000,{'HIT' if t else 'MISS'}\n" for t in range(4)]
        self.write("t.csv", "time,peer,video,object,sent,outcome\n" + "".join(rows))
        run = ("run", "--trace", "t.csv", "--caches", 1, "--capacity", "1GB", "--duration", 60)
        table = self.vodemu(*run, "--policy", "none,lru").stdout
        self.assertRegex(table, r"lru .* 50\.0% +-25\.0\n")
        self.assertIn("Nearest to it: lru, 25.0 points", table)
        self.assertIn("Least total load: lru, 50% below none", table)
        self.assertEqual(self.rows("runs")[0]["best_policy"], "lru")
        above = {r["policy"]: r["gbps_above_best"] for r in self.rows("query", "policy-comparison")}
        self.assertEqual(float(above["lru"]), 0)
        self.assertLess(float(above["observed"]), 0)
        page = self.report()
        self.assertIn("The real caches took 75.0% of the bytes", page.text)
        page.series("load", "observed (what really happened)")
        for chart in ("copies", "balance"):
            self.assertEqual([s["name"] for s in page.charts[chart]["series"]], ["none", "lru"])

    def test_timed_fill_and_overflow_reach_the_table_and_the_report(self):
        # x arrives at 50 s, at two streams. From 60 to 80 s two peers want it, and one fits.
        self.write("t.csv", "time,video,watch,length\n0,x,20,100\n60,x,20,100\n60,x,20,100\n")
        self.write("w.csv", "cache,video,fraction\n0,x,1\n")
        run = ("run", "--trace", "t.csv", "--caches", 1, "--policy", "static:file=w.csv")
        run += ("--duration", 100, "--interval", 10)
        self.assertNotRegex(self.vodemu(*run).stdout, "flow|with fill|parents")
        self.assertNotRegex(self.report().text, "saturate|bytes flow|with fill")
        table = self.vodemu(*run, "--fill-rate", "10M", "--cache-bandwidth", "5M").stdout
        self.assertRegex(table, r"33\.3% +33\.3% +0\.400\d* +1\.000 +1\.000\d* +3\.000 ")
        spells = self.sql("SELECT t, saturated_seconds FROM cache_saturation ORDER BY t")
        self.assertEqual([tuple(row.values()) for row in spells], [(60, 10), (70, 10)])
        page = self.report()
        self.assertEqual(page.series("peaks", "peak with fill")["y"], [3])
        overflow = page.series("overflow", "static:file=w.csv")["y"]
        self.assert_close(overflow, [0] * 6 + [0.005] * 2 + [0] * 2)
        self.assertIn("1 of 1 caches saturates", page.text)

    def test_the_tiers_add_up_to_the_demand(self):
        tiers = ("--segment", "5m", "--parents", 2, "--parent-capacity", 10, "--warmup", 0)
        self.assertIn("parents", self.vodemu(*RUN, *tiers, "--policy", "lru").stdout)
        page = self.report()
        lines = [page.series("tiers", name)["y"] for name in ("edge caches", "parents")]
        server = self.column("SELECT server_gbps FROM load_series ORDER BY t")
        demand = self.column("SELECT demand_gbps FROM load_series ORDER BY t")
        self.assert_close([sum(parts) for parts in zip(*lines, server)], demand)
        parents = self.column("SELECT avg(served_gbps) FROM tier_series WHERE tier = 1")
        self.assertGreater(parents[0], 0)
        self.assert_close(page.series("flows", "parents")["y"], parents)
        self.assertEqual(len(page.series("balance", "lru")["y"]), 4)

    def test_one_chart_as_svg(self):
        self.vodemu(*RUN, "--policy", "lru,belady")
        self.vodemu("report", "--chart", "fill")
        texts = set(ElementTree.parse(self.folder / "load.svg").getroot().itertext())
        self.assertLessEqual({"Fill over time", "lru", "belady (sees the future)"}, texts)

    def test_a_report_replaces_no_input_and_no_database(self):
        self.write("t.csv", TRACE)
        self.write("w.csv", "cache,video,fraction\n0,x,1\n")
        run = ("run", "--trace", "t.csv", "--policy", "static:file=w.csv")
        self.vodemu(*run, "--db", "other.db")
        self.refused(*run, "--report", "./vodemu.db", saying="overwrite", status=2)
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        for victim in ("./t.csv", "w.csv", "other.db", "vodemu.db"):
            self.refused(*run, "--report", victim, saying="overwrite", status=2)
        with open(self.folder / "t.csv") as trace:
            piped = ("run", "--trace", "-", "--report", "t.csv")
            self.refused(*piped, stdin=trace, saying="overwrite", status=2)
        self.refused("report", "--out", "other.db", saying="overwrite", status=2)
        self.refused(*run, "--report", "-", saying="standard output", status=2)
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)

    def test_a_report_that_cannot_be_written_costs_no_run(self):
        self.refused(*RUN, "--policy", "lru", "--report", "/dev/full", saying="/dev/full")
        self.assertEqual(self.column("SELECT status FROM run_summary"), ["complete"])


class LiveView(Case):
    def get(self, port, **headers):
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            connection.request("GET", "/data.json", headers=headers)
            reply = connection.getresponse()
            return reply.status, reply.read()

    def test_the_figures_are_those_stored_and_idle_clients_hold_nothing_up(self):
        follow = ("run", "--follow", "--policy", "lru", "--interval", 5, "--serve", 0)
        process = self.start(*follow, stdin=subprocess.PIPE)
        line = next(line for line in process.stderr if "http://" in line)
        port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", line)[1])
        idle = socket.create_connection(("127.0.0.1", port))
        self.addCleanup(idle.close)
        idle.sendall(b"GET / HT")
        self.assertEqual(self.get(port, Host="other.example")[0], 403)
        process.stdin.write(TRACE)
        process.stdin.flush()
        for _ in range(600):
            (live,) = json.loads(self.get(port)[1])["policies"]
            if live["requests"] == 3:
                break
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 130)
        (stored,) = self.sql("SELECT * FROM run_summary")
        for name in ("requests", "hits", "demand_seconds", "fill_seconds", "mean_total_load"):
            self.assertEqual(live[name], stored[name])
        self.assertEqual(live["series"]["t"], [0, 5, 10, 15])
        self.assertEqual(live["series"]["demand"], [1, 1, 2, 2])

    def test_a_busy_or_bad_port_is_refused_before_the_trace_is_read(self):
        run = ("run", "--trace", "absent.csv", "--serve")
        with socket.create_server(("127.0.0.1", 0)) as holder:
            self.refused(*run, holder.getsockname()[1], saying="another port")
        self.refused(*run, 70000, saying="--serve", status=2)
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    main()
