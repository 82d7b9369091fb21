"""Writes simple Dublin Core, as OAI-PMH carries it. Its fifteen elements hold less than any other format here."""

import html
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from editdesk.formats.dublin_core.access import EMBARGO_END, NOT_PUBLIC, RESTRICTED_ACCESS
from editdesk.formats.dublin_core.filling import DESCRIBED
from editdesk.formats.mapping.leftovers import full_title, items_of
from editdesk.formats.mapping.raw_text import with_dates_tagged
from editdesk.formats.streams.safe_xml import DECLARATION, tagged
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.field_text import format_entry, item_text
from editdesk.model.metadata.fields import Field, Values
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing

_OPENING = (
    '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">'
)
_ELEMENTS = (
    ("title", "alternate_title", ""),
    ("creator", "creators", ""),
    ("contributor", "contributor", ""),
    ("subject", "subject", ""),
    ("subject", "keyword", ""),
    ("description", "description", ""),
    ("publisher", "publisher", ""),
    ("date", "published_date", ""),
    ("date", "embargo_until", EMBARGO_END),
    ("type", "work_type", ""),
    ("type", "resource_type", ""),
    ("identifier", "doi", "doi:"),
    ("identifier", "isbn", "urn:isbn:"),
    ("identifier", "issn", "urn:issn:"),
    ("identifier", "identifier", ""),
    ("source", "source", ""),
    ("language", "language", ""),
    ("relation", "related_url", ""),
    ("coverage", "based_near", ""),
    ("rights", "rights", ""),
)
_CITATION = {"container": "In:", "volume": "vol.", "issue": "no.", "pages": "pp."}


def write_dc(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    # A public harvest may reuse this export, so it has no field for staff only, whoever makes it.
    local = terms.fields.public.local
    described = [*(BUILT_IN[name] for name in DESCRIBED), *local]
    labels = f' labels="{html.escape(format_entry("labels", [field.label for field in local]))}"' if local else ""
    out.write(DECLARATION + f"<records{labels}>\n".encode())
    for record in records:
        lines = "".join(
            f"  {tagged(f'dc:{name}', text)}\n" for name, text in _statements(record.values, described) if text
        )
        out.write(f"{_OPENING}\n{lines}</oai_dc:dc>\n".encode())
    out.write(b"</records>\n")


def _heading(name: Name) -> str:
    """With the life dates, where they are in the form that is known for such."""
    dated = f"{name.display}, {name.dates}"
    return dated if with_dates_tagged(dated) != dated else name.display


def _statements(values: Values, described: list[Field]) -> Iterator[tuple[str, str]]:
    yield "title", full_title(values)
    for element, name, prefix in _ELEMENTS:
        for item in items_of(values, name):
            yield element, _heading(Name.of(item)) if isinstance(item, dict) else prefix + item
    for field in described:
        yield from (("description", f"{field.label}: {item_text(item)}") for item in items_of(values, field.name))
    if "container" in values:
        yield "source", "; ".join(f"{label} {values[name]}" for name, label in _CITATION.items() if name in values)
    if values.get("visibility", "public") != "public":
        yield "rights", RESTRICTED_ACCESS
    if values.get("visibility") == "restricted" or values.get("confidential"):
        yield "rights", NOT_PUBLIC
