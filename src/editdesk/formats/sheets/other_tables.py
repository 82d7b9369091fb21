"""Sheets whose rows are not records but accounts, policies or terms. Each is taken whole or not at all."""

import io
from collections.abc import Callable, Collection, Container, Iterator, Sequence

from editdesk.formats.sheets import delimited, workbook
from editdesk.formats.sheets.headings import key_of
from editdesk.formats.sheets.table import Row, Table, plain_cell
from editdesk.formats.streams.limits import MAX_UNPACKED_WORKBOOK, check_unpacked
from editdesk.formats.streams.source import Source
from editdesk.model.progress import Warn
from editdesk.model.results.exchange import CarriedFile, ReadOptions
from editdesk.model.text import shortened


def table_in(sheet: CarriedFile, headings: Container[str], warn: Warn) -> Table:
    """The row with the most of these `headings`, each as its `key_of`, is taken for the header."""

    def count_known(row: Sequence[str]) -> int:
        return sum(key_of(cell) in headings for cell in row)

    with sheet.open() as stream:
        content = stream.read(MAX_UNPACKED_WORKBOOK + 1)
    check_unpacked(len(content), len(content), MAX_UNPACKED_WORKBOOK)
    source = Source(io.BytesIO(content), ReadOptions(), warn)
    if content.startswith(workbook.STARTS):
        return workbook.table_of(source, count_known)
    return delimited.table_of(source, count_known, allow_stray_quotes=False)


def filled_rows(
    table: Table, columns_read: Collection[int], warn: Warn, on_fault: Callable[[str, str], None]
) -> Iterator[Row]:
    """Each with a plain cell for every heading. `on_fault` gets the place of a broken row, and the cause."""
    width = len(table.headings)
    unheaded = []
    for column, heading in enumerate(table.headings):
        if not heading.strip():
            unheaded.append(column)
        elif column not in columns_read:
            warn(f'The column "{shortened(heading)}" is left out; if it should be read, correct its heading.')
    for number, row in table.rows(on_fault):
        cells = [plain_cell(cell.strip()) for cell in row] + [""] * (width - len(row))
        if any(cells[width:]):
            on_fault(f"{table.unit} {number}", "there are more cells than headings; check that none has slipped")
        elif any(cells) and row != table.headings:  # the headings come again where two files were joined
            for column in [column for column in unheaded if cells[column]]:
                unheaded.remove(column)
                warn(f"Column {column + 1} has no heading and is left out, from {table.unit} {number} on.")
            yield number, cells
