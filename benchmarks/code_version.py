"""A digest of the code that is measured, so that what other code left behind is never taken for today's."""

import hashlib
import sqlite3
import sys
from collections.abc import Iterable, Iterator
from importlib.metadata import distributions
from pathlib import Path

_HERE = Path(__file__).parent
_PRODUCT = (_HERE.parent / "src" / "editdesk", _HERE.parent / "styles")
_DESK_MAKERS = tuple(_HERE / name for name in ("cache.py", "desks.py", "filling.py", "invented.py"))


def of_desks() -> str:
    """The product, what it runs on, and what builds the desks."""
    libraries = sorted(f"{one.name} {one.version}" for one in distributions())
    return digest(sys.version, sqlite3.sqlite_version, *libraries, *_contents((*_PRODUCT, *_DESK_MAKERS)))


def of_results() -> str:
    """The same, and all of the benchmarks."""
    return digest(of_desks(), *_contents([_HERE]))


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def _contents(places: Iterable[Path]) -> Iterator[tuple[str, str]]:
    for place in places:
        for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
            if path.is_file() and "__pycache__" not in path.parts:
                yield str(path.relative_to(place.parent)), hashlib.sha256(path.read_bytes()).hexdigest()
