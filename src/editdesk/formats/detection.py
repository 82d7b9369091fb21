"""Detects a file's format from its content."""

import re
from functools import partial

from editdesk.formats.all_formats import FORMATS, Format
from editdesk.formats.sheets.delimited import find_layout, first_line, is_a_sheet
from editdesk.formats.sheets.headings import recognised
from editdesk.formats.streams import zips
from editdesk.formats.streams.decoding import named_encoding, wide_encoding
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput

_HEAD = 500_000
_XML = re.compile(r"<(?:[?!]|[A-Za-z_][\w:.-]*[\s>/])")
_JSON_AFTER_REMARKS = re.compile(r"\s*+(?:(?://|#|```|--)[^\n]*+\s*+|/\*(?s:.*?)\*/\s*+){1,100}+(?=\[\s*[{\]]|\{\s*\")")
_JSON = re.compile(r'\[\s*[\[{\]]|\{\s*["}]')


def detect_format(source: Source) -> Format:
    source.stream.seek(0)
    head = source.stream.read(_HEAD)
    source.stream.seek(0)
    if head.startswith(b"%PDF-"):
        raise BadInput("The file is a PDF, not a list of records; attach it to a record instead.")
    if head[257:263] in (b"ustar\0", b"ustar "):
        raise BadInput("The file is a tar archive; unpack it, and import what it holds.")
    if head.startswith(zips.STARTS):
        names = zips.names_in(source.stream)
        # A zip that is cut short has lost its list, but each name also stands before its file.
        if found := _earliest("zip", head.decode("latin-1") if names is None else "\n".join(names)):
            return found[1]
    if found := _earliest("binary", head[:100_000].decode("latin-1")):
        return found[1]
    named = source.options.encoding
    text = head.decode(named_encoding(named) if named else wide_encoding(head) or "utf-8", "replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    start = text.lstrip()
    if not start:
        raise BadInput("The file is empty; export the records again.")
    if _XML.match(start):
        return _xml_format(start)
    if _JSON.match(start) and (found := _earliest("json", start)):
        return found[1]
    return _text_format(text, source)


def _earliest(syntax: str, text: str) -> tuple[int, Format] | None:
    """The position of the earliest signature of this syntax, and its format."""
    rows = [row for row in FORMATS.values() if row.detect.syntax == syntax]
    for patterns in ([(row.detect.pattern, row) for row in rows], [(row.detect.fallback, row) for row in rows]):
        if hits := [(hit.start(), row) for pattern, row in patterns if pattern and (hit := re.search(pattern, text))]:
            return min(hits, key=lambda hit: hit[0])
    return None


def _xml_format(text: str) -> Format:
    if re.search(r"<(?:!doctype )?html[\s>]", text[:2000], re.I):
        raise BadInput("The file is a web page, not an export; download the export again.")
    if found := _earliest("xml", text):
        return found[1]
    raise BadInput(
        "The file is XML, but not MARCXML, Dublin Core, DataCite or EPrints XML; export it as one of those, or as RIS."
    )


def _text_format(text: str, source: Source) -> Format:
    found = _earliest("text", text)
    if not found and (json := _JSON_AFTER_REMARKS.match(text)) and (found := _earliest("json", text[json.end() :])):
        return found[1]  # its reader warns of the lines that it passes over
    # A cell may quote a tagged record, so a header above the first tag makes the file a sheet.
    if layout := find_layout(text[: found[0]] if found else text, partial(recognised, source=source)):
        known, width, rows_above, *_ = layout.header
        is_headed = known > 1 or (known == 1 and (layout.is_regular or (not rows_above and not found)))
        is_bare = not found and layout.is_regular and width > 1 and "\x00" not in text
        if (is_headed or is_bare) and is_a_sheet(layout, source):
            found = _earliest("delimiter", layout.delimiter)
    if found:
        return found[1]
    raise BadInput(
        f'The file\'s format is not known (it begins "{first_line(text)}"); export it as RIS, BibTeX, CSV with a row '
        "of headings, MARC or another format that editdesk reads, or name its format with --format."
    )
