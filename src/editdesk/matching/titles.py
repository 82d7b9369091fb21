"""A title without its markup, notes and accidents of spelling."""

import html
import re

from editdesk.model.fields import Values
from editdesk.model.text import words

_MARKUP_SIGNS = re.compile(r"[<&\\{]")
_TAG = re.compile(r"</?[a-zA-Z][\w:-]*(?:\s+[\w:-]+=[^<>]*)?\s*/?>")
_ARTICLES = frozenset(
    [
        "a",
        "an",
        "the",
        "der",
        "die",
        "das",
        "ein",
        "eine",
        "le",
        "la",
        "les",
        "l",
        "un",
        "une",
        "el",
        "los",
        "las",
        "il",
        "lo",
        "o",
        "os",
        "het",
        "een",
    ]
)


def title_words(text: str) -> list[str]:
    if _MARKUP_SIGNS.search(text):
        text = _TAG.sub("", html.unescape(text)).replace("{", "").replace("}", "")
    found = words(text)
    return found[1:] if len(found) > 1 and found[0] in _ARTICLES else found


def full_title(values: Values) -> str:
    return ": ".join(values[name] for name in ("title", "subtitle") if name in values)
