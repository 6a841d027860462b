"""Prints vodemu's speed as ratios measured in this one run. `make bench` calls it."""

import argparse
import csv
import io
import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Callable, Optional

from compare import TRACES
from measure import (
    Command, Cost, race, run_once, write_combined_log, write_csv, write_oracle_general, write_viewings,
)
from real_caches import cache, installed

ROWS = 10_000_000
# What is not switched on may cost this much more than in the baseline.
MOST_SLOWDOWN = 1.15


def first_row(cost: Cost) -> dict[str, str]:
    return next(csv.DictReader(io.StringIO(cost.output)))


def show(work: str, ratio: float, meaning: str, met: Optional[bool], detail: str) -> None:
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"{work:<46}{ratio:>7.2f} {meaning:<18}{verdict:<8}{detail}", flush=True)


def show_slowdown(work: str, seconds: float, baseline_seconds: float, more: str = "") -> None:
    ratio = seconds / baseline_seconds
    detail = f"{seconds:.3f} s; baseline {baseline_seconds:.3f} s{more}"
    show(work, ratio, "of the baseline", ratio <= MOST_SLOWDOWN, detail)


class Bench:
    def __init__(self, arguments: argparse.Namespace, folder: Path) -> None:
        self.vodemu: Path = arguments.vodemu.resolve()
        self.cachesim: Optional[Path] = arguments.cachesim and Path(arguments.cachesim).resolve()
        self.baseline: Optional[Path] = arguments.baseline and Path(arguments.baseline).resolve()
        self.data: Path = arguments.data.resolve()
        self.rounds: int = arguments.rounds
        self.folder = folder

    def race(self, work: str, commands: list[Command], rounds: int) -> list[Cost]:
        """With a baseline, it too runs each of vodemu's commands, and a row compares the two."""
        ours = [i for i, command in enumerate(commands) if self.baseline and command[0] == self.vodemu]
        twins = [[self.baseline, *commands[i][1:]] for i in ours]
        costs = race([*commands, *twins], self.folder, rounds)
        for i, old in zip(ours, costs[len(commands):]):
            memory = f"; {costs[i].mebibytes:.0f} against {old.mebibytes:.0f} MiB"
            name = f"{work} ({i + 1})" if len(ours) > 1 else work
            show_slowdown(name, costs[i].seconds, old.seconds, memory)
        return costs[:len(commands)]

    def run(self, *options: object) -> Command:
        return [self.vodemu, "run", "--format", "csv", "--threads", 1, *options]

    def one_lru(self, trace: Path, capacity: int) -> Command:
        system = ("--caches", 1, "--capacity", capacity, "--ignore-size")
        return self.run("--trace", trace, *system, "--policy", "lru")

    def against_cachesim(self, work: str, trace: Path, videos: int, must: float) -> None:
        capacity = videos // 20
        ours = self.one_lru(trace, capacity)
        if not self.cachesim:
            (cost,) = self.race(work, [ours], self.rounds)
            show(work, ROWS / cost.seconds / 1e6, "M requests/s", None, f"{cost.mebibytes:.0f} MiB")
            return
        is_csv = trace.suffix == ".csv"
        columns = "time-col=1,obj-id-col=2,obj-size-col=3,has-header=true,obj-id-is-num=1"
        theirs = [self.cachesim, trace, "csv" if is_csv else "oracleGeneral", "lru", capacity]
        theirs += ["--ignore-obj-size=1", "--num-thread=1", *(["-t", columns] if is_csv else [])]
        cost, peer = self.race(work, [ours, theirs], self.rounds)
        their_misses = float(re.findall(r"miss ratio ([0-9.]+)", peer.output)[-1])
        if abs(1 - float(first_row(cost)["hit_ratio"]) - their_misses) > 1e-4:
            raise SystemExit(f"{work}: the miss ratios differ\n{cost.output}{peer.output}")
        ratio = peer.seconds / cost.seconds
        show(
            work, ratio, "times as fast", ratio >= must and cost.mebibytes <= peer.mebibytes,
            f"{cost.seconds:.2f} s, {cost.mebibytes:.0f} MiB; "
            f"cachesim {peer.seconds:.2f} s, {peer.mebibytes:.0f} MiB",
        )

    def lru(self) -> None:
        if not self.cachesim:
            print("To compare with libCacheSim: make bench CACHESIM=/path/to/cachesim")
        binary, text = self.folder / "zipf.oracleGeneral", self.folder / "zipf.csv"
        for videos, scattered in ((2000, False), (1_000_000, False), (1_000_000, True)):
            work = f"LRU, oracleGeneral, {videos:,} {'64-bit ids' if scattered else 'videos'}"
            self.against_cachesim(work, binary, write_oracle_general(binary, ROWS, videos, scattered), 1)
        for videos in (2000, 1_000_000):
            self.against_cachesim(f"LRU, CSV, {videos:,} videos", text, write_csv(text, ROWS, videos), 8)

    def size(self) -> None:
        """LRU's curve at 50 capacities, from 1% to 50% of the videos, on every core."""
        # For a path like this, cachesim starts each hash table small. That is faster here, and
        # spares it 128 MiB a capacity.
        trace, threads = self.folder / "data/trace.oracleGeneral", len(os.sched_getaffinity(0))
        trace.parent.mkdir(exist_ok=True)
        for videos in (2000, 1_000_000):
            seen = write_oracle_general(trace, ROWS, videos, False)
            capacities = ",".join(str(seen * percent // 100) for percent in range(1, 51))
            ours = [self.vodemu, "size", "--trace", trace, "--ignore-size", "--policy", "lru"]
            ours += ["--capacities", capacities, "--threads", threads, "--format", "csv"]
            work = f"LRU at 50 capacities, {videos:,} videos"
            if not self.cachesim:
                (cost,) = race([ours], self.folder, self.rounds)
                show(work, cost.seconds, "seconds", None, f"{cost.mebibytes:.0f} MiB")
                continue
            theirs = [self.cachesim, trace, "oracleGeneral", "lru", capacities, "--ignore-obj-size=1"]
            cost, peer = race([ours, [*theirs, f"--num-thread={threads}"]], self.folder, min(self.rounds, 2))
            hits = [float(row["byte_offload"]) for row in csv.DictReader(io.StringIO(cost.output))]
            misses = [float(text) for text in re.findall(r"req, miss ratio ([0-9.]+)", peer.output)]
            if len(hits) != len(misses) or any(abs(1 - hit - miss) > 1e-4 for hit, miss in zip(hits, misses)):
                raise SystemExit(f"{work}: the miss ratios differ\n{cost.output}{peer.output}")
            ratio = peer.seconds / cost.seconds
            show(
                work, ratio, "times as fast", ratio >= 5,
                f"{cost.seconds:.2f} s, {cost.mebibytes:.0f} MiB; "
                f"cachesim {peer.seconds:.2f} s, {peer.mebibytes:.0f} MiB; {threads} threads",
            )

    def segments(self) -> None:
        """The baseline has no segments, so these rows leave it out."""
        viewings, fetches = self.folder / "viewings.csv", self.folder / "fetches.oracleGeneral"
        for videos in (2000, 100_000):
            count, size = write_viewings(viewings, fetches, ROWS // 10, videos)
            capacity = videos * size * 3 // 2
            system = ("--caches", 1, "--capacity", f"{capacity}B", "--segment", 4, "--policy", "lru")
            ours = self.run("--trace", viewings, *system)
            work = f"LRU from viewings, {videos:,} videos"
            if not self.cachesim:
                (cost,) = race([ours], self.folder, self.rounds)
                show(work, count / cost.seconds / 1e6, "M fetches/s", None, f"{cost.mebibytes:.0f} MiB")
                continue
            theirs = [self.cachesim, fetches, "oracleGeneral", "lru", capacity, "--num-thread=1"]
            cost, peer = race([ours, theirs], self.folder, self.rounds)
            their_misses = float(re.findall(r"miss ratio ([0-9.]+)", peer.output)[-1])
            if abs(1 - float(first_row(cost)["offload"]) - their_misses) > 1e-4:
                raise SystemExit(f"{work}: the byte miss ratios differ\n{cost.output}{peer.output}")
            ratio = peer.seconds / cost.seconds
            detail = f"{cost.seconds:.2f} s, {cost.mebibytes:.0f} MiB; cachesim {peer.seconds:.2f} s, {peer.mebibytes:.0f} MiB"
            show(work, ratio, "times as fast", ratio >= 1, detail)
        self.added("hybrid, with segments", ("--policy", "hybrid"), ("--segment", 4), 1.15)

    def added(self, work: str, options: Command, more: Command, most: float) -> None:
        without, cost = race([self.run(*options), self.run(*options, *more)], self.folder, min(self.rounds, 3))
        ratio = cost.seconds / without.seconds
        show(work, ratio, "times the time", ratio <= most, f"{without.seconds:.2f} to {cost.seconds:.2f} s")

    def limits(self) -> None:
        """The paper's system, with ports a little short of its load."""
        for policy in ("lru", "hybrid", "adaptive-fractional", "fixed-fractional"):
            for peers, segments in ((40000, ()), (4000, ("--segment", "1m"))):
                limits = (
                    "--cache-bandwidth", f"{peers * 60}kbit/s", "--fill-rate", "1Gbit/s", "--fill-from", "caches",
                    "--parents", 2, "--parent-capacity", "20%", "--stripes", 16,
                )
                work = f"{policy}, all limits{', segments' if segments else ''}"
                self.added(work, ("--policy", policy, "--peers", peers, *segments), limits, 3)

    def fill_aware(self) -> None:
        """Against lru, on the same runs with segments."""
        peers = ("--peers", 2000, "--caches", 16, "--links", 2, "--releases", 20, "--abandon", 0.5)
        runs: dict[str, tuple[object, ...]] = {"releases": (*peers, "--duration", "1d", "--segment", "1m")}
        path, columns, segment, systems = TRACES["KuaiRand"]
        for caches, links, capacity in (*systems[0:3:2], (50, 4, "0.3%"), *systems[-2:]) if (self.data / path).exists() else ():
            runs[f"KuaiRand {caches}, {links}, {capacity}"] = (
                "--trace", self.data / path, "--columns", columns, "--segment", segment,
                "--caches", caches, "--links", links, "--capacity", capacity,
            )
        for name, options in runs.items():
            commands = [self.run(*options, "--policy", policy) for policy in ("fill-aware", "lru")]
            ours, lru = race(commands, self.folder, self.rounds)
            ratio = ours.seconds / lru.seconds
            show(f"fill-aware, {name}", ratio, "times lru's", ratio <= 5, f"{ours.seconds:.2f} s; lru {lru.seconds:.2f} s")

    def logs(self) -> None:
        rows = ROWS // 20
        short, long = self.folder / "short.log", self.folder / "long.log"
        sent = write_combined_log(short, rows, 2000)
        system = ("--video-pattern", "^/vod/([^/]+)/", "--caches", 1, "--capacity", "100GB")
        replays = [self.run("--trace", log, *system, "--policy", "lru") for log in (short, long)]
        goaccess = shutil.which("goaccess")
        if goaccess:
            work = "LRU, combined log, every fetch"
            theirs = [goaccess, short, "--log-format=COMBINED", "--no-query-string", "-o", "report.json"]
            cost, peer = self.race(work, [replays[0], theirs], min(self.rounds, 3))
            general = json.loads((self.folder / "report.json").read_text())["general"]
            if (int(first_row(cost)["fetches"]), general["valid_requests"], general["bandwidth"]) != (rows, rows, sent):
                raise SystemExit(f"{work}: not every row was read\n{cost.output}{general}")
            ratio = peer.seconds / cost.seconds
            detail = f"{cost.seconds:.2f} s, {cost.mebibytes:.0f} MiB; GoAccess {peer.seconds:.2f} s, {peer.mebibytes:.0f} MiB"
            show(work, ratio, "times as fast", ratio >= 8, detail)
        else:
            print("To compare with GoAccess, install the package goaccess")
        write_combined_log(long, 10 * rows, 2000)
        self.tenfold("lru, ten times the rows of a log", *replays, most=12)

    def solver(self) -> None:
        demand, topology = self.data / "reference/demand.csv", self.data / "reference/topology.csv"
        if not demand.exists():
            print("adaptive-fractional: skipped, reference/ is not under $VODEMU_TEST_DATA")
            return
        highs = Path(__file__).resolve().with_name("highs.py")
        peer = json.loads(run_once([sys.executable, highs, demand, topology, 100], self.folder).output)
        place = ["place", "--demand", demand, "--topology", topology, "--format", "csv"]
        place += ["--policy", "adaptive-fractional"]
        builds = [self.vodemu, *([self.baseline] if self.baseline else [])]
        laps = [[first_row(run_once([build, *place], self.folder)) for build in builds] for _ in range(self.rounds)]
        seconds, *baseline = (min(float(row["seconds"]) for row in rows) for rows in zip(*laps))
        if float(laps[0][0]["served"]) < 0.999 * peer["optimum"]:
            raise SystemExit("adaptive-fractional is more than 0.1% from HiGHS's optimum")
        work = "adaptive-fractional to a proven 0.1%"
        if baseline:
            show_slowdown(work, seconds, baseline[0])
        ratio = peer["seconds"] / seconds
        detail = f"{1000 * seconds:.1f} ms; HiGHS {peer['seconds']:.2f} s"
        show(work, ratio, "times as fast", ratio >= 100, detail)

    def sparse(self) -> None:
        """The paper's planners, on a trace with about 20 requests for each re-plan."""
        trace, work = self.data / "traces/movietweetings/ratings.dat", "the default run on MovieTweetings"
        if not (trace.exists() and self.baseline):
            print(f"{work}: skipped, it needs the trace under $VODEMU_TEST_DATA, and BASELINE")
            return
        run = self.run("--trace", trace, "--columns", "time=4,peer=1,video=2")
        cost, old = race([run, [self.baseline, *run[1:]]], self.folder, 1)
        ratio = cost.seconds / old.seconds
        show(work, ratio, "of the baseline", ratio <= 0.2, f"{cost.seconds:.1f} s; baseline {old.seconds:.1f} s")

    def tenfold(self, work: str, small: Command, large: Command, *, most: float = 13) -> None:
        before, after = self.race(work, [small, large], min(self.rounds, 2))
        ratio = after.seconds / before.seconds
        detail = (
            f"{before.seconds:.2f} to {after.seconds:.2f} s, "
            f"{before.mebibytes:.0f} to {after.mebibytes:.0f} MiB"
        )
        show(work, ratio, "times the time", ratio <= most, detail)

    def scaling(self) -> None:
        for policy in ("lru", "hybrid", "fill-aware", "adaptive-fractional"):
            for option, small, large in (
                ("peers", 40000, 400000), ("duration", "12h", "120h"), ("videos", 2000, 20000)
            ):
                runs = [self.run("--policy", policy, f"--{option}", size) for size in (small, large)]
                self.tenfold(f"{policy}, ten times the {option}", *runs)
        traces = [self.folder / "short.csv", self.folder / "long.csv"]
        for trace, rows in zip(traces, (ROWS // 10, ROWS)):
            write_csv(trace, rows, 2000)
        self.tenfold("lru, ten times the trace rows", *(self.one_lru(trace, 100) for trace in traces))

    def threads(self) -> None:
        run = self.run("--policy", "hybrid,lru,fixed-whole", "--replications", 8)
        work = "replications on two threads"
        one, two = self.race(work, [run, [*run, "--threads", 2]], self.rounds)
        ratio = one.seconds / two.seconds
        detail = f"{one.seconds:.2f} s on one, {two.seconds:.2f} s on two"
        show(work, ratio, "times as fast", ratio >= 1.7, detail)

    def drive(self) -> None:
        """The driver is timed as a whole process, with its prediction and its database."""
        if not installed("varnishd") or not installed("wrk"):
            print("drive: skipped; install the packages varnish and wrk")
            return
        with cache("varnishd", self.folder / "cache", 256, 1200) as varnish:
            for size, requests in ((1000, 100_000), (32_000, 60_000), (1_000_000, 5000)):
                workload = ["--peers", 1, "--videos", 1, "--video-length", 4, "--segment", 4, "--warmup", 0]
                ours: Command = [self.vodemu, "drive", *varnish.ends, *workload, "--bitrate", 2 * size,
                                 "--duration", 4 * requests, "--interval", "1h", "--capacity", "256MiB", "--format", "csv"]
                theirs = ["wrk", "-t1", "-c1", "-d3s", f"{varnish.url}/0/0-{size}.ts"]
                run_once(ours, self.folder)
                laps = [(run_once(ours, self.folder), run_once(theirs, self.folder)) for _ in range(self.rounds)]
                if any("Non-2xx" in peer.output or "Socket errors" in peer.output for _, peer in laps):
                    raise SystemExit(f"wrk met errors:\n{laps[0][1].output}")
                rate = max(int(first_row(cost)["fetches"]) / cost.seconds for cost, _ in laps)
                peer_rate = max(float(re.findall(r"Requests/sec: *(\S+)", peer.output)[0]) for _, peer in laps)
                detail = f"{rate:,.0f} requests a second; wrk {peer_rate:,.0f}"
                work = f"drive, warm Varnish, {size // 1000:,} kB"
                show(work, rate / peer_rate, "of wrk's rate", rate >= peer_rate / 2, detail)

    def within(self, work: str, command: Command, gibibytes: int) -> None:
        (cost,) = self.race(work, [command], 1)
        share = cost.mebibytes / 1024 / gibibytes
        detail = f"{cost.seconds:.1f} s, {cost.mebibytes:.0f} MiB"
        show(work, share, f"of {gibibytes} GiB", share <= 1, detail)

    def large(self) -> None:
        system = ("--peers", 1_000_000, "--caches", 1000, "--videos", 100_000, "--duration", "1d")
        for policy in ("hybrid", "fill-aware", "lru"):
            self.within(f"a day of 1 million peers, {policy}", self.run(*system, "--policy", policy), 4)
        cost = run_once(self.run("--policy", "lru", "--segment", 4), self.folder)
        detail = f"{cost.seconds:.1f} s, {cost.mebibytes:.0f} MiB"
        show("the paper's system in segments of 4 s, lru", cost.mebibytes / 1024, "of 1 GiB", cost.mebibytes <= 1024, detail)
        trace = self.folder / "sorted.csv"
        demand = ("--workload", "open", "--peers", 1_000_000, "--videos", 100_000, "--duration", "100h")
        run_once([self.vodemu, "trace", "generate", *demand, "--out", trace], self.folder)
        self.within("a sorted trace of 100 million rows, lru", self.run("--trace", trace, "--policy", "lru"), 2)


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {
        "lru": Bench.lru, "segments": Bench.segments, "limits": Bench.limits, "size": Bench.size,
        "logs": Bench.logs, "solver": Bench.solver, "sparse": Bench.sparse, "scaling": Bench.scaling,
        "fill-aware": Bench.fill_aware, "threads": Bench.threads, "drive": Bench.drive, "large": Bench.large,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)} (default: all but large)")
    parser.add_argument("--vodemu", type=Path, required=True)
    parser.add_argument("--cachesim", help="libCacheSim's program")
    parser.add_argument("--baseline", help="another build of vodemu, to set beside this one")
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds reference/")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    if set(arguments.parts) - set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    with tempfile.TemporaryDirectory(prefix="vodemu-bench-") as folder:
        bench = Bench(arguments, Path(folder))
        for name in arguments.parts or list(parts)[:-1]:
            parts[name](bench)


if __name__ == "__main__":
    main()
