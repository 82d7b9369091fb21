"""One-key fixes, for the issues whose remedy is clear."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.names import person
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.text import UNSPACED, fold

_HANGUL = "\u1100-\u11ff\u3130-\u318f\uac00-\ud7af"
_CJK = f"(?![\u0e00-\u0eff])[{UNSPACED}{_HANGUL}]"  # the unspaced scripts, less Thai and Lao


@dataclass(frozen=True)
class Fix:
    name: str
    label: str
    changes: Callable[[Values], Values]
    """Gives the new values of only the fields that it changes."""


def is_cjk(text: str) -> bool:
    """Whether it has Chinese, Japanese or Korean script, where a name of one character is usual."""
    return not text.isascii() and re.search(_CJK, text) is not None


def _swapped(name: Name) -> Name:
    family, given = name.family, name.given
    # "K, J. R." has no family name on either side, so swapping would only hide the fault.
    has_word = any(len(word) > 1 for word in re.split(r"[\s.\-]+", fold(given)))
    if len(family) > 1 or is_cjk(family) or not has_word:
        return name
    return person(given, family).with_details_of(name)


def _swap_names(values: Values) -> Values:
    creators = values.get("creators", [])
    swapped = [_swapped(name).stored for name in names_in(creators)]
    return {} if swapped == creators else {"creators": swapped}


def _mark_published(values: Values) -> Values:
    return {} if values.get("publication_status") == "published" else {"publication_status": "published"}


_SWAP_NAMES = Fix("swap_names", "Swap family and given names", _swap_names)
_MARK_PUBLISHED = Fix("mark_published", "Set the publication status to published", _mark_published)

FIXES: Mapping[str, Fix] = {fix.name: fix for fix in (_SWAP_NAMES, _MARK_PUBLISHED)}
_BY_ISSUE_TYPE = {"short_family_name": _SWAP_NAMES, "old_but_not_published": _MARK_PUBLISHED}


def fix_for(issue_type: str) -> Fix | None:
    """The usual fix for a type of issue. It serves rule files written for EPrints, which name none."""
    return _BY_ISSUE_TYPE.get(issue_type)
