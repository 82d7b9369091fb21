"""Reads XML one record at a time, repairing common faults, and escapes text for writing it.

Each record is cut out of the text and parsed alone. So a broken one loses only itself, memory stays flat, and the
parser never sees a DTD: no entity is expanded and nothing is fetched.
"""

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from html.entities import html5
from typing import Any, TypeAlias

from editdesk.formats.streams.decoding import find_encoding, named_encoding
from editdesk.formats.streams.embedded_files import EmbeddedFile, next_file
from editdesk.formats.streams.limits import MAX_DEPTH, TOO_DEEP, TOO_LARGE
from editdesk.formats.streams.source import RecordText, Scanner, Source
from editdesk.model.errors import BadInput

Element: TypeAlias = Any

PREFIX = r"(?:[\w.-]{1,40}:)?"
HARMLESS_PARSING: dict[str, Any] = {
    "resolve_entities": False,
    "no_network": True,
    "load_dtd": False,
    "remove_comments": True,
    "remove_pis": True,
}
"""The options with which lxml expands no entity and fetches nothing."""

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
DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SUSPECT = re.compile(r"<!\[CDATA\[|&(#[0-9]{1,10};|#x[0-9a-fA-F]{1,8};|[\w.-]{1,40};)?|<(?![\w/!?])|<\d")
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_DROPPED = "characters that XML forbids were dropped"


@dataclass
class Piece:
    """One record's parsed element."""

    place: str
    element: Element
    files: dict[str, EmbeddedFile]
    """Keyed by the `spooled` attribute put on each element that held base64."""


@dataclass
class _Opened:
    name: str
    place: str
    text: RecordText = field(default_factory=RecordText)
    files: dict[str, EmbeddedFile] = field(default_factory=dict)


def head_of(source: Source) -> str:
    _honour_declaration(source)
    return source.read(200_000)


def _honour_declaration(source: Source) -> None:
    """Uses the declared encoding, unless the bytes are UTF-8, as after an editor saved the file."""
    source.stream.seek(0)
    declared = _DECLARED.match(source.stream.read(200))
    if declared and not source.options.encoding:
        try:
            encoding = named_encoding(declared[1].decode())
        except BadInput:
            return
        is_utf8 = find_encoding(source.stream, None, lambda _: None) == "utf-8"
        source.encoding = "utf-8" if is_utf8 else "cp1252" if encoding == "iso8859-1" else encoding


class XmlSplitter:
    """Yields the elements with these local names, in any namespace.

    One that is still open when the next begins is broken, unless `wrapper` matches its text so far.
    """

    def __init__(
        self, source: Source, names: list[str], wrapper: re.Pattern[str] | None = None, *, payloads: bool = False
    ) -> None:
        self.cut_short = False
        """Set if the text ended before its root element did."""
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
        """Consumes a comment, CDATA or the like, in which tags are only text."""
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
        from lxml import etree  # 8 ms, which only XML needs

        self._source = source
        parser = etree.XMLParser(**HARMLESS_PARSING)
        self._fromstring = partial(etree.fromstring, parser=parser)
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
        too_deep = BadInput(f"it {TOO_DEEP}")
        faults: set[str] = set()
        try:
            element = self._strictly(text)
        except (SyntaxError, ValueError):
            # Namespace declarations were cut away or missing. Only local names are used.
            prefixes = [name for name in dict.fromkeys(_USED_PREFIX.findall(text)) if name not in ("xml", "xmlns")]
            self._declarations = "".join(f' xmlns:{name}="urn:{name}"' for name in prefixes[:_MOST_PREFIXES])
            try:
                element = self._strictly(repaired(text, faults))
            except SyntaxError as error:
                if "depth" in error.msg:
                    raise too_deep from None
                raise BadInput(f"its XML is broken ({cause_of(error)})") from None
        if self._too_deep(element):
            raise too_deep
        for fault in sorted(faults):
            self._source.warn(f"In the record at {place}, {fault}.")
        return element

    def _strictly(self, text: str) -> Element:
        return self._fromstring(f"<cut{self._declarations}>{text}</cut>".encode())[0]


def cause_of(error: SyntaxError) -> str:
    return re.sub(r",? (?:line|column) \d+", "", error.msg).strip()[:120]


def local_name(element: Element) -> str:
    return str(element.tag.rpartition("}")[2])


def text_of(element: Element | None) -> str:
    if element is None:
        return ""
    return "".join(element.itertext()) if len(element) else element.text or ""


def child_text(element: Element, name: str) -> str:
    return text_of(element.find(f"{{*}}{name}")).strip()


def without_forbidden(text: str) -> str:
    return text if text.isprintable() else _FORBIDDEN.sub(_stand_in, text)


def escaped(text: str) -> str:
    return (
        without_forbidden(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
    )


def tagged(name: str, text: str | None, /, **attributes: str | None) -> str:
    """An element with this text, or nothing if there is none. An empty attribute is left out."""
    return _element(name, escaped(text), attributes) if text else ""


def holding(name: str, parts: Iterable[str], /, **attributes: str | None) -> str:
    """An element around these elements, or nothing if there are none."""
    return _element(name, "".join(parts), attributes)


def _element(name: str, content: str, attributes: Mapping[str, str | None]) -> str:
    return f"<{name}{attributes_of(attributes) if attributes else ''}>{content}</{name}>" if content else ""


def attributes_of(attributes: Mapping[str, str | None]) -> str:
    return "".join(f' {name}="{escaped(text)}"' for name, text in attributes.items() if text)


def root_element(name: str, namespaces: Mapping[str, str], schema: str, parts: Iterable[str]) -> str:
    """An element that can stand alone, a part to a line. `namespaces` go by prefix, and its own is the first."""
    declared = {f"xmlns:{prefix}".rstrip(":"): address for prefix, address in namespaces.items()}
    if schema:
        declared |= {"xmlns:xsi": _XSI, "xsi:schemaLocation": f"{next(iter(namespaces.values()))} {schema}"}
    return f"<{name}{attributes_of(declared)}>\n" + "".join(f"  {part}\n" for part in parts if part) + f"</{name}>\n"


def repaired(text: str, faults: set[str]) -> str:
    """Repairs the usual faults of exports, adding a clause for each kind to `faults`."""
    if (allowed := without_forbidden(text)) != text:
        faults.add(_DROPPED)
    mended, position = io.StringIO(), 0
    while found := _SUSPECT.search(allowed, position):
        if found[0] == "<![CDATA[":
            end = allowed.find("]]>", found.end())
            if end < 0:
                break
            mended.write(allowed[position:end])
            position = end
        else:
            mended.write(allowed[position : found.start()] + _mended(found[0], found[1], faults))
            position = found.end()
    return mended.getvalue() + allowed[position:]


def _mended(suspect: str, reference: str | None, faults: set[str]) -> str:
    if not reference:
        faults.add("a bare & or < was read as text")
    elif reference.startswith("#"):
        code = int(reference[2:-1], 16) if reference[1] == "x" else int(reference[1:-1])
        if code <= 0x10FFFF and not _FORBIDDEN.match(chr(code)):
            return suspect
        faults.add(_DROPPED)
        return " " * (code in (0x0B, 0x0C))
    elif reference in html5:
        return escaped(html5[reference])
    else:
        faults.add("an entity was kept as written, since entities are never expanded")
    return escaped(suspect)


def _stand_in(forbidden: re.Match[str]) -> str:
    """A vertical tab or form feed separates words."""
    return " " * (forbidden[0] in "\x0b\x0c")
