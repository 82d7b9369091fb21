"""A CSL date as text."""

from itertools import takewhile

from editdesk.formats.streams.safe_json import Object, as_text, listed

_SEASONS = {
    str(first + number): season
    for first in (13, 21)
    for number, season in enumerate(("Spring", "Summer", "Autumn", "Winter"))
}


def date_text(value: Object) -> str:
    given = listed(value.get("date-parts"))
    if not any(isinstance(end, list) for end in given):
        given = [given]  # one list, where there should be a list of lists
    # Date parts after a missing one are ignored.
    ends = [[as_text(part).removesuffix(".0") for part in takewhile(bool, listed(end))] for end in given]
    written = " to ".join("-".join([end[0].zfill(4), *(part.zfill(2) for part in end[1:])]) for end in ends if end)
    if len(ends) == 1 and len(ends[0]) == 2 and ends[0][1] in _SEASONS:
        written = f"{_SEASONS[ends[0][1]]} {ends[0][0]}"
    remarks = [f"season {as_text(value['season'])}"] if value.get("season") else []
    remarks += ["circa"] if value.get("circa") else []
    written = written or as_text(value.get("raw") or value.get("literal") or value.get("edtf"))
    return f"{written} ({', '.join(remarks)})" if written and remarks else written
