"""Reading a PDF in a child process, under limits. A file that passes them costs only its preview."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Timer
from typing import Any

from editdesk.formats.pdf.first_page import doi_on, likely_title, tidied
from editdesk.model.files.reading import MOST_CHARACTERS, FileFault, Reading

CPU_SECONDS, WAITING_SECONDS = 10, 60
MEMORY_BYTES = 1 << 30
_MOST_OUTPUT = 16 * MOST_CHARACTERS
_CHILD = Path(__file__).with_name("child.py")
_TAIL = 1 << 16


def read_pdf(path: Path) -> Reading | None:
    """None if the reader could not be started, which says nothing about the file."""
    facts: dict[str, Any] = {}
    texts = []
    output, finished = _run_child(path)
    for line in output.splitlines():
        with suppress(ValueError):  # the last line of a child that was killed
            facts |= (fact := json.loads(line))
            texts += [tidied(fact["text"])] if "text" in fact else []
    if not facts:
        return None
    if "locked" in facts:
        return Reading(fault=FileFault.LOCKED)
    fault = None
    if "damaged" in facts or _is_cut_short(path):
        fault = FileFault.DAMAGED
    elif not any(texts):
        fault = FileFault.WITHOUT_TEXT if finished else FileFault.NOT_READ
    title = likely_title(facts.get("title", ""), facts.get("lines", []), texts)
    return Reading(
        facts.get("pages"), fault, tuple(texts) if any(texts) else (), title, doi_on(texts[0]) if texts else None
    )


def _run_child(path: Path) -> tuple[bytes, bool]:
    """What it printed, and whether it came to its end."""
    # -P keeps this folder's modules from hiding the standard library's.
    command = [sys.executable, "-P", *map(str, (_CHILD, path, CPU_SECONDS, MEMORY_BYTES, MOST_CHARACTERS))]
    try:
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    except OSError:
        return b"", False
    with child:
        alarm = Timer(WAITING_SECONDS, child.kill)
        try:
            alarm.start()
            output = child.stdout.read(_MOST_OUTPUT) if child.stdout else b""
            return output, len(output) < _MOST_OUTPUT and child.wait() == 0
        finally:
            alarm.cancel()
            child.kill()


def _is_cut_short(path: Path) -> bool:
    """PDFium opens many such files without complaint."""
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL))
        return b"%%EOF" not in file.read()
