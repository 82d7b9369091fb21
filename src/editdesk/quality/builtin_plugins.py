"""The built-in plugins: same and similar titles, duplicate records and surplus files."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from hashlib import blake2b
from typing import Any, ClassVar, Protocol, TypeAlias

from editdesk.model.files.details import OTHER as OTHER_VERSION
from editdesk.model.files.reading import PDF
from editdesk.model.plugin_api import OTHER, AuditedRecord, Finding, GroupFinding, IssuePlugin
from editdesk.model.text import words

_TAG = re.compile(r"</?[A-Za-z][\w:]*>")
_DOUBLED = re.compile(r"([a-z])(?=\1)")
_NO_VOWELS = str.maketrans("", "", "aeiou")
_LETTERS = "abcdefghijklmnopqrstuvwxyz"
_SMALL_WORDS = {first + second: "" for first in _LETTERS for second in _LETTERS} | {"a": "", "the": "", "and": ""}
# Capitals survive `outline`, and so keep Part I from Part II and vitamin E from vitamin D.
_LABELS = {label: label.upper() for label in ("e", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "xi", "xii")}
_REPLACED = _SMALL_WORDS | _LABELS
Paired: TypeAlias = Callable[[], Iterable[tuple[str, bool]]]
"""Gives each copy that the matcher has paired with another: its record's ID, and whether it is the pending copy."""

_ONE_PDF_EXPECTED = frozenset(("article", "part_of_book", "conference_proceeding", "thesis", "report", "poster"))


def outline(title: str) -> str:
    """The title without case, accents, punctuation, small words, Latin vowels and doubled letters."""
    all_words = words(_TAG.sub("", title) if "<" in title else title)
    kept = "".join([_REPLACED.get(word, word) for word in all_words])
    skeleton = _DOUBLED.sub("", kept.translate(_NO_VOWELS))
    # Too little is left of "Bees" and "Bias" to tell them apart.
    return skeleton if len(skeleton) > 3 else " ".join(all_words)


def _digest(text: str) -> str:
    return blake2b(text.encode(errors="surrogatepass"), digest_size=8).hexdigest()


class Groups(Protocol):
    """Where a plugin keeps something of every record, outside memory."""

    def add(self, key: str, item: tuple[Any, ...]) -> None: ...

    def groups(self, fewest: int) -> Iterable[tuple[str, list[list[Any]]]]: ...


class _TitleGroups(IssuePlugin):
    type: ClassVar[str]
    description: ClassVar[str]

    def __init__(self, copies: Groups) -> None:
        self._copies = copies

    def group_and_variant(self, record_id: str, title: str) -> tuple[str, str] | None:
        raise NotImplementedError

    def process_item_in_list(self, record: AuditedRecord) -> None:
        title = record.values.get("title")
        if title and record.area != "retired" and (placed := self.group_and_variant(record.id, title)):
            group, variant = placed
            self._copies.add(group, (variant, record.id, record.pending is not None))

    def process_at_end(self) -> Iterator[GroupFinding]:
        for group, copies in self._copies.groups(fewest=2):
            yield from self._findings(group, copies)

    def _findings(self, group: str, copies: list[list[Any]]) -> Iterator[GroupFinding]:
        of_variant = Counter(variant for variant, _, _ in copies)
        of_record = Counter(record_id for _, record_id, _ in copies)
        of_both = Counter((variant, record_id) for variant, record_id, _ in copies)
        for variant, record_id, pending in copies:
            # Is there a copy that is of another record and of another variant?
            if of_variant[variant] + of_record[record_id] - of_both[variant, record_id] < len(copies):
                yield GroupFinding(
                    record_id,
                    self.type,
                    self.description,
                    field="title",
                    group=group,
                    variant=variant,
                    pending=pending,
                )


class DuplicateTitle(_TitleGroups):
    type = "duplicate_title"
    description = f"Same title as {OTHER}. Merge them if they are one work; if not, mark them as not the same."

    def group_and_variant(self, record_id: str, title: str) -> tuple[str, str]:
        return _digest(title), record_id


class SimilarTitle(_TitleGroups):
    type = "similar_title"
    description = f"Nearly the title of {OTHER}. Merge them if they are one work; if not, mark them as not the same."

    def group_and_variant(self, record_id: str, title: str) -> tuple[str, str] | None:
        shape = outline(title)
        return (_digest(shape), _digest(title)) if shape else None


class DuplicateRecord(IssuePlugin):
    type = "duplicate_record"

    def __init__(self, paired: Paired) -> None:
        self._paired = paired

    def process_at_end(self) -> Iterator[GroupFinding]:
        description = f"May be the same work as {OTHER}. Under Duplicates, merge them or mark them as not the same."
        for record_id, pending in self._paired():
            yield GroupFinding(record_id, self.type, description, group="", variant=record_id, pending=bool(pending))


class ExtraFiles(IssuePlugin):
    """A manuscript beside the published version is usual, so PDFs count only against those of their own version."""

    type = "extra_files"

    def item_issues(self, record: AuditedRecord) -> list[Finding] | None:
        if len(record.files) < 2:
            return None
        # A file that waits for ingest has no checksum yet.
        checked = [file for file in record.files if file.get("sha256")]
        pdfs = {file["sha256"]: file.get("version") for file in checked if file.get("media_type") == PDF}
        versions = [version for version in pdfs.values() if version != OTHER_VERSION]
        found = {}
        if len({file["sha256"] for file in checked}) < len(checked):
            found["repeated"] = "The same file is attached more than once. Remove the spare copies."
        if len(set(versions)) < len(versions) and record.work_type in _ONE_PDF_EXPECTED:
            found["pdfs"] = "Several PDFs, where one is usual. Remove old ones, or say which version each is."
        return [Finding(record.id, self.type, text, key=f"{self.type}_{kind}") for kind, text in found.items()]
