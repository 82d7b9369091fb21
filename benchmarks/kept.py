"""JSON that outlives a run, and holds only for the code that wrote it."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any


class CodeChanged(Exception):
    """The code changed during the run, so what was just measured is of neither version."""


class Kept:
    def __init__(self, folder: Path, code_version: Callable[[], str]) -> None:
        self._folder, self._code_version = folder, code_version
        self.code = code_version()
        folder.mkdir(parents=True, exist_ok=True)

    def read(self, name: str) -> dict[str, Any]:
        """Empty if there is none, or if other code wrote it."""
        path = self._path(name)
        stored = json.loads(path.read_text()) if path.exists() else {}
        return stored["content"] if stored.get("code") == self.code else {}

    def write(self, name: str, content: dict[str, Any]) -> None:
        if self._code_version() != self.code:
            raise CodeChanged
        unfinished = self._folder / "unfinished"
        unfinished.write_text(json.dumps({"code": self.code, "content": content}, indent=1))
        unfinished.replace(self._path(name))

    def forget(self, name: str) -> None:
        self._path(name).unlink(missing_ok=True)

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}.json"
