import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import httpx
import pytest

from tests.cli.running import run


@contextmanager
def program(*words, **variables):
    command = [sys.executable, "-m", "editdesk", *map(str, words), "--port", "0"]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=os.environ | variables, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_says_where_it_listens_and_a_signal_stops_it_quietly(desk, stop):
    with program("--desk", desk.folder, "serve", "--json") as server:
        said = json.loads(server.stdout.readline())
        assert said == {"address": said["url"], "url": said["address"], "folder": str(desk.folder)}
        assert httpx.get(f"{said['address']}/nothing", trust_env=False).status_code == 404
        server.send_signal(stop)
        assert (server.communicate(timeout=60), server.returncode) == (("", ""), 0)


def test_the_demo_is_served_without_a_terminal(tmp_path):
    with program("demo", "--serve", XDG_CACHE_HOME=str(tmp_path)) as server:
        address = server.stdout.readline().split()[4]
        assert httpx.get(f"{address}/nothing", trust_env=False).status_code == 404


def test_a_taken_port_is_named(desk):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        result = run(desk, "serve", "--port", str(port))
    assert (result.code, result.out) == (1, "")
    assert f"Port {port} of 127.0.0.1 is taken" in result.err


@pytest.mark.parametrize("host", ["", "a..b", "x" * 300])
def test_what_cannot_be_a_host_is_refused(desk, host):
    result = run(desk, "serve", "--host", host, "--port", "0")
    assert (result.code, "There is no host" in result.err) == (1, True)


def test_the_demo_takes_a_port_only_to_serve(desk):
    result = run(desk, "demo", "--port", "9000")
    assert (result.code, "add --serve" in result.err) == (2, True)
