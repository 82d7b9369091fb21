"""Maps CSL items to records."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from editdesk.formats import jsonl
from editdesk.formats.csl.crossref import funder_entries, licence_entries, update_entries, why_held_back
from editdesk.formats.csl.dates import date_text, with_its_wrapper
from editdesk.formats.csl.item_types import work_type_of
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import MARK, restore
from editdesk.formats.mapping.raw_text import as_whole_number
from editdesk.formats.mapping.targets import Entry, by_label, fill
from editdesk.formats.streams.safe_json import Object, as_text, listed, objects
from editdesk.formats.streams.source import Source
from editdesk.model.markup import without_markup
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.roles import role_named
from editdesk.model.results.exchange import Incoming
from editdesk.model.results.import_account import LEFT_OUT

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
    or container: event-title, event
    or publisher: institution
    or place: publisher-location
    or edition: edition-number
    or pages: article-number, page-first
    keyword commas: keyword
    subject: categories, subject
    language: language
    issn numbers: issn
    isbn numbers: isbn
    identifier pmid: pmid
    identifier pmcid: pmcid
    related_url links: url
    rights: rights
    or rights: copyright
    publication_status: status
    resource_type: genre
    or resource_type: subtype
    degree: degree
    note remark: note
    extent pages: number-of-pages
    accepted_date: accepted
    published_date: issued
    or published_date: published, published-print, published-online, posted, approved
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
_WITH_MARKUP = frozenset(
    {"title", "subtitle", "original-title", "translated-title", "abstract", "publisher", "institution"}
    | {"container-title", "collection-title", "event", "event-title"}
)
_NUMBERING = frozenset({"volume", "issue", "page", "page-first", "article-number"})
_IN_BOOKS = ("part_of_book", "conference_proceeding")
"""Of two containers, Crossref names the series first and then the book."""
_TARGETS_BY_TYPE = {
    # Crossref's publisher is whoever registered the DOI, and a citation names the university.
    "thesis": {"genre": "degree", "institution": "publisher", "publisher": "or publisher"},
    "article": {"institution": "or container"},  # a preprint's server
}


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
    work_type, type_says_all = work_type_of(item)
    targets = _targets(item, work_type, is_own)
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
            entries += [("work_type", key, work_type or ""), ("extra", key, "" if type_says_all else as_text(value))]
            builder.came_as(key, "work_type")
        elif key == "funder":
            entries += [entry for funder in listed(value) for entry in funder_entries(funder)]
        elif key == "license":
            entries += licence_entries(listed(value))
        elif key == "container-title" and work_type in _IN_BOOKS and len(listed(value)) == 2:
            series, book = listed(value)
            entries += [*_entries("or series", key, series, is_own), *_entries("container", key, book, is_own)]
        elif key == "id" and is_own:
            builder.came_as(key, LEFT_OUT)
        else:
            target = targets.get(key.lower(), "extra")
            given = with_its_wrapper(value) if target.endswith("_date") else value
            entries += [entry for one in listed(given) for entry in _entries(target, key, one, is_own)]
    fill(builder, [*entries, *update_entries(item)])
    pairs = (as_text(text).partition(": ") for text in listed(own))
    reason = restore(builder, [(name, text) for name, _, text in pairs], "custom") or why_held_back(item)
    if builder.values.keys() == {"extra"} and not is_own:
        source.skip(place, "it has none of the fields of CSL-JSON")
        return None
    return builder.finish(not_public=reason)


def _are_names(value: Any) -> bool:
    return all(isinstance(one, dict) and ("family" in one or "literal" in one) for one in listed(value))


def _targets(item: Object, work_type: str | None, is_own: bool) -> dict[str, str]:
    targets = _TARGETS | _TARGETS_BY_TYPE.get(work_type or "", {})
    if work_type == "book" and not is_own:
        targets["container-title"] = "or series"
    if item.get("edition-number") in ("0", 0):  # what some publishers give for none
        targets["edition-number"] = "extra"
    return targets


def _entries(target: str, key: str, value: Any, is_own: bool) -> list[Entry]:
    if isinstance(value, dict):
        if date := date_text(value):
            return [(target, key, date)]
        main = "URL" if target == "rights" else "name"
        if target == "extra" or not isinstance(value.get(main), str):
            return [("extra", key, "" if "date-parts" in value else as_text(value))]
        rest = [
            entry
            for part in value
            if part != main
            for one in listed(value[part])
            for entry in _entries("extra", f"{key}.{part}", one, is_own)
        ]
        return [*_entries(target, key, value[main], is_own), *rest]
    text = as_text(value)
    if is_own:
        return [(target.removesuffix(" numbers").removesuffix(" links"), key, text)]
    if key in _NUMBERING:
        return [(target, key, as_whole_number(text))]
    return [(target, key, without_markup(text) if key in _WITH_MARKUP else text)]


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
    with builder.describing(field, role, map(without_markup, places), into=into, label=key):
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
