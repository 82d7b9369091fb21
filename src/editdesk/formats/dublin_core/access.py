"""The one reading of embargoes and access rights, for DSpace's sheets and archives and every format of OAI-PMH."""

import re
from collections.abc import Iterable
from datetime import date
from enum import Enum, auto

from editdesk.formats.dublin_core.terms import Statement, target_for, term_of
from editdesk.formats.mapping.builder import Builder
from editdesk.model.metadata.dates import day_after, read_date
from editdesk.model.metadata.fields import VISIBILITIES
from editdesk.model.text import fold, one_line, shortened

NOT_PUBLIC = "Not public."
"""Our export says this of a restricted or a confidential record."""
RESTRICTED_ACCESS = "info:eu-repo/semantics/restrictedAccess"
EMBARGO_END = "info:eu-repo/date/embargoEnd/"
AVAILABLE = ("date.available", "date.availablefrom", "available")
"""The terms for the day on which a work becomes available. DSpace puts the moment of deposit there too."""


class Right(Enum):
    OPEN = auto()
    EMBARGOED = auto()
    RESTRICTED = auto()
    CLOSED = auto()
    UNKNOWN = auto()


# By `_key`: the terms of info:eu-repo, COAR, the EPrints application profile and DSpace, and common translations.
_TERMS = {
    Right.OPEN: "open cabf2 worldwide public free unrestricted abierto aberto libre ouvert",
    Right.EMBARGOED: "embargoed embargo cf1cf embargado",
    Right.RESTRICTED: "restricted c16ec limited campus campusonly restringido restrito restreint",
    Right.CLOSED: "closed c14cb metadataonly private cerrado fechado ferme",
}
_RIGHTS = {key: right for right, keys in _TERMS.items() for key in keys.split()}
_VOCABULARY = re.compile(
    r"(?:info:eu-repo/semantics|https?://(?:purl\.org/(?:coar/access_right|eprint/accessRights|eu-repo/semantics)"
    r"|vocabularies\.coar-repositories\.org/access_rights))/(?=c_|\w+Access)",
    re.I,
)
_OPENINGS = {
    Right.EMBARGOED: re.compile(r"(?:under |access (?:is )?)?embargo", re.I),
    Right.RESTRICTED: re.compile(
        r"(?:restricted|limited|campus) access|access (?:is )?(?:restricted|limited)|restricted (?:to|until)", re.I
    ),
    Right.CLOSED: re.compile(r"closed access|no access(?! restriction)", re.I),
}
_MAY_NAME_A_RIGHT = re.compile(r"rights|access(?!ion|ibility)")
_SAYS_OPEN = re.compile(
    r"open access|(?:freely|publicly|openly) (?:available|accessible)|no (?:access )?restrictions"
    r"|creative ?commons|^cc[ 0-]",
    re.I,
)
_SAYS_MORE = re.compile(r"\b(?:not|after|until|from|only|except|later|will|restricted|closed|embargo\w*)\b", re.I)
_NO_EMBARGO = re.compile(r"no(?:ne|t? embargo(?:ed)?)?|n/?a|false|0(?: \w+)?|-+|open(?: ?access)?|immediate\w*", re.I)
_NO_END = re.compile(r"forever|indefinite|permanent|perpetu|never|unlimited|\b(?:9999|10000)-", re.I)
_PERIOD = re.compile(r"\b(?:day|week|month|year)s?\b", re.I)
_DAY = re.compile(r"(?<!\d)\d{4}-\d\d-\d\d(?!\d)")
_NAMES_A_DAY = re.compile(r"lift|end|until|date|expir|release")
_PLAUSIBLE_YEARS = ("1990", "9999")
"""A lower number is a count of days."""
_OTHER_DATES = ("published_date", "or published_date", "deposited_date")
_DSPACE_STATUS = "others.access-status"


def is_future(text: str, today: date) -> bool:
    return (read_date(text).iso or "") > today.isoformat()


