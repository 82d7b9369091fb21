"""The demo university's own fields and vocabularies, and their values in its records."""

import random

from editdesk.desk.demo.invented import Entries, invented_name
from editdesk.model.declarations import declared_fields
from editdesk.model.settings import Settings, Site

SETTINGS = Settings(
    site=Site(name="University of Fenland Research", suggestions=True),
    fields=declared_fields(
        {
            "department": {
                "repeats": True,
                "vocabulary": "divisions",
                "closed": True,
                "help": "The school that the first author belongs to.",
                "from": ["divisions", "local.department"],
            },
            "open_access": {"label": "Open access", "choices": ["Gold", "Green", "Diamond"]},
            "charge": {"kind": "number", "staff_only": True, "help": "The publisher's charge, in pounds."},
            "subject": {"vocabulary": "subjects"},
            "collections": {"vocabulary": "collections"},
        }
    ),
    required_fields={"default": ("title",), "thesis": ("title", "creators", "degree", "department")},
    forms={
        "thesis": (
            *("title", "subtitle", "creators", "published_date", "work_type", "degree", "department", "contributor"),
            *("subject", "funding", "description"),
        )
    },
)

VOCABULARIES = {
    "subjects": """code,label,parent,other labels
SCI,Sciences,,
ECO,Ecology,SCI,Écologie
SOI,Soil science,ECO,Pedology
POL,Pollination,ECO,
COM,Computing,SCI,Computer science
NET,Networks,COM,
HEA,Public health,SCI,
HUM,Humanities,,
HIS,History,HUM,
MAR,Maritime history,HIS,
LIN,Linguistics,HUM,
DIA,Dialectology,LIN,
""",
    "divisions": """code,label,parent
fac_sci,Faculty of Science,
sch_env,School of Environment,fac_sci
sch_com,School of Computing,fac_sci
sch_med,School of Medicine,fac_sci
fac_art,Faculty of Arts,
sch_his,School of History,fac_art
sch_lan,School of Languages,fac_art
""",
    "collections": """label,parent
Research,
Open deposits,Research
Exhibitions,
Spring exhibition,Exhibitions
""",
}
"""Each as the sheet that is loaded."""

_SCHOOLS = {
    "Ecology": "sch_env",
    "History": "sch_his",
    "Public health": "sch_med",
    "Computing": "sch_com",
    "Linguistics": "sch_lan",
}
_NARROWER = {"soil": "SOI", "pollinator": "POL", "networks": "NET", "ports": "MAR", "speech": "DIA"}
_FUNDERS = ("Moor Trust", "Fenland Research Council", "Whitlock Bequest")


def with_own_metadata(chance: random.Random, entries: Entries) -> Entries:
    """Terms are given by their codes. A few subjects are misspelt, and a few funders still wait in `extra`."""
    subject, title, year = entries["subject"], entries["title"].lower(), entries["published_date"][:4]
    narrower = [code for word, code in _NARROWER.items() if word in title]
    own = {
        "department": _SCHOOLS[subject],
        "subject": "; ".join([subject[:-2] + subject[-1] if chance.random() < 0.04 else subject, *narrower]),
    }
    if chance.random() < 0.3:
        first, separator, others = entries["creators"].partition("; ")
        own["creators"] = f"{first} <at: University of Fenland>{separator}{others}"
    if chance.random() < 0.3:
        own["funding"] = f"{chance.choice(_FUNDERS)} <award: {chance.randint(10, 999)}>"
    elif chance.random() < 0.05:
        own["extra"] = f"funders: {chance.choice(_FUNDERS)}"
    match entries["work_type"]:
        case "article":
            route = chance.choice(("Gold", "Green", "Green", "Diamond", ""))
            own |= {"refereed": "yes", "accepted_date": str(int(year) - 1), "open_access": route}
            own["charge"] = str(chance.randrange(900, 3000, 50)) if route == "Gold" else ""
        case "thesis":
            own |= {"degree": "PhD", "contributor": f"{invented_name(chance)} <role: supervisor>"}
        case "book":
            own |= {"contributor": f"{invented_name(chance)} <role: translator>", "carrier": "print"}
            own |= {"extent": f"{chance.randint(90, 400)} pages", "note": "First published in Dutch."}
    return entries | own
