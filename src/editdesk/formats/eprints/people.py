"""Reads the people and organisations of an eprint."""

from editdesk.formats.eprints.compounds import items_of, labelled, leaves_of
from editdesk.formats.eprints.privacy import PUBLIC_NAME_PARTS, marked
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.formats.streams.safe_xml import Element, child_text, local_name, text_of
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.identifiers import clean_orcid
from editdesk.model.metadata.roles import EDITOR

LISTS = ("creators", "editors", "contributors")
ORGANISATIONS = {"corp_creators": "creators", "corp_contributors": "contributor"}
ROLE_LISTS = {"exhibitors": "exhibitor", "producers": "producer", "conductors": "conductor", "lyricists": "lyricist"}
"""Those of EPrints 3.3, for exhibitions, performances and compositions."""
_ROLES = {"editors": EDITOR, **ROLE_LISTS}


def add_person(builder: Builder, label: str, item: Element, into: Field | None) -> None:
    """`into` is the field that asks for this label, if any."""
    field = "creators" if label == "creators" else "contributor"
    name = item.find("{*}name")
    name = item if name is None else name
    family, given = child_text(name, "family"), child_text(name, "given")
    whole = "" if len(name) else text_of(name).strip()
    orcid = child_text(item, "orcid") or clean_orcid(child_text(item, "id"))
    role = next((part for part in item if local_name(part) in ("type", "role") and text_of(part).strip()), None)
    places = [place for held in item.iterfind("{*}affiliation") for place in items_of(held) if not len(place)]
    with builder.describing(
        field, text_of(role).strip() or _ROLES.get(label, ""), map(text_of, places), into=into, label=label
    ):
        builder.add(field, whole)
        builder.add_person(field, family, ", ".join(filter(None, (given, child_text(name, "lineage")))), orcid)
    known_as = family or given or whole
    used = [name, role, *places] if known_as else []
    for part in leaves_of(item):
        if part not in used and not (known_as and local_name(part) in ("family", "given", "lineage", "orcid")):
            _keep_beside(builder, into, *_part(label, part, known_as))


def keep_person(builder: Builder, label: str, item: Element) -> None:
    """For a site's own list of people that no field asks for."""
    leaves = leaves_of(item)
    shown = [leaf for leaf in leaves if _is_public(leaf)]
    builder.keep(marked(label, ""), labelled(shown))
    for part in leaves:
        if part not in shown:
            builder.keep(*_part(label, part, text_of(item.find(".//{*}family")).strip()))


def add_organisation(builder: Builder, label: str, item: Element) -> None:
    name, field, into = (
        child_text(item, "name") if len(item) else text_of(item),
        ORGANISATIONS[label],
        builder.claimant(label),
    )
    with builder.describing(field, into=into, label=label):
        builder.add_organisation(field, name)
    for part in leaves_of(item):
        if part is not item and local_name(part) != "name":
            text = text_of(part).strip()
            _keep_beside(builder, into, marked(f"{label}.{local_name(part)}", text), text)


def _keep_beside(builder: Builder, into: Field | None, label: str, text: str) -> None:
    """What is said about a name is as private as the field that takes the name."""
    builder.keep(STAFF_ONLY + label.removeprefix(STAFF_ONLY) if into and into.staff_only else label, text)


def _is_public(part: Element) -> bool:
    return _name_of(part) in PUBLIC_NAME_PARTS


def _name_of(part: Element) -> str:
    holder = part.getparent()
    return local_name(holder if local_name(part) == "item" and holder is not None else part)


def _part(label: str, part: Element, known_as: str) -> tuple[str, str]:
    """Its label in `extra`, and its text, which says whose it is."""
    text = text_of(part).strip()
    return f"{STAFF_ONLY * (not _is_public(part))}{label}.{_name_of(part)}", f"{known_as}: {text}" if known_as else text
