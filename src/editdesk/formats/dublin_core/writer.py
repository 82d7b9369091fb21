"""Writes simple Dublin Core, as OAI-PMH carries it. Its fifteen elements hold less than any other format here."""

import html
from collections.abc import Container, Iterable, Iterator
from typing import BinaryIO

from editdesk.formats.dublin_core.access import EMBARGO_END, NOT_PUBLIC, RESTRICTED_ACCESS
from editdesk.formats.dublin_core.filling import DESCRIBED
from editdesk.formats.dublin_core.rights import ACCESS_TERMS
from editdesk.formats.dublin_core.terms import Statement
from editdesk.formats.mapping.exported_values import full_title, items_of
from editdesk.formats.mapping.raw_text import with_dates_tagged
from editdesk.formats.streams.safe_xml import DECLARATION, root_element, tagged, without_forbidden
from editdesk.model.files.details import is_secret
from editdesk.model.metadata.field_set import BUILT_IN, Fields
from editdesk.model.metadata.field_text import format_entry, item_text
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.full_dates import in_iso_8601, in_words, parts_of
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing
from editdesk.model.results.offers import Offer

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
ELEMENTS = "http://purl.org/dc/elements/1.1/"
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
    out.write(DECLARATION + f"<records{labels_attribute(terms.fields)}>\n".encode())
    for record in records:
        out.write(dc_element(record, terms).encode())
    out.write(b"</records>\n")


def dc_element(record: Outgoing, terms: Terms) -> str:
    statements = _statements(record.values, terms.fields)
    if record.offer.address:
        statements = _with_offer(statements, record.offer)
    parts = (tagged(f"dc:{name}", text) for name, text in statements)
    # OAI-PMH wants the schema named, which a record without a public page is spared.
    return root_element(
        "oai_dc:dc", {"oai_dc": NAMESPACE, "dc": ELEMENTS}, SCHEMA if record.offer.address else "", parts
    )


def labels_attribute(fields: Fields) -> str:
    """Tells an import which descriptions hold local fields."""
    labels = [field.label for field in fields.public.local]
    return f' labels="{html.escape(without_forbidden(format_entry("labels", labels)))}"' if labels else ""


def labelled_descriptions(values: Values, fields: Fields, placed: Container[str] = ()) -> Iterator[str]:
    """The fields for which the format has no element. `placed` are those for which it has."""
    # A public harvest may reuse this export, so it has no field for staff only, whoever makes it.
    for field in (*(BUILT_IN[name] for name in DESCRIBED if name not in placed), *fields.public.local):
        yield from (f"{field.label}: {item_text(item)}" for item in items_of(values, field.name))


def _with_offer(statements: Iterable[Statement], offer: Offer) -> Iterator[Statement]:
    """Aggregators take the first identifier for the record's page, and the first right for its access."""
    before = [("identifier", offer.address), ("rights", ACCESS_TERMS[offer.openness].eu_repo)]
    after = [("description", offer.notice or ""), ("date", EMBARGO_END + offer.opens_on if offer.opens_on else "")]
    for file in offer.files:
        after += ("identifier", file.address), ("format", file.media_type), ("rights", file.details.licence or "")
    title, *rest = statements
    yield from (title, *before, *(one for one in rest if one not in before))
    yield from (one for one in dict.fromkeys((*after, ("relation", offer.parent_address))) if one not in rest)


def _heading(name: Name) -> str:
    """With the life dates, where they are in the form that is known for such."""
    dated = f"{name.display}, {name.dates}"
    return dated if with_dates_tagged(dated) != dated else name.display


def _statements(values: Values, fields: Fields) -> Iterator[Statement]:
    yield "title", full_title(values)
    if (date := parts_of(values)).end or date.is_before_era:
        values = values | {"published_date": in_words(date) if date.is_before_era else in_iso_8601(date)}
    for element, name, prefix in _ELEMENTS:
        for item in items_of(values, name):
            yield element, _heading(Name.of(item)) if isinstance(item, dict) else prefix + item
    yield from (("description", text) for text in labelled_descriptions(values, fields))
    if "container" in values:
        yield "source", "; ".join(f"{label} {values[name]}" for name, label in _CITATION.items() if name in values)
    if values.get("visibility", "public") != "public":
        yield "rights", RESTRICTED_ACCESS
    if is_secret(values):
        yield "rights", NOT_PUBLIC
