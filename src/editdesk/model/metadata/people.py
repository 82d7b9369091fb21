"""A person or an organisation as a value: its parts, how it is stored, and whether two are the same."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from editdesk.model.metadata.forenames import forenames_agree, split_given
from editdesk.model.text import clean_line, words

STORED_KEYS = frozenset({"family", "given", "name", "orcid", "role", "affiliations", "dates"})
_TEXT_KEYS = STORED_KEYS - {"affiliations"}
_LIFE = re.compile(r"(?P<death>\b(?:d|died|gest)\b)|(?P<dash>[-–])|(?P<year>\d{3,4})")


class Name(NamedTuple):
    """A person, who has a family name, or an organisation."""

    family: str = ""
    given: str = ""
    organisation: str = ""
    orcid: str = ""
    role: str = ""
    """Empty for an ordinary creator, and for a contributor whose part is not known."""
    affiliations: tuple[str, ...] = ()
    dates: str = ""
    """Life dates as they were written, such as 1920-1999."""

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> "Name":
        """From the JSON in a record's values."""
        if len(stored) == 2 and "family" in stored and "given" in stored:  # most names, so it is worth a short cut
            return cls(stored["family"], stored["given"])
        get = stored.get
        return cls(
            get("family", ""),
            get("given", ""),
            get("name", ""),
            get("orcid", ""),
            get("role", ""),
            tuple(get("affiliations", ())),
            get("dates", ""),
        )

    @classmethod
    def from_outside(cls, given: Mapping[str, Any], as_text: Callable[[Any], str]) -> "Name":
        """From JSON with our keys whose values may be of any type, and are not yet clean."""
        places = given.get("affiliations")
        cleaned = [clean_line(as_text(place)) for place in (places if isinstance(places, list) else [places])]
        parts = {key: clean_line(as_text(part)) for key, part in given.items() if key in _TEXT_KEYS}
        return cls.of(parts | {"affiliations": dict.fromkeys(filter(None, cleaned))})

    @property
    def stored(self) -> dict[str, Any]:
        """The JSON for a record's values. An empty part has no key."""
        family, given, organisation, orcid, role, affiliations, dates = self
        stored: dict[str, Any] = {"name": organisation} if organisation else {"family": family} if family else {}
        if given:
            stored["given"] = given
        if orcid:
            stored["orcid"] = orcid
        if role:
            stored["role"] = role
        if affiliations:
            stored["affiliations"] = list(affiliations)
        if dates:
            stored["dates"] = dates
        return stored

    @property
    def display(self) -> str:
        """For reading: "Family, Given", or the organisation."""
        return self.organisation or ", ".join(filter(None, (self.family, self.given)))

    @property
    def short(self) -> str:
        """For a narrow column: the family name, or the organisation."""
        return self.family or self.organisation

    @property
    def spelling(self) -> str:
        """The wording without case, accents, spaces or punctuation."""
        return _spelling(self.display)

    @property
    def texts(self) -> tuple[str, ...]:
        """Every part that is filled in."""
        parts = (self.family, self.given, self.organisation, self.orcid, self.role, *self.affiliations, self.dates)
        return tuple(filter(None, parts))

    @property
    def bare(self) -> "Name":
        """The wording alone."""
        return Name(self.family, self.given, self.organisation)

    def with_details_of(self, other: "Name") -> "Name":
        """This wording, with the other's ORCID, role and dates where it has none, and the affiliations of both."""
        return self._replace(
            orcid=self.orcid or other.orcid,
            role=self.role or other.role,
            affiliations=tuple(dict.fromkeys((*self.affiliations, *other.affiliations))),
            dates=self.dates or other.dates,
        )


def names_in(value: Any) -> list[Name]:
    """The names in a field's stored value, whether or not the field repeats.

    A value that was stored while the field was of another kind is taken as a family name.
    """
    if not value:
        return []
    items = value if isinstance(value, list | tuple) else [value]
    return [*map(name_of, items)]


def name_of(item: Any) -> Name:
    return Name.of(item) if isinstance(item, dict) else Name(str(item))


def same_person(a: Name, b: Name) -> bool:
    """Whether both name one person or organisation, in whatever role.

    Two ORCIDs decide it. Otherwise the family names must be the same but for case, accents and punctuation, and the
    given names agree: "Moor, T." is both Tom and Tim Moor, who are not each other.
    """
    if known_to_differ(a, b):
        return False
    if (a.orcid and b.orcid) or a.spelling == b.spelling:
        return True
    if a.organisation or b.organisation:
        return False
    x, y = split_given(a.given), split_given(b.given)
    is_one_family = _spelling(f"{x.particles} {a.family}") == _spelling(f"{y.particles} {b.family}")
    return is_one_family and forenames_agree(words(x.forenames), words(y.forenames))


def known_to_differ(a: Name, b: Name) -> bool:
    """Whether their ORCIDs, life dates or suffixes (Jr., III) tell two people apart, however alike their names."""
    if a.orcid and b.orcid:
        return a.orcid != b.orcid
    pairs = [*zip(_born_and_died(a.dates), _born_and_died(b.dates), strict=True), (_suffix(a), _suffix(b))]
    return any(ours and theirs and ours != theirs for ours, theirs in pairs)


def _spelling(text: str) -> str:
    return "".join(words(text)) or text


def _suffix(name: Name) -> str:
    return split_given(name.given).suffix.rstrip(".").replace("nr", "r")


def _born_and_died(dates: str) -> tuple[str, str]:
    """The years, where given. "1920-" and "1920-1999" are one life, catalogued before and after its end."""
    born = died = ""
    is_past_birth = False
    for found in _LIFE.finditer(dates):
        if not found["year"]:
            is_past_birth = True
        elif is_past_birth:
            died = died or found["year"]
        else:
            born = born or found["year"]
    return born, died
