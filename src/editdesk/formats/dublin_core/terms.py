"""What the labels of Dublin Core, DSpace and DataCite mean, in XML, in a sheet and in a web page alike."""

import re
from functools import lru_cache
from typing import TypeAlias

from editdesk.formats.mapping.targets import by_label, in_role
from editdesk.model.metadata.roles import known_role
from editdesk.model.results.import_account import BOOKKEEPING, HISTORY, LEFT_OUT

Statement: TypeAlias = tuple[str, str]
"""A label, such as "dc.date.issued", and a text."""

_TARGETS = by_label("""
    title variants: title
    alternate_title: title.alternative, alternative, title.translated, title.alternativetitle, title.translatedtitle
    subtitle: title.subtitle
    creators: creator, contributor.author, creator.personalname, author
    creators organisations: creator.corporatename
    contributor: contributor
    subject: subject
    keyword: subject.keyword, subject.keywords
    description: description.abstract, abstract
    or description: description
    note remark: description.note, description.notes
    publisher: publisher
    place: publisher.place
    or place: citation.conferenceplace, citationconferenceplace
    published_date: date.issued, issued
    or published_date: date, date.created, created, date.copyright, datecopyrighted, publicationyear
    accepted_date: dateaccepted, date.accepted
    deposited_date: date.accessioned
    visibility: accessrights, rights.accessrights, rights.access, rights.accesslevel, description.accessrights
    visibility: identifier.accessrights, access.rights, access.level, others.access-status
    language: language, language.iso, language.rfc3066
    identifier: identifier, identifier.uri, identifier.other, identifier.govdoc, identifier.urn, alternateidentifier
    identifier pmid: identifier.pmid
    doi: identifier.doi
    isbn numbers: identifier.isbn
    issn numbers: identifier.issn, identifier.eissn, source.issn, relation.issn
    related_url: identifier.url, relation.uri
    based_near: coverage, coverage.spatial, spatial, geolocationplace
    rights: rights.uri, license, licensecondition
    or rights: rights, rights.license, others.cc.uri
    source: source
    container: relation.journal, source.journal, source.title, citation.title, citationtitle
    or container: relation.ispartof, ispartof
    series: relation.ispartofseries
    volume: source.volume, identifier.volume, citation.volume, citationvolume
    issue: source.issue, identifier.issue, citation.issue, citationissue
    pages: identifier.pagenumber
    first_page: citation.startpage, citation.spage, citationstartpage
    last_page: citation.endpage, citation.epage, citationendpage
    edition: citation.edition, citationedition
    version_name: description.version, type.version, version
    genre: type, resourcetype
    funding funders: description.sponsorship, contributor.funder
    funding: fundingreference
    degree: degree.name, thesis.degree.name, type.qualificationname
    extent pages: format.extent, extent
    carrier: format.medium, medium
    refereed status: description.peerreviewed, peerreviewed, eprint.status
""")
# Scripts rely on a sheet's subjects being keywords, and on its addresses being links.
_IN_SHEETS = by_label("""
    keyword: subject, subject.other
    related_url links: identifier.uri, identifier.url
""")

_LANGUAGE = re.compile(r" ?\[[^\]]*\]$")
_SCHEMA = re.compile(r"(?:dc|dcterms|dct|terms|datacite|oaire)\.|(?:local|thesis)\.(?=.*\.)")
_STANDARD_NUMBER = re.compile(r"\w+\.(identifier\.(?:doi|is[bs]n))")
_ROLE = re.compile(r"advis|supervis|member|chair|referee|examiner|mentor|tutor|director|editor")
_EMBARGO = re.compile(r"embargo|\blift(?:date)?$")
_ABOUT_AN_EMBARGO = re.compile(r"reason|start|begin|note|comment|justif|contact|request")
_PRIVATE = re.compile(
    r"provenance|e-?mail|\bmail\b|\b(?:tele)?phone|birthdate|\b(?:private|internal|admin|staff)(?:notes?)?\b"
)
_BOOKKEEPING = re.compile(
    r"(?:dspace|cris|eperson|workflow|bundle|others|repository)\.|relationship\.type"
    r"|bundles\..*\.(?:name|url|description)$|file$|nameidentifier$"
)
_OF_NO_USE = re.compile(r"bundles\.|license\.bin$|oai_datacite\.|.*\.(?:authority|confidence)$")


@lru_cache(maxsize=4096)
def term_of(label: str) -> str:
    """Without its case, its language and a schema that adds nothing: "dc.date.Issued[en]" is "date.issued"."""
    plain = _LANGUAGE.sub("", label[:200].strip().lower()).replace(":", ".", 1)
    return plain[found.end() :] if (found := _SCHEMA.match(plain)) else plain


@lru_cache(maxsize=4096)
def target_for(label: str, in_sheet: bool = False) -> str:
    """A target of `mapping.targets`; or HISTORY, BOOKKEEPING or LEFT_OUT for what guests are not shown."""
    term = term_of(label)
    if in_sheet:
        term = term.removeprefix("local.")
    if target := (in_sheet and _IN_SHEETS.get(term)) or _TARGETS.get(term):
        return target
    if _PRIVATE.search(term):
        return HISTORY
    if _EMBARGO.search(term) and not _ABOUT_AN_EMBARGO.search(term):
        return "embargo_until"
    if _is_bookkeeping(label, term):
        return BOOKKEEPING
    if _OF_NO_USE.match(term):
        return LEFT_OUT
    if found := _STANDARD_NUMBER.fullmatch(term):
        return _TARGETS[found[1]]
    element, _, qualifier = term.partition(".")
    if element == "contributor" and (known_role(qualifier) or _ROLE.search(qualifier)):
        return in_role("contributor", qualifier)
    return "subject" if element == "subject" else "extra"


def _is_bookkeeping(label: str, term: str) -> bool:
    # The schema "relation" holds the UUIDs of linked entities, unlike the element in "dc.relation".
    return bool(_BOOKKEEPING.match(term)) or label.lower().startswith("relation.is")
