"""Keeping what a plugin prints out of the JSON output and off the screens."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import RLock, get_ident
from typing import Any, TextIO

_STANDARD_OUTPUT = 1
_ONE_AT_A_TIME = RLock()


@cache
def _sink() -> TextIO:
    return open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: PTH123


class _MutedInThisThread:
    """Other threads, which draw the screens and the progress bar, keep the real stream."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._thread = get_ident()

    def __getattr__(self, name: str) -> Any:
        return getattr(_sink() if get_ident() == self._thread else self._stream, name)

    def close(self) -> None:
        """The stream is not the plugin's to close."""


def _flush() -> None:
    if sys.__stdout__:
        with suppress(OSError, ValueError):
            sys.__stdout__.flush()


@contextmanager
def _descriptor_muted() -> Iterator[None]:
    """For the programs that a plugin starts. Standard error is left open, because the screens are drawn on it."""
    sink = _sink().fileno()
    _flush()
    saved = os.dup(_STANDARD_OUTPUT)
    try:
        os.dup2(sink, _STANDARD_OUTPUT)
        yield
    finally:
        _flush()
        os.dup2(saved, _STANDARD_OUTPUT)
        os.close(saved)


@contextmanager
def silenced() -> Iterator[None]:
    with _ONE_AT_A_TIME, _descriptor_muted():
        streams = sys.stdout, sys.stderr
        try:
            sys.stdout, sys.stderr = map(_MutedInThisThread, streams)
            yield
        finally:
            sys.stdout, sys.stderr = streams
