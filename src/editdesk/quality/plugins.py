"""Runs the plugins for one audit, isolating their failures and keeping what they print off JSON and screens."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from threading import RLock, get_ident
from traceback import format_exception_only, walk_tb
from typing import Any, NamedTuple, TextIO, TypeVar

from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fixes import FIXES
from editdesk.model.plugin_api import AuditedRecord, Fault, Finding, IssuePlugin
from editdesk.model.text import one_line
from editdesk.quality.builtin_plugins import DuplicateRecord, DuplicateTitle, ExtraFiles, Groups, Paired, SimilarTitle
from editdesk.quality.plugin_loading import ENTRY_POINT_GROUP, NotAPlugin, Origin, in_folder, installed

_Result = TypeVar("_Result")
_LONGEST_KEY = 200
_LONGEST_ERROR = 300
_STANDARD_OUTPUT = 1
_ONE_AT_A_TIME = RLock()


class _External(NamedTuple):
    plugin: IssuePlugin
    origin: Origin


class _WatchedFiles(tuple[dict[str, Any], ...]):
    """Tells when a plugin looks at a file, since what it finds may then say something of that file."""

    on_read: Callable[[], None]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        self.on_read()
        return super().__iter__()

    def __getitem__(self, place: Any) -> Any:
        self.on_read()
        return super().__getitem__(place)


class PluginRun:
    """Call `process` with each record, then `finish` once. Errors from `paired` are the caller's, and pass through."""

    def __init__(self, folder: Path, paired: Paired, fields: Fields, new_groups: Callable[[], Groups]) -> None:
        self._fields = fields
        self._built_in: dict[str, IssuePlugin] = {
            DuplicateTitle.type: DuplicateTitle(new_groups()),
            SimilarTitle.type: SimilarTitle(new_groups()),
            DuplicateRecord.type: DuplicateRecord(paired),
            ExtraFiles.type: ExtraFiles(),
        }
        self._external: dict[str, _External] = {}
        self.names = list(self._built_in)
        """Every plugin, the failed ones too."""
        self.failed: set[str] = set()
        self.reading_files = {ExtraFiles.type}
        """The plugins that have looked at any file so far."""
        self.faults: list[Fault] = []
        for source, origins in ((folder.name, in_folder(folder)), (ENTRY_POINT_GROUP, installed())):
            try:
                for origin in origins:
                    with silenced():
                        self._load(origin)
            except (OSError, ValueError, TypeError) as error:
                self.faults.append(Fault(source, None, f"The plugins cannot be listed ({_summary(error)})."))

    def process(self, record: AuditedRecord) -> list[tuple[str, Finding]]:
        found = [
            (name, finding)
            for name, plugin in self._built_in.items()
            if (result := plugin.process_item_in_list(record))
            for finding in _each(result)
        ]
        if self._external:
            found += self._ask_external(
                lambda name, plugin: plugin.process_item_in_list(
                    _copy_of(record, partial(self.reading_files.add, name))
                )
            )
        return found

    def finish(self) -> Iterator[tuple[str, Finding]]:
        for name, plugin in self._built_in.items():
            for finding in _each(plugin.process_at_end()):
                yield name, finding
        yield from self._ask_external(lambda name, plugin: plugin.process_at_end())

    def _load(self, origin: Origin) -> None:
        classes = self._attempt(origin.classes, origin, "It could not be loaded")
        names = origin.likely_names() if classes is None else list(classes)
        self.names += names
        for name in names:
            plugin = self._attempt(classes[name], origin, f"{name} could not start") if classes else None
            if plugin is None:
                self.failed.add(name)
            else:
                self._external[name] = _External(plugin, origin)

    def _ask_external(self, call: Callable[[str, IssuePlugin], object]) -> list[tuple[str, Finding]]:
        found = []
        with silenced():
            for name, (plugin, origin) in list(self._external.items()):
                findings = self._attempt(
                    partial(_findings_of, partial(call, name), plugin, self._fields), origin, f"{name} was stopped"
                )
                if findings is None:
                    self.failed.add(name)
                    del self._external[name]
                else:
                    found += [(name, finding) for finding in findings]
        return found

    def _attempt(self, work: Callable[[], _Result], origin: Origin, outcome: str) -> _Result | None:
        try:
            return work()
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # sys.exit() in a plugin must not end the audit
            cause = str(error) if isinstance(error, NotAPlugin) else f"It raised {_summary(error)}"
            self.faults.append(Fault(one_line(origin.label), _line_of(error, origin), one_line(f"{outcome}. {cause}")))
            return None


