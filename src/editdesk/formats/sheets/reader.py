"""Makes records of a sheet's rows."""

import re
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from editdesk.formats.dublin_core.access import is_access_term
from editdesk.formats.dublin_core.entities import is_a_work
from editdesk.formats.dublin_core.filling import fill_from_terms
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.raw_text import as_whole_number, with_dates_tagged
from editdesk.formats.mapping.staff_values import STAFF_FIELDS, STAFF_ONLY, unmarked, warn_of_staff_values
from editdesk.formats.mapping.targets import ACCESS_FIELDS, Entry, fill
from editdesk.formats.sheets.damage import Cell, ReturnedRow, as_date, holds_numbers, warn_of_damage
from editdesk.formats.sheets.headings import ID, REVISION, Column, columns_of, key_of, puts_month_first
from editdesk.formats.sheets.table import CONTINUED, Formatted, Table, plain_cell, unguarded
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.metadata.dates import DateOrder, order_shown_by, read_date
from editdesk.model.metadata.field_text import parse_entry, split_entry
from editdesk.model.metadata.fields import Field, Kind, Values
from editdesk.model.metadata.full_dates import DATE, IN_FULL
from editdesk.model.metadata.work_dates import read_work_date
from editdesk.model.results.exchange import Incoming
from editdesk.model.text import clean_line, clean_paragraphs, one_line

_DATE_KINDS = (Kind.DATE, Kind.DAY)
_RULE = re.compile(r"[-=_`\s]*")
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum)\b[\d\s.,:]*", re.I)
_DECIMALS_OR_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_PLACEHOLDER = re.compile(r"\[No [a-z ]+ (?:available|found)\]")
# Scopus puts its own number after each name, and RefWorks writes "null" for a missing given name.
_NAME_LITTER = re.compile(r" \(\d{6,}\)|(?<=,)null\b")
_DSPACE_AUTHORITY = re.compile(r"::(?:virtual::|will be \w+::\w+::|https?:)?[^:]*::-?\d+$")
_DSPACE_EXPORT_LIMIT = 500
_TERM = "term"
"""In place of a target, for a value that is read as a Dublin Core statement."""


class _Used(NamedTuple):
    """A column, with what is asked about it for each of its cells."""

    place: int
    column: Column
    field: Field
    key: str
    """That of its heading."""
    is_checked: bool
    """Whether damage to it shows by itself."""
    tidy: Callable[[str], str] | None


