"""Timing whole commands, and writing the traces that they are timed on."""

import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

WEEK_SECONDS = 7 * 86400
CHUNK_ROWS = 1_000_000
ORACLE_GENERAL = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
Command = Sequence[object]


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float
    output: str


def run_once(command: Command, folder: Path) -> Cost:
    """GNU time reports the memory: a child of this large process would inherit its peak."""
    for stale in folder.glob("*.db"):
        stale.unlink()
    with tempfile.NamedTemporaryFile("r") as usage:
        words = ["/usr/bin/time", "-f", "%M", "-o", usage.name, *map(str, command)]
        started = time.perf_counter()
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
        seconds = time.perf_counter() - started
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(words[5:])} failed:\n{done.stderr}")
        return Cost(seconds, int(usage.read()) / 1024, done.stdout)


def race(commands: Sequence[Command], folder: Path, rounds: int) -> list[Cost]:
    """The fastest run of each. They take turns, so a busy spell on the machine slows them alike."""
    os.sync()
    laps = [[run_once(command, folder) for command in commands] for _ in range(rounds)]
    return [min(costs, key=attrgetter("seconds")) for costs in zip(*laps)]


def zipf_chunks(rows: int, videos: int) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """Times in seconds, spread evenly over a week, and video numbers drawn by Zipf 0.8."""
    weights = np.cumsum(np.arange(1, videos + 1) ** -0.8)
    random = np.random.default_rng(1)
    for first in range(0, rows, CHUNK_ROWS):
        index = np.arange(first, min(rows, first + CHUNK_ROWS))
        draws = np.searchsorted(weights, random.random(len(index)) * weights[-1])
        yield index * WEEK_SECONDS // rows, draws + 1


def write_oracle_general(path: Path, rows: int, videos: int, scattered: bool) -> int:
    """Returns the number of distinct videos. Scattered ids are spread over all 64 bits."""
    seen = np.zeros(videos + 1, dtype=bool)
    with path.open("wb") as file:
        for times, ids in zipf_chunks(rows, videos):
            records = np.zeros(len(ids), dtype=ORACLE_GENERAL)
            factor = np.uint64(0x9E3779B97F4A7C15 if scattered else 1)
            records["time"], records["id"] = times, ids.astype(np.uint64) * factor
            records["size"], records["next"] = 4000, -1
            records.tofile(file)
            seen[ids] = True
    return int(seen.sum())


def write_csv(path: Path, rows: int, videos: int) -> int:
    """The same requests as write_oracle_general."""
    seen = np.zeros(videos + 1, dtype=bool)
    with path.open("w") as file:
        file.write("time,video,size\n")
        for times, ids in zipf_chunks(rows, videos):
            file.writelines(f"{t},{i},4000\n" for t, i in zip(times.tolist(), ids.tolist()))
            seen[ids] = True
    return int(seen.sum())


def write_combined_log(path: Path, rows: int, videos: int) -> int:
    """HLS sessions of up to 100 segments of 6 s, ten a second, with tokens. Returns the bytes sent."""
    random = np.random.default_rng(1)
    lengths = random.integers(1, 101, rows // 40 + 100)
    weights = np.cumsum(np.arange(1, videos + 1) ** -0.8)
    chosen = np.searchsorted(weights, random.random(len(lengths)) * weights[-1])
    sessions = np.repeat(np.arange(len(lengths)), lengths)[:rows]
    segments = np.arange(rows) - (np.cumsum(lengths) - lengths)[sessions]
    seconds = sessions // 10 + 6 * segments
    order = np.argsort(seconds, kind="stable")
    stamps = [time.strftime("%d/%b/%Y:%H:%M:%S", time.gmtime(1711908000 + t)) for t in range(seconds.max() + 1)]
    agent = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/123.0 Safari/537.36"
    renditions = (("360p", 600_000), ("720p", 2_250_000), ("1080p", 4_500_000))
    sent = 0
    with path.open("w") as file:
        for second, session, segment in zip(*(column[order].tolist() for column in (seconds, sessions, segments))):
            rendition, size = renditions[session % len(renditions)]
            sent += size
            file.write(
                f"10.{session >> 16}.{session >> 8 & 255}.{session & 255} - - [{stamps[second]} +0000] "
                f'"GET /vod/v{chosen[session]}/{rendition}/seg{segment}.ts?token={session:016x} HTTP/1.1" '
                f'200 {size} "https://www.example.com/watch" "{agent}"\n'
            )
    return sent


def write_viewings(viewings: Path, fetches: Path, count: int, videos: int) -> tuple[int, int]:
    """Viewings of two-minute videos by Zipf 0.8 over a week, most of them brief, as CSV; and their
    fetches of 4 s as oracleGeneral. Returns the number of fetches, and the bytes of a segment."""
    segments, seconds, size = 30, 4, 2_500_000
    times, ids = (np.concatenate(column) for column in zip(*zipf_chunks(count, videos)))
    lengths = np.minimum(segments, np.random.default_rng(2).geometric(0.1, count))
    with viewings.open("w") as file:
        file.write("time,video,watch,length\n")
        rows = zip(times.tolist(), ids.tolist(), (lengths * seconds).tolist())
        file.writelines(f"{t},{i},{watch},{segments * seconds}\n" for t, i, watch in rows)
    viewing = np.repeat(np.arange(count), lengths)
    index = np.arange(len(viewing)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    records = np.zeros(len(viewing), dtype=ORACLE_GENERAL)
    records["time"], records["id"] = times[viewing] + index * seconds, ids[viewing] * segments + index
    records["size"], records["next"] = size, -1
    records[np.argsort(records["time"], kind="stable")].tofile(fetches)
    return len(records), size
