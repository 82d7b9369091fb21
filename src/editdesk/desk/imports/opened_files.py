"""A file or a folder of records, opened for reading."""

import hashlib
import io
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial

from editdesk.desk.core.session import Session
from editdesk.formats.reading import Reading, open_folder, open_reading
from editdesk.formats.streams.limits import MAX_UNPACKED_WORKBOOK
from editdesk.model.errors import BadInput
from editdesk.model.progress import OnProgress, Warn, unwatched
from editdesk.model.results.exchange import CarriedFile, Incoming, ReadOptions
from editdesk.store.disk.writing import disk_errors


@dataclass(frozen=True)
class OpenedFile:
    name: str
    reading: Reading
    size: int
    checksum: str

    def records(self, on_progress: OnProgress = unwatched, stage: str = "Reading") -> Iterator[Incoming]:
        """Progress is in bytes of the file."""
        with _naming(self.name):
            for place, incoming in enumerate(self.reading):
                if place % 50 == 0:
                    on_progress(stage, int(self.size * self.reading.share_read()), self.size)
                yield incoming


@contextmanager
def opened(file: CarriedFile, options: ReadOptions, warn: Warn, session: Session) -> Iterator[OpenedFile]:
    fields, options = session.fields, replace(options, today=session.now().date())

    def warn_of_it(warning: str) -> None:
        warn(f"{file.name}: {warning}")

    if file.folder:
        with _naming(file.name):
            reading, folder = open_folder(file.folder, options, warn_of_it, fields)
        yield OpenedFile(file.name, reading, folder.size, folder.checksum)
        return
    with ExitStack() as stack:
        with _naming(file.name):
            stream = stack.enter_context(file.open())
            if not stream.seekable():
                spool = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(stream, spool)
                stream = spool
            stream.seek(0)
            digest = hashlib.sha256()
            while chunk := stream.read(1 << 20):
                digest.update(chunk)
            size = stream.tell()
            reading = open_reading(stream, options, warn_of_it, fields)
        yield OpenedFile(file.name, reading, size, digest.hexdigest())


def held_in_memory(sheet: CarriedFile) -> tuple[CarriedFile, str]:
    """A copy of the sheet, and its checksum. Of one that is too large, enough is kept for its reader to refuse it."""
    with _naming(sheet.name), sheet.open() as stream:
        content = stream.read(MAX_UNPACKED_WORKBOOK + 1)
    return CarriedFile(sheet.name, partial(io.BytesIO, content)), hashlib.sha256(content).hexdigest()


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        with disk_errors(f"read {name}"):
            yield
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None
