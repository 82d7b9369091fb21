"""Erasing a name from all that a desk has kept."""

import re

import pytest
from sqlalchemy import Text, TypeDecorator

from editdesk.desk.accounts import people
from editdesk.desk.admin import verify
from editdesk.desk.admin.redact import redact
from editdesk.desk.audit import run as auditing
from editdesk.desk.batches import actions, undo
from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.reading import history, issues, listing, records
from editdesk.desk.vocabularies import changes as vocabularies
from editdesk.desk.workflow import commit, edit, files, review, unsaved_text
from editdesk.model.errors import BadInput, Refused
from editdesk.model.metadata import edits
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.model.redaction import Redactor
from editdesk.store.queries.free_text import PLACES
from editdesk.store.tables.base import METADATA
from tests.cli.running import answer, run
from tests.desk.two_desks import routes
from tests.papers import paper
from tests.support import POSTGRES, carried, public_key

OLD, NEW = "Zwölfer, Quentin", "Yarrow, Robin"
TRACES = re.compile(rb"(?i)zw(\xc3\xb6|\xc3\x96|o|o\xcc\x88)lfer|quentin")
RULES = """<issues><epc:foreach expr="$item.property('creators')" iterator="one">
<issue type="named">By <epc:print expr="$one{given}"/> <epc:print expr="$one{family}"/>.</issue>
</epc:foreach></issues>"""
NOT_FREE_TEXT = {
    "adder": "name institution role rights email mail",
    "batch": "name kind actor at checksums",
    "download": "day",
    "event": "at actor action institution",
    "file": "sha256 media_type attached_by access embargo_until version fault",
    "file_guard": "sha256 access embargo_until",
    "harvested": "repository identifier prefix datestamp",
    "harvest_run": "request since prefix token next_since",
    "institution": "code",
    "issue": "type status finder field fix group_name variant files found_at closed_at",
    "merge": "files children file_guards",
    "minted_doi": "doi state asked_by tried_at",
    "notice": "recipient at kind sender token bulk_work",
    "outbox": "token recipient queued_at held_until taken_until",
    "saved": "kind party saved_by",
    "record": "id depositor institution phase lifecycle work_type visibility embargo_until authority parent view_list "
    "modify_list promote_list due_on created_at published_at live_on promoted_at insiders",
    "referral": "token kind submitter at candidates outcome result_id held_until",
    "ssh_key": "fingerprint adder algorithm body added_at",
    "upload": "staged_as",
    "version": "with_author_until state slot author owner institution source progress visibility "
    "embargo_until published_date doi "
    "minted_doi signoffs claimed_at since modified_at",
}
REWRITTEN_WHOLE = {"term", "term_link", "term_name", "term_start", "sort_key", "pair", "indexed_part"}
REWRITTEN_WHOLE |= {"public_state", "public_set", "public_heading"}


def everywhere(desk):
    """Puts the name in each kind of place."""
    (desk.folder / "issues.xml").write_text(RULES)
    people.add_adder(
        desk.admin, "qz", "editor", "MAIN", display_name="Quentin Zwölfer", key=f"{public_key(3)} Quentin Zwölfer"
    )
    vocabularies.add_term(desk.admin, "people", OLD)
    attached = [
        paper("zwo\u0308lfer, quentin.pdf", "Letters of Quentin Zwölfer"),
        carried("Quentin_Zwölfer_2019.txt", "Notes"),
    ]
    live = desk.submitted(
        "Letters of Quentin Zwölfer", files=attached, creators=OLD, collections="QUENTIN ZWÖLFER papers"
    )
    review.send_back(desk.editor, live, "Ask Quentin\nZwölfer for the date.")
    files.set_file(desk.contributor, live, attached[1].name, {"description": "By Quentin Zwölfer"})
    commit.commit(desk.admin, review.submit(desk.contributor, live).id)
    batch = actions.edit_many(desk.admin, [live], edits.adding(BUILT_IN_TERMS, "contributor", OLD)).batch
    commit.commit(desk.admin, live)
    loser = desk.live("Letters, again", creators=OLD, keyword="Quentin Zwölfer", extra=f"author: {OLD}")
    merge.merge(desk.admin, loser, live)
    edit.discard(desk.contributor, desk.draft("Dropped", creators=OLD))
    pending = desk.submitted("Peat soils", creators=f"{OLD} <0000-0002-1825-0097>; Osei, Kwame")
    review.claim(desk.admin, pending)
    review.submit(desk.admin, pending)
    review.hold(desk.admin, pending, "Waits for Quentin Zwölfer.")
    desk.live("A secret history of owls", creators=OLD, confidential="yes", authority="EAST", by="east_coordinator")
    assert commit.commit(desk.coordinator, desk.draft("A secret history of owls", "coordinator", creators=OLD)).token
    unsaved_text.keep(desk.editor, pending, {"description": "Thanks to Quentin Zwölfer."})
    auditing.audit(desk.admin)
    issues.ignore(desk.admin, live, "named", "Quentin Zwölfer agrees.")
    return {"live": live, "loser": loser, "pending": pending, "batch": batch}


