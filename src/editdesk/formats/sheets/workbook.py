"""Workbooks: xlsx, and the xls and ods files that the same library reads."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import islice

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from editdesk.formats.sheets.error_cells import errors_in_xls, is_sheet, with_errors_as_text
from editdesk.formats.sheets.headings import HEADER_SEARCH_ROWS, recognised
from editdesk.formats.sheets.table import CountKnown, Formatted, Row, Table, find_header
from editdesk.formats.streams.limits import MAX_UNPACKED_WORKBOOK, MAX_WORKBOOK_CELLS, MEGABYTE, check_unpacked
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.text import counted, one_line

STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""Of xlsx and ods, which are zips, and of xls."""
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"[^<>/]{0,80}>')


def open_table(source: Source) -> Table:
    return table_of(source, partial(recognised, source=source))


def table_of(source: Source, count_known: CountKnown) -> Table:
    sheets = _sheets(source)
    headed = [
        (header, sheet)
        for sheet in sheets
        if (header := find_header([row for _, row in islice(_rows(sheet), HEADER_SEARCH_ROWS)], count_known))
    ]
    if not headed:
        raise BadInput("The workbook is empty; it needs a row of headings, and rows below it.")
    header, chosen = max(headed, key=lambda pair: pair[0].known)
    for _, sheet in headed:
        if sheet is not chosen:
            source.warn(f'The sheet "{one_line(sheet.name)}" was not read; to import it, save it as a file of its own.')

    def rows(_skip: Callable[[str, str], None]) -> Iterator[Row]:
        last_row = (chosen.end or (0, 0))[0] + 1
        for row in islice(_rows(chosen), header.rows_above + 1, None):
            source.share_read = row[0] / last_row
            yield row

    return Table(header, rows, "row", has_types=True)


def _sheets(source: Source) -> list[CalamineSheet]:
    packed = source.stream.read(MAX_UNPACKED_WORKBOOK + 1)
    check_unpacked(len(packed), len(packed), MAX_UNPACKED_WORKBOOK)
    try:
        if packed.startswith(b"PK"):
            _check_size(packed)
            packed = with_errors_as_text(packed)
        elif places := errors_in_xls(packed):
            source.warn(
                f"The workbook has {counted(len(places), 'cell')} with an error such as #REF!, the first at "
                f"{places[0]}, read as empty; correct that, or save it as xlsx."
            )
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(packed))
        names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        return [sheet for sheet in map(workbook.get_sheet_by_name, names) if sheet.start]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise BadInput(
            "The file is not a workbook that can be read; if it is damaged, zipped or locked, save it again as xlsx."
        ) from None


def _check_size(packed: bytes) -> None:
    """The library sets aside memory for every cell up to the farthest filled one, however few are filled."""
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        check_unpacked(sum(part.file_size for part in archive.infolist()), len(packed), MAX_UNPACKED_WORKBOOK)
        for name in archive.namelist():
            if is_sheet(name):
                width = height = 0
                with archive.open(name) as part:
                    tail = b""
                    while chunk := part.read(MEGABYTE):
                        cells = _FILLED_CELL.findall(tail + chunk) or [(b"A", b"1")]
                        width = max(width, *map(_column_number, {letters for letters, _ in cells}))
                        height = max(height, *map(int, {digits for _, digits in cells}))
                        tail = chunk[-200:]
                if width * height > MAX_WORKBOOK_CELLS:
                    raise BadInput(
                        f"A sheet spans more than the limit of {MAX_WORKBOOK_CELLS:,} cells; "
                        "clear any stray cells far below or beside the table, or save it as CSV."
                    )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    for number, row in enumerate(sheet.iter_rows(), 1):
        yield number, [cell if isinstance(cell, str) else Formatted(_as_text(cell)) for cell in row]


def _as_text(cell: object) -> str:
    """Years and ISBNs arrive as floats."""
    if isinstance(cell, float) and cell.is_integer():
        return f"{Decimal(repr(cell)):.0f}"
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
