"""A sheet of accounts: a row of headings, and a row for each person."""

from collections.abc import Callable, Iterator, Sequence

from editdesk.formats.sheets.headings import key_of
from editdesk.formats.sheets.other_tables import filled_rows, table_in
from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.text import shortened

_HEADINGS = {
    "name": "login loginname username user userid adder netid name",
    "display_name": "displayname fullname realname",
    "given": "given givenname givennames firstname forename",
    "family": "family familyname lastname surname",
    "role": "role",
    "institution": "institution",
    "title": "title jobtitle",
    "email": "email emailaddress mailaddress",
    "mail": "mail",
    "key": "key sshkey publickey",
}
_PARTS = {heading: part for part, headings in _HEADINGS.items() for heading in headings.split()}


def read_accounts(
    sheet: CarriedFile, warn: Callable[[str], None], on_fault: Callable[[str, str], None]
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row's place, and its filled cells under the names of `NewAccount`. `on_fault` gets a place and a cause."""
    table = table_in(sheet, _PARTS, warn)
    columns = _columns(table.headings)
    for number, cells in filled_rows(table, columns.values(), warn, on_fault):
        yield f"{table.unit} {number}", _account({part: cells[at] for part, at in columns.items() if cells[at]})


def _account(cells: dict[str, str]) -> dict[str, str]:
    if whole_name := " ".join(cells.pop(part) for part in ("given", "family") if part in cells):
        cells.setdefault("display_name", whole_name)
    if "@" in cells.get("mail", "") and "email" not in cells:  # as a directory server names it
        cells["email"] = cells.pop("mail")
    return {"name": ""} | cells


def _columns(headings: Sequence[str]) -> dict[str, int]:
    """Beside a column of logins, one that is headed "name" has the names to show."""
    keys, columns = [key_of(heading) for heading in headings], dict[str, int]()
    has_logins = any(_PARTS.get(key) == "name" and key != "name" for key in keys)
    for place, key in enumerate(keys):
        part = "display_name" if key == "name" and has_logins else _PARTS.get(key)
        if part in columns:
            twins = f'"{shortened(headings[columns[part]])}" and "{shortened(headings[place])}"'
            raise BadInput(f"The columns {twins} mean the same; take one out.")
        if part:
            columns[part] = place
    if "name" not in columns:
        raise BadInput('The sheet has no column of logins; head one "login", and others such as "name" and "email".')
    return columns
