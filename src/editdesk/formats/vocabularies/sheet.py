"""A vocabulary as CSV or TSV: a row of headings, and a row for each term."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from editdesk.formats.sheets.headings import HEADER_SEARCH_ROWS
from editdesk.formats.sheets.table import plain_cell
from editdesk.formats.streams.source import Source
from editdesk.formats.vocabularies.linking import FileTerm
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import label_key
from editdesk.model.text import shortened

_HEADINGS = {
    "label": "label preflabel preferredlabel preferredterm term name title heading subject",
    "code": "code notation id key identifier subjectid termid",
    "uri": "uri url iri concepturi",
    "parent": "parent parents broader broaderterm parentcode parentid parentlabel parentname bt",
    "other": "otherlabels otherlabel altlabel altlabels alternativelabel alternativelabels synonym synonyms alias "
    "aliases variants alt usedfor uf",
}
_PARTS = {heading: part for part, headings in _HEADINGS.items() for heading in headings.split()}
_PREFERENCE = {heading: place for place, heading in enumerate(_PARTS)}
_LONGEST_HEADINGS = 2000
_LANGUAGE = re.compile(r"[ _@(:-]+[a-z]{2}\)?$", re.IGNORECASE)


def read(source: Source) -> Iterator[FileTerm]:
    lines_above, delimiter = _find_headings(source)
    rows = _rows(source, delimiter, lines_above)
    _, headings = next(rows)
    columns = _columns(headings, source)
    for place, cells in rows:
        if cells == headings:  # as where two files were joined
            continue
        if any(cell.strip() for cell in cells[len(headings) :]):
            raise BadInput(f"At {place} there are more cells than headings; put a text with a {delimiter!r} in quotes.")
        cells = [plain_cell(cell.strip()) for cell in cells] + [""] * len(headings)
        label, code, uri, parents, others = ([cells[column] for column in columns[part]] for part in _HEADINGS)
        yield FileTerm(
            place,
            label[0],
            "".join(code),
            "".join(uri),
            [*label[1:], *(other for cell in others for other in re.split(r"[|;\n]", cell))],
            [parent for cell in parents for parent in re.split(r"[|\n]", cell) if parent.strip()],
        )


def _find_headings(source: Source) -> tuple[int, str]:
    """The first line with the most known headings, since a title may stand above it, and its delimiter."""
    top = [line[:_LONGEST_HEADINGS] for line in islice(source.lines(), HEADER_SEARCH_ROWS)]
    parts = {
        (above, mark): {_PARTS.get(_heading_key(cell)) for cell in line.split(mark)} - {None}
        for above, line in enumerate(top)
        for mark in sorted(",\t;|", key=line.count, reverse=True)
    }
    if not (layouts := [layout for layout, known in parts.items() if "label" in known]):
        raise BadInput(
            "The file is not an EPrints subjects file, DSpace's XML or SKOS, nor CSV with a column headed label."
        )
    above, delimiter = max(layouts, key=lambda layout: len(parts[layout]))
    if any(line.strip(f"{delimiter} \n") and not line.startswith("sep=") for line in top[:above]):
        source.warn(f"The headings are at line {above + 1}, and what stands above them is left out.")
    # With one column, a comma is part of the label.
    return above, delimiter if delimiter in top[above] else "\t"


def _rows(source: Source, delimiter: str, lines_above: int) -> Iterator[tuple[str, list[str]]]:
    lines, line = islice(source.lines(), lines_above, None), lines_above + 1
    rows = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True)
    try:
        for cells in rows:
            if any(cell.strip() for cell in cells):
                yield f"line {line}", cells
            line = lines_above + rows.line_num + 1
    except csv.Error:
        raise BadInput(f"At line {line} the quotation marks do not pair up, or a cell is far too long.") from None


def _heading_key(heading: str) -> str:
    key = label_key(heading.strip().strip('"').lower().removeprefix("skos:"))
    return key if key in _PARTS else label_key(_LANGUAGE.sub("", heading.strip().strip('"')))


def _columns(headings: Sequence[str], source: Source) -> dict[str, list[int]]:
    """The columns of each part. Of several headings for one part, the plainest counts."""
    columns: dict[str, list[int]] = {}
    keys = [_heading_key(heading) for heading in headings]
    for part in _HEADINGS:
        own = [column for column, key in enumerate(keys) if _PARTS.get(key) == part]
        best = min((keys[column] for column in own), key=_PREFERENCE.__getitem__, default=None)
        chosen = own if part == "other" else [column for column in own if keys[column] == best]
        columns[part] = chosen[:1] if part in ("code", "uri") else chosen
    if not columns["label"]:
        raise BadInput("No column is headed label.")
    used = {column for some in columns.values() for column in some}
    for column, heading in enumerate(headings):
        if column not in used and heading.strip():
            source.warn(
                f'The column "{shortened(heading)}" is left out; see label, code, uri, parent and other labels.'
            )
    return columns
