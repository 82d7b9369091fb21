"""Using a desk from Python. Each method does what the command of its name does, and gives that command's JSON."""

import logging
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO, Self
from weakref import WeakSet

from editdesk.desk.admin.followed_desk import FollowedDesk
from editdesk.desk.admin.open_desk import open_session
from editdesk.desk.core import server_paths
from editdesk.desk.core.desk_folder import desk_folder
from editdesk.desk.core.session import Session
from editdesk.desk.duplicates import pairs
from editdesk.desk.imports import from_files
from editdesk.desk.reading import counting, export, history, issues, listing, records
from editdesk.desk.reading.files import find_file
from editdesk.desk.registry import requests
from editdesk.desk.workflow import commit, create, edit, review
from editdesk.desk.workflow import files as record_files
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.metadata.dates import DateOrder
from editdesk.model.metadata.script_values import as_entries, as_text
from editdesk.model.results import json_shapes as shapes
from editdesk.model.results.exchange import CAUTIONS, CarriedFile, ImportOptions, ReadOptions
from editdesk.model.results.json_content import JsonContent, written_json
from editdesk.model.results.json_shapes import Json, record_json
from editdesk.model.results.paging import every, every_backwards
from editdesk.model.script_arguments import checked
from editdesk.model.text import one_line
from editdesk.model.workflow.review import QueueTab

AnyPath = str | os.PathLike[str]
_opened: "WeakSet[Desk]" = WeakSet()


