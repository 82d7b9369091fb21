"""DSpace's controlled vocabularies: `node` elements, each inside the one above it."""

from collections.abc import Iterator

from editdesk.formats.streams.safe_xml import Element
from editdesk.formats.vocabularies.linking import FileTerm


def read(root: Element) -> Iterator[FileTerm]:
    numbers: dict[Element, int] = {}
    for node in root.iter("{*}node"):
        if node is root and not node.get("label", "").strip():  # a root may be left without one, to keep it off paths
            continue
        numbers[node] = len(numbers) + 1
        parent = numbers.get(next(node.iterancestors("{*}node"), None))
        place = f"line {node.sourceline}"
        yield FileTerm(place, node.get("label", ""), node.get("id", ""), parents=[parent] if parent else [])
