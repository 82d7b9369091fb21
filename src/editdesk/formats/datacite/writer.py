"""Writes DataCite's Metadata Schema 4.6. A value that it requires and the record lacks is marked as unavailable."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import BinaryIO

from editdesk.formats.datacite.kernel import (
    NAMESPACE,
    Kernel,
    container_parts,
    funding_references,
    has_host_with_isbn,
    licences,
    media_types,
)
from editdesk.formats.dublin_core.access import NOT_PUBLIC
from editdesk.formats.dublin_core.datacite import GENERAL_TYPES, UNAVAILABLE, UNKNOWN_YEAR
from editdesk.formats.dublin_core.rights import ACCESS_TERMS
from editdesk.formats.dublin_core.writer import labelled_descriptions, labels_attribute
from editdesk.formats.mapping.exported_values import items_of
from editdesk.formats.mapping.leftovers import MARK
from editdesk.formats.reading_ahead import reading_ahead
from editdesk.formats.streams.safe_xml import DECLARATION, holding, root_element, tagged
from editdesk.model.files.details import is_secret
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.full_dates import in_iso_8601, parts_of
from editdesk.model.metadata.identifiers import as_uri
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing
from editdesk.model.results.offers import Openness

SCHEMA = "https://schema.datacite.org/meta/kernel-4.6/metadata.xsd"
_YEAR = re.compile("[0-9]{4}")
_LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,3}(?:-[A-Za-z0-9]{1,8})*")
_CONTAINER_TYPES = {"article": "Journal", "part_of_book": "Book", "conference_proceeding": "ConferenceProceeding"}


def write_datacite(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    """DataCite's schema has no list, so any number of records but one stand in a `resources` of our own."""
    records = reading_ahead(records, terms)
    first = list(islice(records, 2))
    opening, closing = (b"", b"") if len(first) == 1 else (b"<resources>\n", b"</resources>\n")
    labels = labels_attribute(terms.fields)
    out.write(DECLARATION + (f"<?{MARK}{labels}?>\n".encode() if labels else b"") + opening)
    for record in chain(first, records):
        out.write(datacite_element(record, terms).encode())
    out.write(closing)


def datacite_element(record: Outgoing, terms: Terms) -> str:
    values, offer, registration, kernel = record.values, record.offer, record.registration, Kernel(record)
    identifier, *other_identifiers = _identifiers(record)
    publishers = (values.get("publisher"), offer.site_name, UNAVAILABLE)
    parts = (
        tagged("identifier", identifier[1], identifierType=identifier[0]),
        kernel.creators() or holding("creators", [holding("creator", [tagged("creatorName", UNAVAILABLE)])]),
        kernel.titles(),
        next(filter(None, (tagged("publisher", name) for name in publishers))),
        tagged("publicationYear", _year(record)),
        _resource_type(values),
        kernel.subjects(terms),
        kernel.contributors(),
        kernel.dates(_dates(record)),
        tagged("language", _language(values)),
        kernel.alternate_identifiers(*other_identifiers),
        kernel.related_identifiers(*_versions(record)),
        kernel.sizes(),
        holding("formats", (tagged("format", one) for one in media_types(record))),
        tagged(
            "version",
            str(registration.version) if registration and registration.version else values.get("version_name"),
        ),
        holding("rightsList", _rights(record)),
        holding("descriptions", _descriptions(record, terms, kernel.placed_fields)),
        kernel.places(),
        funding_references(values),
        holding("relatedItems", [_container(values)]),
    )
    return root_element("resource", {"": NAMESPACE}, SCHEMA, parts)


def _identifiers(record: Outgoing) -> list[tuple[str, str]]:
    """Each with its type, the best first."""
    own, registration = record.values.get("doi", ""), record.registration
    if not registration:
        dois = [own]
    else:
        is_another = not registration.version and own.lower() != registration.doi.lower()
        dois = [registration.doi, own * is_another]
    known = [*(("DOI", doi) for doi in dois), ("URL", record.offer.address)]
    return [one for one in known if tagged("identifier", one[1])] or [(MARK, record.id)]


def _versions(record: Outgoing) -> Iterator[tuple[str, str, str]]:
    if registration := record.registration:
        yield "IsVersionOf", "DOI", registration.version_of or ""
        yield from (("HasVersion", "DOI", doi) for doi in registration.has_versions)


def _year(record: Outgoing) -> str:
    registered = record.registration and record.registration.year
    dates = (record.values.get("published_date"), record.values.get("deposited_date"), registered)
    return next((year[0] for one in dates if (year := _YEAR.match(str(one)))), UNKNOWN_YEAR)


def _resource_type(values: Values) -> str:
    work_type = values.get("work_type", "other")
    general = GENERAL_TYPES.get(work_type, "Other")
    words = (values.get("resource_type"), work_type.replace("_", " ").capitalize(), UNAVAILABLE)
    return next(filter(None, (tagged("resourceType", text, resourceTypeGeneral=general) for text in words)))


def _dates(record: Outgoing) -> Iterator[tuple[str, str | None]]:
    date = parts_of(record.values)
    yield "Issued", in_iso_8601(date) if date.end or date.is_before_era else record.values.get("published_date")
    yield "Accepted", record.values.get("accepted_date")
    yield "Available", record.offer.opens_on


def _language(values: Values) -> str | None:
    """The schema takes one, and only as a code."""
    return next(filter(_LANGUAGE_TAG.fullmatch, (one.replace("_", "-") for one in items_of(values, "language"))), None)


def _rights(record: Outgoing) -> Iterator[str]:
    yield from (tagged("rights", licence, rightsURI=as_uri(licence)) for licence in licences(record))
    if record.offer.openness is not Openness.NO_FILES:
        access = ACCESS_TERMS[record.offer.openness]
        yield tagged("rights", access.label, rightsURI=access.eu_repo)
    if is_secret(record.values):
        yield tagged("rights", NOT_PUBLIC)


def _descriptions(record: Outgoing, terms: Terms, placed: tuple[str, ...]) -> Iterator[str]:
    values = record.values
    yield tagged("description", values.get("description"), descriptionType="Abstract")
    yield tagged("description", values.get("series"), descriptionType="SeriesInformation")
    for text in (*labelled_descriptions(values, terms.fields, ("accepted_date", *placed)), record.offer.notice):
        yield tagged("description", text, descriptionType="Other")


def _container(values: Values) -> str:
    if "container" not in values:
        return ""
    kind = "ISBN" if "isbn" in values and has_host_with_isbn(values) else "ISSN"
    (_, title), *others = container_parts(values).items()
    parts = (
        tagged("relatedItemIdentifier", next(iter(items_of(values, kind.lower())), ""), relatedItemIdentifierType=kind),
        holding("titles", [tagged("title", title)]),
        *(tagged(name, text) for name, text in others),
    )
    item_type = _CONTAINER_TYPES.get(values.get("work_type", ""), "Other")
    return holding("relatedItem", parts, relatedItemType=item_type, relationType="IsPublishedIn")
