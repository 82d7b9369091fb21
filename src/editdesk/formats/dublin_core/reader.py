"""Maps Dublin Core statements, from any XML wrapper or from a web page, to records."""

import re
from collections.abc import Collection, Iterable, Iterator

from editdesk.formats.dublin_core.entities import is_a_work as is_a_work
from editdesk.formats.dublin_core.shared_terms import SHARED_TERMS
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import unreadable
from editdesk.formats.mapping.raw_text import unescaped, with_dates_tagged, without_markup, written_doi
from editdesk.formats.mapping.remarks import says_reviewed
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.formats.mapping.targets import ACCESS_FIELDS, Entry, by_label, field_of, fill, in_role
from editdesk.formats.mapping.type_names import work_type_named
from editdesk.formats.streams.safe_xml import (
    PREFIX,
    Element,
    Piece,
    XmlSplitter,
    child_text,
    head_of,
    local_name,
    text_of,
)
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.field_text import split_entry
from editdesk.model.metadata.roles import known_role
from editdesk.model.results.exchange import Incoming
from editdesk.model.text import one_line

READABLE_PREFIXES = ("dim", "xoai", "qdc", "oai_dc")
"""The metadata formats of OAI-PMH that `incoming_from` reads, best first."""
_OAI = re.compile(rf"<{PREFIX}(?:OAI-PMH[\s>]|record[^<>]{{0,500}}>\s*<{PREFIX}header[\s>/])")
_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(/?)(?:([\w.-]{1,40}):)?([A-Za-z_][\w.-]{0,80})([^<>]*)>", re.S)
_STATEMENTS = frozenset(
    {"title", "creator", "identifier", "subject", "date", "contributor", "dcvalue", "field", "element"}
)
_CONTAINERS = frozenset({"dc", "qualifieddc", "dim", "dublin_core"})
_RDF_LISTS = frozenset({"Bag", "Seq", "Alt"})
_NOTHING_TO_LIST = "noRecordsMatch"
NOT_PUBLIC = "Not public."
RESTRICTED_ACCESS = "info:eu-repo/semantics/restrictedAccess"
EMBARGO_END = "info:eu-repo/date/embargoEnd/"

_TARGETS = SHARED_TERMS | by_label("""
    title variants: title
    alternate_title: title.alternative, alternative, title.translated
    subtitle: title.subtitle
    creators: creator, contributor.author, creator.personalname, author
    creators organisations: creator.corporatename
    contributor: contributor
    subject: subject
    keyword: subject.keyword, subject.keywords
    description: description.abstract, abstract
    or description: description
    publisher: publisher
    place: publisher.place
    published_date: date.issued, issued
    or published_date: date, date.created, created, date.copyright, datecopyrighted
    embargo_until: date.embargo, date.embargountil, date.embargoend, embargo.liftdate, embargo.lift
    language: language, language.iso, language.rfc3066
    identifier: identifier, identifier.uri, identifier.other, identifier.govdoc, identifier.urn
    identifier pmid: identifier.pmid
    doi: identifier.doi
    isbn numbers: identifier.isbn
    issn numbers: identifier.issn, identifier.eissn, source.issn
    related_url: identifier.url, relation.uri
    based_near: coverage, coverage.spatial, spatial
    rights: rights.uri, license
    or rights: rights, rights.license
    source: source
    container: relation.journal, source.journal, source.title
    or container: relation.ispartof, ispartof
    series: relation.ispartofseries
    volume: source.volume, identifier.volume, citation.volume
    issue: source.issue, identifier.issue, citation.issue
    pages: identifier.pagenumber
    version_name: description.version, type.version
    genre: type
""")
DESCRIBED = ("accepted_date", "refereed", "degree", "funding", "extent", "carrier", "note")
"""Simple Dublin Core has no element for these, so they are descriptions that begin with their labels."""
_DESCRIBED = {BUILT_IN[name].label: name for name in DESCRIBED}
_OWN_LABELS = re.compile(r'<records labels="([^"]*)">')
_SCHEMA = re.compile(r"^(?:dc|dcterms|dct|terms)\.")
_ADDRESS = re.compile(r"(?:https?|ftp)://\S+")
_STANDARD_NUMBER = re.compile(r"(?:urn:|info:eu-repo/semantics/altIdentifier/)?[ep]?(is[bs]n)[:/ ] ?(.+)", re.I)
_BARE_ISSN = re.compile(r"\d{4}-\d{3}[\dX]")
_OWN_DOI = "info:eu-repo/semantics/altIdentifier/doi/"
# As Open Journal Systems cites an article: "Hedgerow Studies; Vol. 3 No. 2 (2019): Spring; 12-19".
_IN_JOURNAL = re.compile(r"(.{1,500}?); Vol\.? ?([^\s,;:]+)(?:,? N[or]\.? ?([^\s;:]+))?([^;]*)(?:; (.+))?")
_IN_CONTAINER = re.compile(r"In: (.{1,500}?)(?:; vol\. ([^;]+))?(?:; no\. ([^;]+))?(?:; pp\. ([^;]+))?")
_TYPE_PREFIX = re.compile(r"^(?:info:eu-repo/semantics/|doc-type:|https?://purl\.org/dc/dcmitype/)")
_TYPES = {
    "conference or workshop item": "conference_proceeding",
    "thesis or dissertation": "thesis",
    "electronic thesis or dissertation": "thesis",
}
_WRAPPED = re.compile(r"(?<=\S) ?\n[ \t]{2,}(?=\S)")  # a line break that only lays out the XML
_MOST_WORDS_IN_IDENTIFIER = 5