class Sheet:
    """The constructor raises BadInput if the order of day and month is ambiguous."""

    def __init__(self, source: Source, table: Table) -> None:
        self._source = source
        self._table = table
        self._columns = columns_of(table.headings, source.options.columns, source.fields)
        keys = [key_of(heading) for heading in table.headings]
        self._identity = (keys.index(ID), keys.index(REVISION)) if ID in keys and REVISION in keys else ()
        while self._identity and not table.headings[len(self._columns) - 1].strip():
            self._columns.pop()  # room for what did not fit its cell
        self._marks = self._place_of_marks()
        self._used = [
            _used(place, column, source.fields[column.field])
            for place, column in enumerate(self._columns)
            if place not in self._identity and place != self._marks
        ]
        # Of two columns for one field in our own sheet, the one with its name wins.
        filling = [used for used in self._used if used.column.target != "extra"]
        filling.sort(key=lambda used: used.key == key_of(used.field.name))
        self._speaks_for = {used.field.name: used.place for used in filling}
        self._restricting = [column for column in self._columns if column.field in ACCESS_FIELDS and not column.is_term]
        self._is_dspace = any(column.is_dspace for column in self._columns)
        self._order = source.options.date_order or self._order_of_dates()

    @property
    def columns(self) -> dict[str, str]:
        return {
            column.heading: field.name
            for place, column, field, *_ in self._used
            if self._table.headings[place].strip() or field.name != "extra"
        }

    def records(self) -> Iterator[Incoming]:
        return filter(None, self._records())

    def _records(self) -> Iterator[Incoming | None]:
        if not self._identity and not self._source.options.columns and set(self.columns.values()) <= {"extra"}:
            raise BadInput(
                f"None of the sheet's headings is known ({one_line(', '.join(self.columns))[:200]}); "
                "say what they hold with --column HEADING=FIELD, such as HEADING=title."
            )
        headings, width = self._table.headings, len(self._columns)
        count = 0
        for number, cells in self._table.rows(self._source.skip):
            if cells == headings or all(map(_RULE.fullmatch, cells)):
                continue
            place = f"{self._table.unit} {number}"
            present = len(cells)
            count += 1
            if present < width:
                cells += [""] * (width - present)
            if self._identity and any(cells[index].strip() for index in self._identity):
                yield self._update(place, cells, present)
            else:
                yield self._new(place, cells)
        if self._is_dspace and count == _DSPACE_EXPORT_LIMIT:
            self._source.warn(
                f"The sheet has exactly {count} items, which is where DSpace's export stops by default; "
                "if the repository has more, raise its bulkedit.export.max.items and export again."
            )

    def _place_of_marks(self) -> int | None:
        """The column that lists a row's fields for staff only. Outside our export, "Staff only" is an ordinary one."""
        for place, column in enumerate(self._columns):
            is_respelt = self._identity and column.field == "extra" and key_of(column.heading) == key_of(STAFF_FIELDS)
            if is_respelt or column.heading.lower() == STAFF_FIELDS:
                return place
        return None

    def _order_of_dates(self) -> DateOrder | None:
        """One unambiguous date decides the order for all date columns."""
        places = [used.place for used in self._used if used.field.kind in _DATE_KINDS]
        shown: set[DateOrder | None] = set()
        doubt = ""
        for number, cells in self._table.rows(lambda *_: None) if places else ():
            for place in places:
                if place < len(cells) and len(cells[place]) > len("2019"):
                    for text in map(str.strip, plain_cell(cells[place].strip()).replace("||", ";").split(";")):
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
        builder, entries = Builder(self._source, place, self._order), self._entries(place, cells)
        reason = None
        if not self._is_dspace:
            fill(builder, entries)
        elif is_a_work(self._source, place, statements := [entry[1:] for entry in entries if entry[0] == _TERM]):
            beside = [entry for entry in entries if entry[0] != _TERM]
            reason = fill_from_terms(builder, statements, in_sheet=True, beside=beside)
        else:
            return None
        if len(cells) > len(self._columns) and "".join(surplus := cells[len(self._columns) :]).strip():
            for number, text in enumerate(surplus, len(self._columns) + 1):
                builder.keep(f"column {number}", text)
            self._source.warn(f"At {place} there are more cells than headings; check that none has slipped.")
        if "creators" not in builder.values and _TOTAL.fullmatch(" ".join(cells).strip()):
            self._source.warn(f"The record at {place} looks like a total; discard it if so.")
        if self._restricting:
            reason = self._unread_restriction(builder.values) or reason
        record = builder.finish(not_public=reason)
        warn_of_staff_values(self._source, builder.values, place)
        return record

    def _exposed(self, cells: list[str]) -> set[int]:
        """The places of the columns that the row marks as for staff only, and that guests would see here."""
        if self._marks is None:
            return set()
        marked = set(map(key_of, split_entry(cells[self._marks]))) - set(map(key_of, self._source.options.columns))
        return {used.place for used in self._used if used.key in marked and not used.field.staff_only}

    def _unread_restriction(self, values: Values) -> str | None:
        """An embargo of "forever" or a visibility of "private" cannot be kept, but must not be lifted either."""
        for column in self._restricting:
            if column.field not in values and (terms := values.get("extra", {}).get(column.heading)):
                return f'its {one_line(column.heading)} is "{one_line(terms[0])}"'
        return None

    def _entries(self, row_place: str, cells: list[str]) -> list[Entry]:
        entries = []
        exposed = self._exposed(cells)
        for place, column, field, _, is_checked, tidy in self._used:
            text = cells[place]
            if not text or not (text := text.strip()):
                continue
            target, heading = column.target, column.heading
            if place in exposed:
                entries.append(("extra", STAFF_ONLY + heading, plain_cell(text)))
                continue
            if text[0] in "='[":
                text = plain_cell(text)
                if _PLACEHOLDER.fullmatch(text) and not field.local:
                    target = "extra"
            if is_checked or text.startswith(("#", "Err:")):
                warn_of_damage(self._source.warn, row_place, field, text)
            if field.kind is Kind.NUMBER and not isinstance(cells[place], Formatted):
                self._warn_of_a_doubtful_point(row_place, field, text)
            if tidy:
                text = tidy(text)
            if column.is_dspace:
                if column.is_term and target == column.target:
                    target = _TERM
                elif target == "extra":
                    heading = column.label
                parts = [_DSPACE_AUTHORITY.sub("", part.strip()) for part in text.split("||")]
                is_name = field.kind is Kind.NAME and target != _TERM
                entries += [(target, heading, with_dates_tagged(part) if is_name else part) for part in parts]
                if target != _TERM:  # a column that the user has mapped still restricts access
                    entries += [(_TERM, column.heading, part) for part in parts if is_access_term(part)]
            elif "||" in text and (" list" in target or " commas" in target):
                entries.append((target, heading, text.replace("||", ";")))
            else:
                entries.append((target, heading, text))
        return entries

    def _warn_of_a_doubtful_point(self, place: str, field: Field, text: str) -> None:
        if _DECIMALS_OR_THOUSANDS.fullmatch(text):
            self._source.warn_once(
                f"point in {field.name}",
                f'At {place}, "{text}" under {field.name} was read with a decimal point, as were any like it; '
                f"if the point marks the thousands, write {text.replace('.', '')}.",
            )

    def _update(self, place: str, cells: list[str], present: int) -> Incoming | None:
        """Reads a row of our own export. Cells are parsed as in the form, so that none changes by itself."""
        record_id, revision = (clean_line(unguarded(cells[index])) for index in self._identity)
        surplus = [cell for cell in cells[len(self._columns) :] if cell.strip()]
        if not all(cell.partition(": ")[0] in (*self.columns, *self.columns.values()) for cell in surplus):
            self._source.skip(place, "it has more cells than there are headings")
            return None
        if not record_id or not revision:
            self._source.skip(place, "it needs both its id and its revision, or neither for a new record")
            return None
        values: Values = {}
        row = ReturnedRow(place, self._source.warn)
        added: dict[str, list[str]] = {}
        unread: dict[str, str] = {}
        exposed = self._exposed(cells)
        for index, column, field, *_ in self._used:
            if index >= present:  # a row that stops short says nothing about the rest
                break
            name, text = field.name, unguarded(cells[index])
            start = f"{column.heading if column.target == 'extra' else name}: "
            while text.endswith(CONTINUED) and (rest := next((s for s in surplus if s.startswith(start)), "")):
                surplus.remove(rest)
                text = text.removesuffix(CONTINUED) + rest.removeprefix(start)
            if self._speaks_for.get(name) != index:
                if kept := clean_paragraphs(text):
                    is_hidden = index in exposed or field.staff_only
                    added.setdefault(STAFF_ONLY * is_hidden + column.heading, []).append(kept)
                continue
            try:
                values[name] = parse_entry(field, self._settled(field, text) if field.kind in _DATE_KINDS else text)
            except BadInput as fault:
                if not field.local:
                    self._source.skip(place, str(fault).removesuffix("."))
                    return None
                unread[name] = str(fault)
            is_text = not isinstance(cells[index], Formatted) if self._table.has_types else None
            row.cells[name] = Cell(field, text, values.get(name), is_text)
        if DATE in row.cells and (date := read_work_date(typed := clean_line(row.cells[DATE].text))).says_more:
            values |= {DATE: date.iso, IN_FULL: typed}
            row.cells.pop(IN_FULL, None)
        if "extra" in values:
            extra = values["extra"] or {}
            extra |= {label: [*extra.get(label, ()), *kept] for label, kept in added.items()}
            values["extra"] = {unmarked(label, self._source.fields): kept for label, kept in extra.items()}
        elif added:
            self._source.warn(f"At {place}, {one_line(', '.join(added))} was left out: the sheet has no extra column.")
        filled = {name: value for name, value in values.items() if value}
        record = Incoming(filled, place, record_id=record_id, revision=revision, damaged_fields=row.damaged_fields)
        record.cleared = tuple(name for name in values if name not in filled)
        record.cells, record.unread = {name: cell.text for name, cell in row.cells.items()}, unread
        withheld = [name for name, index in self._speaks_for.items() if index in exposed and name != "extra"]
        record.as_new = partial(self._from_another_desk, replace(record), withheld)
        return record

    def _from_another_desk(self, row: Incoming, withheld: list[str]) -> Values:
        """`withheld` names the fields that were for staff only there, and are not here."""
        builder, fields = Builder(self._source, row.place, self._order), self._source.fields
        for name, value in deepcopy(row.values).items():
            if name not in withheld:
                builder.replace(fields[name], value)
        for name, text in (row.cells or {}).items():
            if name in withheld:
                builder.keep(STAFF_ONLY + name, text)
            elif name in (row.unread or ()):
                builder.add(name, text)
        builder.bring_from_extra()
        warn_of_staff_values(self._source, builder.values, row.place)
        return builder.values

    def _settled(self, field: Field, text: str) -> str:
        if field.repeats:
            return "; ".join(self._settled_date(part) for part in split_entry(text)) if "\\" not in text else text
        return self._settled_date(text)

    def _settled_date(self, text: str) -> str:
        text = as_date(text.strip())
        read = read_date(text, self._order)
        return read.iso if read.iso and self._order and read_date(text).ambiguous else text


def _as_names(text: str) -> str:
    return _NAME_LITTER.sub("", text) if "(" in text or "null" in text else text


_TIDIERS = dict.fromkeys(("volume", "issue", "pages", "isbn", "identifier"), as_whole_number) | dict.fromkeys(
    ("creators", "contributor"), _as_names
)


def _used(place: int, column: Column, field: Field) -> _Used:
    tidy = as_date if field.kind in _DATE_KINDS else _TIDIERS.get(field.name)
    return _Used(place, column, field, key_of(column.heading), holds_numbers(field) or field.kind is Kind.DATE, tidy)
