"""Using a desk from Python. Each method does what the command of its name does, and gives that command's JSON."""

import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO, Self

from editdesk.desk.admin.open_desk import open_session
from editdesk.desk.core import server_paths
from editdesk.desk.core.desk_folder import desk_folder
from editdesk.desk.duplicates import pairs
from editdesk.desk.imports import from_files
from editdesk.desk.reading import counting, export, history, issues, listing, records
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
from editdesk.model.text import one_line
from editdesk.model.workflow.review import QueueTab

AnyPath = str | os.PathLike[str]


class Desk:
    """A desk, as one person sees it. The folder and the person are found as the commands find them."""

    def __init__(self, folder: AnyPath | None = None, *, adder: str | None = None, guest: bool = False) -> None:
        if guest and adder is not None:
            raise BadInput("Give adder or guest, not both.")
        self._session = open_session(desk_folder(None if folder is None else Path(folder)), adder, guest)

    def show(self, record_id: str, *, pending: bool = False, version: int | None = None) -> Json:
        return shapes.shown_json(records.details(self._session, record_id, pending, version, duplicates=False))

    def search(self, query: str = "", *, with_embargoed: bool = False) -> Iterator[Json]:
        return map(record_json, every(lambda window: listing.search(self._session, query, window, with_embargoed)))

    def queue(self, query: str = "") -> Iterator[Json]:
        return map(record_json, every(lambda window: listing.queue(self._session, query, window=window)))

    def history(self, record_id: str | None = None) -> Iterator[Json]:
        only = history.HistoryFilter(record_id)
        return map(shapes.event_json, every_backwards(lambda window: history.history(self._session, only, window)))

    def issues(self, query: str = "") -> Iterator[Json]:
        return map(shapes.issue_json, every(lambda window: issues.issues(self._session, query, window=window)))

    def duplicates(self, query: str = "") -> Iterator[Json]:
        return map(shapes.pair_json, pairs.all_pairs(self._session, query))

    def count(
        self, query: str = "", *, by: str | Sequence[str] = (), pending: bool = False, with_embargoed: bool = False
    ) -> list[Json]:
        names = by.split(",") if isinstance(by, str) else by
        counts = counting.counts(self._session, query, names, QueueTab.ALL if pending else None, with_embargoed)
        return list(map(shapes.tally_json, counts.tallies))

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

    def new(self, fields: Mapping[str, Any] | None = None, *, files: AnyPath | Sequence[AnyPath] = ()) -> Json:
        paths = [files] if isinstance(files, str | os.PathLike) else list(files)
        if not (fields or paths):
            raise BadInput('Give at least one field, such as {"title": "Peat soils"}.')
        entries = as_entries(self._session.fields, fields or {})
        return record_json(create.new(self._session, entries, [self._file(path) for path in paths]))

    def set(self, record_id: str, fields: Mapping[str, Any], *, revision: str | None = None) -> Json:
        return record_json(edit.save(self._session, record_id, as_entries(self._session.fields, fields), revision))

    def attach(
        self, record_id: str, path: AnyPath, *, name: str | None = None, details: Mapping[str, Any] | None = None
    ) -> Json:
        entries = {key: as_text(key, value) for key, value in (details or {}).items()}
        return record_json(record_files.attach(self._session, record_id, self._file(path, name), entries=entries))

    def revise(self, record_id: str) -> Json:
        return record_json(edit.revise(self._session, record_id))

    def claim(self, record_id: str) -> Json:
        return record_json(review.claim(self._session, record_id))

    def submit(self, record_id: str) -> Json:
        return record_json(review.submit(self._session, record_id))

    def commit(self, record_id: str, *, not_duplicate: bool = False) -> Json:
        return shapes.outcome_json(commit.commit(self._session, record_id, not_duplicate))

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
        sources = [server_paths.local_records(self._session, _path(path)) for path in paths]
        sheet = None if policies is None else self._file(policies)
        reading = ReadOptions(format, encoding, date_order, columns or {}, file_access=file_access, policies=sheet)
        options = ImportOptions(submit, publish, confidential, authority, update)
        return shapes.import_json(from_files.import_files(self._session, sources, reading, options, dry_run))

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
        path, content = None if output is None else _path(output), JsonContent()
        with self._output(path, content, overwrite) as out:
            written = export.export(self._session, format, out, query, pending, with_embargoed=with_embargoed)
        for remark in (*written.withheld_remarks, *filter(None, [CAUTIONS.get(format)]), *written.damaged):
            _warn(remark)
        if written.failure:
            raise Unavailable(written.failure)
        return shapes.export_json(written, format) | written_json(path, content.getvalue())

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
        path = None if output is None else server_paths.download_target(self._session, _path(output), name)
        with self._output(path, content := JsonContent(), overwrite) as out:
            file = record_files.download(self._session, record_id, name, out, pending, version)
        return file.as_json() | written_json(path, content.getvalue())

    def close(self) -> None:
        self._session.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _file(self, path: AnyPath, name: str | None = None) -> CarriedFile:
        return server_paths.local_file(self._session, _path(path), name)

    def _output(self, path: Path | None, content: BinaryIO, overwrite: bool) -> AbstractContextManager[BinaryIO]:
        return server_paths.local_output(self._session, path, overwrite) if path else nullcontext(content)


def _path(given: AnyPath) -> Path:
    """An empty text would stand for the working folder."""
    if not (text := os.fspath(given)) or "\0" in text:
        raise BadInput(f"{text!r} is not a path.")
    return Path(text)


def _warn(remark: str) -> None:
    """For what a command prints on standard error, and its JSON does not hold."""
    logging.getLogger("editdesk").warning(one_line(remark))
