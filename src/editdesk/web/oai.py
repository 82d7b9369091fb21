"""The address of OAI-PMH."""

from flask import Blueprint, Response, request

from editdesk.desk.site.oai import answer
from editdesk.web.served_desk import guest

blueprint = Blueprint("oai", __name__)


@blueprint.route("/oai", methods=["GET", "POST"])
def oai() -> Response:
    arguments = [*request.args.items(multi=True), *request.form.items(multi=True)]
    # A kept reply would hide a takedown, and its date would make a harvester skip changes.
    return Response(answer(guest(), arguments), mimetype="text/xml", headers={"Cache-Control": "no-store"})