def read_dc(source: Source) -> Iterator[Incoming]:
    head = head_of(source)
    pieces = XmlSplitter(source, ["record", "error"] if _OAI.search(head) else [_record_name(head)])
    labels = split_entry(unescaped(found[1])) if (found := _OWN_LABELS.search(head)) else ()
    return filter(None, (incoming_from(piece, source, labels) for piece in pieces))


def _record_name(head: str) -> str:
    """No standard names a record's element, so this takes the parent of the first statement."""
    tags = [found.groups() for found in _TAG.finditer(head) if found[3]]
    if container := next((name for _, _, name, _ in tags if name in _CONTAINERS), None):
        return str(container)
    any_prefixed = any(prefix in ("dc", "dcterms") for _, prefix, _, _ in tags)
    path: list[str] = []
    for is_end, prefix, name, attributes in tags:
        if is_end:
            del path[-1:]
        elif path and (prefix in ("dc", "dcterms") if any_prefixed else name in _STATEMENTS):
            return path[-1]
        elif not attributes.endswith("/"):
            path.append(name)
    return "dc"


def incoming_from(piece: Piece, source: Source, own_labels: Collection[str] = ()) -> Incoming | None:
    """None for a deleted or an empty record. An OAI-PMH error is raised.

    `own_labels` are those with which our export says that it begins the descriptions that hold local fields.
    """
    element = piece.element
    if local_name(element) == "error":
        if element.get("code") == _NOTHING_TO_LIST:
            return None
        said = one_line(f"{element.get('code', '')} {text_of(element)}")[:200].rstrip(".")
        raise BadInput(f"The repository answered with an error ({said}); check the address, the set and the dates.")
    header = element.find("{*}header")
    if header is not None and header.get("status") == "deleted":
        return None
    builder = Builder(source, piece.place)
    holders = [element] if header is None else [child for child in element if child is not header]
    statements = [statement for holder in holders for statement in statements_in(holder)]
    if not is_a_work(source, piece.place, statements):
        return None
    reason = fill_from_terms(builder, statements, own_labels)
    if header is not None and builder.values:
        builder.add("identifier", child_text(header, "identifier"))
        for child in header:
            if local_name(child) != "identifier":
                builder.keep(f"oai.{local_name(child)}", text_of(child))
    if element.find(".//{*}dim[@withdrawn='true']") is not None or element.get("withdrawn") == "true":
        reason = "it is withdrawn in DSpace"
    return builder.finish(not_public=reason)


