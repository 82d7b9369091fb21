"""An item's folder: the names of the files that describe it, and the lines of `contents`, which lists the others."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from editdesk.model.files.details import CLOSED, OPEN

DUBLIN_CORE, CONTENTS, HANDLE, COLLECTIONS = "dublin_core.xml", "contents", "handle", "collections"
SUPPLEMENT = "editdesk.json"
"""Ours. DSpace reads no file that `contents` does not name, apart from its own."""
OTHER_SCHEMA = re.compile(r"metadata_(.+)\.xml")
ORIGINAL = "ORIGINAL"
ANONYMOUS, ADMINISTRATOR = "Anonymous", "Administrator"
"""The two groups that every DSpace has."""

_REGISTERED = re.compile(r"-r +-s +\d+ +-f +")
_FOR_ALL = re.compile(rf"""-[rR]\s*['"‘’“”]?{ANONYMOUS}['"‘’“”]?""")
"""Also with the quotation marks and spaces that a word processor puts in."""
_ENDS_AS_A_FILE = re.compile(r"\S\.[A-Za-z0-9]{1,5}\Z")


def describes_item(name: str) -> bool:
    return name in (DUBLIN_CORE, CONTENTS, HANDLE, COLLECTIONS, SUPPLEMENT) or bool(OTHER_SCHEMA.fullmatch(name))


class Listed(NamedTuple):
    """A line of `contents`."""

    name: str
    options: dict[str, str]

    @property
    def bundle(self) -> str:
        return self.options.get("bundle", "").upper() or ("LICENSE" if self.name == "license.txt" else ORIGINAL)

    @property
    def access(self) -> str | None:
        """None if the line does not say."""
        if "permissions" not in self.options:
            return None
        return OPEN if _FOR_ALL.fullmatch(self.options["permissions"]) else CLOSED

    @property
    def line(self) -> str:
        return "\t".join([self.name, *(f"{key}:{text}" for key, text in self.options.items() if text)]) + "\n"


def listed_in(contents: str, present: set[str]) -> Iterator[Listed]:
    """`present` has the names in the item's folder."""
    last: Listed | None = None
    for line in filter(str.strip, contents.split("\n")):
        if last and _carries_on(last, line, present):
            last.options["description"] += f" {line.strip()}"
            continue
        if last:
            yield last
        name, *parts = line.split("\t")
        last = Listed(name[found.end() :] if (found := _REGISTERED.match(name)) else name, {})
        for key, _, text in (part.partition(":") for part in parts if part.strip()):
            last.options.setdefault(key.strip().lower(), text.strip())
    if last:
        yield last


def _carries_on(last: Listed, line: str, present: set[str]) -> bool:
    """DSpace writes a description with its line breaks, and always last on a line that names a bundle."""
    is_open_ended = "bundle" in last.options and list(last.options)[-1] == "description"
    return (
        is_open_ended and "\t" not in line and line.strip() not in present and not _ENDS_AS_A_FILE.search(line.strip())
    )
