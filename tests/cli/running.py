"""Running a command in this process, against the `desk` fixture and its clock."""

import io
import json
import sys
from dataclasses import dataclass, replace
from unittest.mock import patch

from editdesk.cli.call import Call
from editdesk.cli.main import execute


@dataclass(frozen=True)
class Result:
    code: int
    raw: bytes
    err: str

    @property
    def out(self):
        return self.raw.decode(errors="replace")

    @property
    def json(self):
        """Fails unless standard output is exactly one JSON value."""
        return json.loads(self.raw)


class _Stream(io.TextIOWrapper):
    def __init__(self, terminal, content=b""):
        super().__init__(io.BytesIO(content), encoding="utf-8", errors="replace", write_through=True)
        self.terminal = terminal

    def isatty(self):
        return self.terminal


def run(desk, *words, who="admin", input=None, terminal=False, over_ssh=False):
    """`who` is an adder, "guest", or None for the login. A fault that is no refusal is raised, not printed."""
    typed = input.encode() if isinstance(input, str) else input or b""
    stdin, stdout, stderr = _Stream(terminal, typed), _Stream(terminal), _Stream(terminal)
    with patch.multiple(sys, stdin=stdin, stdout=stdout, stderr=stderr):
        if over_ssh:
            call, before = Call(served=replace(desk.session(who), restricted=True)), []
        else:
            identity = [] if who is None else ["--guest"] if who == "guest" else ["--as", who]
            call, before = Call(given_clock=desk.clock), ["--desk", str(desk.folder), *identity]
        code = execute([*before, *map(str, words)], call)
    return Result(code, stdout.buffer.getvalue(), stderr.buffer.getvalue().decode())


def answer(desk, *words, **how):
    """The JSON of a command that must succeed."""
    result = run(desk, *words, "--json", **how)
    assert result.code == 0, result.err
    return result.json
