"""Reading and writing desk.toml."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from editdesk.model.declarations import FaultySetting, declared_fields, tables_of
from editdesk.model.errors import BadInput
from editdesk.model.mail import is_address, name_and_address
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.identifiers import is_doi
from editdesk.model.metadata.validation import FILES_FIELD
from editdesk.model.settings import PASSWORDS, DataCite, Mail, Settings, Site, Tls, Workflow
from editdesk.model.text import one_line, shortened
from editdesk.model.workflow.accounts import word_of
from editdesk.store.disk.toml_lines import line_of
from editdesk.store.disk.writing import disk_errors, written_whole

SETTINGS_FILE = "desk.toml"
_DEFAULTS = Settings()
_ABOUT_TABLES = "# The desk's own fields and forms go last, in tables such as [fields.department] and [forms.thesis].\n"
_TABLES: dict[str, Any] = {"site": Site, "datacite": DataCite, "mail": Mail}
"""The settings that have a table of their own."""
_MOST = {"years": 1000, "days": 100_000}
"""The largest number that a setting may be, by its last word. More would give a date past the year 9999."""
_TYPESET = {"\xa0": "a no-break space", **dict.fromkeys("‘’“”„", "a curly quotation mark")}
"""What comes with text that is copied from a page, and looks right."""
_PROXY = re.compile(r"https?://(?:[^\s/?#]*@)?(?:[a-z0-9_.-]+|\[[0-9a-f:.]+\])(?::[0-9]+)?/?", re.I | re.A)
_PROXY_LOGIN = re.compile(r"(?<=://)[^\s/?#]*@")
_SITE_URL = re.compile(r"https?://(?:[a-z0-9_.-]+|\[[0-9a-f:.]+\])(?::[0-9]{1,5})?(?:/[\w.~-]+)*/?", re.I | re.A)
_MAIL_HOST = re.compile(r"[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*\.?|[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*", re.I | re.A)


def write_settings(folder: Path, settings: Settings) -> None:
    with written_whole(folder / SETTINGS_FILE) as out:
        out.write(_as_file(settings))


def with_database(content: bytes, url: str) -> bytes:
    """The same settings and comments, but with this database and no other, and no proxy's login: both may be secret."""
    given, line = parse_settings(content), f"database = {_as_toml(url)}"
    wanted = replace(given, database=url, proxy=_PROXY_LOGIN.sub("", given.proxy))
    text = re.sub(r"""(?i)postgres[\w+]*://[^\s"']+""", "postgresql://", content.decode("utf-8-sig"))
    text = re.sub(r"(?m)^.*\bproxy\b.*", lambda found: _PROXY_LOGIN.sub("", found[0]), text)
    text, found = re.subn(r"(?m)^[ \t]*database[ \t]*=[^\r\n]*", lambda _: line, text)
    edited = (text if found else f"{line}\n{text}").encode()
    with suppress(BadInput):
        if parse_settings(edited) == wanted:
            return edited
    return _as_file(wanted)  # it was written in some way that a change of one line cannot follow


def read_settings(folder: Path) -> Settings:
    return parse_settings(settings_content(folder))


def settings_content(folder: Path) -> bytes:
    with disk_errors(f"read {SETTINGS_FILE}"):
        return (folder / SETTINGS_FILE).read_bytes()


def parse_settings(content: bytes) -> Settings:
    try:
        text = content.decode("utf-8-sig")
        given = tomllib.loads(text)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise BadInput(f"{SETTINGS_FILE}, line {line}: it is not UTF-8; save it as that.") from None
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).rpartition(" (at ")
        lines, found = text.split("\n"), re.search(r"line (\d+), column (\d+)", place)
        line = int(found[1]) if found else len(text.splitlines())
        if found and (sign := lines[line - 1][int(found[2]) - 1 :][:1]) in _TYPESET:
            cause = f"it has {_TYPESET[sign]}; type a plain one in its place"
        raise BadInput(f"{SETTINGS_FILE}, line {line}: {cause}.") from None
    try:
        return _settings(given)
    except FaultySetting as fault:
        raise BadInput(f"{SETTINGS_FILE}, line {line_of(fault.path, text)}: {fault}") from None


