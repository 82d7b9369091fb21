"""Putting the site together."""

from flask import Flask
from werkzeug.exceptions import HTTPException

from editdesk.model.errors import DeskError
from editdesk.web import crawlers, exports, feed, files, oai, old_addresses, own_look, replies
from editdesk.web.pages import browse, record, search, suggest
from editdesk.web.path_parts import PATH_PARTS
from editdesk.web.rendering import set_up_templates
from editdesk.web.served_desk import EXTENSION, ServedDesk, begin_request

MOST_BODY_BYTES = 256 * 1024


def create_app(served: ServedDesk) -> Flask:
    app = Flask(__package__, static_folder=None)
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
