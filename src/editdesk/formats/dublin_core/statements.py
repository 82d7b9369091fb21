"""Flattens a record's XML to labels and texts: simple and qualified Dublin Core, dim, xoai and DataCite."""

from collections.abc import Iterator

from editdesk.formats.dublin_core.datacite import is_resource, statements_of_resource
from editdesk.formats.dublin_core.terms import Statement
from editdesk.formats.streams.safe_xml import Element, local_name, text_of

CONTAINERS = frozenset({"dc", "qualifieddc", "dim", "dublin_core"})
_RDF_LISTS = frozenset({"Bag", "Seq", "Alt"})
_NOT_SCHEMAS = frozenset({"others", "bundles", "repository", "license"})
"""The parts of xoai that are not metadata, and so have no step for the language."""


def statements_in(holder: Element) -> Iterator[Statement]:
    if is_resource(holder):
        yield from statements_of_resource(holder)
        return
    for element in holder:
        name = local_name(element)
        if element.get("element"):  # DSpace's dim, and the dublin_core.xml of its archive format
            parts = (element.get("mdschema") or holder.get("schema", "dc"), element.get("element"))
            qualifier = element.get("qualifier", "")
            yield ".".join(parts if qualifier in ("", "none") else (*parts, qualifier)), text_of(element)
        elif name == "element" and element.get("name"):
            yield from _in_xoai(element, (element.get("name"),))
        elif not _is_dublin_core(element):
            if len(element):
                yield from statements_in(element)
            elif local_name(holder) == "oai_datacite":
                yield f"oai_datacite.{name}", text_of(element)
            else:
                yield _label(element), text_of(element)
        elif len(element) and local_name(element[0]) in _RDF_LISTS:
            yield from ((_label(element), text_of(item)) for item in element[0])
        else:
            link = next((text for key, text in element.items() if key.endswith("}resource")), "")
            yield _label(element), text_of(element).strip() or link


def _in_xoai(holder: Element, path: tuple[str, ...]) -> Iterator[Statement]:
    term = path if path[0] in _NOT_SCHEMAS else path[:-1]
    for element in holder:
        name = element.get("name", "")
        if local_name(element) == "field":
            yield ".".join(term if name == "value" else (*term, name)), text_of(element)
        elif name == "authority" and holder.find("{*}field") is not None:
            # DSpace-CRIS nests the whole entry of a linked person here.
            yield ".".join((*term, name)), text_of(element)
        else:
            yield from _in_xoai(element, (*path, name))


def _is_dublin_core(element: Element) -> bool:
    is_in_namespace = element.prefix in ("dc", "dcterms") or "purl.org/dc/" in element.tag
    return is_in_namespace and local_name(element) not in CONTAINERS


def _label(element: Element) -> str:
    is_foreign = element.prefix and not _is_dublin_core(element) and not element.tag.startswith("{urn:")
    return f"{element.prefix if is_foreign else 'dc'}.{local_name(element)}"
