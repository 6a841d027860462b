"""Prints the tables of docs/reference/fill.md: fill-aware against the policies that it could replace."""

import argparse
import csv
import math
import random
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

RULES = ("lru", "fifo", "lfu", "sieve", "s3fifo", "arc", "w-tinylfu")
REACTIVE = [*RULES, *(f"{rule}:admit=lazy" for rule in RULES), "lru:admit=all"]
ADAPTIVE = ["adaptive-whole", "adaptive-fractional"]
# Where the popularity is known and does not change, these are told it.
FIXED = ["fixed-whole", "fixed-fractional", "hybrid"]
# On the traces the planners spend far less on fill when they plan daily.
DAILY = [f"{planner}:replan=1d" for planner in FIXED + ADAPTIVE] + [
    "fixed-fractional",
    "fixed-fractional:replan=1d:half-life=7d",
]
KUAIRAND = "time=time_ms:ms,peer=user_id,video=video_id,watch=play_time_ms:ms,length=duration_ms:ms"
SYSTEMS = [(8, 2, "2%"), (8, 2, "0.5%"), (20, 3, "1%"), (4, 2, "10%"), (1, 1, "5%"), (1, 1, "20%")]
TWO_SYSTEMS = [(8, 2, "2%"), (1, 1, "5%")]
# By name: the file, its columns, the length of a segment and the systems.
TRACES = {
    "KuaiRand": ("traces/kuairand/views.csv.gz", KUAIRAND, "4", SYSTEMS),
    "MovieTweetings": ("traces/movietweetings/ratings.dat", "time=4,peer=1,video=2", "10m", SYSTEMS),
    "Lancaster": ("traces/lancaster/runs.csv", "", "4", TWO_SYSTEMS),
}
SMALL = "--peers 2000 --caches 16 --links 2"
STATIONARY = {
    "the paper's system": "--peers 40000",
    "the same with 4,000 peers": "--peers 4000",
    "regional taste": f"{SMALL} --regions 4 --regional-taste 0.7",
    "weak taste by region, pooled": f"{SMALL} --regions 4 --regional-taste 0.3 --storage total",
}
CHANGING = {
    "new releases": f"{SMALL} --workload open --releases 20 --duration 4d",
    "fast releases, daily cycle, unequal viewings": f"{SMALL} --releases 100 "
    "--release-half-life 6h --daily-cycle 0.6 --abandon 0.5 --length-spread 0.5",
    "releases, bandwidth limits and a shield": f"{SMALL} --releases 20 --daily-cycle 0.6 "
    "--duration 3d --cache-bandwidth 500Mbit/s --parents 1 --parent-capacity 20%",
}
WEEK = 7 * 86400


class Case(NamedTuple):
    options: list[str]
    segment: str
    planners: list[str]
    told: list[str]
    one_cache: bool = False


def write_bursts(path: Path, seed: int) -> None:
    """A week of 100,000 clips. Three in five are played once, and the others mostly in one burst."""
    draw = random.Random(seed)
    rows = []
    for video in range(100_000):
        start, life = draw.uniform(0, WEEK), draw.lognormvariate(math.log(3600), 2.5)
        later = [draw.expovariate(1 / life) for _ in range(min(int(draw.paretovariate(1.3)), 5000) - 1)]
        rows += [(start + delay, draw.randrange(20_000), video) for delay in [0, *later]]
    lines = [f"{time:.3f},{peer},{video},240,240\n" for time, peer, video in sorted(rows) if time < WEEK]
    path.write_text("time,peer,video,watch,length\n" + "".join(lines))


def cases(data: Path, bursts: Path) -> dict[str, Case]:
    found = {}
    traces = TRACES | {"bursts": (str(bursts), "", "1m", [(8, 2, "0.5%"), (1, 1, "2%")])}
    for trace, (path, columns, segment, systems) in traces.items():
        if not (data / path).exists():
            print(f"skipping {trace}: there is no {data / path}", file=sys.stderr)
            continue
        for caches, links, capacity in systems:
            system = f"--caches {caches} --links {links} --capacity {capacity} --warmup 0"
            options = ["--trace", str(data / path), *(["--columns", columns] if columns else []), *system.split()]
            found[f"{trace} {caches}, {links}, {capacity}"] = Case(options, segment, DAILY, [], caches == 1)
    found |= {name: Case(text.split(), "10m", ADAPTIVE, FIXED) for name, text in STATIONARY.items()}
    return found | {name: Case(text.split(), "10m", FIXED + ADAPTIVE, []) for name, text in CHANGING.items()}


def run(vodemu: str, options: list[str], policies: list[str]) -> tuple[dict[str, float], dict[str, float]]:
    """By policy, the total load as a share of demand: as summarised, and in the run's second half."""
    with tempfile.TemporaryDirectory() as folder:
        command = [vodemu, "run", *options, "--policy", ",".join(policies), "--format", "csv"]
        done = subprocess.run([*command, "--db", f"{folder}/runs.db"], capture_output=True, text=True)
        if done.returncode != 0:
            raise SystemExit(done.stderr)
        with closing(sqlite3.connect(f"{folder}/runs.db")) as db:
            late = db.execute(
                "SELECT policy, sum(server_load + fill_load) / sum(demand) FROM load_series "
                "WHERE t >= (SELECT max(t) / 2 FROM load_series) GROUP BY policy"
            ).fetchall()
    rows = list(csv.DictReader(done.stdout.splitlines()))
    loads = {row["policy"]: 1 - float(row["offload"]) for row in rows}
    if "--bound" in options:
        loads["bound"] = 1 - float(rows[0]["bound_offload"])
    return loads, dict(late)


def compare(vodemu: str, case: Case, options: list[str]) -> list[str]:
    """The cells of one row."""
    rivals = case.planners + REACTIVE
    bound = ["--bound"] if case.one_cache else []
    loads, late = run(vodemu, [*case.options, *options, *bound], ["fill-aware", *rivals, *case.told, "hindsight"])
    best = min(rivals, key=loads.__getitem__)
    own, other = (f"{loads[policy]:.3f}" for policy in ("fill-aware", best))
    wins = loads["fill-aware"] <= loads[best]
    return [
        f"**{own}**" if wins else own,
        (other if wins else f"**{other}**") + f" `{best}`",
        f"{late['fill-aware']:.3f}, {min(late[policy] for policy in rivals):.3f}",
        f"{min(loads[policy] for policy in case.told):.3f}" if case.told else "",
        f"{loads['hindsight']:.3f}",
        f"{loads['bound']:.3f}" if bound else "",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vodemu", default="build/vodemu")
    parser.add_argument("--data", type=Path, default=Path("."), help="holds traces/")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--segments", action="store_true", help="cut the videos into segments")
    parser.add_argument("only", nargs="?", default="", help="run the cases with this in their name")
    arguments = parser.parse_args()
    print("| workload | `fill-aware` | best rival | second half | told | `hindsight` | bound |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bursts = Path(folder) / "bursts.csv"
        write_bursts(bursts, arguments.seed)
        for name, case in cases(arguments.data, bursts).items():
            if arguments.only in name:
                segment = ["--segment", case.segment] if arguments.segments else []
                cells = compare(arguments.vodemu, case, ["--seed", str(arguments.seed), *segment])
                print("|", " | ".join([name, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
