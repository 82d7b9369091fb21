"""Reads funders and awards from the lists that Web of Science, Scopus and PubMed write."""

import re
from collections.abc import Iterator

from editdesk.model.metadata.funding import Funding
from editdesk.model.text import clean_line

_BETWEEN_FUNDERS = re.compile(r"(?<!\\);(?![^\[\]()<>]{0,500}[\])>])")
# "Moor Trust [77, 78]", "Moor Trust, MT, (77, 78)" and "Moor Trust, MT: 77, 78".
_WITH_AWARDS = re.compile(r"(.+?)(?: \[([^\[\]]*)\]|, \((.*)\)|: ([^:]*))")
_AGENCY_CODE = re.compile(r"[A-Z]{2}|[A-Z]+_")
_LONGEST_FUNDER = 1000


def fundings_in(text: str) -> Iterator[str]:
    """Each in our notation. What has no known shape is a funder's name."""
    for part in _BETWEEN_FUNDERS.split(text.replace(" Funding Source: ", "; ")):
        part = part.replace("\\;", ";").strip()
        found = len(part) < _LONGEST_FUNDER and "<award:" not in part and _WITH_AWARDS.fullmatch(clean_line(part))
        if found and _has_digits(awards := found[2] or found[3] or found[4] or ""):
            yield from (Funding(found[1], award.strip()).text for award in awards.split(", "))
        else:
            yield part


def grant_in(text: str) -> str:
    """From PubMed's "award/agency's code/agency/country", in which an award may have slashes of its own."""
    *before, last = text.split("/")
    if not before and _has_digits(last):
        return Funding(award=last).text
    if not before or (len(before) == 1 and _has_digits(before[0])):  # it has no country
        return Funding(last, "".join(before)).text
    *award, agency = before
    if award and _AGENCY_CODE.fullmatch(award[-1]):
        award.pop()
    return Funding(agency, "/".join(award)).text


def _has_digits(text: str) -> bool:
    return any(map(str.isdecimal, text))
