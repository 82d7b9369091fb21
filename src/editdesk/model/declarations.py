"""Reading a `[fields.NAME]` table of desk.toml as a field, and writing one."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.files.states import FILE_DETAILS, TAKEN_DOWN, WITHHELD_FILES
from editdesk.model.metadata.field_set import BUILT_IN, Fields, label_from, label_key, with_declared
from editdesk.model.metadata.fields import Field, Kind
from editdesk.model.query import QUERY_WORDS
from editdesk.model.text import clean_line, fold, shortened

KINDS = {
    "text": Kind.LINE,
    "paragraphs": Kind.PARAGRAPHS,
    "date": Kind.DATE,
    "number": Kind.NUMBER,
    "flag": Kind.FLAG,
    "url": Kind.URL,
    "name": Kind.NAME,
}
"""Those that a local field can have."""

NAME_OF_VOCABULARY = re.compile(r"[A-Za-z0-9][\w.-]{0,59}", re.ASCII)
_NAME_OF_FIELD = re.compile(r"[a-z][a-z0-9_]{0,59}")
_TYPES: dict[str, type] = {
    "label": str,
    "kind": str,
    "repeats": bool,
    "vocabulary": str,
    "choices": list,
    "closed": bool,
    "staff_only": bool,
    "help": str,
    "from": list,
}
_EXPECTED = {str: "a quoted text", bool: "true or false", list: "a list of quoted texts"}
_LOCAL_ONLY = ("kind", "repeats", "staff_only")
BESIDE_FIELDS = (
    *("files", "version", "revision", "pending", "phase", "lifecycle_status", "registry_status", "due_on"),
    *("view_list", "modify_list", "promote_list", "staff_only", "without"),
    *(FILE_DETAILS, TAKEN_DOWN, WITHHELD_FILES),
)
"""The names that the history, sheets and rules use beside those of fields."""


class FaultySetting(BadInput):
    def __init__(self, message: str, *path: str) -> None:
        super().__init__(message)
        self.path = path
        """The keys that lead to it, from which its line is found."""


def declared_fields(tables: Any) -> Fields:
    if not isinstance(tables, dict):
        raise FaultySetting("declare each field in a table of its own, such as [fields.department].", "fields")
    declared = [_field(name, table) for name, table in tables.items()]
    brought = {label_key(field.name): field.name for field in declared if field.staff_only}
    for field in declared:
        for label in field.import_labels:
            if (other := brought.setdefault(label_key(label), field.name)) != field.name:
                message = f'"{shortened(label)}" would bring values to both {other} and {field.name}; keep one.'
                raise FaultySetting(message, "fields", field.name, "from")
    return with_declared(declared)


def tables_of(fields: Fields) -> dict[str, dict[str, Any]]:
    """The tables that declare these fields, without the keys that say nothing."""
    tables = {}
    for name, field in fields.items():
        usual = declaration_of(BUILT_IN.get(name) or _plain_local(name))
        table = {key: value for key, value in declaration_of(field).items() if value != usual[key]}
        if table or field.local:
            tables[name] = table
    return tables


def declaration_of(field: Field) -> dict[str, Any]:
    """Every key of its table. A built-in field may have a kind that a local one cannot."""
    return {
        "label": field.label,
        "kind": "text" if field.kind is Kind.LINE else field.kind.name.lower(),
        "repeats": field.repeats,
        "vocabulary": field.vocabulary if isinstance(field.vocabulary, str) else None,
        "choices": field.vocabulary if isinstance(field.vocabulary, tuple) else field.choices,
        "closed": field.closed,
        "staff_only": field.staff_only,
        "help": field.help,
        "from": field.import_labels,
    }


def traits_of(field: Field) -> list[str]:
    """What sets it apart, in a few words each."""
    listing = f"vocabulary {field.vocabulary}" if isinstance(field.vocabulary, str) else "choices"
    traits = {
        "local": field.local,
        "repeats": field.repeats,
        "staff only": field.staff_only,
        listing: field.vocabulary,
        "closed": field.closed,
    }
    return [trait for trait, applies in traits.items() if applies]


def _plain_local(name: str) -> Field:
    return Field(name, label_from(name), local=True)


def _field(name: str, table: Any) -> Field:
    def fault(message: str, *key: str) -> FaultySetting:
        return FaultySetting(f"[fields.{shortened(name)}] {message}", "fields", name, *key)

    if not isinstance(table, dict):
        raise fault('must be a table, with lines such as label = "Department" below it.')
    if name not in BUILT_IN and (objection := why_not_name(name)):
        raise fault(objection)
    for key, value in table.items():
        if objection := _why_not_entry(key, value, name in BUILT_IN):
            raise fault(objection, key)
    field = _with_entries(BUILT_IN.get(name) or _plain_local(name), table)
    if objected := _why_not_together(field, table):
        raise fault(objected[1], objected[0])
    return field


def why_not_name(name: str) -> str | None:
    if not _NAME_OF_FIELD.fullmatch(name):
        return "needs a name of up to 60 small letters, digits and underscores, which starts with a letter."
    if name in QUERY_WORDS:
        return "has the name of a query word; choose another, and give it this one as its label."
    if name in BESIDE_FIELDS:
        return "has a name that the desk uses itself; choose another, and give it this one as its label."
    return None


def _why_not_entry(key: str, value: Any, built_in: bool) -> str | None:
    if key not in _TYPES:
        return f'has no key "{shortened(key)}"; choose from {", ".join(_TYPES)}.'
    if built_in and key in _LOCAL_ONLY:
        return f"is built in, so its {key} cannot be set; remove that, or declare a field of another name."
    texts = value if isinstance(value, list) else [value] if isinstance(value, str) else []
    if type(value) is not _TYPES[key] or not all(isinstance(text, str) for text in texts):
        return f"needs {_EXPECTED[_TYPES[key]]} for {key}."
    if key != "help" and (not all(map(clean_line, texts)) or (key == "choices" and not texts)):
        return f"has something empty in {key}; fill it in or remove it."
    if key == "kind" and texts[0] not in KINDS:
        return f'cannot have the kind "{shortened(texts[0])}"; choose from {", ".join(KINDS)}.'
    if key == "vocabulary" and not NAME_OF_VOCABULARY.fullmatch(texts[0]):
        return "needs a vocabulary's name: letters, digits, dots, hyphens and underscores."
    if key == "choices" and len({fold(clean_line(text)) for text in texts}) < len(texts):
        return "has the same choice twice."
    return None


def _with_entries(usual: Field, table: Mapping[str, Any]) -> Field:
    kind = KINDS[table["kind"]] if "kind" in table else usual.kind
    return replace(
        usual,
        label=clean_line(table.get("label", usual.label)),
        kind=kind,
        repeats=table.get("repeats", usual.repeats),
        completes=kind in (Kind.LINE, Kind.NAME) if usual.local else usual.completes,
        help=clean_line(table.get("help", "")),
        vocabulary=table.get("vocabulary") or tuple(map(clean_line, table.get("choices", ()))) or None,
        closed=table.get("closed", False),
        staff_only=table.get("staff_only", False),
        import_labels=tuple(map(clean_line, table.get("from", ()))),
    )


def _why_not_together(field: Field, table: Mapping[str, Any]) -> tuple[str, str] | None:
    """The key at fault, and why."""
    listing = "choices" if "choices" in table else "vocabulary"
    if "vocabulary" in table and "choices" in table:
        return "choices", "has both a vocabulary and choices; keep one."
    if field.vocabulary and field.name == "work_type":
        return listing, "takes its values from the setting work_types."
    if field.vocabulary and field.kind is not Kind.LINE:
        return listing, f"cannot have {listing}, which only a field of the kind text can."
    if field.closed and not field.vocabulary:
        return "closed", "is closed, so it needs a vocabulary or choices."
    if field.repeats and field.kind in (Kind.FLAG, Kind.PARAGRAPHS):
        return "repeats", f"cannot repeat, since its kind is {table['kind']}."
    return None
