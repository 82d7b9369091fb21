"""XML, read a record at a time.

Records are cut out of the text and parsed one by one. So a broken one costs only itself, memory stays flat, and the
parser never sees a DTD: no entity is expanded and nothing is fetched.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from lxml import etree

from editdesk.formats.decoding import find_encoding, named_encoding
from editdesk.formats.embedded import EmbeddedFile, next_file
from editdesk.formats.limits import MAX_DEPTH
from editdesk.formats.scanning import TOO_LARGE, RecordText, Scanner
from editdesk.formats.source import Source
from editdesk.formats.xml_text import repaired
from editdesk.model.errors import BadInput

Element: TypeAlias = Any

PREFIX = r"(?:[\w.-]{1,40}:)?"

_DECLARED = re.compile(
    rb"""\s*<\?xml[^>]*encoding\s*=\s*["']((?:iso|windows|cp|latin|koi|shift|euc|gb|big5)[\w-]*)""", re.I
)
_CLOSERS = {"!--": "-->", "![CDATA[": "]]>", "?": "?>"}
_VERBATIM = r"""(?P<verbatim>!--|!\[CDATA\[|\?|!ENTITY[^"'<>]{0,100}["'])"""
_PAYLOAD = r"""|(?P<payload>data\s[^<>]{0,150}?base64["'][^<>/]{0,20}>)"""
_PAYLOAD_END = re.compile(r"<(?:/|(?!!\[CDATA\[).{9})", re.S)
_TAG_END = re.compile(r"/?>|(?=<)")
_USED_PREFIX = re.compile(r"[<\s]([A-Za-z_][A-Za-z0-9_.-]{0,39}):[A-Za-z_][\w.-]{0,80}(?=[\s/>=])")
_MOST_PREFIXES = 50


@dataclass
class Piece:
    """One element that was asked for."""

    place: str
    element: Element
    files: dict[str, EmbeddedFile]
    """By the `spooled` attribute that is given to each element that held base64."""


@dataclass
class _Opened:
    name: str
    place: str
    text: RecordText = field(default_factory=RecordText)
    files: dict[str, EmbeddedFile] = field(default_factory=dict)


def head_of(source: Source) -> str:
    _honour_declaration(source)
    with source.text() as text:
        return text.read(200_000)


def _honour_declaration(source: Source) -> None:
    """Unless the bytes are plainly UTF-8, as they are after an editor has saved the file again."""
    source.stream.seek(0)
    declared = _DECLARED.match(source.stream.read(200))
    if declared and not source.options.encoding:
        try:
            encoding = named_encoding(declared[1].decode())
        except BadInput:
            return
        is_utf8 = find_encoding(source.stream, None, lambda _: None) == "utf-8"
        source.encoding = "utf-8" if is_utf8 else "cp1252" if encoding == "iso8859-1" else encoding


