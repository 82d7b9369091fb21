"""Detects cells that a spreadsheet has damaged by taking them for numbers, dates or formulas, in any locale."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from editdesk.formats.mapping.raw_text import as_whole_number
from editdesk.model.metadata.dates import date_fault, month_number, read_date
from editdesk.model.metadata.field_text import format_entry, split_entry
from editdesk.model.metadata.fields import Field, Kind, Values
from editdesk.model.metadata.identifiers import isbn_is_valid, issn_is_valid
from editdesk.model.text import clean_line, fold, shortened

_NUMBER_FIELDS = frozenset(("volume", "issue", "pages", "extent", "edition", "isbn", "issn", "identifier", "doi"))

_ERROR = "an error from a spreadsheet"
_ROUNDED = "a number that a spreadsheet has rounded"
_ZEROS = "a number from which a spreadsheet has dropped zeros"
_REWRITTEN = "a value that a spreadsheet has rewritten"
_DATE = "a date that a spreadsheet has made of something else"
_LETTERS = "a text that has lost letters to a wrong encoding"
_CUT = "a text that a spreadsheet has cut short"

_FORMULA_ERROR = re.compile(r"#[¿¡]?[^\W\d_a-z]{3,12}(?:/0)?[!?]|#(?:N/[ABD]|NV|Н/Д)|#GETTING_DATA|#{3,}|Err:\d{3}")
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?[Ee]\+\d{1,3}|\d[.,]\d+[Ee]-?\d{1,3}")
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d{1,3})?")
_GROUPED = re.compile(r"\d{1,3}([,. '’])\d{3}(?:\1\d{3})*(?:[.,]0+)?")
_TIME = re.compile(r"(\d{1,4}):(\d\d?)(?::(\d\d))?(?: ?([AP])M)?")
_TRUTHS = {"true": "TRUE True WAHR VRAI VERDADERO VERO WAAR", "false": "FALSE False FALSCH FAUX FALSO ONWAAR"}
_CELL_LENGTHS = (255, *range(32_750, 32_768))
_BETWEEN_WORDS = re.compile(r"[\s;,]+")
_USUAL = re.compile(r"\d+(?:-\d+)?|10\.\d+/.+")
"""A fast path: nearly every cell is a number, a range or a DOI."""
# Folded month abbreviations of spreadsheets that `month_number` lacks.
_MORE_MONTHS = (
    "i gen genn jaen sty led tammi oca ian sij янв січ ιαν",
    "ii lut uno helmi sub velj фев февр лют φεβ",
    "iii mrt mart marc bre maalis ozu мар март бер μαρ",
    "iv kwi dub huhti nis tra апр кві απρ",
    "v mag magg kve touko svi маи мая тра μαι",
    "vi giu cze cvn kesa haz iun июн июнь чер ιουν",
    "vii lug lip cvc heina tem iul июл июль лип ιουλ",
    "viii aou sie srp elo agu kol авг сер αυγ",
    "ix set sett wrz zar syys eyl szept ruj сен сент вер σεπ",
    "x ott out paz rij loka eki окт жов οκτ",
    "xi lis marras kas stu ноя нояб лис νοε",
    "xii des gru pro joulu ara дек гру δεκ",
)
_MONTHS = {name: number for number, names in enumerate(_MORE_MONTHS, 1) for name in names.split()}
_SERIAL_DAY = re.compile(r"([1-6]\d{4})(?:[.,]\d+)?")
_SERIAL_EPOCH = date(1899, 12, 30)
_MIDNIGHT = re.compile(r"[ T](?:0?0|12):00(?::00(?:\.0+)?)?(?: ?AM|Z)?$", re.I)
_WORD = r"[^\W\d_]"
_PART = re.compile(rf"\d+|{_WORD}+")
_UNITS = frozenset("年月日년월일")
_ONLY_PARTS = re.compile(rf"(?:\d{{1,4}}(?!\d)|{_WORD}+(?!{_WORD})|[-/., ]){{2,9}}")
_SHORT = re.compile(rf"\d\d?(?:[-/]|\. ?){_WORD}+\.?(?:[-/. ]\d\d(?:\d\d)?)?|{_WORD}+(?:\.?[-/]|\. ?)\d\d?\.?")
_IN_FIGURES = re.compile(
    r"\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d|\d\d?([-/]|\. ?)\d\d?\1\d{4}\.?|\d{4}([-/]|\. ?)\d\d?\2\d\d?\.?"
)
_ROMAN = re.compile(r"[ivx]+", re.I)
_DAY_AND_WORD = re.compile(rf"(\d\d)(?:-|\. ?)(?:{_WORD}|[\u0900-\u0e7f]|\.){{3,10}}")


def holds_numbers(field: Field) -> bool:
    return field.kind is Kind.NUMBER or field.name in _NUMBER_FIELDS


def damage_shown_by(field: Field, text: str) -> str | None:
    """Names the damage that a value shows by itself."""
    if _FORMULA_ERROR.fullmatch(text):
        return _ERROR
    if holds_numbers(field):
        if _SCIENTIFIC.fullmatch(text):
            return _ROUNDED
        if field.name == "isbn" and (grouped := _GROUPED.fullmatch(text)) and grouped[1] != " ":
            return _REWRITTEN
        if text.isdecimal():
            return _damage_to_standard_number(field.name, text)
        if field.name != "identifier" and is_sheet_date(text):
            return _DATE
    elif field.kind is Kind.DATE and is_sheet_date(text) and not read_date(text).iso:
        return _REWRITTEN
    return None


def _damage_to_standard_number(field: str, digits: str) -> str | None:
    if field == "isbn" and len(digits) == 13 and digits.endswith("0000") and not isbn_is_valid(digits):
        return _ROUNDED
    if field == "isbn" and 6 < len(digits) < 10 and isbn_is_valid(digits.zfill(10)):
        return _ZEROS
    return _ZEROS if field == "issn" and 4 < len(digits) < 8 and issn_is_valid(digits.zfill(8)) else None


def damage_done_to(old: str, text: str, is_text: bool) -> str | None:
    """Names the damage that would turn `old` into `text`. `is_text`: the cell is known to hold it as typed."""
    if _has_lost_letters(old, text):
        return _LETTERS
    if len(text) in _CELL_LENGTHS and len(old) > len(text) and old.startswith(text):
        return _CUT
    if is_date_made_of(text, old) and not (is_text and text.startswith(old)):
        return _DATE if not read_date(old).exact else _REWRITTEN
    if is_text and not _SCIENTIFIC.fullmatch(text):
        return None
    if text in _TRUTHS.get(old.lower(), "").split() or _is_same_time(old, text):
        return _REWRITTEN
    return _damage_to_number(old, text)


def _damage_to_number(old: str, text: str) -> str | None:
    if text.endswith(old) and not text.removesuffix(old).strip("0"):
        return None  # zeros that someone has put back
    before, after = _readings(old), _readings(text)
    if before & after:
        lost_zeros = len(text) < len(old) and text.strip("0") == old.strip("0").rstrip(".")
        return _ZEROS if lost_zeros else _REWRITTEN
    for was in before:
        for now in after:
            figures = len(now.normalize().as_tuple().digits)
            is_coarse = _SCIENTIFIC.fullmatch(text) or (len(old) > 11 and (len(old) > 15 or text.endswith("0000")))
            if is_coarse and abs(was - now) < Decimal(10) ** (now.adjusted() + 1 - figures):
                return _ROUNDED
    return None


def _readings(text: str) -> set[Decimal]:
    """The numbers that it could mean in any locale."""
    if len(text) > 60:
        return set()
    if text.startswith("(") and text.endswith(")"):
        return {-number for number in _readings(text[1:-1])}
    if text.endswith("%"):
        return {number / 100 for number in _readings(text[:-1].strip())}
    written = [text.strip("$€£ ").replace(",", ".")]
    if grouped := _GROUPED.fullmatch(text):
        written.append(re.sub(r"[.,]0{1,2}$", "", text).replace(grouped[1], ""))
    return {Decimal(number) for number in written if _NUMBER.fullmatch(number)}


def _is_same_time(old: str, text: str) -> bool:
    before, after = _TIME.fullmatch(old), _TIME.fullmatch(text)
    return bool(before and after and _seconds(before) == _seconds(after))


def _seconds(time: re.Match[str]) -> int:
    hours, minutes, seconds = (int(part or 0) for part in time.groups()[:3])
    if time[4]:
        hours = hours % 12 + 12 * (time[4] == "P")
    return (hours * 60 + minutes) * 60 + seconds


def _has_lost_letters(old: str, text: str) -> bool:
    """As when a sheet is saved, or opened, in an encoding that lacks them."""
    if old.isascii():
        return False
    before, after = set(_BETWEEN_WORDS.split(old)), set(_BETWEEN_WORDS.split(text))
    gone, come = {word for word in before - after if not word.isascii()}, after - before
    garbled = {word.encode().decode(encoding, "replace") for word in gone for encoding in ("cp1252", "mac_roman")}
    if not garbled.isdisjoint(come):
        return True
    holed = [word for word in come if "?" in word or "\ufffd" in word]
    return any(_is_holed(word, other) for word in holed[:100] for other in gone)


def _is_holed(word: str, whole: str) -> bool:
    """Whether only letters outside ASCII differ, and a mark stands for one at least."""
    if len(word) != len(whole):
        return False
    changed = [(now, was) for now, was in zip(word, whole, strict=True) if now != was]
    lost = any(now in "?\ufffd" and was != "？" for now, was in changed)
    return lost and not any(was.isascii() for _, was in changed)


class Cell(NamedTuple):
    field: Field
    text: str
    value: Any
    is_text: bool | None
    """Whether the spreadsheet held it as text, and not as a number or a date. Only a workbook says."""


def warn_of_damage(warn: Callable[[str], None], place: str, field: Field, text: str) -> None:
    """Checks a cell of a new record."""
    if field.name not in ("isbn", "issn") and _USUAL.fullmatch(text):
        return
    for item in _items(field, text):
        if damage := damage_shown_by(field, item):
            warn(f"{_finding(place, field.name, item, damage)}; check it.")


class ReturnedRow:
    """A row of a sheet that editdesk exported."""

    def __init__(self, place: str, warn: Callable[[str], None]) -> None:
        self.place, self.warn = place, warn
        self.cells: dict[str, Cell] = {}
        self._warned: set[str] = set()

    def damaged_fields(self, held: Values | None) -> set[str]:
        """Compares with the stored record, if any. Warns once for each field."""
        if held is None:
            for cell in self.cells.values():
                warn_of_damage(self.warn, self.place, cell.field, cell.text)
            return set()
        damaged = set()
        for name, cell in self.cells.items():
            if cell.value == held.get(name):
                continue
            old = format_entry(name, held.get(name))
            if found := next(_damage(old, cell), None):
                damaged.add(name)
                if name not in self._warned:
                    kept = f'keeps "{shortened(old)}"' if old else "stays without one"
                    advice = "If the change is meant, make it in the record itself."
                    self.warn(f"{_finding(self.place, name, *found)}, so the record {kept}. {advice}")
        self._warned |= damaged
        return damaged


def _damage(old: str, cell: Cell) -> Iterator[tuple[str, str]]:
    """Each damaged value, with its kind."""
    before, after = _items(cell.field, old), _items(cell.field, cell.text)
    gone = [item for item in before if item not in after]
    for item in (item for item in after if item not in before):
        # The issue of a newspaper may well be a day.
        is_a_day = cell.field.name == "issue" and cell.is_text is not False and not date_fault(item)
        if not is_a_day and (damage := damage_shown_by(cell.field, item)):
            yield item, damage
        yield from ((item, damage) for was in gone if (damage := damage_done_to(was, item, bool(cell.is_text))))


def _items(field: Field, text: str) -> list[str]:
    """A spreadsheet takes a list for text, but a short one may have been put together from damaged cells."""
    kind, repeats = field.kind, field.repeats
    if repeats and kind is not Kind.NAME and text.count(";") < 20:
        return split_entry(text)
    return [text.strip() if kind is Kind.PARAGRAPHS else clean_line(text)] if text.strip() else []


def _finding(place: str, name: str, text: str, damage: str) -> str:
    return f'At {place}, "{shortened(text)}" under {name} looks like {damage}'


def as_date(text: str) -> str:
    """Mends a cell of a column of dates that has become a number."""
    if len(text) <= len("2019"):
        return text
    day = _serial_day(text)
    return day.isoformat() if day else as_whole_number(text)


def _serial_day(text: str) -> date | None:
    """A date whose cell has lost its format is a count of days."""
    found = _SERIAL_DAY.fullmatch(text)
    return _SERIAL_EPOCH + timedelta(int(found[1])) if found else None


@lru_cache(maxsize=1024)
def is_sheet_date(text: str) -> bool:
    """Whether it is in a form that spreadsheets write, such as 04-Mar. People write 4 March, or March 2019."""
    text = _MIDNIGHT.sub("", text)
    if _IN_FIGURES.fullmatch(text):
        return read_date(text).iso is not None
    if not _numbers(text) or _ROMAN.fullmatch("".join(filter(str.isalpha, text))):
        return False
    return bool(_SHORT.fullmatch(text)) or (not {"月", "월"}.isdisjoint(text) and not {"日", "일"}.isdisjoint(text))


def is_date_made_of(text: str, old: str) -> bool:
    """Whether a spreadsheet that took `old` for a date would write this."""
    if text.startswith("1905-") or text.endswith("1905"):
        day = read_date(text, "dmy").iso, read_date(text, "mdy").iso
        if old.isdecimal() and len(old) == 4 and (_SERIAL_EPOCH + timedelta(int(old))).isoformat() in day:
            return True  # a year, in a cell that was given the format of a date
    before, text = _numbers(old), _MIDNIGHT.sub("", text)
    if not before:
        return False
    if serial := _serial_day(text):
        text = serial.isoformat()
    after = _numbers(text)
    if not after:  # in a language that is not known here
        return bool((found := _DAY_AND_WORD.fullmatch(text)) and int(found[1]) in before and not _has_letters(old))
    ours, theirs = (Counter(number % 100 for number in numbers) for numbers in (before, after))
    if not (ours <= theirs or (len(after) == 2 and theirs <= ours and is_sheet_date(text))):
        return False
    if is_sheet_date(text):
        if len(before) == len(after) == 3:  # with the year first in both, day and month were swapped on purpose
            return before == after or min(before[0], after[0]) <= 31
        return max(before) <= 31 or set(theirs - ours) <= {1}  # a month is given its first day
    if _has_letters(old):
        return False
    is_padded = any(part.startswith("0") for part in _PART.findall(text)) and not old.startswith("0")
    # People put numbers in another order too, but then keep what stands between them.
    is_recast = after != before and (sorted(after) != sorted(before) or _PART.split(text) != _PART.split(old))
    return _has_letters(text) or (len(after) == len(before) and (is_padded or is_recast or text.endswith(".")))


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


def _numbers(text: str) -> list[int]:
    """The two or three numbers of what could be a date, with a month's name as its number. Or none."""
    if len(text) > 40 or not _ONLY_PARTS.fullmatch(text):
        return []
    parts = [part for part in _PART.findall(text) if part not in _UNITS]
    numbers = [int(part) if part.isdecimal() else month_number(part) or _MONTHS.get(fold(part), -1) for part in parts]
    is_date = 2 <= len(parts) <= 3 and -1 not in numbers and sum(not part.isdecimal() for part in parts) < 2
    return numbers if is_date and any(1 <= number <= 12 for number in numbers) else []
