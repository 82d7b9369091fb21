"""The sheet that says who may read each item and file in DSpace, which its export does not."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date

from editdesk.formats.dspace.contents import ANONYMOUS, ORIGINAL
from editdesk.formats.mapping.raw_text import as_whole_number
from editdesk.formats.mapping.targets import by_label
from editdesk.formats.sheets.damage import as_date
from editdesk.formats.sheets.headings import key_of
from editdesk.formats.sheets.other_tables import filled_rows, table_in
from editdesk.formats.sheets.table import Table
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.files.details import CLOSED, OPEN, Guard, details_from
from editdesk.model.metadata.dates import read_date
from editdesk.model.metadata.field_text import says_no
from editdesk.model.metadata.old_addresses import HANDLE, read_address
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.text import counted, one_line, shortened

# Of several headings for one part, the earliest here counts.
_PARTS = by_label("""
    handle: handle, itemhandle, hdl, dcidentifieruri, uri, url
    file: file, filename, bitstreamname, bitstream, name, textvalue
    access: access, fileaccess, security, visibility
    group: group, groupname, epersongroup, epersongroupname, readgroup, groups
    start: embargountil, startdate, embargo, embargoend, embargoenddate, embargodate, liftdate, start, until
    end: enddate, end
    action: action, actionid
    bundle: bundle, bundlename
    item: item, itemstate, itemstatus
    withdrawn: withdrawn
    discoverable: discoverable
""")
_ACCESSES = by_label("""
    open: open, public, anonymous, openaccess
    institution: institution
    closed: closed, private, closedaccess, embargo, embargoed, embargoedaccess, administrator
""")
_PUBLIC_ITEM = ("", "public", "open", "archived")
_OTHER_ACTION = re.compile(r"[1-9]|1[0-2]|WRITE|DELETE|ADD|REMOVE|ADMIN|WORKFLOW_\w+|\w+_READ")
"""By number or by name, those beside READ."""
_RENAMED = re.compile(r"[0-9]+_(.+)", re.S)
_NOBODY = Guard(CLOSED)


@dataclass(slots=True)
class _Rows:
    """Those of one file, or of the item itself."""

    first: int
    stated: tuple[Guard, ...] = ()
    """By rows that give an access. If they differ, the strictest holds."""
    granted: tuple[Guard, ...] = ()
    """By rows that each give a group its policy. These add up, so the widest holds."""

    def guard(self, is_of_one_file: bool = True) -> Guard:
        guards = self.granted
        if guards and is_of_one_file:
            guards = (min(guards, key=lambda one: (one.access != OPEN, not one.embargo_until, one.embargo_until)),)
        return strictest(*guards, *self.stated)


@dataclass(slots=True)
class ItemPolicies:
    not_public: str | None = None
    files: dict[str, _Rows] = field(default_factory=dict)
    """By name. The item's own rows are under the empty one."""


def strictest(*guards: Guard) -> Guard:
    found = Guard()
    for guard in guards:
        found = found.tightened_by(guard, date.min)  # no embargo counts as over, so no clock is needed
    return found


