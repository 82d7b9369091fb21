import random

import pytest

from editdesk.desk.admin.open_desk import cautions
from editdesk.desk.batches import actions, undo
from editdesk.desk.reading import history, records
from editdesk.desk.vocabularies import browse, changes
from editdesk.desk.vocabularies.affected_records import left_behind, records_holding
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata import edits
from editdesk.model.metadata.fields import Field
from editdesk.model.text import fold
from editdesk.store.tables.vocabularies import TERM_LINKS, TERM_NAMES, TERM_STARTS, TERMS
from tests.desk.vocabularies.subjects import SUBJECTS, bind, load, vocabulary
from tests.support import carried


@pytest.fixture
def desk(desk):
    bind(desk, Field("topic", "Topic", vocabulary="subjects", local=True))
    load(desk)
    return desk


def read_as(desk, *texts):
    found = vocabulary(desk).find(texts)
    return [found[text].value if text in found else None for text in texts]


def terms(desk, name="subjects"):
    return list(dict.fromkeys(term for _, term in browse.outline(desk.admin, name)))


def test_a_rename_changes_namesakes_too_and_old_texts_are_still_read(desk):
    change = changes.rename_term(desk.coordinator, "subjects", "QK", "Plants")
    assert change.rewritten == {"Science > Botany": "Plants", "Agriculture > Botany": "Botany"}
    old = "Science > Botany", "Agriculture > Botany", "Science::Botany::Mosses", "Botany"
    assert read_as(desk, *old) == ["Plants", "Botany", "Mosses", "Botany"]
    assert vocabulary(desk).completions("bota", 5) == ["Botany", "Plants"]  # the second for Botanique


def test_a_rename_or_move_changes_the_paths_that_run_through_it(desk):
    renamed = changes.rename_term(desk.admin, "subjects", "S", "Farming")
    assert renamed.rewritten == {"Agriculture": "Farming", "Agriculture > Botany": "Farming > Botany"}
    assert changes.move_term(desk.admin, "subjects", "SB", ["QL"]).rewritten == {"Farming > Botany": "Zoology > Botany"}
    assert read_as(desk, "Agriculture > Botany", "Farming > Botany") == ["Zoology > Botany"] * 2
    assert browse.terms_below(desk.admin, "subjects", "Zoology")[0].code == "SB"


def test_a_new_namesake_leaves_the_old_text_unknown_with_its_term_as_the_nearest(desk):
    changes.add_term(desk.admin, "subjects", "Liverworts", ["QK"])
    changes.rename_term(desk.admin, "subjects", "Liverworts", "Ferns")
    change = changes.add_term(desk.admin, "subjects", "ferns", ["S"])
    assert (change.value, change.rewritten) == ("Agriculture > ferns", {"Ferns": "Botany > Ferns"})
    assert read_as(desk, "Ferns") == [None]
    assert vocabulary(desk).nearest("Ferns").value == "Botany > Ferns"


def test_the_batch_rewrites_every_bound_field_and_can_be_undone(desk):
    record = desk.draft(by="coordinator", subject="QK; SB; Mosses", topic="QK", keyword="Science > Botany")
    desk.draft("Owls", by="coordinator", subject="QL")
    before = records.show(desk.admin, record).values
    change = changes.rename_term(desk.coordinator, "subjects", "QK", "Plants")
    assert left_behind(desk.coordinator, change)[0].startswith("1 record holds a term's former value")
    found = records_holding(desk.coordinator, "subjects", change.rewritten)
    assert found == [record]
    edit = edits.rewriting_terms(desk.coordinator.fields, "subjects", change.rewritten)
    batch = actions.edit_many(desk.coordinator, found, edit).batch
    after = records.show(desk.admin, record).values
    assert after == before | {"subject": ["Plants", "Botany", "Mosses"], "topic": "Plants"}
    assert left_behind(desk.coordinator, change) == []
    undo.undo(desk.coordinator, batch)
    assert records.show(desk.admin, record).values == before


def test_records_that_a_coordinator_may_not_see_are_neither_counted_nor_offered(desk):
    hidden = desk.live(by="admin", subject="QL", visibility="restricted")
    change = changes.rename_term(desk.coordinator, "subjects", "QL", "Animals")
    assert records_holding(desk.admin, "subjects", change.rewritten) == [hidden]
    assert records_holding(desk.coordinator, "subjects", change.rewritten) == []
    assert left_behind(desk.coordinator, change) == []


def test_a_live_record_with_a_closed_field_is_rewritten_by_a_revision(desk):
    bind(desk, closed=True)
    record = desk.live(subject="QL")
    change = changes.rename_term(desk.admin, "subjects", "QL", "Animals")
    actions.edit_many(desk.admin, [record], edits.rewriting_terms(desk.admin.fields, "subjects", change.rewritten))
    assert records.show(desk.guest, record).values["subject"] == ["Zoology"]
    actions.commit_many(desk.admin, [record])
    assert records.show(desk.guest, record).values["subject"] == ["Animals"]


def test_loading_again_knows_terms_by_uri_code_or_value(desk):
    desk.draft(by="coordinator", subject="Mosses")
    again = SUBJECTS.replace("QK5,Mosses,QK", "QK7,Ferns,QK").replace("Zoology", "Animals").replace("SH,", "SX,")
    change = load(desk, again)
    assert (change.added, change.removed, change.rewritten) == (("Ferns",), ("Mosses",), {"Zoology": "Animals"})
    assert left_behind(desk.coordinator, change)[0].startswith("1 record holds a value that is no longer a term")
    assert load(desk, again).summary == "0 came, 0 went and 0 changed their value"
    assert read_as(desk, "Zoology", "Mosses", "SH", "SX") == ["Animals", None, None, "Écologie"]


