"""Where an export puts each creator and contributor, and whether they would be read back as they are."""

from collections.abc import Iterable, Mapping

from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.metadata.roles import role_named

PEOPLE_FIELDS = ("creators", "contributor")


def placed_people(values: Values, authors: str, by_role: Mapping[str, str], others: str) -> dict[str, list[Name]]:
    """The names under each of a format's labels. A role's own label is used for creators too."""
    placed: dict[str, list[Name]] = {}
    for field, otherwise in zip(PEOPLE_FIELDS, (authors, others), strict=True):
        for name in names_in(values.get(field)):
            label = by_role.get(role_named(name.role), otherwise) if name.role else otherwise
            placed.setdefault(label, []).append(name)
    return placed


def people_held(values: Values, read_back: Iterable[tuple[str, Name]]) -> set[str]:
    """The fields that need no leftover, given the field and the name that an import would make of each person."""
    found: dict[str, list[Name]] = {field: [] for field in PEOPLE_FIELDS}
    for field, name in read_back:
        found[field].append(name)
    return {field for field, names in found.items() if names == names_in(values.get(field))}
