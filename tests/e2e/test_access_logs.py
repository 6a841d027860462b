"""Access logs are replayed fetch by fetch, and neither demand nor hits are invented."""

import random
from collections import OrderedDict

from support import SOURCE, Case, main

SAMPLES = SOURCE / "tests" / "workloads" / "samples"
PATTERN = ("--video-pattern", "^/vod/([^/]+)/")
ONE_CACHE = ("--caches", 1, "--capacity", "1PB", "--policy", "lru")
HEADER = "time,client,url,status,bytes\n"
T = 1711908000  # 2024-03-31 18:00:00 UTC
SECOND = 625000  # bytes, at the default bitrate
MIB = 2**20


def log(*rows, header=HEADER):
    return header + "".join(",".join(map(str, row)) + "\n" for row in rows)


class LogCase(Case):
    def inspect(self, text, *options, **expected):
        path = self.write("t.log", text)
        self.notes = self.vodemu("trace", "inspect", path, *options).stdout
        (row,) = self.rows("trace", "inspect", path, *options)
        self.assertEqual({name: float(row[name]) for name in expected}, expected)

    def convert(self, *arguments):
        done = self.vodemu("trace", "convert", *arguments)
        self.notes = done.stderr
        return done.stdout.splitlines()[1:]

    def replay(self, path, *options):
        """Each policy's figures, with all that the server sent as `origin`."""
        rows = {}
        for row in self.rows("run", "--trace", path, *options):
            figures = {name: float(row[name]) for name in ("requests", "hits", "fetches", "fetch_hits", "fill_bytes")}
            origin = float(row["server_bytes"]) + float(row["fill_bytes"])
            rows[row["policy"]] = {**figures, "origin": round(origin, 1)}
        return rows


