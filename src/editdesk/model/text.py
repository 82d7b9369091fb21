"""Text: folding it for comparison, and cleaning it to be shown or stored."""

import re
import unicodedata

MAX_LINE = 30_000
"""Characters in a value of one line, such as a title or a keyword."""
MAX_TEXT = 2_000_000
"""Characters in a description, or in one value of `extra`."""
MAX_REPEATS = 50_000
"""Values in one repeating field, such as the creators."""

# Letters that Unicode does not decompose, though readers take them for accented or joined forms.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i", "ħ": "h", "ʹ": "", "ʺ": ""}
)
# Accents, and the optional vowel points of Hebrew, Arabic and Syriac. Indic marks and those of kana are spelling.
_ACCENTS = re.compile(
    "[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\ufe20-\ufe2f\xad"
    "\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\ufb1e"
    "\u0610-\u061a\u0640\u064b-\u065f\u0670\u06d6-\u06dc\u06df-\u06e8\u06ea-\u06ed\u0730-\u074a]"
)
_ASCII_WORDS = bytes(ord(chr(code).lower()) if code < 128 and chr(code).isalnum() else 32 for code in range(256))

UNSPACED = "\u0e00-\u0eff\u3005\u3041-\u30fa\u30fc-\u30ff\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"
"""Scripts with no spaces between words. A pattern with them takes 2 ms to compile, so leave that until it is used."""
_WORD = f"[{UNSPACED}]|(?:[^\\W_{UNSPACED}]|[\u0900-\u0963\u0966-\u0dff])+"
_DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# PostgreSQL refuses NUL, and JSON encoders refuse half a surrogate pair.
_UNSTORABLE = re.compile("[\x00\ufeff\ud800-\udfff]")


def fold(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare).translate(_PLAIN_LETTERS)


def words(text: str) -> list[str]:
    """The folded words. In a script without spaces each character is one, so any part is found as a phrase."""
    if text.isascii():
        return text.encode().translate(_ASCII_WORDS).decode().split()
    return re.findall(_WORD, fold(text))


def spaced_words(text: str) -> str:
    """As `words`, with one or more spaces between them. For long text this is several times quicker."""
    return text.encode().translate(_ASCII_WORDS).decode() if text.isascii() else " ".join(words(text))


def word_set(spaced: str) -> frozenset[str]:
    """For a long list of words that is written as one text."""
    return frozenset(spaced.split())


def printable(text: str) -> str:
    """With a visible mark in place of each control character. Line feeds and tabs stay."""
    return _CONTROLS.sub("\ufffd", text)


def undirected(text: str) -> str:
    """Without the controls that set a direction, for a place that finds each text's direction itself."""
    return _DIRECTION_CONTROLS.sub("", text)


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def shortened(text: str) -> str:
    """One short line, to quote in a message."""
    return one_line(text if len(text) <= 60 else text[:59] + "…")


def agreeing(number: int, singular: str, plural: str) -> str:
    return singular if number == 1 else plural


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {agreeing(number, noun, plural or noun + 's')}"


def file_size(size: float) -> str:
    for unit in ("B", "kB", "MB", "GB"):
        if size < 1000 or unit == "GB":
            break
        size /= 1000
    return f"{size:.0f} B" if unit == "B" else f"{size:.1f} {unit}"


def storable(text: str) -> str:
    """In composed form, without the characters that cannot be stored."""
    if text.isascii() and "\x00" not in text:
        return text
    bare = _UNSTORABLE.sub(lambda found: "" if found[0] in "\x00\ufeff" else "\ufffd", text)
    return unicodedata.normalize("NFC", bare)


def clean_line(text: str) -> str:
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return " ".join(storable(text).split())


def clean_paragraphs(text: str) -> str:
    text = storable(text)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.strip()
