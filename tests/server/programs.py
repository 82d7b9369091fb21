"""What the tests that start a server or a tool of their own have in common."""

import os
import shutil
import socket

import pytest


def installed(program, package, variable):
    """Its path. Without it the test is skipped, or fails if that variable is "required"."""
    path = shutil.which(program, path=f"{os.environ.get('PATH', '')}:/usr/sbin")
    if path is None:
        stop = pytest.fail if os.environ.get(variable) == "required" else pytest.skip
        stop(f"needs {program}, from the package {package}")
    return path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
