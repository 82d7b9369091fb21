"""What dates, volumes, pages and identifiers say of two records."""

from collections.abc import Iterator
from enum import IntEnum

from editdesk.matching import evidence as ev
from editdesk.matching.citation import Pages, numbers_in
from editdesk.matching.containers import container_evidence
from editdesk.matching.evidence import Evidence
from editdesk.matching.profile import Profile

_ARTICLE_NUMBERS_FROM = 10_000


class Place(IntEnum):
    """How closely two records point to one spot."""

    UNKNOWN = 0
    PAGE = 1
    """One page, or one shared DOI and page. That can hold several abstracts or letters."""
    WORK = 2
    """A range of pages or an identifier, which holds one work."""


def place_of(a: Profile, b: Profile, found: list[Evidence]) -> Place:
    if ev.SAME_IDENTIFIER in found or ev.SAME_ISBN in found:
        return Place.WORK
    if ev.PAGES_DIFFER in found or ev.ISSUES_DIFFER in found:
        return Place.UNKNOWN
    if ev.SAME_DOI in found and not (a.may_share_doi or b.may_share_doi):
        return Place.WORK
    if not a.pages or not b.pages or a.pages.first != b.pages.first:
        return Place.UNKNOWN
    if not (ev.SAME_VOLUME in found or ev.SAME_CONTAINER in found or ev.SAME_DOI in found):
        return Place.UNKNOWN
    is_long = max(a.pages.last, b.pages.last) - a.pages.first > 1 or a.pages.first >= _ARTICLE_NUMBERS_FROM
    return Place.WORK if is_long and (a.pages.first != 1 or a.pages == b.pages) else Place.PAGE


def place_evidence(a: Profile, b: Profile) -> list[Evidence]:
    """One field that disagrees counts for little where the others fix the place, since then it is a slip."""
    same_doi = bool(a.doi) and a.doi == b.doi
    pages = _pages(a.pages, b.pages) if a.pages and b.pages else None
    same_start = pages in (ev.SAME_PAGES, ev.SAME_FIRST_PAGE)
    same_volume = a.volume is not None and a.volume == b.volume
    same_place = same_start and same_volume
    container = _container(a, b)
    same_issue = a.year == b.year and (pages is ev.SAME_PAGES or (same_volume and not pages))
    if container is ev.CONTAINERS_DIFFER and (same_place or same_doi or same_issue):
        container = ev.CONTAINER_RENAMED
    same_container = container is ev.SAME_CONTAINER

    found = [
        _doi(a, b, same_place or (pages is ev.SAME_PAGES and same_container)),
        year_evidence(a, b, same_doi or same_place, same_container),
        container,
        _volume(a, b, same_doi or (same_start and same_container and a.year == b.year)),
        _issue(a, b, same_doi or same_place),
        pages,
        *_identifiers(a, b),
    ]
    return [each for each in found if each]


def year_evidence(a: Profile, b: Profile, same_place: bool, same_container: bool) -> Evidence | None:
    if not a.year or not b.year:
        return None
    apart = abs(a.year - b.year)
    if not apart:
        x, y = a.text("published_date"), b.text("published_date")
        return ev.SAME_YEAR if same_place or x.startswith(y) or y.startswith(x) else ev.DATES_DIFFER
    if same_place and apart <= 3:
        return ev.ONLINE_FIRST
    earlier, later = (a, b) if a.year < b.year else (b, a)
    if same_container and apart <= 2 and later.volume and earlier.volume in (None, 0, later.volume):
        return ev.ONLINE_FIRST
    return ev.NEXT_YEAR if apart == 1 else ev.NEAR_YEARS if apart <= 4 else ev.FAR_YEARS


def _container(a: Profile, b: Profile) -> Evidence | None:
    if "issn" in a.values and not set(a.values["issn"]).isdisjoint(b.values.get("issn", ())):
        return ev.SAME_CONTAINER
    x, y = sorted((a.text("container"), b.text("container")))
    if not x:
        return None
    return ev.SAME_CONTAINER if x == y else container_evidence(x, y)


def _volume(a: Profile, b: Profile, placed: bool) -> Evidence | None:
    if not a.volume or not b.volume:
        return None
    if a.volume == b.volume:
        return ev.SAME_VOLUME
    if (a.volume == a.year) != (b.volume == b.year):  # The year stands in for a volume.
        return None
    return ev.VOLUME_SLIP if placed else ev.VOLUMES_DIFFER


def _issue(a: Profile, b: Profile, placed: bool) -> Evidence | None:
    if "issue" not in a.values or "issue" not in b.values:
        return None
    x, y = numbers_in(a.text("issue")), numbers_in(b.text("issue"))
    if not x or not y:
        return None
    if x & y:
        return ev.SAME_ISSUE
    return ev.ISSUE_SLIP if placed or a.in_supplement != b.in_supplement else ev.ISSUES_DIFFER


def _pages(a: Pages, b: Pages) -> Evidence:
    if a.first == b.first:
        return ev.SAME_PAGES if a.last == b.last > a.first else ev.SAME_FIRST_PAGE
    if a.last == b.last or max(a.first, b.first) < min(a.last, b.last):
        return ev.PAGES_OVERLAP
    low, high = sorted((a, b))
    if low.first == 1 < low.last or low.first < _ARTICLE_NUMBERS_FROM <= high.first == high.last:
        return ev.PAGED_OTHERWISE
    return ev.PAGES_DIFFER


def _doi(a: Profile, b: Profile, placed: bool) -> Evidence | None:
    if not a.doi or not b.doi:
        return None
    if a.doi == b.doi:
        return ev.SAME_DOI
    return ev.SECOND_DOI if placed else ev.DOIS_DIFFER


def _identifiers(a: Profile, b: Profile) -> Iterator[Evidence]:
    if a.identifiers and b.identifiers and (schemes := a.identifiers.keys() & b.identifiers.keys()):
        same = any(a.identifiers[scheme] == b.identifiers[scheme] for scheme in schemes)
        yield ev.SAME_IDENTIFIER if same else ev.IDENTIFIERS_DIFFER
    # The ISBN of a chapter or a paper is that of the whole book.
    if a.isbns and b.isbns and not any(map(_is_part, (a, b))):
        yield ev.SAME_ISBN if a.isbns & b.isbns else ev.ISBNS_DIFFER


def _is_part(record: Profile) -> bool:
    kind = record.text("work_type")
    return kind == "part_of_book" or (kind != "book" and "container" in record.values)
