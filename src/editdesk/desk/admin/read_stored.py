"""Reading the stored PDFs that have not been read, or whose text has been lost."""

from sqlalchemy import func, or_, select, update

from editdesk.desk.core.session import Session
from editdesk.desk.core.uploads import reading_of
from editdesk.model.errors import Unavailable
from editdesk.model.files.reading import PDF
from editdesk.model.progress import OnProgress
from editdesk.store.disk.writing import disk_errors
from editdesk.store.tables.records import FILES

_FILE = FILES.c
_IS_PDF = (_FILE.size > 0, or_(_FILE.media_type == PDF, func.lower(_FILE.name).endswith(".pdf")))


def read_stored_pdfs(session: Session, on_progress: OnProgress) -> int:
    """Each is read outside any transaction, and stored in a short one. Returns how many."""
    blobs, read = session.desk.blobs, 0
    with session.reading() as tx:
        sound = select(_FILE.sha256, _FILE.size, _FILE.pages).where(*_IS_PDF, _FILE.fault.is_(None)).distinct()
        due = {one: size for one, size, pages in tx.db.execute(sound) if pages is None or not blobs.texts.has(one)}
    for done, (sha256, size) in enumerate(due.items()):
        on_progress("Reading PDFs", done, len(due))
        if blobs.fault_of(sha256, size):  # verify reports it, and it is read once it has been mended
            continue
        with disk_errors("read a stored PDF"):
            if (reading := reading_of(blobs.path(sha256))) is None:
                raise Unavailable("The PDF reader could not be started; check that pypdfium2 is installed.")
            with session.writing(bulk=True) as tx:
                found = update(FILES).where(_FILE.sha256 == sha256, *_IS_PDF)
                if tx.db.connection().execute(found.values(pages=reading.pages, fault=reading.fault)).rowcount:
                    blobs.texts.keep(sha256, reading.texts)
                    read += 1
    return read
