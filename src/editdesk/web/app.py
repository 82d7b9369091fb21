"""Putting the site together."""

from collections.abc import Iterable
from urllib.parse import unquote
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask
from werkzeug.exceptions import HTTPException

from editdesk.model.errors import DeskError
from editdesk.web import crawlers, exports, feed, files, oai, old_addresses, own_look, replies
from editdesk.web.pages import browse, record, search, suggest
from editdesk.web.path_parts import PATH_PARTS
from editdesk.web.rendering import set_up_templates
from editdesk.web.served_desk import EXTENSION, ServedDesk, begin_request

MOST_BODY_BYTES = 256 * 1024


class _Site(Flask):
    def wsgi_app(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """If the site's url has a path, a request may come with it, or a proxy may have taken it off."""
        start = unquote(self.extensions[EXTENSION].session().settings.site.addresses.paths.base, "latin-1")
        path = environ.get("PATH_INFO", "")
        if start and f"{path}/".startswith(f"{start}/") and not self.url_map.bind("").test(path):
            environ["PATH_INFO"] = path.removeprefix(start) or "/"
        return super().wsgi_app(environ, start_response)


def create_app(served: ServedDesk) -> Flask:
    app = _Site(__package__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MOST_BODY_BYTES
    app.url_map.merge_slashes = False  # Werkzeug would redirect to the host that the request names
    app.url_map.converters.update(PATH_PARTS)
    app.extensions[EXTENSION] = served
    set_up_templates(app, served.session().desk.folder)
    app.before_request(begin_request)
    app.after_request(replies.with_common_headers)
    app.register_error_handler(DeskError, replies.refused)
    app.register_error_handler(HTTPException, replies.failed)
    for part in (search, browse, record, suggest, own_look, files, exports, old_addresses, crawlers, feed, oai):
        app.register_blueprint(part.blueprint)
    return app
