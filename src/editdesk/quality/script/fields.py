"""The fields and files that a rule can read, under our names and EPrints'."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial

from editdesk.model.files.details import ACCESSES, CLOSED, FileDetails
from editdesk.model.files.eprints_codes import content_and_formatdesc, document_format, licence_code
from editdesk.model.metadata.eprints_fields import AREAS, RENAMED_TYPES, STATUSES
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.metadata.roles import EDITOR, eprints_type, has_roles, known_role
from editdesk.quality.script.by_kind import field_reader, name_row
from editdesk.quality.script.labels import first_set, label_readers
from editdesk.quality.script.values import Choice, Day, Login, Reader, Scope, Value

_TYPES_THAT_EPRINTS_LACKS = ("software", "map", "journal", "website")
_RENAMED = {
    "date": "published_date",
    "abstract": "description",
    "subjects": "subject",
    "publication": "container",
    "number": "issue",
    "pagerange": "pages",
    "place_of_pub": "place",
    "related_url_url": "related_url",
}
_CREATIVE_COMMONS = re.compile(r"creativecommons\.org/(?:licenses/([a-z-]+)/([0-9])|publicdomain/)")
_SECURITY = {
    "public": Choice("public"),
    "institution": Choice("validuser", "institution", label="institution"),
    "restricted": Choice("staffonly", "restricted", label="restricted"),
}
_AS_VISIBILITY = dict(zip(ACCESSES, _SECURITY, strict=True))


def _choice_reader(name: str, theirs: dict[str, str], *, in_our_words: bool) -> Reader:
    known = {
        ours: Choice(ours, other) if in_our_words else Choice(other, ours, label=ours) for ours, other in theirs.items()
    }
    if name == "area":
        return Reader(lambda scope: known.get(scope.record.area, scope.record.area or None))
    return Reader(lambda scope: known.get(word, word) if (word := scope.values.get(name)) else None, name)


def _people(scope: Scope, field: str) -> list[Name]:
    return [name for name in names_in(scope.values.get(field)) if not name.organisation]


def _editors(scope: Scope) -> list[Name]:
    contributors = _people(scope, "contributor")
    named = [name for name in (*_people(scope, "creators"), *contributors) if known_role(name.role) == EDITOR]
    return named if has_roles(scope.values.get("contributor")) else [*named, *contributors]


def _people_readers(theirs: str, ours: str, people: Callable[[Scope], list[Name]]) -> dict[str, Reader]:
    return {
        f"{theirs}_name": Reader(lambda scope: [person.stored for person in people(scope)], ours),
        f"{theirs}_id": Reader(lambda scope: [person.orcid or None for person in people(scope)], ours),
    }


def _contributors(scope: Scope) -> list[dict[str, Value]]:
    return [name_row(one) | {"type": eprints_type(one.role or "contributor")} for one in _people(scope, "contributor")]


def _moment(when: datetime | None) -> Day:
    if when is None:
        return Day()
    return Day((when.astimezone(UTC) if when.tzinfo else when).isoformat(" ", "seconds")[:19])


def _datestamp(scope: Scope) -> Day:
    deposited = scope.values.get("deposited_date")
    return Day(deposited) if deposited else _moment(scope.record.first_published)


def _full_text_status(scope: Scope) -> str:
    if not scope.record.files:
        return "none"
    return "public" if all(one["security"] == "public" for one in documents(scope)) else "restricted"


def _first(scope: Scope, field: str) -> str | None:
    return next(iter(scope.values.get(field, ())), None)


class Document(dict[str, Value]):
    is_public = False


def security(scope: Scope) -> Choice:
    embargoed = scope.values.get("embargo_until", "") > scope.today.isoformat()
    if embargoed or scope.values.get("confidential") or scope.record.registry_status == "in_development":
        return _SECURITY["restricted"]
    return _SECURITY.get(scope.record.visibility, _SECURITY["restricted"])


def _licence(rights: str | None) -> str | None:
    if not rights or not (match := _CREATIVE_COMMONS.search(rights)):
        return Choice(code, rights) if rights and (code := licence_code(rights)) else rights
    if not match[1]:
        return Choice("cc_public_domain", rights)
    name = "cc_" + match[1].replace("-", "_")
    return Choice(name + ("_4" if match[2] == "4" else ""), name, rights)


def _format(media_type: str) -> Choice:
    """Newer EPrints sites test for a broad kind, and older ones for the media type."""
    return Choice(document_format(media_type), media_type)


def documents(scope: Scope) -> list[Document]:
    if not scope.record.files:
        return []
    scope.has_read_files = True
    return [_document(scope, file) for file in scope.record.files]


def _document(scope: Scope, file: dict[str, Value]) -> Document:
    """Where the file says nothing itself, the record's values stand in."""
    values, details, media_type = scope.values, FileDetails.of(file), file.get("media_type") or ""
    own = _SECURITY[_AS_VISIBILITY[CLOSED if file.get("taken_down") else details.guard.access_on(scope.today)]]
    embargo = max(values.get("embargo_until", ""), details.embargo_until or "")
    content, formatdesc = content_and_formatdesc(details)
    document = Document(
        file,
        security=max(own, security(scope), key=list(_SECURITY.values()).index),
        date_embargo=Day(embargo) if embargo else None,
        license=_licence(details.licence or values.get("rights")),
        language=_first(scope, "language"),
        content=content,
        formatdesc=formatdesc,
        main=file.get("name"),
        mime_type=media_type,
        format=_format(media_type),
    )
    document.is_public = document["security"] == "public" and scope.record.area == "live"
    return document


