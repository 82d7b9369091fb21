"""The elements that OpenAIRE took over from DataCite. Whatever a record holds, they fit the schemas of both."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from editdesk.formats.dublin_core.datacite import CONTRIBUTOR_TYPES, PARTS_OF_CONTAINER, UNAVAILABLE
from editdesk.formats.mapping.exported_values import items_of
from editdesk.formats.mapping.raw_text import written_doi
from editdesk.formats.mapping.remarks import is_page_count
from editdesk.formats.streams.safe_xml import holding, tagged
from editdesk.model.metadata.citations import first_and_last_page
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.funding import Funding
from editdesk.model.metadata.identifiers import as_uri, orcid_address
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.metadata.roles import known_role
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing

NAMESPACE = "http://datacite.org/schema/kernel-4"
_ORCID = "https://orcid.org"
_HAS_OWN_ISBN = ("book", "thesis", "report")


@dataclass(frozen=True)
class Kernel:
    record: Outgoing
    prefix: str = ""
    lacking_roles: tuple[str, ...] = ()
    """Those for which the schema has no type of contributor."""

    @property
    def placed_fields(self) -> tuple[str, ...]:
        """Of those that Dublin Core has only descriptions for, the ones that have an element here."""
        return ("funding", "extent") if is_page_count(self.record.values.get("extent", "")) else ("funding",)

    def titles(self) -> str:
        values, title = self.record.values, self.prefix + "title"
        main = tagged(title, values.get("title")) or tagged(title, UNAVAILABLE)
        others = (tagged(title, text, titleType="AlternativeTitle") for text in items_of(values, "alternate_title"))
        return self._list("titles", [main, tagged(title, values.get("subtitle"), titleType="Subtitle"), *others])

    def creators(self) -> str:
        names = names_in(self.record.values.get("creators"))
        return self._list("creators", (self._name("creator", name) for name in names))

    def contributors(self) -> str:
        names = names_in(self.record.values.get("contributor"))
        return self._list("contributors", (self._name("contributor", one, self._type_of(one)) for one in names))

    def subjects(self, terms: Terms) -> str:
        values, subject = self.record.values, self.prefix + "subject"
        found = ((text, terms.term(terms.fields["subject"], text)) for text in items_of(values, "subject"))
        return self._list(
            "subjects",
            [
                *(tagged(subject, text, valueURI=as_uri(one.uri) if one else "") for text, one in found),
                *(tagged(subject, text, subjectScheme="keyword") for text in items_of(values, "keyword")),
            ],
        )

    def dates(self, dated: Iterable[tuple[str, str | None]]) -> str:
        return self._list("dates", (tagged(self.prefix + "date", day, dateType=kind) for kind, day in dated))

    def alternate_identifiers(self, *first: tuple[str, str]) -> str:
        """Each of `first` is a type and a text."""
        values = self.record.values
        own = [("ISBN", isbn) for isbn in items_of(values, "isbn") if not has_host_with_isbn(values)]
        others = [("URL" if as_uri(text) else "Local", text) for text in items_of(values, "identifier")]
        name = self.prefix + "alternateIdentifier"
        typed = (tagged(name, text, alternateIdentifierType=kind) for kind, text in (*first, *own, *others))
        return self._list("alternateIdentifiers", typed)

    def related_identifiers(self, *first: tuple[str, str, str]) -> str:
        """Each of `first` is a relation, a type and a text."""
        name = self.prefix + "relatedIdentifier"
        related = (*first, *self._relations())
        typed = (tagged(name, text, relatedIdentifierType=kind, relationType=how) for how, kind, text in related)
        return self._list("relatedIdentifiers", typed)

    def sizes(self) -> str:
        extent = self.record.values.get("extent", "")
        sizes = [extent] * is_page_count(extent) + [f"{file.size} bytes" for file in self.record.offer.files]
        return self._list("sizes", (tagged(self.prefix + "size", size) for size in sizes))

    def places(self) -> str:
        places = (tagged(self.prefix + "geoLocationPlace", one) for one in items_of(self.record.values, "based_near"))
        return self._list("geoLocations", (self._list("geoLocation", [place]) for place in places))

    def _list(self, name: str, parts: Iterable[str]) -> str:
        return holding(self.prefix + name, parts)

    def _name(self, part: str, name: Name, kind: str = "") -> str:
        prefix, name_type = self.prefix, "Organizational" if name.organisation else "Personal"
        if not (whole := tagged(f"{prefix}{part}Name", name.display, nameType=name_type)):
            return ""
        parts = (
            whole,
            tagged(prefix + "givenName", name.given),
            tagged(prefix + "familyName", name.family),
            tagged(
                prefix + "nameIdentifier", orcid_address(name.orcid), nameIdentifierScheme="ORCID", schemeURI=_ORCID
            ),
            *(tagged(prefix + "affiliation", place) for place in name.affiliations),
        )
        return holding(prefix + part, parts, contributorType=kind)

    def _type_of(self, name: Name) -> str:
        role = known_role(name.role) or name.role.lower()
        return "Other" if role in self.lacking_roles else CONTRIBUTOR_TYPES.get(role, "Other")

    def _relations(self) -> Iterator[tuple[str, str, str]]:
        values = self.record.values
        yield "IsPartOf", "URL", self.record.offer.parent_address
        yield from (("IsPartOf", "ISSN", issn) for issn in items_of(values, "issn"))
        yield from (("IsPartOf", "ISBN", isbn) for isbn in items_of(values, "isbn") if has_host_with_isbn(values))
        for text in items_of(values, "related_url"):
            is_own_doi = (written_doi(text) or "").lower() == values.get("doi", "-").lower()
            if as_uri(text) and not is_own_doi:
                yield "References", "URL", text  # the loosest of the relations, since the desk keeps none


def has_host_with_isbn(values: Values) -> bool:
    """Whether the record's ISBNs are those of the book that it is in."""
    return "container" in values and values.get("work_type") not in _HAS_OWN_ISBN


def funding_references(values: Values, prefix: str = "") -> str:
    def reference(funding: Funding) -> str:
        funder = tagged(prefix + "funderName", funding.funder) or tagged(prefix + "funderName", UNAVAILABLE)
        return holding(prefix + "fundingReference", [funder, tagged(prefix + "awardNumber", funding.award)])

    return holding(prefix + "fundingReferences", (reference(Funding.of(one)) for one in items_of(values, "funding")))


def media_types(record: Outgoing) -> list[str]:
    return list(dict.fromkeys(file.media_type for file in record.offer.files))


def licences(record: Outgoing) -> list[str]:
    """The record's own first, then those of its open files."""
    stated = (record.values.get("rights"), *(file.details.licence for file in record.offer.files))
    return list(dict.fromkeys(filter(None, stated)))


def container_parts(values: Values) -> dict[str, str | None]:
    """By DataCite's names for them."""
    first, last = first_and_last_page(values)
    texts = values | {"title": values.get("container"), "firstPage": first, "lastPage": last}
    return {name: texts.get(name) for name in PARTS_OF_CONTAINER}
