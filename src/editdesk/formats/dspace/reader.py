"""Reads the items of an export. A faulty one is skipped whole, and no file's access is guessed."""

from collections.abc import Iterator, Mapping

from editdesk.formats.dspace import contents
from editdesk.formats.dspace.contents import Listed, describes_item
from editdesk.formats.dspace.item_folder import ItemFolder
from editdesk.formats.dspace.item_metadata import fill_from_item, handles_of
from editdesk.formats.dspace.policies import Policies, strictest
from editdesk.formats.dspace.supplement import Supplement
from editdesk.formats.dublin_core.entities import is_a_work
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.streams.archives import Archive, Folder, inner_path
from editdesk.formats.streams.source import Source
from editdesk.formats.streams.zips import Zip
from editdesk.model.errors import BadInput
from editdesk.model.files.details import CLOSED, FILE_FIELDS, OPEN, Guard, details_from
from editdesk.model.metadata.file_names import LONGEST_LABEL
from editdesk.model.metadata.validation import FILES_FIELD
from editdesk.model.results.exchange import CarriedFile, Incoming
from editdesk.model.results.import_account import LEFT_OUT
from editdesk.model.text import agreeing, clean_line, counted, one_line, shortened

_READ_OPTIONS = ("description", "permissions", "embargo")


def read_saf(source: Source) -> Iterator[Incoming]:
    return read_items(Zip(source.stream), source)


def read_items(archive: Archive, source: Source) -> Iterator[Incoming]:
    return iter(_Items(archive, source))


class _Items:
    def __init__(self, archive: Archive, source: Source) -> None:
        self._archive, self._source = archive, source
        self._policies = Policies(source.options.policies, source)
        self._without_policy = self._repeats = 0
        self._handles: set[str] = set()
        self._strays, self._first_stray = 0, ""
        self._inner_files: set[str] = set()
        """The paths of the files that items keep in folders of their own."""

    def __iter__(self) -> Iterator[Incoming]:
        source, has_items, has_files = self._source, False, False
        for done, folder in enumerate(self._archive.folders(source.warn)):
            source.share_read = done / max(self._archive.folder_count, 1)
            names = {name for name in folder.files if folder.path + name not in self._inner_files}
            has_files = has_files or bool(names)
            if not any(map(describes_item, names)):
                self._note_strays(folder, names if has_items else set())
                continue
            has_items, item = True, ItemFolder(self._archive, folder, source)
            try:
                record = self._record(item, folder)
            except BadInput as fault:
                source.skip(item.place, str(fault).rstrip("."))
                continue
            if record:
                yield record
        if not has_items and has_files:
            raise BadInput(
                f"It is not a DSpace export in the Simple Archive Format: no folder in it has a {contents.DUBLIN_CORE}."
            )
        self._sum_up()

    def _record(self, item: ItemFolder, folder: Folder) -> Incoming | None:
        lines = item.listed()
        named = {_name_of(line) for line in lines}
        self._inner_files.update(folder.path + name for name in named if "/" in name)
        metadata = item.metadata(named)
        if not is_a_work(self._source, item.place, metadata.statements):
            return None
        is_ours = contents.SUPPLEMENT in folder.files.keys() - named
        supplement = Supplement.read(item.text(contents.SUPPLEMENT)) if is_ours else Supplement()
        builder = Builder(self._source, item.place)
        reason = fill_from_item(builder, metadata)
        reason = supplement.apply_to(builder) or reason
        originals = _originals(lines)
        handle = metadata.handle or next(iter(handles_of(builder.values)), "")
        if handle in self._handles and not is_ours:
            self._repeats += 1
            return None
        self._handles.update(filter(None, [handle]))
        guards, hidden = self._policies.of_item(handle, originals, named | folder.files.keys())
        files = tuple(
            self._file(item, line, supplement.files.get(line.name, {}), guards.get(name))
            for name, line in originals.items()
        )
        for line in lines:
            _account_for(line, builder)
        if record := builder.finish(files=files, not_public=hidden or reason):
            record.former_id = clean_line(supplement.id) or None
            self._without_policy += sum(not line.access and name not in guards for name, line in originals.items())
            self._note_strays(folder, {name for name in folder.files.keys() - named if not describes_item(name)})
        return record

    def _file(self, item: ItemFolder, line: Listed, own: Mapping[str, str], in_sheet: Guard | None) -> CarriedFile:
        """`own` is what our export noted of it. That is more exact than `permissions`, unless those have changed."""
        member = item.member(line.name)
        texts = {key: own[key] for key in FILE_FIELDS if key in own} | {
            "description": line.options.get("description", "")
        }
        if not (line.access and own.get("access") and own.get("permissions") == line.options["permissions"]):
            access = line.access or (OPEN if in_sheet else self._source.options.file_access or CLOSED)
            # Some forks of DSpace write an embargo here. Alone it does not say that the file opens to everyone.
            texts |= {"access": access, "embargo_until": "" if access == CLOSED else line.options.get("embargo", "")}
        details, errors = details_from(texts)
        for error in errors:
            self._source.warn(f'At {item.place}, for the file "{shortened(line.name)}": {error}')
        name = own.get("name") or _name_of(line).rpartition("/")[2][-LONGEST_LABEL:]
        return CarriedFile(name, member.open, details.guarded_by(strictest(details.guard, in_sheet or Guard())))

    def _note_strays(self, folder: Folder, names: set[str]) -> None:
        if names:
            self._strays += len(names)
            self._first_stray = self._first_stray or one_line(folder.path + min(names))

    def _sum_up(self) -> None:
        warn, options, count = self._source.warn, self._source.options, self._without_policy
        self._policies.warn_of_unmatched()
        if self._repeats:
            repeats = counted(self._repeats, "folder")
            warn(f"Left out {repeats} with the handle of an earlier one, as when an item is in several collections.")
        if self._strays:
            warn(
                f"Left out {counted(self._strays, 'file')} that no item's contents names, such as {self._first_stray}."
            )
        if count and not options.file_access:
            lack = "neither the export nor the policies say" if options.policies else "the export does not say"
            warn(
                f"{counted(count, 'file')} {agreeing(count, 'comes', 'come')} in closed, since {lack} who may read "
                f"{agreeing(count, 'it', 'them')}; give DSpace's policies with --policies SHEET, or --file-access open "
                "if all were open."
            )


def _name_of(line: Listed) -> str:
    return (inner_path(line.name) or line.name).strip()


def _originals(lines: list[Listed]) -> dict[str, Listed]:
    """By name. Of two lines for one file, one that closes it counts."""
    found: dict[str, Listed] = {}
    for line in lines:
        if line.bundle == contents.ORIGINAL and (_name_of(line) not in found or line.access == CLOSED):
            found[_name_of(line)] = line
    return found


def _account_for(line: Listed, builder: Builder) -> None:
    is_read = line.bundle == contents.ORIGINAL
    builder.came_as(f"bundle:{line.bundle}", FILES_FIELD if is_read else LEFT_OUT)
    for key in line.options.keys() - {"bundle"} if is_read else ():
        builder.came_as(f"contents:{key}", FILES_FIELD if key in _READ_OPTIONS else LEFT_OUT)
