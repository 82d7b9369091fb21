"""Turning a query into SQL."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sqlalchemy import (
    BindParameter,
    ColumnElement,
    Grouping,
    Text,
    and_,
    case,
    exists,
    false,
    func,
    or_,
    select,
    true,
    type_coerce,
)
from sqlalchemy.sql import visitors

from editdesk.model.errors import BadInput
from editdesk.model.metadata.dates import read_date
from editdesk.model.metadata.field_text import as_keyword
from editdesk.model.metadata.fields import VISIBILITIES, field_named
from editdesk.model.metadata.identifiers import as_merged, clean_doi, compact_isbn, merged_dois
from editdesk.model.query import ALIASES, STATES, Term, as_plain_words, parse_query
from editdesk.model.text import clean_line, fold
from editdesk.model.workflow.accounts import word_of
from editdesk.model.workflow.lifecycle import Area, Lifecycle, Phase
from editdesk.model.workflow.review import Progress, Source
from editdesk.store.engines.backend import INDEXED_FIELDS, LONGEST_PHRASE, AnyOf, Phrase
from editdesk.store.engines.transaction import Transaction
from editdesk.store.index.words import exact_word, search_words
from editdesk.store.queries.paging import Statement
from editdesk.store.queries.records import with_id
from editdesk.store.queries.visibility_and_embargo import (
    Condition,
    Viewer,
    VisibilityFilters,
    filters_for,
    filters_for_other_record,
)
from editdesk.store.tables.base import stored_json
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import RECORDS, VERSIONS

_LOOKS_LIKE_ID = re.compile(r"(?i)[0-9A-F]{4}(?:-?[0-9A-F]{4}){1,4}(?:-?[0-9A-Z])?")
_ALSO_SEARCHED = {"title": ("subtitle", "alternate_title"), "subject": ("keyword",)}
_JOINED = VERSIONS.join(RECORDS)
_CHOICES = ("work_type", "publication_status")
_TEXT_FIELDS = tuple(name for name in INDEXED_FIELDS if name not in _CHOICES)
_MOST_TERMS, _MOST_WORDS, _MOST_CHARACTERS = 2_000, 10_000, 100_000
_MOST_PARAMETERS = 15_000
"""SQLite takes 32,766 in a statement, and the list of pairs has the query twice."""
_GROUP = 50
_MOST_YEARS = 60


@dataclass
class Selection:
    """The versions that a query asks for. It says nothing of who may see them: `select` takes that."""

    db: Transaction
    words: list[AnyOf] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    wants_embargoed: bool = False

    @property
    def key(self) -> ColumnElement[Any]:
        """A version's key, taken from the table that the join should start from."""
        return self.db.backend.index.c.rowid if self.words else VERSIONS.c.key

    def select(self, *columns: Any, seen: Condition, within: Statement | None = None) -> Statement:
        """`within` is only for speed: keys that are cheap to list, and that include all for which `seen` holds."""
        found = select(*columns).where(seen, *self.conditions)
        if not self.words:
            return found.select_from(_JOINED)
        backend = self.db.backend
        if within is not None:
            found = found.where(backend.sieve(self.db.connection(), self._matches, within))
        source = backend.index.join(VERSIONS, VERSIONS.c.key == self.key).join(RECORDS)
        return found.select_from(source).where(self._matches)

    def includes(self, version_key: ColumnElement[Any], seen: Condition) -> Condition:
        """Whether the query finds one version. For paging other things, such as issues, without finding them all."""
        version = (
            select(VERSIONS.c.key).select_from(_JOINED).where(VERSIONS.c.key == version_key, seen, *self.conditions)
        )
        # Not EXISTS, which PostgreSQL would answer for every version beforehand.
        fits = version.correlate_except(VERSIONS, RECORDS).scalar_subquery().is_not(None)
        return and_(_has_words(self.db, version_key, self.words), fits)

    @cached_property
    def _matches(self) -> Condition:
        return self.db.backend.matches(self.db.connection(), self.words)


def _has_words(db: Transaction, version_key: ColumnElement[Any], words: list[AnyOf]) -> Condition:
    return db.backend.has_words(db.connection(), version_key, words) if words else true()


def selection_for(db: Transaction, viewer: Viewer, query: str) -> Selection:
    compiler, terms = _Compiler(db, viewer), parse_query(query)
    if _might_be_a_title(terms) and compiler.is_in_a_title(query):
        terms = as_plain_words(query)
    return compiler.compile(terms)


