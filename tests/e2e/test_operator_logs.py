"""Small logs as operators have them, each of which a guess once misread.

The files are invented, and their right values were worked out apart from the program.
"""

import csv
import io
import re
import shlex

from support import SOURCE, Case, main

LOGS = SOURCE / "tests/workloads/logs"
VOD = ("--video-pattern", "vod/([^/]+)/")
SIX_PM = "2024-03-31T18:00:00Z"
STANDARD = {"requests": 3, "peers": 3, "videos": 2, "demand_seconds": 54, "demand_bytes": 33_750_000}

# By file: its options, and figures of `trace inspect`. An offload is of one LRU cache of 10 GB.
RIGHT = {
    "dash-bytes.log": ((), {"demand_bytes": 81_250_000}),
    "filesize-beats-sc-bytes.log": (VOD, {"requests": 2, "demand_bytes": 26_250_000, "videos": 1}),
    "contentlength-unread.csv": ((), {"demand_bytes": 22_500_000}),
    "meta-cdn-ranges.csv": ((), {"demand_bytes": 22_500_000, "videos": 2}),
    "runaway-watch.tsv": ((), {"requests": 6, "peers": 3, "videos": 2}),
    "thousands-points.csv": (("--decimal", "comma"), {"demand_seconds": 11_612}),
    "disjoint-segments.log": (VOD, {"offload": 0}),
    "abr-renditions.log": (VOD, {"offload": 0, "demand_bytes": 66_000_000}),
    "live-playlist.log": (("--video-pattern", "live/([^/]+)/"), {"offload": 0}),
    "poster-is-viewing.log": (VOD, {"requests": 1, "videos": 1}),
    "m4v-segments.log": (VOD, {"requests": 2, "videos": 1, "demand_seconds": 36}),
    "netflix-bookmark.csv": (("--segment", "4s"), {"mean_length_seconds": 6000, "offload": 0}),
    "caddy-empty-user-id.jsonl": (VOD, {**STANDARD, "offload": 1 / 3}),
    "nat-cmcd-sid.log": (VOD, {"requests": 3, "peers": 3, "mean_watch_seconds": 24}),
    "tautulli-title.jsonl": ((), {"videos": 3, "demand_seconds": 5690}),
    "absolute-url-pattern.log": (("--video-pattern", "^/vod/([^/]+)/"), STANDARD),
    "squid-end-time.log": ((), {"first_request_utc": SIX_PM, "peak_concurrency": 2}),
    "cloudfront-end-time.log": ((), {"first_request_utc": SIX_PM, "peak_concurrency": 2}),
    "shoutcast-x-duration.log": ((), {"first_request_utc": SIX_PM, "demand_seconds": 630}),
    "time-is-end.log": ((*VOD, "--columns", "elapsed=10"), {"first_request_utc": SIX_PM, "peak_concurrency": 4}),
    # Its first reply took ten seconds, and nginx writes the time when a reply ends.
    "request-time-is-latency.jsonl": ((), {"first_request_utc": "2024-03-31T17:59:50Z", "requests": 2}),
    "wowza-events.log": (
        (), {"requests": 3, "videos": 2, "demand_seconds": 1800, "first_request_utc": "2024-03-31T16:00:00Z"}
    ),
    "nginx-rtmp.log": ((), {"requests": 5, "peers": 3, "videos": 2, "demand_seconds": 1990}),
    "tautulli-wrapped.json": ((), {"requests": 5, "peers": 3, "videos": 3, "demand_seconds": 5690}),
    "jellyfin-ticks.csv": ((), {"videos": 3, "mean_length_seconds": 1237, "demand_seconds": 4230}),
    "liverec-ticks.csv": (("--columns", "time=4:10min,peer=1,video=3,end=5:10min"), {"demand_seconds": 6000}),
    "pandas-nan.jsonl": ((), {"requests": 5, "demand_seconds": 2820}),
    **{name: (VOD, STANDARD) for name in (
        "length-is-bytes.jsonl", "nasa-host-response.tsv", "alb-ip-port.log", "proxy-forwarded-for.log",
        "s3-access.log", "haproxy-http.log", "nginx-extra-fields.log", "bunny-pipes.log",
    )},
}
# These may instead bring a warning with the pattern that gives their number of videos.
NAMED_BY_QUERY = {"query-names-video.log": 3, "token-splits-video.log": 2}


class OperatorLogs(Case):
    def inspect(self, name, *options):
        done = self.vodemu("trace", "inspect", LOGS / name, *options, "--format", "csv")
        self.notes = done.stderr
        return next(csv.DictReader(io.StringIO(done.stdout)))

    def test_every_file_has_its_right_values(self):
        self.assertEqual({path.name for path in LOGS.iterdir()}, {*RIGHT, *NAMED_BY_QUERY})
        for name, (options, figures) in RIGHT.items():
            with self.subTest(name):
                found = self.inspect(name, *options)
                if figures.items() >= STANDARD.items():
                    self.assertIn("failed requests, left out: 1", self.notes)
                if "offload" in figures:
                    system = ("--caches", 1, "--capacity", "10GB", "--warmup", 0, "--policy", "lru")
                    found["offload"] = self.rows("run", "--trace", LOGS / name, *options, *system)[0]["offload"]
                for figure, value in figures.items():
                    if isinstance(value, str):
                        self.assertEqual(found[figure], value)
                    else:
                        self.assertAlmostEqual(float(found[figure]), value, delta=1e-3, msg=figure)

    def test_objects_are_larger_than_what_was_sent_of_them(self):
        for name, total in (("filesize-beats-sc-bytes.log", 2_250_000_000), ("meta-cdn-ranges.csv", 4_500_000_000)):
            written = self.vodemu("trace", "convert", LOGS / name, "--fetches").stdout
            sizes = {row["object"]: int(row["size"]) for row in csv.DictReader(io.StringIO(written))}
            self.assertEqual(sum(sizes.values()), total)

    def test_a_query_that_may_name_the_video(self):
        for name, videos in NAMED_BY_QUERY.items():
            found = self.inspect(name)
            if int(found["videos"]) != videos:
                advice = re.search(r"warning: .*(--video-pattern '[^']+')", self.notes)
                self.assertTrue(advice, self.notes)
                found = self.inspect(name, *shlex.split(advice[1]))
            self.assertEqual(int(found["videos"]), videos, name)

    def test_what_cannot_be_known_is_said(self):
        self.refused("trace", "inspect", LOGS / "thousands-points.csv", saying=[":2:", "--decimal comma"])
        self.inspect("runaway-watch.tsv")
        self.assertRegex(self.notes, r"warning: .*runaway-watch.tsv:\d")
        self.inspect("time-is-end.log")
        self.assertRegex(self.notes, "warning: .* --columns elapsed=10")


if __name__ == "__main__":
    main()
