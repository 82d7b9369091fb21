"""Putting the site together."""

from flask import Flask

from editdesk.model.errors import DeskError
from editdesk.web import crawlers, exports, feed, files, oai, old_addresses
from editdesk.web.plain_refusals import refused
from editdesk.web.served_desk import EXTENSION, ServedDesk, begin_request


def create_app(served: ServedDesk) -> Flask:
    app = Flask(__package__, static_folder=None)
    app.url_map.merge_slashes = False  # Werkzeug would redirect to the host that the request names
    app.extensions[EXTENSION] = served
    app.before_request(begin_request)
    app.register_error_handler(DeskError, refused)
    for part in (files, old_addresses, crawlers, feed, exports, oai):
        app.register_blueprint(part.blueprint)
    return app
