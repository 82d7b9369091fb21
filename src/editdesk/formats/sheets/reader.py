"""Makes records of a sheet's rows."""

import re
from collections.abc import Iterator

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import ACCESS_FIELDS, STAFF_ONLY, noting_staff_values
from editdesk.formats.mapping.raw_text import with_dates_tagged
from editdesk.formats.mapping.targets import Entry, fill
from editdesk.formats.sheets.damage import NUMBER_FIELDS, Cell, ReturnedRow, serial_day, warn_of_damage
from editdesk.formats.sheets.headings import columns_of, key_of, puts_month_first
from editdesk.formats.sheets.table import CONTINUED, ID, REVISION, Formatted, Table, plain_cell, unguarded
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.metadata.dates import DateOrder, order_shown_by, read_date
from editdesk.model.metadata.field_text import parse_entry
from editdesk.model.metadata.fields import FIELDS, Kind, Values
from editdesk.model.results.exchange import Incoming
from editdesk.model.text import clean_line, clean_paragraphs, one_line

_DATE_FIELDS = ("published_date", "embargo_until")
_RULE = re.compile(r"[-=_`\s]*")
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum)\b[\d\s.,:]*", re.I)
_PLACEHOLDER = re.compile(r"\[No [a-z ]+ (?:available|found)\]")
# Scopus puts its own number after each name, and RefWorks writes "null" for a missing given name.
_NAME_LITTER = re.compile(r" \(\d{6,}\)|(?<=,)null\b")
_DSPACE_AUTHORITY = re.compile(r"::[^:]*::-?\d+$")