class Desk:
    """A desk, as one person sees it. The folder and the person are found as the commands find them."""

    def __init__(self, folder: AnyPath | None = None, *, adder: str | None = None, guest: bool = False) -> None:
        if guest and adder is not None:
            raise BadInput("Give adder or guest, not both.")
        # Absolute, since the script may change its working folder.
        session = open_session(desk_folder(None if folder is None else Path(folder)).absolute(), adder, guest)
        self._followed, self._name = FollowedDesk(session.desk), session.name
        _opened.add(self)

    # These six are not `checked`, since release 1.0 took some arguments of other types, and scripts may give them.

    def show(self, record_id: str, *, pending: bool = False, version: int | None = None) -> Json:
        return shapes.shown_json(records.details(self._session, record_id, pending, version, duplicates=False))

    def search(self, query: str = "", *, with_embargoed: bool = False) -> Iterator[Json]:
        self._hint_at(query, listing.Reach.CATALOGUE)
        yield from map(record_json, every(lambda window: listing.search(self._session, query, window, with_embargoed)))

    def queue(self, query: str = "") -> Iterator[Json]:
        self._hint_at(query, listing.Reach.PENDING)
        yield from map(record_json, every(lambda window: listing.queue(self._session, query, window=window)))

    def history(self, record_id: str | None = None) -> Iterator[Json]:
        only = history.HistoryFilter(record_id)
        return map(shapes.event_json, every_backwards(lambda window: history.history(self._session, only, window)))

    def issues(self, query: str = "") -> Iterator[Json]:
        self._hint_at(query)
        yield from map(shapes.issue_json, every(lambda window: issues.issues(self._session, query, window=window)))

    def duplicates(self, query: str = "") -> Iterator[Json]:
        self._hint_at(query)
        return map(shapes.pair_json, pairs.all_pairs(self._session, query))

    @checked
    def count(
        self, query: str = "", *, by: str | Sequence[str] = (), pending: bool = False, with_embargoed: bool = False
    ) -> list[Json]:
        names = by.split(",") if isinstance(by, str) else by
        counts = counting.counts(self._session, query, names, QueueTab.ALL if pending else None, with_embargoed)
        self._hint_at(query, _reach(pending))
        return list(map(shapes.tally_json, counts.tallies))

    @checked
    def match(
        self,
        path: AnyPath,
        *,
        format: str | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> list[list[Json]]:
        reading = ReadOptions(format, encoding, date_order, columns or {})
        found = requests.match(self._session, self._file(path), reading, _warn)
        return [list(map(shapes.candidate_json, candidates)) for candidates in found]

    @checked
    def new(self, fields: Mapping[str, Any] | None = None, *, files: AnyPath | Iterable[AnyPath] = ()) -> Json:
        paths = [files] if isinstance(files, str | os.PathLike) else list(files)
        if not (fields or paths):
            raise BadInput('Give at least one field, such as {"title": "Peat soils"}.')
        entries = as_entries(self._session.fields, fields or {})
        return record_json(create.new(self._session, entries, [self._file(path) for path in paths]))

    @checked
    def set(self, record_id: str, fields: Mapping[str, Any], *, revision: str | None = None) -> Json:
        return record_json(edit.save(self._session, record_id, as_entries(self._session.fields, fields), revision))

    @checked
    def attach(
        self, record_id: str, path: AnyPath, *, name: str | None = None, details: Mapping[str, Any] | None = None
    ) -> Json:
        entries = {key: as_text(key, value) for key, value in (details or {}).items()}
        return record_json(record_files.attach(self._session, record_id, self._file(path, name), entries=entries))

    @checked
    def revise(self, record_id: str) -> Json:
        return record_json(edit.revise(self._session, record_id))

    @checked
    def claim(self, record_id: str) -> Json:
        return record_json(review.claim(self._session, record_id))

    @checked
    def submit(self, record_id: str) -> Json:
        return record_json(review.submit(self._session, record_id))

    @checked
    def commit(self, record_id: str, *, not_duplicate: bool = False) -> Json:
        return shapes.outcome_json(commit.commit(self._session, record_id, not_duplicate))

    @checked
    def import_(
        self,
        *paths: AnyPath,
        format: str | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        columns: Mapping[str, str] | None = None,
        file_access: str | None = None,
        policies: AnyPath | None = None,
        update: bool = False,
        submit: bool = False,
        publish: bool = False,
        confidential: bool = False,
        authority: str | None = None,
        dry_run: bool = False,
    ) -> Json:
        if not paths:
            raise BadInput("Name at least one file to import.")
        sources = [server_paths.local_records(self._session, Path(_path_text(path))) for path in paths]
        sheet = None if policies is None else self._file(policies)
        reading = ReadOptions(format, encoding, date_order, columns or {}, file_access=file_access, policies=sheet)
        options = ImportOptions(submit, publish, confidential, authority, update)
        return shapes.import_json(from_files.import_files(self._session, sources, reading, options, dry_run))

    @checked
    def export(
        self,
        query: str = "",
        *,
        format: str,
        output: AnyPath | None = None,
        pending: bool = False,
        with_embargoed: bool = False,
        overwrite: bool = False,
    ) -> Json:
        """Without `output`, the JSON holds the export. If a file is damaged, the rest is written and then it raises."""
        path, content = _output_path(output), JsonContent()
        self._hint_at(query, _reach(pending))
        with self._output(path, content, overwrite) as out:
            written = export.export(self._session, format, out, query, pending, with_embargoed=with_embargoed)
        for remark in (*written.withheld_remarks, *filter(None, [CAUTIONS.get(format)]), *written.damaged):
            _warn(remark)
        if written.failure:
            raise Unavailable(written.failure)
        return shapes.export_json(written, format) | written_json(path, content.getvalue())

    @checked
    def download(
        self,
        record_id: str,
        name: str,
        *,
        output: AnyPath | None = None,
        pending: bool = False,
        version: int | None = None,
        overwrite: bool = False,
    ) -> Json:
        """`output` is a file or a folder. Without it, the JSON holds the bytes."""
        if pending and version is not None:
            raise BadInput("Give pending or version, not both.")
        find_file(self._session, record_id, name, pending, version)  # this refusal comes before any about the output
        if path := _output_path(output):
            path = server_paths.download_target(self._session, path, name)
        with self._output(path, content := JsonContent(), overwrite) as out:
            file = record_files.download(self._session, record_id, name, out, pending, version)
        return file.as_json() | written_json(path, content.getvalue())

    def close(self) -> None:
        self._followed.last_sound.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def _session(self) -> Session:
        """With desk.toml as it is now, since older settings may show what has been hidden."""
        self._followed.refresh()
        return Session(self._followed.last_sound, self._name)

    def _hint_at(self, query: str, reach: listing.Reach = listing.Reach.EITHER) -> None:
        for hint in listing.query_hints(self._session, query, reach):
            _warn(hint)

    def _file(self, path: AnyPath, name: str | None = None) -> CarriedFile:
        return server_paths.local_file(self._session, Path(_path_text(path)), name)

    def _output(self, path: Path | None, content: BinaryIO, overwrite: bool) -> AbstractContextManager[BinaryIO]:
        return server_paths.local_output(self._session, path, overwrite) if path else nullcontext(content)


def _close_connections() -> None:
    """A child that inherited one would hold none of its locks, and could lose changes. Each desk reconnects."""
    for desk in list(_opened):
        desk.close()


os.register_at_fork(before=_close_connections)


def _reach(pending: bool) -> listing.Reach:
    return listing.Reach.PENDING if pending else listing.Reach.CATALOGUE


def _output_path(output: AnyPath | None) -> Path | None:
    return None if output is None or output == "-" else server_paths.output_path(_path_text(output))


def _path_text(given: AnyPath) -> str:
    """An empty text would stand for the working folder."""
    text = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not (text and isinstance(text, str)) or "\0" in text:
        raise BadInput(f"{text!r} is not a path.")
    return text


def _warn(remark: str) -> None:
    """For what a command prints on standard error, and its JSON does not hold."""
    logging.getLogger("editdesk").warning(one_line(remark))
