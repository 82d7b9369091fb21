"""The issues of a record's files, which every desk has, whatever its rule file says."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

from editdesk.model.files.details import OPEN, OTHER, FileDetails
from editdesk.model.files.reading import FileFault
from editdesk.model.files.titles import holds_title
from editdesk.model.plugin_api import AuditedRecord, CurrentIssue
from editdesk.model.text import one_line

FILES_FINDER = "files"
"""Recorded as what found it, so that a fault in the rule file does not keep it open."""
DOES_NOT_MATCH, WITHOUT_LICENCE = "file_does_not_match", "file_without_licence"
_ADVICE = {
    FileFault.EMPTY: "Attach it again.",
    FileFault.DAMAGED: "Attach a sound copy.",
    FileFault.LOCKED: "Ask for a copy without one.",
    FileFault.WITHOUT_TEXT: "Ask for one with text, or ignore this.",
    FileFault.NOT_READ: "Download it to check it.",
}


@dataclass(frozen=True, slots=True)
class FileIssue(CurrentIssue):
    pass


class FileChecks:
    def __init__(self, first_pages: Callable[[str], str], need_licence: bool) -> None:
        """`first_pages` gives the text at the start of the PDF with that checksum, if it has been read."""
        self._first_pages, self._need_licence = first_pages, need_licence

    def issues(self, record: AuditedRecord, today: date) -> list[CurrentIssue]:
        return [
            FileIssue(
                kind,
                one_line(f'The file "{file["name"]}" {said}'),
                f"{kind} {file['sha256'][:16]}",
                checksums=frozenset([file["sha256"]]),
            )
            for file in record.files
            for kind, said in self._found_in(file, record.values.get("title"), today)
        ]

    def _found_in(self, file: Mapping[str, Any], title: str | None, today: date) -> Iterator[tuple[str, str]]:
        details = FileDetails.of(file)
        if fault := file["fault"] and FileFault(file["fault"]):
            yield f"file_{fault}", f"{fault.in_words}. {_ADVICE[fault]}"
        elif title and file["pages"] and details.version != OTHER and _lacks(self._first_pages(file["sha256"]), title):
            yield (
                DOES_NOT_MATCH,
                "does not have this title on its first pages. If it is a supplement, set its version to other.",
            )
        is_open = details.guard.access_on(today) == OPEN and not file["taken_down"]
        if self._need_licence and is_open and not details.licence:
            yield WITHOUT_LICENCE, "is open and has no licence. Give it one, or close it."


@lru_cache(maxsize=8)
def _lacks(text: str, title: str) -> bool:
    """The editor asks at every key."""
    return bool(text.strip()) and not holds_title(text, title)
