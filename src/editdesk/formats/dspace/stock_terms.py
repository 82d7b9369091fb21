"""A record as the statements that DSpace's own registry knows, since its importer stops at any other."""

import re
from collections.abc import Iterator

from editdesk.formats.dublin_core.access import EMBARGO_END
from editdesk.formats.dublin_core.filling import DESCRIBED
from editdesk.formats.mapping.exported_values import full_title, items_of
from editdesk.formats.mapping.targets import by_label
from editdesk.formats.streams.safe_xml import without_forbidden
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import item_text
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.roles import known_role

# Without description.provenance, which is DSpace's own record of what it did.
_QUALIFIERS = {
    "contributor": "advisor author editor illustrator other",
    "coverage": "spatial temporal",
    "creator": "",
    "date": "accessioned available copyright created issued submitted",
    "description": "abstract sponsorship statementofresponsibility tableofcontents uri",
    "format": "extent medium mimetype",
    "identifier": "citation govdoc isbn ismn issn other sici uri",
    "language": "iso",
    "publisher": "",
    "relation": "haspart hasversion isbasedon isformatof ispartof ispartofseries isreferencedby isreplacedby "
    "isversionof replaces requires uri",
    "rights": "uri",
    "source": "uri",
    "subject": "classification ddc lcc lcsh mesh other",
    "title": "alternative",
    "type": "",
}
STOCK_LABELS = frozenset(
    f"dc.{element}.{qualifier}".rstrip(".")
    for element, qualifiers in _QUALIFIERS.items()
    for qualifier in (*qualifiers.split(), "")
) - {"dc.coverage"}
_TERMS = by_label("""
    title.alternative: alternate_title
    date.issued: published_date
    date.accessioned: deposited_date
    description.abstract: description
    description.sponsorship: funding
    subject: subject, keyword
    publisher: publisher
    language.iso: language
    identifier.isbn: isbn
    identifier.issn: issn
    identifier.other: identifier
    relation.uri: related_url
    relation.ispartof: container
    relation.ispartofseries: series
    coverage.spatial: based_near
    format.extent: extent
    format.medium: carrier
    rights: rights
    source: source
""")
_TERMS_OF_ADDRESSES = {"identifier": "identifier.uri", "rights": "rights.uri"}
_ROLES = {"supervisor": "advisor", "editor": "editor", "illustrator": "illustrator"}
_TYPES = {"part_of_book": "Book chapter", "conference_proceeding": "Conference paper"}
_CITATION = {"container": "", "edition": "ed. ", "volume": "vol. ", "issue": "no. ", "pages": "pp. ", "place": ""}
_LANGUAGE = re.compile(r"\[[^\]]*\]$")


def stock_statements(values: Values, fields: Fields) -> list[tuple[str, str]]:
    """DSpace shows all of these to everyone, so none is of a field for staff only."""
    public = {name: value for name, value in values.items() if name in fields.public}
    statements = ((label, without_forbidden(text).strip()) for label, text in _statements(public, fields.public))
    return [(label, text) for label, text in statements if text]


def _statements(values: Values, fields: Fields) -> Iterator[tuple[str, str]]:
    yield "dc.title", full_title(values)
    for field, usual in (("creators", "author"), ("contributor", "other")):
        for name in map(Name.of, items_of(values, field)):
            yield f"dc.contributor.{_ROLES.get(known_role(name.role) or '', usual)}", name.display
    for field, term in _TERMS.items():
        for text in dict.fromkeys(map(item_text, items_of(values, field))):
            is_address = text.startswith(("http://", "https://"))
            yield f"dc.{_TERMS_OF_ADDRESSES.get(field, term) if is_address else term}", text
    if "doi" in values:  # not every release has identifier.doi
        yield "dc.identifier.uri", f"https://doi.org/{values['doi']}"
    work_type = values.get("work_type", "")
    yield "dc.type", _TYPES.get(work_type, work_type.capitalize())
    yield "dc.type", values.get("resource_type", "")
    if "embargo_until" in values:
        yield "dc.date", EMBARGO_END + values["embargo_until"]
    if values.keys() & _CITATION.keys() - {"container"}:
        yield (
            "dc.identifier.citation",
            ", ".join(word + values[name] for name, word in _CITATION.items() if name in values),
        )
    for described in (*(fields[name] for name in DESCRIBED if name not in _TERMS), *fields.local):
        own = next(filter(None, map(_stock_label, described.import_labels)), None) if described.local else None
        for text in map(item_text, items_of(values, described.name)):
            yield (own, text) if own else ("dc.description", f"{described.label}: {text}")
    for label, texts in values.get("extra", {}).items():
        if (own := _stock_label(label)) and fields.shows_label(label):
            yield from ((own, text) for text in texts)


def _stock_label(label: str) -> str | None:
    bare = _LANGUAGE.sub("", label).lower()
    return bare if bare in STOCK_LABELS else None
