"""Tells a file's format from its content."""

import re

from editdesk.formats.decoding import named_encoding, wide_encoding
from editdesk.formats.source import Source
from editdesk.model.errors import BadInput

_HEAD = 500_000
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARC = re.compile(rb"(?:\xef\xbb\xbf)?\s*[^\x1e\n]{24}(?:\w{3}\d{9})+\x1e|[^\x1d]*\x1e..\x1f[^\x1d]*\x1e\x1d", re.S)
_XML = re.compile(r"<(?:[?!]|[A-Za-z_][\w:.-]*[\s>/])")
_XML_KINDS = {
    "eprints": re.compile(r"<(?:\w+:)?eprints?[\s>/]"),
    "marcxml": re.compile(r"<(?:\w+:)?(?:leader|controlfield|datafield)[\s>/]"),
    "dc": re.compile(r"<(?:dc|dcterms|oai_dc):\w|<(?:\w+:)?(?:dc|dublin_core|dim)[\s>]|<element name=.dc."),
}
_XML_WRAPPERS = {
    "dc": re.compile(r"<(?:\w+:)?OAI-PMH[\s>]|purl\.org/dc/"),
    "marcxml": re.compile(r"loc\.gov/MARC21/slim"),
}
_JSON = re.compile(r'\[\s*[\[{\]]|\{\s*["}]')
_OWN_JSON_LINE = re.compile(r'\{[^\n]*?"metadata"\s*:\s*\{')
_TEXT_KINDS = {
    "ris": re.compile(r"^\ufeff?[ \t]{0,2}TY\s+-|^(?:TI|T1|AU|A1)  - (?=(?:.*\n){1,200}?ER  -)", re.M),
    "pubmed": re.compile(r"^PMID ?-(?: |$)|^(?:PMC|OWN|FAU) - ", re.M),
    "wos": re.compile(r"^FN .*\n+VR |^PT [A-Z] *\n+[A-Z][A-Z0-9](?: |$)", re.M),
    "endnote": re.compile(r"^%0 +\w|^%[AT] .*\n(?=(?:.+\n)*?%[TDA] )", re.M),
    "bibtex": re.compile(r"^[ \t]*@[ \t]*[A-Za-z]+\s*[{(]", re.M),
}


def detect_format(source: Source) -> str:
    source.stream.seek(0)
    head = source.stream.read(_HEAD)
    source.stream.seek(0)
    if head.startswith(_WORKBOOK_MARKS):
        return "xlsx"
    if head.startswith(b"%PDF-"):
        raise BadInput("The file is a PDF, not a list of records; attach it to a record instead.")
    if _MARC.match(head[:100_000]):
        return "marc"
    named = source.options.encoding
    text = head.decode(named_encoding(named) if named else wide_encoding(head) or "utf-8", "replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    start = text.lstrip()
    if not start:
        raise BadInput("The file is empty; export the records again.")
    if _XML.match(start):
        return _xml_kind(start)
    if _JSON.match(start):
        return "jsonl" if _OWN_JSON_LINE.match(start) else "csl-json"
    return _text_kind(text, source)


def _earliest(kinds: dict[str, re.Pattern[str]], text: str) -> tuple[int, str] | None:
    best = None
    for name, pattern in kinds.items():
        if (found := pattern.search(text)) and (not best or found.start() < best[0]):
            best = (found.start(), name)
    return best


def _xml_kind(text: str) -> str:
    if re.search(r"<(?:!doctype )?html[\s>]", text[:2000], re.I):
        raise BadInput("The file is a web page, not an export; download the export again.")
    if found := _earliest(_XML_KINDS, text) or _earliest(_XML_WRAPPERS, text):
        return found[1]
    raise BadInput(
        "The file is XML, but not MARCXML, Dublin Core or EPrints XML; export it as one of those, or as RIS."
    )


def _text_kind(text: str, source: Source) -> str:
    from editdesk.formats.sheets.delimited import find_layout

    tagged = _earliest(_TEXT_KINDS, text)
    # A cell may quote a tagged record, so a header above the first tag makes the file a sheet.
    layout = find_layout(text[: tagged[0]] if tagged else text, source.options.columns)
    if layout:
        known, width, rows_above, _ = layout.header
        is_headed = known > 1 or (known == 1 and (layout.is_regular or (not rows_above and not tagged)))
        if is_headed or (not tagged and layout.is_regular and width > 1 and "\x00" not in text):
            return "tsv" if layout.delimiter == "\t" else "csv"
    if tagged:
        return tagged[1]
    raise BadInput(
        "The file's format is not known; export it as RIS, BibTeX, CSV with a row of headings, MARC or another "
        "format that editdesk reads, or name its format with --format."
    )
