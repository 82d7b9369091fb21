"""EPrints' subjects: the text file of KEY:TITLE:PARENTS:CANADD lines, and subjects.xml."""

import re
from collections.abc import Iterable, Iterator

from editdesk.formats.streams.safe_xml import Element, child_text, text_of
from editdesk.formats.streams.source import Source
from editdesk.formats.vocabularies.linking import FileTerm, english_first
from editdesk.model.errors import BadInput

_ROOT = "ROOT"
_LINE = re.compile(r"([^:\t;,]+):(.*):([^:]*):\s*(0|1|true|false|)", re.IGNORECASE)


def is_subjects_file(source: Source) -> bool:
    return _LINE.fullmatch(next(_lines(source), (0, ""))[1]) is not None


def read_text(source: Source) -> Iterator[FileTerm]:
    def subjects() -> Iterator[tuple[FileTerm, str]]:
        for number, line in _lines(source):
            if not (found := _LINE.fullmatch(line)):
                raise BadInput(f"At line {number} the subject is not written as KEY:TITLE:PARENTS:CANADD.")
            code, label, parents, can_add = (part.strip().replace("%3A", ":") for part in found.groups())
            yield FileTerm(f"line {number}", label, code, parents=_without_root(parents.split(","))), can_add

    return _open_to_all(subjects(), source)


def read_xml(root: Element, source: Source) -> Iterator[FileTerm]:
    def subjects() -> Iterator[tuple[FileTerm, str]]:
        for subject in root.iter("{*}subject"):
            names = [(child_text(one, "name"), child_text(one, "lang")) for one in subject.iterfind("{*}name/{*}item")]
            label, *others = english_first(names) or [child_text(subject, "name")]
            parents = _without_root(map(text_of, subject.iterfind("{*}parents/{*}item")))
            term = FileTerm(f"line {subject.sourceline}", label, child_text(subject, "subjectid"), "", others, parents)
            yield term, child_text(subject, "depositable")

    return _open_to_all(subjects(), source)


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    stripped = enumerate(map(str.strip, source.lines()), 1)
    return ((number, line) for number, line in stripped if line and not line.startswith("#"))


def _without_root(parents: Iterable[str]) -> list[str]:
    return [parent for parent in map(str.strip, parents) if parent not in ("", _ROOT)]


def _open_to_all(subjects: Iterable[tuple[FileTerm, str]], source: Source) -> Iterator[FileTerm]:
    """A heading that takes no deposits is a term like any other, since older records may well hold it."""
    has_headings = False
    for term, can_add in subjects:
        if term.code != _ROOT:
            has_headings |= can_add.lower() in ("0", "false")
            yield term
    if has_headings:
        source.warn("The file marks some terms as taking no deposits; here any term can be chosen.")
