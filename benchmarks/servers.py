"""Running a web server on loopback, and timing its replies as a reader gets them."""

import re
import socket
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from itertools import cycle
from pathlib import Path

from benchmarks.processes import Failed

_SECONDS_TO_START = 120


class Server:
    def __init__(self, process: subprocess.Popen[bytes], port: int) -> None:
        self._process, self._port = process, port

    def get(self, path: str) -> str:
        """On a new connection each time, since a kept one can wait for TCP's delayed acknowledgement."""
        with closing(HTTPConnection("127.0.0.1", self._port)) as connection:
            connection.request("GET", path)
            reply = connection.getresponse()
            text = reply.read().decode()
        if reply.status != 200 or "<error code=" in text:
            raise Failed(f"{path} was answered with {reply.status}: {text[-300:]}")
        return text

    def timer(self, paths: Sequence[str]) -> Callable[[], float]:
        """Each call times the next of these."""
        following = cycle(paths)
        self.get(paths[-1])

        def seconds() -> float:
            path, began = next(following), time.perf_counter()
            self.get(path)
            return time.perf_counter() - began

        return seconds

    @property
    def megabytes(self) -> float:
        """At the peak."""
        return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self._process.pid}/status").read_text())[0]) * 1024 / 1e6


@contextmanager
def serving(command: Sequence[object]) -> Iterator[Server]:
    """The command is given a free --port."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    words = [*map(str, command), "--port", str(port)]
    with subprocess.Popen(
        words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        try:
            _wait_for(process, port)
            yield Server(process, port)
        finally:
            process.terminate()


def _wait_for(process: subprocess.Popen[bytes], port: int) -> None:
    end = time.monotonic() + _SECONDS_TO_START
    while process.poll() is None and time.monotonic() < end:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise Failed(f"{process.args!r} did not start.")
