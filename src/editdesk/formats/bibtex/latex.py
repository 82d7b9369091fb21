"""Converts LaTeX to plain text and back. Real files leave %, & and URLs unescaped, so those are kept as they are."""

import re
import unicodedata
from functools import cache

_ACCENTS = dict(
    zip(
        "`'^~=u.\"rHvdckbt",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331\u0361",
        strict=True,
    )
)
_ESCAPES = {
    "\\": r"\textbackslash{}",
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
} | {mark: f"\\{mark}" for mark in "%&$#_"}
_SYMBOLS = (
    {escape.strip("\\{}"): mark for mark, escape in _ESCAPES.items()}
    | {"{": "{", "}": "}", "\\": "\n", "newline": "\n", "par": "\n\n", "LaTeX": "LaTeX", "TeX": "TeX"}
    | {"textless": "<", "textgreater": ">", "textbar": "|", "textunderscore": "_", "textquotesingle": "'"}
    | dict.fromkeys(" ,;:\n", " ")
    | dict.fromkeys(["-", "/", "!", "@", "(", ")", "relax", "protect", "em", "it", "bf", "sc", "rm", "tt", "sl"], "")
    | dict.fromkeys(["sf", "itshape", "bfseries", "scshape", "upshape", "left", "right"], "")
)
_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "~": " ", "{": "", "}": ""}
_TOKEN = re.compile(
    r"\\url\s*\{(?P<url>[^{}]*)\}|(?P<address>https?://[^\s{}\\]+)"
    r"|\\(?P<accent>[`'^~=.\"]|[urHvdckbt](?![A-Za-z]))\s*(?P<brace>\{\s*)?(?P<letter>\\[ij]\b ?|[^\W\d_])"
    r"|\\(?P<word>[A-Za-z]+)(?P<gap> *)(?=(?P<argument>\{(?!\}))?)|\\(?P<mark>.)"
    r"|\$(?P<maths>[^$\s]{1,40}(?<![-–/\\])|(?=[^$]{0,400}[\\^_=])[^$]{1,400}(?<!\\))\$(?!\d)"
    r"|---?|``|''|(?<=\S)~|[{}]",
    re.S,
)
_MARKED_UP = re.compile(r"[\\{}$~]|--|``|''")
_TO_ESCAPE = re.compile(r"[\\{}~^`%&$#_]|-(?=-)|'(?=')")


def from_latex(text: str) -> str:
    """Unknown commands are kept, unless they only wrap text, as \\emph does."""
    if not _MARKED_UP.search(text):
        return text
    return unicodedata.normalize("NFC", _TOKEN.sub(_plain, text))


def to_latex(text: str) -> str:
    return _TO_ESCAPE.sub(lambda found: _ESCAPES.get(found[0], found[0] + "{}"), text)


def _plain(token: re.Match[str]) -> str:
    if token["accent"]:
        return token["letter"].strip("\\ ") + _ACCENTS[token["accent"]]
    if word := token["word"]:
        symbol = _SYMBOLS[word] if word in _SYMBOLS else _known_symbols().get(word)
        if symbol is None:
            return "" if token["argument"] else token[0]
        # TeX drops the space after a command, but writers intend that only after a letter such as \o.
        return symbol + (token["gap"] if len(word) > 2 and symbol.strip() else "")
    if mark := token["mark"]:
        return _SYMBOLS.get(mark, mark)
    if token["maths"]:
        return from_latex(token["maths"])
    return token["url"] or token["address"] or _LIGATURES.get(token[0], "")


@cache
def _known_symbols() -> dict[str, str]:
    from pylatexenc.latex2text import get_default_latex_context_db  # 5 ms, which only rare commands need

    macros = get_default_latex_context_db().iter_macro_specs()
    texts = {macro.macroname: macro.simplify_repl for macro in macros}
    return {name: text for name, text in texts.items() if isinstance(text, str) and text and "%" not in text}
