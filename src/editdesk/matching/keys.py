"""Candidate keys: only records that share one are ever compared."""

from hashlib import blake2b

from editdesk.matching.titles import full_title, title_words
from editdesk.model.fields import Values

BLOCK_LIMIT = 30
"""Records that share a key are all compared up to this many; beyond it, each only with the one stored before it."""


def candidate_keys(values: Values) -> set[int]:
    """Signed 64-bit hashes, the same in every process and on every machine."""
    keys = []
    for title in (full_title(values), *values.get("alternate_title", ())):
        letters = "".join(title_words(title))
        if len(letters) > 12:
            keys += ["<" + letters[:30], ">" + letters[-30:]]
        elif letters:
            keys.append(f"={letters} {values.get('published_date', '')[:4]}")
    if "doi" in values:
        keys.append("d" + values["doi"].lower())
    return {int.from_bytes(blake2b(key.encode(), digest_size=8).digest(), signed=True) for key in keys}
