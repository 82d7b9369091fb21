"""Years of other calendars than the Gregorian: how they are marked, and which Gregorian year they fall in.

Only whole years are converted, which is arithmetic. Texts come in lower case, with ASCII digits.
"""

import re
from collections.abc import Callable
from typing import NamedTuple
from unicodedata import numeric

GREGORIAN_YEARS = range(1450, 2100)
"""The years that pass for Gregorian when they stand beside a year of another calendar."""


class Calendar(NamedTuple):
    name: str
    gregorian: Callable[[int], int]
    """The year in which most of one of its years lies."""
    before: str = ""
    after: str = ""
    """Patterns for what marks a number as one of its years."""
    is_aligned: bool = False
    """Whether its months are the Gregorian ones, so that a date converts without doubt."""


class ForeignYear(NamedTuple):
    calendar: Calendar
    gregorian: int
    span: tuple[int, int]
    """Where it stands in the text, with its mark."""


def _era(name: str, first_year: int, marks: str) -> Calendar:
    return Calendar(name, lambda year: first_year + year - 1, marks, is_aligned=True)


HIJRI = Calendar(
    "Hijri",
    lambda year: int(year * 0.970224 + 622.06),
    r"a\.? ?h\.?|hijr[ia]h?",
    r"a\.? ?h\.?|h\.? ?q\.?|h\.?|hijr[iīa]h?|هـ?\.? ?ق?\.?|هجري[ةه]?|ق",
)
SOLAR_HIJRI = Calendar(
    "Solar Hijri", lambda year: year + 621, r"s\.? ?h\.?", r"s\.? ?h\.?|h\.? ?sh?\.?|a\.?p\.?|(?:هـ?\.? ?)?ش\.?|شمسی"
)
HEBREW = Calendar("Hebrew", lambda year: year % 1000 + 1240, r"a\.m\.|am|anno mundi", r"a\.m\.|am")
BUDDHIST = Calendar("Buddhist", lambda year: year - 543, r"b\.? ?e\.?", r"b\.? ?e\.?")
_VIKRAMA = Calendar(
    "Vikrama", lambda year: year - 57, r"sa[mṃṁ](?:vat)?\.?|v\.? ?s\.?|संवत्?|सं\.", r"vi\.?|[vb]\.? ?s\.?"
)
_SAKA = Calendar("Saka", lambda year: year + 78, r"[sś]h?ak[ae]|शके?", r"[sś]h?aka")
_ETHIOPIAN = Calendar("Ethiopian", lambda year: year + 8, r"e\.c\.", r"e\.? ?c\.?|ዓ[./]ም\.?")
_BENGALI = Calendar("Bengali", lambda year: year + 593, "বঙ্গাব্দ", "বঙ্গাব্দ|ba[nṅ]g[aā]bda")
_MINGUO = _era("Minguo", 1912, r"(?:中[華华])?民[國国]?|min ?guo|min[- ]kuo|roc")
_MARKED = (
    SOLAR_HIJRI,
    HIJRI,
    HEBREW,
    BUDDHIST,
    _VIKRAMA,
    _SAKA,
    _ETHIOPIAN,
    _BENGALI,
    _MINGUO,
    _era("Dangi", -2332, "檀紀|단기"),
    _era("Juche", 1912, "주체|juche|chuch[ʻ']?e"),
    _era("Thai", -542, r"พ\.? ?ศ\.?"),
    _era("Meiji", 1868, "明治|meiji"),
    _era("Taishō", 1912, "大正|taish[oō]u?"),
    _era("Shōwa", 1926, "昭和|sh[oō]u?wa"),
    _era("Heisei", 1989, "平成|heisei"),
    _era("Reiwa", 2019, "令和|reiwa"),
)
_NUMBER = r"\d{1,4}(?!\d)|元|[〇一二三四五六七八九十百]{1,5}"
_HEBREW_LETTERS = "אבגדהוזחטיכלמנסעפצקרשת"
_IN_HEBREW_LETTERS = r"(?<!\w)(?:ה['׳]?)?(ת[א-ת]{0,3}[\"״][א-ת])(?!\w)"
_FINAL_LETTERS = str.maketrans("ךםןףץ", "כמנפצ")


def marked_year(text: str) -> ForeignYear | None:
    """The first year that is marked as another calendar's, as in "1422 H." or "平成13年"."""
    for calendar in _MARKED:
        pattern = rf"(?<![^\W\d])(?:{calendar.before}) ?({_NUMBER})"
        if calendar.after:
            pattern += rf"|(?<![\d:])(\d{{3,4}}) ?(?:{calendar.after})(?!\w)"
        for found in re.finditer(pattern, text):
            year = _number(found[1] or found[2])
            # Neither "10 am 2019" nor "2019 H. 3", which is a German issue, has such a year.
            is_possible = year > 5000 if calendar is HEBREW else calendar.gregorian(year) < GREGORIAN_YEARS.stop
            if (year > 99 or calendar.is_aligned) and is_possible:
                return ForeignYear(calendar, calendar.gregorian(year), found.span())
    if letters := re.search(_IN_HEBREW_LETTERS, text):
        places = (_HEBREW_LETTERS.find(letter) for letter in letters[1].translate(_FINAL_LETTERS))
        year = sum((place % 9 + 1) * 10 ** (place // 9) for place in places if place >= 0)
        return ForeignYear(HEBREW, HEBREW.gregorian(year), letters.span())
    return None


def is_same_year(other: int, gregorian: int, *, is_paired: bool) -> bool:
    """Whether a number without a mark is that Gregorian year in another calendar.

    Vikrama and Saka years look Gregorian, and Minguo years like days, so they count only if the source pairs the two.
    """
    calendars = (HIJRI, SOLAR_HIJRI, HEBREW, BUDDHIST, *((_VIKRAMA, _SAKA, _MINGUO) if is_paired else ()))
    return any(
        abs(calendar.gregorian(other) - gregorian) <= 1
        for calendar in calendars
        if calendar is not HEBREW or other // 1000 in (0, 5)
    )


def _number(written: str) -> int:
    if written.isdecimal() or written == "元":  # an era's first year
        return int(written.replace("元", "1"))
    total = digits = 0
    for value in (int(numeric(sign)) for sign in written):
        total, digits = (total + (digits or 1) * value, 0) if value >= 10 else (total, digits * 10 + value)
    return total + digits
