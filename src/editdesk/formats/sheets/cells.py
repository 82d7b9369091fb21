"""Keeps a cell's text as text in a spreadsheet, and reads it back unchanged."""

import re

ID, REVISION = "id", "revision"
CONTINUED = "[continued]"
"""Ends a text that is too long for a workbook's cell. The rest follows after the last column, as "field: text"."""

_FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")


def guarded(text: str) -> str:
    """With an apostrophe before what a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA_LIKE.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_LIKE.match(text) else text


def plain_cell(text: str) -> str:
    """Also without the ="..." by which other producers keep numbers as text."""
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].replace('""', '"')
    return unguarded(text)
