"""Reading the stored PDFs that have not been read, or whose text has been lost."""

from collections import defaultdict

from sqlalchemy import select, update

from editdesk.desk.core.pdf_reading import reading_of
from editdesk.desk.core.session import Session
from editdesk.model.errors import Unavailable
from editdesk.model.files.reading import claims_to_be_pdf
from editdesk.model.progress import OnProgress
from editdesk.store.disk.writing import disk_errors
from editdesk.store.tables.records import FILES

_FILE = FILES.c


def read_stored_pdfs(session: Session, on_progress: OnProgress) -> int:
    """Each is read outside any transaction, and stored in a short one. Returns how many."""
    blobs, read = session.desk.blobs, 0
    due = defaultdict(list)
    with session.reading() as tx:
        sound = select(_FILE.sha256, _FILE.size, _FILE.pages, _FILE.name, _FILE.media_type).distinct()
        for sha256, size, pages, name, media_type in tx.db.execute(sound.where(_FILE.size > 0, _FILE.fault.is_(None))):
            if claims_to_be_pdf(name, media_type) and (pages is None or not blobs.texts.has(sha256)):
                due[sha256, size].append(name)
    for done, ((sha256, size), names) in enumerate(due.items()):
        on_progress("Reading PDFs", done, len(due))
        if blobs.fault_of(sha256, size):  # verify reports it, and it is read once it has been mended
            continue
        with disk_errors("read a stored PDF"):
            if (reading := reading_of(blobs.path(sha256))) is None:
                raise Unavailable("The PDF reader could not be started; check that pypdfium2 is installed.")
            with session.writing(bulk=True) as tx:
                found = update(FILES).where(_FILE.sha256 == sha256, _FILE.name.in_(names))
                if tx.db.connection().execute(found.values(pages=reading.pages, fault=reading.fault)).rowcount:
                    blobs.texts.keep(sha256, reading.texts)
                    read += 1
    return read
