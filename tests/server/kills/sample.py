"""The desk on which commands are killed. All that it hides from guests says "hush"."""

import random

from tests.cli.running import answer
from tests.server.helpers import eprints_of, invented_title
from tests.server.kills.killing import command
from tests.support import carried

DATA = "depth,carbon\n" + "10,4.2\n" * 1000
TITLES = [invented_title(random.Random(number)) for number in range(12)]


def fill(desk):
    desk.load_vocabulary("schools", "code,label,parent\nA,Arts,\nB,Drama,A\n")
    many = {"keyword": "many", "extra": "funders: Moor Trust", "creators": "Marlow, T."}
    live = many | {"school": "B", "desk_note": "hush"}
    queued = [desk.submitted(title, "ada", [carried("paper.txt", title)], **many) for title in TITLES[3:6]]
    ids = {
        "draft": desk.draft("A hush draft", "ada", [carried("hush.txt", "hush")]),
        "peat": desk.live("Peat soils", files=[carried("paper.txt", "Peat")], pages="3-4", **live),
        "fens": desk.live("Peat soils of the fens", files=[carried("down.txt", "Down")], **live),
        "queued": queued[0],
        "claimed": answer(desk, "claim", desk.submitted(TITLES[11], "ada"), who="editor")["id"],
    }
    twins = "".join(f"{bird} of the Broads,Lim,2001,twin\n" * 2 for bird in ("Owls", "Bitterns", "Harriers"))
    for line in (
        ("take-down {fens} down.txt --note hush --yes",),
        ("comment {queued} --note 'For @cataloger and @editor.'",),
        ("import - --publish", "admin", eprints_of("old", TITLES[:3])),
        ("import -", "admin", f"title,creators,year,keyword\n{twins}"),
        ("duplicates",),
    ):
        command(*line, **ids)(desk)
    return ids
