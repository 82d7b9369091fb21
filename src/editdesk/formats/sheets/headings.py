"""Maps column headings to fields: ours, and those of common databases and repositories."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from editdesk.formats.dublin_core.terms import target_for
from editdesk.formats.mapping.staff_values import STAFF_ONLY, field_for
from editdesk.formats.mapping.targets import ACCESS_FIELDS, by_label, field_of, target_of
from editdesk.formats.streams.source import Source
from editdesk.formats.tagged import web_of_science
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import BUILT_IN, Fields, label_key
from editdesk.model.metadata.fields import Field
from editdesk.model.results.import_account import BOOKKEEPING, HISTORY, LEFT_OUT
from editdesk.model.text import clean_line, fold, one_line

HEADER_SEARCH_ROWS = 50
ID, REVISION = "id", "revision"


def key_of(heading: str) -> str:
    """The heading without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", fold(heading[:200]))


_OWN = {name: f"{name} list" if field.repeats else name for name, field in BUILT_IN.items()} | {
    "extra": "extra entry",
    "work_type": "type",
    "issn": "issn numbers",
    "isbn": "isbn numbers",
    "refereed": "refereed status",
}
_OTHERS = by_label("""
    title: article title, title primary, primary title, document title, item title, titel, titre, titulo
    alternate_title: original title, original foreign title, translated title, alternative title, short title
    alternate_title: shortened title
    creators list: author, authors, author s, author names, authors primary, creator, author full names, first authors
    creators list: additional authors, autor, autoren, auteur, auteurs, autores
    creators organisations: group authors, corporate author, corporate authors
    creators with affiliations: authors with affiliations
    contributor list as editor: editor, editors, book editors
    contributor list as series editor: series editor
    contributor list as translator: translator
    contributor list: authors secondary, authors tertiary, authors quaternary, authors quinary
    year: year, publication year, pub year, year published, year of publication, jahr, annee, ano
    month: month
    day: day
    date: date, publication date, date of publication, date published, published, pub date, issued, date issued
    date: pub month day, pub date free from, pub date free form, datum, fecha
    container: journal, journal title, journal name, source title, publication title, periodical full, journal book
    container: book title, publication, container title
    or container: title secondary, secondary title, periodical abbrev, journal abbreviation, abbreviated source title
    or container: venue
    series: series title, book series title, title tertiary
    volume: vol, journal volume
    issue: journal issue, issue number
    or issue: number
    pages: page range, pagination
    first_page: first page, page start, start page
    last_page: last page, page end, end page, other pages
    or pages: art no, article number
    publisher: book publisher, verlag
    place: place of publication, place published, publisher city
    issn numbers: issns, eissn
    isbn numbers: isbns, isbn 10, isbn 13
    issn or isbn: issn isbn, isbn issn
    doi: item doi
    description: abstract, abstract note
    or description: summary
    keyword list: author keywords, keywords plus, manual tags, automatic tags
    keyword commas: keywords, tags
    subject list: index keywords, mesh terms, subject terms
    subject commas: emtree drug index terms, emtree drug index terms major focus, emtree medical index terms
    subject commas: emtree medical index terms major focus
    language commas: language of original document, article language
    related_url links: url, urls, link, links, plink, full text link
    identifier list: accession number, eid, handle, pui, ut unique wos id
    identifier pmid: pmid, pubmed id, medline pmid
    identifier pmcid: pmcid
    type: item type, reference type
    genre: type, document type, publication type, doctype, doctypes, content type
    rights: license, licence
    version_name: version
    citation: citation
    note remark: notes
    funding funders: funding details, funding orgs, funder, funders, sponsorship
    extent pages: page count, number of pages, num pages, total pages
    carrier: medium
    degree: degree name, thesis name, qualification
    accepted_date: date accepted, acceptance date, date of acceptance
    refereed status: peer reviewed
""")
_TARGETS = (
    {key_of(field.label): _OWN[name] for name, field in BUILT_IN.items()}
    | {key_of(name): target for name, target in _OWN.items()}
    | {key_of(heading): target for heading, target in _OTHERS.items()}
)
# A heading that only one producer uses, and the headings that then mean something else.
_BY_PRODUCER = {
    "authorfullnames": {  # Scopus, Web of Science
        "authors": "or creators list",
        "publicationtype": "or type",
        "addresses": "creators addresses",
    },
    "authornames": {"authorkeywords": "keyword commas"},  # Embase
    "abstractnote": {"extra": "extra", "notes": "extra", "type": "resource_type"},  # Zotero, whose notes are personal
    "itemdoi": {"authors": "creators run together"},  # Springer
    "longdbname": {"contributors": "creators list", "source": "container"},  # EBSCO
}
_TITLES_OF_WHOLES = frozenset({"booktitle", "publicationtitle", "journaltitle"})
_NUMBERED = frozenset({"author", "creator", "editor", "contributor", "keyword", "subject"})
_MONTH_FIRST_PRODUCERS = frozenset({"plink", "pubdatefreefrom", "pubmonthday"})  # EBSCO, RefWorks

