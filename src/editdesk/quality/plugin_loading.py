"""Finds plugin classes in a desk's folder and in installed packages."""

import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import EntryPoint, entry_points
from inspect import isabstract
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from editdesk.model.plugin_api import IssuePlugin

ENTRY_POINT_GROUP = "editdesk.issues"
_METHODS = ("item_issues", "process_item_in_list", "process_at_end")
_REQUIRED = f"a subclass of editdesk.IssuePlugin that defines one of {', '.join(_METHODS)}."
_CLASS_STATEMENT = re.compile(r"^\s*class\s+([^\W_]\w*)\s*\(", re.MULTILINE)


class NotAPlugin(Exception):
    """A plugin breaks its contract. The message is a whole sentence."""


class Origin(NamedTuple):
    """A file or an entry point."""

    label: str
    path: Path | None
    classes: Callable[[], dict[str, type[IssuePlugin]]]
    """Runs its code, and gives the classes by their plugin names."""
    likely_names: Callable[[], list[str]]
    """If that fails: the names under which its earlier findings were recorded."""


def in_folder(folder: Path) -> Iterator[Origin]:
    for path in sorted(folder.iterdir()) if folder.exists() else ():
        if path.suffix == ".py" and not path.name.startswith(("_", ".")):
            yield Origin(f"{folder.name}/{path.name}", path, partial(_classes_in, path), partial(_names_in, path))


def installed() -> Iterator[Origin]:
    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: (entry.name, entry.value)):
        # The value is part of the name, since two packages can choose one name, or that of a built-in plugin.
        name = f"{entry.name} ({entry.value})"
        yield Origin(name, None, partial(_class_at, entry, name), [name].copy)


def _is_plugin(candidate: object) -> bool:
    if not isinstance(candidate, type) or not issubclass(candidate, IssuePlugin):
        return False
    return any(getattr(candidate, method) is not getattr(IssuePlugin, method) for method in _METHODS)


def _class_at(entry: EntryPoint, name: str) -> dict[str, type[IssuePlugin]]:
    plugin = entry.load()
    if not _is_plugin(plugin):
        raise NotAPlugin(f"It must name {_REQUIRED}")
    return {name: plugin}


def _classes_in(path: Path) -> dict[str, type[IssuePlugin]]:
    # Not imported, so that each audit runs the file as it is now and leaves no bytecode in the desk.
    module = ModuleType(f"editdesk_plugin_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look their module up there
    exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    classes = {
        f"{path.stem}.{plugin.__name__}": plugin
        for plugin in vars(module).values()
        if _is_plugin(plugin)
        and plugin.__module__ == module.__name__
        and not (plugin.__name__.startswith("_") or isabstract(plugin))
    }
    if not classes:
        raise NotAPlugin(f"It needs {_REQUIRED}")
    return classes


def _names_in(path: Path) -> list[str]:
    try:
        classes = _CLASS_STATEMENT.findall(path.read_text(encoding="utf-8-sig", errors="replace"))
    except OSError:
        classes = []
    return [f"{path.stem}.{name}" for name in classes] or [path.stem]
