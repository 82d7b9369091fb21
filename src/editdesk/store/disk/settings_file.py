"""Reading and writing desk.toml."""

import json
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, replace
from datetime import date
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from editdesk.model.errors import BadInput
from editdesk.model.metadata.fields import field_named
from editdesk.model.settings import Settings, Workflow
from editdesk.model.workflow.accounts import word_of
from editdesk.store.disk.writing import disk_errors, written_whole

SETTINGS_FILE = "desk.toml"
_DEFAULTS = Settings()
_MOST = {"years": 1000, "days": 100_000}
"""The largest number that a setting may be, by its last word. More would give a date past the year 9999."""


def write_settings(folder: Path, settings: Settings) -> None:
    with written_whole(folder / SETTINGS_FILE) as out:
        out.write(_as_file(settings))


def with_database(content: bytes, url: str) -> bytes:
    """The same settings and comments, but naming this database and no other, since a URL may hold a password."""
    wanted, line = replace(parse_settings(content), database=url), f"database = {_as_toml(url)}"
    text = re.sub(r"""(?i)postgres[\w+]*://[^\s"']+""", "postgresql://", content.decode("utf-8-sig"))
    text, found = re.subn(r"(?m)^[ \t]*database[ \t]*=[^\r\n]*", lambda _: line, text)
    edited = (text if found else f"{line}\n{text}").encode()
    with suppress(BadInput):
        if parse_settings(edited) == wanted:
            return edited
    return _as_file(wanted)  # it was written in some way that a change of one line cannot follow


def read_settings(folder: Path) -> Settings:
    with disk_errors(f"read {SETTINGS_FILE}"):
        return parse_settings((folder / SETTINGS_FILE).read_bytes())


def parse_settings(content: bytes) -> Settings:
    try:
        text = content.decode("utf-8-sig")
        given = tomllib.loads(text)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise BadInput(f"{SETTINGS_FILE}, line {line}: it is not UTF-8; save it as that.") from None
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).rpartition(" (at ")
        found = re.search(r"line (\d+)", place)
        raise BadInput(f"{SETTINGS_FILE}, line {found[1] if found else len(text.splitlines())}: {cause}.") from None
    checked = {}
    for name, value in given.items():
        try:
            checked[name] = _checked(name, value)
        except BadInput as error:
            raise BadInput(f"{SETTINGS_FILE}, line {_line_of(name, text)}: {error}") from None
    settings = Settings(**checked)
    if settings.default_work_type not in settings.work_types:
        line = _line_of("default_work_type" if "default_work_type" in given else "work_types", text)
        raise BadInput(f"{SETTINGS_FILE}, line {line}: default_work_type must be one of work_types.")
    return settings


def _line_of(name: str, text: str) -> int:
    found = re.search(rf"^[ \t\[\"']*{re.escape(name)}\b", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else 1


def _checked(name: str, value: Any) -> Any:
    if name not in Settings.__dataclass_fields__:
        raise BadInput(f'there is no setting "{name}"; correct or remove it.')
    default = getattr(_DEFAULTS, name)
    if name == "workflow":
        return word_of(Workflow, str(value), "workflow")
    if name == "required_fields":
        if not isinstance(value, dict):
            raise BadInput('required_fields must be a table, such as { default = ["title"] }.')
        return {
            kind: tuple(field_named(item).name for item in _list(name, items, str)) for kind, items in value.items()
        }
    if isinstance(default, tuple):
        return _list(name, value, date if name == "holidays" else str)
    most = _MOST.get(name.rpartition("_")[2], 10**18)
    if type(value) is not type(default) or (type(value) is int and not 0 <= value <= most):
        raise BadInput(f"{name} must be a value like {_as_toml(default)}.")
    if name == "database" and value and not re.match(r"postgres(ql)?(\+\w+)?://", value):
        raise BadInput("database must be empty, or a URL that starts with postgresql://.")
    if name == "doi_resolver" and not value.startswith(("https://", "http://")):
        raise BadInput("doi_resolver must be an address that starts with https://.")
    if name == "time_zone":
        try:
            ZoneInfo(value)
        except (KeyError, ValueError, OSError):
            raise BadInput(f'there is no time zone "{value}"; write one such as "Europe/London".') from None
    return value


def _list(name: str, value: Any, kind: type) -> tuple[Any, ...]:
    if not isinstance(value, list) or any(type(item) is not kind for item in value):
        raise BadInput(f"{name} must be a list of {'dates without quotes' if kind is date else 'quoted texts'}.")
    return tuple(value)


def _as_file(settings: Settings) -> bytes:
    blocks = (
        f"# {setting.metadata['comment']}\n{setting.name} = {_as_toml(getattr(settings, setting.name))}\n"
        for setting in fields(settings)
    )
    return "\n".join(blocks).encode()


def _as_toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_as_toml(key)} = {_as_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_as_toml, value)) + "]"
    return value.isoformat() if isinstance(value, date) else json.dumps(value, ensure_ascii=False)
