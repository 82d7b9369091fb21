"""What the matcher needs to know of one record. Most pairs fall at the first test, so the rest waits until asked."""

import re
from functools import cached_property

from editdesk.matching.citation import doi_of, identifiers_of, isbns_of, number_in, pages_in, year_of
from editdesk.matching.people import Person, people_of
from editdesk.matching.titles import cleaned, full_title, is_generic, renderings, title_words, without_markup
from editdesk.model.fields import Values
from editdesk.model.text import words

_DESCRIPTION_LENGTH = 400
_PREPRINT = re.compile(
    r"pre-?print|rxiv|\bssrn\b|research square|working paper|discussion paper|^corr$|techreport", re.I | re.M
)
_PREPRINT_DOI = re.compile(r"10\.(?:48550/|1101/\d|2139/|21203/|20944/|26434/|3123[45]/|31219/|36227/)")
_SUPPLEMENT = re.compile(r"sup|abstr|\bs ?\d", re.I)
_ABSTRACT_PAGE = re.compile(r"[SAP]\d|\d+[SAP]\b", re.I)
_ISBN_IN_DOI = re.compile(r"97[89](?:-?\d){10}")


class Title:
    __slots__ = ("generic", "letters", "text")

    def __init__(self, text: str) -> None:
        found = title_words(text)
        self.text = text
        self.letters = "".join(found)
        self.generic = is_generic(found)


class Profile:
    def __init__(self, values: Values) -> None:
        self.values = values
        self.title = Title(cleaned(full_title(values)))
        self.renderings = tuple(map(Title, renderings(self.title.text)))
        self.provisional = bool(values.get("provisional") or values.get("confidential"))
        self.year = year_of(values)
        self.volume = number_in(values["volume"]) if "volume" in values else None
        self.pages = pages_in(values["pages"]) if "pages" in values else None
        self.doi = doi_of(values) if "doi" in values else ""
        self.isbns = isbns_of(values) if "isbn" in values else None
        self.identifiers = identifiers_of(values) if "identifier" in values else None

    def text(self, field: str) -> str:
        text: str = self.values.get(field, "")
        return text

    @cached_property
    def working_titles(self) -> list[Title]:
        return [Title(cleaned(title)) for title in self.values.get("alternate_title", ())]

    @cached_property
    def people(self) -> list[Person]:
        return people_of(self.values)

    @cached_property
    def description(self) -> str:
        return "".join(words(without_markup(self.text("description")[:_DESCRIPTION_LENGTH])))

    @cached_property
    def is_preprint(self) -> bool:
        if _PREPRINT_DOI.match(self.doi):
            return True
        fields = ("container", "publisher", "series", "resource_type", "version_name", "work_type")
        return bool(_PREPRINT.search("\n".join(self.values[field] for field in fields if field in self.values)))

    @cached_property
    def in_supplement(self) -> bool:
        return bool(
            _SUPPLEMENT.search(f"{self.text('volume')} {self.text('issue')}")
            or _ABSTRACT_PAGE.match(self.text("pages"))
        )

    @cached_property
    def may_share_doi(self) -> bool:
        """Whether its DOI may be that of a whole book or supplement."""
        return self.text("work_type") == "part_of_book" or self.in_supplement or bool(_ISBN_IN_DOI.search(self.doi))


def profile(values: Values) -> Profile:
    return Profile(values)