_DSPACE_HEADING = re.compile(r"(\w+)[.:][\w-]+(?:\.[\w-][\w -]*)? ?(?:\[[^\]]*\])?")
_DSPACE_SCHEMAS = frozenset({"dc", "dcterms", "oaire", "datacite", "local", "thesis", "dspace", "eprint"})
_BESIDE_TERMS = {"collection": "collections value", "handle": "identifier value"} | dict.fromkeys(
    ("id", "action", "filename"), BOOKKEEPING
)
"""The columns of DSpace's sheets, and of those that are made into its archives, that are no fields of its registry."""


@dataclass(frozen=True)
class Column:
    heading: str
    target: str
    is_dspace: bool = False
    """Whether its cells hold several values between double bars."""
    is_term: bool = False
    """Whether its values are read as Dublin Core statements. Its target then only says where most of them go."""

    @property
    def field(self) -> str:
        return "extra" if self.target == BOOKKEEPING else field_of(self.target)

    @property
    def label(self) -> str:
        """For its values in `extra`."""
        return STAFF_ONLY * (self.is_dspace and target_for(self.heading, True) == HISTORY) + self.heading


def recognised(row: Sequence[str], source: Source) -> int:
    """Counts the cells that are known headings, or that the user has named."""
    if _is_wos(row):
        return len(row)
    named, brought_by = {key_of(heading) for heading in source.options.columns}, source.fields.brought_by
    return sum(
        key_of(cell) in _TARGETS
        or key_of(cell) in named
        or bool(_schema_of(cell) in _DSPACE_SCHEMAS or brought_by(cell[:200]))
        for cell in row
        if cell
    )


def puts_month_first(headings: Sequence[str]) -> bool:
    return not _MONTH_FIRST_PRODUCERS.isdisjoint(map(key_of, headings))


def columns_of(row: Sequence[str], chosen: Mapping[str, str], fields: Fields) -> list[Column]:
    headings = [clean_line(cell) or f"column {number}" for number, cell in enumerate(row, 1)]
    keys = [key_of(heading) for heading in headings]
    targets = (
        {key_of(tag): target for tag, target in web_of_science.TARGETS.items()} if _is_wos(row) else dict(_TARGETS)
    )
    for sign, meanings in _BY_PRODUCER.items():
        if sign in keys:
            targets |= meanings
    if not any(targets.get(key) == "title" for key in keys):
        targets |= dict.fromkeys([key for key in keys if key in _TITLES_OF_WHOLES][:1], "title")
    # Author 1, Author 2 and so on.
    targets |= {
        key: targets[stem] for key in keys if (stem := key.rstrip("0123456789")) in _NUMBERED and stem in targets
    }
    is_own = ID in keys and REVISION in keys
    is_dspace = not is_own and any(_schema_of(heading) in ("dc", "dcterms") for heading in headings)
    columns = [
        _as_declared(_dspace_column(heading, is_dspace) or Column(heading, targets.get(key, "extra")), fields, is_own)
        for heading, key in zip(headings, keys, strict=True)
    ]
    for heading, name in chosen.items():
        field = fields.named(name)
        places = [place for place, own in enumerate(headings) if own == heading]
        places = places or [place for place, key in enumerate(keys) if key == key_of(heading)]
        if not places:
            known = one_line(", ".join(headings))[:300]
            raise BadInput(f'The sheet has no column "{one_line(heading)}"; give --column one of {known}.')
        for place in places:
            # If both name one field, the guess is more exact: the last page, say.
            if columns[place].field != field.name:
                columns[place] = Column(headings[place], _target_for(field), columns[place].is_dspace)
    return columns


def _as_declared(column: Column, fields: Fields, is_own: bool) -> Column:
    """The desk's declarations overrule the guess, but nothing takes a column of our own export from its field."""
    heading = column.heading
    field = fields[heading] if is_own and heading in fields else field_for(column.label, fields)
    if not field or (field.name == column.field and not field.local):
        return column
    is_only_a_label = label_key(heading) not in fields.claimed and heading != field.name
    if is_only_a_label and heading.lower() in BUILT_IN:
        return column
    if column.is_term and label_key(heading) not in fields.claimed and column.field != "extra":
        return column  # as in XML, the field gets only what would go to `extra`
    is_term = column.is_term and (field.name == "embargo_until" or field.name not in ACCESS_FIELDS)
    return Column(heading, _target_for(field), column.is_dspace or bool(_schema_of(heading)), is_term)


def _target_for(field: Field) -> str:
    return target_of(field) if field.local else "extra" if field.name == "extra" else _OWN[field.name]


def _is_wos(row: Sequence[str]) -> bool:
    return {"PT", "AU", "TI"} <= {cell.strip().upper() for cell in row}


def _schema_of(heading: str) -> str:
    """Empty unless the heading has the form of DSpace's, such as dc.title[en]."""
    found = _DSPACE_HEADING.fullmatch(heading[:200].strip().lower())
    return found[1] if found else ""


def _dspace_column(heading: str, in_dspace_sheet: bool) -> Column | None:
    """In a sheet of DSpace's, a schema of the site's own counts too."""
    schema = _schema_of(heading)
    if schema in _DSPACE_SCHEMAS or (schema and in_dspace_sheet):
        target = target_for(heading, True)
        return Column(heading, "extra" if target in (HISTORY, BOOKKEEPING, LEFT_OUT) else target, True, True)
    if in_dspace_sheet and heading.lower() in _BESIDE_TERMS:
        return Column(heading, _BESIDE_TERMS[heading.lower()], is_dspace=True)
    return None
