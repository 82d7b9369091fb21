"""A vocabulary as CSV or TSV: a row of headings, and a row for each term."""

import re
from collections.abc import Iterator, Sequence

from editdesk.formats.sheets import delimited
from editdesk.formats.sheets.other_tables import filled_rows
from editdesk.formats.streams.source import Source
from editdesk.formats.vocabularies.linking import FileTerm
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import label_key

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
_LONGEST_HEADING = 200
_LANGUAGE = re.compile(r"[ _@(:-]+[a-z]{2}\)?$", re.IGNORECASE)


def read(source: Source) -> Iterator[FileTerm]:
    table = delimited.table_of(source, _count_known, allow_stray_quotes=False)
    columns = _columns(table.headings)
    if table.header.has_text_above:
        source.warn(f"The headings are at line {table.header.rows_above + 1}, and what stands above them is left out.")
    columns_read = {column for some in columns.values() for column in some}
    for number, cells in filled_rows(table, columns_read, source.warn, _refuse):
        label, code, uri, parents, others = ([cells[column] for column in columns[part]] for part in _HEADINGS)
        yield FileTerm(
            f"line {number}",
            label[0],
            "".join(code),
            "".join(uri),
            [*label[1:], *(other for cell in others for other in re.split(r"[|;\n]", cell))],
            [parent for cell in parents for parent in re.split(r"[|\n]", cell) if parent.strip()],
        )


def _refuse(place: str, cause: str) -> None:
    raise BadInput(f"At {place} {cause}.")


def _count_known(row: Sequence[str]) -> int:
    """A row without a heading for the labels is never the header."""
    parts = {_PARTS.get(_heading_key(cell)) for cell in row} - {None}
    return len(parts) if "label" in parts else 0


def _heading_key(cell: str) -> str:
    heading = cell[:_LONGEST_HEADING].strip()
    key = label_key(heading.lower().removeprefix("skos:"))
    return key if key in _PARTS else label_key(_LANGUAGE.sub("", heading))


def _columns(headings: Sequence[str]) -> dict[str, list[int]]:
    """The columns of each part. Of several headings for one part, the plainest counts."""
    columns: dict[str, list[int]] = {}
    keys = [_heading_key(heading) for heading in headings]
    for part in _HEADINGS:
        own = [column for column, key in enumerate(keys) if _PARTS.get(key) == part]
        best = min((keys[column] for column in own), key=_PREFERENCE.__getitem__, default=None)
        chosen = own if part == "other" else [column for column in own if keys[column] == best]
        columns[part] = chosen[:1] if part in ("code", "uri") else chosen
    if not columns["label"]:
        raise BadInput(
            "The file is not an EPrints subjects file, DSpace's XML or SKOS, nor CSV with a column headed label."
        )
    return columns