class Policies:
    def __init__(self, sheet: CarriedFile | None, source: Source) -> None:
        self._source, self._name = source, sheet.name if sheet else ""
        self._items: dict[str, ItemPolicies] = {}
        self._seen: set[str] = set()
        self._without_file: list[int] = []
        self._lists_every_item = False
        """As one does that has the column `item`, so that an item that it lacks may be of any state."""
        if sheet:
            try:
                self._read(table_in(sheet, _PARTS, self._warn))
            except BadInput as error:
                raise BadInput(f"The policies in {sheet.name} cannot be read. {error}") from None

    def of_item(
        self, handle: str, names: Collection[str], taken: Collection[str]
    ) -> tuple[dict[str, Guard], str | None]:
        """The guards of those of these files that the sheet lists, and why the item is not public.

        DSpace exports a file as `1_name` if its name is `taken`. The sheet cannot tell such namesakes apart.
        """
        if not (item := self._items.get(handle)):
            return {}, "the sheet of policies does not list it" if self._lists_every_item else None
        rows_of = {name: name for name in names if name in item.files}
        for name in names:
            if (
                name not in rows_of
                and (found := _RENAMED.fullmatch(name))
                and found[1] in item.files
                and found[1] in taken
            ):
                rows_of[name] = found[1]
        shared = {listed for name, listed in rows_of.items() if name != listed}
        used = {"", *rows_of.values()}
        unused = [rows for name, rows in item.files.items() if name not in used]
        if handle not in self._seen:
            self._seen.add(handle)
            self._without_file += (rows.first for rows in unused)
        guards = {name: item.files[listed].guard(listed not in shared) for name, listed in rows_of.items()}
        if any(rows.guard() != Guard() for rows in unused):  # it may be meant for one of the others, and misspelt
            guards = dict.fromkeys(names, _NOBODY) | guards
        is_hidden = "" in item.files and item.files[""].guard() != Guard()
        return guards, item.not_public or ("DSpace's policies keep it from the public" if is_hidden else None)

    def warn_of_unmatched(self) -> None:
        if self._without_file:
            count, first = counted(len(self._without_file), "file"), min(self._without_file)
            self._warn(f"It lists {count} that its item does not have, first at {self._unit} {first}.")
        if others := [handle for handle in self._items if handle not in self._seen]:
            count = counted(len(others), "handle")
            self._warn(f"It lists {count} for which no item was read, such as {shortened(others[0])}.")

    def _warn(self, warning: str) -> None:
        self._source.warn(f"{self._name}: {warning}")

    def _warn_once(self, subject: str, number: int, fault: str) -> None:
        said = f"{self._name}: At {self._unit} {number}, {fault}; that row and any like it count as closed."
        self._source.warn_once(f"policies: {subject}", said)

    def _read(self, table: Table) -> None:
        self._unit = table.unit
        for number, row in self._rows(table):
            handle = handle_in(row["handle"])
            if not handle:
                raise BadInput(f'At {self._unit} {number}, "{shortened(row["handle"])}" is not a handle.')
            item = self._items.setdefault(handle, ItemPolicies())
            item.not_public = item.not_public or _why_not_public(row)
            name = unicodedata.normalize("NFC", row["file"])
            says_something = name or row.get("access") or row.get("group") or row.get("start")
            if says_something and row.get("bundle", "").upper() in ("", ORIGINAL):
                rows, guard = item.files.setdefault(name, _Rows(number)), self._guard(row, number)
                if "group" in row and not row.get("access"):
                    rows.granted += (guard,)
                else:
                    rows.stated += (guard,)

    def _rows(self, table: Table) -> Iterator[tuple[int, dict[str, str]]]:
        def refuse(place: str, fault: str) -> None:  # the row might be the one that closes a file
            raise BadInput(f"At {place}, {fault}.")

        keys = [key_of(heading) for heading in table.headings]
        columns = {part: keys.index(key) for key, part in reversed(_PARTS.items()) if key in keys}
        if not {"handle", "file"} <= columns.keys() or not columns.keys() & {"access", "group", "start"}:
            found = one_line(", ".join(table.headings))[:200]
            raise BadInput(f"The sheet needs the columns handle, file, and access or group, but has: {found}.")
        self._lists_every_item = "item" in columns
        for number, cells in filled_rows(table, columns.values(), self._warn, refuse):
            yield number, {part: cells[place] for part, place in columns.items()}

    def _guard(self, row: dict[str, str], number: int) -> Guard:
        word, start = row.get("access", ""), as_date(row.get("start", ""))
        action = as_whole_number(row.get("action", "").upper())
        if action not in ("", "READ", "0"):
            if not _OTHER_ACTION.fullmatch(action):
                self._warn_once("action", number, f'the action "{shortened(row["action"])}" is none of DSpace\'s')
            return _NOBODY
        if word:
            access = _ACCESSES.get(key_of(word))
        elif "group" in row:
            if row["group"].lower() != ANONYMOUS.lower():
                if key_of(row["group"]) == key_of(ANONYMOUS):
                    self._warn_once("group", number, f'the group "{shortened(row["group"])}" is not quite {ANONYMOUS}')
                return _NOBODY
            access = OPEN
        else:
            access = CLOSED if start else None
        if not access:
            self._warn_once("access", number, f'the access "{shortened(word)}" is not open, institution or closed')
            return _NOBODY
        if row.get("end"):
            self._warn_once("end", number, "the policy has an end, which a desk cannot keep to")
            return _NOBODY
        day = read_date(start, self._source.options.date_order)
        end = day.iso if day.iso and day.exact and not day.ambiguous else start
        details, errors = details_from({"access": access, "embargo_until": end})
        if day.ambiguous:
            self._warn_once("order", number, f'"{shortened(start)}" could be day or month first (give --date-order)')
        elif errors:
            self._warn_once("start", number, f'"{shortened(start)}" is not a day such as 2031-05-17')
        return details.guard


def _why_not_public(row: dict[str, str]) -> str | None:
    def is_false(text: str) -> bool:
        return says_no(text) or text.lower() == "f"  # as PostgreSQL writes it

    if row.get("withdrawn") and not is_false(row["withdrawn"]):
        return "it is withdrawn in DSpace"
    if is_false(row.get("discoverable", "")):
        return "it is not discoverable in DSpace"
    state = row.get("item", "").lower()
    return None if key_of(state) in _PUBLIC_ITEM else f"it is {shortened(state)} in DSpace"


def handle_in(text: str) -> str | None:
    """From a bare handle, or from an address."""
    address = read_address(text) or read_address(f"hdl:{text.strip()}")
    return address.number if address and address.kind == HANDLE else None
