"""People in RIS and EndNote text: how their names are written, the role of each tag, and whose an address is."""

import re
from collections.abc import Container, Iterator, Mapping

from editdesk.formats.mapping.placed_people import people_held, placed_people
from editdesk.formats.mapping.targets import Entry, in_role
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.names import format_name, parse_name, parse_names
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.metadata.roles import EDITOR, has_roles

_USUAL_ROLES = {"A2": EDITOR, "A3": "series editor", "A4": "translator"}
_ROLES_BY_TYPE: dict[str | None, dict[str, str]] = {
    "book": {"A2": "series editor", "A3": EDITOR, "A4": "translator"},
    "conference_proceeding": {"A2": EDITOR, "A3": "series editor"},
    "report": {"A2": EDITOR},
    "thesis": {"A3": "supervisor", "A4": "translator"},
    "audio": {"A2": "performer"},
    "video": {"A3": "producer"},
}
_EDITED_BOOKS = frozenset({"edbook", "edited book"})
_SINGLE_COMMA = re.compile(r"(?<!,),(?!,)")
_NO_TAG = ""


def roles_of_tags(type_name: str, work_type: str | None, tags: Container[str]) -> dict[str, str]:
    """What the tags mean in one record, which depends on its type."""
    roles = {"ED": EDITOR} | _ROLES_BY_TYPE.get(work_type, _USUAL_ROLES)
    if type_name.lower() in _EDITED_BOOKS and "A2" not in tags and "ED" not in tags:
        roles |= {"AU": EDITOR}  # as EndNote has it
    if work_type == "book" and "A3" not in tags and "ED" not in tags:
        roles |= {"A2": EDITOR}  # as most databases have it
    return roles


def name_entries(field: str, tag: str, text: str, role: str = "") -> list[Entry]:
    """Parses names, one per line or all on one. A final comma marks an organisation, whose own commas are doubled."""
    entries = []
    for line in text.split("\n"):
        if line in ("", "et al.", "et al", "et al.,"):
            continue
        inner = line.removesuffix(",")
        if (inner != line or ",," in line) and not _SINGLE_COMMA.search(inner):
            target, line = field, format_name(Name(organisation=inner.replace(",,", ",").strip()))
        else:
            is_list = ";" in line or line.count(",") > 2 or (" and " in line and len(parse_names(line)) > 1)
            target = f"{field} list" if is_list else field
        entries.append((in_role(target, role) if role else target, tag, line))
    return entries


def address_targets(texts: list[tuple[str, str]], authors: Container[str], address: str) -> dict[int, str]:
    """The target of each address that is clearly one author's, by its place: they alternate, or there is one author."""
    places = [place for place, (tag, _) in enumerate(texts) if tag in authors]
    if not places:
        return {}
    alternate = any(tag == address for tag, _ in texts[places[0] : places[-1]])
    targets = {}
    for place in range(places[0], len(texts)):
        if texts[place][0] == address:
            if alternate and (texts[place - 1][0] in authors or place - 1 in targets):
                targets[place] = "creators affiliation"
            elif len(places) == 1:
                targets[place] = "creators addresses"
    return targets


def affiliations_of(values: Values) -> list[str]:
    """Those of all the creators, since RIS does not tie an address to a name."""
    return list(dict.fromkeys(place for name in names_in(values.get("creators")) for place in name.affiliations))


def written_people(values: Values, work_type: str | None) -> tuple[list[tuple[str, str]], set[str]]:
    """The tags and texts of the people, and the fields that those hold whole.

    A role without a tag is left to the leftovers, since other programs would take A2 for an editor.
    """
    by_role = {role: tag for tag, role in _ROLES_BY_TYPE.get(work_type, _USUAL_ROLES).items()}
    if by_role.get(EDITOR) != "A2":
        by_role[EDITOR] = "ED"
    placed = placed_people(values, "AU", by_role, _NO_TAG if has_roles(values.get("contributor")) else "A2")
    placed.pop(_NO_TAG, None)
    written = [(tag, _written_name(name)) for tag, names in placed.items() for name in names]
    return written, people_held(values, _read_back(written, roles_of_tags("", work_type, placed)))


def _written_name(name: Name) -> str:
    text = name.display
    if name.given or (name.family and parse_name(text) == Name(text) and ";" not in text):
        return text
    return text.replace(",", ",,") + ","


def _read_back(written: list[tuple[str, str]], roles: Mapping[str, str]) -> Iterator[tuple[str, Name]]:
    for tag, text in written:
        field = "creators" if tag == "AU" else "contributor"
        for _, _, line in name_entries(field, tag, text):
            yield from ((field, name._replace(role=roles.get(tag, ""))) for name in parse_names(line))
