"""Maps eprints to records. A site's own fields go to `extra` under their names."""

from collections.abc import Iterator

from editdesk.formats.eprints.documents import Documents
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import MARK, restore
from editdesk.formats.mapping.raw_text import without_markup, written_doi
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.formats.mapping.targets import Entry, by_label, fill
from editdesk.formats.streams.safe_xml import Element, Piece, XmlSplitter, child_text, local_name, text_of
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.funding import Funding
from editdesk.model.metadata.identifiers import clean_orcid
from editdesk.model.metadata.roles import EDITOR
from editdesk.model.results.exchange import Incoming

STATUSES = {"published": "pub", "in_press": "inpress", "submitted": "submitted", "unpublished": "unpub"}
TYPES = {
    "article": "article",
    "book": "book",
    "part_of_book": "book_section",
    "conference_proceeding": "conference_item",
    "thesis": "thesis",
    "report": "monograph",
    "dataset": "dataset",
    "image": "image",
    "audio": "audio",
    "video": "video",
    "other": "other",
}
PLAIN_FIELDS = {
    "description": "abstract",
    "published_date": "date",
    "series": "series",
    "volume": "volume",
    "issue": "number",
    "pages": "pagerange",
    "publisher": "publisher",
    "place": "place_of_pub",
}
_TARGETS = {theirs: ours for ours, theirs in PLAIN_FIELDS.items()} | by_label("""
    title variants: title
    alternate_title: alt_title, title_alt, alternative_title
    description part: abstract
    container: publication, book_title
    or container: event_title
    or publisher: institution
    or resource_type: thesis_type, monograph_type, pres_type
    keyword commas: keywords
    subject: subjects
    language: language
    issn numbers: issn
    isbn numbers: isbn
    doi: doi
    identifier: id_number
    identifier pmid: pubmed_id, pmid
    related_url links: official_url
    related_url: related_url
    rights: rights
    edition: edition
    type: type
    publication_status: ispublished
    degree: thesis_name
    note remark: note
    refereed status: refereed
    extent pages: pages
    funding: funders
""")
_PEOPLE = {"creators": "creators", "editors": "contributor", "contributors": "contributor"}
_ORGANISATIONS = {"corp_creators": "creators", "corp_contributors": "contributor"}
FOR_STAFF = frozenset({"suggestions", "contact_email", "sword_depositor", "reviewer", "edit_lock", "item_issues"})
_FUNDER, _AWARD = ("agency", "funder", "funder_name", "name"), ("grant_number", "award", "grant", "project_code")
_OURS = {
    "type": {theirs: ours for ours, theirs in TYPES.items()},
    "ispublished": {theirs: ours for ours, theirs in STATUSES.items()},
}
_WHY_HIDDEN = {
    "inbox": "it was still in its depositor's work area in EPrints (inbox)",
    "buffer": "it was still under review in EPrints (buffer)",
    "deletion": "it was retired in EPrints (deletion)",
}


def read_eprints(source: Source) -> Iterator[Incoming]:
    pieces = XmlSplitter(source, ["eprint"], payloads=True)
    return filter(None, (_incoming(piece, source) for piece in pieces))


def _incoming(piece: Piece, source: Source) -> Incoming | None:
    eprint, builder = piece.element, Builder(source, piece.place)
    documents = Documents(piece, builder, source)
    is_own = eprint.find(f"{{*}}{MARK}") is not None
    entries: list[Entry] = [("identifier", "id", eprint.get("id", ""))]
    own = [(child_text(item, "field"), child_text(item, "value")) for item in eprint.iterfind(f"{{*}}{MARK}/{{*}}item")]
    for element in eprint:
        name = local_name(element)
        field = source.fields.brought_by(name)
        if name in _PEOPLE:
            for item in element:
                _add_person(builder, name, item, builder.claimant(name))
        elif field and _target(name, is_own) == "extra" and any(field.name == restored for restored, _ in own):
            continue  # our export has these values more exactly in its own element
        elif field and name not in FOR_STAFF and element.find(".//{*}family") is not None:
            for item in _items(element):
                _add_person(builder, name, item, field)
        elif name not in ("documents", "eprint_status", "metadata_visibility", MARK, *_ORGANISATIONS):
            found = [entry for item in _items(element) for entry in _entries(name, item, is_own)]
            if field and field.staff_only and builder.claimant(name):  # its other parts are as private
                found = [
                    (target, STAFF_ONLY * label.startswith(f"{name}.") + label, text) for target, label, text in found
                ]
            entries += found
    for name, people in _ORGANISATIONS.items():
        for item in eprint.iterfind(f"{{*}}{name}/{{*}}item"):
            with builder.describing(people, into=builder.claimant(name), label=name):
                builder.add_organisation(people, child_text(item, "name") or text_of(item))
            entries += _parts(name, item, "name")
    fill(builder, entries)
    if not is_own:
        _keep_stand_ins(builder, entries)
        if "degree" not in builder.values and not builder.claimant("thesis_type"):
            builder.add("degree", child_text(eprint, "thesis_type"), "thesis_type")
    for document in eprint.iterfind("{*}documents/{*}document"):
        documents.add(document)
    unreadable = restore(builder, own)
    return builder.finish(
        files=tuple(documents.files), not_public=_hidden(eprint) or documents.not_public or unreadable
    )