class Sheet:
    """The constructor raises BadInput if the order of day and month is ambiguous."""

    def __init__(self, source: Source, table: Table) -> None:
        self._source = source
        self._table = table
        self._columns = columns_of(table.headings, source.options.columns)
        keys = [key_of(heading) for heading in table.headings]
        self._identity = (keys.index(ID), keys.index(REVISION)) if ID in keys and REVISION in keys else ()
        while self._identity and not table.headings[len(self._columns) - 1].strip():
            self._columns.pop()  # room for what did not fit its cell
        self._used = [
            (place, column.target, column.heading, column.field, column.is_dspace)
            for place, column in enumerate(self._columns)
            if place not in self._identity
        ]
        # Of two columns for one field in our own sheet, the one with its name wins.
        self._speaks_for = {field: place for place, target, _, field, _ in self._used if target != "extra"} | {
            field: place
            for place, target, _, field, _ in self._used
            if target != "extra" and keys[place] == key_of(field)
        }
        self._restricting = [column for column in self._columns if column.field in ACCESS_FIELDS]
        self._order = source.options.date_order or self._order_of_dates()

    @property
    def columns(self) -> dict[str, str]:
        return {
            heading: field
            for place, _, heading, field, _ in self._used
            if self._table.headings[place].strip() or field != "extra"
        }

    def records(self) -> Iterator[Incoming]:
        return noting_staff_values(self._records(), self._source.warn)

    def _records(self) -> Iterator[Incoming | None]:
        if not self._identity and not self._source.options.columns and set(self.columns.values()) <= {"extra"}:
            raise BadInput(
                f"None of the sheet's headings is known ({one_line(', '.join(self.columns))[:200]}); "
                "say what they hold with --column HEADING=FIELD, such as HEADING=title."
            )
        headings, width = self._table.headings, len(self._columns)
        for number, cells in self._table.rows(self._source.skip):
            if cells == headings or all(map(_RULE.fullmatch, cells)):
                continue
            place = f"{self._table.unit} {number}"
            present = len(cells)
            if present < width:
                cells += [""] * (width - present)
            if self._identity and any(cells[index].strip() for index in self._identity):
                yield self._update(place, cells, present)
            else:
                yield self._new(place, cells)

    def _order_of_dates(self) -> DateOrder | None:
        """One unambiguous date decides the order for all date columns."""
        places = [place for place, column in enumerate(self._columns) if column.field in _DATE_FIELDS]
        shown: set[DateOrder | None] = set()
        doubt = ""
        for number, cells in self._table.rows(lambda *_: None) if places else ():
            for place in places:
                if place < len(cells) and len(cells[place]) > len("2019"):
                    text = plain_cell(cells[place].strip())
                    shown.add(order_shown_by(text))
                    if not doubt and read_date(text).ambiguous:
                        doubt = f'"{one_line(text)}" at {self._table.unit} {number}'
        shown.discard(None)
        if len(shown) == 1:
            return shown.pop()
        if not shown and puts_month_first(self._table.headings):
            return "mdy"
        if doubt:
            raise BadInput(
                f"The date {doubt} could be day first or month first; "
                "say which with --date-order dmy or --date-order mdy."
            )
        return None

    def _new(self, place: str, cells: list[str]) -> Incoming | None:
        builder = fill(Builder(self._source, place, self._order), self._entries(place, cells))
        if len(cells) > len(self._columns) and "".join(surplus := cells[len(self._columns) :]).strip():
            for number, text in enumerate(surplus, len(self._columns) + 1):
                builder.keep(f"column {number}", text)
            self._source.warn(f"At {place} there are more cells than headings; check that none has slipped.")
        if "creators" not in builder.values and _TOTAL.fullmatch(" ".join(cells).strip()):
            self._source.warn(f"The row at {place} looks like a total, not a record; discard it if so.")
        return builder.finish(not_public=self._unread_restriction(builder.values) if self._restricting else None)

    def _unread_restriction(self, values: Values) -> str | None:
        """An embargo of "forever" or a visibility of "private" cannot be kept, but must not be lifted either."""
        for column in self._restricting:
            if column.field not in values and (terms := values.get("extra", {}).get(column.heading)):
                return f'its {one_line(column.heading)} is "{one_line(terms[0])}"'
        return None

    def _entries(self, row_place: str, cells: list[str]) -> list[Entry]:
        entries = []
        for place, target, heading, field, is_dspace in self._used:
            text = cells[place]
            if not text or not (text := text.strip()):
                continue
            if text[0] in "='[":
                text = plain_cell(text)
                if _PLACEHOLDER.fullmatch(text):
                    target = "extra"
            if field in NUMBER_FIELDS or field == "published_date" or text.startswith(("#", "Err:")):
                warn_of_damage(self._source.warn, row_place, field, text)
            if field in _TIDIERS:
                text = _TIDIERS[field](text)
            if is_dspace:
                heading = STAFF_ONLY + heading if target == "extra" and "provenance" in heading else heading
                parts = [_DSPACE_AUTHORITY.sub("", part.strip()) for part in text.split("||")]
                is_name = FIELDS[field].kind is Kind.NAME
                entries += [(target, heading, with_dates_tagged(part) if is_name else part) for part in parts]
            elif "||" in text and (" list" in target or " commas" in target):
                entries.append((target, heading, text.replace("||", ";")))
            else:
                entries.append((target, heading, text))
        return entries

    def _update(self, place: str, cells: list[str], present: int) -> Incoming | None:
        """Reads a row of our own export. Cells are parsed as in the form, so that none changes by itself."""
        record_id, revision = (clean_line(unguarded(cells[index])) for index in self._identity)
        surplus = [cell for cell in cells[len(self._columns) :] if cell.strip()]
        if not all(cell.partition(": ")[0] in self.columns.values() for cell in surplus):
            self._source.skip(place, "it has more cells than there are headings")
            return None
        if not record_id or not revision:
            self._source.skip(place, "it needs both its id and its revision, or neither for a new record")
            return None
        values: Values = {}
        row = ReturnedRow(place, self._source.warn)
        added: dict[str, list[str]] = {}
        for index, _, heading, field, _ in self._used:
            if index >= present:  # a row that stops short says nothing about the rest
                break
            text = unguarded(cells[index])
            while text.endswith(CONTINUED) and (rest := next((s for s in surplus if s.startswith(f"{field}: ")), "")):
                surplus.remove(rest)
                text = text.removesuffix(CONTINUED) + rest.partition(": ")[2]
            if self._speaks_for.get(field) != index:
                if kept := clean_paragraphs(text):
                    added.setdefault(heading, []).append(kept)
                continue
            try:
                values[field] = parse_entry(field, self._settled(text) if field in _DATE_FIELDS else text)
            except BadInput as fault:
                self._source.skip(place, str(fault).removesuffix("."))
                return None
            is_text = not isinstance(cells[index], Formatted) if self._table.has_types else None
            row.cells[field] = Cell(text, values[field], is_text)
        if added and "extra" in values:
            values["extra"] = (values["extra"] or {}) | added
        elif added:
            self._source.warn(f"At {place}, {one_line(', '.join(added))} was left out: the sheet has no extra column.")
        filled = {name: value for name, value in values.items() if value}
        cleared = tuple(name for name in values if name not in filled)
        return Incoming(
            filled, place, record_id=record_id, revision=revision, cleared=cleared, damaged_fields=row.damaged_fields
        )

    def _settled(self, text: str) -> str:
        text = _as_date(text.strip())
        read = read_date(text, self._order)
        return read.iso if read.iso and self._order and read_date(text).ambiguous else text


def _as_whole_number(text: str) -> str:
    """Programs that hold numbers as floats write the volume 12 as 12.0."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text


def _as_date(text: str) -> str:
    if len(text) <= len("2019"):
        return text
    day = serial_day(text)
    return day.isoformat() if day else _as_whole_number(text)


def _as_names(text: str) -> str:
    return _NAME_LITTER.sub("", text) if "(" in text or "null" in text else text


_TIDIERS = (
    dict.fromkeys(("volume", "issue", "pages", "isbn", "identifier"), _as_whole_number)
    | dict.fromkeys(_DATE_FIELDS, _as_date)
    | dict.fromkeys(("creators", "contributor"), _as_names)
)
