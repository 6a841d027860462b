"""Prints the manual's table of predictions against real caches. `make predictions` calls it."""

import argparse
import csv
import io
import sqlite3
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Optional

from real_caches import cache, installed

MEBIBYTES = (160, 320, 640)
SEGMENTS = ["--segment", "4s", "--warmup", "0"]
FILMS = [
    "--workload", "open", "--peers", "20", "--videos", "100", "--video-length", "90m",
    "--length-spread", "0.3", "--retention", "film", "--seeks", "1", "--duration", "8h",
]
KUAIRAND_COLUMNS = "time=time_ms:ms,peer=user_id,video=video_id,watch=play_time_ms:ms,length=duration_ms:ms"
LONGEST_SECONDS = 3600
SAMPLE_SECONDS = 0.7


@dataclass(frozen=True)
class Subject:
    program: str
    policy: str
    aim: float
    clock: int = 1
    storage: Optional[str] = None  # the folder for its files


SUBJECTS = {
    "varnish": Subject("varnishd", "lru", 0.01),
    "nginx": Subject("nginx", "lru", 0.02),
    "nginx-x100": Subject("nginx", "lru", 0.02, clock=100, storage="/dev/shm"),
    "trafficserver": Subject("traffic_server", "fifo", 0.02),
}


def offloads(command: list[str], folder: Path) -> list[float]:
    words = [*command, "--format", "csv"]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=LONGEST_SECONDS)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(words)} failed:\n{done.stderr}")
    return [float(row["byte_offload"]) for row in csv.DictReader(io.StringIO(done.stdout))]


def compare(vodemu: str, subject: Subject, mebibytes: int, workload: list[str], pace: list[str]) -> str:
    """The second prediction is for the bodies that the cache held, by its own counters."""
    options = [*workload, "--caches", "1", "--policy", subject.policy, "--capacity"]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="vodemu-predictions-", dir=subject.storage)))
        real = stack.enter_context(cache(subject.program, folder / "cache", mebibytes, LONGEST_SECONDS, subject.clock))
        command = [vodemu, "drive", *real.ends, *pace, *options, f"{mebibytes}MiB"]
        drive = stack.enter_context(ThreadPoolExecutor()).submit(offloads, command, folder)
        counts = []
        while subject.program != "traffic_server" and not wait([drive], SAMPLE_SECONDS).done:
            counts.append(real.objects())
        predicted, measured = drive.result()
        with closing(sqlite3.connect(folder / "vodemu.db")) as database:
            notes = dict(database.execute("SELECT name, value FROM run_notes"))
        body_bytes = notes["origin_bytes"] / notes["origin_requests"]
        # By the second half, the cache is full.
        objects = fmean(counts[len(counts) // 2:]) if counts else real.room_for(body_bytes)
        share = objects * body_bytes / (mebibytes << 20)
        (net,) = offloads([vodemu, "run", *options, f"{share * mebibytes:.3f}MiB"], folder)

    def cells(prediction: float) -> str:
        missed = ", missed" if abs(prediction - measured) > subject.aim else ""
        return f"{prediction:.4f} ({prediction - measured:+.4f}{missed})"

    late = " late" if "late_fetches" in notes else ""
    return f"{measured:.4f}{late} | {cells(predicted)} | {share:.1%} | {cells(net)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vodemu", type=Path, required=True)
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds traces/kuairand")
    parser.add_argument("--caches", nargs="+", choices=SUBJECTS, default=list(SUBJECTS))
    parser.add_argument("--workloads", nargs="+", choices=("kuairand", "films"), default=["kuairand", "films"])
    parser.add_argument("--mebibytes", nargs="+", type=int, default=MEBIBYTES)
    parser.add_argument("--days", default="2", help="of KuaiRand's 14")
    parser.add_argument("--bitrate", default="64kbit/s")
    parser.add_argument("--pace")
    arguments = parser.parse_args()
    trace = arguments.data.resolve() / "traces/kuairand/views.csv.gz"
    kuairand = ["--trace", str(trace), "--columns", KUAIRAND_COLUMNS, "--duration", f"{arguments.days}d"]
    if "kuairand" in arguments.workloads and not trace.exists():
        print("kuairand: skipped, traces/kuairand is not under $VODEMU_TEST_DATA")
        arguments.workloads.remove("kuairand")
    pace = ["--pace", arguments.pace] if arguments.pace else []
    print("| cache | workload | MiB | measured | predicted | held | predicted for that |")
    print("|---|---|---|---|---|---|---|")
    for name in arguments.caches:
        subject = SUBJECTS[name]
        if not installed(subject.program) or (subject.clock > 1 and not installed("faketime")):
            print(f"{name}: skipped; install the packages varnish, nginx, faketime and trafficserver")
            continue
        for title in arguments.workloads:
            workload = [*(FILMS if title == "films" else kuairand), *SEGMENTS, "--bitrate", arguments.bitrate]
            for mebibytes in arguments.mebibytes:
                row = compare(str(arguments.vodemu.resolve()), subject, mebibytes, workload, pace)
                print(f"| {name} | {title} | {mebibytes} | {row} |", flush=True)


if __name__ == "__main__":
    main()
