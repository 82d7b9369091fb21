"""Maps CSL items to records."""

from collections.abc import Iterator
from itertools import product, takewhile
from typing import Any

from editdesk.formats import jsonl
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import MARK, restore
from editdesk.formats.mapping.raw_text import unescaped, without_markup
from editdesk.formats.mapping.targets import Entry, by_label, fill
from editdesk.formats.mapping.type_names import work_type_named
from editdesk.formats.streams.safe_json import Object, as_text, listed, objects
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.funding import Funding
from editdesk.model.metadata.roles import role_named
from editdesk.model.results.exchange import Incoming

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
PLAIN_FIELDS = {
    "description": "abstract",
    "container": "container-title",
    "series": "collection-title",
    "publisher": "publisher",
    "place": "publisher-place",
    "edition": "edition",
    "volume": "volume",
    "issue": "issue",
    "pages": "page",
    "version_name": "version",
    "carrier": "medium",
    "source": "source",
    "doi": "DOI",
}
_TARGETS = {theirs.lower(): ours for ours, theirs in PLAIN_FIELDS.items()} | by_label("""
    title variants: title
    subtitle: subtitle
    alternate_title: original-title, translated-title
    or container: event-title
    or pages: article-number, page-first
    keyword commas: keyword
    subject: categories, subject
    language: language
    issn numbers: issn
    isbn numbers: isbn
    identifier pmid: pmid
    identifier pmcid: pmcid
    related_url links: url
    rights: license, rights
    or rights: copyright
    publication_status: status
    resource_type: genre
    degree: degree
    note remark: note
    extent pages: number-of-pages
    accepted_date: accepted
    published_date: issued
    or published_date: published, published-print, published-online
""")
ROLE_VARIABLES = {
    role_named(variable.replace("-", " ")): variable
    for variable in (
        *("editor", "translator", "illustrator", "director", "compiler", "composer", "collection-editor", "chair"),
        *("curator", "editorial-director", "executive-producer", "guest", "host", "interviewer", "narrator"),
        *("organizer", "performer", "producer", "recipient", "script-writer", "series-creator"),
    )
}
_ROLES = {variable: [role] for role, variable in ROLE_VARIABLES.items()} | {
    "author": [""],
    "contributor": [""],
    "editor-translator": ["editor", "translator"],
}
_NAME_PARTS = frozenset(
    {"family", "given", "literal", "name", "suffix", "dropping-particle", "non-dropping-particle", "ORCID", "orcid"}
    | {"sequence", "authenticated-orcid", "comma-suffix", "static-ordering", "parse-names", "isInstitution"}
)
_SAME_TYPES = {theirs: ours for ours, theirs in TYPES.items()} | {"proceedings-article": "conference_proceeding"}
_NARROWER_TYPES = by_label("""
    article: article, article-magazine, article-newspaper, review-book, posted-content
    book: reference-book, book-set, classic
    part_of_book: entry, entry-dictionary, entry-encyclopedia, reference-entry
    website: post, post-weblog
    video: broadcast
    journal: journal-issue, journal-volume
    other: legal_case, legislation, regulation, treaty, musical_score, performance, peer-review, component
""")
_SEASONS = {
    str(first + number): season
    for first in (13, 21)
    for number, season in enumerate(("Spring", "Summer", "Autumn", "Winter"))
}
_WITH_MARKUP = frozenset({"title", "subtitle", "abstract", "container-title", "original-title", "publisher"})


def read_csl(source: Source) -> Iterator[Incoming]:
    for place, found in objects(source, _is_record):
        items = _unwrapped(found)
        for number, item in enumerate(items, 1):
            # When indented, our own JSON cannot be told from CSL by its first line.
            convert = jsonl.incoming_from if jsonl.is_record(item) else incoming_from
            if record := convert(item, source, f"record {number}" if len(items) > 1 else place):
                yield record


def _is_record(item: Object) -> bool:
    return "title" in item or {"id", "type"} <= item.keys() or jsonl.is_record(item)


def _unwrapped(found: Object) -> list[Object]:
    """The APIs of Crossref and Zotero put their items in an envelope."""
    inner = found["message"] if isinstance(found.get("message"), dict) else found
    if isinstance(inner.get("items"), list) and "title" not in inner:
        return [item if isinstance(item, dict) else {} for item in inner["items"]]
    return [inner]


def incoming_from(item: Object, source: Source, place: str) -> Incoming | None:
    builder = Builder(source, place)
    custom = item.get("custom")
    own = custom.get(MARK) if isinstance(custom, dict) else None
    is_own = isinstance(own, list)
    entries: list[Entry] = []
    for key, value in item.items():
        if key in _ROLES:
            for name, role in product(listed(value), _ROLES[key]):
                _add_name(builder, key, name, role)
        elif (field := source.fields.brought_by(key)) and key.lower() not in _TARGETS and _are_names(value):
            for name in listed(value):
                _add_name(builder, key, name, "", field)
        elif key == "custom" and isinstance(value, dict):
            entries += [("extra", label, as_text(kept)) for label, kept in value.items() if label != MARK]
        elif key == "type":
            entries += _type(as_text(value))
        elif key == "funder":
            entries += [entry for funder in listed(value) for entry in _funder(funder)]
        elif key == "genre" and work_type_named(as_text(item.get("type")))[0] == "thesis":
            entries += [("degree", key, as_text(one)) for one in listed(value)]
        elif key != "id" or not is_own:
            entries += [_entry(key, one, is_own) for one in listed(value)]
    fill(builder, entries)
    pairs = (as_text(text).partition(": ") for text in listed(own))
    reason = restore(builder, [(name, text) for name, _, text in pairs])
    if builder.values.keys() == {"extra"} and not is_own:
        source.skip(place, "it has none of the fields of CSL-JSON")
        return None
    return builder.finish(not_public=reason)


