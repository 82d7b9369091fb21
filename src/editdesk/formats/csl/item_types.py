"""The work type of a CSL item, by the types of CSL itself, of Crossref and of DataCite."""

from editdesk.formats.mapping.raw_text import written_doi
from editdesk.formats.mapping.targets import by_label
from editdesk.formats.mapping.type_names import work_type_named
from editdesk.formats.streams.safe_json import Object, as_text

TYPES = {
    "article": "article-journal",
    "book": "book",
    "part_of_book": "chapter",
    "conference_proceeding": "paper-conference",
    "thesis": "thesis",
    "report": "report",
    "dataset": "dataset",
    "software": "software",
    "image": "graphic",
    "audio": "song",
    "video": "motion_picture",
    "map": "map",
    "presentation": "speech",
    "journal": "periodical",
    "website": "webpage",
}
_SAME = {theirs.replace("_", "-"): ours for ours, theirs in TYPES.items()} | {
    "proceedings-article": "conference_proceeding"
}
_NARROWER = by_label("""
    article: article, article-magazine, article-newspaper, review-book, posted-content
    book: reference-book, book-set, classic
    part_of_book: entry, entry-dictionary, entry-encyclopedia, reference-entry, book-track
    report: report-component
    dataset: database
    website: post, post-weblog
    video: broadcast
    journal: journal-issue, journal-volume, book-series, proceedings-series, report-series, standard-series
    other: legal-case, legislation, regulation, treaty, musical-score, performance, peer-review, component
    other: collection, event
""")
_POSTED = by_label("""
    thesis: dissertation
    report: report, working_paper
    website: blog
    other: other
""")
"""The subtypes of Crossref's posted content that are not articles."""
_ARXIV = "10.48550/"


def work_type_of(item: Object) -> tuple[str | None, bool]:
    """The work type, if any, and whether it says all that the item's type does."""
    name = as_text(item.get("type")).strip().lower().replace("_", "-")
    if name == "posted-content":
        return _POSTED.get(as_text(item.get("subtype")), "article"), False
    if _may_be_from_datacite(item):
        # DataCite calls whatever it cannot map an article, and software that has a version a book.
        if name == "article" and not _is_in_journal_or_arxiv(item):
            return "other", False
        if name == "book" and item.get("version") and not item.get("ISBN"):
            return "software", False
    if name in _NARROWER:
        return _NARROWER[name], False
    return (_SAME[name], True) if name in _SAME else work_type_named(name)


def _may_be_from_datacite(item: Object) -> bool:
    """Its `id` is the DOI, where a reference manager has a key of its own."""
    key = as_text(item.get("id"))
    return bool(written_doi(key) if key else item.get("DOI"))


def _is_in_journal_or_arxiv(item: Object) -> bool:
    is_in_journal = item.get("container-title") and any(map(item.get, ("volume", "issue", "page", "ISSN")))
    return bool(is_in_journal) or as_text(item.get("DOI")).startswith(_ARXIV)
