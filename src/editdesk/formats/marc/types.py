"""Work types, and the codes for them in the leader."""

from collections.abc import Mapping

from editdesk.formats.marc.record import Field

LEADER_CODES = {
    "article": "ab",
    "part_of_book": "aa",
    "conference_proceeding": "aa",
    "thesis": "tm",
    "dataset": "mm",
    "software": "mm",
    "image": "km",
    "poster": "km",
    "audio": "im",
    "video": "gm",
    "map": "em",
    "journal": "as",
    "website": "ai",
}
"""Positions 6 and 7. Any other type is written as a book is."""

_TYPES_BY_MATERIAL = {
    **dict.fromkeys("ef", "map"),
    **dict.fromkeys("ij", "audio"),
    **dict.fromkeys("cdopr", "other"),
    "g": "video",
    "k": "image",
}
_TYPES_BY_LEVEL = {"a": "part_of_book", "b": "article", "s": "journal", "i": "website", "m": "book"}


def work_type_of(leader: str, fixed: str, by_tag: Mapping[str, Field]) -> str | None:
    """`fixed` is field 008."""
    material, level = leader[6:7], leader[7:8]
    if material == "m":
        return {"a": "dataset", "b": "software", "j": "website"}.get(fixed[26:27], "software")
    if material in _TYPES_BY_MATERIAL:
        return _TYPES_BY_MATERIAL[material]
    if "502" in by_tag or (level == "m" and "m" in fixed[24:28]):
        return "thesis"
    if level == "m" and "t" in fixed[24:28]:
        return "report"
    if level == "a" and (host := by_tag.get("773")) and (host.first("x") or host.first("7")[3:] == "s"):
        return "article"
    if level == "a" and fixed[29:30] == "1":
        return "conference_proceeding"
    return _TYPES_BY_LEVEL.get(level)
