"""A record's fields and files as the texts and links of its page. Only an http or https value leads off the site."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from editdesk.model.files.details import OTHER
from editdesk.model.metadata.field_set import Fields, label_from
from editdesk.model.metadata.field_text import is_name, item_text, plain_text
from editdesk.model.metadata.fields import Field, Kind, Values, items_in
from editdesk.model.metadata.funding import Funding, is_funding
from editdesk.model.metadata.identifiers import as_uri, doi_address, is_doi, orcid_address
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.results.views import FileView, RecordView
from editdesk.model.site.addresses import Addresses
from editdesk.model.site.facets import Facet
from editdesk.web.wording import licence_name

_SHOWN_ELSEWHERE = frozenset(
    {"title", "subtitle", "creators", "description", "work_type", "extra", "parent", "embargo_until", "visibility"}
)
_BROWSED = {facet.field_name: facet for facet in (Facet.CREATOR, Facet.SUBJECT, Facet.COLLECTION)}


class Shown(NamedTuple):
    """One value."""

    text: str
    address: str = ""
    remark: str = ""
    orcid: str = ""
    """The address of a person's ORCID."""
    places: tuple[int, ...] = ()
    """The numbers of a creator's affiliations."""


class ShownFile(NamedTuple):
    file: FileView
    address: str
    version: str
    licence: Shown | None


def creators_and_affiliations(values: Values, links: Addresses) -> tuple[list[Shown], list[str]]:
    """Each affiliation stands once, and creators have its number."""
    names = names_in(values.get("creators"))
    places = list(dict.fromkeys(place for name in names for place in name.affiliations))
    numbers = {place: number for number, place in enumerate(places, 1)}
    creators = [
        _under(Facet.CREATOR, name._replace(affiliations=()).stored, links)._replace(
            places=tuple(numbers[place] for place in name.affiliations)
        )
        for name in names
    ]
    return creators, places


def details(values: Values, fields: Fields, links: Addresses) -> Iterator[tuple[str, list[Shown]]]:
    """Each label with its values."""
    for name in fields.in_reading_order(values.keys() - _SHOWN_ELSEWHERE):
        items, facet = items_in(values[name]), _BROWSED.get(name)
        yield fields.label(name), [_under(facet, one, links) if facet else _shown(one, fields[name]) for one in items]


def extra(values: Values) -> list[tuple[str, list[Shown]]]:
    return [(label, [*map(_shown, texts)]) for label, texts in values.get("extra", {}).items()]


def files(view: RecordView, links: Addresses, number: int | None) -> list[ShownFile]:
    """The work itself comes before any supplement."""
    return [
        ShownFile(
            file,
            links.file(view.id, file.name, number),
            f"{file.details.version} version".capitalize() if file.details.version not in (None, OTHER) else "",
            _shown(file.details.licence) if file.details.licence else None,
        )
        for file in sorted(view.files, key=lambda file: file.details.version == OTHER)
    ]


def _under(facet: Facet, item: Any, links: Addresses) -> Shown:
    return _shown(item)._replace(address=links.browse(facet, value=plain_text(item)))


def _shown(item: Any, field: Field | None = None) -> Shown:
    if is_name(item):
        name = Name.of(item)
        remark = "; ".join(filter(None, (name.dates, name.role, *name.affiliations)))
        return Shown(name.display, remark=remark, orcid=orcid_address(name.orcid))
    if is_funding(item):
        funder, award = Funding.of(item)
        return Shown(funder, remark=award) if funder else Shown(award)
    text, kind = item_text(item), field and field.kind
    if kind is Kind.DOI and is_doi(text):
        return Shown(text, doi_address(text))
    if kind in (Kind.CHOICE, Kind.FLAG):
        return Shown(label_from(text))
    return Shown(licence_name(text), as_uri(text))