def _settings(given: dict[str, Any]) -> Settings:
    declared = declared_fields(given.pop("fields", {}))
    forms = given.pop("forms", {})
    checked: dict[str, Any] = {name: _table(name, given.pop(name)) for name in _TABLES if name in given}
    for name, value in given.items():
        with _faults_at(name):
            checked[name] = _required(value, declared) if name == "required_fields" else _checked(name, value)
    settings = Settings(**checked, fields=declared)
    if settings.default_work_type not in settings.work_types:
        name = "default_work_type" if "default_work_type" in given else "work_types"
        raise FaultySetting("default_work_type must be one of work_types.", name)
    return replace(settings, forms=_forms(forms, settings))


@contextmanager
def _faults_at(*path: str) -> Iterator[None]:
    try:
        yield
    except FaultySetting:
        raise
    except BadInput as error:
        raise FaultySetting(str(error), *path) from None


def _table(table: str, given: Any) -> Any:
    if not isinstance(given, dict):
        raise FaultySetting(f"{table} must be a table, with [{table}] on a line above its settings.", table)
    checked, defaults = {}, _TABLES[table]()
    attributes = {_as_written(name): name for name in vars(defaults)}
    for name, value in given.items():
        with _faults_at(table, name):
            if name == "password" and table in PASSWORDS:
                raise BadInput(f"backups hold this file, so take the password out of it; {PASSWORDS[table].advice}.")
            if name not in attributes:
                advice = "move it above the first table" if name in vars(_DEFAULTS) else "correct or remove it"
                raise BadInput(f'[{table}] has no setting "{shortened(name)}"; {advice}.')
            checked[attributes[name]] = _checked(attributes[name], value, defaults)
    settings = replace(defaults, **checked)
    if isinstance(settings, Mail):
        _check_mail(settings)
    return settings


def _as_written(attribute: str) -> str:
    """`from` is a keyword of Python's."""
    return attribute.removesuffix("_")


def _check_mail(mail: Mail) -> None:
    sender, address = name_and_address(mail.from_)
    is_exposed = mail.username and mail.encryption is Tls.NONE and not mail.is_on_loopback
    faults = (
        ("host", mail.host and not _MAIL_HOST.fullmatch(mail.host), 'be a name such as "smtp.example", with no port'),
        ("port", not 0 < mail.port < 2**16, "be from 1 to 65535"),
        (
            "from",
            (mail.host or mail.from_) and not (is_address(address) and sender.isprintable()),
            'be one address in ASCII, such as "desk@library.example" or "Fen Repository <desk@library.example>"',
        ),
        ("username", not (mail.username.isascii() and mail.username.isprintable()), "be one line of ASCII"),
        ("tls", is_exposed, 'not be "none", since the password would cross the network as it is'),
        ("digest_hour", mail.digest_hour > 23, "be from 0 to 23"),
    )
    for name, is_faulty, demand in faults:
        if is_faulty:
            raise FaultySetting(f"{name} of [mail] must {demand}.", "mail", name)


def _required(value: Any, declared: Fields) -> dict[str, tuple[str, ...]]:
    if not isinstance(value, dict):
        raise BadInput('required_fields must be a table, such as { default = ["title"] }.')
    required = {}
    for kind, items in value.items():
        with _faults_at("required_fields", kind):
            names = _list("required_fields", items, str)
            required[kind] = tuple(name if name == FILES_FIELD else declared.named(name).name for name in names)
    return required


def _forms(tables: Any, settings: Settings) -> dict[str, tuple[str, ...]]:
    if not isinstance(tables, dict):
        raise FaultySetting("declare each form in a table of its own, such as [forms.thesis].", "forms")
    forms = {}
    for kind, table in tables.items():
        with _faults_at("forms", kind):
            if kind != "default" and kind not in settings.work_types:
                raise BadInput(f'there is no work type "{shortened(kind)}"; correct the form, or add it to work_types.')
            if not isinstance(table, dict):
                raise BadInput(f'[forms.{kind}] must be a table, with a line such as fields = ["title"] below it.')
        for key, names in table.items():
            with _faults_at("forms", kind, key):
                if key != "fields":
                    raise BadInput(f'[forms.{kind}] has no key "{shortened(key)}"; its only one is fields.')
                named = (settings.fields.named(name).name for name in _list("fields", names, str))
                forms[kind] = tuple(dict.fromkeys(named))
    return forms