class Cutter:
    """The elements with these local names, in any namespace.

    One that is still open when the next begins is broken, unless `wrapper` matches its text so far.
    """

    def __init__(
        self, source: Source, names: list[str], wrapper: re.Pattern[str] | None = None, *, payloads: bool = False
    ) -> None:
        self.cut_short = False
        """Once the reading is over: whether the text ended before its outermost element did."""
        self._source = source
        self._wrapper = wrapper
        self._wrappers_open = 0
        self._never_closed: set[str] = set()
        self._parser = _Parser(source)
        tags = rf"(?P<end>/)?{PREFIX}(?P<name>{'|'.join(map(re.escape, names))})(?=[\s/>])"
        self._mark = re.compile(f"<(?:{tags}|{_VERBATIM}{_PAYLOAD if payloads else ''})")

    def __iter__(self) -> Iterator[Piece]:
        root = re.search(r"<([A-Za-z_][\w:.-]*)", re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", head_of(self._source)))
        with self._source.text() as text:
            scanner = Scanner(text)
            for opened in self._cut(scanner):
                if (element := self._parser.parse(opened)) is not None:
                    yield Piece(opened.place, element, opened.files)
        if not self.cut_short and root and not re.search(rf"</{re.escape(root[1])}\s*>|/>\s*\Z", scanner.window):
            self.cut_short = True
            self._source.warn(f"The XML breaks off at line {scanner.line}, so records after it may be missing.")

    def _cut(self, scanner: Scanner) -> Iterator[_Opened]:
        opened: _Opened | None = None
        while found := scanner.advance(self._mark, opened.text.add if opened else len):
            if found["verbatim"]:
                passed = found[0] + self._verbatim(scanner, found["verbatim"])
                if opened:
                    opened.text.add(passed)
            elif not found["name"]:
                if opened:
                    _spool(scanner, opened)
            elif found["end"]:
                if opened and opened.name == found["name"]:
                    opened.text.add(found[0] + ">")
                    yield opened
                    opened = None
                elif opened:
                    opened.text.add(found[0])
                elif self._wrappers_open:
                    self._wrappers_open -= 1
                else:
                    self._source.skip(f"the record that ends at line {scanner.line}", "its start is missing")
            else:
                if opened:
                    self._interrupt(opened)
                opened = _Opened(found["name"], f"line {scanner.line}")
                opened.text.add(found[0])
                closer = scanner.advance(_TAG_END, opened.text.add)
                opened.text.add(closer[0] if closer else "")
                if closer and closer[0] == "/>":
                    yield opened
                    opened = None
        if opened:
            self.cut_short = True
            self._source.skip(opened.place, "the file ends in the middle of it")

    def _interrupt(self, opened: _Opened) -> None:
        if self._wrapper and self._wrapper.search(str(opened.text)):
            self._wrappers_open += 1
        else:
            self._source.skip(opened.place, "its end is missing")

    def _verbatim(self, scanner: Scanner, opener: str) -> str:
        """A comment or the like, in which a tag is not a tag."""
        closer = _CLOSERS.get(opener, opener[-1])
        passed = None if closer in self._never_closed else scanner.take_through(closer)
        if passed is None:
            self._never_closed.add(closer)
        return passed or ""


def _spool(scanner: Scanner, opened: _Opened) -> None:
    opened.text.add(f'<data spooled="{len(opened.files)}">')
    if opened.text.too_large:
        return
    file = next_file(opened.files)
    scanner.reach(_PAYLOAD_END, file.feed)
    file.close()


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._lxml = etree.XMLParser(
            resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True, remove_pis=True
        )
        self._too_deep = etree.XPath(f"boolean({'/'.join('*' * MAX_DEPTH)})")
        self._declarations = ""

    def parse(self, opened: _Opened) -> Element | None:
        try:
            if opened.text.too_large:
                raise BadInput(TOO_LARGE)
            return self._element(str(opened.text), opened.place)
        except BadInput as fault:
            self._source.skip(opened.place, str(fault))
            return None

    def _element(self, text: str, place: str) -> Element:
        too_deep = BadInput(f"it is nested deeper than the limit of {MAX_DEPTH} levels")
        faults: set[str] = set()
        try:
            element = self._strictly(text)
        except (etree.XMLSyntaxError, ValueError):
            # The declarations stood on elements that were cut away, or nowhere. Only local names are ever used.
            prefixes = [name for name in dict.fromkeys(_USED_PREFIX.findall(text)) if name not in ("xml", "xmlns")]
            self._declarations = "".join(f' xmlns:{name}="urn:{name}"' for name in prefixes[:_MOST_PREFIXES])
            try:
                element = self._strictly(repaired(text, faults))
            except etree.XMLSyntaxError as error:
                if "depth" in error.msg:
                    raise too_deep from None
                cause = re.sub(r",? (?:line|column) \d+", "", error.msg).strip()[:120]
                raise BadInput(f"its XML is broken ({cause})") from None
        if self._too_deep(element):
            raise too_deep
        for fault in sorted(faults):
            self._source.warn(f"In the record at {place}, {fault}.")
        return element

    def _strictly(self, text: str) -> Element:
        return etree.fromstring(f"<cut{self._declarations}>{text}</cut>".encode(), self._lxml)[0]


def local_name(element: Element) -> str:
    return str(element.tag.rpartition("}")[2])


def text_of(element: Element | None) -> str:
    if element is None:
        return ""
    return "".join(element.itertext()) if len(element) else element.text or ""


def child_text(element: Element, name: str) -> str:
    return text_of(element.find(f"{{*}}{name}")).strip()
