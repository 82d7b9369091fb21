"""Size limits of an import, each far above real use. Limits on single values are in `model.text`."""

from editdesk.model.errors import BadInput

MEGABYTE = 1_000_000

MAX_RECORD = 20 * MEGABYTE
"""Characters in one record, not counting the files that it carries."""
MAX_DEPTH = 100
"""Levels of nesting in XML, JSON and BibTeX."""
MAX_UNPACKED = 20_000 * MEGABYTE
MAX_UNPACKED_WORKBOOK = 1_000 * MEGABYTE
"""Lower, because a sheet is read into memory whole."""
MAX_WORKBOOK_CELLS = 50_000_000
"""Rows times columns, empty cells included."""
MAX_ZIPPED_FILES = 250_000
"""A zip's list of files is held in memory. A folder has no such limit."""
MAX_PACKING_RATIO = 300
"""Catalogues shrink ten times or so. Only a file made to fill the disk shrinks this much."""
RATIO_APPLIES_FROM = 50 * MEGABYTE
TOO_DEEP = f"is nested deeper than the limit of {MAX_DEPTH} levels"
TOO_LARGE = f"it is larger than the limit of {MAX_RECORD // MEGABYTE} MB"


def record_too_large(place: str) -> BadInput:
    return BadInput(f"The record at {place} is larger than the limit of {MAX_RECORD // MEGABYTE} MB; take it out.")


def check_unpacked(unpacked: int, packed: int, limit: int = MAX_UNPACKED) -> None:
    if unpacked > limit:
        raise BadInput(f"The file unpacks to more than the limit of {limit // MEGABYTE:,} MB; split it.")
    check_ratio(unpacked, packed)


def is_past_ratio(unpacked: int, packed: int) -> bool:
    return unpacked > RATIO_APPLIES_FROM and unpacked > packed * MAX_PACKING_RATIO


def check_ratio(unpacked: int, packed: int) -> None:
    if is_past_ratio(unpacked, packed):
        raise BadInput(
            f"The file unpacks to more than {MAX_PACKING_RATIO} times its size, which is the limit; "
            "if it is a real export, unpack it first."
        )