def selection_of_terms(db: Transaction, viewer: Viewer, *terms: Term) -> Selection:
    return _Compiler(db, viewer).compile(terms)


def _might_be_a_title(terms: tuple[Term, ...]) -> bool:
    plain = sum(term.key is None and not term.excluded for term in terms)
    return 0 < plain < len(terms) and (plain > 1 or any(term.key is None and term.excluded for term in terms))


class _Compiler:
    def __init__(self, db: Transaction, viewer: Viewer) -> None:
        self.db, self.viewer, self.filters = db, viewer, filters_for(viewer)
        self.backend = db.backend

    def compile(self, terms: tuple[Term, ...]) -> Selection:
        asking = [term for term in dict.fromkeys(terms) if not term.idle]
        _check_size(len(asking), _MOST_TERMS, "terms")
        _check_size(sum(len(term.text) for term in asking), _MOST_CHARACTERS, "characters")
        parts = [(term, *self._parts(term)) for term in asking]
        sought = (phrase for _, phrases, _ in parts for group in phrases for phrase in group)
        _check_size(sum(len(phrase.words) for phrase in sought), _MOST_WORDS, "words and numbers to look for")
        selection = Selection(self.db)
        unwanted: list[Phrase] = []
        for term, phrases, condition in parts:
            if not term.excluded:
                selection.words += phrases
                selection.conditions += [] if condition is None else [condition]
                selection.wants_embargoed |= term.key == "is" and term.text.lower() == "embargoed"
            elif condition is not None:
                selection.conditions.append(~func.coalesce(condition, false()))
            elif len(phrases) == 1:
                unwanted += phrases[0]
            else:
                selection.conditions.append(~_has_words(self.db, VERSIONS.c.key, phrases))
        if unwanted:
            selection.conditions.append(~_has_words(self.db, VERSIONS.c.key, [tuple(unwanted)]))
        selection.conditions = _in_groups(selection.conditions)
        return selection

    def is_in_a_title(self, query: str) -> bool:
        """A pasted title may hold what looks like syntax, such as "-omics" or "type:2"."""
        selection = self.compile((Term("title", " ".join(search_words(query)[:LONGEST_PHRASE])),))
        contents = selection.select(VERSIONS.c.content, seen=self.filters.searchable()).limit(20)
        pasted = " ".join(fold(query).split())
        titles = (f"{found.get('title', '')}: {found.get('subtitle', '')}" for found in self.db.scalars(contents))
        return any(pasted in fold(title) for title in titles)

    def _parts(self, term: Term) -> tuple[list[AnyOf], Condition | None]:
        """A term's phrases and its condition. If it has a condition, the phrases only find its rows sooner."""
        key, text = term.key, term.text
        if key is None and _LOOKS_LIKE_ID.fullmatch(text) and self._is_an_id(text):
            key = "id"
        if (condition := self._condition(key, text)) is not None:
            return [], condition
        if key == "published_date":
            return self._dates(term)
        if key in _CHOICES:
            return [(Phrase((exact_word(text),), (key,)),)], None
        if key == "doi" and (doi := clean_doi(text)):
            return [], VERSIONS.c.key.in_(_versions_with_doi(self.db, self.filters, doi))
        if key == "isbn":
            text = compact_isbn(text) or text
        if key in ("volume", "issue") and (numbers := _numbers_between(term.bounds)):
            return [tuple(Phrase((number,), (key,)) for number in numbers)], None
        fields = (key, *_ALSO_SEARCHED.get(key, ())) if key else ()
        if found := tuple(search_words(text)):
            return _phrases(found, fields, term.prefix and key not in ("collections", "volume", "issue")), None
        return [], self._holds(fields or _TEXT_FIELDS, clean_line(text))

    def _holds(self, fields: tuple[str, ...], signs: str) -> Condition:
        """Search for signs, which the word index leaves out. The cheap first test spares reading most rows' JSON."""
        if not signs:
            return false()
        anywhere = type_coerce(VERSIONS.c.content, Text).contains(stored_json(signs[:100])[1:-1], autoescape=True)
        return and_(anywhere, self.backend.holds(VERSIONS.c.content, fields, signs))

    def _is_an_id(self, text: str) -> bool:
        try:
            known = select(RECORDS.c.key).select_from(self.filters.joined).where(with_id(RECORDS.c.id, text))
        except BadInput:
            return False
        return self.db.scalar(known.where(self.filters.listed).limit(1)) is not None

    def _dates(self, term: Term) -> tuple[list[AnyOf], Condition]:
        low, high = (_date(bound) for bound in term.bounds or (term.text, term.text))
        years = _numbers_between((low[:4], high[:4]))
        phrases = [tuple(Phrase((year.zfill(4),), ("published_date",)) for year in years)] if years else []
        return phrases, _between(VERSIONS.c.published_date, low, high)

    def _condition(self, key: str | None, text: str) -> Condition | None:
        record, version, filters = self.filters.r, self.filters.v, self.filters
        match key:
            case "id":
                return with_id(record.id, text)
            case "progress":
                return version.progress == word_of(Progress, as_keyword(text), "progress").value
            case "from":
                return version.source == word_of(Source, as_keyword(text), "source").value
            case "area":
                return filters.area == word_of(Area, text.lower(), "area").value
            case "lifecycle":
                typed = next((status for status in Lifecycle if status.lower() == text.lower()), text)
                return record.lifecycle == word_of(Lifecycle, typed, "lifecycle status").value
            case "owner":
                name = self.viewer.person.name if text == "me" else text
                return and_(filters.pending, version.owner.is_(None) if text == "none" else version.owner == name)
            case "future":
                return and_(version.progress == Progress.FUTURE.value, version.parked_for == text)
            case "visibility":
                if text.lower() not in VISIBILITIES:
                    raise BadInput(f'There is no visibility "{text}"; choose from {", ".join(VISIBILITIES)}.')
                return self._record_level("visibility") == text.lower()
            case "embargo_until":
                return _between(self._record_level(key), *map(_date, Term(key, text).bounds or (text, text)))
            case "parent":
                return self._has_parent(text)
            case "batch":
                return self._in_batch(text)
            case "issue_type":
                return self._has_issue(text)
            case "is":
                return self._state(text.lower())
            case "missing":
                return self._lacks(field_named(ALIASES.get(text.lower(), text.lower())).name)
        return None

    def _record_level(self, name: str) -> ColumnElement[Any]:
        return case((self.filters.pending, self.filters.v[name]), else_=self.filters.r[name])

    def _lacks(self, name: str) -> Condition:
        if name == "parent":
            return ~self._has_parent(None)
        if name == "confidential":
            return ~self.filters.r.confidential
        if name == "authority":
            return or_(self.filters.r.authority.is_(None), self.filters.r.promoted_event.is_not(None))
        return self.backend.lacks(self.filters.v.content, name)

    def _has_parent(self, typed: str | None) -> Condition:
        parent = filters_for_other_record(self.viewer)
        chosen = true() if typed is None else with_id(parent.r.id, typed)
        return self.filters.r.parent.is_not(None) & (
            exists().select_from(parent.joined).where(parent.r.id == self.filters.r.parent, chosen, parent.listed)
        ).correlate(RECORDS)

    def _in_batch(self, name: str) -> Condition:
        filters = filters_for_other_record(self.viewer)
        touched = (
            select(EVENTS.c.record_key)
            .select_from(filters.events.join(BATCHES, BATCHES.c.key == EVENTS.c.batch_key))
            .where(BATCHES.c.name == name, filters.event)
        )
        return self.filters.v.record_key.in_(touched.correlate(None))

    def _has_issue(self, issue_type: str) -> Condition:
        # With the matcher's tables these take 35 ms, which the screens' start is spared.
        from editdesk.store.queries.issues import OPEN, issues_seen_by
        from editdesk.store.tables.issues import ISSUES

        issues = ISSUES.c
        record_key, of_type = self.filters.v.record_key, (issues.status == OPEN, issues.type == issue_type)
        # The index alone says which records have one. Whether it may be seen is asked only of those.
        seen = issues_seen_by(self.viewer, issues.name).where(*of_type, issues.record_key == record_key).limit(1)
        return and_(
            record_key.in_(select(issues.record_key).where(*of_type).correlate(None)),
            seen.correlate(VERSIONS).scalar_subquery().is_not(None),
        )

    def _state(self, name: str) -> Condition:
        record, version, filters = self.filters.r, self.filters.v, self.filters
        states: dict[str, Condition] = {
            "confidential": record.confidential == true(),
            "embargoed": filters.embargoed,
            "withdrawn": version.state == "withdrawn",
            "invalid": ~version.valid,
            "provisional": ~self._lacks("provisional"),
            "archived": record.phase == Phase.ARCHIVE.value,
            "claimed": and_(filters.pending, version.owner.is_not(None)),
            "pending": filters.pending,
            "live": filters.current,
        }
        if name not in states:
            raise BadInput(f'There is no "is:{name}"; choose from {", ".join(STATES)}.')
        return states[name]


