"""Two desks that differ only in the names, bytes and text of withheld files give the same answers, by every route."""

import pytest

from editdesk.desk.accounts import people
from editdesk.desk.audit import run
from editdesk.desk.workflow import commit, edit, files, review, takedown
from tests.desk.two_desks import routes
from tests.desk.two_desks.desks import LIVE_TITLE, READERS, WORK, Checkpoint
from tests.desk.two_desks.test_two_desks import SHARES, described, share_of
from tests.papers import paper, pdf
from tests.support import carried

RULES = """<issues><epc:foreach expr="$item.property('documents')" iterator="doc">
<issue type="lists_a_file">It has <epc:print expr="$doc.property('main')"/>.</issue>
</epc:foreach></issues>"""
PLUGIN = """
from editdesk import Finding, IssuePlugin

class Sizes(IssuePlugin):
    def item_issues(self, record):
        return [Finding(record.id, "size", f"{file['name']} has {file['size']} bytes.") for file in record.files]
"""
QUERIES = ["", "has:open_file", "file_embargo:2030..", "secret", "issue:file_does_not_match", "issue:extra_files"]


def withheld(side, number):
    """They differ in name, place in the order of names, size, pages, faults and whether they hold the title."""
    if side == "one":
        return carried("secret.pdf", pdf([f"A secret about kettles, number {number}"]))
    return carried("another.bin", bytes([number]) * 50)


def fill(desk, dice, reader, side):
    people.add_adder(desk.admin, "keeper", "contributor", "MAIN", grant=["commit"])
    people.change_adder(desk.admin, "coordinator", revoke=["closed-files"])
    keeper, seen = desk.session("keeper"), {}

    def deposit(name, make, *with_it):
        dice.seed(name)
        file = withheld(side, len(seen))
        seen[name] = make(LIVE_TITLE, by="keeper", files=[*with_it, file], **WORK)
        return seen[name], file.name

    def go_live(record_id):
        review.submit(keeper, record_id)
        commit.commit(desk.admin, record_id, not_duplicate=True)

    record_id, name = deposit("live", desk.live, paper())  # open in its first version
    edit.revise(keeper, record_id)
    files.set_file(keeper, record_id, name, {"access": "closed", "description": f"Of {side}"})
    go_live(record_id)

    record_id, name = deposit("embargoed", desk.draft)
    files.set_file(keeper, record_id, name, {"embargo_until": "2031-01-01"})
    go_live(record_id)
    edit.revise(keeper, record_id)
    files.attach(keeper, record_id, carried(f"{side}.pdf", side), entries={"access": "closed"})
    review.submit(keeper, record_id)

    record_id, name = deposit("taken down", desk.live, paper())
    if reader == "coordinator":  # who may put an open file back, and so must be able to name it
        edit.revise(keeper, record_id)
        files.set_file(keeper, record_id, name, {"access": "closed"})
        go_live(record_id)
    edit.revise(keeper, record_id)
    files.detach(keeper, record_id, name)
    go_live(record_id)
    takedown.take_down(desk.admin, record_id, name, "By request.")

    record_id, name = deposit("never committed", desk.draft)
    files.set_file(keeper, record_id, name, {"access": "closed"})
    files.detach(keeper, record_id, name)
    go_live(record_id)

    if reader in ("guest", "outsider"):
        record_id, name = deposit("for members", desk.draft)
        files.set_file(keeper, record_id, name, {"access": "institution"})
        go_live(record_id)
    run.audit(desk.admin)
    return seen


@pytest.fixture
def compare(desk, dice, answers):
    (desk.folder / "issues.xml").write_text(RULES)
    (desk.folder / "plugins").mkdir(exist_ok=True)
    (desk.folder / "plugins" / "sizes.py").write_text(PLUGIN)

    def differences(reader, found_routes):
        empty, sides = Checkpoint(desk, "empty"), []
        for side in ("one", "other"):
            empty.restore()
            seen = fill(desk, dice, reader, side)
            sides.append(Checkpoint(desk, side))
        ids = list(seen.values())
        instead = {
            "record_id": ids,
            "name": ["secret.pdf", "paper.pdf"],
            "query": QUERIES,
            "format_name": ["jsonl", "eprints", "saf"],
            "file": [paper("secret.pdf", heading="Another")],
        }
        for route in (route for route in found_routes if route.name not in routes.LEFT_OUT):
            of_a_file = {"entries": [{"access": "open"}]} if route.name.startswith("workflow.files") else {}
            trials = list(route.trials(seen, {"twin": ids[0], "referral": "x"}, **instead, **of_a_file))
            if reader in READERS and "files" not in route.name:
                trials = share_of(reader, trials, 3 if "reading" in route.name else SHARES)
            both = [list(answers(side, reader, route, trials)) for side in sides]
            yield from ((route.name, *one) for one in zip(trials, *both, strict=True) if one[1] != one[2])

    return lambda *arguments: list(differences(*arguments))


@pytest.mark.parametrize("reader", ["guest", "editor", "outsider", "coordinator"])
def test_every_function_and_command_answers_alike(compare, reader):
    found = compare(reader, [*routes.functions(), *routes.commands()])
    assert not found, f"{sorted({name for name, *_ in found})}\n{described(found)}"


def test_whoever_may_have_them_sees_the_difference(compare):
    chosen = ("reading.files.file_text", "reading.history.history", "reading.issues.issues", "reading.export.export")
    found = compare("keeper", [route for route in routes.functions() if route.name in chosen])
    assert {name for name, *_ in found} == set(chosen)
