"""The guests' suggestion form, the only way in which the site changes a record."""

from urllib.parse import urlsplit

from flask import Blueprint, Response, request
from werkzeug.exceptions import Forbidden, NotFound

from editdesk.desk.workflow import create
from editdesk.model.errors import DeskError
from editdesk.web.rendering import page
from editdesk.web.replies import sentence_for, status_of
from editdesk.web.served_desk import addresses, guest

blueprint = Blueprint("suggest", __name__)


@blueprint.route("/suggest", methods=["GET", "POST"])
def suggest() -> Response:
    if not guest().settings.site.suggestions:
        raise NotFound
    if request.method != "POST":
        return page("suggest.html", typed={}, fault=None, is_sent="sent" in request.args)
    if _is_from_another_site():
        raise Forbidden("A suggestion can be sent only from this site's own form.")
    typed = {name: "\n".join(texts).replace("\r\n", "\n") for name, texts in request.form.lists()}
    try:
        create.suggest(guest(), {name: text for name, text in typed.items() if text.strip()})
    except DeskError as fault:
        return page("suggest.html", status_of(fault), typed=typed, fault=sentence_for(fault), is_sent=False)
    # After a redirect, loading the page again does not send it twice.
    return Response(status=303, headers={"Location": f"{addresses().paths.base}/suggest?sent"})


def _is_from_another_site() -> bool:
    """Browsers say so in Sec-Fetch-Site, but over plain HTTP only in Origin."""
    if relation := request.headers.get("Sec-Fetch-Site"):
        return relation not in ("same-origin", "none")
    origin = request.headers.get("Origin")
    return origin is not None and origin.partition("://")[2] not in (urlsplit(addresses().base).netloc, request.host)
