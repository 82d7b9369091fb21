"""The built-in plugins for duplicate records and surplus files."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from editdesk.model.plugin_api import OTHER, AuditedRecord, Finding, GroupFinding, IssuePlugin

Paired: TypeAlias = Callable[[], Iterable[tuple[str, bool]]]
"""Gives each copy that the matcher has paired with another: its record's ID, and whether it is the pending copy."""

_ONE_PDF_EXPECTED = frozenset(("article", "part_of_book", "conference_proceeding", "thesis", "report", "poster"))


class DuplicateRecord(IssuePlugin):
    type = "duplicate_record"

    def __init__(self, paired: Paired) -> None:
        self._paired = paired

    def process_at_end(self) -> Iterator[GroupFinding]:
        description = f"May be the same work as {OTHER}. Under Duplicates, merge them or mark them as not the same."
        for record_id, pending in self._paired():
            yield GroupFinding(record_id, self.type, description, group="", variant=record_id, pending=bool(pending))


class ExtraFiles(IssuePlugin):
    """Its descriptions name no file, because some who may see the record may not see its files."""

    type = "extra_files"

    def item_issues(self, record: AuditedRecord) -> list[Finding] | None:
        if len(record.files) < 2:
            return None
        # A file that waits for ingest has no checksum yet.
        checked = [file for file in record.files if file.get("sha256")]
        pdfs = {file["sha256"] for file in checked if file.get("media_type") == "application/pdf"}
        found = {}
        if len({file["sha256"] for file in checked}) < len(checked):
            found["repeated"] = "The same file is attached more than once. Remove the spare copies."
        if len(pdfs) > 1 and record.work_type in _ONE_PDF_EXPECTED:
            found["pdfs"] = "Several PDFs, where one is usual. Remove old ones, or ignore this if they are supplements."
        return [Finding(record.id, self.type, text, key=f"{self.type}_{kind}") for kind, text in found.items()]
