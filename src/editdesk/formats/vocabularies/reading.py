"""Reading a vocabulary file, in whichever format its content shows."""

import io
import re
from collections.abc import Callable
from typing import BinaryIO

from editdesk.formats.sheets import workbook
from editdesk.formats.streams.limits import MEGABYTE
from editdesk.formats.streams.safe_xml import HARMLESS_PARSING, Element, cause_of, head_of, local_name
from editdesk.formats.streams.source import Source
from editdesk.formats.vocabularies import dspace, eprints, sheet
from editdesk.formats.vocabularies.linking import linked
from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import ReadOptions
from editdesk.model.text import shortened
from editdesk.model.vocabularies.tree import Term

MAX_BYTES = 100 * MEGABYTE
_PACKED = (b"\x1f\x8b", *workbook.STARTS)
_COMMENTS = re.compile(r"(?:\s*#.*)*+\s*")
_TURTLE = re.compile(
    r"@prefix|@base|(?i:prefix\s+\S*:\s*<|base\s+<)|(?:<[^<>\s]*[:/#][^<>\s]*>|_:\S+)\s*(?:<\w+://|a\s)"
)
_ENTITY = re.compile(r"<!ENTITY\s")


def read_vocabulary(stream: BinaryIO, warn: Callable[[str], None], encoding: str | None = None) -> dict[int, Term]:
    content = stream.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise BadInput(f"The file is larger than the limit of {MAX_BYTES // MEGABYTE} MB; use a part of it.")
    if content.startswith(_PACKED):
        raise BadInput("The file is packed, or is a workbook; unpack it, or save it as CSV.")
    source = Source(io.BytesIO(content), ReadOptions(encoding=encoding), warn)
    head = head_of(source)
    start = _COMMENTS.sub("", head, count=1)
    if not head.strip():
        raise BadInput("The file is empty.")
    if _TURTLE.match(start):
        return _skos(source.read(), "turtle", source)
    if start.startswith("<"):
        return _from_xml(source)
    if eprints.is_subjects_file(source):
        return linked(eprints.read_text(source))
    return linked(sheet.read(source), by_label=True)


def _skos(text: str, syntax: str, source: Source) -> dict[int, Term]:
    from editdesk.formats.vocabularies import skos  # 150 ms, which only SKOS needs

    return linked(skos.read(text, syntax, source.warn))


def _from_xml(source: Source) -> dict[int, Term]:
    from lxml import etree  # 8 ms, which only XML needs

    root = _whole_xml(source.read())
    name = local_name(root)
    if name == "node":
        # Nothing refers to a node by its ID, and one of DSpace's own files repeats one.
        return linked(dspace.read(root), on_repeated_code=source.warn)
    if name in ("subjects", "subject"):
        return linked(eprints.read_xml(root, source))
    if name in ("RDF", "Concept", "ConceptScheme"):
        return _skos(etree.tostring(root, encoding="unicode"), "xml", source)  # which leaves any DTD behind
    raise BadInput(f"The file is XML that starts with <{shortened(name)}>, not SKOS or a file of DSpace or EPrints.")


def _whole_xml(text: str) -> Element:
    """Unlike a file of records, a vocabulary is taken whole or not at all, so nothing in it is repaired."""
    from lxml import etree  # 8 ms, which only XML needs

    if found := _ENTITY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise BadInput(f"At line {line} the XML declares an entity, and those are never expanded; write its text out.")
    parser = etree.XMLParser(encoding="utf-8", **HARMLESS_PARSING)
    try:
        root = etree.fromstring(text.strip().encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        line = (error.lineno or 1) + text[: len(text) - len(text.lstrip())].count("\n")
        raise BadInput(f"The XML is broken at line {line} ({cause_of(error)}).") from None
    # With a DTD that is not read, an unknown entity is no error, and its text would be lost in silence.
    if undefined := next((entry for entry in parser.error_log if "UNDECLARED_ENTITY" in entry.type_name), None):
        raise BadInput(f"At line {undefined.line} the XML uses an entity, and those are never expanded.")
    return root
