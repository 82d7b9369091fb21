"""Splits tagged text of any dialect into records."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.targets import Entry, fill
from editdesk.formats.streams.limits import MAX_RECORD, record_too_large
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import Incoming
from editdesk.model.text import counted

# What databases put around their records: counters, links and a banner.
_PADDING = re.compile(r"<?\d+\.? ?>?$|(?:Link to|Provider:|Database:|Content:|Record #|FN |VR |EF$)")


@dataclass(frozen=True)
class Dialect:
    name: str
    line: re.Pattern[str]
    """Matches a line's tag, in its only group, up to the start of its text."""
    opener: str
    """The tag that each record has once, normally first."""
    titles: frozenset[str]
    closer: str | None = None
    """Without one, empty lines separate the records."""


@dataclass(slots=True)
class Tagged:
    line: int
    tags: list[str] = field(default_factory=list)
    lines: list[list[str]] = field(default_factory=list)
    """For each tag, its own line and those that continue it."""
    closed: bool = False
    size: int = 0

    def texts(self) -> list[tuple[str, str]]:
        """Each tag that has a text, in order. Line breaks are kept."""
        joined = ("\n".join(lines).strip() for lines in self.lines)
        return [(tag, text) for tag, text in zip(self.tags, joined, strict=True) if text]


def read_tagged(
    source: Source, dialect: Dialect, entries: Callable[[list[tuple[str, str]]], Iterable[Entry]]
) -> Iterator[Incoming]:
    for record in tagged_records(source, dialect):
        if incoming := fill(Builder(source, f"line {record.line}"), entries(record.texts())).finish():
            yield incoming


def tagged_records(source: Source, dialect: Dialect) -> Iterator[Tagged]:
    strays = _Strays()
    last: Tagged | None = None
    for record in _joined(_runs(source, dialect, strays), dialect):
        if record.closed or _is_record(record, dialect):
            last = record
            yield record
        else:
            strays.add(record.line, sum(bool(line) for lines in record.lines for line in lines) or 1)
    if strays.count and not last:
        raise BadInput(f"The file holds no {dialect.name} records; leave out --format, or name the right one.")
    if strays.count:
        source.warn(f"Left out {counted(strays.count, 'line')} outside any record, from line {strays.first}.")
    if last and dialect.closer and not last.closed:
        source.warn(f"The last record, at line {last.line}, has no {dialect.closer} line; the file may be cut short.")


@dataclass
class _Strays:
    first: int = 0
    count: int = 0

    def add(self, line: int, count: int = 1) -> None:
        self.first = min(self.first or line, line)
        self.count += count


def _is_record(run: Tagged, dialect: Dialect) -> bool:
    return dialect.opener in run.tags or not dialect.titles.isdisjoint(run.tags)


def _runs(source: Source, dialect: Dialect, strays: _Strays) -> Iterator[Tagged]:
    """Yields runs of tags with no empty line between them. A record is one or more runs."""
    run: Tagged | None = None
    after_gap = False
    match, opener, closer = dialect.line.match, dialect.opener, dialect.closer
    for number, line in enumerate(source.lines(), 1):
        if found := match(line):
            tag = found[1]
            if tag == closer:
                run = run or Tagged(number)
                run.closed = True
                yield run
                run = None
                continue
            if run is None or after_gap or (tag == opener and opener in run.tags):
                if run:
                    yield run
                run = Tagged(number)
            run.tags.append(tag)
            run.lines.append([line[found.end() :].rstrip()])
            after_gap = False
        elif run is None:
            if (text := line.strip()) and not _PADDING.match(text):
                strays.add(number)
            continue
        else:
            text = line.strip()
            after_gap = after_gap or not text
            run.lines[-1].append(text)
        run.size += len(line)
        if run.size > MAX_RECORD:
            raise record_too_large(f"line {run.line}")
    if run:
        yield run


def _joined(runs: Iterator[Tagged], dialect: Dialect) -> Iterator[Tagged]:
    record: Tagged | None = None
    has_opener = has_title = False
    for run in runs:
        opens, is_titled = dialect.opener in run.tags, not dialect.titles.isdisjoint(run.tags)
        if record and ((opens and (has_opener or not has_title)) or (is_titled and has_title and not dialect.closer)):
            _drop_padding(record.lines[-1])
            yield record
            record = None
        if record:
            record.tags += run.tags
            record.lines += run.lines
            record.size += run.size
            record.closed = run.closed
            has_opener, has_title = has_opener or opens, has_title or is_titled
            if record.size > MAX_RECORD:
                raise record_too_large(f"line {record.line}")
        elif run.tags:
            record, has_opener, has_title = run, opens, is_titled
        if record and record.closed:
            yield record
            record = None
    if record:
        yield record


def _drop_padding(lines: list[str]) -> None:
    """Strips padding from the last value of an unclosed record."""
    while len(lines) > 1 and (not lines[-1] or (not lines[-2] and _PADDING.match(lines[-1]))):
        lines.pop()
