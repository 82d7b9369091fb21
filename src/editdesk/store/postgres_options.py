"""The server settings that a PostgreSQL URL asks for.

A pooler refuses them at start-up, or drops them, and may give each transaction another connection. So they are taken
out of the URL and set in each transaction.
"""

import os
import re
from collections.abc import Mapping

from sqlalchemy import URL

_WORD = r"(?:\\.|[^\s\\])"
_SETTING = re.compile(rf"(?<!\S)(?:-c\s*|--)([\w.-]+)=({_WORD}*)")
_FOR_THE_SESSION = ("default_transaction_", "idle_session_")
"""It is too late to set these within a transaction."""


def split_options(address: URL) -> tuple[dict[str, str], str]:
    """The settings that it names, and the options that can only be given at start-up."""
    settings: dict[str, str] = {}

    def take(found: re.Match[str]) -> str:
        name = found[1].replace("-", "_").lower()
        if name.startswith(_FOR_THE_SESSION):
            return found[0]
        settings[name] = re.sub(r"\\(.)", r"\1", found[2])
        return ""

    query = address.normalized_query
    rest = _SETTING.sub(take, " ".join(query.get("options", [os.environ.get("PGOPTIONS", "")])))
    if "search_path" in query:
        settings["search_path"] = query["search_path"][-1]
    return settings, rest.strip()


def setting_statement(settings: Mapping[str, str]) -> str:
    """It has no parameters, so that it can go to the server together with another."""
    calls = (f"set_config({_literal(name)}, {_literal(value)}, true)" for name, value in settings.items())
    return f"SELECT {', '.join(calls)}"


def _literal(text: str) -> str:
    return "E'" + re.sub(r"['\\%]", lambda found: f"\\x{ord(found[0]):02x}", text) + "'"
