"""The query language of every filter box and command."""

import re
from dataclasses import dataclass, replace

from editdesk.model.metadata.fields import FIELDS
from editdesk.model.metadata.identifiers import clean_doi, compact_isbn
from editdesk.model.text import storable, words

ALIASES = {
    "creator": "creators",
    "author": "creators",
    "year": "published_date",
    "date": "published_date",
    "type": "work_type",
    "collection": "collections",
    "journal": "container",
}
WORKFLOW_KEYS = ("id", "progress", "owner", "from", "batch", "area", "issue", "is", "missing", "lifecycle", "future")
STATES = ("confidential", "embargoed", "withdrawn", "invalid", "provisional", "archived", "claimed", "pending", "live")
KEYS = frozenset((FIELDS.keys() - {"confidential", "authority", "provisional"}) | {*ALIASES, *WORKFLOW_KEYS})

QUERY_WORDS = frozenset(
    {
        *ALIASES,
        *WORKFLOW_KEYS,
        "issue_type",
        "has",
        "orcid",
        "affiliation",
        "live",
        "sort",
        "depositor",
        "added",
        "changed",
        "or",
    }
)
_FILTERS = frozenset(
    (*WORKFLOW_KEYS, "issue_type", "work_type", "published_date", "embargo_until", "visibility", "parent")
)
"""The keys whose terms do not count as words."""
_TERM = re.compile(r'(?P<minus>-)?(?:(?P<key>[A-Za-z_]+):)?(?:["“](?P<quoted>[^"”]*)["”]?|(?P<bare>\S+))')
_EXCLUDABLE = re.compile(r"\w(?:[\w'’./-]*\w)?")
_DOI = re.compile(r"(?i)(?:https?://(?:dx\.)?doi\.org/|doi:)?10\.\d{4,9}(?:/|%2f)\S+")
_ISBN = re.compile(r"(?:\d-?){9}[\dXx]|97[89]-?(?:\d-?){9}\d")


@dataclass(frozen=True, slots=True)
class Term:
    key: str | None
    """A field's name, one of WORKFLOW_KEYS, "issue_type", or None for words anywhere."""
    text: str
    excluded: bool = False
    prefix: bool = False
    """Whether its last word may be unfinished."""
    idle: bool = False
    """Whether it is ignored, being bare punctuation beside words."""

    @property
    def bounds(self) -> tuple[str, str] | None:
        low, dots, high = self.text.partition("..")
        return (low, high) if dots else None


def parse_query(text: str) -> tuple[Term, ...]:
    """Never fails: whatever is not syntax is words."""
    text = storable(text.replace("\x00", " ")).strip()
    written = list(_TERM.finditer(text))
    terms = [_term(found, last=found.end() == len(text)) for found in written]
    if not any(term.key not in _FILTERS and not term.excluded and words(term.text) for term in terms):
        return tuple(terms)
    return tuple(
        replace(term, idle=True) if not found["quoted"] and not words(found[0]) else term
        for found, term in zip(written, terms, strict=True)
    )


def as_plain_words(text: str) -> tuple[Term, ...]:
    return (Term(None, text, prefix=True),)


def quoted(value: str) -> str:
    """The value as one quoted phrase of a query."""
    return '"' + re.sub('["“”]', " ", value) + '"'


def _term(found: re.Match[str], last: bool) -> Term:
    key, is_quoted, excluded = (found["key"] or "").lower(), found["quoted"] is not None, bool(found["minus"])
    value = found["quoted"] if is_quoted else found["bare"]
    whole = found[0].removeprefix("-")
    if _DOI.fullmatch(whole):
        return Term("doi", clean_doi(whole) or whole, excluded)
    if not is_quoted and not words(value):
        value = value.rstrip("*") or value  # as after a word, a star adds nothing
    if key in KEYS:
        if key == "issue" and not value[:1].isdigit() and words(value):
            key = "issue_type"
        return Term(ALIASES.get(key, key), value, excluded, prefix=last and not is_quoted and not excluded)
    if is_quoted and not key:
        return Term(None, value, excluded)
    if not words(whole):
        return Term(None, found[0]) if value.startswith("-") else Term(None, value, excluded)  # -- is a dash
    if _ISBN.fullmatch(whole) and (isbn := compact_isbn(whole)):
        return Term(None, isbn, excluded)
    if excluded and _EXCLUDABLE.fullmatch(whole):
        return Term(None, whole, excluded=True)
    return Term(None, whole, prefix=last)