def _keep_stand_ins(builder: Builder, entries: list[Entry]) -> None:
    """Also keeps second-choice values in `extra` under their EPrints names, where a site's rules read them."""
    kept = set(builder.values.get("extra", ()))
    for target, name, text in entries:
        if target.startswith("or ") and name not in kept:
            builder.keep(name, text)


def _hidden(eprint: Element) -> str | None:
    area, shown = child_text(eprint, "eprint_status"), child_text(eprint, "metadata_visibility")
    if area not in ("", "archive"):
        return _WHY_HIDDEN.get(area, "it was not in the live archive of EPrints")
    return None if shown in ("", "show") else "its metadata was hidden in EPrints"


def _items(element: Element) -> list[Element]:
    return list(element) if len(element) and local_name(element[0]) == "item" else [element]


def _target(name: str, is_own: bool) -> str:
    target = _TARGETS.get(name, "extra")
    # Of the elements that only stand in for a field, our export uses all but one for local fields.
    return "extra" if is_own and target.startswith("or ") and name != "event_title" else target


def _entries(name: str, item: Element, is_own: bool) -> list[Entry]:
    target = _target(name, is_own)
    if target == "extra":
        return [_kept(name, _flattened(item))]
    if name == "funders" and (funder := next((part for part in _FUNDER if child_text(item, part)), None)):
        award = next((part for part in _AWARD if child_text(item, part)), "")
        funding = Funding(child_text(item, funder), award and child_text(item, award))
        return [(target, name, funding.text), *_parts(name, item, funder, award)]
    main = next((part for part in item if local_name(part) in ("url", "name", "text", name)), None)
    if main is None and len(item) and name not in ("title", "abstract"):
        return [_kept(name, _flattened(item))]
    text = text_of(item if main is None else main).strip()
    if name in _OURS:
        text = _OURS[name].get(text, text)
    elif name in ("issn", "isbn") and is_own:
        target = name
    elif name in ("title", "abstract") and not is_own:
        text = without_markup(text)
    elif name == "id_number" and written_doi(text):
        target = "doi"
    return [(target, name, text), *(_parts(name, item, local_name(main)) if main is not None else ())]


def _parts(name: str, item: Element, *but: str) -> list[Entry]:
    return [_kept(f"{name}.{local_name(part)}", _flattened(part)) for part in item if local_name(part) not in but]


def _kept(label: str, text: str) -> Entry:
    is_address = "@" in text and (label.endswith((".id", "email")) or "id: " in text)
    return "extra", STAFF_ONLY * (label in FOR_STAFF or is_address) + label, text


def _flattened(element: Element) -> str:
    if not len(element):
        return text_of(element).strip()
    leaves = (leaf for leaf in element.iter() if not len(leaf) and text_of(leaf).strip())
    return "; ".join(f"{local_name(leaf)}: {text_of(leaf).strip()}" for leaf in leaves)


def _add_person(builder: Builder, name: str, item: Element, into: Field | None) -> None:
    """`into` is the field that asks for this element, if any."""
    field = _PEOPLE.get(name, "contributor")
    parts = item.find("{*}name")
    parts = item if parts is None else parts
    family, given = child_text(parts, "family"), child_text(parts, "given")
    orcid = child_text(item, "orcid") or clean_orcid(child_text(item, "id"))
    role = child_text(item, "type") or (EDITOR if name == "editors" else "")
    places = [place for held in item.iterfind("{*}affiliation") for place in _items(held) if not len(place)]
    with builder.describing(field, role, map(text_of, places), into=into, label=name):
        if not len(parts):
            builder.add(field, text_of(parts))
        builder.add_person(field, family, ", ".join(filter(None, (given, child_text(parts, "lineage")))), orcid)
    is_named = family or given or (not len(parts) and text_of(parts).strip())
    used = [parts, *places, item.find("{*}type")] if is_named else [parts]
    for part in item.iter():
        if not len(part) and part not in used and local_name(part) not in ("family", "given", "lineage", "orcid"):
            _, label, text = _kept(f"{name}.{local_name(part)}", text_of(part).strip())
            builder.keep_for(into or builder.fields[field], label, text and f"{family or given}: {text}")
