import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

import httpx
import pytest

from editdesk.desk.reading import records
from editdesk.web import files, server
from tests.desk.site.steps import revised
from tests.support import carried
from tests.web.visiting import eventually, serving

CONTENT = bytes(range(256)) * 100_000
"""More than the system's buffers take, and than waitress holds for one reader."""


@pytest.fixture
def record_id(desk):
    return desk.live(files=[carried("big.dat", CONTENT)])


def stalled_reader(address, path, more="", times=1):
    """It reads the status line, and then nothing."""
    reader = socket.create_connection(("127.0.0.1", urlsplit(address).port), timeout=60)
    reader.sendall(f"GET {path} HTTP/1.1\r\nHost: x\r\n{more}\r\n".encode() * times)
    assert reader.recv(10, socket.MSG_WAITALL) == b"HTTP/1.1 2"
    return reader


def test_stalled_readers_hold_no_thread_no_transaction_and_no_editor(desk, record_id):
    path = f"/records/{record_id}/files/big.dat"
    with serving(desk) as address, ExitStack() as readers:
        for _ in range(server.THREADS):
            for more, times in (("", 1), ("Range: bytes=5-\r\n", 1), ("", 3)):
                readers.enter_context(stalled_reader(address, path, more, times))
        eventually(lambda: desk.opened.database.backend.engine.pool.checkedout() == 0)
        revised(desk, record_id, volume="2")
        part = httpx.get(address + path, headers={"Range": "bytes=1000-5000999"}, trust_env=False)
        assert (part.status_code, part.content == CONTENT[1000:5_001_000]) == (206, True)


@pytest.mark.parametrize("cause", ["stalled", "cut short"])
def test_a_download_that_cannot_end_is_closed_with_its_file(desk, record_id, monkeypatch, caplog, cause):
    opened, stored_bytes = [], files.stored_bytes
    monkeypatch.setattr(files, "stored_bytes", lambda *given: opened.append(stored_bytes(*given)) or opened[-1])
    with serving(desk) as address, stalled_reader(address, f"/records/{record_id}/files/big.dat") as reader:
        if cause == "stalled":
            monkeypatch.setattr(server, "IDLE_SECONDS", 0)
        else:
            desk.opened.blobs.path(records.show(desk.guest, record_id).files[0].sha256).write_bytes(b"")
            assert sum(map(len, iter(lambda: reader.recv(1 << 20), b""))) < len(CONTENT)
        eventually(lambda: opened[0].closed)
    assert "127.0.0.1" not in caplog.text


def test_overlong_requests_are_refused(desk):
    def status(request):
        with socket.create_connection(("127.0.0.1", urlsplit(address).port), timeout=60) as client:
            client.sendall(request.encode())
            return client.recv(12, socket.MSG_WAITALL)[-3:]

    with serving(desk) as address:
        assert status(f"GET /search?q={'x' * server.MOST_HEADER_BYTES} HTTP/1.1\r\n\r\n") == b"431"
        assert status(f"POST /oai HTTP/1.1\r\nContent-Length: {server.MOST_BODY_BYTES + 1}\r\n\r\n") == b"413"
