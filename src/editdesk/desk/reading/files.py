"""Getting at one file: its details and its text, under the same guards as a download."""

from sqlalchemy import false, select

from editdesk.desk.core.lookup import held_named
from editdesk.desk.core.pdf_reading import proposed_by
from editdesk.desk.core.row_values import file_view
from editdesk.desk.core.session import Session
from editdesk.desk.reading.file_texts import read_stored, text_of, top_of
from editdesk.desk.reading.records import choose_version
from editdesk.model.errors import NotFound, Refused
from editdesk.model.files.reading import claims_to_be_pdf
from editdesk.model.results.views import FileText, FileView
from editdesk.store.tables.records import FILES, RECORDS, VERSIONS


def find_file(
    session: Session, record_id: str, name: str, pending: bool = False, number: int | None = None
) -> FileView:
    with session.reading() as tx:
        chosen = choose_version(tx, record_id, pending, number)
        if chosen is None:
            raise NotFound(f"{record_id} has been deleted.")
        loaded, version = chosen
        return file_view(held_named(loaded, version, name), version)


def file_text(
    session: Session, record_id: str, name: str, pending: bool = False, number: int | None = None
) -> FileText:
    return text_of(session.desk.blobs, find_file(session, record_id, name, pending, number))


def first_page(session: Session, record_id: str, name: str, pending: bool = False, number: int | None = None) -> str:
    """The top of it, or nothing if no text is kept."""
    return top_of(session.desk.blobs, find_file(session, record_id, name, pending, number))


def proposed_entries(session: Session, record_id: str, name: str, pending: bool = False) -> dict[str, str]:
    """The title and the DOI that a PDF seems to have."""
    file = find_file(session, record_id, name, pending)
    is_pdf = claims_to_be_pdf(file.name, file.media_type)
    if entries := is_pdf and proposed_by(read_stored(session.desk.blobs, file)):
        return entries
    raise Refused(f'No title or DOI could be found in "{file.name}".')


def shows_every_file(session: Session, record_id: str, number: int) -> bool:
    """Whether this person is past the record's own guards on its files. The answer is the same if it has none."""
    with session.reading() as tx:
        filters = tx.filters
        version = select(VERSIONS.c.key).select_from(filters.joined.outerjoin(FILES, false()))
        chosen = version.where(
            RECORDS.c.id == record_id, VERSIONS.c.number == number, filters.visible, filters.file_by_record
        )
        return tx.db.scalar(chosen) is not None
