"""Reads a language, whether it is given as a code or by its English name, and tells Latin from other scripts."""

import re
from contextlib import suppress
from functools import cache, lru_cache

from editdesk.model.text import fold

_NOT_IN_NAME = re.compile(r"^Modern | \(.*")
_AFTER_LATIN = "\u0250"


def only_one_is_latin(a: str, b: str) -> bool:
    """Judged by how each begins."""
    return (a < _AFTER_LATIN) != (b < _AFTER_LATIN)


@lru_cache(maxsize=256)
def language_tag(text: str) -> str:
    """`en` for "eng" and "English", and `en-GB` for "en_gb". Empty if it is not known."""
    from langcodes import Language  # 25 ms, which only records with different languages need

    with suppress(ValueError):
        if (language := Language.get(text)).language and language.is_valid():
            return language.to_tag()
    named = _languages_by_name().get(fold(text))
    return (Language.get(named).language or named) if named else ""


@cache
def _languages_by_name() -> dict[str, str]:
    from langcodes.registry_parser import parse_registry  # 25 ms, as above

    languages = [entry for entry in parse_registry() if entry.get("Type") == "language"]  # type: ignore[no-untyped-call]
    # The two-letter codes come first, and of two languages with one name they are the better known.
    return {fold(_NOT_IN_NAME.sub("", name)): one["Subtag"] for one in languages[::-1] for name in one["Description"]}