def _phrases(found: tuple[str, ...], fields: tuple[str, ...], prefix: bool) -> list[AnyOf]:
    """A long phrase is searched for as several that overlap."""
    starts = range(0, max(len(found) - 1, 1), LONGEST_PHRASE - 1)
    return [
        (Phrase(found[start : start + LONGEST_PHRASE], fields, prefix and start == starts[-1]),) for start in starts
    ]


def _in_groups(conditions: list[Condition]) -> list[Condition]:
    """SQLite refuses a chain of a thousand conditions, but not the same in brackets."""
    if len(conditions) <= _GROUP:
        return conditions
    parts: Iterable[object] = (part for condition in conditions for part in visitors.iterate(condition))
    if sum(isinstance(part, BindParameter) for part in parts) > _MOST_PARAMETERS:
        raise BadInput("The query has more terms of its kind than the database can take at once; use fewer.")
    groups = (and_(*conditions[start : start + _GROUP]) for start in range(0, len(conditions), _GROUP))
    return [Grouping(group).is_(True) for group in groups]


def _check_size(count: int, most: int, what: str) -> None:
    if count > most:
        raise BadInput(f"The query has {count:,} {what}, and the limit is {most:,}; shorten it.")


def _date(text: str) -> str:
    if not text:
        return ""
    if iso := read_date(text).iso:
        return iso
    raise BadInput(f'"{text}" is not a date; write a year, a month such as 2019-05, or a range such as 2019..2021.')


