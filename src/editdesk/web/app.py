"""Putting the site together."""

from flask import Flask

from editdesk.web import oai
from editdesk.web.served_desk import EXTENSION, ServedDesk, begin_request


def create_app(served: ServedDesk) -> Flask:
    app = Flask(__package__, static_folder=None)
    app.extensions[EXTENSION] = served
    app.before_request(begin_request)
    app.register_blueprint(oai.blueprint)
    return app
