"""The `citation_*` tags by which Google Scholar and reference managers read a record's page."""

from collections.abc import Iterator

from editdesk.model.files.details import OTHER
from editdesk.model.metadata.citations import first_and_last_page, full_title
from editdesk.model.metadata.fields import Values, items_in
from editdesk.model.metadata.identifiers import orcid_address
from editdesk.model.metadata.people import names_in
from editdesk.model.metadata.roles import EDITOR
from editdesk.model.results.offers import Offer

_CONTAINER_TAGS = {
    "conference_proceeding": "conference_title",
    "part_of_book": "inbook_title",
    "article": "journal_title",
    "other": "journal_title",
}
_PUBLISHER_TAGS = {"thesis": "dissertation_institution", "report": "technical_report_institution"}
_NEAREST_THE_PUBLISHED = ("published", "accepted", None, "submitted")


def citation_tags(values: Values, offer: Offer) -> list[tuple[str, str]]:
    return [(f"citation_{name}", text) for name, text in _tags(values, offer) if text]


def _tags(values: Values, offer: Offer) -> Iterator[tuple[str, str | None]]:
    work_type = values["work_type"]
    yield "title", full_title(values)
    for name in names_in(values.get("creators")):
        if name.role == EDITOR:
            yield "editor", name.display
            continue
        yield "author", name.display
        yield from (("author_institution", place) for place in name.affiliations)
        yield "author_orcid", orcid_address(name.orcid)
    # Scholar takes a whole date or a year, and not a month.
    date = values.get("published_date", "")
    yield "publication_date", date.replace("-", "/") if date.count("-") == 2 else date[:4]
    if container_tag := _CONTAINER_TAGS.get(work_type):
        yield container_tag, values.get("container")
    yield _PUBLISHER_TAGS.get(work_type, "publisher"), values.get("publisher")
    yield "dissertation_name", values.get("degree")
    yield "volume", values.get("volume")
    yield "technical_report_number" if work_type == "report" else "issue", values.get("issue")
    yield from zip(("firstpage", "lastpage"), first_and_last_page(values), strict=True)
    for name_of_field in ("doi", "issn", "isbn", "language"):
        yield from ((name_of_field, text) for text in items_in(values.get(name_of_field)))
    yield "keywords", "; ".join(values.get("keyword", ()))
    yield "abstract_html_url", offer.address
    texts = [file for file in offer.files if file.media_type == "application/pdf" and file.details.version != OTHER]
    if texts:
        yield "pdf_url", min(texts, key=lambda file: _NEAREST_THE_PUBLISHED.index(file.details.version)).address
