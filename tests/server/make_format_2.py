"""Makes the sample of the second stored format: python -m tests.server.make_format_2

It tells the first format's story, and goes on to what the second added. Run this only while the second format is
unreleased. All that is kept from guests has a word that starts with "hush", by which the tests would see it leak.
"""

from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from editdesk.desk.core.session import Session
from editdesk.desk.demo.papers import paper
from editdesk.desk.mail.sending import send_mail
from editdesk.desk.workflow import create
from editdesk.formats.remote.smtp import MailServer
from editdesk.model.files.details import FileDetails
from editdesk.model.settings import Mail, Site
from editdesk.store import format_version
from editdesk.web.app import create_app
from editdesk.web.served_desk import ServedDesk
from tests.cli.running import run
from tests.desk.dois import datacite
from tests.desk.mail.smtp import SENDER, SmtpServer
from tests.formats.remote.loopback import Answer
from tests.formats.remote.repository import Repository
from tests.server import make_format_1
from tests.server.helpers import BROWSER, problems, rows_of
from tests.server.stored_desks import FORMAT_2, SITE
from tests.support import carried

_TABLES = """
[fields.subject]
vocabulary = "subjects"

[fields.department]
label = "School"
repeats = true
vocabulary = "schools"
closed = true
help = "The first author's."
from = ["divisions"]

[fields.supervisor]
kind = "name"

[fields.viva]
kind = "date"

[fields.credits]
kind = "number"

[fields.funded]
kind = "flag"

[fields.project_page]
kind = "url"

[fields.lay_summary]
kind = "paragraphs"

[fields.level]
choices = ["Masters", "Doctoral"]

[fields.desk_note]
staff_only = true
from = ["barcode"]

[forms.thesis]
fields = ["title", "creators", "department", "level", "supervisor"]
"""
_DROPPED_TABLE = "[fields.old_shelf]\n"
_THESIS = (
    "'title=Drainage of the fens' work_type=thesis 'creators=Moor, Ada <at: Fen University>' published_date=2029-06-01 "
    "department=Geography subject=QK 'supervisor=Hushname, Tom <role: supervisor>' viva=2029-05-03 credits=12.50 "
    "funded=yes project_page=https://example.org/fens 'lay_summary=Water leaves.\n\nPeat shrinks.' level=Doctoral "
    "accepted_date=2029-05 refereed=yes degree=PhD 'funding=Moor Trust <award: 77>' extent='200 pages' note=Bound"
)
_EPRINT = """<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint id="https://old.example/id/eprint/7">
<eprintid>7</eprintid><eprint_status>archive</eprint_status><type>article</type><title>Otters of the Ouse</title>
<date>2011</date><volume>{}</volume><documents><document><security>public</security><files><file>
<filename>otters.txt</filename><data encoding="base64">T3R0ZXJzCg==</data></file></files></document></documents>
</eprint></eprints>"""
_INPUTS = {
    "subjects.csv": "code,label,parent,uri,other labels\nQ,Science,,,\nQK,Botany,Q,urn:x:qk,Plant science\n"
    "S,Agriculture,,,\nSB,Botany,S,,\nQH,Ecology,Q|S,,\n",
    "schools.csv": "label\nGeography\nHistory\n",
    "people.csv": "login,name,email,mail\nada,Ada Moor,hushada@fen.example,\nben,Ben Osei,hushben@fen.example,daily\n",
    "thesis.pdf": paper("Drainage of the fens", "Ada Moor", "A thesis"),
    "rehearsal.xml": _EPRINT.format(1),
    "later.xml": _EPRINT.format(2),
    "shelved.csv": "title,year,barcode,funders\nHerons at dusk,1931,hushbarcode,Moor Trust\n",
    **{f"hush{name}.txt": f"hush{name} text\n" for name in ("closed", "campus", "later", "takedown", "draft")},
}
_PLUGIN = """from editdesk import Finding, IssuePlugin


class Parts(IssuePlugin):
    def process_item_in_list(self, record):
        if record.parent:
            yield Finding(record.id, "is_a_part", "Check that it belongs to its parent.", other_id=record.parent)
"""
_IN_THE_FOLDER = {
    "plugins/parts.py": _PLUGIN,
    "site/style.css": '@import "built-in.css";\n:root { --accent: #264; }\n',
    "site/templates/base.html": '{% extends "built-in/base.html" %}\n'
    '{% block footer %}{{ super() }} <a href="{{ links.base }}/rules">Takedowns at {{ site.name }}</a>{% endblock %}\n',
}
_ONLY_AFTER_AN_UPGRADE = {"version.files_kept_from_reviewer"}


