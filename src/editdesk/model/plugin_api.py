"""What rules and plugins are given, and what they give back."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from typing import Any

from editdesk.model.metadata.fields import Values, descriptive

OTHER = "{other}"
"""In the description of a `GroupFinding`, where the other record's ID goes."""


@dataclass(slots=True, kw_only=True)
class AuditedRecord:
    """One copy of a record. A live record with an open revision is audited twice, under one ID."""

    id: str
    values: Values
    files: tuple[dict[str, Any], ...] = ()
    """Each has the keys of a file's JSON, such as `name`, `size`, `sha256`, `media_type` and `access`."""
    area: str = "drafts"
    """drafts, review, live or retired."""
    registry_status: str | None = None
    phase: str | None = None
    lifecycle_status: str | None = None
    version: dict[str, Any] | None = None
    """`number` and `state`."""
    pending: dict[str, Any] | None = None
    """The workflow fields, if this is the pending copy."""
    depositor: str | None = None
    created: datetime | None = None
    modified: datetime | None = None
    first_published: datetime | None = None

    @property
    def metadata(self) -> Values:
        """The descriptive fields, the desk's own among them. An empty field has no key."""
        return descriptive(self.values)

    @property
    def work_type(self) -> str | None:
        return self.values.get("work_type")

    @property
    def visibility(self) -> str:
        return str(self.values.get("visibility", "public"))

    @property
    def embargo_until(self) -> str | None:
        return self.values.get("embargo_until")

    @property
    def doi(self) -> str | None:
        return self.values.get("doi")

    @property
    def parent(self) -> str | None:
        return self.values.get("parent")

    @property
    def collections(self) -> list[str]:
        return list(self.values.get("collections", ()))


def checksums_of(record: AuditedRecord) -> frozenset[str]:
    return frozenset(file["sha256"] for file in record.files if file.get("sha256"))


@dataclass(frozen=True, slots=True)
class Finding:
    """An issue that a plugin has found on a record."""

    record_id: str
    type: str
    description: str
    other_id: str | None = None
    """Another record that the issue names. Only those who may see both are shown the issue."""
    _: KW_ONLY
    key: str | None = None
    """Its identity within the record, from audit to audit. If left out, it is set to the type plus `other_id`."""
    field: str | None = None
    """The field that it concerns."""
    fix: str | None = None
    """The name of a one-key fix."""

    def __post_init__(self) -> None:
        if self.key is None:
            object.__setattr__(self, "key", f"{self.type}_{self.other_id}" if self.other_id else self.type)


@dataclass(frozen=True, slots=True, kw_only=True)
class GroupFinding(Finding):
    """An issue that records share, stored once for each and not once for each pair.

    A reader is shown it only if they can see another record with the same type and group and a different variant.
    That record's ID then fills `OTHER`, so the description itself says nothing of other records.
    """

    group: str
    variant: str
    pending: bool
    """Whether it was found on the pending copy or on the current version."""


class IssuePlugin:
    """The base of every plugin. Each audit makes a new instance. Any method may return or yield findings."""

    def item_issues(self, record: AuditedRecord) -> Finding | Iterable[Finding] | None:
        """Check one record by itself."""
        return None

    def process_item_in_list(self, record: AuditedRecord) -> Finding | Iterable[Finding] | None:
        """Take one record of the audit. Define this in place of `item_issues` to compare records with one another."""
        return self.item_issues(record)

    def process_at_end(self) -> Finding | Iterable[Finding] | None:
        """Report what could be known only after the last record."""
        return None


@dataclass(frozen=True, slots=True)
class Fault:
    """An error in a rule or a plugin itself."""

    source: str
    line: int | None
    message: str

    def __str__(self) -> str:
        place = self.source if self.line is None else f"{self.source}, line {self.line}"
        return f"{place}: {self.message}"


@dataclass(frozen=True, slots=True)
class CurrentIssue:
    """An issue that a rule finds in a record now, without an audit."""

    type: str
    description: str
    key: str
    field: str | None = None
    fix: str | None = None
    checksums: frozenset[str] = frozenset()
    """Of the files that it was found from."""