def holders_on_disk(desk):
    kept = (path for path in desk.folder.rglob("*") if path.is_file())
    return {path.relative_to(desk.folder).parts[0] for path in kept if TRACES.search(path.read_bytes())}


def test_afterwards_it_is_in_no_answer_and_not_on_the_disk(desk):
    seen = everywhere(desk)
    done = redact(desk.admin, OLD, NEW, "Quentin Zwölfer asked for it.")
    assert holders_on_disk(desk) <= {"backups", "files", "texts"}
    assert not verify.verify(desk.admin).problems
    assert f'It is in the text of "yarrow, robin.pdf" of {seen["live"]}.' in done.not_reached
    of_contents = ("file_text", "first_page", "proposed_entries", "records.details", "fetch")
    reads = [
        route for route in routes.functions() if route.name.startswith(("reading", "registry.rulings", "accounts"))
    ]
    answers = [
        route.call(desk, "admin", arguments)
        for route in reads
        for arguments in route.trials(seen, {"twin": seen["live"], "referral": "x"})
        if not route.name.endswith(of_contents) and not route.name.endswith(("change_adder", "disable_adder"))
    ]
    answers += [run(desk, *words).out for words in (("show", seen["live"]), ("compare", seen["live"], 1, 2), ["inbox"])]
    assert "Yarrow" in repr(answers) and not TRACES.search(repr(answers).encode())
    assert listing.search(desk.admin, "quentin") == [] and len(listing.search(desk.guest, 'author:"Robin Yarrow"')) == 1


def test_it_is_logged_without_the_old_text_and_the_desk_works_on(desk):
    seen = everywhere(desk)
    redact(desk.admin, OLD, NEW, "Quentin Zwölfer asked for it.")
    logged = history.history(desk.admin, history.HistoryFilter(action="redact"))
    assert (logged[0].actor, logged[0].note) == ("admin", "Robin Yarrow asked for it.")
    assert seen["live"] in {event.record_id for event in logged}
    assert records.show(desk.admin, seen["pending"]).values["creators"][0] == {
        "family": "Yarrow",
        "given": "Robin",
        "orcid": "0000-0002-1825-0097",
    }
    assert unmerge.unmerge(desk.admin, seen["loser"]).values["keyword"] == ["Robin Yarrow"]
    assert len(undo.undo(desk.admin, seen["batch"]).changed) == 1
    assert redact(desk.admin, OLD, NEW, "Again.").changed == {}


@pytest.mark.skipif(bool(POSTGRES), reason="The server's files are not in the desk's folder.")
def test_the_search_of_the_disk_finds_it_beforehand(desk):
    everywhere(desk)
    assert holders_on_disk(desk) & {"desk.db", "desk.db-wal"} and "people" in holders_on_disk(desk)


def test_a_query_spares_namesakes(desk):
    hers, namesake = desk.live("Peat soils", creators=OLD, embargo_until="2031-01-01"), desk.live("Owls", creators=OLD)
    merge.merge(desk.admin, loser := desk.live("Peat soils, again", creators=OLD), hers)
    done = answer(desk, "redact", OLD, NEW, "--in", "peat", "--note", "Asked.", "--yes")
    assert (sorted(done["records"]), done["spared"]["versions"]) == (sorted([hers, loser]), 1)
    assert [records.show(desk.admin, one).values["creators"][0]["family"] for one in (hers, namesake)] == [
        "Yarrow",
        "Zwölfer",
    ]


def test_it_shows_what_it_will_change_and_cannot_reach_before_it_asks(desk):
    record_id = desk.live(creators=OLD)
    for how in ({"terminal": True, "input": "n\n"}, {}):
        result = run(desk, "redact", OLD, NEW, "--note", "Asked.", **how)
        assert result.code == 1 and f"{OLD} → {NEW}" in result.out
        assert "contents of files" in result.out and "backups" in result.out
    assert answer(desk, "redact", OLD, NEW, "--note", "Asked.", "--dry-run")["records"] == [record_id]
    assert len(listing.search(desk.guest, "quentin")) == 1


def test_it_is_for_admins_and_needs_both_texts_and_a_reason(desk):
    with pytest.raises(Refused):
        redact(desk.coordinator, OLD, NEW, "Asked.")
    for arguments in (
        ("?", NEW, "Asked."),
        (OLD, " ", "Asked."),
        (OLD, OLD.upper(), "Asked."),
        (OLD, NEW, ""),
        (OLD, NEW, "Asked.", " "),
    ):
        with pytest.raises(BadInput):
            redact(desk.admin, *arguments)


def test_words_that_the_desk_itself_reads_are_left(desk):
    record_id = desk.live("A public article", by="editor", work_type="article", files=[paper()])
    for word in ("public", "article", "editor", "open", "draft"):
        redact(desk.admin, word, "[removed]", "Asked.")
    shown = records.show(desk.guest, record_id)
    assert (shown.title, shown.values["work_type"], len(shown.files)) == ("A [removed] [removed]", "article", 1)
    assert not verify.verify(desk.admin).problems and history.history(desk.admin)