class Objects(LogCase):
    def test_a_missed_slice_is_fetched_whole(self):
        text = log(
            (0, "a", "/f.mp4", 206, 1000, "bytes 100-1099/2500000"),
            (10, "b", "/f.mp4", 206, 100, f"bytes {MIB - 50}-{MIB + 49}/2500000"),
            (20, "c", "/f.mp4", 200, 2500000, "-"),
            header="time,client,url,status,bytes,content_range\n",
        )
        self.inspect(text, requests=3, fetches=6, pieces=3, demand_bytes=2501100, videos_bytes=2500000)
        expected = {"requests": 3, "hits": 2, "fetches": 6, "fetch_hits": 3, "origin": 2500000}
        self.assertEqual(self.replay("t.log", *ONE_CACHE)["lru"], {**expected, "fill_bytes": 2 * MIB - 1050})
        self.inspect(text, "--slice", "2MB", fetches=4, pieces=2)
        for size in ("2%", 100):
            self.refused("trace", "inspect", "t.log", "--slice", size, saying="--slice", status=2)

    def test_headers_do_not_spill_into_the_next_slice(self):
        text = log((0, "a", "/f.mp4", 206, MIB + 300, f"0-{MIB - 1}", 9 * MIB), header="time,client,url,status,sent,range,size\n")
        self.inspect(text, demand_bytes=MIB + 300, pieces_bytes=MIB)

    def test_a_server_may_ignore_a_range_and_a_url_may_hold_one(self):
        self.inspect(log((0, "a", "/f", 200, 5000, "bytes=4000-"), header=HEADER[:-1] + ",range\n"), pieces_bytes=5000)
        text = log((0, "a", "/f?id=1&range=0-999", 200, 1000), (1, "a", f"/f?range={MIB}-{MIB + 9}&id=1", 200, 10))
        self.inspect(text, requests=1, videos=1, pieces=2, pieces_bytes=MIB + 10)

    def test_ranges_without_positions_follow_one_another(self):
        text = log(*((time, peer, "/f.mp4", 206, MIB) for time, peer in enumerate("aabab")))
        self.inspect(text, requests=2, pieces=3, videos_bytes=3 * MIB)
        self.assertIn("100.0% of demand is in ranges whose first byte is not known", self.notes)

    def test_tokens_do_not_part_objects_but_other_parameters_and_hosts_do(self):
        urls = ["/a?token=1&v=1", "http://x.example:80/a?v=1&X-Amz-Date=2", "/a?v=2", "https://y.example/a?v=1"]
        text = log(*((time, "c", url, 200, 1000) for time, url in enumerate(urls)))
        for query, objects in (("auto", 3), ("all", 4), ("none", 2), ("Token, v", 4), ("token", 3)):
            self.inspect(text, "--url-query", query, pieces=objects)
        self.inspect(text, "--video-pattern", "token=(.)", "--url-query", "none", requests=1)
        self.inspect(text, "--video-pattern", "^https?://([xy])", videos=1, pieces=1)

    def test_a_long_url_stops_nothing_unless_it_is_the_video(self):
        long = "x" * 9000
        text = log((0, "c", "/vod/a/1.ts?token=" + long, 200, 10), (1, "c", "/ad/" + long, 200, 10))
        self.inspect(text, *PATTERN, requests=1, demand_bytes=10)
        self.refused("trace", "inspect", "t.log", saying=["t.log:3:", "4,096 bytes"])

    def test_rows_without_bytes_are_no_video(self):
        text = log((0, "c", "/a.mp4", 200, "-"), (1, "c", "/b.mp4", 200, 0), (2, "c", "/c.mp4", 200, 70))
        self.inspect(text, requests=1, videos=1, demand_bytes=70)
        self.assertIn("requests with no bytes, left out: 2", self.notes)

    def test_without_byte_counts_a_segment_is_no_whole_video(self):
        rows = (0, "c", "/vod/a/i.m3u8", 200), (0, "c", "/vod/a/1.ts", 200), (4, "c", "/vod/a/2.ts", 200), (9, "c", "/vod/b/f.mp4", 200)
        text = log(*rows, header="time,client,url,status\n")
        self.inspect(text, *PATTERN, requests=2, demand_seconds=3608)
        self.assertIn("100.0% of demand is in requests without byte counts", self.notes)
        self.inspect(text, *PATTERN, "--catalog", self.write("c.csv", "video,length\nb,50\n"), demand_seconds=58)

    def test_a_listed_video_plays_at_its_own_rate(self):
        self.write("c.csv", "video,length,size\na,100,1000\nb,1,10\n")
        text = log((0, "c", "/vod/a/1.ts", 200, 50), (0, "c", "/vod/b/1.ts", 200, 50))
        self.inspect(text, *PATTERN, "--catalog", "c.csv", demand_seconds=10, demand_bytes=100, videos_bytes=1050)

    def test_what_cannot_be_replayed_is_refused(self):
        for rows, options, saying, status in (
            ([(0, "c", "/a", 200, 2**45)], (), "t.log:2: the object is larger", 1),
            ([(0, "c", "/a", 206, 2**43)], (), "raise --slice", 2),
            ([(0, "c", "/a", 200, 2**40)], ("--bitrate", 1), "100 years", 1),
            ([(0, "c", "/a", 200, 1)], ("--ladder", "1M,2M"), "leave --ladder out", 2),
        ):
            self.refused("trace", "inspect", self.write("t.log", log(*rows)), *options, saying=saying, status=status)