class Story(make_format_1.Story):
    def __init__(self, desk):
        super().__init__(desk)
        self.guarded = []
        """Records of which some people get less than others."""

    def own_files(self):
        for name, content in _IN_THE_FOLDER.items():
            (path := self.desk.folder / name).parent.mkdir(exist_ok=True)
            path.write_text(content)

    def vocabularies_and_accounts(self):
        self.do("vocabulary load subjects subjects.csv")
        self.do("vocabulary load schools schools.csv")
        self.do("vocabulary add schools Music --code MU")
        self.do("vocabulary rename subjects SB Crops")
        self.do("adders import people.csv")
        self.do("adders change editor --email hushed@fen.example --mail off --grant closed-files --title Curator")

    def deposits(self):
        thesis = self.do(f"new {_THESIS} --file thesis.pdf", "ada")["id"]
        self.do(f"file set {thesis} thesis.pdf version=accepted licence=CC-BY-4.0 description=Whole", "ada")
        for name, detail in (("closed", "access=closed"), ("campus", "access=institution")):
            self.do(f"attach {thesis} hush{name}.txt --set {detail}", "ada")
        self.do(f"attach {thesis} hushlater.txt --set embargo_until=2031-01-01", "ada")
        self.do(f"submit {thesis}", "ada")
        self.do(f"assign {thesis} editor", "coordinator")
        self.do(f"set {thesis} desk_note=hushnote old_shelf=hushshelf", "editor")
        self.do(f"comment {thesis} --note 'Is the hushcomment right, @cataloger?'", "editor")
        self.do(f"submit {thesis}", "editor")
        self.do(f"commit {thesis}")
        self.do("redact Hushname Reed --note 'A change of name.' --yes")
        self.do(f"revise {thesis}", "ada")
        self.do(f"attach {thesis} hushdraft.txt", "ada")
        waiting, returned = (self.new(f"'title=The hush{word} deposit'", "ben") for word in ("waiting", "returned"))
        self.do(f"claim {waiting}", "editor")
        self.do(f"wait {waiting} --until 2030-04-01 --note 'Which hushversion is this?'", "editor")
        self.do(f"send-back {returned} --note 'Add the hushpages.'", "editor")
        self.new("'title=First to deal' keyword=dealt", "ada")
        self.new("'title=And another' keyword=dealt", "ada")
        self.do("batch assign keyword:dealt editor editor2 --yes", "coordinator")
        with patch.object(create, "ingest"):  # as if it had been killed
            closed = replace(carried("hushupload.txt", "Not yet taken in"), details=FileDetails(access="closed"))
            self.desk.draft("A closed file waits", "ada", [closed])
        self.guarded += [thesis, waiting]
        return thesis

    def guards(self):
        down = self.live("'title=Copied without leave' --file hushtakedown.txt --file notes.txt")
        self.do(f"take-down {down} hushtakedown.txt --note 'A hushcomplaint.' --yes")
        self.do(f"take-down {down} notes.txt --note Mistaken --yes")
        self.do(f"put-back {down} notes.txt --note Mistaken")
        hidden = self.live("'title=Once public'")
        self.do(f"correct {hidden} visibility=restricted subtitle=hushrestricted --note Asked")
        twins = [self.live("'title=Fen bitterns' creators=Lim published_date=1999 --file notes.txt") for _ in "ab"]
        self.do(f"revise {twins[1]}")
        self.do(f"file set {twins[1]} notes.txt licence=CC0 access=institution")
        self.do(f"commit {twins[1]} --not-duplicate")
        self.do(f"revise {twins[1]}")
        self.do(f"merge {twins[1]} {twins[0]} --yes")
        self.guarded += [down, hidden, *twins]

    def batches(self):
        for decision, title in (("merge", "Swallowtails"), ("not-duplicate", "Dragonflies")):
            for _ in range(2):
                self.new(f"'title={title} of the Broads' creators=Osei published_date=2004")
            self.do(f"batch {decision} {title} --yes")
        self.do("import shelved.csv --publish")
        self.do("fields adopt funding herons --from funders --yes")
        self.do("batch add herons keyword birds --yes")
        self.do(f"batch undo {self.do('batch remove herons keyword birds --yes')['batch']} --yes")
        self.do("import rehearsal.xml --publish")
        self.do("import later.xml --update --publish")

    def saved(self, thesis):
        self.do("lists save Claimed is:claimed --pending --shared", "editor")
        self.do("lists save Peat peat", "editor")
        self.do("lists remove 'Live this month'", "editor")
        self.do(f"templates save Thesis {thesis} --shared", "editor")

    def harvests(self, server, repository):
        self.do(f"harvest {server.url('/changing')}")
        repository.put(1, "Voles, revised")
        repository.delete(2)
        self.do(f"harvest {server.url('/changing')}")
        repository.fault = lambda query: "resumptionToken" in query and Answer(status=403)
        assert run(self.desk, "harvest", server.url("/changing"), "--set", "stopped").code == 1

    def dois(self, thesis, mock):
        self.do(f"doi mint {thesis}")
        self.do(f"doi mint {thesis} --version 1")
        with mock.answering(datacite.error(422, "Not today.")):
            assert run(self.desk, "doi", "mint", self.live("'title=A DOI is due'")).code == 1

    def mail(self, server):
        """It leaves mail that has failed, that a killed run had taken, and that waits for a stopped batch."""
        server.unknown.add("hushada@fen.example")
        assert send_mail(self.desk.admin).failed
        with patch.object(MailServer, "send", side_effect=KeyboardInterrupt), suppress(KeyboardInterrupt):
            send_mail(self.desk.admin)
        for title in ("Reed beds", "Eel traps"):
            self.new(f"'title={title}' keyword=gathered", "ada")
        with patch.object(Session, "end_bulk_work"):
            self.do("batch commit keyword:gathered --yes")

    def site(self, thesis):
        with closing(ServedDesk(self.desk.guest)) as served:
            client = create_app(served).test_client()
            for _ in range(3):
                assert client.get(f"/records/{thesis}/files/thesis.pdf", headers=BROWSER, buffered=True).data
            assert client.post("/suggest", data={"title": "A hushsuggestion"}).status_code < 400