def statements_in(holder: Element, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    for element in holder:
        name = local_name(element)
        if element.get("element"):  # DSpace's dim, and the dublin_core.xml of its archive format
            parts = (element.get("mdschema") or holder.get("schema", "dc"), element.get("element"))
            qualifier = element.get("qualifier", "")
            yield ".".join(parts if qualifier in ("", "none") else (*parts, qualifier)), text_of(element)
        elif name == "element" and element.get("name"):  # DSpace's xoai, where the last step is the language
            yield from statements_in(element, (*path, element.get("name")))
        elif name == "field" and path:
            is_value = element.get("name") == "value"
            yield ".".join(path[:-1] if is_value else (*path, element.get("name", ""))), text_of(element)
        elif not _is_dublin_core(element):
            if len(element):
                yield from statements_in(element)
            else:
                yield _label(element), text_of(element)
        elif len(element) and local_name(element[0]) in _RDF_LISTS:
            yield from ((_label(element), text_of(item)) for item in element[0])
        else:
            link = next((text for key, text in element.items() if key.endswith("}resource")), "")
            yield _label(element), text_of(element).strip() or link


def _is_dublin_core(element: Element) -> bool:
    is_in_namespace = element.prefix in ("dc", "dcterms") or "purl.org/dc/" in element.tag
    return is_in_namespace and local_name(element) not in _CONTAINERS


def _label(element: Element) -> str:
    is_foreign = element.prefix and not _is_dublin_core(element) and not element.tag.startswith("{urn:")
    return f"{element.prefix if is_foreign else 'dc'}.{local_name(element)}"


def fill_from_terms(
    builder: Builder, statements: Iterable[tuple[str, str]], own_labels: Collection[str] = ()
) -> str | None:
    """Takes labels such as "dc.date.issued" with their texts. Returns the reason if the record is not public."""
    entries = [
        entry
        for label, text in statements
        if text.strip()
        for entry in _placed(builder, label, text.strip(), own_labels)
    ]
    # Without qualifiers, the abstract is the longest description, and DSpace's ingest timestamps rank last as dates.
    entries.sort(key=lambda entry: (entry[0] == "or description" and -len(entry[2]), _is_moment(entry)))
    fill(builder, entries)
    targets = {target for target, _, _ in entries}
    if "embargo_until" in targets and "embargo_until" not in builder.values:
        return unreadable("embargo_until")
    return "its source marks it as not public" if any(text == NOT_PUBLIC for _, _, text in entries) else None


def _is_moment(entry: Entry) -> bool:
    return entry[0] == "or published_date" and ":" in entry[2]


def _placed(builder: Builder, label: str, text: str, own_labels: Collection[str]) -> list[Entry]:
    entries = _entries(label, text)
    target, own_label, _ = entries[0]
    if target == "or description" and (labelled := _labelled(text, own_labels)):
        return [labelled]
    is_about_access = field_of(target) in ACCESS_FIELDS or text == NOT_PUBLIC
    if builder.claimant(label) and own_label == label and not is_about_access:
        # The text as it stands, not the parts that it would be read as.
        return [
            ("extra", label, text),
            *(("work_type", label, word) for usual, _, word in entries if usual == "or work_type"),
        ]
    return entries


def _labelled(text: str, own_labels: Collection[str]) -> Entry | None:
    """A description such as "Degree: PhD"."""
    if own := next((label for label in own_labels if text.startswith(f"{label}: ")), None):
        return "extra", own, text.removeprefix(f"{own}: ")
    label, _, rest = text.partition(": ")
    return (_DESCRIBED[label], label, rest) if label in _DESCRIBED and rest and "\n" not in rest else None


def _entries(label: str, text: str) -> list[Entry]:
    term = _SCHEMA.sub("", label.lower())
    if term in ("description.provenance", "provenance"):
        return [("extra", STAFF_ONLY + label, text)]
    if text.startswith(EMBARGO_END):
        return [("embargo_until", label, text.removeprefix(EMBARGO_END))]
    target = _TARGETS.get(term) or ("subject" if term.startswith("subject.") else "extra")
    if target == "extra" and term.startswith("contributor.") and (role := known_role(term.partition(".")[2])):
        return [(in_role("contributor", role), label, with_dates_tagged(text))]
    if target in ("creators", "contributor"):
        return [(target, label, with_dates_tagged(text))]
    if target in ("title variants", "description", "or description"):
        return [(target, label, _WRAPPED.sub(" ", without_markup(text)))]
    if target == "genre":
        return _type(label, text)
    if target == "or rights":
        if text == RESTRICTED_ACCESS:
            return [("visibility", label, "institution")]
        is_about_access = text.startswith("info:eu-repo/") or text == NOT_PUBLIC
        return [("extra" if is_about_access else "rights" if _ADDRESS.fullmatch(text) else target, label, text)]
    if target in ("identifier", "source") or term == "relation":
        return _reference(target, label, text)
    if target == "or container" and (_ADDRESS.fullmatch(text) or text.startswith("urn:")):
        return [("extra", label, text)]
    return [(target, label, text)]


def _type(label: str, text: str) -> list[Entry]:
    name = _TYPE_PREFIX.sub("", text)
    if name.endswith("Version") and name != text:
        return [("version_name", label, name)]
    if says_reviewed(name):
        return [("refereed status", label, name)]
    work_type, says_all = work_type_named(_TYPES.get(name.lower(), name))
    if work_type:
        return [("or work_type", label, work_type)] + [("or resource_type", label, name)] * (not says_all)
    return [("extra" if name.lower() in ("text", "nonpeerreviewed") else "or resource_type", label, text)]


def _reference(target: str, label: str, text: str) -> list[Entry]:
    """Maps an identifier, source or relation by its content, since each has many uses."""
    if number := _STANDARD_NUMBER.fullmatch(text):
        return [(f"{number[1].lower()} numbers", label, number[2])]
    if _BARE_ISSN.fullmatch(text):
        return [("issn", label, text)]
    if text.startswith(_OWN_DOI):
        return [("doi", label, text.removeprefix(_OWN_DOI))]
    if target == "identifier":
        if written_doi(text):
            return [("doi", label, text)]
        is_citation = len(text.split()) > _MOST_WORDS_IN_IDENTIFIER
        return [("extra" if is_citation else target, label, text)]
    if target == "source":
        if found := _IN_CONTAINER.fullmatch(text):
            parts = zip(("container", "volume", "issue", "pages"), found.groups(), strict=True)
            return [(name, label, part) for name, part in parts if part]
        if found := _IN_JOURNAL.fullmatch(text):
            parts = zip(("container", "volume", "issue", "pages"), found.group(1, 2, 3, 5), strict=True)
            return [("source", label, text), *((f"or {name}", label, part) for name, part in parts if part)]
        return [(target, label, text)]
    return [("related_url" if _ADDRESS.fullmatch(text) else "extra", label, text)]
