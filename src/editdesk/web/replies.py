"""The headers of every reply, and the replies for what has moved or cannot be had."""

import logging
from http import HTTPStatus

from flask import Response
from werkzeug.exceptions import HTTPException

from editdesk.model.errors import DeskError, NotFound, Refused, Unavailable
from editdesk.model.record_ids import read_id
from editdesk.model.results.site import Moved
from editdesk.web.rendering import page

_COMMON_HEADERS = {
    # A browser may keep a copy, but asks before each use. So a takedown holds from the next request.
    "Cache-Control": "no-cache",
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self' data:; font-src data:; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
    ),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_NOT_KEPT = {"Cache-Control": "no-store"}
_STATUSES = {NotFound: 404, Refused: 429, Unavailable: 503}
"""The only thing that the rules refuse a guest of the site is one suggestion too many."""
_SENTENCES = {
    404: "There is no page at this address.",
    500: "Something went wrong here, and the fault has been logged.",
}
_log = logging.getLogger(__name__)


def with_common_headers(reply: Response) -> Response:
    for name, value in _COMMON_HEADERS.items():
        reply.headers.setdefault(name, value)
    if reply.allow:  # its order would differ from one process to the next
        reply.headers["Allow"] = ", ".join(sorted(reply.allow))
    return reply


def moved(address: str) -> Response:
    return Response(status=301, headers={"Location": address, **_NOT_KEPT})


def version_after_move(move: Moved, asked_id: str, number: int | None) -> int | None:
    """A survivor numbers its versions in its own way."""
    return number if move.id == read_id(asked_id) else None


def gone() -> Response:
    return _refusal(410, "This record has been deleted.")


def status_of(error: DeskError) -> int:
    return next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 400)


def sentence_for(error: DeskError) -> str:
    """The cause of a failure may name the database's host or a path, so only the log is told."""
    if not isinstance(error, Unavailable):
        return str(error)
    _log.error("A request could not be answered: %s", error)
    return "The catalogue cannot answer just now; try again later."


def refused(error: DeskError) -> Response:
    return _refusal(status_of(error), sentence_for(error))


def failed(error: HTTPException) -> Response:
    status = error.code or 500
    reply = _refusal(status, _SENTENCES.get(status, error.description or ""))
    reply.headers.extend([header for header in error.get_headers() if header[0] != "Content-Type"])
    return reply


def _refusal(status: int, sentence: str) -> Response:
    """It does not repeat the address, so that a hidden record's is the same as any other."""
    try:
        reply = page("error.html", status, heading=HTTPStatus(status).phrase.capitalize(), sentence=sentence)
    except Exception:  # a desk's own template can fail in any way
        _log.exception("The page for errors cannot be made.")
        reply = Response(sentence, status, mimetype="text/plain")
    reply.headers.update(_NOT_KEPT)
    return reply
