"""A seeded catalogue of any size, with the skew of a real one. A smaller one is not the start of a larger."""

import csv
import random
from collections.abc import Callable, Iterator
from itertools import accumulate
from pathlib import Path

from stdnum import issn

COMMON_WORD = "soil"
"""In about one record in seven."""
RARE_WORD = "quillwort"
"""In `RARE_RECORDS` titles at any size, so that its first page is as full in a small desk as in a large."""
RARE_RECORDS = 60
PREFIX = "sta"
"""The start of about one word in 110, and so of more words in a larger desk."""
DUPLICATE_SHARE = 0.03

Row = dict[str, str]
COLUMNS = (
    *("title", "creators", "published_date", "work_type", "container", "volume", "issue", "pages", "issn", "doi"),
    *("publisher", "publication_status", "keyword", "description", "visibility", "subject", "collections"),
)

_SMALL_WORDS = ("of", "of", "of", "the", "the", "and", "and", "in", "in", "for", "on", "with", "a", "from")
_SYLLABLES = [
    start + vowel + end
    for start in (*"bcdfghlmnprstv", "br", "ch", "cl", "gr", "ph", "pr", "st", "tr")
    for vowel in "aeiou"
    for end in ("", "", "n", "r", "l", "s", "t", "m")
]
_OTHER_TYPES = ("book", "thesis", "report", "dataset")
_GENERIC_TITLES = ("Editorial", "Introduction", "Preface", "Book reviews")
_MOST_REMEMBERED = 20_000


class _Skewed:
    """Draws by Zipf's law. `flattening` takes the edge off the first few."""

    def __init__(self, source: random.Random, items: list[str], flattening: int) -> None:
        self._source, self._items = source, items
        self._weights = list(accumulate(1 / (rank + flattening) for rank in range(len(items))))

    def some(self, number: int) -> list[str]:
        return self._source.choices(self._items, cum_weights=self._weights, k=number)


class _Inventor:
    def __init__(self, source: random.Random, size: int) -> None:
        self.source = source
        # A real vocabulary grows with its catalogue, but more slowly (Heaps' law).
        self.words = _Skewed(source, [COMMON_WORD, *self._coined(int(200 * size**0.5))], flattening=20)
        families = [word.title() for word in self._coined(int(200 * size**0.5))]
        self.families = _Skewed(source, [*families[:9], "Müller", "García", *families[9:]], flattening=30)
        titles = (f"Journal of {' '.join(self.words.some(2)).title()}" for _ in range(int(8 * size**0.5)))
        self.issns = {title: self._issn() for title in titles}
        self.journals = _Skewed(source, list(self.issns), flattening=10)
        self.subjects = _Skewed(source, [word.title() for word in self._coined(300)], flattening=5)
        self.collections = _Skewed(source, [f"School of {word.title()}" for word in self._coined(40)], flattening=5)

    def record(self, number: int) -> Row:
        chance, between = self.source.random, self.source.randint
        year = 2025 - min(int(self.source.expovariate(1 / 12)), 75)
        row = {
            "title": self.source.choice(_GENERIC_TITLES) if chance() < 0.003 else self._phrase(between(4, 11)),
            "creators": "; ".join(map(self._name, self.families.some(1 + int(self.source.expovariate(1 / 3))))),
            "published_date": str(year),
            "publication_status": "in_press" if chance() < 0.01 else "published",
            "keyword": "; ".join(dict.fromkeys(self.words.some(between(0, 4)))),
            "description": self._phrase(between(30, 90)) + "." if chance() < 0.2 else "",
            "doi": f"10.{between(1000, 1400)}/j.{year}.{number}" if chance() < 0.7 else "",
            "visibility": "institution" if chance() < 0.05 else "public",
            "subject": "; ".join(dict.fromkeys(self.subjects.some(between(0, 2)))),
            "collections": self.collections.some(1)[0],
        }
        if chance() < 0.15:
            return row | {"work_type": self.source.choice(_OTHER_TYPES), "publisher": f"{self._phrase(1)} Press"}
        (journal,), page = self.journals.some(1), between(1, 1500)
        return row | {
            "work_type": "article",
            "container": journal,
            "issn": self.issns[journal] if chance() < 0.97 else "",
            "volume": str(year - 1949 + int(self.issns[journal][:2])),
            "issue": str(between(1, 12)),
            "pages": f"{page}-{page + between(2, 25)}",
        }

    def near_copy(self, row: Row) -> Row:
        """The same work, as another database would give it."""
        title, cut = row["title"], self.source.randrange(len(row["title"]))
        slips: tuple[Callable[[], Row], ...] = (
            lambda: {"title": title.title(), "doi": ""},
            lambda: {"title": title[:cut] + title[cut + 1 :]},
            lambda: {"creators": row["creators"].partition(";")[0], "keyword": ""},
            lambda: {"container": row.get("container", "").replace("Journal of", "J."), "doi": ""},
        )
        return row | {"description": ""} | self.source.choice(slips)()

    def _phrase(self, length: int) -> str:
        chance, choice = self.source.random, self.source.choice
        first, *rest = self.words.some(length)
        joined = [f"{choice(_SMALL_WORDS)} {word}" if chance() < 0.3 else word for word in rest]
        return " ".join([first.title(), *joined])

    def _name(self, family: str) -> str:
        if self.source.random() < 0.002:
            return f"{family[0]}, {family}"  # typed back to front
        return f"{family}, {chr(65 + int(self.source.random() * 26))}."

    def _coined(self, number: int) -> list[str]:
        choices, between = self.source.choices, self.source.randint
        return list(dict.fromkeys("".join(choices(_SYLLABLES, k=between(2, 3))) for _ in range(number)))

    def _issn(self) -> str:
        digits = f"{self.source.randrange(10**7):07}"
        return f"{digits[:4]}-{digits[4:]}{issn.calc_check_digit(digits)}"


def invented_records(size: int) -> Iterator[Row]:
    source = random.Random(size)
    inventor, rare = _Inventor(source, size), set(source.sample(range(size), min(RARE_RECORDS, size // 4)))
    earlier: list[Row] = []
    for number in range(size):
        if number not in rare and earlier and source.random() < DUPLICATE_SHARE:
            yield inventor.near_copy(source.choice(earlier))
            continue
        row = inventor.record(number)
        if number in rare:
            row["title"] = f"{RARE_WORD.title()} {row['title'].lower()}"
        elif len(earlier) < _MOST_REMEMBERED:
            earlier.append(row)
        else:
            earlier[source.randrange(_MOST_REMEMBERED)] = row
        if number not in rare and source.random() < 0.1:
            row["title"] += f" in {COMMON_WORD}"
        yield row


def write_sheet(path: Path, rows: Iterator[Row], headings: tuple[str, ...] = COLUMNS) -> Path:
    unfinished = path.with_suffix(".part")
    with unfinished.open("w", newline="", encoding="utf-8") as out:
        writer = csv.DictWriter(out, headings)
        writer.writeheader()
        writer.writerows(rows)
    return unfinished.replace(path)
