"""The desk's account at DataCite, with the password that its settings never hold."""

import os
import stat
from pathlib import Path

from editdesk.desk.core.session import OpenDesk, refuse
from editdesk.formats.remote.client import Network
from editdesk.formats.remote.datacite_api import Repository
from editdesk.model.errors import Refused, Unavailable
from editdesk.model.results.dois import why_not_set_up
from editdesk.model.settings import PASSWORD_FILE, PASSWORD_VARIABLE, WHERE_THE_PASSWORD_GOES


def repository_of(desk: OpenDesk) -> Repository:
    """Raises `Unavailable` if the password is there but not for this login, as on a desk that a group shares."""
    refuse(why_not_set_up(desk.settings))
    password = os.environ.get(PASSWORD_VARIABLE) or _first_line(desk.folder / PASSWORD_FILE)
    if not password:
        raise Refused(f"The desk has no password for DataCite; {WHERE_THE_PASSWORD_GOES}.")
    if not password.isprintable():
        raise Refused("The password for DataCite is not one line of UTF-8; write it again.")
    return Repository(desk.settings.datacite, Network.of(desk.settings), password)


def _first_line(path: Path) -> str:
    try:
        if path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
            raise Refused(f"{PASSWORD_FILE} in the desk's folder is open to others; run chmod 600 on it.")
        return path.read_text("utf-8-sig", "surrogateescape").partition("\n")[0]
    except FileNotFoundError:
        return ""
    except OSError as error:
        raise Unavailable(f"{PASSWORD_FILE} cannot be read ({error.strerror}); its owner can run maintain.") from None
