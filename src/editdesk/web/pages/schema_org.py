"""A record as schema.org's JSON-LD, for search engines."""

from typing import Any

from editdesk.model.metadata.citations import first_and_last_page
from editdesk.model.metadata.fields import Values, title_of
from editdesk.model.metadata.funding import Funding
from editdesk.model.metadata.identifiers import as_uri, doi_address, is_doi, orcid_address
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.metadata.schema_types import schema_type
from editdesk.model.results.offers import Offer, OfferedFile, Openness

Json = dict[str, Any]


def linked_data(values: Values, offer: Offer) -> Json:
    kind, doi = schema_type(values["work_type"]), values.get("doi", "")
    first_page, last_page = first_and_last_page(values)
    funders = dict.fromkeys(Funding.of(one).funder for one in values.get("funding", ()))
    return {"@context": "https://schema.org", "@id": offer.address} | _thing(
        kind,
        url=offer.address,
        name=title_of(values),
        alternativeHeadline=values.get("subtitle"),
        alternateName=values.get("alternate_title"),
        author=[*map(_party, names_in(values.get("creators")))],
        contributor=[*map(_party, names_in(values.get("contributor")))],
        description=values.get("description"),
        datePublished=values.get("published_date"),
        publisher=_thing("Organization", name=values.get("publisher")),
        identifier=is_doi(doi) and doi_address(doi),
        isbn=kind == "Book" and values.get("isbn"),
        inSupportOf=kind == "Thesis" and values.get("degree"),
        isPartOf=_container(values),
        pageStart=first_page,
        pageEnd=last_page,
        keywords=values.get("keyword"),
        about=[_thing("Thing", name=subject) for subject in values.get("subject", ())],
        inLanguage=values.get("language"),
        license=as_uri(values.get("rights", "")),
        funder=[_thing("Organization", name=funder) for funder in funders if funder],
        isAccessibleForFree=offer.openness is Openness.OPEN,
        creativeWorkStatus=offer.notice,
        **{"distribution" if kind == "Dataset" else "encoding": [_file(one, kind) for one in offer.files]},
    )


def _thing(kind: str, /, **properties: Any) -> Json:
    """Empty if nothing is known of it."""
    known = {name: value for name, value in properties.items() if value}
    return known and {"@type": kind} | known


def _party(name: Name) -> Json:
    if name.organisation:
        return _thing("Organization", name=name.organisation)
    return _thing(
        "Person",
        name=name.display,
        givenName=name.given,
        familyName=name.family,
        sameAs=orcid_address(name.orcid),
        affiliation=[_thing("Organization", name=place) for place in name.affiliations],
    )


def _container(values: Values) -> Json:
    if values["work_type"] == "part_of_book":
        return _thing("Book", name=values.get("container"), isbn=values.get("isbn"))
    is_periodical = values["work_type"] == "article" or "issn" in values
    whole = _thing(
        "Periodical" if is_periodical else "CreativeWork", name=values.get("container"), issn=values.get("issn")
    )
    if whole and "volume" in values:
        whole = _thing("PublicationVolume", volumeNumber=values["volume"], isPartOf=whole)
    if whole and "issue" in values:
        whole = _thing("PublicationIssue", issueNumber=values["issue"], isPartOf=whole)
    return whole


def _file(file: OfferedFile, kind_of_work: str) -> Json:
    return _thing(
        "DataDownload" if kind_of_work == "Dataset" else "MediaObject",
        contentUrl=file.address,
        encodingFormat=file.media_type,
        contentSize=f"{file.size} B",
        license=as_uri(file.details.licence or ""),
    )
