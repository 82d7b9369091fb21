"""A keystroke in a long field, against one in a short field."""

from collections.abc import Iterator
from functools import cache
from statistics import median

from benchmarks.bench import Bench
from benchmarks.figures import Figure
from benchmarks.terminal import running, shows
from benchmarks.walks import ENTER, pasted
from editdesk.desk.workflow import create

_JUMP = "\x0f"
_KEYS = "and the fields beside them "
_BETWEEN_KEYS = 0.15
"""Seconds, as for a practised typist."""
_AFTERWARDS = 1.5
_SENTENCE = "Hedgerow soils hold more carbon, and the gap grows with age. "


def _names(count: int) -> str:
    return "; ".join(f"Family{number}, Given" for number in range(count))


def long_fields(bench: Bench) -> Iterator[Figure]:
    """All the CPU time of the process, so that the checks and the keeping of unsaved text are counted."""
    size, names = bench.scaled(20_000), bench.scaled(2_000)
    prose = (_SENTENCE * size)[:size]
    cases = {
        f"a paragraph of {size:,} characters": ("description", prose, _SENTENCE),
        f"{size:,} characters in short lines": ("description", prose.replace(". ", ".\n"), _SENTENCE),
        f"{size:,} characters of Japanese": ("description", ("生け垣の下の土壌炭素" * size)[:size], _SENTENCE),
        f"a list of {names:,} creators": ("creators", _names(names), _names(2)),
    }

    @cache  # the descriptions share their short one
    def cost(field: str, text: str) -> float:
        return median(_cost(bench, field, text) for _ in range(bench.long_rounds))

    for what, (field, long, short) in cases.items():
        yield Figure(f"a key in {what} / in a short one", cost(field, long), 2, cost(field, short))


def _cost(bench: Bench, field: str, text: str) -> float:
    keys = _KEYS[: bench.scaled(len(_KEYS))]
    with bench.empty_desk() as desk:
        with desk.session("contributor") as session:
            create.new(session, {"title": "Peat", field: text})
        with running(desk.command(by="contributor"), bench.scratch) as terminal:
            terminal.wait(shows("Peat"))
            terminal.press(ENTER, shows("▸ Title "))
            terminal.press(_JUMP + pasted(field) + ENTER)
            terminal.press("x", shows("unsaved"))
            terminal.listen(_AFTERWARDS)
            before = terminal.cpu_seconds()
            for key in keys:
                terminal.send(key)
                terminal.listen(_BETWEEN_KEYS)
            terminal.listen(_AFTERWARDS)
            return (terminal.cpu_seconds() - before) / len(keys)
