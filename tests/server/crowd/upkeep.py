"""Work on many records and on the desk itself. Each job looks at once for what it was told has happened."""

import time

from editdesk.desk.audit import run as audit
from editdesk.desk.imports import from_files
from tests.server.helpers import backup_of, eprints_of, invented_title, sheet_of
from tests.server.live_site import visiting


def bring_in(member, count):
    assert len(from_files.import_files(member.session, [sheet_of(count)]).records) == count


def audit_again_and_again(member):
    for _ in member.crowd.turns(pause=0.02):
        assert not audit.audit(member.session).faults


def back_up(member):
    """Halfway, and not before an editor has done something."""
    crowd = member.crowd
    for _ in crowd.turns(while_=lambda: True, pause=0.01):
        if time.monotonic() > crowd.end - crowd.seconds / 2 and member.do("history --action save --limit 1"):
            (crowd.scratch / "backup.tar").write_bytes(backup_of(member.desk))
            return


def send_what_is_due(member):
    for _ in member.crowd.turns(while_=member.crowd.has_workers, pause=0.05):
        member.do("maintain")


def by_turns(*jobs):
    def run(member):
        with visiting(member.crowd.site) as visitor:
            for turn in member.crowd.turns(pause=0.05):
                for job in jobs:
                    job(member, visitor, f"{job.__name__.replace('_', '')}{turn}x")
        member.note("downloads", None, visitor.downloads)

    return run


def take_down_and_mint(member, visitor, word):
    record_id = _published(member, word, "Osei, Ama")
    address = f"/records/{record_id}/files/paper.txt"
    for line, status in (("take-down", 404), ("put-back", 200)):
        member.do(f"{line} {record_id} paper.txt --note hush --yes")
        assert visitor.get(address).status_code == status
    doi = member.do(f"doi mint {record_id}")["doi"]
    member.note("mint", record_id, doi)
    assert doi in visitor.get(f"/records/{record_id}").text
    member.do(f"correct {record_id} 'title={word} corrected' --note hush")


def redact(member, visitor, word):
    record_id = _published(member, word, f"Former{word}, Ama")
    assert member.do(f"redact Former{word} Moor --note hush --yes")["records"] == [record_id]
    member.note("redact", record_id, f"Former{word}")
    page = visitor.get(f"/records/{record_id}").text
    assert "Moor" in page and "Former" not in page


def _published(member, word, creator):
    record_id = member.do(f"new 'title={word} {invented_title(member.chance)}' 'creators={creator}'")["id"]
    member.do(f"attach {record_id} - --name paper.txt", "paper.txt" * 1000)
    return member.do(f"commit {record_id}")["id"]


def move_in(member, visitor, word):
    """A repository is published, and a later export of it is taken in and undone."""
    titles = [f"{word} {invented_title(member.chance)}" for _ in range(3)]
    ids = member.do("import - --publish", eprints_of(word, titles))["records"]
    update = member.do("import - --update --publish", eprints_of(word, [f"{title} updated" for title in titles]))
    assert [" updated" in visitor.get(f"/records/{one}").text for one in ids] == [True] * 3
    assert not member.do(f"batch undo {update['batch']} --yes")["skipped"]
    assert [one["metadata"]["title"] for one in map(member.do, (f"show {one}" for one in ids))] == titles


def rewrite_terms(member, visitor, word):
    member.do("vocabulary load schools -", f"code,label,parent\nA,Arts,\nB,{word},A\n")
    record_id = member.do(f"new title={word} school=B 'extra=funders: Moor Trust'")["id"]
    member.do("vocabulary add schools Sciences --code C")
    member.do("vocabulary move schools B --parent C --yes")
    member.do(f"vocabulary rename schools B 'New {word}' --yes")
    member.do(f"fields adopt funding {record_id} --from funders --yes")
    member.do(f"commit {record_id} --not-duplicate")
    assert record_id in visitor.get("/search", q="school=Sciences funding:moor").text
    member.do("vocabulary remove schools B --yes")


def rule_on_pairs(member, visitor, word):
    sheet = "title,creators,year\n" + "".join(f"{word} {invented_title(member.chance)},Lim,2001\n" * 2 for _ in "ab")
    member.do("import -", sheet)
    for decision in ("merge", "not-duplicate"):
        batch = member.do(f"batch {decision} {word} --yes")["batch"]
        assert member.do(f"duplicates {word}") == []
        member.do(f"batch undo {batch} --yes")
        assert len(member.do(f"duplicates {word}")) == 2


def tag_the_editors_work(member, visitor, word):
    """Editors claim and save these copies meanwhile, so some are skipped."""
    query = "'keyword:crowd is:pending -is:claimed'"
    for record_id in member.do(f"batch add {query} based_near {word} --yes")["records"]:
        member.note("tag", record_id, word)
    own = member.do(f"new 'title={invented_title(member.chance)}' 'keyword={word}; kept'")["id"]
    removal = member.do(f"batch remove {own} keyword {word} --yes")
    member.do(f"batch undo {removal['batch']} --yes")
    assert (removal["records"], member.do(f"show {own}")["metadata"]["keyword"]) == ([own], [word, "kept"])


def set_people_up(member, visitor, word):
    added = member.do("adders import -", f"login\n{word}a\n{word}b\n")["added"]
    model = member.do(f"new 'title={invented_title(member.chance)}' publisher={word}")["id"]
    member.do(f"templates save Usual {model} --shared")
    member.do(f"lists save Latest publisher:{word} --pending --shared")
    member.do("new --template Usual title=Another")
    assert (len(added), len(member.do("lists show Latest"))) == (2, 2)
