"""vodemu drive against a mock cache on loopback: what it measures, and each way of failing."""

import os
import signal
import socket
import threading
import time
import zlib

from mock_cache import MockCache, free_ports
from support import Case, main

# A second is 1,000 bytes.
SEGMENTS = ("--segment", 4, "--bitrate", 8000)
# x lasts 10 s. In a cache of 8 s: x0 and x1 miss, x1 hits, x2 misses and evicts x0, x0 misses.
EXAMPLE = "time,video,offset,watch,length\n0,x,0,5,10\n20,x,5,5,10\n25,x,0,0,10\n30,x,0,1,10\n"
GENERATED = ("--peers", 5, "--videos", 8, "--video-length", 30, "--duration", 300, *SEGMENTS)
RANGES = (
    "time,peer,video,object,sent,size,range,outcome\n"
    "0,a,v,/film,1000,4096,bytes=0-999,MISS\n10,b,v,/film,1024,4096,bytes=0-1023,MISS\n"
    "20,a,v,/film,500,4096,bytes=2048-2547,MISS\n30,a,v,/small,700,700,,MISS\n"
)
SAME = "requests, hits, fetches, fetch_hits, demand_seconds, server_bytes, fill_bytes, peak_server_load"


class Drive(Case):
    def example(self):
        return ("--trace", self.write("example.csv", EXAMPLE), *SEGMENTS, "--capacity", "8000B")

    def summary(self, policy, columns=SAME):
        return self.sql(f"SELECT {columns} FROM run_summary WHERE policy = ? ORDER BY run_id", policy)[-1]

    def note(self, name):
        return self.sql("SELECT value FROM run_notes WHERE name = ? ORDER BY run_id", name)[-1]["value"]

    def assert_measures(self, cache, options, origin_bytes):
        self.vodemu("drive", *cache.ends, *options)
        self.assertEqual((cache.origin_bytes, self.note("origin_bytes")), (origin_bytes, origin_bytes))
        measured = self.summary("measured")
        self.assertAlmostEqual(measured["server_bytes"] + measured["fill_bytes"], origin_bytes, 3)
        return measured


