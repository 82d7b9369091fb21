"""Field values as text: what a person types in the form, on the command line or in a sheet, and back."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.metadata.dates import date_fault, read_date, says_no_date
from editdesk.model.metadata.fields import Field, Kind, Values, field_named
from editdesk.model.metadata.identifiers import clean_doi
from editdesk.model.metadata.names import format_name, parse_names
from editdesk.model.metadata.people import names_in
from editdesk.model.text import MAX_LINE, MAX_REPEATS, MAX_TEXT, clean_line, clean_paragraphs, shortened

_SEPARATOR = re.compile(r"(?<!\\);|\n")
_DAY_OR_MONTH = re.compile(r"(?<!\d)(?:[0-3]?\d|\d{3})(?!\d)")
_YES = frozenset({"yes", "y", "true", "1", "on", "x"})
_NO = frozenset({"no", "n", "false", "0", "off"})
_UNLABELLED = "note"


def parse_entry(field_name: str, text: str) -> Any:
    """The value that a text stands for, or None if it is empty.

    A date, DOI or ORCID that cannot be read is kept as typed, for validation to point out.
    """
    field = field_named(field_name)
    value = _parsed(field, text) or None
    if value and (fault := size_fault(field, value)):
        raise BadInput(f"{fault}; shorten it.")
    return value


def parse_entries(entries: Mapping[str, str]) -> Values:
    """Parse each text. A cleared field maps to None."""
    return {name: parse_entry(name, text) for name, text in entries.items()}


def format_entry(field_name: str, value: Any) -> str:
    """The text that `parse_entry` reads back as this value."""
    field = field_named(field_name)
    if not value:
        return ""
    if field.kind is Kind.FLAG:
        return "yes"
    if field.kind is Kind.EXTRA:
        plain = _joined(_labelled(value))
        # Labels with colons and values of several lines need a stricter notation.
        return plain if _extra(plain) == value else json.dumps(value, ensure_ascii=False)
    if field.kind is Kind.NAME:
        return _joined(map(format_name, names_in(value)))
    return _joined(value) if field.repeats else str(value)


def display_entry(field_name: str, value: Any) -> str:
    """For reading only: without braces or escapes."""
    field = field_named(field_name)
    if value and field.kind is Kind.EXTRA:
        return "; ".join(_labelled(value))
    if value and field.repeats:
        return "; ".join([name.display for name in names_in(value)] if field.kind is Kind.NAME else value)
    return format_entry(field_name, value)


def size_fault(field: Field, value: Any) -> str | None:
    """Which limit a value is past, if any."""
    if field.kind is Kind.FLAG:
        return None
    if field.kind is Kind.EXTRA:
        texts = [text for label, kept in value.items() for text in (label, *kept)]
    elif field.repeats and len(value) > MAX_REPEATS:
        return f"{field.label} has {len(value):,} values, and the limit is {MAX_REPEATS:,}"
    elif field.kind is Kind.NAME:
        texts = [part for name in names_in(value) for part in name.texts]
    else:
        texts = value if field.repeats else [value]
    limit = MAX_TEXT if field.kind in (Kind.PARAGRAPHS, Kind.EXTRA) else MAX_LINE
    longest = max(map(len, texts), default=0)
    return f"{field.label} is {longest:,} characters long, and the limit is {limit:,}" if longest > limit else None


def as_keyword(text: str) -> str:
    """The form of a work type or a choice: "In press" is in_press."""
    return re.sub(r"[\s-]+", "_", text.lower())


def _parsed(field: Field, text: str) -> Any:
    if field.kind is Kind.PARAGRAPHS:
        return clean_paragraphs(text)
    if field.kind is Kind.NAME:
        return [name.stored for name in parse_names(text)]
    if field.kind is Kind.EXTRA:
        return _extra(text)
    if field.repeats:
        return split_entry(text)
    line = clean_line(text)
    if not line:
        return None
    match field.kind:
        case Kind.DATE:
            return _date(line)
        case Kind.DAY:
            return _day(field, line)
        case Kind.DOI:
            return clean_doi(line) or line
        case Kind.CHOICE if as_keyword(line) not in field.choices:
            raise BadInput(f'{field.label} cannot be "{shortened(line)}"; use one of {", ".join(field.choices)}.')
        case Kind.FLAG if line.lower() not in _YES | _NO:
            raise BadInput(f'{field.label} cannot be "{shortened(line)}"; use yes or no.')
        case Kind.FLAG:
            return line.lower() in _YES
    return as_keyword(line) if field.kind is Kind.CHOICE or field.name == "work_type" else line


def _date(line: str) -> str | None:
    read = read_date(line)
    # A day or month that could not be read, as in "3 Mya 2019", is a slip that the person will want to correct.
    has_slip = not read.exact and "-" not in (read.iso or "") and _DAY_OR_MONTH.search(line)
    if read.iso and not read.ambiguous and not has_slip:
        return read.iso
    return None if says_no_date(line) else line


def _day(field: Field, line: str) -> str:
    read = read_date(line)
    if read.iso and read.exact and read.iso.count("-") == 2:
        return read.iso
    if read.ambiguous:
        raise BadInput(f"{field.label}: {date_fault(line)}.")
    raise BadInput(f'{field.label} needs a day that exists, not "{shortened(line)}"; write it as 2030-05-03.')


def split_entry(text: str) -> list[str]:
    """The values of a repeating field."""
    return [item for part in _SEPARATOR.split(text) if (item := clean_line(part.replace("\\;", ";")))]


def _joined(items: Iterable[str]) -> str:
    # The space keeps a final backslash from escaping the separator.
    return "; ".join(item.replace(";", "\\;") + (" " if item.endswith("\\") else "") for item in items)


def _labelled(extra: Mapping[str, list[str]]) -> list[str]:
    return [f"{label}: {text}" for label, texts in extra.items() for text in texts]


def _extra(text: str) -> dict[str, list[str]]:
    """From "label: text; label: text", or from a JSON object of lists."""
    pairs = _json_pairs(text)
    if pairs is None:
        parts = (item.partition(": ") for item in split_entry(text))
        pairs = [(label, rest) if colon else (_UNLABELLED, label) for label, colon, rest in parts]
    extra: dict[str, list[str]] = {}
    for label, kept in pairs:
        if cleaned := clean_paragraphs(kept):
            extra.setdefault(clean_line(label) or _UNLABELLED, []).append(cleaned)
    return extra


def _json_pairs(text: str) -> list[tuple[str, str]] | None:
    if not text.lstrip().startswith('{"'):
        return None
    try:
        loaded = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return [(label, str(one)) for label, kept in loaded.items() for one in (kept if isinstance(kept, list) else [kept])]
