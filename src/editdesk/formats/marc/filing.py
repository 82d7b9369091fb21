"""How many characters at the start of a title a catalogue passes over when it sorts."""

import re

_ARTICLES = {
    "eng": "a an",
    "fre": "le la les l' un une",
    "ger": "der die das ein eine",
    "spa": "el la los las un una",
    "ita": "il lo la i gli le l' un uno una un'",
    "por": "o a os as um uma",
    "cat": "el la els les l' un una",
    "dut": "de het een 't",
    "hun": "a az egy",
    "wel": "y yr",
    "ara": "al- el-",
    "heb": "ha- he-",
    **dict.fromkeys(("dan", "nor", "nob"), "den det en et"),
    "swe": "den det en ett",
}
"""By MARC's code for the language. "The" is an article in a title of any language."""
_FIRST_WORD = re.compile(r"\W{0,2}?('t |[^\W\d_]+[ '-])\W{0,2}(?=\w)")
_ONLY_LOOKS_LIKE_ONE = re.compile(
    r"a (?:to z|is for|priori|posteriori|cappella|[&b] )|los angeles|las vegas|el salvador"
)


def nonfiling_count(title: str, language: str) -> int:
    """An article, with the marks around it. `language` is a MARC code; without one the title is taken for English."""
    text = title[:40].lower().replace("’", "'")
    found = _FIRST_WORD.match(text)
    articles = ["the", *_ARTICLES.get("eng" if language in ("", "und") else language, "").split()]
    return found.end() if found and found[1].strip() in articles and not _ONLY_LOOKS_LIKE_ONE.match(text) else 0
