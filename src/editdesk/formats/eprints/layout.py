"""Lays out one record's values as the elements of a stock EPrints, and notes which of them those hold in full."""

import re
from collections.abc import Iterator

from editdesk.formats.eprints.entries import PLAIN_FIELDS, of_link
from editdesk.formats.eprints.own_elements import UNDER_OWN_LABELS
from editdesk.formats.eprints.privacy import FOR_STAFF
from editdesk.formats.eprints.reader import OUR_TYPES
from editdesk.formats.mapping.exported_values import full_title, is_thesis
from editdesk.formats.mapping.placed_people import people_held, placed_people
from editdesk.formats.mapping.remarks import is_page_count, page_count, says_reviewed
from editdesk.formats.streams.safe_xml import tagged
from editdesk.model.metadata.eprints_fields import CODED, OTHER_TYPES, RENAMED_TYPES, REPEATING, SHARED_TYPES, STATUSES
from editdesk.model.metadata.field_set import label_key
from editdesk.model.metadata.field_text import as_keyword, is_name, item_text, says_no
from editdesk.model.metadata.fields import Field, Values, items_in
from editdesk.model.metadata.funding import Funding
from editdesk.model.metadata.old_addresses import OLD_ADDRESS
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.roles import EDITOR, eprints_type, role_in
from editdesk.model.metadata.terms import Terms

_CONTAINERS = {"part_of_book": "book_title", "conference_proceeding": "event_title"}
_PLAIN_KEYWORD = re.compile(r"[^,;|()\\]+")
_LISTS_BY_ROLE = {EDITOR: "editors", "translator": "contributors", "supervisor": "contributors"}
_OTHER_EPRINTS = ("succeeds", "commentary")
"""They hold the numbers of other eprints, which mean nothing unless the numbers leave too."""
_NUMBERS = (*_OTHER_EPRINTS, "num_pieces", "latitude", "longitude")
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_CODE = re.compile(r"[a-z][a-z0-9_]*")
_THESIS_NAMES = ("mphil", "phd", "dphil")
_THESIS_TYPES = {
    "postdoctoral": re.compile(r"postdoc|habilitation", re.I),
    "doctoral": re.compile(r"doctor|\b(?:ph\.? ?d|d\.? ?phil|eng\.? ?d|ed\.? ?d)\b", re.I),
    "masters": re.compile(r"master|\bm\.? ?(?:a|s|sc|phil|res|eng)\b", re.I),
    "diploma": re.compile(r"diplom", re.I),
}
_KINDS = {
    "monograph": (
        "monograph_type",
        ("technical_report", "project_report", "documentation", "manual", "working_paper", "discussion_paper"),
    ),
    "conference_item": ("pres_type", ("paper", "lecture", "speech", "poster", "keynote")),
}
"""For a type, the element that narrows it, and that element's options."""