def questions(rows, thesis, guarded):
    for who in ("admin", "guest", "ada", "ben", "student", "outsider"):
        yield from ((who, f"show {record}") for record in guarded)
        for line in (
            *("search --limit 0 --with-embargoed", "search hushnote", "search hushbarcode", "search hushname"),
            *("search subject=Science", "search old_address:7", "count --by year", "values desk_note", "inbox"),
            *("deposits", "history {}", "show {} --pending", "download {} hushclosed.txt -o -", "adders list"),
        ):
            yield who, line.format(thesis)
    for line in (
        *("doi list", "mail list", "merges", "vocabulary list", "vocabulary show subjects", "report"),
        *("queue is:with_author", "versions {}", "file text {} thesis.pdf", "search live:2030-03-04"),
    ):
        yield "admin", line.format(thesis)
    yield from (("editor", line) for line in ("lists show Claimed", "lists show Peat", "templates list"))
    yield from ((SITE, f"/records/{row.id}") for row in sorted(rows["record"]) if row.published_at or row.confidential)
    for name in ("thesis.pdf", *(name for name in _INPUTS if name.startswith("hush"))):
        yield from ((SITE, f"/records/{record}/files/{name}") for record in (thesis, guarded[2]))
    for prefix in ("oai_dc", "oai_openaire", "oai_datacite", "marc21"):
        yield SITE, f"/oai?verb=ListRecords&metadataPrefix={prefix}"
    for path in (
        *("/oai?verb=ListRecords&metadataPrefix=oai_dc&set=type-thesis", "/search?q=fens", "/search?q=hushnote"),
        *("/browse/subject?value=Science", "/id/eprint/7", "/7/1/otters.txt", "/feed.atom"),
    ):
        yield SITE, path


def unused_columns(rows):
    columns = ((table, name) for table, held in rows.items() for name in next(iter(held))._fields)
    return {f"{table}.{name}" for table, name in columns if all(row._mapping[name] is None for row in rows[table])}


def main():
    assert format_version.FORMATS[-1] == "0002", "The second format has a successor, so its sample must stay as it is."
    mock, repository, mail = datacite.MockDataCite(), Repository("Voles", "Shrews", "Moles"), SmtpServer()
    with make_format_1.new_desk(_INPUTS, {"/dois/*": mock, "/changing": repository}) as (desk, server):
        datacite.set_up(desk, server)
        site = Site(desk.opened.settings.site.name, datacite.SITE, "desk@fen.example", suggestions=True)
        desk.configure(site=site, mail=Mail("127.0.0.1", mail.port, SENDER), open_files_need_licence=True)
        desk.declare(_TABLES + _DROPPED_TABLE)
        story = Story(desk)
        story.own_files()
        story.vocabularies_and_accounts()
        thesis = story.deposits()
        story.guards()
        story.batches()
        story.saved(thesis)
        story.harvests(server, repository)
        record = story.tell(server)
        desk.declare(_TABLES)
        story.site(thesis)
        story.dois(thesis, mock)
        mail.start()
        try:
            story.mail(mail)
        finally:
            mail.stop()
        # No test of a later release may reach for the ports that these servers had.
        nowhere = replace(desk.opened.settings.datacite, url="https://datacite.invalid")
        desk.configure(allowed_hosts=(), datacite=nowhere, mail=Mail("mail.invalid", from_=SENDER))
        Path("desk/datacite-password").unlink()

        rows = rows_of(desk)
        make_format_1.check_every_feature_is_used(rows)
        assert unused_columns(rows) == _ONLY_AFTER_AN_UPGRADE, unused_columns(rows)
        assert problems(desk) == []
        asked = [*make_format_1.questions(rows, record, story.tokens), *questions(rows, thesis, story.guarded)]
        shown = FORMAT_2.store(desk, asked)
    secrets = {who: {word for word in words if word.startswith("hush")} for who, words in shown.items()}
    assert secrets["guest"] == secrets[SITE] == set(), secrets
    assert "hushnote" in secrets["outsider"] - secrets["ada"] and "hushname" not in secrets["admin"], secrets


if __name__ == "__main__":
    main()
