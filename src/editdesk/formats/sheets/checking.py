"""Finding the damaged cells of a row, and saying so."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from editdesk.formats.sheets.damage import damage_done_to, damage_shown_by
from editdesk.model.metadata.dates import date_fault
from editdesk.model.metadata.field_text import format_entry, split_entry
from editdesk.model.metadata.fields import FIELDS, Kind, Values
from editdesk.model.text import clean_line, shortened

_USUAL = re.compile(r"\d+(?:-\d+)?|10\.\d+/.+")
"""Nearly every cell is a number, a range or a DOI, so these are worth a short cut."""


class Cell(NamedTuple):
    text: str
    value: Any
    is_text: bool | None
    """Whether the spreadsheet held it as text, and not as a number or a date. Only a workbook says."""


def warn_of_damage(warn: Callable[[str], None], place: str, name: str, text: str) -> None:
    """For a cell of a new record."""
    if name != "isbn" and name != "issn" and _USUAL.fullmatch(text):
        return
    for item in _items(name, text):
        if damage := damage_shown_by(name, item):
            warn(f"{_finding(place, name, item, damage)}; check it.")


@dataclass
class ReturnedRow:
    """A row of a sheet that editdesk exported."""

    place: str
    warn: Callable[[str], None]
    cells: dict[str, Cell] = field(default_factory=dict)
    _warned: set[str] = field(default_factory=set)

    def damaged_fields(self, held: Values | None) -> set[str]:
        """Against what its record holds, if it has one here. Warns of each the first time."""
        if held is None:
            for name, cell in self.cells.items():
                warn_of_damage(self.warn, self.place, name, cell.text)
            return set()
        damaged = set()
        for name, cell in self.cells.items():
            if cell.value == held.get(name):
                continue
            old = format_entry(name, held.get(name))
            if found := next(_damage(name, old, cell), None):
                damaged.add(name)
                if name not in self._warned:
                    kept = f'keeps "{shortened(old)}"' if old else "stays without one"
                    advice = "If the change is meant, make it in the record itself."
                    self.warn(f"{_finding(self.place, name, *found)}, so the record {kept}. {advice}")
        self._warned |= damaged
        return damaged


def _damage(name: str, old: str, cell: Cell) -> Iterator[tuple[str, str]]:
    """Each damaged value, with its kind."""
    before, after = _items(name, old), _items(name, cell.text)
    gone = [item for item in before if item not in after]
    for item in (item for item in after if item not in before):
        # The issue of a newspaper may well be a day.
        is_a_day = name == "issue" and cell.is_text is not False and not date_fault(item)
        if not is_a_day and (damage := damage_shown_by(name, item)):
            yield item, damage
        yield from ((item, damage) for was in gone if (damage := damage_done_to(was, item, bool(cell.is_text))))


def _items(name: str, text: str) -> list[str]:
    """A spreadsheet takes a list for text, but a short one may have been put together from damaged cells."""
    kind, repeats = FIELDS[name].kind, FIELDS[name].repeats
    if repeats and kind is not Kind.NAME and text.count(";") < 20:
        return split_entry(text)
    return [text.strip() if kind is Kind.PARAGRAPHS else clean_line(text)] if text.strip() else []


def _finding(place: str, name: str, text: str, damage: str) -> str:
    return f'At {place}, "{shortened(text)}" under {name} looks like {damage}'
