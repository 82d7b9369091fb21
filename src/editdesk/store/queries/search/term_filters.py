"""What one term of a query asks of the word index and of the tables."""

import re
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Float, Text, and_, case, cast, false, func, or_, select, true, type_coerce

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_text import NUMBER, parse_entry
from editdesk.model.metadata.fields import Field, Kind
from editdesk.model.metadata.identifiers import clean_doi, clean_orcid, compact_isbn
from editdesk.model.metadata.old_addresses import OLD_ADDRESS, OldAddress, read_address
from editdesk.model.query import Term, name_in
from editdesk.model.query_dates import date_bounds
from editdesk.model.search.readings import search_words
from editdesk.model.text import clean_line, shortened
from editdesk.store.engines.backend import AnyOf, Phrase
from editdesk.store.index.words import EDGE, ONE_WORD, ORCID, UNINDEXED, affiliations_of, exact_word
from editdesk.store.queries.records import with_id
from editdesk.store.queries.search.asker import Asker
from editdesk.store.queries.search.days import date_between
from editdesk.store.queries.search.dois import versions_with_doi
from editdesk.store.queries.search.phrases import SeenParts, any_reading, in_a_row, person_phrases, whole_value
from editdesk.store.queries.search.state_filters import StateFilters
from editdesk.store.queries.visibility_and_embargo import Condition
from editdesk.store.tables.base import stored_json
from editdesk.store.tables.records import RECORDS, VERSIONS

_LOOKS_LIKE_ID = re.compile(r"(?i)[0-9A-F]{4}(?:-?[0-9A-F]{4}){1,4}(?:-?[0-9A-Z])?")
_ALSO_SEARCHED = {"title": ("subtitle", "alternate_title"), "subject": ("keyword",)}
_NEVER_UNFINISHED = ("collections", "volume", "issue", OLD_ADDRESS)
_HAD_BESIDES_FIELDS = ("orcid", "affiliation", "files", "open_file")
_MOST_NUMBERS = 60
_MOST_NARROWER = 200
"""With more narrower terms than this, reading the records is quicker than asking the word index for each."""


class Sought(NamedTuple):
    phrases: list[AnyOf]
    condition: Condition | None = None
    """If there is one, it alone decides, and the phrases only find its rows sooner."""


