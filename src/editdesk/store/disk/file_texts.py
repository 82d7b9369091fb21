"""The text that was read from stored PDFs, by SHA-256. Whatever is missing here can be read again."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from editdesk.model.files.reading import FIRST_PAGES
from editdesk.store.disk.writing import disk_errors, written_whole

TEXTS_FOLDER = "texts"
_NEW_PAGE = "\f"
_MOST_IN_FIRST_PAGES = 40_000


class Texts:
    def __init__(self, desk_folder: Path) -> None:
        self.folder = desk_folder / TEXTS_FOLDER

    def has(self, sha256: str) -> bool:
        return self._path(sha256).is_file()

    def keep(self, sha256: str, pages: Sequence[str]) -> None:
        """Call it under the write lock, as for the file itself. No page may hold a form feed."""
        if pages:
            self._path(sha256).parent.mkdir(parents=True, exist_ok=True)
            with written_whole(self._path(sha256)) as out:
                out.write(_NEW_PAGE.join(pages).encode())

    def pages(self, sha256: str, most_characters: int = -1) -> list[str]:
        """Empty if there is no text."""
        with suppress(OSError), self._path(sha256).open(encoding="utf-8", errors="replace") as kept:
            return kept.read(most_characters).split(_NEW_PAGE)
        return []

    def first_pages(self, sha256: str) -> str:
        return "\n".join(self.pages(sha256, _MOST_IN_FIRST_PAGES)[:FIRST_PAGES])

    def remove(self, sha256: str) -> None:
        with disk_errors("remove a stored file's text"):
            self._path(sha256).unlink(missing_ok=True)

    def _path(self, sha256: str) -> Path:
        return self.folder / sha256[:2] / sha256
