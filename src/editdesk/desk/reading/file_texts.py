"""The text of a file that the reader may have."""

import codecs

from editdesk.desk.core.pdf_reading import reading_of
from editdesk.model.errors import Refused, Unavailable
from editdesk.model.files.reading import MOST_CHARACTERS, PLAIN_TEXT, FileFault, Reading, claims_to_be_pdf
from editdesk.model.results.views import FileText, FileView, RecordView
from editdesk.model.text import clean_paragraphs, printable
from editdesk.store.disk.stored_files import Blobs
from editdesk.store.disk.writing import disk_errors

_TOP = 3000
"""How many characters of a first page are read, which is more than a side pane holds."""


def first_page_of(blobs: Blobs, record: RecordView) -> tuple[FileView, str] | None:
    """The top of the first page that has text, in the first file that has. No PDF is opened for it."""
    for file in record.files_to_read:
        if top := top_of(blobs, file):
            return file, top
    return None


def top_of(blobs: Blobs, file: FileView) -> str:
    return next(filter(None, kept_pages(blobs, file.sha256, file.media_type, _TOP)), "") if file.has_text else ""


def text_of(blobs: Blobs, file: FileView) -> FileText:
    if file.media_type == PLAIN_TEXT:
        return FileText(file, [_plain(blobs, file.sha256, file.name, MOST_CHARACTERS)], file.size <= MOST_CHARACTERS)
    if not claims_to_be_pdf(file.name, file.media_type):
        raise Refused(f'Only PDFs and plain text can be read here, and "{file.name}" is neither; download it.')
    reading = Reading(file.pages, file.fault, tuple(blobs.texts.pages(file.sha256)))
    if not (reading.texts or reading.fault):
        reading = read_stored(blobs, file)
    if not reading.texts:
        fault = reading.fault or FileFault.NOT_READ
        advice = "ask for another copy" if fault in (FileFault.EMPTY, FileFault.DAMAGED) else "download it"
        raise Refused(f'The file "{file.name}" {fault.in_words}; {advice}.')
    return FileText(file, reading.texts, len(reading.texts) >= (reading.pages or 0))


def kept_pages(blobs: Blobs, sha256: str, media_type: str, most_characters: int = MOST_CHARACTERS) -> list[str]:
    """The text that can be had without opening a PDF."""
    if media_type != PLAIN_TEXT:
        return blobs.texts.pages(sha256, most_characters)
    try:
        return [_plain(blobs, sha256, "a file", most_characters)]
    except Unavailable:  # a download says what is wrong with it
        return []


def read_stored(blobs: Blobs, file: FileView) -> Reading:
    with disk_errors(f"read {file.name}"):
        blobs.path(file.sha256).stat()
        reading = reading_of(blobs.path(file.sha256))
    if reading is None:
        raise Unavailable("The PDF reader could not be started; ask whoever runs the server.")
    return reading


def _plain(blobs: Blobs, sha256: str, name: str, most_bytes: int) -> str:
    with disk_errors(f"read {name}"), blobs.path(sha256).open("rb") as content:
        start = content.read(most_bytes)
    encoding = "utf-16" if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8"
    return printable(clean_paragraphs(codecs.getincrementaldecoder(encoding)("replace").decode(start)))
