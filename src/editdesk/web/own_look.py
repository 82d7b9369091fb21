"""The style sheet and the templates: the desk's own from its folder `site`, or else the built-in ones."""

from collections.abc import Callable
from pathlib import Path

from flask import Blueprint, Response, request
from jinja2 import FunctionLoader

from editdesk.desk.core.desk_folder import SITE_FOLDER
from editdesk.web.served_desk import guest

blueprint = Blueprint("own_look", __name__)
_BUILT_IN = Path(__file__).parent
_STYLE, _TEMPLATES = "style.css", "templates"
_AS_BUILT = "built-in/"
"""Before a template's name, so that a desk's own can extend the one that it replaces."""


@blueprint.get("/style.css")
def style() -> Response:
    own = guest().desk.folder / SITE_FOLDER / _STYLE
    return _style_sheet(own if own.is_file() else _BUILT_IN / _STYLE)


@blueprint.get("/built-in.css")
def built_in_style() -> Response:
    return _style_sheet(_BUILT_IN / _STYLE)


def _style_sheet(path: Path) -> Response:
    reply = Response(path.read_bytes(), mimetype="text/css")
    reply.add_etag()
    reply.make_conditional(request)
    return reply


def template_loader(desk_folder: Path) -> FunctionLoader:
    """A template that the desk adds, changes or removes is taken up by the next request."""

    def load(name: str) -> tuple[str, str, Callable[[], bool]] | None:
        own = desk_folder / SITE_FOLDER / _TEMPLATES / name
        state = None if name.startswith(_AS_BUILT) else _state_of(own)
        path = own if state else _BUILT_IN / _TEMPLATES / name.removeprefix(_AS_BUILT)
        if not path.is_file():
            return None
        return path.read_text("utf-8-sig"), str(path), lambda: name.startswith(_AS_BUILT) or _state_of(own) == state

    return FunctionLoader(load)


def _state_of(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return status.st_mtime_ns, status.st_size
