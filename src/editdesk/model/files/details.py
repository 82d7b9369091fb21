"""A file's access, embargo, licence, version and description, and changing them by typed text."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any, NamedTuple, Self

from editdesk.model.errors import BadInput
from editdesk.model.metadata.dates import date_fault, last_day, shifted
from editdesk.model.metadata.field_text import parse_entry
from editdesk.model.metadata.fields import LICENCES, Field, Kind, Values
from editdesk.model.text import shortened

OPEN, INSTITUTION, CLOSED = ACCESSES = ("open", "institution", "closed")
"""Widest first."""
OTHER = "other"
FILE_VERSIONS = ("submitted", "accepted", "published", OTHER)
FILE_FIELDS = {
    field.name: field
    for field in (
        Field("access", "Access", Kind.CHOICE, choices=ACCESSES),
        Field("embargo_until", "Embargo until", Kind.DAY),
        Field("version", "Version", Kind.CHOICE, choices=FILE_VERSIONS),
        Field("licence", "Licence", choices=LICENCES),
        Field("description", "Description"),
    )
}
_LENGTH = re.compile(r"\+?([0-9]{1,4}) ?(d(?:ays?)?|w(?:eeks?)?|m(?:onths?)?|y(?:ears?)?)", re.I)
_NEVER = "9999-99-99"


class Guard(NamedTuple):
    """Who may have a file: `access` holds until `embargo_until`, and from that day the file is open."""

    access: str = OPEN
    embargo_until: str | None = None

    def access_on(self, today: date) -> str:
        return OPEN if self.embargo_until and self.embargo_until <= today.isoformat() else self.access

    def opens_on(self, today: date) -> str | None:
        """None if it is open already, or never opens."""
        return None if self.access_on(today) == OPEN else self.embargo_until

    def is_wider_than(self, other: Self, today: date) -> bool:
        """Whether it lets anyone have the file, today or later, whom the other does not."""
        (narrowness, end), (their_narrowness, their_end) = self._reach(today), other._reach(today)
        return narrowness < their_narrowness or end < their_end

    def tightened_by(self, other: "Guard", today: date) -> "Guard":
        """The widest guard that is as strict as both."""
        if not self.is_wider_than(other, today):
            return self
        narrowness, until = max(self._reach(today)[0], other._reach(today)[0]), max(self._end, other._end)
        return (
            other if self.access_on(today) == OPEN else Guard(ACCESSES[narrowness], None if until == _NEVER else until)
        )

    def in_words(self, today: date | None = None) -> str:
        """Without `today`, as it was set."""
        if today and self.embargo_until and self.access_on(today) == OPEN:
            return f"open since {self.embargo_until}"
        words = "for the institution" if self.access == INSTITUTION else self.access
        return f"{words} until {self.embargo_until}" if self.embargo_until else words

    @property
    def _end(self) -> str:
        return self.embargo_until or _NEVER

    def _reach(self, today: date) -> tuple[int, str]:
        narrowness = ACCESSES.index(self.access_on(today))
        return narrowness, self._end if narrowness else ""


def is_secret(values: Values) -> bool:
    """Whether the public may not even know of the record."""
    return bool(values.get("confidential")) or values.get("visibility") == "restricted"


def guard_with_record(own: Guard, values: Values, today: date) -> Guard:
    """The stricter of a file's own guard and what its record's values impose on all its files."""
    guard = Guard(CLOSED if is_secret(values) else INSTITUTION if values.get("visibility") == "institution" else OPEN)
    if embargo := values.get("embargo_until"):
        guard = guard.tightened_by(Guard(CLOSED, embargo), today)
    return guard.tightened_by(own, today)


@dataclass(frozen=True, slots=True)
class FileDetails:
    access: str = OPEN
    embargo_until: str | None = None
    licence: str | None = None
    version: str | None = None
    description: str | None = None

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> Self:
        """From JSON that has these keys, perhaps among others."""
        return cls(**{name: stored[name] for name in FILE_FIELDS if stored.get(name)})

    @property
    def stored(self) -> dict[str, str]:
        return {name: value for name, value in asdict(self).items() if value}

    @property
    def guard(self) -> Guard:
        return Guard(self.access, self.embargo_until)

    def guarded_by(self, guard: Guard) -> Self:
        return replace(self, access=guard.access, embargo_until=guard.embargo_until)

    def merged_with(self, other: Self, today: date) -> Self:
        """The stricter guard of the two, and the other's values where this has none."""
        return self.of(other.stored | self.stored).guarded_by(self.guard.tightened_by(other.guard, today))

    def in_words(self, today: date | None = None) -> str:
        version = self.version and f"{self.version} version"
        return ", ".join(filter(None, (self.guard.in_words(today), version, self.licence, self.description)))


PLAIN = FileDetails()
"""Those of a file about which nothing has been said."""


def with_entries(details: FileDetails, entries: Mapping[str, str], published: str | None, today: date) -> FileDetails:
    """`entries` maps keys to typed text. `published` is the record's date, from which a length is counted."""
    changes = {key: _parsed(key, text, published) for key, text in entries.items()}
    changed = FileDetails.of(details.stored | changes)
    has_passed = details.guard.access_on(today) == OPEN
    if changes.get("embargo_until"):
        is_open = changed.access == OPEN if "access" in changes else has_passed
        return replace(changed, access=CLOSED) if is_open else changed
    if "access" in changes:
        return replace(changed, embargo_until=None) if has_passed or changed.access == OPEN else changed
    # Tidying away an embargo that has passed must not close the file again.
    return replace(changed, access=OPEN) if "embargo_until" in changes and has_passed else changed


def details_from(texts: Mapping[str, str]) -> tuple[FileDetails, list[str]]:
    """As an import states them, with an error for each that cannot be read. A guard that cannot be read closes it."""
    read, errors = {}, {}
    for key, text in texts.items():
        try:
            read[key] = _parsed(key, text, None) if text.strip() else None
        except BadInput as error:
            errors[key] = str(error)
    details = FileDetails.of(read)
    if errors.keys() & set(Guard._fields):
        details = details.guarded_by(Guard(CLOSED))
    elif details.embargo_until and details.access == OPEN:
        details = replace(details, access=CLOSED)
    return details, list(errors.values())


def embargo_day(text: str, published: str | None) -> str | None:
    """A day, or a length such as "12 months". That counts from the end of a date that names only a year or a month."""
    if not (length := _LENGTH.fullmatch(text.strip())):
        try:
            day: str | None = parse_entry(FILE_FIELDS["embargo_until"], text)
        except BadInput as error:
            raise BadInput(f"{str(error).rstrip('.')}, or as a length such as 12 months.") from None
        return day
    if not published or date_fault(published):
        raise BadInput(f'"{text}" counts from the date of publication, and it has none; set that, or give a day.')
    try:
        return shifted(last_day(published), int(length[1]), length[2][0].lower()).isoformat()
    except (ValueError, OverflowError):
        raise BadInput(f'"{text}" is longer than dates go.') from None


def _parsed(key: str, text: str, published: str | None) -> Any:
    if key not in FILE_FIELDS:
        raise BadInput(f'A file has no "{shortened(key)}"; choose from {", ".join(FILE_FIELDS)}.')
    if key == "access" and not text.strip():
        raise BadInput(f"Access cannot be empty; use one of {', '.join(ACCESSES)}.")
    return embargo_day(text, published) if key == "embargo_until" else parse_entry(FILE_FIELDS[key], text)