class Sessions(LogCase):
    def test_the_viewer_is_the_most_exact_id_on_its_row(self):
        text = log(
            (0, "10.0.0.1", "s1", "192.0.2.1", "/a?CMCD=sid%3D%22s9%22"),
            (1, "10.0.0.1", "", "192.0.2.1", "/a?CMCD=d%3D4000%2Csid%3D%22s2%22%2Csu"),
            (2, "10.0.0.1", "-", "192.0.2.1", "/a?CMCD=sid%253D%2522s3%2522"),
            (3, "10.0.0.1", "", "192.0.2.1", "/a?viewer=s4"),
            (4, "10.0.0.1", "", '"192.0.2.1:99, 10.0.0.2"', "/a"),
            (5, "192.0.2.2:50000", "", "-", "/a"),
            (6, "[2001:db8::1]:443", "", "unknown", "/a"),
            (7, "2001:db8::2", "", "", "/a"),
            (8, "10.0.0.1", '"cid=""x"",sid=""s5"""', "", "/a"),
            header="t,c,s,f,u\n",
        )
        options = ("--columns", "time=t,peer=c,session=s,forwarded=f,video=u", "--session-param", "viewer", "--video-pattern", ".*")
        peers = [row.split(",")[1] for row in self.convert(self.write("t.log", text), *options)]
        self.assertEqual(peers, "s1 s2 s3 s4 192.0.2.1 192.0.2.2 2001:db8::1 2001:db8::2 s5".split())

    def test_a_topology_of_addresses_still_serves_a_log_with_sessions(self):
        self.write("links.csv", "peer,cache\n192.0.2.1,A\n192.0.2.2,B\n")
        self.write("t.log", log(*((i, f"192.0.2.{i}:5", f"/a?CMCD=sid%3D%22{i}%22", 200, 9) for i in (1, 2))))
        self.assertEqual(self.replay("t.log", "--topology", "links.csv", "--capacity", "1GB", "--policy", "lru")["lru"]["hits"], 0)

    def test_each_row_goes_to_the_cache_that_served_it(self):
        rows = (0, "p", "ams", "MISS"), (10, "p", "fra", "MISS"), (20, "q", "ams", "HIT"), (30, "q", "fra", "MISS")
        self.write("t.log", log(*((*row, "/a.mp4", 1000) for row in rows), header="t,c,edge,result,url,bytes\n"))
        options = ("--columns", "time=t,peer=c,cache=edge,outcome=result,video=url,sent=bytes", "--capacity", "1GB", "--policy", "lru")
        figures = self.replay("t.log", *options)
        self.assertEqual({name: (row["hits"], row["origin"]) for name, row in figures.items()}, {"lru": (2, 2000), "observed": (1, 3000)})
        notes = self.vodemu("run", "--trace", "t.log", *options, "--caches", 5).stderr
        self.assertIn("--caches is not used with a trace that names its caches", notes)
        self.refused("run", "--follow", "--trace", "t.log", *options, saying="--topology", status=2)
        self.write("both.csv", "peer,cache\nams,europe\nfra,europe\n")
        for more in ((), ("--follow",)):
            self.assertEqual(self.replay("t.log", *options, "--topology", "both.csv", *more)["lru"]["origin"], 1000)
        self.write("one.csv", "peer,cache\nams,europe\n")
        self.refused("run", "--trace", "t.log", *options, "--topology", "one.csv", saying="t.log:3: the cache 'fra'")

    def test_a_viewing_may_name_its_cache_too(self):
        self.write("t.csv", "time,video,watch,site\n0,a,1,x\n5,a,1,y\n9,a,1,x\n")
        options = ("--columns", "time=1,video=2,watch=3,cache=4", "--capacity", 1, "--policy", "lru")
        self.assertEqual(self.replay("t.csv", *options)["lru"]["hits"], 1)

    def test_whole_downloads_stay_apart_and_a_wrong_bitrate_is_noticed(self):
        urls = "/a.mp4?t=1", "/a.mp4?t=2", "/watch?v=1"
        rows = self.convert(self.write("t.log", log(*((i, "c", url, 200, 2 * SECOND) for i, url in enumerate(urls)))))
        self.assertEqual([row.split(",", 2)[2] for row in rows], ["/a.mp4,2,2", "/a.mp4,2,2", "/watch?v=1,2,2"])
        self.inspect(log(*((10 * i, "c", f"/vod/a/{i}.m4s", 200, 2 * SECOND) for i in range(12))), *PATTERN, requests=1)
        self.assertIn("--bitrate 1Mbit/s", self.notes)

    def test_many_interleaved_viewings_are_joined_as_by_brute_force(self):
        draw = random.Random(1)
        hits = sorted((draw.randrange(5000), draw.randrange(40), draw.randrange(3)) for _ in range(3000))
        viewings, latest = [], {}
        for time, peer, video in hits:
            if (peer, video) not in latest or time - latest[peer, video][4] > 120:
                viewings.append([time - hits[0][0], peer, video, 0, 0])
                latest[peer, video] = viewings[-1]
            latest[peer, video][3:] = latest[peer, video][3] + 1, time
        self.inspect(log(*((time, peer, f"/vod/{video}/s.ts", 200, SECOND) for time, peer, video in hits)), *PATTERN, requests=len(viewings))
        rows = self.convert("t.log", *PATTERN)
        self.assertEqual([list(map(int, row.split(",")[:4])) for row in rows], [one[:4] for one in viewings])

    def test_convert_writes_viewings_and_says_what_they_lose(self):
        viewings = ["198.51.100.1,tide,12,12", "198.51.100.2,orchard,3,3", "198.51.100.1,tide,6,12"]
        for name, starts in (("nginx", (1, 8, 1800)), ("cloudfront", (0.988, 7.988, 1799.988)), ("squid", (0.993, 7.944, 1787.4))):
            with self.subTest(name):
                rows = self.convert(SAMPLES / f"{name}.log", *PATTERN)
                self.assertEqual(rows, [f"{T + start},{viewing}" for start, viewing in zip(starts, viewings)])
                for note in ("other than GET", "failed requests", "304 replies", "does not match"):
                    self.assertIn(f"{note}, left out: 1", self.notes)
                self.assertIn("pass --fetches", self.notes)
        path = SAMPLES / "nginx.log"
        self.assertEqual(len(self.convert(path, *PATTERN, "--viewing-gap", "1h")), 2)
        self.assertIn(f"{T + 8},198.51.100.2,/vod/orchard/film.mp4,3,3", self.convert(path))
        self.assertIn("warning: segments", self.notes)
        self.refused("trace", "inspect", path, "--video-pattern", "^/x/(.*)", saying=["no requests", "/vod/tide"])
        self.refused("trace", "inspect", path, "--video-pattern", "(", saying="--video-pattern", status=2)
        self.refused("trace", "convert", SAMPLES / "native.csv", "--fetches", saying="holds viewings", status=2)

    def test_beside_viewings_a_log_becomes_viewings(self):
        self.write("v.csv", f"time,peer,video,watch\n{T + 5},p,/vod/tide/,9\n")
        self.assertEqual(len(self.convert(SAMPLES / "nginx.log", "v.csv", *PATTERN)), 4)
        self.assertIn("mixes access logs with viewings", self.notes)


