"""Names in RIS and EndNote files, where a final comma marks an organisation and its own commas are doubled."""

import re

from editdesk.formats.roles import Entry
from editdesk.model.metadata.fields import Name
from editdesk.model.metadata.names import display_name, format_name, parse_name, parse_names

_SINGLE_COMMA = re.compile(r"(?<!,),(?!,)")


def name_entries(field: str, tag: str, text: str) -> list[Entry]:
    """Some producers put each further name on a line of its own, or all of them on one line."""
    entries = []
    for line in text.split("\n"):
        if line in ("", "et al.", "et al", "et al.,"):
            continue
        inner = line.removesuffix(",")
        if (inner != line or ",," in line) and not _SINGLE_COMMA.search(inner):
            entries.append((field, tag, format_name({"name": inner.replace(",,", ",").strip()})))
        else:
            is_list = ";" in line or line.count(",") > 2 or (" and " in line and len(parse_names(line)) > 1)
            entries.append((f"{field} list" if is_list else field, tag, line))
    return entries


def written_name(name: Name) -> str:
    text = display_name(name)
    if "given" in name or ("family" in name and parse_name(text) == {"family": text} and ";" not in text):
        return text
    return text.replace(",", ",,") + ","


def is_held_whole(name: Name) -> bool:
    """An ORCID is not, nor is a person whom the written form would turn into an organisation."""
    return [parse_names(text) for _, _, text in name_entries("creators", "", written_name(name))] == [[name]]
