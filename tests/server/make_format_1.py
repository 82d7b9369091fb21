"""Makes the sample of the first stored format: python -m tests.server.make_format_1

It is a small desk that has used every feature, a backup of it, and the answers that both must give. Run this only
while the first format is unreleased. After that the files stand for desks in the world, and must never change.
"""

import shlex
import tempfile
from contextlib import chdir, contextmanager
from datetime import date
from pathlib import Path
from unittest.mock import patch

from editdesk.desk.accounts import preferences
from editdesk.desk.workflow import create, unsaved_text
from editdesk.model.workflow.lifecycle import Lifecycle
from editdesk.model.workflow.review import Progress, Source
from editdesk.store import format_version
from tests.cli.running import answer
from tests.formats.remote.loopback import Answer, oai_page, oai_record, serving
from tests.server.helpers import problems, rows_of, seed_ids, staffed
from tests.server.stored_desks import FORMAT_1
from tests.support import public_key

_EVERY_FIELD = (
    "title='Soil carbon under hedgerows' subtitle='A survey' alternate_title='Bodenkohlenstoff; 生垣の土壌炭素' "
    "creators='Marlow, T. <0000-0002-1825-0097>; K, Osei; {Soil Survey, Ltd}' contributor='Núñez, Zoë' "
    "version_name=First keyword='soil; carbon' rights=https://creativecommons.org/licenses/by/4.0/ "
    "description='Two lines,\nwith [markup] and a \\ in them.' resource_type=Article publisher='Fen Press' place=Ely "
    "published_date=2019-05 subject=Ecology language=en identifier=fen:1 based_near=Ely source=Survey "
    "related_url=https://example.org/soil container='Bog Letters' series=Soils edition=2 volume=3 issue=4 pages=12-19 "
    "issn=0378-5955 isbn=9780306406157 publication_status=published work_type=article doi=10.1234/soil collections=maps"
)
_PLUGIN = """from editdesk import Finding, IssuePlugin


class Shouting(IssuePlugin):
    def item_issues(self, record):
        if record.metadata.get("title", "").isupper():
            yield Finding(record.id, "title_in_capitals", "Retype the title in sentence case.", field="title")
"""
_INPUTS = {
    "paper.pdf": "%PDF-1.7\nsome pages\n",
    "notes.txt": "Some notes\n",
    "doomed.txt": "To be destructed\n",
    "waiting.txt": "Not yet taken in\n",
    "setup.exe": "MZ",
    "key.pub": public_key(1),
    "fens.csv": "title,creators,year,shelf\nPeat of the fens,Osei,c1998,A1\nPEAT OF THE MOORS,Lim SM,2001,B2\n",
    "slips.csv": "title\nImported by mistake\n",
    **{
        f"{name}.csv": f"title,creators,year,doi\nA secret history of {name},Osei,2020,10.1234/{name}\n"
        for name in ("kettles", "lamps", "owls")
    },
}