class RandomLogs(LogCase):
    """Against a model that knows only the rule: a row asks for its object, or for the slices that it covers."""

    SLICE = 4096

    def draw_rows(self, seed, step):
        """Rows of time, peer, URL, status, bytes sent, size and first byte. Some objects are fetched by range."""
        draw = random.Random(seed)
        endings = "ts m4s mp4 m3u8 jpg".split()
        objects = [(f"/vod/v{i % 5}/{i}.{draw.choice(endings)}", draw.randrange(1, 30000), draw.random() < 0.4) for i in range(40)]
        rows, time = [], T
        for _ in range(400):
            url, size, ranged = draw.choice(objects)
            first = draw.randrange(size) if ranged and draw.random() < 0.8 else None
            sent = draw.choice([size - (first or 0), draw.randint(1, size - (first or 0))])
            status = draw.choice([200 if first is None else 206] * 9 + [404, 304])
            time += draw.choice(step)
            rows.append((time, f"p{draw.randrange(6)}", url, status, sent, size, first))
        return rows

    def write_log(self, rows):
        draw = random.Random(0)
        lines = ((time, peer, f"{url}?token={draw.random()}", *rest, "" if first is None else f"bytes={first}-") for time, peer, url, *rest, first in rows)
        return self.write("t.log", log(*lines, header="time,client,url,status,sent,size,range\n"))

    def pieces(self, rows):
        """Each piece that is asked for in turn, with its size."""
        rows = [row for row in rows if row[3] < 300]
        sliced = {row[2] for row in rows if row[6] is not None}
        for _, _, url, _, sent, size, first in rows:
            step, first = self.SLICE if url in sliced else size, first or 0
            for begin in range(first - first % step, first + sent, step):
                yield (url, begin), min(step, size - begin)

    def test_demand_is_the_sum_of_the_rows_and_each_piece_is_sent_once(self):
        for seed in range(8):
            with self.subTest(seed):
                rows = self.draw_rows(seed, (0, 0, 1, 30))
                if seed % 2:
                    random.Random(seed).shuffle(rows)
                options = (*PATTERN, "--slice", self.SLICE, "--bitrate", ("5M", "3.3k")[seed // 4], "--caches", 1, "--capacity", "1PB")
                figures = self.replay(self.write_log(rows), *options, "--policy", "none,lru,sieve,belady")
                pieces = list(self.pieces(rows))
                self.assertEqual(figures.pop("none")["origin"], sum(row[4] for row in rows if row[3] < 300))
                for row in figures.values():
                    self.assertEqual(row["origin"], sum(dict(pieces).values()))
                    self.assertEqual((row["fetches"], row["fetch_hits"]), (len(pieces), len(pieces) - len(dict(pieces))))

    def test_a_small_cache_is_an_lru_over_the_pieces(self):
        for seed in range(4):
            rows, held, origin = self.draw_rows(seed, (1, 30)), OrderedDict(), 0
            for piece, size in self.pieces(rows):
                origin += 0 if piece in held else size
                held[piece] = size
                held.move_to_end(piece)
                while sum(held.values()) > 100000:
                    held.popitem(last=False)
            options = (*PATTERN, "--slice", self.SLICE, "--caches", 1, "--capacity", "100kB", "--policy", "lru")
            self.assertEqual(self.replay(self.write_log(rows), *options)["lru"]["origin"], origin)

    def test_a_followed_log_sends_no_byte_twice(self):
        """It learns late that an object is sliced or larger, so its pieces may differ, but not their bytes."""
        for seed in range(4):
            rows = self.draw_rows(seed, (0, 1, 30))
            counted = [row for row in rows if row[3] < 300]
            options = ("--follow", *PATTERN, "--slice", self.SLICE, "--caches", 1, "--capacity", "1PB", "--policy", "none,lru")
            whole = {row[2]: row[5] for row in reversed(counted) if next(one for one in counted if one[2] == row[2])[6] is None}
            slices = {piece: size for piece, size in self.pieces(rows) if piece[0] not in whole}
            figures = self.replay(self.write_log(rows), *options)
            self.assertEqual(figures["none"]["origin"], sum(row[4] for row in counted))
            self.assertEqual(figures["lru"]["origin"], sum(whole.values()) + sum(slices.values()))
            unsized = [(*row[:3], 200, row[4]) for row in counted]
            largest = {url: max(row[4] for row in unsized if row[2] == url) for _, _, url, *_ in unsized}
            self.assertEqual(self.replay(self.write("t.log", log(*unsized)), *options)["lru"]["origin"], sum(largest.values()))
        self.refused("run", "--trace", "t.log", *options, "--follow-objects", 3, saying="raise --follow-objects")

    def test_converted_fetches_replay_as_the_log_does(self):
        rows = [(time, peer, url, status, sent, "HIT" if sent % 3 else "MISS") for time, peer, url, status, sent, *_ in self.draw_rows(1, (0, 0.25, 30))]
        self.write("t.log", log(*rows, header=HEADER[:-1] + ",cache_status\n"))
        self.convert("t.log", *PATTERN, "--fetches", "--out", "f.csv")
        options = ("--slice", self.SLICE, "--caches", 3, "--links", 2, "--capacity", "20%", "--policy", "lru,hybrid")
        figures = self.replay("t.log", *PATTERN, *options)
        self.assertEqual(list(figures), ["lru", "hybrid", "observed"])
        self.assertEqual(self.replay("f.csv", *options), figures)


if __name__ == "__main__":
    main()
