"""Finds a record's own handle or EPrints address among those that it gives, never one that it only cites."""

import re
from collections.abc import Sequence

from editdesk.formats.dublin_core.terms import Statement, term_of
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.raw_text import written_doi
from editdesk.model.metadata.old_addresses import (
    EPRINT,
    HANDLE,
    OAI,
    OLD_ADDRESS,
    addresses_of,
    eprint_address,
    handle_address,
    read_address,
)

OAI_IDENTIFIER = "oai.identifier"
"""The label for the identifier in a record's header."""
_BARE_HANDLE = re.compile(r"(?!10\.)\d+(?:\.\w+)*/[^\s/]+")
_STATED_HANDLES = ("handle", "others.handle", "identifier.handle")
_TYPES_OF_EPRINTS = ("PeerReviewed", "NonPeerReviewed")
_EPRINT_PAGE = re.compile(r"https?://[^/]+/\d+/|.*/id/eprint/\d+/?")


def add_own_addresses(builder: Builder, statements: Sequence[Statement]) -> None:
    identifier = next((text for label, text in statements if label == OAI_IDENTIFIER), "")
    if not any(address.kind == HANDLE for address in addresses_of(builder.values)):
        _add_handle(builder, statements, identifier)
    if page := _eprint_page(statements, identifier):
        builder.add(OLD_ADDRESS, page[1], page[0])
    builder.add(OLD_ADDRESS, identifier, OAI_IDENTIFIER)


def doi_of_eprint(statements: Sequence[Statement]) -> Statement | None:
    """EPrints gives a work's own DOI as a relation. From anywhere else, a relation is to another work."""
    identifier = next((text for label, text in statements if label == OAI_IDENTIFIER), "")
    if not _has_type_of_eprints(statements) and not _eprint_page(statements, identifier):
        return None
    # The last is its id_number, which is more often right than its official_url.
    related = ((label, written_doi(text)) for label, text in reversed(statements) if term_of(label) == "relation")
    return next(((label, doi) for label, doi in related if doi), None)


def _add_handle(builder: Builder, statements: Sequence[Statement], identifier: str) -> None:
    # Among plain identifiers, only a repository's own reply can be trusted to give the record's own.
    terms = ("identifier.uri", "identifier") if identifier else ("identifier.uri",)
    linked: dict[str, tuple[str, str]] = {}
    for label, text in statements:
        if term_of(label) in terms and (handle := _handle_in(text)):
            site = text.partition("/handle/")[0] if "/handle/" in text else ""
            linked[handle] = label, site or linked.get(handle, ("", ""))[1]
    oai = address if (address := read_address(identifier)) and address.kind == OAI else None
    stated = [(label, text) for label, text in statements if term_of(label) in _STATED_HANDLES]
    stated += [(OAI_IDENTIFIER, oai.number)] if oai else []
    own = [(label, handle) for label, text in stated if (handle := _handle_in(text) or _handle_in(f"hdl:{text}"))]
    own = own[:1] or _only_one(linked, builder.values.get("collections", ()))
    for label, handle in own:
        host = f"https://{oai.repository}" if oai and "." in oai.repository else ""
        # A registered prefix names its repository, and then every route gives the same text.
        is_registered = (read := read_address(handle_address(handle))) and read.repository
        site = "" if is_registered else linked.get(handle, ("", ""))[1] or host
        builder.add(OLD_ADDRESS, handle_address(handle, site), label)


def _only_one(linked: dict[str, tuple[str, str]], collections: Sequence[str]) -> list[Statement]:
    """Of several, the one with the prefix of the record's collections. If that leaves a doubt, none."""
    prefixes = {collection.partition("/")[0] for collection in collections}
    handles = [handle for handle in linked if len(linked) == 1 or handle.partition("/")[0] in prefixes]
    return [(linked[handles[0]][0], handles[0])] if len(handles) == 1 else []


def _handle_in(text: str) -> str | None:
    address = read_address(text) if len(text) < 500 else None
    return address.number if address and address.kind == HANDLE and _BARE_HANDLE.fullmatch(address.number) else None


def _has_type_of_eprints(statements: Sequence[Statement]) -> bool:
    return any(text in _TYPES_OF_EPRINTS and term_of(label) == "type" for label, text in statements)


def _eprint_page(statements: Sequence[Statement], identifier: str) -> Statement | None:
    """The address of its page, which has the number that its OAI identifier has."""
    number = identifier.rpartition(":")[2]
    for label, text in statements if number.isdecimal() else ():
        if term_of(label) in ("relation", "identifier") and text.rstrip("/").endswith(f"/{number}"):
            address = None if written_doi(text) or len(text) > 500 else read_address(text)
            is_eprints = _EPRINT_PAGE.fullmatch(text) or _has_type_of_eprints(statements)
            if address and address.kind == EPRINT and is_eprints:
                site = text.rstrip("/").removesuffix(f"/{number}").removesuffix("/id/eprint")
                return label, eprint_address(number, site)
    return None
