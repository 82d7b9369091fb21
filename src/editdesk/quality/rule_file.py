"""Parses a rule file's XML into elements with line numbers."""

from collections.abc import Iterator
from html import unescape
from pyexpat import ErrorString, ExpatError, ParserCreate

from editdesk.model.plugin_api import Fault

SOURCE = "issues.xml"
DEEPEST = 40


class Unreadable(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.fault = Fault(SOURCE, line, message)


class Element:
    __slots__ = ("attributes", "children", "line", "name", "tag")

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag = tag
        self.name = tag.removeprefix("epc:")
        self.attributes = attributes
        self.line = line
        self.children: list[Element | str] = []

    def issue_types(self) -> Iterator[str]:
        """The types of all `<issue>` elements in this subtree, except computed ones."""
        waiting = [self]
        while waiting:
            element = waiting.pop()
            issue_type = element.attributes.get("type", "").strip()
            if element.tag == "issue" and issue_type and "{" not in issue_type:
                yield issue_type
            waiting += [child for child in reversed(element.children) if isinstance(child, Element)]


def read_elements(xml: bytes) -> Element:
    """The root, without comments and disabled elements. Raises `Unreadable`."""
    # As in EPrints, a tag counts as it is written and namespaces are not looked at.
    parser = ParserCreate()
    parser.buffer_text = True
    document = Element("", {}, 1)
    open_elements = [document]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, parser.CurrentLineNumber)
        disabled = attributes.get("disabled", "") not in ("", "0")
        if open_elements[-1] is document:
            document.children.append(Element(tag, {}, element.line) if disabled else element)
        elif not disabled and element.name != "comment":
            open_elements[-1].children.append(element)
        open_elements.append(element)

    def refuse_entity(name: str, *details: object) -> None:
        raise Unreadable(parser.CurrentLineNumber, f'The file declares the entity "{name}"; write its text in place.')

    def add_named_character(name: str, is_parameter: int) -> None:
        """EPrints' files name a DTD for the likes of &nbsp;. It is never opened."""
        open_elements[-1].children.append(unescape(f"&{name};"))

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: open_elements.pop()
    parser.CharacterDataHandler = lambda text: open_elements[-1].children.append(text)
    parser.EntityDeclHandler = refuse_entity
    parser.SkippedEntityHandler = add_named_character
    try:
        parser.Parse(xml, True)
    except ExpatError as error:
        cause = ErrorString(error.code).removeprefix("not well-formed (").removesuffix(")")
        message = f"The file is not well-formed XML ({cause}, column {error.offset + 1}); no rule runs until it is."
        raise Unreadable(error.lineno, message) from None
    except (LookupError, ValueError):
        raise Unreadable(1, "The file's encoding cannot be read; save it as UTF-8.") from None
    root = next(child for child in document.children if isinstance(child, Element))
    if root.tag != "issues":
        raise Unreadable(root.line, f"The outermost element is <{root.tag}>; it must be <issues>.")
    return root
