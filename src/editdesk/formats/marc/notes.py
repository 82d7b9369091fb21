"""MARC's fields for the extent, the carrier, notes, the degree and funding."""

import re
from collections.abc import Iterator

from editdesk.formats.mapping.exported_values import is_thesis
from editdesk.formats.mapping.remarks import is_note
from editdesk.formats.marc.record import BLANK, Field, field_as_text, unpunctuated
from editdesk.model.metadata.fields import Values, items_in
from editdesk.model.metadata.funding import Funding

NOTE_FIELDS = {"300": "extent", "338": "carrier", "500": "note", "502": "degree", "536": "funding"}
_CARRIERS = {
    "volume": "print",
    "online resource": "online",
    **dict.fromkeys(("microfiche", "microfilm reel", "microfilm roll", "microopaque"), "microform"),
    **dict.fromkeys(("audio disc", "computer disc", "videodisc"), "disc"),
    **dict.fromkeys(("audiocassette", "audiotape reel", "videocassette"), "tape"),
}
"""RDA's carrier types."""
_FORMS_OF_ITEM = {"o": "online", "s": "electronic", **dict.fromkeys("abc", "microform")}
_DEGREE = re.compile(r"[^()]{1,40}\(([^()]+)\)")  # Thesis (Ph. D.)--University of Leeds, 1990.


def is_read_whole(field: Field) -> bool:
    """Whether `texts_in` gives all that it says."""
    codes = "".join(code for code, _ in field.subfields)
    if field.tag == "500":
        return codes == "a" and is_note(field.first("a"))
    return codes == "b" if field.tag == "502" else codes in (("a", "ac", "c") if field.tag == "536" else ("a",))


def texts_in(field: Field, is_own: bool) -> list[str]:
    """The values for its field of ours. Our own exports have no punctuation to strip."""
    is_exact = is_own and (is_read_whole(field) or field.tag == "502")
    plain = str if is_exact else unpunctuated
    text = " ".join(field.texts("a"))
    match field.tag:
        case "300":
            return [text if is_exact else text.rstrip(" +/:;=,")]  # a full stop is mostly that of "p."
        case "338":
            return [text if is_exact else _CARRIERS.get(plain(field.first("a")), plain(field.first("a")))]
        case "500":
            return [text] if is_note(text) else []
        case "502":
            return [plain(field.first("b")) or (found[1] if (found := _DEGREE.match(text)) else "")]
    return [Funding(plain(text), plain(award)).text for award in field.texts("bc") or [""]]


def coded_carrier(leader: str, fixed: str) -> str:
    """What 008 says, for a record older than 338. A blank in 008 is often only a default, so it is not print."""
    place = 29 if leader[6:7] in ("e", "f", "g", "k", "o", "r") else 23  # Maps and pictures have it later.
    return _FORMS_OF_ITEM.get(fixed[place : place + 1], "")


def are_outdated(kept: list[Field], values: Values) -> bool:
    """Whether fields of one tag, kept from an import, give an extent, a carrier or a degree other than today's."""
    if not kept or not isinstance(value := values.get(NOTE_FIELDS.get(kept[0].tag, "")), str):
        return False
    said = {text for field in kept for text in texts_in(field, is_own=True) if text}
    return bool(said) and value not in said


def note_fields(values: Values, kept: list[Field]) -> Iterator[Field]:
    """For each value that none of the fields `kept` from an import says already."""
    said = {(field.tag, text) for field in kept if field.tag in NOTE_FIELDS for text in texts_in(field, is_own=True)}
    is_noted = any(field.tag == "502" for field in kept)
    if needs_thesis_note := is_thesis(values) and not is_noted:
        yield thesis_note(values)
    for tag, name in NOTE_FIELDS.items():
        for item in () if name == "degree" and needs_thesis_note else items_in(values.get(name)):
            funding = Funding.of(item) if name == "funding" else None
            if (tag, funding.text if funding else item) not in said and (name != "note" or is_note(item)):
                parts = zip("ac", funding, strict=True) if funding else [("b" if tag == "502" else "a", item)]
                yield Field(tag, BLANK, [(code, text) for code, text in parts if text])


def thesis_note(values: Values) -> Field:
    """The degree, the university and the year, as far as they are known."""
    details = [("c", values.get("publisher", "")), ("d", values.get("published_date", "")[:4].strip())]
    details = [(code, text) for code, text in details if text]
    opening = ("b", values["degree"]) if "degree" in values else ("g", "Thesis") if details else ("a", "Thesis")
    return Field("502", BLANK, [opening, *details])


def forget_thesis_note(values: Values) -> None:
    """The one that our own export made says nothing new."""
    if is_thesis(values) and values.get("extra", {}).get("502") == [field_as_text(thesis_note(values))]:
        del values["extra"]["502"]
        if not values["extra"]:
            del values["extra"]
