"""A record's files, in the shape of EPrints' documents."""

import re

from editdesk.quality.script.values import Choice, Day, Scope, Value

_CREATIVE_COMMONS = re.compile(r"creativecommons\.org/(?:licenses/([a-z-]+)/([0-9])|publicdomain/)")
_SECURITY = {
    "public": Choice("public"),
    "institution": Choice("validuser", "institution", label="institution"),
    "restricted": Choice("staffonly", "restricted", label="restricted"),
}


class Document(dict[str, Value]):
    is_public = False


def security(scope: Scope) -> Choice:
    embargoed = scope.values.get("embargo_until", "") > scope.today.isoformat()
    if embargoed or scope.values.get("confidential") or scope.record.registry_status == "in_development":
        return _SECURITY["restricted"]
    return _SECURITY.get(scope.record.visibility, _SECURITY["restricted"])


def _licence(rights: str | None) -> str | None:
    if not rights or not (match := _CREATIVE_COMMONS.search(rights)):
        return rights
    if not match[1]:
        return Choice("cc_public_domain", rights)
    name = "cc_" + match[1].replace("-", "_")
    return Choice(name + ("_4" if match[2] == "4" else ""), name, rights)


def _format(media_type: str) -> Choice:
    """Newer EPrints sites test for a broad kind, and older ones for the media type."""
    kind = media_type.partition("/")[0]
    if media_type.endswith(("/pdf", "/msword", "/rtf", ".document", ".text")):
        kind = "text"
    return Choice(kind if kind in ("text", "image", "audio", "video") else "other", media_type)


def documents(scope: Scope) -> list[Document]:
    if not scope.record.files:
        return []
    embargo, languages = scope.values.get("embargo_until"), scope.values.get("language")
    shared = {
        "security": security(scope),
        "date_embargo": Day(embargo) if embargo else None,
        "license": _licence(scope.values.get("rights")),
        "language": languages[0] if languages else None,
    }
    found = []
    for file in scope.record.files:
        media_type = file.get("media_type") or ""
        document = Document(file, **shared, main=file.get("name"), mime_type=media_type, format=_format(media_type))
        document.is_public = shared["security"] == "public" and scope.record.area == "live"
        found.append(document)
    return found
