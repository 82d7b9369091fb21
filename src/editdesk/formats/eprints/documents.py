"""Imports an eprint's files, each with the security, embargo, licence, content and description of its document."""

from collections.abc import Iterator
from dataclasses import replace

from editdesk.formats.eprints.compounds import flattened, join_flat_lists
from editdesk.formats.eprints.privacy import is_bookkeeping, marked
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.exported_guards import day_surely_past
from editdesk.formats.mapping.leftovers import MARK
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.formats.streams.embedded_files import Attachments
from editdesk.formats.streams.safe_xml import Element, Piece, child_text, local_name, text_of
from editdesk.formats.streams.source import Source
from editdesk.model.files.details import CLOSED, FILE_FIELDS, OPEN, FileDetails, Guard, details_from, guard_with_record
from editdesk.model.files.eprints_codes import LICENCES, SECURITY, version_and_description
from editdesk.model.metadata.dates import day_after, read_date
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.validation import FILES_FIELD
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.results.import_account import LEFT_OUT
from editdesk.model.text import clean_line, one_line

LANGUAGE = "document.language"
_ACCESS = {security: access for access, security in SECURITY.items()}
_GUARDING, _DESCRIBING = ("security", "date_embargo"), ("license", "content", "formatdesc")
_TECHNICAL = frozenset({"docid", "rev_number", "eprintid", "pos", "placement", "main", "mime_type", "format"})


