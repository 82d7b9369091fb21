"""A desk with fields of its own, and short ways to run batches on it."""

import tomllib

from editdesk.desk.reading import records
from editdesk.model.declarations import declared_fields
from tests.cli.running import answer

ORCID = "0000-0002-1825-0097"
TOM = f"Moor, Tom <{ORCID}> <role: translator> <at: University of Leeds> <dates: 1920-1999>"
TOM_STORED = {
    "family": "Moor",
    "given": "Tom",
    "orcid": ORCID,
    "role": "translator",
    "affiliations": ["University of Leeds"],
    "dates": "1920-1999",
}
DECLARATIONS = """
school = { label = "School [b]", repeats = true, choices = ["Botany", "Soil; peat"], from = ["divisions"] }
level = { choices = ["Masters", "Doctoral"], closed = true }
remarks = { kind = "paragraphs" }
examined = { kind = "date" }
depth = { kind = "number", repeats = true }
checked = { kind = "flag" }
site = { kind = "url", repeats = true }
supervisor = { kind = "name" }
examiners = { kind = "name", repeats = true }
cost = { staff_only = true, from = ["apc"] }
"""


def declare(desk, tables=DECLARATIONS):
    desk.configure(fields=declared_fields(tomllib.loads(tables)))
    return desk


def held(desk, record_id, name):
    return records.show(desk.admin, record_id).values.get(name)


def batch(desk, *words):
    return answer(desk, "batch", *words, "--yes")