_OURS = {
    "work_type": _choice_reader("work_type", RENAMED_TYPES, in_our_words=True),
    "publication_status": _choice_reader("publication_status", STATUSES, in_our_words=True),
    "visibility": Reader(lambda scope: scope.record.visibility, "visibility"),
    "id": Reader(lambda scope: scope.record.id),
    "area": _choice_reader("area", AREAS, in_our_words=True),
    "registry_status": Reader(lambda scope: scope.record.registry_status),
    "phase": Reader(lambda scope: scope.record.phase),
    "lifecycle_status": Reader(lambda scope: scope.record.lifecycle_status),
    "version": Reader(lambda scope: dict(scope.record.version or ())),
    "pending": Reader(lambda scope: dict(scope.record.pending or ())),
    "depositor": Reader(lambda scope: Login(scope.record.depositor) if scope.record.depositor else None),
    "files": Reader(documents),
}

_EPRINTS = {
    **_people_readers("creators", "creators", partial(_people, field="creators")),
    **_people_readers("contributors", "contributor", partial(_people, field="contributor")),
    **_people_readers("editors", "contributor", _editors),
    "contributors": Reader(_contributors, "contributor"),
    "contributors_type": Reader(lambda scope: [row["type"] for row in _contributors(scope)], "contributor"),
    "editors": Reader(lambda scope: [name_row(person) for person in _editors(scope)], "contributor"),
    "corp_creators": Reader(
        lambda scope: [name.organisation for name in names_in(scope.values.get("creators")) if name.organisation],
        "creators",
    ),
    "type": _choice_reader(
        "work_type", RENAMED_TYPES | dict.fromkeys(_TYPES_THAT_EPRINTS_LACKS, "other"), in_our_words=False
    ),
    "ispublished": _choice_reader("publication_status", STATUSES, in_our_words=False),
    "eprint_status": _choice_reader("area", AREAS, in_our_words=False),
    "keywords": Reader(lambda scope: ", ".join(scope.values.get("keyword", ())) or None, "keyword"),
    "id_number": Reader(lambda scope: scope.values.get("doi") or _first(scope, "identifier"), "doi"),
    "related_url_type": Reader(lambda scope: [None for _ in scope.values.get("related_url", ())], "related_url"),
    "full_text_status": Reader(_full_text_status),
    "metadata_visibility": Reader(
        lambda scope: "no_search" if scope.record.visibility == "restricted" else "show", "visibility"
    ),
    "eprintid": _OURS["id"],
    "rev_number": Reader(lambda scope: (scope.record.version or {}).get("number")),
    "userid": _OURS["depositor"],
    "datestamp": Reader(_datestamp),
    "lastmod": Reader(lambda scope: _moment(scope.record.modified)),
    "status_changed": Reader(lambda scope: _moment(scope.record.first_published or scope.record.created)),
    "documents": _OURS["files"],
    # Issues are kept apart from the record, so that no rule depends on what an earlier audit found.
    "item_issues": Reader(lambda scope: []),
    "item_issues_count": Reader(lambda scope: 0),
}


def readers_for(fields: Fields) -> dict[str, Reader]:
    """Everything that a rule can read on a desk with these fields. A local field outranks a name of EPrints'."""
    built_in = {name: field_reader(field) for name, field in fields.items() if not field.local}
    local = {field.name: field_reader(field) for field in fields.local}
    renamed = {theirs: _renamed_reader(fields, theirs, fields[ours]) for theirs, ours in _RENAMED.items()}
    return _EPRINTS | renamed | built_in | _OURS | local | label_readers(fields)


def _renamed_reader(fields: Fields, theirs: str, usual: Field) -> Reader:
    """If the desk imports it into another field, that one is read first."""
    by_code, chosen = theirs == "subjects", fields.brought_by(theirs) or usual
    if chosen is usual:
        return field_reader(usual, by_code)
    return Reader(
        partial(first_set, field_reader(chosen, by_code).read, field_reader(usual, by_code).read), chosen.name
    )