def _summary(error: BaseException) -> str:
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error.msg}"
    return format_exception_only(error)[0].strip()[:_LONGEST_ERROR]


def _line_of(error: BaseException, origin: Origin) -> int | None:
    if isinstance(error, SyntaxError) and error.filename == str(origin.path):
        return error.lineno
    lines = [line for frame, line in walk_tb(error.__traceback__) if frame.f_code.co_filename == str(origin.path)]
    return lines[-1] if lines else None


def _copied(value: Any) -> Any:
    """Copies plain JSON values, much faster than `deepcopy`."""
    if isinstance(value, dict):
        return {key: each if type(each) is str else _copied(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_copied(each) for each in value]
    return value


def _copy_of(record: AuditedRecord, on_reading_files: Callable[[], None]) -> AuditedRecord:
    files = _WatchedFiles(map(_copied, record.files))
    files.on_read = on_reading_files
    return replace(
        record,
        values=_copied(record.values),
        files=files or (),
        version=_copied(record.version),
        pending=_copied(record.pending),
    )


def _each(result: object) -> Iterable[Any]:
    if result is None:
        return ()
    return result if isinstance(result, Iterable) else (result,)


def _findings_of(call: Callable[[IssuePlugin], object], plugin: IssuePlugin, fields: Fields) -> list[Finding]:
    return [_checked(finding, fields) for finding in _each(call(plugin))]


def _checked(finding: object, fields: Fields) -> Finding:
    """Validates a finding, and makes its text safe for the database and a terminal."""
    if not isinstance(finding, Finding):
        raise NotAPlugin(f"It gave a value of type {type(finding).__name__}; it must give editdesk.Finding objects.")
    texts = {}
    for part in ("record_id", "type", "description", "other_id", "key", "field", "fix"):
        value = getattr(finding, part)
        if value is None and part in ("other_id", "field", "fix"):
            continue
        if not isinstance(value, str) or not value.strip():
            raise NotAPlugin(f"The {part} of a finding must be text, and not empty.")
        if part != "description" and len(value) > _LONGEST_KEY:
            raise NotAPlugin(f"The {part} of a finding must be at most {_LONGEST_KEY} characters long.")
        texts[part] = one_line(value)
    for part, known in (("field", fields), ("fix", FIXES)):
        if part in texts and texts[part] not in known:
            raise NotAPlugin(f'There is no {part} "{texts[part]}"; use one of {", ".join(known)}.')
    return Finding(**texts)


@cache
def _sink() -> TextIO:
    return open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: PTH123


class _MutedInThisThread:
    """Other threads, which draw the screens and the progress bar, keep the real stream."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._thread = get_ident()

    def __getattr__(self, name: str) -> Any:
        return getattr(_sink() if get_ident() == self._thread else self._stream, name)

    def close(self) -> None:
        """The stream is not the plugin's to close."""


def _flush() -> None:
    if sys.__stdout__:
        with suppress(OSError, ValueError):
            sys.__stdout__.flush()


@contextmanager
def _descriptor_muted() -> Iterator[None]:
    """Mutes the programs that a plugin starts. Standard error stays open, because the screens are drawn on it."""
    sink = _sink().fileno()
    _flush()
    saved = os.dup(_STANDARD_OUTPUT)
    try:
        os.dup2(sink, _STANDARD_OUTPUT)
        yield
    finally:
        _flush()
        os.dup2(saved, _STANDARD_OUTPUT)
        os.close(saved)


@contextmanager
def silenced() -> Iterator[None]:
    with _ONE_AT_A_TIME, _descriptor_muted():
        streams = sys.stdout, sys.stderr
        try:
            sys.stdout, sys.stderr = map(_MutedInThisThread, streams)
            yield
        finally:
            sys.stdout, sys.stderr = streams