class Layout:
    """`declared` is `elements_of` the desk's fields, and `number` the one that it leaves under, if any."""

    def __init__(self, values: Values, terms: Terms, declared: dict[str, Field], number: str | None) -> None:
        self.elements: dict[str, str] = {}
        """Each as XML, by its name."""
        self.held: set[str] = set()
        """The fields that an import makes again from the elements."""
        self.copies: list[str] = []
        """The elements that an import must pass over, since their values are among the leftovers."""
        self.extra: dict[str, list[str]] = dict(values.get("extra", {}))
        """What is left of it."""
        self._values, self._terms, self._fields = values, terms, terms.fields
        self._put("eprintid", tagged("eprintid", number))
        self._add_type()
        self._put("title", tagged("title", full_title(values)), None if "subtitle" in values else "title")
        self._add_people()
        self._add_terms("subjects", self._fields["subject"])
        for name in UNDER_OWN_LABELS:
            if number or name not in _OTHER_EPRINTS:
                self._add_labelled(name, declared.get(name))
        self._add_publication()
        self._add_thesis()
        self._add_remarks()
        self._add_links()

    def texts_under(self, label: str) -> list[str]:
        """What guests see under a label of EPrints', in the local field that takes it and in `extra`."""
        return [*self._in_local_field(label), *self._values.get("extra", {}).get(label, ())]

    def _claimant(self, label: str) -> Field | None:
        return self._fields.claimed.get(label_key(label))

    def _in_local_field(self, label: str) -> list[str]:
        field = self._fields.brought_by(label)
        is_shown = field and field.local and not field.staff_only
        return [item_text(item) for item in items_in(self._values.get(field.name))] if field and is_shown else []

    def _put(self, name: str, xml: str, holds: str | None = None) -> None:
        """`holds` is the field that an import makes again from it. The first value for an element stays."""
        if not xml or name in self.elements:
            return
        self.elements[name] = xml
        taker = self._fields.brought_by(name)
        if holds and (not taker or taker.name == holds):
            self.held.add(holds)
        else:
            self.copies.append(name)

    def _add_text(self, name: str, text: str | None, holds: str | None = None) -> None:
        """A local field that imports this element in place of the built-in one also fills it."""
        if self._claimant(name):
            self._put(name, tagged(name, "; ".join(self._in_local_field(name))))
        self._put(name, tagged(name, text), holds)

    def _add_list(self, name: str, texts: list[str], holds: str | None = None) -> None:
        self._put(name, listed(name, [tagged("item", text) for text in texts]), holds)

    def _add_terms(self, name: str, field: Field) -> None:
        if (claimant := self._claimant(name)) and self._in_local_field(name):
            field = claimant
        items = items_in(self._values.get(field.name))
        codes = [self._code(field, item_text(item)) for item in items]
        self._add_list(name, codes, field.name if codes == items and not field.local else None)

    def _code(self, field: Field, text: str) -> str:
        term = self._terms.term(field, text)
        return term.code if term and term.code else text

    def _add_labelled(self, name: str, field: Field | None) -> None:
        items = items_in(self._values.get(field.name)) if field else []
        kept = self.extra.get(name, []) if name not in FOR_STAFF else []
        if not items and not kept:
            return
        texts = [self._code(field, text) if field and name in CODED else text for text in map(item_text, items)] + kept
        if name in _NUMBERS and not _NUMBER.fullmatch("; ".join(texts)):
            return
        # An import of our export reads `event_title` as the container, and `divisions` as collections.
        is_exact = (name in REPEATING or len(texts) == 1) and name != "event_title"
        xml = (
            listed(name, [tagged("item", text) for text in texts])
            if name in REPEATING
            else tagged(name, "; ".join(texts))
        )
        if is_exact and not items and name != "divisions" and not self._fields.brought_by(name):
            self.elements[name] = xml
            del self.extra[name]
        else:
            self._put(name, xml, field.name if field and is_exact and texts == items else None)

    def _add_type(self) -> None:
        ours = self._values.get("work_type")
        if not ours:
            return
        theirs = RENAMED_TYPES.get(ours) or (ours if ours in SHARED_TYPES else "other")
        if theirs == "other":
            theirs = next((text for text in self.texts_under("type") if text in OTHER_TYPES), theirs)
        self._put("type", tagged("type", theirs), "work_type" if OUR_TYPES.get(theirs, theirs) == ours else None)

    def _add_people(self) -> None:
        people = placed_people(self._values, "creators", _LISTS_BY_ROLE, "contributors")
        creators = people.get("creators", ())
        lists = {
            "creators": [_person(name) for name in creators if not name.organisation],
            "corp_creators": [tagged("item", name.organisation) for name in creators if name.organisation],
            "editors": [_person(name) for name in people.get("editors", ())],
            "contributors": [_person(name, name.role) for name in people.get("contributors", ())],
        }
        is_diverted = self._takes_any(*lists)
        for name, items in lists.items():
            if xml := listed(name, items or [_person(one) for one in self._names_under(name)]):
                self.elements[name] = xml
                self.copies += [name] * is_diverted
        self.held |= people_held(self._values, () if is_diverted else _read_back(people))

    def _names_under(self, label: str) -> list[Name]:
        field = self._fields.brought_by(label)
        is_shown = field and field.local and not field.staff_only and label != "corp_creators"
        items = items_in(self._values.get(field.name)) if field and is_shown else []
        return [Name.of(item) for item in items if is_name(item)]

    def _add_publication(self) -> None:
        values, work_type = self._values, self._values.get("work_type", "")
        for ours, theirs in PLAIN_FIELDS.items():
            self._add_text(theirs, values.get(ours), ours)
        element, container = _CONTAINERS.get(work_type, "publication"), values.get("container")
        if [container] != self.texts_under("event_title"):
            self._add_text("publication" if element in self.elements else element, container, "container")
        for name in ("publication", "book_title"):
            self._add_text(name, None)
        publisher = values.get("publisher")
        if is_thesis(values) and "institution" not in self.elements:
            self._put("institution", tagged("institution", publisher))
        elif not is_thesis(values) or [publisher] != self.texts_under("institution"):
            self._add_text("publisher", publisher, "publisher")
        status = STATUSES.get(values.get("publication_status", ""))
        self._put("ispublished", tagged("ispublished", status), "publication_status")
        self._put("datestamp", tagged("datestamp", values.get("deposited_date")), "deposited_date")
        for name in ("issn", "isbn"):
            numbers = values.get(name, ())
            self._add_text(name, next(iter(numbers), None), name if len(numbers) == 1 else None)
        extent = values.get("extent", "")
        self._put("pages", tagged("pages", page_count(extent)), "extent" if is_page_count(extent) else None)
        name, options = _KINDS.get(RENAMED_TYPES.get(work_type, ""), ("", ()))
        kinds = (as_keyword(values.get("resource_type", "")), work_type)
        self._put(name, tagged(name, next((kind for kind in kinds if kind in options), None)))

    def _add_thesis(self) -> None:
        degree, genre = self._values.get("degree", ""), self._values.get("resource_type", "")
        thesis_type = "; ".join(self.texts_under("thesis_type"))
        if is_thesis(self._values) and not thesis_type:
            levels = (level for level, words in _THESIS_TYPES.items() if words.search(f"{degree} {genre}"))
            thesis_type = genre if _CODE.fullmatch(genre) else next(levels, "")
            self._put("thesis_type", tagged("thesis_type", thesis_type))
        letters = re.sub(r"[. ]", "", degree).lower()
        name = letters if letters in _THESIS_NAMES else degree
        self._add_text("thesis_name", None if degree == thesis_type else name, "degree" if name == degree else None)

    def _add_remarks(self) -> None:
        values, keywords = self._values, self._values.get("keyword", ())
        are_plain = all(map(_PLAIN_KEYWORD.fullmatch, keywords))
        self._add_text("keywords", ", ".join(keywords), "keyword" if are_plain else None)
        long_notes = self.extra.get("note", ())
        self._add_text("note", "\n\n".join((*values.get("note", ()), *long_notes)), None if long_notes else "note")
        fundings = [Funding.of(funding) for funding in values.get("funding", ())]
        funders = [funder for funder in dict.fromkeys(funding.funder for funding in fundings) if funder]
        has_awards = any(funding.award for funding in fundings)
        self._add_list("funders", funders, None if has_awards else "funding")
        self._add_list("funders", self.texts_under("funders"))
        said = self.texts_under("refereed")
        if "refereed" in values or any(map(says_reviewed, said)):
            self._put("refereed", tagged("refereed", "TRUE"), "refereed" if "refereed" in values else None)
        elif any(map(says_no, said)):
            self._put("refereed", tagged("refereed", "FALSE"))

    def _add_links(self) -> None:
        values = self._values
        others = (one for one in values.get("identifier", ()) if one not in values.get(OLD_ADDRESS, ()))
        self._add_text("id_number", values.get("doi") or next(others, None), "doi" if "doi" in values else None)
        urls, said = values.get("related_url", []), self.texts_under("related_url.type")
        types = {
            url: text.removeprefix(start) for url in urls for text in said if text.startswith(start := of_link(url, ""))
        }
        official = next(iter(self.texts_under("official_url")), None)
        if not official and urls and urls[0] not in types:
            official, *urls = urls
        rows = [f"<item>{tagged('url', url)}{tagged('type', types.get(url))}</item>" for url in urls]
        is_exact = not (said or self.texts_under("official_url") or self._takes_any("official_url", "related_url"))
        self._put("official_url", tagged("official_url", official), "related_url" if is_exact else None)
        self._put("related_url", listed("related_url", rows), "related_url" if is_exact else None)

    def _takes_any(self, *labels: str) -> bool:
        return any(map(self._fields.brought_by, labels))


def listed(name: str, items: list[str]) -> str:
    return "\n    ".join([f"<{name}>", *items]) + f"\n  </{name}>" if items else ""


def _read_back(people: dict[str, list[Name]]) -> Iterator[tuple[str, Name]]:
    for name in sorted(people.get("creators", ()), key=lambda name: bool(name.organisation)):
        yield "creators", name.bare._replace(orcid=name.orcid)
    for name in (*people.get("editors", ()), *people.get("contributors", ())):
        yield "contributor", Name(name.short, name.given, orcid=name.orcid, role=role_in("contributor", name.role))


def _person(name: Name, role: str = "") -> str:
    parts = tagged("family", name.short) + tagged("given", name.given)
    return f"<item>{tagged('type', eprints_type(role))}<name>{parts}</name>{tagged('orcid', name.orcid)}</item>"
