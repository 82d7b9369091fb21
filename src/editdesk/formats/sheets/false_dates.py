"""Recognising the dates that a spreadsheet makes of other things, in the shapes of its many locales."""

import re
from collections import Counter
from datetime import date, timedelta

from editdesk.model.metadata.dates import month_number, read_date
from editdesk.model.text import fold

# Folded abbreviations that spreadsheets show, besides those by which people write dates.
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


def serial_day(text: str) -> date | None:
    """A date whose cell has lost its format is a count of days."""
    found = _SERIAL_DAY.fullmatch(text)
    return _SERIAL_EPOCH + timedelta(int(found[1])) if found else None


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
    if serial := serial_day(text):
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