def _between(column: ColumnElement[Any], low: str, high: str) -> Condition:
    return and_(column >= low, column < high + "~") if low or high else false()


def _numbers_between(bounds: tuple[str, str] | None) -> list[str]:
    """Each number of a short, closed range."""
    if not bounds or not all(bound.isascii() and bound.isdigit() and len(bound) < 10 for bound in bounds):
        return []
    numbers = range(int(bounds[0]), int(bounds[1]) + 1)
    return [str(number) for number in numbers] if len(numbers) <= _MOST_YEARS else []


def _versions_with_doi(db: Transaction, filters: VisibilityFilters, doi: str) -> set[int]:
    """The keys of the versions that have a DOI, or into which its record was merged, hidden ones too."""
    return _with_the_value(db, doi) | _survivors(db, filters, doi)


def _with_the_value(db: Transaction, doi: str) -> set[int]:
    backend = db.backend
    written = (("doi", doi), ("identifier", as_merged(doi)))
    phrases = tuple(Phrase(tuple(search_words(text)[:LONGEST_PHRASE]), (field,)) for field, text in written)
    source = backend.index.join(VERSIONS, VERSIONS.c.key == backend.index.c.rowid)
    worded = select(VERSIONS.c.key, VERSIONS.c.doi, VERSIONS.c.content).select_from(source)
    rows = db.execute(worded.where(backend.matches(db.connection(), [phrases])))
    return {key for key, own, content in rows if doi.lower() in (own, *merged_dois(content.get("identifier", ())))}


def _survivors(db: Transaction, filters: VisibilityFilters, doi: str) -> set[int]:
    """A DOI that a merge did not pass on finds the survivor only for those who could find the merged record."""
    record = RECORDS.c
    merged = select(record.successor_key).select_from(filters.joined)
    merged = merged.where(record.successor_key.is_not(None), func.lower(record.doi) == func.lower(doi))
    survivors: set[int] = set()
    found = set(db.scalars(merged.where(filters.known, ~filters.embargoed)))
    while found:
        survivors |= found
        further = select(record.successor_key).where(record.key.in_(found), record.successor_key.is_not(None))
        found = set(db.scalars(further)) - survivors
    return set(db.scalars(select(VERSIONS.c.key).where(VERSIONS.c.record_key.in_(survivors))))
