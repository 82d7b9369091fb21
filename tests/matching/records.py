"""Invented records, and the matcher as a desk uses it."""

from editdesk.matching.judging.compare import compare
from editdesk.matching.judging.keys import candidate_keys
from editdesk.matching.judging.profile import profile
from editdesk.model.metadata.fields import patched


def people(text):
    return [dict(zip(("family", "given"), name.split(", "), strict=False)) for name in text.split("; ")]


def changed(values, **changes):
    if isinstance(changes.get("creators"), str) and changes["creators"]:
        changes["creators"] = people(changes["creators"])
    return patched(values, changes)


def match(a, b):
    """Compared only if they share a key."""
    found = compare(profile(a), profile(b))
    assert found == compare(profile(b), profile(a))
    return found if candidate_keys(a) & candidate_keys(b) else None


def verdict(a, b):
    found = match(a, b)
    return found.verdict.value if found else None


TITLE = "Storage of organic carbon under ancient hedgerows in lowland pasture"
BARE = {
    "title": TITLE,
    "creators": people("Marlow, Thomas; Osei, Kwame; Lindqvist, Åsa; Müller, Jürgen"),
    "published_date": "2019",
}
ARTICLE = changed(
    BARE, work_type="article", container="Journal of Hedgerow Studies", volume="12", issue="3", pages="123-129"
)
BOOK = {
    "title": "The drowned parishes",
    "creators": people("Quennell, Harriet"),
    "published_date": "1998",
    "publisher": "Saltmarsh University Press",
    "work_type": "book",
}
DATASET = {
    "title": "Hourly water levels at Wicken sluice",
    "creators": [{"name": "Fenland Drainage Survey"}],
    "published_date": "2021",
    "publisher": "Open Fen Archive",
    "work_type": "dataset",
}
