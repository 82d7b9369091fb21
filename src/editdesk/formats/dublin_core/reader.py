"""Finds the Dublin Core statements of each record, in whichever XML they stand."""

import re
from collections.abc import Iterator

from editdesk.formats.dublin_core.terms import fill_from_terms
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import noting_staff_values
from editdesk.formats.streams.safe_xml import PREFIX, Cutter, Element, Piece, child_text, head_of, local_name, text_of
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import Incoming
from editdesk.model.text import one_line

_OAI = re.compile(rf"<{PREFIX}(?:OAI-PMH[\s>]|record[^<>]{{0,500}}>\s*<{PREFIX}header[\s>/])")
_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(/?)(?:([\w.-]{1,40}):)?([A-Za-z_][\w.-]{0,80})([^<>]*)>", re.S)
_STATEMENTS = frozenset(
    {"title", "creator", "identifier", "subject", "date", "contributor", "dcvalue", "field", "element"}
)
_CONTAINERS = frozenset({"dc", "qualifieddc", "dim", "dublin_core"})
_RDF_LISTS = frozenset({"Bag", "Seq", "Alt"})
_NOTHING_TO_LIST = "noRecordsMatch"


def read_dc(source: Source) -> Iterator[Incoming]:
    head = head_of(source)
    pieces = Cutter(source, ["record", "error"] if _OAI.search(head) else [_record_name(head)])
    return noting_staff_values((incoming_from(piece, source) for piece in pieces), source.warn)


def _record_name(head: str) -> str:
    """No standard names the element that holds a record, so it is taken to be whatever holds the first statement."""
    tags = [found.groups() for found in _TAG.finditer(head) if found[3]]
    if container := next((name for _, _, name, _ in tags if name in _CONTAINERS), None):
        return str(container)
    any_prefixed = any(prefix in ("dc", "dcterms") for _, prefix, _, _ in tags)
    path: list[str] = []
    for is_end, prefix, name, attributes in tags:
        if is_end:
            del path[-1:]
        elif path and (prefix in ("dc", "dcterms") if any_prefixed else name in _STATEMENTS):
            return path[-1]
        elif not attributes.endswith("/"):
            path.append(name)
    return "dc"


def incoming_from(piece: Piece, source: Source) -> Incoming | None:
    """None for a deleted or an empty record. An OAI-PMH error is raised."""
    element = piece.element
    if local_name(element) == "error":
        if element.get("code") == _NOTHING_TO_LIST:
            return None
        said = one_line(f"{element.get('code', '')} {text_of(element)}")[:200].rstrip(".")
        raise BadInput(f"The repository answered with an error ({said}); check the address, the set and the dates.")
    header = element.find("{*}header")
    if header is not None and header.get("status") == "deleted":
        return None
    builder = Builder(source, piece.place)
    holders = [element] if header is None else [child for child in element if child is not header]
    reason = fill_from_terms(builder, (statement for holder in holders for statement in _statements(holder)))
    if header is not None and builder.values:
        builder.add("identifier", child_text(header, "identifier"))
        for child in header:
            if local_name(child) != "identifier":
                builder.keep(f"oai.{local_name(child)}", text_of(child))
    if element.find(".//{*}dim[@withdrawn='true']") is not None or element.get("withdrawn") == "true":
        reason = "it is withdrawn in DSpace"
    return builder.finish(not_public=reason)


def _statements(holder: Element, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    for element in holder:
        name = local_name(element)
        if element.get("element"):  # DSpace's dim, and the dublin_core.xml of its archive format
            parts = (element.get("mdschema") or holder.get("schema", "dc"), element.get("element"))
            qualifier = element.get("qualifier", "")
            yield ".".join(parts if qualifier in ("", "none") else (*parts, qualifier)), text_of(element)
        elif name == "element" and element.get("name"):  # DSpace's xoai, where the last step is the language
            yield from _statements(element, (*path, element.get("name")))
        elif name == "field" and path:
            is_value = element.get("name") == "value"
            yield ".".join(path[:-1] if is_value else (*path, element.get("name", ""))), text_of(element)
        elif not _is_dublin_core(element):
            if len(element):
                yield from _statements(element)
            else:
                yield _label(element), text_of(element)
        elif len(element) and local_name(element[0]) in _RDF_LISTS:
            yield from ((_label(element), text_of(item)) for item in element[0])
        else:
            link = next((text for key, text in element.items() if key.endswith("}resource")), "")
            yield _label(element), text_of(element).strip() or link


def _is_dublin_core(element: Element) -> bool:
    is_in_namespace = element.prefix in ("dc", "dcterms") or "purl.org/dc/" in element.tag
    return is_in_namespace and local_name(element) not in _CONTAINERS


def _label(element: Element) -> str:
    is_foreign = element.prefix and not _is_dublin_core(element) and not element.tag.startswith("{urn:")
    return f"{element.prefix if is_foreign else 'dc'}.{local_name(element)}"
