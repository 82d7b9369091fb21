"""The table of formats: how each is recognised, read and written. A new format needs one row here."""

from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, Literal, NamedTuple

from editdesk.formats import jsonl
from editdesk.formats.bibtex.reader import read_bibtex
from editdesk.formats.bibtex.writer import write_bibtex
from editdesk.formats.csl.reader import read_csl
from editdesk.formats.csl.writer import write_csl
from editdesk.formats.datacite.writer import write_datacite
from editdesk.formats.dspace.reader import read_saf
from editdesk.formats.dspace.writer import write_saf
from editdesk.formats.dublin_core.reader import read_dc
from editdesk.formats.dublin_core.writer import write_dc
from editdesk.formats.eprints.reader import read_eprints
from editdesk.formats.eprints.writer import write_eprints
from editdesk.formats.marc import binary, marcxml
from editdesk.formats.sheets import delimited, workbook
from editdesk.formats.sheets.table import Table
from editdesk.formats.sheets.writer import write_csv, write_xlsx
from editdesk.formats.streams.source import Source
from editdesk.formats.tagged import endnote, pubmed, ris, web_of_science
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Incoming, Outgoing


class Signature(NamedTuple):
    """Regular expressions that identify a format. Within a syntax, the earliest match in the file wins."""

    syntax: Literal["zip", "binary", "xml", "json", "text", "delimiter"]
    pattern: str = ""
    """For a zip, it is looked for in the names of its files."""
    fallback: str = ""
    """Tried only if no format's `pattern` matches."""


class AsSheet(NamedTuple):
    """The reader of a format with rows, which `sheets.reader` turns into records."""

    open_table: Callable[[Source], Table]


class Format(NamedTuple):
    name: str
    detect: Signature
    read: Callable[[Source], Iterator[Incoming]] | AsSheet
    write: Callable[[Iterable[Outgoing], BinaryIO, Terms], None] | None = None
    carries_files: bool = False
    cites: bool = False
    """Whether it is for reference managers, which take the first link for the work's own."""


_RIS = Signature("text", r"(?m)^\ufeff?[ \t]{0,2}TY\s+-|^(?:TI|T1|AU|A1)  - (?=(?:.*\n){1,200}?ER  -)")
_ENDNOTE = Signature("text", r"(?m)^%0 +\w|^%[AT] .*\n(?=(?:.+\n)*?%[TDA] )")
_WOS = Signature("text", r"(?m)^FN .*\n+VR |^PT [A-Z] *\n+[A-Z][A-Z0-9](?: |$)")
_MARC = Signature(
    "binary", r"(?as)\A(?:(?:\xef\xbb\xbf)?\s*[^\x1e\n]{24}(?:\w{3}\d{9})+\x1e|[^\x1d]*\x1e..\x1f[^\x1d]*\x1e\x1d)"
)
_MARCXML = Signature("xml", r"<(?:\w+:)?(?:leader|controlfield|datafield)[\s>/]", r"loc\.gov/MARC21/slim")
_DC = Signature(
    "xml",
    r"<(?:dc|dcterms|oai_dc):(?!eprints?[\s>/])\w|<(?:\w+:)?(?:dc|dublin_core|dim)[\s>]|<element name=.dc.",
    r"<(?:\w+:)?OAI-PMH[\s>]|purl\.org/dc/|datacite\.org/schema/",
)
_DATACITE = Signature("xml", r"\A(?:<\?[^>]*>\s*)*(?:<resources>\s*)?<resource\s[^>]*datacite\.org/schema/")

# Messages list the formats in this order, and it settles a tie in detection.
_ROWS = (
    Format("ris", _RIS, ris.read, ris.write, cites=True),
    Format("endnote", _ENDNOTE, endnote.read),
    Format("wos", _WOS, web_of_science.read),
    Format("pubmed", Signature("text", r"(?m)^PMID ?-(?: |$)|^(?:PMC|OWN|FAU) - "), pubmed.read),
    Format("bibtex", Signature("text", r"(?m)^[ \t]*@[ \t]*[A-Za-z]+\s*[{(]"), read_bibtex, write_bibtex, cites=True),
    Format("csl-json", Signature("json", fallback="."), read_csl, write_csl, cites=True),
    Format("csv", Signature("delimiter", "[,;|]"), AsSheet(delimited.open_table), write_csv),
    Format("tsv", Signature("delimiter", "\t"), AsSheet(delimited.open_table)),
    Format("xlsx", Signature("binary", r"\A(?:PK\x03\x04|\xd0\xcf\x11\xe0)"), AsSheet(workbook.open_table), write_xlsx),
    Format("marc", _MARC, binary.read, binary.write),
    Format("marcxml", _MARCXML, marcxml.read, marcxml.write),
    Format("dc", _DC, read_dc, write_dc),
    Format("datacite", _DATACITE, read_dc, write_datacite),
    Format("eprints", Signature("xml", r"<(?:\w+:)?eprints?[\s>/]"), read_eprints, write_eprints, carries_files=True),
    Format("saf", Signature("zip", r"dublin_core\.xml|\A\Z"), read_saf, write_saf, carries_files=True),
    Format("jsonl", Signature("json", r'\A\{[^\n]*?"metadata"\s*:\s*\{'), jsonl.read, jsonl.write, carries_files=True),
)
FORMATS = {row.name: row for row in _ROWS}