def is_access_term(text: str) -> bool:
    """Whether it speaks of access under whatever label it stands."""
    return bool(_VOCABULARY.match(text)) or _is_embargo_end(text)


def _is_embargo_end(text: str) -> bool:
    return text[: len(EMBARGO_END)].lower() == EMBARGO_END.lower()


def right_named(text: str) -> Right | None:
    """The access right, if the text is just a term for one."""
    if len(text) > 100:
        return None
    found = _VOCABULARY.match(text)
    return _RIGHTS.get(_key(text[found.end() :] if found else text))


def _key(text: str) -> str:
    return re.sub(r"acc?es+o?|[\W_]", "", fold(text))


class Access:
    """Gathers what one record's statements say of access, and then guards the record by the strictest."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._rights: dict[Right, Statement] = {}
        self._ends: list[str] = []
        self._unread: list[Statement] = []
        """Embargoes that name no day."""
        self._dates: list[Statement] = []
        self._is_marked = False

    def read(self, statements: Iterable[Statement]) -> list[Statement]:
        """Returns the statements that are still to be placed, having kept or accounted for the others."""
        rest = [(label, text) for label, text in statements if not self._takes(label, text)]
        ends = dict.fromkeys(self._dates_that_end_it())
        for label, text in ends:
            self._read_end(label, text, text)
        return [statement for statement in rest if statement not in ends]

    def guard(self) -> str | None:
        """Sets the embargo and the visibility. Returns the reason if the record must be held back."""
        values = self._builder.values
        if self._ends:
            values["embargo_until"] = max(values.get("embargo_until", ""), *self._ends)
        closing = self._rights.get(Right.CLOSED) or self._without_an_end()
        if closing:
            self._narrow_to("restricted", closing)
            return _said(closing) + ("" if Right.CLOSED in self._rights else ", and no end of the embargo is known")
        for right in (Right.RESTRICTED, Right.UNKNOWN):
            if right in self._rights:
                self._narrow_to("institution", self._rights[right])
        if Right.UNKNOWN in self._rights:
            return f"{_said(self._rights[Right.UNKNOWN])}, which is no known access right"
        return "its source marks it as not public" if self._is_marked else None

    def _takes(self, label: str, text: str) -> bool:
        target, claimant = target_for(label), self._builder.claimant(label)
        if _is_embargo_end(text):
            self._read_end(label, text, text[len(EMBARGO_END) :])
        elif target == "visibility" or _VOCABULARY.match(text):
            self._read_right(label, text)
        elif target == "embargo_until" or (claimant and claimant.name == "embargo_until"):
            self._read_end(label, text, text)
        elif text == NOT_PUBLIC:
            self._is_marked = True
            self._builder.keep(label, text)
        else:
            if _MAY_NAME_A_RIGHT.search(term_of(label)) and (right := _right_said_by(text)):
                self._note(right, label, text)
            elif target in _OTHER_DATES or term_of(label) in AVAILABLE:
                self._dates.append((label, text))
            return False
        return True

    def _read_right(self, label: str, text: str) -> None:
        is_status = term_of(label) == _DSPACE_STATUS
        # DSpace gives the status "metadata.only" to an item without files, of which nothing is closed.
        right = Right.OPEN if is_status and text == "metadata.only" else _right_said_by(text)
        if not right:
            right = Right.OPEN if _SAYS_OPEN.search(text) and not _SAYS_MORE.search(text) else Right.UNKNOWN
        self._note(right, label, text)
        if is_status:
            self._builder.keep_bookkeeping(label, text)
        elif right in (Right.OPEN, Right.EMBARGOED) or not right_named(text) or self._is_wanted(label):
            self._builder.keep(label, text)

    def _note(self, right: Right, label: str, text: str) -> None:
        self._rights.setdefault(right, (label, text))
        if (right is Right.EMBARGOED or "until" in text) and (end := self._end_in(text)):
            self._ends.append(end)
        if right is not Right.OPEN:
            self._builder.came_as(label, "embargo_until" if right is Right.EMBARGOED else "visibility")

    def _read_end(self, label: str, text: str, written: str) -> None:
        end = self._end_in(written)
        if end:
            self._ends.append(end)
            self._builder.came_as(label, "embargo_until")
        elif not _NO_EMBARGO.fullmatch(written):
            self._unread.append((label, text))
        if not end or self._is_wanted(label) or not read_date(written, self._builder.date_order).exact:
            self._builder.keep(label, text)

    def _is_wanted(self, label: str) -> bool:
        """Whether a field of the desk asks for the text as well."""
        field = self._builder.fields.brought_by(label)
        return bool(field and not field.record_level)

    def _end_in(self, text: str) -> str | None:
        """The day on which the files open. An embargo that names a year or a month lasts through it."""
        if len(text) > 500 or _NO_END.search(text) or _PERIOD.search(text):
            return None
        if days := _DAY.findall(text):
            text = max(days)
        iso, exact, is_ambiguous = read_date(text, self._builder.date_order)
        if is_ambiguous:
            return max(read_date(text, "dmy").iso or "", read_date(text, "mdy").iso or "") or None
        if iso and _DAY.fullmatch(iso):
            return iso if exact or len(re.findall(r"\d{4}", text)) < 2 else None
        if iso and exact and _PLAUSIBLE_YEARS[0] <= iso < _PLAUSIBLE_YEARS[1]:
            return day_after(iso)
        return None

    def _dates_that_end_it(self) -> list[Statement]:
        """Of the dates that are not labelled as an embargo's."""
        today, is_embargoed = self._builder.today, Right.EMBARGOED in self._rights or bool(self._unread)
        available = [one for one in self._dates if term_of(one[0]) in AVAILABLE]
        others = [one for one in self._dates if term_of(one[0]) not in AVAILABLE]
        found = [one for one in available if is_future(one[1], today)]
        if found or self._ends:
            return found
        # Simple Dublin Core turns DSpace's date.available into one more date.
        future = [(label, text) for label, text in others if term_of(label) == "date" and is_future(text, today)]
        if not is_embargoed:
            is_likely = len(future) < len(others) and Right.OPEN not in self._rights
            return [one for one in future if is_likely and _DAY.match(one[1])]
        if future or self._is_live():
            return future
        # One with a time, or on the day of deposit or publication, says nothing of when an embargo ended.
        latest = max((text[:10] for _, text in others), default="")
        return [(label, text) for label, text in available if _DAY.fullmatch(text) and text > latest]

    def _is_live(self) -> bool:
        """Whether DSpace has worked out from its policies that an embargo is running."""
        return term_of(self._rights.get(Right.EMBARGOED, ("", ""))[0]) == _DSPACE_STATUS

    def _without_an_end(self) -> Statement | None:
        """Terms such as "6 months" need no end of their own, if another statement gives the day."""
        has_end = "embargo_until" in self._builder.values
        embargoed = [self._rights[Right.EMBARGOED]] if Right.EMBARGOED in self._rights else []
        for label, text in self._unread:
            if not has_end or _NO_END.search(text) or _NAMES_A_DAY.search(term_of(label)):
                return label, text
        return next((one for one in embargoed if not has_end or _NO_END.search(one[1])), None)

    def _narrow_to(self, visibility: str, cause: Statement) -> None:
        values = self._builder.values
        values["visibility"] = max(values.get("visibility", visibility), visibility, key=VISIBILITIES.index)
        self._builder.came_as(cause[0], "visibility")


def _right_said_by(text: str) -> Right | None:
    """That of a term, or the restriction with which a sentence begins."""
    return right_named(text) or next((right for right, opening in _OPENINGS.items() if opening.match(text)), None)


def _said(statement: Statement) -> str:
    return f'its {one_line(statement[0])} is "{shortened(one_line(statement[1]))}"'