class Documents:
    def __init__(self, piece: Piece, builder: Builder, source: Source, is_own: bool) -> None:
        self._files, self._guards = Attachments(), list[Guard]()
        self.not_public: str | None = None
        self._piece, self._builder, self._source, self._is_own = piece, builder, source, is_own
        self._own_details = {child_text(one, "name"): one for one in piece.element.iterfind(f"{{*}}{MARK}/{{*}}file")}
        self._day_past = day_surely_past(source.options.today)
        self._licences: set[str] = set()
        self._kept: set[tuple[str, str]] = set()

    @property
    def shared_licence(self) -> str | None:
        """The licence of all the documents, if they have the same and it is a stock one."""
        return LICENCES.get(next(iter(self._licences))) if len(self._licences) == 1 else None

    def files(self, values: Values) -> Iterator[CarriedFile]:
        """If a document was closed further after our export, its guard holds over that in our own element."""
        for file, of_document in zip(self._files, self._guards, strict=True):
            own, day = file.details.guard, self._day_past
            is_stricter = guard_with_record(own, values, day).is_wider_than(of_document, day)
            yield (
                replace(file, details=file.details.guarded_by(own.tightened_by(of_document, day)))
                if is_stricter
                else file
            )

    def add(self, document: Element) -> None:
        join_flat_lists(document)
        if any("isVolatileVersionOf" in text_of(kind) for kind in document.iterfind("{*}relation//{*}type")):
            self._builder.came_as("thumbnails and indexes", LEFT_OUT)
            return
        self._licences.add(child_text(document, "license"))
        details = self._details(document)
        is_open = details.guard.access_on(self._day_past) == OPEN
        carried = [self._add_file(file, details, is_open) for file in document.iterfind("{*}files/{*}file")]
        if not carried and not is_open:
            self._keep_closed(child_text(document, "main"), details)
        for element in document:
            if local_name(element) != "files" and (text := flattened(element)):
                self._add_element(local_name(element), text, is_open, any(carried))

    def _add_element(self, name: str, text: str, is_open: bool, is_carried: bool) -> None:
        label = f"document.{name}"
        if name in (*_GUARDING, *_DESCRIBING) and (is_carried or not is_open):
            self._builder.came_as(label, FILES_FIELD)  # or in the note on the closed file
        elif name in _TECHNICAL or (label == LANGUAGE and self._is_own) or (name == "security" and is_open):
            self._builder.came_as(label, LEFT_OUT)
        elif name in _GUARDING or is_bookkeeping(label):
            self._builder.keep_bookkeeping(label, text)
        else:
            self._keep_once(marked(label, text) if is_open or label == LANGUAGE else STAFF_ONLY + label, text)

    def _keep_once(self, label: str, text: str) -> None:
        if (label, text) not in self._kept:
            self._kept.add((label, text))
            self._builder.keep(label, text)

    def _keep_closed(self, name: str, details: FileDetails, url: str = "") -> None:
        """For a file that did not come. The staff need all this to attach it as it was."""
        self._builder.keep(STAFF_ONLY + "closed file", "; ".join(filter(None, (name, details.in_words(), url))))

    def _add_file(self, file: Element, details: FileDetails, is_open: bool) -> bool:
        name, url, data = child_text(file, "filename"), child_text(file, "url"), file.find("{*}data")
        content = None if data is None else self._piece.files.get(data.get("spooled"))
        if content and not content.damaged:
            self._files.add(name, content, self._as_exported(name) or details)
            self._builder.came_as("documents", FILES_FIELD)
            self._guards.append(details.guard)
            if is_open:
                self._builder.keep_bookkeeping("file.url", url)
            elif url:  # it has the file's name, and the history is read by more people than may know that
                self._builder.came_as("file.url", LEFT_OUT)
            if child_text(file, "filesize") not in ("", str(content.size)):
                self._suspect(name, "is not of the size that EPrints gives; check that it is whole")
            return True
        if is_open:
            self._builder.keep("file.url", url)
            self._builder.keep("file.filename", name)
        else:
            self._keep_closed(name, details, url)
        if content:
            self._suspect(name, "is damaged and was left out")
            return False
        if data is not None:
            self._builder.keep_bookkeeping("file.data", data.get("href") or text_of(data))
        self._source.warn_once(
            "files not embedded",
            f"From {self._piece.place} on, files are named but not embedded, so they did not come; "
            'export from EPrints as "EP3 XML with Files Embedded" to bring them.',
        )
        return False

    def _as_exported(self, name: str) -> FileDetails | None:
        """Our export has a file's own details apart, where its document also bears those of the record."""
        own = self._own_details.get(name)
        if own is None or not child_text(own, "access"):
            return None
        return details_from({key: child_text(own, key) for key in FILE_FIELDS})[0]

    def _suspect(self, name: str, fault: str) -> None:
        self.not_public = self.not_public or "one of its files is damaged"
        self._source.warn(f'At {self._piece.place}, the file "{one_line(name)[:200]}" {fault}.')

    def _details(self, document: Element) -> FileDetails:
        licence, content, formatdesc = (clean_line(child_text(document, name)) for name in _DESCRIBING)
        version, description = version_and_description(content, formatdesc)
        texts = {"licence": LICENCES.get(licence, licence), "version": version, "description": description}
        details, errors = details_from(texts)
        for error in errors:
            self._source.warn(f"At {self._piece.place}, a detail of a file was left out: {error}")
        return details.guarded_by(self._guard(document))

    def _guard(self, document: Element) -> Guard:
        if not self._is_own and child_text(self._piece.element, "eprint_status") == "deletion":
            return Guard(CLOSED)  # it may have been retired for the sake of this very file
        # EPrints makes a new document public unless told otherwise, but gives nobody a stored one without a security.
        is_stored = bool(document.get("id") or child_text(document, "docid"))
        security, written = child_text(document, "security"), child_text(document, "date_embargo")
        access = _ACCESS.get(security, CLOSED) if security or is_stored else OPEN
        if security and security not in _ACCESS:
            self._source.warn_once(
                f"security {security}",
                f'From {self._piece.place} on, files with the security "{one_line(security)[:200]}", '
                "which a stock EPrints does not have, are closed.",
            )
        if not written:
            return Guard(access)
        if not (end := _embargo_end(written)):
            self._drop_embargo(document, "a date that cannot be read, so it is closed with no end")
            return Guard(CLOSED)
        if access == OPEN or self._is_own or end > self._day_past.isoformat():
            return Guard(CLOSED if access == OPEN else access, end)
        self._drop_embargo(document, "a day that has passed, but EPrints had not opened it, so it stays as it was")
        return Guard(access)

    def _drop_embargo(self, document: Element, fault: str) -> None:
        name, written = child_text(document, "files/{*}file/{*}filename"), child_text(document, "date_embargo")
        self._builder.keep(STAFF_ONLY + "document.date_embargo", f"{name}: {written}")
        self._source.warn(
            f'At {self._piece.place}, the embargo of "{one_line(name)[:200]}" ends on "{one_line(written)[:200]}", '
            f"{fault}."
        )


def _embargo_end(text: str) -> str | None:
    """An embargo that names only a year or a month lasts through it."""
    read = read_date(text)
    if not read.iso or not read.exact:
        return None
    if read.iso.count("-") == 2:
        return read.iso
    return None if read.ambiguous or read.iso.startswith("9999") else day_after(read.iso)
