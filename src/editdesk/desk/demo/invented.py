"""Believable records of works that do not exist, with the faults and the duplicates that real ones have."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

Entries = dict[str, str]


@dataclass(frozen=True)
class _Discipline:
    subject: str
    journal: str
    abbreviated: str
    issn: str
    topics: str
    settings: str


_DISCIPLINES = (
    _Discipline(
        "Ecology",
        "Journal of Hedgerow Studies",
        "J. Hedgerow Stud.",
        "2999-1013",
        "Soil carbon|Pollinator decline|Earthworm diversity|Seed dispersal|Nitrogen runoff|Bat foraging|Lichen growth",
        "under hedgerows|in drained fens|along disused railways|on green roofs|after wildfire|in chalk streams",
    ),
    _Discipline(
        "History",
        "Northern Maritime History",
        "North. Marit. Hist.",
        "2999-2028",
        "Women shipowners|The salt trade|Quarantine law|Guild charity|Smuggling and credit|Ballad printing",
        "in Baltic ports, 1650–1720|before the railways|in Georgian Whitby|during the herring boom|in Hanseatic Bergen",
    ),
    _Discipline(
        "Public health",
        "Annals of Rural Medicine",
        "Ann. Rural Med.",
        "2999-3032",
        "Sleep quality|Vaccine uptake|Hearing loss|Vitamin D deficiency|Loneliness|Antibiotic prescribing",
        "among night-shift nurses|in island communities|among hill farmers|in care homes|among seasonal workers",
    ),
    _Discipline(
        "Computing",
        "Transactions on Frugal Systems",
        "Trans. Frugal Syst.",
        "2999-4047",
        "Clock drift|Lossless compression|Fault recovery|Energy budgets|Gossip protocols|Schema evolution",
        "in sensor buoys|for solar-powered servers|on intermittent networks|in small archives|at the network edge",
    ),
    _Discipline(
        "Linguistics",
        "Dialect and Contact",
        "Dial. Contact",
        "2999-5051",
        "Vowel shift|Code-switching|Place-name loss|Politeness markers|Borrowed numerals|Tag questions",
        "in Shetland speech|among bilingual children|in market traders' talk|in emigrant letters|on local radio",
    ),
)
_ANGLES = ("", "", "", ": a ten-year survey", ": new evidence", ": a comparative study", ": methods and first results")
_FAMILIES = (
    "Marlow Osei Lindqvist Nakamura Ferreira Okonkwo Dvořák Haddad Whitlock Núñez Achterberg Raman Kowalczyk Bellamy "
    "Szabó Tremblay Adeyemi Halloran Petrakis Yılmaz Castellanos Brandt Mwangi Sandoval Thackeray Ivanova Rahimi"
)
_GIVENS = "Tessa Kwame Elin Haruto Inês Chidi Pavel Layla Owen Carmen Joost Meera Zofia Arthur Réka Luc Funmi Niamh"
_PRESSES = (
    "Fenland University Press",
    "Fenland Univ. Press",
    "Fenland University Press",
    "Tern & Petrel",
    "Tern and Petrel",
)
_OTHER_TYPES = ("book", "thesis", "report", "dataset", "conference_proceeding", "map", "poster")

ABROAD: tuple[Entries, ...] = (
    {"title": "里山における土壌炭素の長期変化", "creators": "林, 美咲", "language": "ja", "published_date": "2021"},
    {
        "title": "تاريخ تجارة الملح في البحر الأحمر",
        "creators": "حداد, ليلى",
        "language": "ar",
        "published_date": "2018",
    },
    {
        "title": "Говоры Белого моря: словарь рыбаков",
        "creators": "Иванова, Ольга",
        "language": "ru",
        "published_date": "2016",
    },
    {
        "title": "Été à la gare : récits de cheminots",
        "creators": "Tremblay, Luc",
        "language": "fr",
        "published_date": "2020",
    },
)


def works(chance: random.Random, this_year: int) -> Iterator[Entries]:
    """Each title once, in no order; about one in five has a fault."""
    titles = [
        (discipline, topic, setting)
        for discipline in _DISCIPLINES
        for topic, setting in product(discipline.topics.split("|"), discipline.settings.split("|"))
    ]
    crossed = [
        (discipline, f"{lead} {topic[0].lower()}{topic[1:]}", setting)
        for discipline, topic, setting in titles
        for lead in [chance.choice(("Rethinking", "Mapping", "Explaining", "A field guide to", "Two views of"))]
    ]
    everything = titles + crossed
    chance.shuffle(everything)
    for number, (discipline, topic, setting) in enumerate(everything):
        entries = _work(chance, discipline, topic, setting, this_year - chance.randrange(12), number)
        if chance.random() < 0.2:
            chance.choice(_FAULTS)(entries, this_year)
        yield entries


def second_copy(chance: random.Random, original: Entries) -> Entries:
    """The same work, as another database would have exported it."""
    copy = {name: text for name, text in original.items() if name not in ("description", "keyword", "doi")}
    names = (name.partition(", ") for name in original["creators"].split("; "))
    copy["creators"] = "; ".join(f"{family}, {given[0]}." for family, _, given in names)
    copy["title"] = chance.choice((str, str, str.upper, str.title, lambda title: title.partition(":")[0]))(
        copy["title"]
    )
    for discipline in _DISCIPLINES:
        if copy.get("container") == discipline.journal:
            copy["container"] = discipline.abbreviated
    if chance.random() < 0.3:  # a preprint, which only an editor can rule on
        copy = {name: copy[name] for name in ("title", "creators", "published_date", "work_type", "department")}
        copy |= {"container": "Fenland Preprints", "resource_type": "Preprint"}
    return copy


def invented_name(chance: random.Random) -> str:
    return f"{chance.choice(_FAMILIES.split())}, {chance.choice(_GIVENS.split())}"


def _work(chance: random.Random, discipline: _Discipline, topic: str, setting: str, year: int, number: int) -> Entries:
    authors = zip(
        chance.sample(_FAMILIES.split(), chance.randint(1, 4)), chance.sample(_GIVENS.split(), 4), strict=False
    )
    entries = {
        "title": f"{topic} {setting}{chance.choice(_ANGLES)}",
        "creators": "; ".join(f"{family}, {given}" for family, given in authors),
        "published_date": chance.choice((f"{year}", f"{year}-{chance.randint(1, 12):02}")),
        "subject": discipline.subject,
        "keyword": " ".join(topic.lower().split()[-2:]),
        "language": "en",
        "publication_status": "published",
        "description": f"Drawing on {chance.randint(12, 400)} {chance.choice(('sources', 'cases'))}, this "
        f"work revisits what is known of its subject {setting}, and finds more variety than earlier accounts allow.",
    }
    if chance.random() < 0.3:
        return entries | {
            "work_type": chance.choice(_OTHER_TYPES),
            "publisher": chance.choice(_PRESSES),
            "place": "Ely",
        }
    first_page = chance.randint(1, 600)
    return entries | {
        "work_type": "article",
        "container": discipline.journal,
        "issn": discipline.issn,
        "volume": str(year - 1988),
        "issue": str(chance.randint(1, 6)),
        "pages": f"{first_page}-{first_page + chance.randint(6, 28)}",
        "doi": f"10.5555/fenland.{year}.{1000 + number}",  # a prefix that is reserved for examples
    }


def _names_back_to_front(entries: Entries, this_year: int) -> None:
    first, *others = entries["creators"].split("; ")
    family, _, given = first.partition(", ")
    entries["creators"] = "; ".join([f"{given[0]}, {family}", *others])


def _long_in_press(entries: Entries, this_year: int) -> None:
    entries |= {
        "publication_status": "in_press",
        "published_date": str(min(int(entries["published_date"][:4]), this_year - 3)),
    }


def _mistyped_number(entries: Entries, this_year: int) -> None:
    entries |= {"issn": "2999-1031"} if "issn" in entries else {"isbn": "978-1-99999-012-5"}


def _no_issn(entries: Entries, this_year: int) -> None:
    entries.pop("issn", None)


_FAULTS: tuple[Callable[[Entries, int], None], ...] = (
    *(_names_back_to_front, _names_back_to_front, _long_in_press, _mistyped_number, _no_issn, _no_issn),
)
