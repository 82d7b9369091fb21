"""Maps eprints to records."""

from collections.abc import Iterator

from editdesk.formats.eprints import people
from editdesk.formats.eprints.compounds import flattened, has_names, items_of, join_flat_lists
from editdesk.formats.eprints.documents import Documents
from editdesk.formats.eprints.entries import entries_of, has_a_field
from editdesk.formats.eprints.old_address import address_of
from editdesk.formats.eprints.privacy import is_bookkeeping, is_private
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import MARK, restore
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.formats.mapping.targets import Entry, fill
from editdesk.formats.mapping.type_names import work_type_named
from editdesk.formats.streams.safe_xml import Element, Piece, XmlSplitter, child_text, local_name, text_of
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.eprints_fields import OTHER_TYPES, RENAMED_TYPES
from editdesk.model.metadata.old_addresses import OLD_ADDRESS
from editdesk.model.results.exchange import Incoming
from editdesk.model.results.import_account import LEFT_OUT

COPIES = "copies"
"""In our own element, names the stock elements that only repeat, for EPrints, what ours has more exactly."""
OUR_TYPES = {theirs: ours for ours, theirs in reversed(RENAMED_TYPES.items())}
_READ_APART = frozenset({"documents", "eprintid", "type", MARK, *people.ORGANISATIONS})
_NOT_KEPT = frozenset({"eprint_status", "metadata_visibility", "files", "fileinfo"})
"""The first two say whether it is held back. `files` are EPrints' snapshots of its revisions, and `fileinfo` repeats
the names of its documents, closed ones too."""
_STAND_INS = (
    ("event_title", "container", None),
    ("institution", "publisher", None),
    ("thesis_type", "resource_type", "thesis"),
    ("thesis_degree", "degree", "thesis"),  # not a stock field, but the usual name for it
    ("thesis_type", "degree", "thesis"),
    ("monograph_type", "resource_type", "report"),
    ("pres_type", "resource_type", "conference_proceeding"),
)
"""An element, the field that it fills if nothing else has, and the one work type for which it does, if any."""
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
    own = eprint.find(f"{{*}}{MARK}")
    is_own = own is not None
    if own is not None:
        copies = child_text(own, COPIES).split()
        eprint[:] = [element for element in eprint if local_name(element) not in copies]
    join_flat_lists(eprint)
    _add_type(builder, child_text(eprint, "type"))
    entries: list[Entry] = [("identifier", "id", eprint.get("id", ""))]
    # The official URL is the first of a record's, wherever it stands.
    for element in sorted(eprint, key=lambda element: local_name(element) == "related_url"):
        entries += _read(builder, element, is_own)
    for label in people.ORGANISATIONS:
        for element in eprint.iterfind(f"{{*}}{label}"):
            for item in items_of(element):
                people.add_organisation(builder, label, item)
    fill(builder, entries)
    _add_address(builder, eprint)
    documents = Documents(piece, builder, source, is_own)
    for document in eprint.iterfind("{*}documents/{*}document"):
        documents.add(document)
    if not is_own:
        _add_stand_ins(builder)
        _add_implied(builder, eprint, documents.shared_licence)
    items = eprint.iterfind(f"{{*}}{MARK}/{{*}}item")
    unreadable = restore(builder, ((child_text(item, "field"), child_text(item, "value")) for item in items))
    return builder.finish(
        files=tuple(documents.files(builder.values)), not_public=_hidden(eprint) or documents.not_public or unreadable
    )


def _read(builder: Builder, element: Element, is_own: bool) -> list[Entry]:
    """Adds people and bookkeeping at once, and returns the entries for anything else."""
    name = local_name(element)
    field = builder.fields.brought_by(name)
    if name in _READ_APART:
        return []
    if name in _NOT_KEPT:
        builder.came_as(name, LEFT_OUT)
    elif is_bookkeeping(name):
        for item in items_of(element):
            builder.keep_bookkeeping(name, flattened(item))
    elif name in people.LISTS or name in people.ROLE_LISTS:
        for item in items_of(element):
            people.add_person(builder, name, item, builder.claimant(name) if name in people.LISTS else field)
    elif has_names(element) and not has_a_field(name):
        for item in items_of(element):
            if field and (field.staff_only or not is_private(name, "")):
                people.add_person(builder, name, item, field)
            else:
                people.keep_person(builder, name, item)
    else:
        found = [entry for item in items_of(element) for entry in entries_of(name, item, builder.fields, is_own)]
        if field and field.staff_only and builder.claimant(name):  # its other parts are as private
            return [(target, STAFF_ONLY * label.startswith(f"{name}.") + label, text) for target, label, text in found]
        return found
    return []


def _add_type(builder: Builder, written: str) -> None:
    if not written:
        return
    work_type, says_all = (
        ("other", False) if written in OTHER_TYPES else work_type_named(OUR_TYPES.get(written, written))
    )
    if work_type:
        builder.add("work_type", work_type, "type")
    if not says_all or builder.claimant("type"):
        builder.keep("type", written)


def _add_address(builder: Builder, eprint: Element) -> None:
    address = address_of(eprint)
    builder.add(OLD_ADDRESS, address, "eprintid")
    if not address or builder.fields.brought_by("eprintid"):
        builder.keep("eprintid", child_text(eprint, "eprintid"))


def _add_stand_ins(builder: Builder) -> None:
    """They stay under their own labels too, except for a thesis's details, which its fields hold in full."""
    values, placed = builder.values, set()
    extra = values.get("extra", {})
    for label, field, work_type in _STAND_INS:
        taker = builder.fields.brought_by(label)
        is_diverted = taker and (taker.staff_only or (builder.claimant(label) and taker.name != label))
        is_of_type = work_type is None or values.get("work_type", work_type) == work_type
        if label in extra and is_of_type and not is_diverted and field not in values:
            builder.add(field, extra[label][0])
            if field in values:
                builder.came_as(label, field)
            if not taker and extra[label] == [values.get(field)]:
                placed.add(label)
    if values.get("work_type") == "thesis" and (placed := placed & {"thesis_type", "institution"}):
        values["extra"] = {label: texts for label, texts in extra.items() if label not in placed}
        if not values["extra"]:
            del values["extra"]


def _add_implied(builder: Builder, eprint: Element, licence: str | None) -> None:
    if licence and "rights" not in builder.values and not builder.claimant("document.license"):
        builder.add("rights", licence, "document.license")
    # A common plugin keeps several dates, each with its type.
    for dated in (eprint, *eprint.iterfind("{*}dates/{*}item")):
        if child_text(dated, "date_type") == "accepted" and not builder.claimant("date"):
            builder.add("accepted_date", child_text(dated, "date"), "date" if dated is eprint else "dates")
    # A record has each address once, so only this says that a related one is also the official one.
    official = child_text(eprint, "official_url")
    related = (text_of(url).strip() for url in eprint.iterfind("{*}related_url/{*}item/{*}url"))
    if official in related and not builder.claimant("official_url"):
        builder.keep("official_url", official)


def _hidden(eprint: Element) -> str | None:
    area, shown = child_text(eprint, "eprint_status"), child_text(eprint, "metadata_visibility")
    if area not in ("", "archive"):
        return _WHY_HIDDEN.get(area, "it was not in the live archive of EPrints")
    return None if shown in ("", "show") else "its metadata was hidden in EPrints"
