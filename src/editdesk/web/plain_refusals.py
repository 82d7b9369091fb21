"""The replies for a file or an old address that has moved, or cannot be had."""

from flask import Response

from editdesk.model.errors import DeskError, NotFound, Unavailable


def moved(address: str) -> Response:
    return Response(status=301, headers={"Location": address, "Cache-Control": "no-store"})


def gone() -> Response:
    return _refusal("This record has been deleted.", 410)


def refused(error: DeskError) -> Response:
    return _refusal(str(error), 404 if isinstance(error, NotFound) else 503 if isinstance(error, Unavailable) else 400)


def _refusal(sentence: str, status: int) -> Response:
    return Response(sentence, status, {"Cache-Control": "no-store"}, mimetype="text/plain")
