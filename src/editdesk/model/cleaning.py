"""The one form in which text is stored, whether it was typed or imported."""

import unicodedata

from editdesk.model.patterns import pattern

MAX_LINE = 30_000
"""Characters in a value of one line, such as a title or a keyword."""
MAX_TEXT = 2_000_000
"""Characters in a description, or in one value of `extra`."""
MAX_REPEATS = 50_000
"""Values in one repeating field, such as the creators."""

# PostgreSQL refuses NUL, and JSON encoders refuse half a surrogate pair.
_UNSTORABLE = pattern("[\x00\ufeff\ud800-\udfff]")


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