class TermFilters:
    def __init__(self, asker: Asker) -> None:
        self._asker, self._fields, self._backend = asker, asker.fields, asker.backend
        self._states, self._seen_parts = StateFilters(asker), SeenParts(asker)

    def sought(self, term: Term) -> Sought:
        """It takes no notice of whether the term is excluded."""
        phrases, condition = self._sought(term)
        return Sought(self._seen_parts.narrowed(phrases), condition)

    def as_condition(self, sought: Sought) -> Condition:
        """It is never null, so it can be negated."""
        if sought.condition is not None:
            return func.coalesce(sought.condition, false())
        return self._backend.has_words(self._asker.db.connection(), VERSIONS.c.key, sought.phrases)

    def _sought(self, term: Term) -> Sought:
        if term.key is None and _LOOKS_LIKE_ID.fullmatch(term.text) and self._is_an_id(term.text):
            term = Term("id", term.text)
        if (condition := self._states.condition(term)) is not None:
            return Sought([], condition)
        if term.key in (None, OLD_ADDRESS) and (address := read_address(term.text)):
            return self._old_address(term, address)
        match term.key:
            case None:
                return self._words(term, ())
            case "has" | "missing":
                has = self._has(name_in(term.text))
                return Sought([], has if term.key == "has" else ~has)
            case "orcid":
                digits = search_words(clean_orcid(term.text) or term.text)
                return Sought(in_a_row([ORCID, *digits], self._name_fields, term.prefix)) if digits else Sought([()])
            case "affiliation":
                return self._affiliation(term)
        return self._in_field(self._fields[term.key], term)

    def _in_field(self, field: Field, term: Term) -> Sought:
        name, text = field.name, term.text
        if term.whole and not text.strip():
            return Sought([], ~self._has(name))
        if field.kind is Kind.DATE:
            return self._dates(name, term)
        if field.kind is Kind.NUMBER:
            return self._numbers(name, term)
        if field.kind is Kind.FLAG:
            return Sought([], self._has(name) if parse_entry(field, text) else ~self._has(name))
        if name in ONE_WORD:
            return Sought([(Phrase((exact_word(text),), (name,)),)])
        if name == "doi" and (doi := clean_doi(text)):
            return Sought([], VERSIONS.c.key.in_(versions_with_doi(self._asker.db, self._asker.filters, doi)))
        if name == "isbn":
            term = Term(name, compact_isbn(text) or text, prefix=term.prefix, whole=term.whole)
        if term.whole:
            return self._whole(field, term.text)
        if name in ("volume", "issue") and (numbers := _numbers_between(term.bounds)):
            return Sought([tuple(Phrase((number,), (name,)) for number in numbers)])
        if field.kind is Kind.NAME and (people := [one for one in text.split(";") if search_words(one)]):
            return Sought([group for one in people for group in person_phrases(one, (name,), term.prefix)])
        return self._or_its_term(field, text, self._words(term, (name, *_ALSO_SEARCHED.get(name, ()))))

    def _words(self, term: Term, parts: tuple[str, ...]) -> Sought:
        if phrases := any_reading(term.text, parts, term.prefix and term.key not in _NEVER_UNFINISHED):
            return Sought(phrases)
        everywhere = (name for name in self._fields if name not in UNINDEXED and name not in ONE_WORD)
        return Sought([], self._holds(parts or tuple(everywhere), clean_line(term.text)))

    def _old_address(self, term: Term, address: OldAddress) -> Sought:
        """As it is written, or as an import stores it. Its number is never taken for unfinished."""
        stored = in_a_row(search_words(address.ending), (OLD_ADDRESS,))
        written = in_a_row(search_words(term.text), (OLD_ADDRESS,) if term.key else ())
        return Sought([one + other for one in stored for other in written])

    def _or_its_term(self, field: Field, text: str, words: Sought) -> Sought:
        """Records hold a term's label, so a code or a URI is looked for as that as well."""
        term = self._asker.terms.term(field, text) if len(words.phrases) == 1 else None
        return Sought([words.phrases[0] + whole_value(field, term.value)[0]]) if term else words

    def _whole(self, field: Field, text: str) -> Sought:
        vocabulary, term = self._asker.terms.of(field), self._asker.terms.term(field, text)
        if not (vocabulary and term):
            return Sought(whole_value(field, text))
        covered = vocabulary.covered(term)
        few = covered if len(covered) <= _MOST_NARROWER else ()
        values = dict.fromkeys((text, term.value, *few))
        found = Sought([tuple(phrase for value in values for phrase in whole_value(field, value)[0])])
        if len(few) == len(covered):
            return found
        below = self._backend.has_item(VERSIONS.c.content, field.name, lambda item: self._backend.among(item, covered))
        return Sought([], or_(self.as_condition(found), below))

    def _affiliation(self, term: Term) -> Sought:
        parts = tuple(map(affiliations_of, self._name_fields))
        if term.whole:
            return Sought([tuple(phrase for part in parts for phrase in whole_value(Field(part, ""), term.text)[0])])
        return Sought(any_reading(term.text, parts, term.prefix) or [()])

    def _has(self, name: str) -> Condition:
        if name == "orcid":
            return self._has_mark(ORCID, self._name_fields)
        if name == "affiliation":
            return self._has_mark(EDGE, tuple(map(affiliations_of, self._name_fields)))
        if name == "extra" and self._fields.hidden_labels:
            return self._has_mark(EDGE, (name,))
        if name not in _HAD_BESIDES_FIELDS:
            name = self._fields.named(name, _HAD_BESIDES_FIELDS).name
        return ~self._states.lacks(name)

    def _has_mark(self, mark: str, parts: tuple[str, ...]) -> Condition:
        return self.as_condition(Sought(self._seen_parts.narrowed(in_a_row([mark], parts))))

    @property
    def _name_fields(self) -> tuple[str, ...]:
        return tuple(field.name for field in self._fields.of_kinds((Kind.NAME,)))

    def _holds(self, fields: tuple[str, ...], signs: str) -> Condition:
        """Search for signs, which the word index leaves out. The cheap first test spares reading most rows' JSON."""
        # SQL cannot tell which labels of `extra` are the hidden ones.
        fields = tuple(name for name in fields if name != "extra" or not self._fields.hidden_labels)
        if not (signs and fields):
            return false()
        anywhere = type_coerce(VERSIONS.c.content, Text).contains(stored_json(signs[:100])[1:-1], autoescape=True)
        return and_(anywhere, self._backend.holds(VERSIONS.c.content, fields, signs))

    def _is_an_id(self, text: str) -> bool:
        filters = self._asker.filters
        try:
            known = select(RECORDS.c.key).select_from(filters.joined).where(with_id(RECORDS.c.id, text))
        except BadInput:
            return False
        return self._asker.db.scalar(known.where(filters.listed).limit(1)) is not None

    def _dates(self, name: str, term: Term) -> Sought:
        low, high = date_bounds(term, self._asker.today)
        years = _numbers_between((low[:4], high[:4]))
        phrases: list[AnyOf] = [tuple(Phrase((year.zfill(4),), (name,)) for year in years)] if years else []

        def fits(text: ColumnElement[Any]) -> Condition:
            return text == low if term.whole and not term.bounds else date_between(text, low, high)

        if name == "published_date":
            return Sought(phrases, fits(VERSIONS.c.published_date))
        return Sought(phrases or in_a_row([EDGE], (name,)), self._backend.has_item(VERSIONS.c.content, name, fits))

    def _numbers(self, name: str, term: Term) -> Sought:
        low, high = term.bounds or (term.text, term.text)
        if not (low or high) or not all(NUMBER.fullmatch(end) for end in (low, high) if end):
            raise BadInput(
                f'"{shortened(term.text)}" is not a number; write one such as 12.5, or a range such as 10..20.'
            )

        def fits(text: ColumnElement[Any]) -> Condition:
            number = as_number(text)
            return and_(number >= float(low) if low else true(), number <= float(high) if high else true())

        return Sought(in_a_row([EDGE], (name,)), self._backend.has_item(VERSIONS.c.content, name, fits))


def as_number(text: ColumnElement[Any]) -> ColumnElement[Any]:
    """Null for a text that is not one."""
    return case((text.regexp_match(f"^{NUMBER.pattern}$"), cast(text, Float)))


def _numbers_between(bounds: tuple[str, str] | None) -> list[str]:
    """Each number of a short, closed range."""
    if not bounds or not all(bound.isascii() and bound.isdigit() and len(bound) < 10 for bound in bounds):
        return []
    numbers = range(int(bounds[0]), int(bounds[1]) + 1)
    return [str(number) for number in numbers] if len(numbers) <= _MOST_NUMBERS else []
