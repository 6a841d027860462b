"""The emulator against Varnish, nginx, Traffic Server and ffmpeg. Each test skips without them."""

import re
import subprocess
import sys
import time
from contextlib import ExitStack

from support import SOURCE, Case, main

sys.path.append(str(SOURCE / "tests/bench"))
import real_caches

# 1,000 fetches of 100 kB, in which a cache of 8 MiB turns over many times.
WORKLOAD = (
    "--workload", "open", "--peers", 5, "--videos", 20, "--video-length", 40, "--duration", 800,
    "--warmup", 0, "--segment", 4, "--bitrate", "200kbit/s",
)
ORIGIN = """
daemon off; pid origin.pid; error_log stderr; events {{}}
http {{
    log_format bytes $body_bytes_sent; access_log origin.log bytes;
    client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; scgi_temp_path t; uwsgi_temp_path t;
    server {{ listen 127.0.0.1:{port}; root www; expires 1d; }}
}}
"""
# Rendition, where the player seeks to, and for how many seconds it plays.
SESSIONS = [(0, 0, 8), (1, 0, 6), (1, 14, 6), (0, 4, 10), (1, 2, 20), (0, 18, 6), (1, 0, 4), (0, 0, 24), (1, 16, 8)]


class RealCase(Case):
    def setUp(self):
        super().setUp()
        self.servers = ExitStack()
        self.addCleanup(self.servers.close)

    def need(self, *programs):
        for program in programs:
            if not real_caches.installed(program):
                self.skipTest(f"{program} is not installed")

    def cache(self, program, mebibytes):
        self.need(program)
        return self.servers.enter_context(real_caches.cache(program, self.folder / "cache", mebibytes))


class Driving(RealCase):
    def drive(self, cache, mebibytes, policies):
        rows = self.rows("drive", *cache.ends, *WORKLOAD, "--capacity", f"{mebibytes}MiB", "--policy", policies)
        return {row["policy"]: float(row["byte_offload"]) for row in rows}

    def test_varnish_is_lru_and_not_fifo(self):
        cache = self.cache("varnishd", 8)
        offload = self.drive(cache, 8, "lru,fifo")
        self.assertAlmostEqual(offload["measured"], offload["lru"], delta=0.01)
        self.assertGreater(abs(offload["measured"] - offload["fifo"]), 0.02)

    def test_nginx_and_its_own_log(self):
        offload = self.drive(self.cache("nginx", 256), 256, "lru")
        self.assertAlmostEqual(offload["measured"], offload["lru"], 9)
        self.servers.close()
        rows = self.rows("run", "--trace", "cache/access.log", "--log-format", nginx_log_format(),
                         "--caches", 1, "--capacity", "256MiB", "--policy", "lru")
        self.assertEqual([row["policy"] for row in rows], ["lru", "observed"])
        (sent,) = self.sql("SELECT value FROM run_notes WHERE name = 'origin_bytes'")
        self.assertEqual(round(float(rows[1]["server_bytes"])), sent["value"])

    def test_traffic_server(self):
        offload = self.drive(self.cache("traffic_server", 160), 160, "fifo")
        self.assertAlmostEqual(offload["measured"], offload["fifo"], delta=0.02)


def nginx_log_format():
    return re.search(r"log_format video '(.*)';", (real_caches.CONFIGURATIONS / "nginx.conf").read_text())[1]


class Circle(RealCase):
    """vodemu is neither the player, the cache nor the origin. It only reads the cache's log."""

    def ffmpeg(self, *words):
        subprocess.run(["ffmpeg", "-nostdin", "-v", "error", *map(str, words)], cwd=self.folder, check=True,
                       timeout=100, env={"PATH": real_caches.PATH})

    def serve_ladder(self, cache):
        """24 s of noise, so that it takes its bitrate, at two sizes and in segments of 2 s."""
        self.ffmpeg(
            "-f", "lavfi", "-i", "testsrc2=size=112x64:rate=10:duration=24,noise=alls=40:allf=t",
            "-map", 0, "-map", 0, "-c:v", "mpeg2video", "-g", 20, "-sc_threshold", 1000000000, "-s:v:0", "64x48",
            "-q:v", 4, "-threads", 1, "-f", "hls", "-hls_time", 2, "-hls_playlist_type", "vod", "-var_stream_map", "v:0 v:1",
            "-master_pl_name", "master.m3u8", "www/film/%v/index.m3u8",
        )
        self.write("origin.conf", ORIGIN.format(port=cache.origin_port))
        self.servers.enter_context(
            real_caches.serving('nginx -e stderr -p "$PWD" -c origin.conf', self.folder, cache.origin_port, 120)
        )

    def play(self, cache):
        for rendition, position, seconds in SESSIONS:
            self.ffmpeg("-http_multiple", 0, "-ss", position, "-i", f"{cache.url}/film/master.m3u8",
                        "-map", f"p:{rendition}", "-t", seconds, "-c", "copy", "-f", "null", "-")

    def emulated(self, log, log_format, capacity_bytes):
        """The origin's bytes by the emulator, having checked that its log and `observed` agree."""
        lru, observed = self.rows("run", "--trace", log, "--log-format", log_format, "--video-pattern", "^/([^/]+)/",
                                  "--caches", 1, "--capacity", f"{capacity_bytes}B", "--policy", "lru")
        self.assertEqual(observed["policy"], "observed")
        self.assertGreater(float(lru["demand_bytes"]), 1.2 * self.origin_bytes())
        # On a seek, ffmpeg may hang up. The cache then fetches more than its log says that it sent.
        misses = re.findall(r'(\d+) "bytes 0-\d+/(\d+)" miss', (self.folder / log).read_text(), re.I)
        unlogged = sum(int(size) - int(sent) for sent, size in misses)
        self.assertEqual(round(float(observed["server_bytes"])) + unlogged, self.origin_bytes())
        return round(float(lru["server_bytes"]) + float(lru["fill_bytes"]))

    def origin_bytes(self):
        return sum(map(int, (self.folder / "origin.log").read_text().split()))

    def ladder_bytes(self):
        return sum(file.stat().st_size for file in (self.folder / "www").rglob("*") if file.is_file())

    def test_through_nginx_which_holds_it_all(self):
        self.need("ffmpeg")
        cache = self.cache("nginx", 256)
        self.serve_ladder(cache)
        self.play(cache)
        self.servers.close()
        self.assertEqual(self.emulated("cache/access.log", nginx_log_format(), 256 << 20), self.origin_bytes())
        self.assertEqual(self.origin_bytes(), self.ladder_bytes())

    def test_through_varnish_which_must_evict(self):
        self.need("ffmpeg", "nginx")
        cache = self.cache("varnishd", 1)
        self.serve_ladder(cache)
        self.play(cache)
        time.sleep(0.5)  # Varnish logs a request after it has answered
        log_format = '%h %{usec}t "%r" %s %b "%{Content-Range}o" %{Varnish:hitmiss}x'
        log = self.write("varnish.log", subprocess.check_output(
            ["varnishncsa", "-d", "-n", cache.folder / "varnish", "-F", log_format], timeout=20))
        self.servers.close()
        self.assertGreater(self.origin_bytes(), 1.2 * self.ladder_bytes())
        # Varnish keeps under a KiB of headers with each of the ladder's 27 files.
        fewest, most = (self.emulated(log, log_format, (1 << 20) - 1024 * files) for files in (0, 27))
        self.assertTrue(fewest <= self.origin_bytes() <= most <= 1.1 * fewest, (fewest, self.origin_bytes(), most))


if __name__ == "__main__":
    main()
