"""Reading editdesk's lists off the screen."""

import re

from benchmarks.terminal import Condition, Lines
from editdesk.model.record_ids import short_id

_ROW = re.compile(r"^\W{0,4}([0-9A-F]{4}-[0-9A-F]{4})\b")


def row_ids(lines: Lines) -> list[str]:
    """The short IDs of the rows in view."""
    return [found[1] for line in lines if (found := _ROW.match(line))]


def cursor_on(record_id: str) -> Condition:
    return lambda lines: any("▸" in line[:4] and short_id(record_id) in line[:16] for line in lines)


def rows_start_with(record_ids: list[str]) -> Condition:
    wanted = [short_id(record_id) for record_id in record_ids[:10]]
    return lambda lines: row_ids(lines)[: len(wanted)] == wanted
