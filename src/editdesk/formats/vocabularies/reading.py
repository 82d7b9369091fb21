"""Reading a vocabulary file, whichever format its content shows."""

import io
from collections.abc import Callable
from typing import BinaryIO

from editdesk.formats.streams.limits import MEGABYTE
from editdesk.formats.streams.source import Source
from editdesk.formats.vocabularies import sheet
from editdesk.formats.vocabularies.linking import linked
from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import ReadOptions
from editdesk.model.vocabularies.tree import Term

MAX_BYTES = 100 * MEGABYTE


def read_vocabulary(stream: BinaryIO, warn: Callable[[str], None], encoding: str | None = None) -> dict[int, Term]:
    content = stream.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise BadInput(f"The file is larger than the limit of {MAX_BYTES // MEGABYTE} MB; use a part of it.")
    source = Source(io.BytesIO(content), ReadOptions(encoding=encoding), warn)
    return linked(sheet.read(source), by_label=True)