class Measuring(Drive):
    def test_the_worked_example(self):
        cache = MockCache(self, capacity=8000)
        measured = self.assert_measures(cache, self.example(), 14000)
        self.assertEqual(list(measured.values()), [4, 1, 5, 1, 18, 14000, 0, 1])
        self.assertEqual(measured, self.summary("lru"))
        self.assertEqual([path for path, _ in cache.requests],
                         ["/0/0-4000.ts", "/0/1-4000.ts", "/0/1-4000.ts", "/0/2-2000.ts", "/0/0-4000.ts"])
        self.assertEqual(cache.connections, 1)

    def test_a_true_lru_is_predicted_in_every_bucket(self):
        cache = MockCache(self, capacity=250000)
        done = self.vodemu("drive", *cache.ends, *GENERATED, "--capacity", "250kB", "--warmup", 50,
                           "--ladder", "8000:50%,16000:50%", "--policy", "fifo,lru", "--report", "r.html")
        self.assertIn("Nearest to it: lru, 0.0 points", done.stdout)
        self.assertNotIn("warning", done.stderr)
        series = "SELECT t, demand, server_load, total_gbps FROM load_series WHERE policy = ? ORDER BY t"
        self.assertEqual(self.sql(series, "measured"), self.sql(series, "lru"))
        self.assertNotEqual(self.sql(series, "measured"), self.sql(series, "fifo"))
        self.assertEqual(self.summary("measured", "status")["status"], "complete")
        self.assertIn("measured", (self.folder / "r.html").read_text())

    def test_the_prediction_is_that_of_run_and_its_fingerprint_is_not(self):
        options = (*GENERATED, "--caches", 1, "--capacity", 2, "--policy", "hybrid")
        self.vodemu("drive", *MockCache(self).ends, *options)
        driven = self.summary("hybrid")
        self.vodemu("run", *options)
        self.assertEqual(driven, self.summary("hybrid"))
        self.assertEqual(len(self.sql("SELECT DISTINCT fingerprint FROM runs")), 2)

    def test_a_log_is_asked_for_by_range_and_the_rest_of_a_slice_is_fill(self):
        cache = MockCache(self)
        options = ("--trace", self.write("log.csv", RANGES), "--slice", "1KiB", "--capacity", "1MB")
        measured = self.assert_measures(cache, options, 1024 + 1024 + 700)
        self.assertEqual([asked for _, asked in cache.requests], ["bytes=0-999", None, "bytes=0-499", None])
        self.assertAlmostEqual(measured["fill_bytes"], 24 + 524, 3)
        for name, value in self.summary("lru").items():
            self.assertAlmostEqual(measured[name], value, 6, name)
        self.assertAlmostEqual(self.summary("observed")["server_bytes"], 1000 + 1024 + 500 + 700, 3)
        rows = self.rows("runs", 1)
        self.assertEqual([row["policy"] for row in rows], ["lru", "measured", "observed"])

    def test_a_cache_that_holds_only_the_first_quarter(self):
        def answer(handler, _):
            server, path = handler.server, handler.path
            if path not in server.held:
                return handler.serve()
            quarter = len(server.held[path]) // 4
            handler.serve(server.held[path][:quarter] + server.ask_origin(path, {"Range": f"bytes={quarter}-"})[1])

        measured = self.assert_measures(MockCache(self, answer), self.example(), 10000 + 2 * 3000)
        self.assertEqual((measured["fetch_hits"], measured["fill_bytes"]), (0, 0))

    def test_prefetching_is_fill(self):
        def answer(handler, _):
            handler.server.lookup("/0/2-2000.ts")
            handler.serve()

        measured = self.assert_measures(MockCache(self, answer), self.example(), 10000)
        self.assertEqual((measured["fetch_hits"], measured["fill_bytes"]), (3, 2000))

    def test_chunks_closed_connections_and_ignored_ranges_are_all_valid(self):
        def answer(handler, number):
            body = handler.server.lookup(handler.path)
            handler.close_connection = True  # and does not say so
            if number % 2:
                handler.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n" + body)
            else:
                chunks = b"".join(b"%x\r\n%s\r\n" % (len(part), part) for part in (body[:9], body[9:], b""))
                handler.wfile.write(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n" + chunks)

        options = ("--trace", self.write("log.csv", RANGES), "--slice", "1KiB")
        self.assert_measures(MockCache(self, answer), options, 1024 + 1024 + 700)
        self.assertEqual(self.note("dropped_requests"), 1)  # the third, which follows HTTP/1.1

    def test_large_chunks_on_several_connections(self):
        def answer(handler, _):
            body = handler.server.lookup(handler.path)
            handler.wfile.write(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n")
            for part in (body[:5000], body[5000:600000], body[600000:], b""):
                handler.wfile.write(b"%x\r\n%s\r\n" % (len(part), part))

        trace = self.write("t.csv", "time,video,watch,length\n0,x,4,4\n0,y,4,4\n0,z,4,4\n0,x,4,4\n")
        options = ("--trace", trace, "--segment", 4, "--bitrate", "2M", "--pace", 1)
        self.assert_measures(MockCache(self, answer), options, 3_000_000)

    def test_a_cache_that_was_not_empty(self):
        cache = MockCache(self)
        self.assertNotIn("not empty", self.vodemu("drive", *cache.ends, *self.example()).stderr)
        self.assertEqual(self.vodemu("drive", *cache.ends, *self.example()).stderr.count("not empty"), 1)
        self.assertEqual((self.note("earlier_copies"), self.note("origin_bytes")), (5, 0))

    def test_rounding_to_whole_bytes_is_told(self):
        done = self.vodemu("drive", *MockCache(self).ends, *self.example(), "--bitrate", 21)
        self.assertIn("whole bytes", done.stderr)


class Origin(Drive):
    def while_driving(self, probe):
        """Calls probe(cache, path) during the first request, which is for 600,000 bytes."""
        found = []

        def answer(handler, _):
            found.append(probe(handler.server, handler.path))
            handler.serve()

        trace = self.write("one.csv", "time,video,watch,length\n0,x,4,4\n")
        self.vodemu("drive", *MockCache(self, answer).ends, "--trace", trace, "--segment", 4, "--bitrate", "1.2M")
        return found[0]

    def test_ranges_validators_and_strangers(self):
        def probe(cache, path):
            whole, body = cache.ask_origin(path)
            tag = whole.headers["ETag"]
            asked = [
                (path, {"Range": "bytes=300000-599998"}), (path, {"Range": "bytes=-7", "If-Range": tag}),
                (path, {"Range": "bytes=0-0", "If-Range": '"old"'}), (path, {"Range": "bytes=600000-"}),
                (path, {"If-None-Match": tag}), (path, {}, "HEAD"), ("/cdn" + path + "?token=1",),
                ("/0/0-600001.ts",), ("/0/1-600000.ts",), ("/",),
            ]
            return whole, body, [cache.ask_origin(*words) for words in asked]

        whole, body, replies = self.while_driving(probe)
        self.assertIn("max-age=31536000", whole.headers["Cache-Control"])
        self.assertGreater(len(zlib.compress(body)), 600000)
        self.assertEqual([(reply.status, got) for reply, got in replies], [
            (206, body[300000:599999]), (206, body[-7:]), (200, body), (416, b""), (304, b""), (200, b""),
            (200, body), (404, b""), (404, b""), (404, b""),
        ])
        self.assertEqual(replies[0][0].headers["Content-Range"], "bytes 300000-599998/600000")
        self.assertEqual(replies[5][0].headers["Content-Length"], "600000")
        self.assertEqual(self.note("origin_bytes"), 4 * 600000 + 299999 + 7)

    def test_it_listens_on_one_loopback_address_and_caps_its_connections(self):
        def probe(cache, path):
            with open("/proc/net/tcp") as table:
                bound = [row[1] for row in map(str.split, table) if row[3] == "0A"]
            address = ("127.0.0.1", cache.origin_port)
            idle = [socket.create_connection(address) for _ in range(2 * 64 + 64)]
            with socket.create_connection(address, timeout=10) as extra:
                extra.settimeout(0.5)
                extra.sendall(f"HEAD {path} HTTP/1.0\r\n\r\n".encode())
                try:
                    early = extra.recv(12)
                except socket.timeout:
                    early = None
                for connection in idle:
                    connection.close()
                extra.settimeout(10)
                late = extra.recv(12)
            return [place[:8] for place in bound if int(place[9:], 16) == cache.origin_port], early, late

        self.assertEqual(self.while_driving(probe), (["0100007F"], None, b"HTTP/1.0 200"))


class Pacing(Drive):
    def together(self, count):
        rows = "".join(f"0,v{i},4,4\n" for i in range(count))
        return ("--trace", self.write("t.csv", "time,video,watch,length\n" + rows), *SEGMENTS)

    def test_fetches_keep_their_times(self):
        times = []
        cache = MockCache(self, lambda handler, _: (times.append(time.monotonic()), handler.serve()), 8000)
        started = time.monotonic()
        self.assert_measures(cache, (*self.example(), "--pace", 20), 14000)
        for arrived, due in zip(times, (0, 4, 20, 24, 30)):
            self.assertGreaterEqual(arrived - started, due / 20)

    def test_they_overlap_up_to_the_cap(self):
        meeting = threading.Barrier(3, timeout=8)
        cache = MockCache(self, lambda handler, _: (meeting.wait(), handler.serve()))
        self.assert_measures(cache, (*self.together(9), "--pace", 1, "--connections", 3), 9 * 4000)
        self.assertEqual(cache.connections, 3)

    def test_fetches_that_share_one_request_are_one_miss(self):
        meeting = threading.Barrier(3, timeout=8)
        cache = MockCache(self, lambda handler, _: (meeting.wait(), handler.serve()))
        trace = self.write("t.csv", "time,video,watch,length\n" + "0,x,4,4\n" * 3)
        measured = self.assert_measures(cache, ("--trace", trace, *SEGMENTS, "--pace", 1), 4000)
        self.assertEqual(measured["fetch_hits"], 2)

    def test_it_says_when_it_fell_behind(self):
        cache = MockCache(self, lambda handler, _: (time.sleep(0.15), handler.serve()))
        done = self.vodemu("drive", *cache.ends, *self.together(3), "--pace", 1, "--connections", 1)
        self.assertIn("fell behind its pace: ", done.stderr)
        self.assertGreaterEqual(self.note("worst_lag_seconds"), 0.3)
        self.assertGreaterEqual(self.note("late_fetches"), 2)


class Failing(Drive):
    def assert_fails(self, fault, saying, *options):
        """The fourth request, at 24 s, meets the fault. What came before is kept, as interrupted."""
        cache = MockCache(self, lambda handler, number: handler.serve() if number < 4 else fault(handler))
        self.refused("drive", *cache.ends, *self.example(), *options, saying=[saying, cache.url + "/0/2-2000.ts"])
        columns = "status, demand_seconds, server_seconds"
        for policy in ("measured", "lru"):
            self.assertEqual(list(self.summary(policy, columns).values()), ["interrupted", 12, 8])
        self.assertEqual(self.sql("SELECT * FROM run_summary WHERE status = 'complete'"), [])
        return cache

    def test_absent(self):
        port, origin = free_ports(2)
        with socket.socket() as held:  # bound but not listening, so that it stays ours
            held.bind(("127.0.0.1", port))
            self.refused("drive", "--target", f"http://127.0.0.1:{port}", "--origin", origin, *self.example(),
                         saying="cannot connect to the cache")
        self.assertEqual(self.sql("SELECT * FROM run_summary"), [])

    def test_stalls(self):
        self.assert_fails(lambda handler: handler.server.over.wait(20), "stalled", "--timeout", 1)

    def test_drips(self):
        def drip(handler):
            body = handler.server.lookup(handler.path)
            handler.reply(b"", length=len(body))
            for i in range(200):
                handler.wfile.write(body[i:i + 1])
                time.sleep(0.1)

        self.assert_fails(drip, "stalled", "--timeout", 1)

    def test_dies(self):
        def between_replies(handler):
            handler.server.stop()
            handler.close_connection = True

        def within_a_reply(handler):
            handler.reply(handler.server.lookup(handler.path)[:700], length=2000)
            handler.close_connection = True

        self.assert_fails(between_replies, "went away after 3 replies")
        self.assert_fails(within_a_reply, "after 700 of the reply's 2000 bytes")

    def test_stalls_within_a_large_chunk(self):
        def answer(handler, _):
            body = handler.server.lookup(handler.path)
            handler.wfile.write(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n%s" % (len(body), body[:-1]))

        self.refused("drive", *MockCache(self, answer).ends, *self.example(), "--bitrate", "2M", "--timeout", 0.5,
                     saying="stalled")

    def test_errors(self):
        self.assert_fails(lambda handler: handler.reply(b"busy", 503), "error 503")
        self.assert_fails(lambda handler: handler.wfile.write(b"220 mail\r\n\r\n"), "not valid HTTP")

    def test_wrong_bytes(self):
        def flipped(handler):
            body = bytearray(handler.server.lookup(handler.path))
            body[1999] ^= 1
            handler.reply(body)

        def unbounded(handler):
            handler.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n" + handler.server.lookup(handler.path) + b"!")

        self.assert_fails(flipped, "differs from the origin's at byte 1999")
        self.assert_fails(lambda handler: handler.reply(handler.server.lookup("/0/0-4000.ts")[:2000]), "wrong bytes")
        self.assert_fails(lambda handler: handler.reply(b"short"), "a length of 5, not 2000")
        self.assert_fails(unbounded, "too long")
        self.assert_fails(
            lambda handler: handler.reply(handler.server.lookup(handler.path), 206, [("Content-Range", "bytes 1-2000/2001")]),
            "sent the range",
        )

    def test_a_signal(self):
        reached = threading.Event()
        cache = MockCache(self, lambda handler, number: handler.serve() if number < 4 else reached.set())
        process = self.start("drive", *cache.ends, *self.example())
        self.assertTrue(reached.wait(20))
        process.send_signal(signal.SIGINT)
        self.assertIn("interrupted", process.communicate(timeout=20)[0])
        self.assertEqual(process.returncode, 130)
        self.assertEqual(list(self.summary("measured", "status, demand_seconds").values()), ["interrupted", 12])

    def test_no_redirect_is_followed(self):
        other = MockCache(self)
        self.assert_fails(lambda handler: handler.reply(b"", 302, [("Location", other.url)]), "no redirect")
        self.assertEqual(other.connections, 0)


class Guards(Drive):
    def test_no_proxy_is_used(self):
        proxy = MockCache(self)
        names = ("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY")
        environment = {**os.environ, **dict.fromkeys(names, proxy.url), "no_proxy": "", "NO_PROXY": ""}
        self.vodemu("drive", *MockCache(self).ends, *self.example(), env=environment)
        self.assertEqual(proxy.connections, 0)

    def test_a_target_that_is_not_plainly_loopback_needs_consent(self):
        # 127.1 is the mock's own address, but only a resolver would know.
        cache = MockCache(self)
        drive = ("drive", "--target", f"http://127.1:{cache.server_port}", "--origin", cache.origin_port, *self.example())
        self.refused(*drive, saying="add --allow-remote", status=2)
        scenario = self.write("s.ini", "allow-remote = true\n")
        self.refused(*drive, "--scenario", scenario, saying="only on the command line", status=2)
        self.assertEqual(cache.connections, 0)
        self.vodemu(*drive, "--allow-remote")
        self.assertEqual(len(cache.requests), 5)

    def test_wrong_usage_sends_nothing(self):
        cache = MockCache(self)
        routed = self.write("r.csv", "time,video,object,sent,site\n0,v,/a,9,ams\n1,v,/a,9,fra\n")
        for words, saying in [
            (("--origin", cache.origin_port, *GENERATED), "--target"),
            (("--target", cache.url, *GENERATED), "--origin"),
            ((*cache.ends, "--peers", 5), "add --segment"),
            ((*cache.ends, *GENERATED, "--caches", 2), "one cache"),
            ((*cache.ends, "--trace", routed, "--columns", "cache=site"), "names several"),
            ((*cache.ends, *GENERATED, "--bitrate", "100Gbit/s"), "16 GiB"),
            ((*cache.ends, *GENERATED, "--policy", "lur"), "did you mean"),
        ]:
            self.refused("drive", *words, saying=saying, status=2)
        self.refused("drive", "--target", cache.url, "--origin", cache.server_port, *GENERATED, saying="cannot listen")
        self.assertEqual(cache.connections, 0)


if __name__ == "__main__":
    main()