def test_a_root_takes_one_branch(desk):
    changes.load(desk.admin, "part", carried("terms", SUBJECTS), root="agriculture")
    assert [(term.value, term.parents) for term in terms(desk, "part")] == [("Botany", ()), ("Écologie", ())]
    for root, message in (("Art", "those at its top are Q, S"), ("Botany", "has 2 terms"), ("QL", "no terms below")):
        with pytest.raises(BadInput, match=message):
            changes.load(desk.admin, "part", carried("terms", SUBJECTS), root=root)


def test_twins_are_told_apart_by_code_or_number(desk):
    load(desk, "label,code\nOral,1\noral,2\nOral,\nOral (3),")
    assert sorted(term.value for term in terms(desk)) == ["Oral (1)", "Oral (3)", "Oral (4)", "oral (2)"]


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (changes.add_term, [" "], "needs a label"),
        (changes.add_term, ["ZOOLOGY", ["Q"]], "in that place already"),
        (changes.add_term, ["Birds", ["QL"], "QK"], 'belongs to "Science > Botany"'),
        (changes.add_term, ["Birds", ["Fauna"]], 'no term "Fauna"'),
        (changes.rename_term, ["Botany", "Plants"], 'such as "Agriculture > Botany" or "Science > Botany"'),
        (changes.rename_term, ["Q", "Agriculture"], "in that place already"),
        (changes.move_term, ["Q", ["QK5"]], "cannot go below itself"),
        (changes.move_term, ["QL", ["Q"]], "is there already"),
        (changes.remove_term, ["QK"], "has 1 term below it"),
        (changes.load, [carried("terms", "label,parent\nA,B")], "is missing"),
    ],
)
def test_a_refused_change_changes_nothing(desk, change, arguments, message):
    before = terms(desk), history.history(desk.admin)
    with pytest.raises((BadInput, NotFound, Refused), match=message):
        change(desk.coordinator, "subjects", *arguments)
    assert (terms(desk), history.history(desk.admin)) == before


@pytest.mark.parametrize("who", ["guest", "editor", "cataloger"])
def test_only_coordinators_and_admins_change_one(desk, who):
    for change, *arguments in (
        (changes.load, carried("terms", SUBJECTS)),
        (changes.add_term, "Art"),
        (changes.rename_term, "Q", "Art"),
        (changes.move_term, "QL", []),
        (changes.remove_term, "QL"),
        (changes.remove_vocabulary,),
    ):
        with pytest.raises(Refused, match="Only coordinators and admins"):
            change(desk.session(who), "subjects", *arguments)


def test_changes_are_in_the_history(desk):
    changes.rename_term(desk.admin, "subjects", "QL", "Animals")
    renamed, loaded = history.history(desk.coordinator)[:2]
    assert (renamed.action, loaded.action) == ("term-rename", "vocabulary-load")
    assert ("term", "Zoology", "Animals") in [(one.field, one.before, one.after) for one in renamed.changes]


def test_to_a_guest_a_staff_only_vocabulary_is_like_none(desk):
    bind(desk, Field("risk", "Risk", vocabulary="risks", staff_only=True, local=True))

    def answers(name):
        reads = [(browse.outline,), (browse.terms_below,), (browse.terms_matching, "h")]
        for read, *more in (*reads, (browse.path_to, "High"), (browse.term_details, "High")):
            with pytest.raises(NotFound) as refusal:
                read(desk.guest, name, *more)
            yield str(refusal.value)
        yield browse.vocabularies(desk.guest), cautions(desk.guest)

    without = [*answers("risks"), *answers("unbound")]
    assert cautions(desk.editor) == [
        "The vocabulary risks is not loaded, so any value passes in risk; see vocabulary load."
    ]
    load(desk, "label\nHigh", "risks")
    load(desk, "label\nHigh", "unbound")
    assert [*answers("risks"), *answers("unbound")] == without
    assert cautions(desk.editor) == []
    assert [one.name for one in browse.vocabularies(desk.guest)] == ["subjects"]
    assert [one.fields for one in browse.vocabularies(desk.editor)] == [("risk",), ("subject",), ()]


@pytest.mark.parametrize("seed", range(4))
def test_values_stay_unique_and_are_found_again_whatever_is_changed(desk, seed):
    source = random.Random(seed)
    labels = ["A", "a", "Á", "B", "C", "A > B", "B > A", "A (1)", "A::B", "7", "A (7)"]
    rows = (
        f"{n},{source.choice(labels)},{'|'.join(map(str, source.sample(range(n), min(n, source.randrange(3)))))}"
        for n in range(40)
    )
    load(desk, "code,label,parent\n" + "\n".join(rows))
    stored = 0
    for _ in range(25):
        term, parent = (source.choice(terms(desk)).value for _ in range(2))
        change, *arguments = source.choice(
            [
                (changes.add_term, source.choice(labels), [parent]),
                (changes.rename_term, term, source.choice(labels)),
                (changes.move_term, term, [parent]),
                (changes.remove_term, term),
            ]
        )
        try:
            change(desk.admin, "subjects", *arguments)
        except Refused:
            continue
        stored += 1
        values = [term.value for term in terms(desk)]
        assert len(set(map(fold, values))) == len(values) == browse.vocabularies(desk.admin)[0].terms
        assert read_as(desk, *values) == values
    assert stored > 5
    changes.remove_vocabulary(desk.admin, "subjects")
    with desk.admin.reading() as tx:
        assert [tx.db.row_count(table) for table in (TERMS, TERM_LINKS, TERM_NAMES, TERM_STARTS)] == [0] * 4
