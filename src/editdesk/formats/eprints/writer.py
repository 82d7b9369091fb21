"""Writes EPrints XML with the files embedded. What a stock EPrints has no field for goes in one element of ours."""

import mimetypes
import re
from base64 import encodebytes
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import BinaryIO

from editdesk.formats.eprints.documents import LICENCES
from editdesk.formats.eprints.own_elements import elements_of
from editdesk.formats.eprints.reader import PLAIN_FIELDS, STATUSES, TYPES
from editdesk.formats.mapping.leftovers import MARK, full_title, leftovers
from editdesk.formats.mapping.placed_people import people_held, placed_people
from editdesk.formats.mapping.remarks import has_one_note, is_page_count, joined_notes, page_count
from editdesk.formats.reading_ahead import reading_ahead
from editdesk.formats.streams.embedded_files import blocks_of
from editdesk.formats.streams.safe_xml import DECLARATION, tagged
from editdesk.model.files.details import CLOSED, INSTITUTION, OPEN, Guard
from editdesk.model.metadata.eprints_fields import CODED, REPEATING
from editdesk.model.metadata.field_text import item_text
from editdesk.model.metadata.fields import Field, Values, items_in
from editdesk.model.metadata.funding import Funding
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.roles import EDITOR, eprints_type, role_in
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import CarriedFile, Outgoing

_CONTAINERS = {"part_of_book": "book_title", "conference_proceeding": "event_title"}
_HELD = {*PLAIN_FIELDS, "container", "doi", "related_url", "publication_status", "degree", "refereed"}
_CODED = CODED | {"subjects"}
_PLAIN_KEYWORD = re.compile(r"[^,;|()\\]+")
_ONLY_ONE = ("issn", "isbn")
_LISTS_BY_ROLE = {EDITOR: "editors", "translator": "contributors", "supervisor": "contributors"}
_SECURITY = {OPEN: "public", INSTITUTION: "validuser", CLOSED: "staffonly"}
_LICENCE_NAMES = {address: name for name, address in LICENCES.items()}
_AREAS = {"drafts": "inbox", "review": "buffer", "live": "archive", "retired": "deletion"}