def _checked(name: str, value: Any, defaults: object = _DEFAULTS) -> Any:
    if name not in vars(defaults):
        raise BadInput(f'there is no setting "{name}"; correct or remove it.')
    default = getattr(defaults, name)
    if name == "workflow":
        return word_of(Workflow, str(value), "workflow")
    if name == "tls":
        return word_of(Tls, {"True": Tls.STARTTLS, "False": Tls.NONE}.get(str(value), str(value)), "tls")
    if name == "send_back_reasons" and not all(one.strip() for one in _list(name, value, str)):
        raise BadInput("send_back_reasons has an empty reason; write it, or take it out.")
    if isinstance(default, tuple):
        return _list(name, value, date if name == "holidays" else str)
    most = _MOST.get(name.rpartition("_")[2], 10**18)
    if type(value) is not type(default) or (type(value) is int and not 0 <= value <= most):
        raise BadInput(f"{_as_written(name)} must be a value like {_as_toml(default)}.")
    if name == "database" and value and not re.match(r"postgres(ql)?(\+\w+)?://", value):
        raise BadInput("database must be empty, or a URL that starts with postgresql://.")
    if name == "doi_resolver" and not value.startswith(("https://", "http://")):
        raise BadInput("doi_resolver must be an address that starts with https://.")
    if name == "proxy" and value and not _is_proxy(value):  # not repeated, since it may hold a password
        raise BadInput(
            'proxy must be empty, or like "http://proxy.example:3128" or "http://name:password@proxy.example:3128"; '
            "write the signs in a password as in a web address, such as %2F for /."
        )
    if name.endswith("_email") and value and not is_address(value):
        raise BadInput(f'{name} must be empty, or one address in ASCII such as "desk@library.example".')
    if isinstance(defaults, DataCite) and value:
        _check_datacite(name, value)
    if name == "url" and value and not _SITE_URL.fullmatch(value):
        raise BadInput('url must be an address in ASCII such as "https://library.example", with no login, ? or #.')
    if name == "name" and not (value.strip() and re.sub("[\xa0\u202f]", " ", value) == one_line(value)):
        raise BadInput("name must be one line of text.")
    if name == "time_zone":
        try:
            ZoneInfo(value)
        except (KeyError, ValueError, OSError):
            raise BadInput(f'there is no time zone "{value}"; write one such as "Europe/London".') from None
    return value


def _check_datacite(name: str, value: str) -> None:
    if name == "prefix" and ("/" in value or not is_doi(f"{value}/x")):
        raise BadInput('prefix must be the start of a DOI, such as "10.12345", with no slash.')
    if name == "repository_id" and not re.fullmatch(r"[\w.-]+", value, re.A):
        raise BadInput('repository_id must be the ID alone, such as "ABCD.EFGH".')
    is_private = value.lower().startswith("https://") or DataCite(url=value).is_on_loopback
    if name == "url" and not (is_private and _SITE_URL.fullmatch(value)):
        raise BadInput("url must start with https://, since the password is sent there, and have no login, ? or #.")


def _is_proxy(text: str) -> bool:
    try:
        return bool(_PROXY.fullmatch(text)) and text.isprintable() and urlsplit(text).port != 0
    except ValueError:
        return False


def _list(name: str, value: Any, kind: type) -> tuple[Any, ...]:
    if not isinstance(value, list) or any(type(item) is not kind for item in value):
        raise BadInput(f"{name} must be a list of {'dates without quotes' if kind is date else 'quoted texts'}.")
    return tuple(value)


def _as_file(settings: Settings) -> bytes:
    blocks = list(_commented(settings))
    for name, kind in _TABLES.items():
        table = f"[{name}]\n{''.join(_commented(getattr(settings, name)))}"
        # An open table would take in whatever setting is added below it.
        blocks.append(re.sub(r"(?m)^(?=[^#])", "# ", table) if getattr(settings, name) == kind() else table)
    blocks.append(_ABOUT_TABLES)
    blocks += (as_table(f"fields.{name}", table) for name, table in tables_of(settings.fields).items())
    for kind, names in settings.forms.items():
        blocks.append(as_table(f"forms.{kind if kind.isidentifier() else _as_toml(kind)}", {"fields": names}))
    return "\n".join(blocks).encode()


def _commented(settings: Any) -> Iterator[str]:
    for setting in fields(settings):
        if setting.metadata:
            value = _as_toml(getattr(settings, setting.name))
            yield f"# {setting.metadata['comment']}\n{_as_written(setting.name)} = {value}\n"


def as_table(heading: str, table: Mapping[str, Any]) -> str:
    return "".join([f"[{heading}]\n", *(f"{key} = {_as_toml(value)}\n" for key, value in table.items())])


def _as_toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_as_toml(key)} = {_as_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_as_toml, value)) + "]"
    return value.isoformat() if isinstance(value, date) else json.dumps(value, ensure_ascii=False)
