"""Reads the files that describe one item. A fault in any of them raises BadInput, with a clause that says why."""

import io

from editdesk.formats.dspace import contents
from editdesk.formats.dspace.contents import Listed, listed_in
from editdesk.formats.dspace.item_metadata import ItemMetadata
from editdesk.formats.dspace.policies import handle_in
from editdesk.formats.dublin_core.statements import statements_in
from editdesk.formats.streams import limits
from editdesk.formats.streams.archives import LEADS_OUTSIDE, Archive, Folder, Member, inner_path
from editdesk.formats.streams.safe_xml import XmlSplitter
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.text import one_line, shortened


class _WholeFile(Source):
    """A part of an item is never skipped, since it may be the one that holds the embargo."""

    def skip(self, place: str, reason: str) -> None:
        raise BadInput(reason)


class ItemFolder:
    def __init__(self, archive: Archive, folder: Folder, source: Source) -> None:
        self._archive, self._folder, self._source = archive, folder, source
        self.place = f"item {one_line(folder.path.rstrip('/'))}" if folder.path else "the item"
        self._room = limits.MAX_RECORD

    def listed(self) -> list[Listed]:
        return list(listed_in(self.text(contents.CONTENTS), set(self._folder.files)))

    def metadata(self, payload: set[str]) -> ItemMetadata:
        """`payload` has the names in `contents`. Such a file is never metadata, whatever it is called."""
        others = sorted(filter(contents.OTHER_SCHEMA.fullmatch, self._folder.files.keys() - payload))
        statements = [one for name in (contents.DUBLIN_CORE, *others) for one in self._statements(name)]
        written, *_ = [*self._lines(contents.HANDLE, payload), ""]
        if written and not handle_in(written):
            statements.append((contents.HANDLE, written))
        return ItemMetadata(statements, handle_in(written), self._lines(contents.COLLECTIONS, payload))

    def member(self, name: str) -> Member:
        if (path := inner_path(name)) is None:
            raise BadInput(f'the path "{shortened(name)}" in its contents {LEADS_OUTSIDE}')
        # On Linux a backslash may be part of a name, and a space may end it.
        found = self._folder.files.get(name) or self._archive.find(self._folder, path)
        if not (found := found or self._folder.files.get(path.strip())):
            raise BadInput(f'it lacks the file "{shortened(name)}"')
        if found.fault:
            raise BadInput(f'its file "{shortened(name)}" {found.fault}')
        return found

    def text(self, name: str) -> str:
        """Empty if there is no such file."""
        return self._as_source(name).read() if name in self._folder.files else ""

    def _lines(self, name: str, payload: set[str]) -> list[str]:
        return [] if name in payload else [line.strip() for line in self.text(name).split("\n") if line.strip()]

    def _statements(self, name: str) -> list[tuple[str, str]]:
        source = self._as_source(name)
        try:
            holders = [piece.element for piece in XmlSplitter(source, ["dublin_core"])]
            if not holders:
                raise BadInput("there is no <dublin_core> element")
        except BadInput as fault:
            raise BadInput(f"in {shortened(name)}, {fault}") from None
        schema = found[1] if (found := contents.OTHER_SCHEMA.fullmatch(name)) else "dc"
        for holder in holders:
            if not holder.get("schema") and schema.isprintable():
                holder.set("schema", schema)
        return [statement for holder in holders for statement in statements_in(holder)]

    def _as_source(self, name: str) -> Source:
        def warn(warning: str) -> None:
            self._source.warn(f"{one_line(self._folder.path + name)}: {warning}")

        member = self.member(name)
        self._room -= member.size
        if self._room < 0:
            raise BadInput(limits.TOO_LARGE)
        with member.open() as content:
            stream = io.BytesIO(content.read(member.size + 1))
        return _WholeFile(stream, self._source.options, warn)
