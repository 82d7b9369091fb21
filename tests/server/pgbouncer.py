"""A PgBouncer of the test's own, on a high loopback port, in front of the tests' PostgreSQL."""

import os
import subprocess
import threading
from contextlib import contextmanager

from sqlalchemy import make_url

from tests.server.programs import free_port, installed
from tests.support import POSTGRES

_CONFIGURATION = """
[databases]
* = {server}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = {mode}
default_pool_size = {size}
server_round_robin = 1
"""


@contextmanager
def running_pgbouncer(folder, mode, size=10):
    """Gives a function from a database's URL to the one that leads there through the pooler."""
    program, port = installed("pgbouncer", "pgbouncer", "EDITDESK_TEST_PGBOUNCER"), free_port()
    server = make_url(POSTGRES).translate_connect_args(username="user")
    words = " ".join(f"{name}={value}" for name, value in server.items() if name != "database")
    configuration = folder / "pgbouncer.ini"
    configuration.write_text(_CONFIGURATION.format(server=words, port=port, mode=mode, size=size))
    unprivileged = ["--user", "nobody"] if os.getuid() == 0 else []  # it will not run as root
    with subprocess.Popen([program, *unprivileged, configuration], stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("process up" in line for line in process.stderr), "pgbouncer did not start"
            threading.Thread(target=process.stderr.read, daemon=True).start()  # or its log would fill the pipe
            yield lambda url: make_url(url).set(host="127.0.0.1", port=port).render_as_string(hide_password=False)
        finally:
            process.terminate()
