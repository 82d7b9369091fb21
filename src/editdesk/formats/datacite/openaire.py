"""Writes a record as the OpenAIRE Guidelines for Literature Repositories 4.0 have it."""

from collections.abc import Iterator

from editdesk.formats.datacite import kernel
from editdesk.formats.datacite.kernel import Kernel, container_parts, funding_references, licences, media_types
from editdesk.formats.dublin_core.by_content import COAR_TYPES
from editdesk.formats.dublin_core.datacite import PARTS_OF_CONTAINER
from editdesk.formats.dublin_core.rights import ACCESS_TERMS
from editdesk.formats.dublin_core.writer import ELEMENTS, labelled_descriptions
from editdesk.formats.mapping.exported_values import items_of
from editdesk.formats.streams.safe_xml import root_element, tagged
from editdesk.model.files.details import OTHER
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.identifiers import as_uri
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing
from editdesk.model.results.offers import OfferedFile, Openness

NAMESPACE = "http://namespace.openaire.eu/schema/oaire/"
SCHEMA = "https://www.openaire.eu/schema/repo-lit/4.0/openaire.xsd"
_COAR = "http://purl.org/coar/"
_CODES = {label: code for code, label in COAR_TYPES.items()}
_LITERATURE, _OTHER_PRODUCT = "literature", "other research product"
_TYPES = {
    "article": ("journal article", _LITERATURE),
    "book": ("book", _LITERATURE),
    "part_of_book": ("book part", _LITERATURE),
    "conference_proceeding": ("conference paper", _LITERATURE),
    "thesis": ("thesis", _LITERATURE),
    "report": ("report", _LITERATURE),
    "dataset": ("dataset", "dataset"),
    "software": ("software", "software"),
    "image": ("image", _OTHER_PRODUCT),
    "audio": ("sound", _OTHER_PRODUCT),
    "video": ("video", _OTHER_PRODUCT),
    "map": ("map", _OTHER_PRODUCT),
    "poster": ("conference poster", _LITERATURE),
    "presentation": ("lecture", _OTHER_PRODUCT),
    "journal": ("journal", _LITERATURE),
    "website": ("website", _OTHER_PRODUCT),
}
"""By work type: COAR's label, and OpenAIRE's general type."""
_NARROWER = {
    "article": ("preprint",),
    "thesis": ("bachelor thesis", "master thesis", "doctoral thesis"),
    "report": ("working paper",),
}
"""The labels that a record's resource type may give instead."""
_VERSIONS = {
    "published": ("VoR", "c_970fb48d4fbd8a85"),
    "accepted": ("AM", "c_ab4af688f83e57aa"),
    "submitted": ("SMUR", "c_71e4c1898caa6e32"),
}
"""By a file's version, the best first."""


def openaire_element(record: Outgoing, terms: Terms) -> str:
    values, offer, shared = record.values, record.offer, Kernel(record, "datacite:", lacking_roles=("translator",))
    label, general = _type_of(values)
    access = ACCESS_TERMS[offer.openness]
    descriptions = (
        values.get("description"),
        *labelled_descriptions(values, terms.fields, shared.placed_fields),
        offer.notice,
    )
    parts = (
        shared.titles(),
        shared.creators(),
        shared.contributors(),
        funding_references(values, "oaire:"),
        shared.alternate_identifiers(("DOI", values.get("doi", ""))),
        shared.related_identifiers(),
        shared.dates(_dates(record)),
        *(tagged("dc:language", language) for language in items_of(values, "language")),
        tagged("dc:publisher", values.get("publisher")),
        tagged("oaire:resourceType", label, resourceTypeGeneral=general, uri=f"{_COAR}resource_type/{_CODES[label]}"),
        *(tagged("dc:description", text) for text in descriptions),
        *(tagged("dc:format", media_type) for media_type in media_types(record)),
        tagged("datacite:identifier", offer.address, identifierType="URL"),
        tagged("datacite:rights", access.label, rightsURI=access.coar),
        tagged("dc:source", values.get("source")),
        shared.subjects(terms),
        *(tagged("oaire:licenseCondition", licence, uri=as_uri(licence)) for licence in licences(record)[:1]),
        shared.sizes(),
        shared.places(),
        _version(offer.files),
        *(_file(file, general) for file in offer.files),
        *(tagged(f"oaire:{PARTS_OF_CONTAINER[name]}", text) for name, text in container_parts(values).items()),
    )
    return root_element(
        "oaire:resource", {"oaire": NAMESPACE, "datacite": kernel.NAMESPACE, "dc": ELEMENTS}, SCHEMA, parts
    )


def _type_of(values: Values) -> tuple[str, str]:
    work_type, said = values.get("work_type", ""), values.get("resource_type", "").lower()
    label, general = _TYPES.get(work_type, ("other", _OTHER_PRODUCT))
    return said if said in _NARROWER.get(work_type, ()) else label, general


def _dates(record: Outgoing) -> Iterator[tuple[str, str | None]]:
    """The guidelines would rather have any date than none, and call the start of an embargo Accepted."""
    dates = (record.values.get(name) for name in ("published_date", "accepted_date", "deposited_date"))
    yield "Issued", (issued := next(filter(None, dates), None))
    if record.offer.opens_on:
        yield "Accepted", issued
        yield "Available", record.offer.opens_on


def _version(files: tuple[OfferedFile, ...]) -> str:
    held = {file.details.version for file in files}
    label, code = next((term for version, term in _VERSIONS.items() if version in held), ("", ""))
    return tagged("oaire:version", label, uri=f"{_COAR}version/{code}")


def _file(file: OfferedFile, general: str) -> str:
    kind = {_LITERATURE: "fulltext", _OTHER_PRODUCT: "other"}.get(general, general)
    return tagged(
        "oaire:file",
        file.address,
        accessRightsURI=ACCESS_TERMS[Openness.OPEN].coar,
        mimeType=file.media_type,
        objectType="other" if file.details.version == OTHER else kind,
    )