def test_it_names_the_records_in_which_a_word_of_it_stays(desk):
    initial, in_doi = desk.live("Owls", creators="Zwölfer, Q."), desk.live("Peat", doi="10.1234/zwölfer.quentin")
    changed = desk.live("Eels", creators=OLD, extra=f"role: {OLD}")
    done = redact(desk.admin, OLD, NEW, "Asked.")
    assert list(done.records) == [changed] and "Zwölfer" not in repr(records.show(desk.admin, changed).values)
    assert f"a DOI or a namesake, in {', '.join(sorted([initial, in_doi]))}." in " ".join(done.not_reached)


def test_a_term_that_becomes_another_gives_way(desk):
    desk.load_vocabulary("people", f'label\n"{OLD}"\n"{NEW}"\n')
    assert redact(desk.admin, OLD, NEW, "Asked.").changed["terms"] == 1
    assert [one["terms"] for one in answer(desk, "vocabulary", "list")] == [1]


@pytest.mark.parametrize(
    ("old", "new", "before", "after"),
    [
        ("Hall, Jo", "Reed, Sam", "Jo Hall's hall, with Jo Halliday", "Sam Reed's hall, with Jo Halliday"),
        ("Jo Hall", "Sam Reed", "HALL, JO; jo.hall@example.org", "REED, SAM; sam.reed@example.org"),
        ("Jo van Hall", "Sam Reed", "van Hall, Jo", "Reed, Sam"),
        ("Hall", "Hall-Reed", "Hall and Hall-Reed, Hall2020.pdf", "Hall-Reed and Hall-Reed, Hall-Reed2020.pdf"),
        ("Hall-Reed", "Hall", "Hall and Hall-Reed", "Hall and Hall"),
        (
            "Anna Hall",
            "Anna Maria Okafor",
            "Hall, Anna; AnnaHall.txt; hall_anna",
            "Okafor, Anna Maria; AnnaMariaOkafor.txt; okafor_anna_maria",
        ),
        ("Anna Hall", "Jo van Dam", "Hall, Anna", "van Dam, Jo"),
        *(
            ("Anna Hall", "Jo Reed", other, other)
            for other in ("Smith-Hall, Anna", "Hall, Anna-Lena", "Peter Hall, Anna Smith", "by Anna. Hall sensors")
        ),
        ("Ada", "Eve", "Ada, in 12ADA4-7F", "Eve, in 12ADA4-7F"),
        ("山田", "佐藤", "山田太郎の手紙", "佐藤太郎の手紙"),
        (
            "12 (a) Fen Road",
            r"[\1 removed]",
            "At 12 (a) Fen Road, 112 (a) Fen Road",
            r"At [\1 removed], 112 (a) Fen Road",
        ),
    ],
)
def test_the_forms_that_it_finds(old, new, before, after):
    assert Redactor(old, new, BUILT_IN).text(before) == after


@pytest.mark.parametrize(
    ("old", "new", "after"),
    [
        ("Jo Hall", "Sam Reed", {"family": "Reed", "given": "Sam Ann"}),
        ("Jo", "Sam", {"family": "Hall", "given": "Sam Ann"}),
        ("Hall", "Hall Reed", {"family": "Hall Reed", "given": "Jo Ann"}),
        ("Hall, Jo Ann", "Anonymous", {"family": "Anonymous"}),
    ],
)
def test_the_parts_of_a_stored_name(old, new, after):
    assert Redactor(old, new, BUILT_IN).values({"creators": [{"family": "Hall", "given": "Jo Ann"}]}) == {
        "creators": [after]
    }


def test_every_column_of_text_is_redacted_or_known_to_hold_no_free_text():
    redacted = {(place.table.name, name) for place in PLACES for name in place.columns}
    known = {(table, name) for table, names in NOT_FREE_TEXT.items() for name in names.split()}
    columns = (column for table in METADATA.tables.values() if table.name not in REWRITTEN_WHOLE for column in table.c)
    texts = {(column.table.name, column.name) for column in columns if isinstance(column.type, Text | TypeDecorator)}
    assert texts == redacted | known


def test_it_names_the_files_whose_text_holds_it(desk):
    held = [carried("notes.txt", f"By {OLD}."), carried("data.txt", "1, 2"), paper(heading=OLD)]
    record_id = desk.live(creators=OLD, files=held)
    said = redact(desk.admin, OLD, NEW, "Asked.").not_reached
    assert f'It is in the text of "notes.txt" of {record_id}, "paper.pdf" of {record_id}.' in said


def test_it_says_when_the_query_finds_no_record(desk):
    desk.live("Owls", creators=OLD)
    for query, is_said in (("eels", True), ("owls", False)):
        assert ("The query finds no record." in redact(desk.admin, OLD, NEW, "Asked.", query).not_reached) == is_said


def test_the_kinds_in_its_json_are_keywords(desk):
    answer(desk, "lists", "save", "Hers", f'author:"{OLD}"')
    assert answer(desk, "redact", OLD, NEW, "--note", "Asked", "--yes")["changed"] == {"lists_and_templates": 1}
