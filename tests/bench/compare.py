"""Prints the table of docs/reference/fill.md: fill-aware against every policy that does not see the future."""

import argparse
import csv
import subprocess
import sys
import tempfile
from pathlib import Path

REACTIVE = [
    f"{rule}:admit={admit}"
    for rule in ("lru", "fifo", "lfu", "sieve", "s3fifo")
    for admit in ("one", "lazy", "all")
]
PLANNERS = ["fixed-whole", "fixed-fractional", "adaptive-whole", "adaptive-fractional", "hybrid"]
# On the traces these planners spend far less on fill when they plan daily.
DAILY = [f"{planner}:replan=1d" for planner in PLANNERS] + [
    "fixed-fractional",
    "fixed-fractional:replan=1d:half-life=7d",
]
TRACES = {
    "KuaiRand": (
        "traces/kuairand/views.csv.gz",
        "time=time_ms:ms,peer=user_id,video=video_id,watch=play_time_ms:ms,length=duration_ms:ms",
    ),
    "MovieTweetings": ("traces/movietweetings/ratings.dat", "time=4,peer=1,video=2"),
}
SYSTEMS = [(8, 2, "2%"), (8, 2, "0.5%"), (20, 3, "1%"), (4, 2, "10%"), (1, 1, "5%"), (1, 1, "20%")]
SMALL = "--peers 2000 --caches 16 --links 2"
GENERATED = {
    "the paper's system": "--peers 40000",
    "the same with 4,000 peers": "--peers 4000",
    "new releases": f"{SMALL} --workload open --releases 20 --duration 4d",
    "fast releases, daily cycle, unequal viewings": f"{SMALL} --releases 100 "
    "--release-half-life 6h --daily-cycle 0.6 --abandon 0.5 --length-spread 0.5",
    "regional taste": f"{SMALL} --regions 4 --regional-taste 0.7",
    "weak taste by region, pooled": f"{SMALL} --regions 4 --regional-taste 0.3 --storage total",
}


def cases(data: Path) -> dict[str, tuple[list[str], list[str]]]:
    """By name, the options of a run and the planners that compete in it."""
    found = {}
    for trace, (path, columns) in TRACES.items():
        if not (data / path).exists():
            print(f"skipping {trace}: there is no {data / path}", file=sys.stderr)
            continue
        for caches, links, capacity in SYSTEMS:
            system = f"--caches {caches} --links {links} --capacity {capacity} --warmup 0"
            options = ["--trace", str(data / path), "--columns", columns, *system.split()]
            found[f"{trace} {caches}, {links}, {capacity}"] = (options, DAILY)
    return found | {name: (options.split(), PLANNERS) for name, options in GENERATED.items()}


def total_loads(vodemu: str, options: list[str], policies: list[str]) -> dict[str, float]:
    """As shares of demand."""
    with tempfile.TemporaryDirectory() as folder:
        command = [vodemu, "run", *options, "--policy", ",".join(policies), "--format", "csv"]
        done = subprocess.run([*command, "--db", f"{folder}/runs.db"], capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return {row["policy"]: 1 - float(row["offload"]) for row in csv.DictReader(done.stdout.splitlines())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vodemu", default="build/vodemu")
    parser.add_argument("--data", type=Path, default=Path("."), help="holds traces/")
    parser.add_argument("--seed", default="1")
    parser.add_argument("only", nargs="?", default="", help="run the cases with this in their name")
    arguments = parser.parse_args()
    print("| workload | `fill-aware` | best other planner | best reactive | `hindsight` |")
    print("|---|---|---|---|---|")
    for name, (options, planners) in cases(arguments.data).items():
        if arguments.only not in name:
            continue
        groups = [["fill-aware"], planners, REACTIVE, ["hindsight"]]
        policies = [policy for group in groups for policy in group]
        loads = total_loads(arguments.vodemu, [*options, "--seed", arguments.seed], policies)
        bests = [min(group, key=loads.__getitem__) for group in groups]
        winner = min(bests[:-1], key=loads.__getitem__)
        cells = [name]
        for group, best in zip(groups, bests):
            figure = f"**{loads[best]:.3f}**" if best == winner else f"{loads[best]:.3f}"
            cells.append(f"{figure} `{best}`" if len(group) > 1 else figure)
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
