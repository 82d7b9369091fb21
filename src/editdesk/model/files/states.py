"""How events and comparisons name a version's files, and state their details."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from editdesk.model.files.details import PLAIN, FileDetails

FILE_DETAILS, TAKEN_DOWN, WITHHELD_FILES = "file_details", "taken_down", "withheld_files"
"""Aspects of a record, beside its fields."""
STILL_OFFERED = "still_offered"
"""Among the changes of a batch commit: the files that it removes, and that earlier versions offer."""
SHORT_CHECKSUM = 8
FileState = Mapping[str, Any]
"""A file's `name` and `sha256`, with those of its details that are set."""


@dataclass(frozen=True, slots=True)
class NamedDetails:
    """An item of a change to FILE_DETAILS."""

    name: str
    details: FileDetails

    def __str__(self) -> str:
        return f"{self.name}: {self.details.in_words()}"

    def as_json(self) -> dict[str, Any]:
        return {"name": self.name, **asdict(self.details)}


def label_of(name: str, sha256: str) -> str:
    return f"{name} ({sha256[:SHORT_CHECKSUM]})"


def name_in(label: str) -> str:
    return label.rpartition(" (")[0]


def checksum_in(label: str) -> str:
    """The first SHORT_CHECKSUM digits of it, which is all that a label has."""
    return label[-SHORT_CHECKSUM - 1 : -1]


def state_of(name: str, sha256: str, details: FileDetails) -> FileState:
    return {"name": name, "sha256": sha256, **details.stored}


def differing(before: Sequence[FileState], after: Sequence[FileState]) -> list[list[NamedDetails] | None]:
    """Both sides, with only the files whose details differ. A plain file that comes or goes is no such difference."""
    old, new = ({(one["name"], one["sha256"]): FileDetails.of(one) for one in side} for side in (before, after))
    changed = {file for file in old | new if old.get(file, PLAIN) != new.get(file, PLAIN)}
    return [
        [NamedDetails(file[0], details) for file, details in side.items() if file in changed] or None
        for side in (old, new)
    ]
