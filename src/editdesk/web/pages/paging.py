"""A visitor's place in a list of records, and the links to the pages beside it."""

from collections.abc import Callable

from flask import request

from editdesk.model.results.site import Found, Place


def place_asked() -> Place:
    return Place(request.args.get("after") or None, request.args.get("before") or None)


def neighbours(found: Found, address_with: Callable[[dict[str, str]], str]) -> dict[str, str | None]:
    return {
        "previous": found.previous and address_with({"before": found.previous}),
        "next": found.next and address_with({"after": found.next}),
    }
