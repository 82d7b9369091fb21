"""The way out."""

from collections.abc import Iterable
from importlib import import_module
from typing import BinaryIO

from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import Outgoing
from editdesk.model.text import one_line

# A module and a function, imported only when their format is asked for.
_WRITERS = {
    "ris": ("tagged.ris_writer", "write"),
    "bibtex": ("bibtex.writer", "write"),
    "csl-json": ("csl", "write"),
    "csv": ("sheets.writer", "write_csv"),
    "xlsx": ("sheets.writer", "write_xlsx"),
    "marc": ("marc", "write"),
    "marcxml": ("marcxml", "write"),
    "dc": ("dublin_core", "write"),
    "eprints": ("eprints", "write"),
    "jsonl": ("jsonl", "write"),
}
WRITE_FORMATS = tuple(_WRITERS)
CARRY_FILES = ("eprints", "jsonl")


def write(format: str, records: Iterable[Outgoing], out: BinaryIO) -> None:
    """Streams the records. `out` need not be seekable, and is left open."""
    if format not in _WRITERS:
        raise BadInput(f'Records cannot be exported as "{one_line(format)}"; use one of {", ".join(WRITE_FORMATS)}.')
    module, function = _WRITERS[format]
    getattr(import_module(f"editdesk.formats.{module}"), function)(records, out)