class Story:
    def __init__(self, desk):
        self.desk, self.tokens = desk, []

    def do(self, line, who="admin"):
        self.desk.clock.advance(seconds=7)
        return answer(self.desk, *shlex.split(line), who=who)

    def new(self, entries, *signers):
        record = self.do(f"new {entries}", signers[0] if signers else "admin")["id"]
        for place, signer in enumerate(signers):
            if place:
                self.do(f"claim {record}", signer)
            self.do(f"submit {record}", signer)
        return record

    def live(self, entries):
        return self.do(f"commit {self.new(entries)} --not-duplicate")["id"]

    def tell(self, server):
        """Gives the record that has every field."""
        self.people()
        record = self.versions()
        self.review()
        self.lifecycle()
        self.exchange(server)
        self.registry()
        self.audit(record)
        return record

    def people(self):
        self.do("adders add bea --role editor --institution EAST --grant commit --key key.pub --name 'Béa Ōno'")
        self.do("adders add leaver --role student --institution MAIN")
        self.do("new 'title=Left behind'", "leaver")
        self.do("adders disable leaver")
        unsaved_text.keep(self.desk.editor, "new", {"title": "Half a thou"})
        preferences.save(self.desk.editor, {"keys": {"record.claim": "C"}})

    def versions(self):
        record = self.new(f"{_EVERY_FIELD} --file paper.pdf", "contributor", "editor", "cataloger")
        self.do(f"commit {record}")
        for line in (
            *("revise {}", "set {} pages=12-21", "attach {} notes.txt --name ../notes.txt", "commit {}"),
            *("withdraw {} --version 1 --note Superseded", "correct {} volume=5 --note Typo", "revise {}"),
            *("set {} place=Cambridge", "access {} --add view:EAST"),
        ):
            self.do(line.format(record))
        self.live(f"'title=An appendix' parent={record} visibility=institution --file notes.txt")
        self.do(f"not-duplicate {self.do(f'clone {record}')['id']} {record}")
        self.new("'title=Soil carbon under hedgerows' creators='Marlow, T.' published_date=2019", "contributor")
        return record

    def review(self):
        chain = ("student", "instructor", "contributor", "editor", "cataloger")
        for length, topic in enumerate(("Owls", "Newts", "Reeds", "Dykes", "Eels"), 1):
            self.new(f"title={topic}", *chain[:length])
        claimed = self.new("title=Windmills", "contributor", "cataloger")
        self.do(f"claim {claimed}", "editor")
        self.do(f"comment {claimed} --note 'Check the date.'", "editor")
        self.do(f"send-back {self.new('title=Sluices', 'student')} --note 'Add the pages.'", "instructor")
        self.do(f"hold {self.new('title=Barges', 'coordinator')} --note 'Waiting for permission.'")
        self.do(f"future {self.new('title=Punts', 'coordinator')} --collection Spring")
        self.do("suggest 'title=A reader asks'", "guest")
        self.new("'title=No such month' published_date=2019-13")
        self.do(f"discard {self.new('title=Dropped')} --yes")

    def lifecycle(self):
        self.live("title=Embargoed embargo_until=2031-01-01 --file paper.pdf")
        self.live("title=Restricted visibility=restricted")
        self.do(f"archive {self.live('title=Archived')} --yes")
        self.do(f"delete {self.live('title=Deleted')} --yes")
        self.do(f"destruction approve {self.live('title=Approved')} --on 2030-06-01")
        doomed = self.live("title=Destructed --file doomed.txt")
        self.do(f"destruction approve {doomed}")
        self.do(f"destruction run {doomed} --yes")
        self.do(f"merge {self.live('title=Loser keyword=lost')} {self.live('title=Survivor')} --yes")
        self.new("title=Rejected --file setup.exe")
        with patch.object(create, "ingest"):  # as if it had been killed
            self.new("title=Waiting --file waiting.txt")

    def exchange(self, server):
        self.do("import fens.csv --publish")
        self.do("batch set peat volume=4 --yes")
        self.do(f"batch undo {self.do('import slips.csv')['batch']} --yes")
        self.do(f"build {server.url('/page')}")
        self.do(f"harvest {server.url('/oai')}")

    def registry(self):
        secret = [
            self.do(f"register {name}.csv --confidential --authority EAST", "east_coordinator")[0]["id"]
            for name in ("kettles", "lamps", "owls")
        ]
        self.do(f"promote {secret[2]} --yes", "east_coordinator")
        self.tokens.append(self.do("register kettles.csv --async", "coordinator")[0]["token"])
        self.do(f"review rule {self.tokens[0]} match", "operator")
        frozen = self.do("import lamps.csv", "coordinator")["records"][0]
        self.tokens.append(self.do(f"commit {frozen}", "coordinator")["token"])

    def audit(self, record):
        (self.desk.folder / "plugins" / "shouting.py").write_text(_PLUGIN)
        self.do("audit")
        self.do(f"ignore {record} short_family_name --note 'That is the name.'")
        self.new("'title=Added after the audit' provisional=yes")


def questions(rows, record, tokens):
    """Who asks, and what. None of these changes anything that a later one shows."""
    for who in ("admin", "guest", "editor", "outsider"):
        yield from ((who, line) for line in ("search --limit 0", "search 土壌", "search nunez", "search hedger"))
    for who in ("admin", "editor", "student", "east_coordinator", "operator"):
        yield from ((who, line) for line in ("queue --limit 0", "inbox", "review list"))
    for line in ("history --limit 0", "issues", "duplicates", "adders list", "institutions list", "batch list"):
        yield "admin", line
    for line in ("show {}", "show {} --pending", "show {} --version 1", "versions {}", "access {}", "children {}"):
        yield "admin", line.format(record)
    yield from (("admin", f"download {record} {name} -o -") for name in ("paper.pdf", "../notes.txt"))
    yield from (("admin", line) for line in ("ssh keys bea", "search is:embargoed", "search is:archived"))
    yield from (("admin", f"show {row.id}") for row in sorted(rows["record"]) if row.alias)
    yield from (("coordinator", f"token {token}") for token in tokens)


def check_every_feature_is_used(rows):
    assert [name for name, held in rows.items() if not held] == []
    assert {row.lifecycle for row in rows["record"]} == set(Lifecycle) - {Lifecycle.PROCESSING}
    assert {row.progress for row in rows["version"]} >= set(Progress)
    assert {row.source for row in rows["version"]} >= set(Source)


@contextmanager
def new_desk(inputs, routes):
    """In a scratch folder that holds the story's files, with a server that it may reach."""
    routes = routes | {
        "/page": Answer('<html><head><meta name="citation_title" content="Moss on slate"></head></html>'),
        "/oai": oai_page(oai_record(1, "Lichen on brick")),
    }
    seed_ids(1)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch), serving(routes) as server:
        for name, content in (_INPUTS | inputs).items():
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        with staffed(Path("desk")) as desk:
            hosts = tuple(server.allowed_hosts)
            desk.configure(allowed_hosts=hosts, time_zone="Europe/London", holidays=(date(2030, 3, 5),))
            yield desk, server


def main():
    assert format_version.FORMATS == ("0001",), "The first format has a successor, so its sample must stay as it is."
    with new_desk({}, {}) as (desk, server):
        story = Story(desk)
        record = story.tell(server)
        rows = rows_of(desk)
        check_every_feature_is_used(rows)
        assert problems(desk) == []
        FORMAT_1.store(desk, questions(rows, record, story.tokens))


if __name__ == "__main__":
    main()