def _are_names(value: Any) -> bool:
    return all(isinstance(one, dict) and ("family" in one or "literal" in one) for one in listed(value))


def _type(name: str) -> list[Entry]:
    if name in _NARROWER_TYPES:
        return [("work_type", "type", _NARROWER_TYPES[name]), ("extra", "type", name)]
    return [("type", "type", _SAME_TYPES.get(name, name))]


def _funder(funder: Any) -> list[Entry]:
    """As Crossref has one: a name, any number of awards, and identifiers."""
    if not isinstance(funder, dict):
        return [("funding", "funder", as_text(funder))]
    name = unescaped(as_text(funder.get("name")))
    awards = [as_text(award) for award in listed(funder.get("award"))] or [""]
    rest = {part: as_text(value) for part, value in funder.items() if part not in ("name", "award")}
    return [
        *(("funding", "funder", Funding(name, award).text) for award in awards),
        *(("extra", f"funder.{part}", f"{name}: {text}") for part, text in rest.items() if text),
    ]


def _entry(key: str, value: Any, is_own: bool) -> Entry:
    target = _TARGETS.get(key.lower(), "extra")
    if isinstance(value, dict):
        if date := _date(value):
            return target, key, date
        text = value.get("URL") if target == "rights" else value.get("name") if target != "extra" else None
        if not isinstance(text, str):
            return "extra", key, "" if "date-parts" in value else as_text(value)
        # Crossref also lists text-mining terms, which are not the work's licence.
        return "extra" if value.get("content-version") in ("tdm", "stm-asf") else target, key, text
    text = as_text(value)
    if is_own:
        return target.removesuffix(" numbers").removesuffix(" links"), key, text
    return target, key, without_markup(text) if key in _WITH_MARKUP else text


def _date(value: Object) -> str:
    given = listed(value.get("date-parts"))
    if not any(isinstance(end, list) for end in given):
        given = [given]  # one list, where there should be a list of lists
    # Date parts after a missing one are ignored.
    ends = [[as_text(part).removesuffix(".0") for part in takewhile(bool, listed(end))] for end in given]
    written = " to ".join("-".join([end[0].zfill(4), *(part.zfill(2) for part in end[1:])]) for end in ends if end)
    if len(ends) == 1 and len(ends[0]) == 2 and ends[0][1] in _SEASONS:
        written = f"{_SEASONS[ends[0][1]]} {ends[0][0]}"
    remarks = [f"season {as_text(value['season'])}"] if value.get("season") else []
    remarks += ["circa"] if value.get("circa") else []
    written = written or as_text(value.get("raw") or value.get("literal") or value.get("edtf"))
    return f"{written} ({', '.join(remarks)})" if written and remarks else written


def _add_name(builder: Builder, key: str, name: Any, role: str, into: Field | None = None) -> None:
    field = "creators" if key == "author" else "contributor"
    into = into or builder.claimant(key)
    if not isinstance(name, dict):
        with builder.describing(field, role, into=into, label=key):
            builder.add_names(field, as_text(name))
        return
    part = {label: as_text(value).strip() for label, value in name.items() if label in _NAME_PARTS}.get
    whole = part("literal") or part("name") or (part("family") if name.get("isInstitution") else "")
    rest = {label: [*map(_unwrapped_name, listed(value))] for label, value in name.items() if label not in _NAME_PARTS}
    places: list[str] = []
    if whole or part("family") or part("given"):
        places = [as_text(one.get("name") if isinstance(one, dict) else one) for one in rest.get("affiliation", ())]
        rest["affiliation"] = [one for one in rest.get("affiliation", ()) if isinstance(one, dict)]
        if not role and isinstance(name.get("contributorType"), str):  # DataCite's
            role = name["contributorType"]
            del rest["contributorType"]
    with builder.describing(field, role, map(unescaped, places), into=into, label=key):
        if whole and not part("given"):
            builder.add_organisation(field, whole)
        else:
            particles = " ".join(filter(None, (part("dropping-particle"), part("non-dropping-particle"))))
            family = particles + ("" if particles.endswith(("'", "’", "-")) else " ") + part("family", "")
            given = ", ".join(filter(None, (part("given"), part("suffix"))))
            builder.add_person(field, family, given, part("ORCID") or part("orcid"))
    for label, kept in rest.items():
        for text in map(as_text, kept):
            builder.keep_for(
                into or builder.fields[field], f"{key}.{label}", text and f"{whole or part('family', '')}: {text}"
            )


def _unwrapped_name(value: Any) -> Any:
    return value["name"] if isinstance(value, dict) and value.keys() == {"name"} else value
