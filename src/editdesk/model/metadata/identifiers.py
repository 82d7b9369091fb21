"""DOIs, ORCIDs, ISBNs, ISSNs and web addresses."""

import re
from collections.abc import Iterable
from urllib.parse import quote, unquote

_DOI = re.compile(r"10\.[0-9]{4,9}(?:\.[0-9]+)*/[^\s\x00-\x1f\x7f]+")
_LABELLED_DOI = re.compile(r"(10\.[0-9]{4,9}(?:\.[0-9]+)*/(?:(?!\[pii\])\S)+?) ?\[doi\]", re.I)
_DOI_IN_TEXT = re.compile(r"(?<![0-9])" + _DOI.pattern)
_SECOND_DOI = re.compile(r"[;,|]+(?:https?://|doi:|10\.[0-9]{4,9}/).*", re.I)
_MERGED_DOI = re.compile(rf"doi:({_DOI.pattern}) \(merged\)")
_ORCID = re.compile(r"(?:[0-9]{4}-){3}[0-9]{3}[0-9X]")
_WRITTEN_ORCID = re.compile(
    r"(?:orcid:? ?)?(?:(?:https?://)?(?:www\.)?orcid\.org/)?" + r"([0-9]{4})[- ]?" * 3 + r"([0-9]{3}[0-9X])/?", re.I
)
_WEB_ADDRESS = re.compile(r"(?i)https?://[\w.%-]+(?::[0-9]{1,5})?(?:[/?][^#]*)?(?:#[^#]*)?")
_STRAY_PERCENT = re.compile("%(?![0-9A-Fa-f]{2})")
_CLOSERS = {")": "(", "]": "[", ">": "<", "}": "{"}
_MAX_DOI_TEXT = 2_000


def as_uri(text: str) -> str:
    """A web address over HTTP, as a link and a schema's anyURI take it. Empty for any other text."""
    quoted = quote(text, safe="%/:?#@!$&'()*+,;=", errors="replace")
    return quoted if _WEB_ADDRESS.fullmatch(quoted) and " " not in text and not _STRAY_PERCENT.search(quoted) else ""


def doi_address(doi: str) -> str:
    return f"https://doi.org/{quote(doi, safe='/:();', errors='replace')}"


def orcid_address(orcid: str) -> str:
    """Empty if it is not a sound one."""
    return f"https://orcid.org/{orcid}" if is_orcid(orcid) else ""


def is_doi(text: str) -> bool:
    """Whether it is a bare DOI."""
    return _DOI.fullmatch(text) is not None


def clean_doi(text: str) -> str | None:
    """The bare DOI in a text that may also hold a prefix, an address or other identifiers."""
    text = text.strip()[:_MAX_DOI_TEXT]
    if "%" in text and ("://" in text or "doi.org/" in text or "/" not in text):
        text = unquote(text)
    if "[" in text and (labelled := _LABELLED_DOI.search(text)):
        text = labelled[1]
    found = _DOI_IN_TEXT.search(text)
    if not found:
        return None
    doi = _SECOND_DOI.sub("", found[0])
    while doi[-1] in ".,;\"'" or (doi[-1] in _CLOSERS and doi.count(doi[-1]) > doi.count(_CLOSERS[doi[-1]])):
        doi = doi[:-1]
    return None if doi.endswith("/") and not is_doi(doi) else doi


def as_merged(doi: str) -> str:
    """The identifier by which a record keeps a second DOI after a merge."""
    return f"doi:{doi} (merged)"


def merged_dois(identifiers: Iterable[str]) -> list[str]:
    """The DOIs that `as_merged` wrote, in lower case."""
    return [found[1].lower() for text in identifiers if (found := _MERGED_DOI.fullmatch(text))]


def is_orcid(text: str) -> bool:
    """Whether it is a bare ORCID with the right check character."""
    if not _ORCID.fullmatch(text):
        return False
    total = 0
    for digit in text[:-1].replace("-", ""):
        total = (total + int(digit)) * 2
    return text[-1] == "0123456789X"[(12 - total) % 11]


def clean_orcid(text: str) -> str | None:
    """The bare form of a valid ORCID, which may be written as an address or without hyphens."""
    found = _WRITTEN_ORCID.fullmatch(text.strip())
    orcid = "-".join(found.groups()).upper() if found else ""
    return orcid if is_orcid(orcid) else None


def isbn_is_valid(text: str) -> bool:
    return compact_isbn(text) is not None


def issn_is_valid(text: str) -> bool:
    return compact_issn(text) is not None


def compact_isbn(text: str) -> str | None:
    """The thirteen digits of a valid ISBN, so that both lengths of one number compare equal."""
    from stdnum import isbn  # 13 ms, which few commands need

    number = _number_in(text)
    return str(isbn.compact(number, convert=True)) if isbn.is_valid(number) else None


def compact_issn(text: str) -> str | None:
    """The eight characters of a valid ISSN."""
    from stdnum import issn  # as above

    number = _number_in(text)
    return str(issn.compact(number)) if issn.is_valid(number) else None


def _number_in(text: str) -> str:
    """Without a label before it or a remark after it, as in "ISBN 0-19-852663-6 (pbk.)"."""
    unlabelled = re.sub(r"^\s*(?:urn:)?[ep]?-?is[bs]n(?:-1[03])?:?", "", text, flags=re.I)
    return unlabelled.partition("(")[0].strip(" :;.")
