"""What the relator terms and codes of a MARC name say: whether it is a creator's, and its roles."""

import re
from collections.abc import Sequence

from editdesk.model.metadata.roles import known_role, role_named

_AUTHOR = re.compile(r"(?:^|/)(?:aut|cre|cmp|art|ctg|pht|dis)$|author|creator|composer|verfasser|auteur|autor", re.I)
_PART_AUTHOR = re.compile(r"author (?:of|in) ", re.I)


def field_of_name(relators: Sequence[str], *, is_main: bool, is_person: bool) -> str:
    is_author = any(_AUTHOR.search(role) and not _PART_AUTHOR.match(role) for role in relators)
    return "creators" if is_main or is_author or (is_person and not relators) else "contributor"


def roles_in(terms: Sequence[str], codes: Sequence[str]) -> list[str]:
    """Authorship first. Terms and codes usually say the same, and the codes are the same in every language."""
    said = codes if len(codes) >= len(terms) and (not terms or all(map(known_role, codes))) else terms
    roles = dict.fromkeys(role_named(part) for text in said if text for part in _parted(text))
    return sorted(roles, key=lambda role: role != "author")


def _parted(term: str) -> list[str]:
    """Older records have two roles in one term: "ed. and tr."."""
    parts = re.split(" and | & ", term)
    return parts if all(map(known_role, parts)) else [term]
