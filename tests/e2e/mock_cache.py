"""A small LRU cache on loopback, whose ways a test can change."""

import sys
import threading
from collections import OrderedDict
from contextlib import closing
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from support import SOURCE

sys.path.append(str(SOURCE / "tests/bench"))
from real_caches import free_ports


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    timeout = 20

    def setup(self):
        super().setup()
        self.server.connections += 1

    def do_GET(self):
        self.server.requests.append((self.path, self.headers["Range"]))
        self.server.answer(self, len(self.server.requests))

    def reply(self, body, status=200, headers=(), length=None):
        self.send_response(status)
        for name, value in [*headers, ("Content-Length", len(body) if length is None else length)]:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def serve(self, body=None):
        """The right reply, whole or by range."""
        body = self.server.lookup(self.path) if body is None else body
        if not self.headers["Range"]:
            return self.reply(body)
        first, last = map(int, self.headers["Range"].split("=")[1].split("-"))
        self.reply(body[first:last + 1], 206, [("Content-Range", f"bytes {first}-{last}/{len(body)}")])

    def log_message(self, *_):
        pass


class MockCache(ThreadingHTTPServer):
    """`answer(handler, number)` replies to the request of that number, from 1."""

    request_queue_size = 256

    def __init__(self, case, answer=lambda handler, _: handler.serve(), capacity=float("inf")):
        super().__init__(("127.0.0.1", 0), Handler)
        self.answer, self.capacity = answer, capacity
        self.held, self.requests = OrderedDict(), []
        self.connections = self.origin_bytes = 0
        self.lock, self.over = threading.Lock(), threading.Event()
        (self.origin_port,) = free_ports(1)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.ends = ("--target", self.url, "--origin", self.origin_port)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        case.addCleanup(self.stop)

    def stop(self):
        self.over.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """vodemu hangs up on a cache that fails."""

    def ask_origin(self, path, headers=None, method="GET"):
        with closing(HTTPConnection("127.0.0.1", self.origin_port, timeout=20)) as connection:
            connection.request(method, path, headers=headers or {})
            reply = connection.getresponse()
            body = reply.read()
        self.origin_bytes += len(body)
        return reply, body

    def lookup(self, path):
        with self.lock:
            body = self.held[path] = self.held.pop(path, None) or self.ask_origin(path)[1]
            while sum(map(len, self.held.values())) > self.capacity:
                self.held.popitem(last=False)
            return body
