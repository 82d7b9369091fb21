"""The public catalogue as a repository of OAI-PMH 2.0."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime

from editdesk.desk.core.session import Session
from editdesk.desk.site import changes
from editdesk.desk.site.exports import outgoing, stamped_terms
from editdesk.formats.oai import replies
from editdesk.formats.oai.metadata_formats import METADATA_FORMATS, MetadataFormat
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.json_shapes import time_json
from editdesk.model.results.site import Stamped
from editdesk.model.site.facets import OF_SETS, Facet
from editdesk.model.site.oai_requests import (
    OaiError,
    OaiRequest,
    Verb,
    bad_token,
    moment,
    read_request,
    resumed,
    token_for,
)

RECORDS_ON_A_PAGE, HEADERS_ON_A_PAGE, SETS_ON_A_PAGE = 100, 500, 500
BYTES_ON_A_PAGE = 2_000_000
"""A page ends with the record that takes it past this."""
_READ_AT_ONCE = 25
_BEFORE_ANY_RECORD = datetime(1970, 1, 1, tzinfo=UTC)
_log = logging.getLogger(__name__)


def answer(session: Session, arguments: Sequence[tuple[str, str]]) -> bytes:
    """The reply to a request with these names and values. What the protocol calls an error is one too."""
    # Before anything is read, since a harvester next asks for what has changed from this time on.
    guest, now = session.as_guest(), session.now()
    echoed = {}
    try:
        request = read_request(arguments)
        echoed = request.echoed
        content = replies.answer_to(request.verb, _VERBS[request.verb](guest, request))
    except OaiError as fault:
        content = replies.error(fault)
    return replies.reply(now, guest.settings.site.addresses, echoed, content)


def _identify(guest: Session, _: OaiRequest) -> Iterable[str]:
    return replies.identity(guest.settings.site, changes.earliest_stamp(guest) or _BEFORE_ANY_RECORD)


def _list_metadata_formats(guest: Session, request: OaiRequest) -> Iterable[str]:
    if "identifier" in request.arguments:
        _identified(guest, request, with_record=False)
    return replies.metadata_formats()


def _list_sets(guest: Session, request: OaiRequest) -> Iterator[str]:
    base_url = guest.settings.site.addresses.oai
    began, place = resumed(request, base_url)
    if place and place[0] not in OF_SETS:
        raise bad_token()
    found, following = changes.sets(guest, (Facet(place[0]), place[1]) if place else None, SETS_ON_A_PAGE)
    if not found:
        raise bad_token() if place else OaiError("noSetHierarchy", "There are no sets, since there are no records.")
    yield from map(replies.one_set, found)
    yield replies.resumption(token_for(began, following, base_url) if following else "", bool(place))


def _get_record(guest: Session, request: OaiRequest) -> Iterable[str]:
    metadata_format = _format_of(request)
    return [
        _record(guest, _identified(guest, request, with_record=True), metadata_format, stamped_terms(guest.terms()))
    ]


def _list(guest: Session, request: OaiRequest) -> Iterator[str]:
    base_url = guest.settings.site.addresses.oai
    began, place = resumed(request, base_url)
    metadata_format = _format_of(began)
    try:
        after = (moment(place[0]), place[1]) if place else None
    except ValueError:
        raise bad_token() from None
    wanted = changes.Wanted(began.since, began.until, began.arguments.get("set"), after)
    is_whole = request.verb is Verb.LIST_RECORDS
    most, terms = RECORDS_ON_A_PAGE if is_whole else HEADERS_ON_A_PAGE, stamped_terms(guest.terms())
    last, size, token = None, 0, ""
    for number, one in enumerate(_in_order(guest, wanted, most + 1, terms if is_whole else None)):
        if last and (number == most or size > BYTES_ON_A_PAGE):
            token = token_for(began, (time_json(last.stamp), last.id), base_url)
            break
        item = (
            _record(guest, one, metadata_format, terms)
            if is_whole
            else replies.header(one, guest.settings.site.addresses)
        )
        last, size = one, size + len(item.encode())
        yield item
    if not last:
        raise OaiError("noRecordsMatch", "No record fits those arguments.")
    yield replies.resumption(token, bool(place))


def _in_order(guest: Session, wanted: changes.Wanted, most: int, terms: Terms | None) -> Iterator[Stamped]:
    """With `terms`, the records too. They may be large, so only a few are held at once."""
    while most:
        limit = min(most, _READ_AT_ONCE) if terms else most
        found = changes.changes(guest, wanted, limit, with_records=bool(terms))
        if terms:
            terms.read_ahead([one.record.values for one in found if one.record])
        yield from found
        if len(found) < limit:
            return
        most, wanted = most - limit, replace(wanted, after=(found[-1].stamp, found[-1].id))


def _format_of(request: OaiRequest) -> MetadataFormat:
    if found := METADATA_FORMATS.get(request.arguments["metadataPrefix"]):
        return found
    raise OaiError("cannotDisseminateFormat", f"The formats are {', '.join(METADATA_FORMATS)}.")


def _identified(guest: Session, request: OaiRequest, with_record: bool) -> Stamped:
    record_id = guest.settings.site.addresses.record_id_in(request.arguments["identifier"])
    if record_id and (found := changes.stamped(guest, record_id, with_record)):
        return found
    raise OaiError("idDoesNotExist", "No record has that identifier.")


def _record(guest: Session, one: Stamped, metadata_format: MetadataFormat, terms: Terms) -> str:
    return replies.record(one, guest.settings.site.addresses, _metadata(guest, one, metadata_format, terms))


def _metadata(guest: Session, one: Stamped, metadata_format: MetadataFormat, terms: Terms) -> str:
    if not one.record:
        return ""
    whole = outgoing(guest, one.record)
    try:
        return metadata_format.element(whole, terms)
    except (LookupError, TypeError, ValueError, AttributeError):
        # Every harvest would otherwise stop at this record, and never reach those after it.
        _log.exception("Harvesters get only the title and address of %s, whose values cannot be written.", one.id)
        return metadata_format.element(replace(whole, values={"title": one.record.title}), terms)


_VERBS: dict[Verb, Callable[[Session, OaiRequest], Iterable[str]]] = {
    Verb.IDENTIFY: _identify,
    Verb.LIST_METADATA_FORMATS: _list_metadata_formats,
    Verb.LIST_SETS: _list_sets,
    Verb.GET_RECORD: _get_record,
    Verb.LIST_IDENTIFIERS: _list,
    Verb.LIST_RECORDS: _list,
}
