"""Why a query may have found nothing: part of it looks like syntax, and was searched for as words."""

import re
from difflib import get_close_matches
from itertools import pairwise

from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.full_dates import DATE
from editdesk.model.metadata.old_addresses import read_address
from editdesk.model.query import is_key, keys_for, parse_query
from editdesk.model.text import shortened

_LIKE_A_FILTER = re.compile(r"\(*-?([A-Za-z_][A-Za-z0-9_]*)([:=])(?!//)(.?)")
_ERA = re.compile(r"B\.?C\.?(?:E\.?)?")
_HOW_TO_OR = (
    "OR was searched for as a word; write it in brackets, as in (lichen OR moss), "
    "or in capitals between two filters, as in type:book OR type:thesis."
)


def hints_for(query: str, fields: Fields) -> list[str]:
    """Sentences to show when the query has found nothing."""
    terms = parse_query(query, fields)
    plain = [leaf.text for term in terms for leaf in term.leaves() if leaf.key is None]
    words = (text for text in plain if not read_address(text))
    hints = [_about(found, fields) for text in words if (found := _LIKE_A_FILTER.match(text))]
    between_filters = (a.key and b.text == "or" and c.key for a, b, c in zip(terms, terms[1:], terms[2:], strict=False))
    if "OR" in plain or any(between_filters):
        hints.append(_HOW_TO_OR)
    if cut := next((a for a, b in pairwise(terms) if a.whole and b.key is None and f"={a.text} " in query), None):
        hints.append(f'Only "{shortened(cut.text)}" was taken for the value; put quotes round one of several words.')
    if any(a.key == DATE and b.key is None and _ERA.fullmatch(b.text) for a, b in pairwise(terms)):
        hints.append('A year before AD 1 is found as it is written, as in date_in_full:"1200 BCE".')
    return list(dict.fromkeys(hints))[:3]


def _about(found: re.Match[str], fields: Fields) -> str:
    word, sign, after = found.groups()
    written = f"{shortened(word)}{sign}"
    if is_key(word.lower(), fields):
        cause = "brackets are only for an OR" if after else "a filter has its value right after it, with no space"
        return f'"{written}" was searched for as a word; {cause}.'
    near = get_close_matches(word.lower(), keys_for(fields), n=1)
    guess = f"; did you mean {near[0]}{sign}?" if near else "."
    return f'There is no filter "{written}", so it was searched for as a word{guess}'