def write_eprints(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    out.write(DECLARATION + b'<eprints xmlns="http://eprints.org/ep2/data/2.0">\n')
    declared = elements_of(terms.fields)
    for record in reading_ahead(records, terms):
        out.write(
            ("<eprint>\n" + "".join(f"  {line}\n" for line in _elements(record, terms, declared) if line)).encode()
        )
        if record.files:
            out.write(b"  <documents>\n")
            for file in record.files:
                _write_document(file, record.values, out)
            out.write(b"  </documents>\n")
        out.write(b"</eprint>\n")
    out.write(b"</eprints>\n")


def _elements(record: Outgoing, terms: Terms, declared: dict[str, Field]) -> Iterator[str]:
    values = record.values
    # EPrints shows every record in its archive, so a restricted one goes to its review buffer.
    is_secret = _visibility(values) == "restricted"
    yield tagged("eprint_status", "buffer" if is_secret and record.area == "live" else _AREAS[record.area])
    yield tagged("type", TYPES.get(values["work_type"], "other") if "work_type" in values else None)
    yield tagged("title", full_title(values))
    people = placed_people(values, "creators", _LISTS_BY_ROLE, "contributors")
    creators = people.get("creators", ())
    yield _list("creators", [_person(name) for name in creators if not name.organisation])
    yield _list("corp_creators", [tagged("item", name.organisation) for name in creators if name.organisation])
    yield _list("editors", [_person(name) for name in people.get("editors", ())])
    yield _list("contributors", [_person(name, name.role) for name in people.get("contributors", ())])
    yield from (tagged(theirs, values.get(ours)) for ours, theirs in PLAIN_FIELDS.items())
    yield tagged(_CONTAINERS.get(values.get("work_type", ""), "publication"), values.get("container"))
    yield tagged("ispublished", STATUSES.get(values.get("publication_status", "")))
    yield tagged("keywords", ", ".join(values.get("keyword", ())))
    held = _held(values) | people_held(values, _read_back(people))
    for element, field in {"subjects": terms.fields["subject"], **declared}.items():
        items = items_in(values.get(field.name))
        texts = [_code(terms, field, text) if element in _CODED else text for text in map(item_text, items)]
        is_list = element == "subjects" or element in REPEATING
        yield _list(element, [tagged("item", text) for text in texts]) if is_list else tagged(element, "; ".join(texts))
        if texts == items and (is_list or len(texts) == 1):
            held.add(field.name)
    yield tagged("thesis_name", values.get("degree"))
    yield tagged("pages", page_count(values.get("extent", "")))
    yield tagged("note", joined_notes(values))
    funders = dict.fromkeys(Funding.of(funding).funder for funding in values.get("funding", ()))
    yield _list("funders", [tagged("item", funder) for funder in funders if funder])
    extra = dict(values.get("extra", {}))
    if "refereed" in values:
        yield tagged("refereed", "TRUE")
    elif extra.get("refereed") == ["FALSE"]:
        yield tagged("refereed", extra.pop("refereed")[0])
    yield from (tagged(name, values[name][0]) for name in _ONLY_ONE if name in values)
    yield tagged("id_number", values.get("doi"))
    yield _list("related_url", [f"<item>{tagged('url', url)}</item>" for url in values.get("related_url", ())])
    own = [
        f"<item>{tagged('field', name)}{tagged('value', text)}</item>"
        for name, text in leftovers(values | {"extra": extra}, held, terms.fields)
    ]
    yield _list(MARK, own) or f"<{MARK}/>"


def _code(terms: Terms, field: Field, text: str) -> str:
    term = terms.term(field, text)
    return term.code if term and term.code else text


def _visibility(values: Values) -> str:
    return "restricted" if values.get("confidential") else str(values.get("visibility", "public"))


def _held(values: Values) -> set[str]:
    conditions = {
        "title": "subtitle" not in values,
        "work_type": values.get("work_type") in TYPES,
        "extent": is_page_count(values.get("extent", "")),
        "note": has_one_note(values),
        "funding": not any(Funding.of(funding).award for funding in values.get("funding", ())),
        "keyword": all(_PLAIN_KEYWORD.fullmatch(word) for word in values.get("keyword", ())),
        **{name: len(values.get(name, ())) == 1 for name in _ONLY_ONE},
    }
    return _HELD | {name for name, is_held in conditions.items() if is_held}


def _read_back(people: dict[str, list[Name]]) -> Iterator[tuple[str, Name]]:
    for name in sorted(people.get("creators", ()), key=lambda name: bool(name.organisation)):
        yield "creators", name.bare._replace(orcid=name.orcid)
    for name in (*people.get("editors", ()), *people.get("contributors", ())):
        yield "contributor", Name(name.short, name.given, orcid=name.orcid, role=role_in("contributor", name.role))


def _list(name: str, items: list[str]) -> str:
    return "\n    ".join([f"<{name}>", *items]) + f"\n  </{name}>" if items else ""


def _person(name: Name, role: str = "") -> str:
    parts = tagged("family", name.short) + tagged("given", name.given)
    return f"<item>{tagged('type', eprints_type(role))}<name>{parts}</name>{tagged('orcid', name.orcid)}</item>"


def _guard(own: Guard, values: Values) -> Guard:
    """EPrints guards only documents, so each gets the stricter of its own guard and its record's."""
    earlier = (datetime.now(UTC) - timedelta(days=2)).date()  # an embargo has not ended until it has everywhere
    visibility, embargo = _visibility(values), values.get("embargo_until")
    guard = Guard({"public": OPEN, "institution": INSTITUTION}.get(visibility, CLOSED))
    for other in (Guard(CLOSED, embargo) if embargo else Guard(), own):
        guard = guard.tightened_by(other, earlier)
    return Guard(OPEN, embargo) if guard.access == OPEN else guard


def _write_document(file: CarriedFile, values: Values, out: BinaryIO) -> None:
    guard, details = _guard(file.details.guard, values), file.details
    about = [
        tagged("security", _SECURITY[guard.access]),
        tagged("date_embargo", guard.embargo_until),
        tagged("main", file.name),
        tagged("content", details.version),
        tagged("license", _LICENCE_NAMES.get(details.licence or "", details.licence)),
        tagged("formatdesc", details.description),
    ]
    media_type = tagged("mime_type", mimetypes.guess_type("file." + file.name.rpartition(".")[2])[0])
    out.write(
        f"    <document>{''.join(about)}{media_type}\n"
        f'      <files><file>{tagged("filename", file.name)}{media_type}<data encoding="base64">'.encode()
    )
    for block in blocks_of(file):
        out.write(encodebytes(block))
    out.write(b"</data></file></files>\n    </document>\n")
