"""Starts the caches of docs/caches on loopback, each by the command at the top of its file."""

import json
import math
import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Iterator

CONFIGURATIONS = Path(__file__).resolve().parents[2] / "docs/caches"
FILES = {"varnishd": "varnish.vcl", "nginx": "nginx.conf", "traffic_server": "trafficserver/records.config"}
# Debian keeps servers where an ordinary user's PATH does not look.
PATH = f"{os.environ['PATH']}:/usr/sbin"
START_SECONDS = 60


def installed(program: str) -> bool:
    return shutil.which(program, path=PATH) is not None


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        ports = [probe.getsockname()[1] for probe in probes]
    return ports


def accepts(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(1)
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def serving(command: str, folder: Path, port: int, lifetime_seconds: int) -> Iterator[None]:
    """The server stops by itself after its lifetime, even if this process is killed."""
    words = ["timeout", "-k", "5", str(lifetime_seconds), "sh", "-c", f"exec {command}"]
    log = folder / f"{port}.out"
    with log.open("w") as output:
        server = subprocess.Popen(
            words, cwd=folder, env={**os.environ, "PATH": PATH}, stdin=subprocess.DEVNULL,
            stdout=output, stderr=output,
        )
    try:
        deadline = time.monotonic() + START_SECONDS
        while not accepts(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command} did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield
    finally:
        server.terminate()
        server.wait()


@dataclass(frozen=True)
class Cache:
    program: str
    folder: Path
    port: int
    origin_port: int

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    @property
    def ends(self) -> list[str]:
        """The options of `vodemu drive` that name it."""
        return ["--target", self.url, "--origin", str(self.origin_port)]

    def objects(self) -> int:
        """How many nginx or Varnish holds, by its own count."""
        if self.program == "nginx":
            return sum(len(os.listdir(level)) for level in (self.folder / "nginx-cache").glob("*"))
        command = ["varnishstat", "-1", "-f", "MAIN.n_object", "-n", str(self.folder / "varnish")]
        return int(subprocess.check_output(command).split()[1])

    def room_for(self, body_bytes: float) -> float:
        """How many Traffic Server holds. Its directory goes on counting what has been overwritten, so
        this follows from its counters of room and of headers, and from the sizes that an entry of the
        directory can express: 64 steps of 512 bytes, or of 8, 64 or 512 times that."""
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=10)) as connection:
            connection.request("GET", "/_stats")
            counters = json.load(connection.getresponse())["global"]
        room, header_bytes, headers = (
            int(counters[f"proxy.process.cache.{name}"]) for name in ("bytes_total", "hdr_marshal_bytes", "hdr_marshals")
        )
        size = body_bytes + header_bytes / headers
        step = next(step for step in (512, 4096, 32768, 262144) if size <= 64 * step)
        return room / (math.ceil(size / step) * step)


def fast_clock(command: str, configuration: Path, times: int) -> str:
    """libfaketime speeds up nginx's clock. Its time limits are lengthened to match."""
    limits = "client_header client_body send keepalive proxy_connect proxy_read proxy_send".split()
    lines = "".join(f"{limit}_timeout {60 * times}s;" for limit in limits)
    configuration.write_text("env FAKETIME;" + configuration.read_text().replace("http {", "http {" + lines))
    return f"env LD_PRELOAD='/usr/$LIB/faketime/libfaketime.so.1' FAKETIME='+0 x{times}' {command}"


@contextmanager
def cache(program: str, folder: Path, mebibytes: int, lifetime_seconds: int = 120, clock: int = 1) -> Iterator[Cache]:
    """An empty cache, with its files in the new `folder`. Only its ports and size are changed."""
    port, origin_port = free_ports(2)
    values = {"8080": str(port), "8081": str(origin_port), "256m": f"{mebibytes}m", "256M": f"{mebibytes}M"}
    for source in filter(Path.is_file, CONFIGURATIONS.rglob("*")):
        copy = folder / source.relative_to(CONFIGURATIONS)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(re.sub("|".join(values), lambda found: values[found[0]], source.read_text()))
    # Started by root, nginx works as nobody.
    folder.parent.chmod(0o755)
    configuration = folder / FILES[program]
    command = "\n".join(re.findall(r"^#   (.*)", configuration.read_text(), re.M))
    if clock > 1:
        command = fast_clock(command, configuration, clock)
    with serving(command, folder, port, lifetime_seconds):
        yield Cache(program, folder, port, origin_port)
