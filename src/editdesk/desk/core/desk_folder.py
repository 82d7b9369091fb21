"""Finding the desk's folder and the login. It imports little, so that a command can ask before it loads the store."""

import os
import pwd
import tomllib
from pathlib import Path

from platformdirs import user_config_path, user_data_path

from editdesk.model.errors import BadInput

PLUGINS_FOLDER = "plugins"
BACKUPS_FOLDER = "backups"
PEOPLE_FOLDER = "people"
SITE_FOLDER = "site"
RULES_FILE = "issues.xml"


def desk_folder(given: Path | None = None) -> Path:
    """`given`, else EDITDESK_DESK, else `desk` in the person's config.toml, else their data folder."""
    if chosen := given or os.environ.get("EDITDESK_DESK"):
        return Path(chosen).expanduser()
    config = user_config_path("editdesk") / "config.toml"
    try:
        chosen = tomllib.loads(config.read_text(encoding="utf-8-sig")).get("desk")
    except FileNotFoundError:
        chosen = None
    except (OSError, ValueError) as error:
        raise BadInput(f"{config} cannot be read ({error}); correct or remove it.") from None
    return Path(str(chosen)).expanduser() if chosen else user_data_path("editdesk") / "desk"


def is_desk(folder: Path) -> bool:
    try:
        return (folder / "desk.toml").is_file()
    except OSError:  # someone else's private folder: opening it will say so
        return True


def login() -> str | None:
    """The login name, found by user ID, since anyone can set $USER."""
    try:
        return pwd.getpwuid(os.getuid()).pw_name
    except KeyError:
        return None


def owns(folder: Path) -> bool:
    return folder.stat().st_uid == os.getuid()
