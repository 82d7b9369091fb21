"""One-key fixes, for the issues whose remedy is clear."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from zlib import crc32

from editdesk.model.metadata.fields import Field, Values, in_shape_of, items_in
from editdesk.model.metadata.names import person
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.metadata.terms import Terms
from editdesk.model.text import UNSPACED, fold

UNKNOWN_TERM = "unknown_term"
NEAREST_TERM = "nearest_term"

_HANGUL = "\u1100-\u11ff\u3130-\u318f\uac00-\ud7af"
_CJK = f"(?![\u0e00-\u0eff])[{UNSPACED}{_HANGUL}]"  # the unspaced scripts, less Thai and Lao


@dataclass(frozen=True)
class Fix:
    name: str
    label: str
    changes: Callable[[Values, Terms], Values]
    """Gives the new values of only the fields that it changes. It may be slow, so screens call it off their loop."""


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


def _swap_names(values: Values, terms: Terms) -> Values:
    creators = values.get("creators", [])
    swapped = [_swapped(name).stored for name in names_in(creators)]
    return {} if swapped == creators else {"creators": swapped}


def _mark_published(values: Values, terms: Terms) -> Values:
    return {} if values.get("publication_status") == "published" else {"publication_status": "published"}


def unknown_term_key(field: Field, text: str) -> str:
    """Tells one unknown value from the others of its record."""
    return f"{UNKNOWN_TERM} {field.name} {crc32(text.encode(errors='surrogatepass')):08x}"


def _nearest_terms(values: Values, terms: Terms, keys: Collection[str] = ()) -> Values:
    changes: Values = {}
    for field, text in terms.unknown(values):
        if (not keys or unknown_term_key(field, text) in keys) and (term := terms.nearest(field, text)):
            held = changes.get(field.name, values[field.name])
            changes[field.name] = in_shape_of(held, [term.value if item == text else item for item in items_in(held)])
    return changes


_SWAP_NAMES = Fix("swap_names", "Swap family and given names", _swap_names)
_MARK_PUBLISHED = Fix("mark_published", "Set the publication status to published", _mark_published)
_NEAREST_TERM = Fix(NEAREST_TERM, "Use the nearest term", _nearest_terms)

FIXES: Mapping[str, Fix] = {fix.name: fix for fix in (_SWAP_NAMES, _MARK_PUBLISHED, _NEAREST_TERM)}
_BY_ISSUE_TYPE = {"short_family_name": _SWAP_NAMES, "old_but_not_published": _MARK_PUBLISHED}


def fix_for(issue_type: str) -> Fix | None:
    """The usual fix for a type of issue. It serves rule files written for EPrints, which name none."""
    return _BY_ISSUE_TYPE.get(issue_type)


def narrowed(fix: Fix, issue_keys: Collection[str]) -> Fix:
    """The fix for just these issues, which leaves a record's other unknown terms as they are."""
    keys = {key for key in issue_keys if key.startswith(f"{UNKNOWN_TERM} ")}
    return replace(fix, changes=partial(_nearest_terms, keys=keys)) if fix is _NEAREST_TERM else fix
