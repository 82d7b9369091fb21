import io
import subprocess
import sys

import pytest
from sqlalchemy import event

from editdesk.desk.admin import backup, restore
from editdesk.desk.admin.open_desk import open_session
from editdesk.desk.vocabularies import browse
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.terms import VocabularyTerm
from editdesk.model.results.paging import Window, every
from tests.desk.vocabularies.subjects import bind, load, vocabulary
from tests.support import carried


@pytest.fixture
def subjects(desk):
    bind(desk)
    load(desk)
    return vocabulary(desk)


def values(terms):
    return [term.value for term in terms]


def test_a_term_is_found_by_any_of_its_names(subjects):
    botany = ["Science > Botany", "science>botany", "QK", "qk", "http://example.org/botany", "BOTANIQUE", "Q::QK"]
    assert subjects.find(botany) == dict.fromkeys(botany, VocabularyTerm("Science > Botany", "QK", botany[4]))
    meant = {
        "ecologie": "Écologie",
        "Agriculture > Écologie": "Écologie",
        "Science::Botany::Mosses": "Mosses",
        "Botany::Mosses": "Mosses",
        "Agriculture::Botany": "Agriculture > Botany",
    }
    assert {text: term.value for text, term in subjects.find(meant).items()} == meant
    assert subjects.find(["Botany", "Agriculture > Mosses", "Lichens", "", "::", "\0"]) == {}


def test_a_value_outranks_a_code_which_outranks_another_label(desk):
    bind(desk)
    load(desk, "label,code,other labels\nArt,a,\nPainting,Art,\nMusic,m,a\nOpera,M,")
    found = vocabulary(desk).find(["Art", "A", "m", "M"])
    assert {text: term.value for text, term in found.items()} == {"Art": "Art", "A": "Art", "m": "Music", "M": "Opera"}


def test_dspaces_path_without_its_root_outranks_the_end_of_a_longer_one(desk):
    bind(desk)
    load(desk, "code,label,parent\n1,Root,\n2,A,1\n3,B,2\n4,X,1\n5,A,4\n6,B,5")
    assert {text: term.code for text, term in vocabulary(desk).find(["A::B", "A > B"]).items()} == {"A::B": "3"}


def test_narrower_terms_are_all_descendants(subjects):
    assert subjects.covered(VocabularyTerm("Science")) == ["Science > Botany", "Mosses", "Zoology", "Écologie"]
    assert subjects.covered(VocabularyTerm("Mosses")) == []


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("bot", ["Agriculture > Botany", "Science > Botany"]),
        ("qk", ["Science > Botany", "Mosses"]),
        ("sci", ["Science", "Science > Botany"]),
        ("Science > B", ["Science > Botany"]),
        ("ECO", ["Écologie"]),
        ("otany", []),
        ("%", []),
    ],
)
def test_completing(desk, subjects, typed, offered):
    assert subjects.completions(typed, 5) == offered
    assert sorted(values(browse.terms_matching(desk.editor, "subjects", typed))) == sorted(offered)


@pytest.mark.parametrize(
    ("text", "meant"),
    [("Zoolgy", "Zoology"), ("QL", "Zoology"), ("Fauna > Zoology", "Zoology"), ("Heraldry", None), ("", None)],
)
def test_the_nearest_term(subjects, text, meant):
    assert getattr(subjects.nearest(text), "value", None) == meant


def test_browsing(desk, subjects):
    top = browse.terms_below(desk.editor, "subjects")
    assert [(term.value, term.has_narrower) for term in top] == [("Agriculture", True), ("Science", True)]
    below = list(every(lambda window: browse.terms_below(desk.editor, "subjects", "Science", window), 2))
    assert values(below) == ["Science > Botany", "Écologie", "Zoology"]
    assert browse.terms_below(desk.editor, "subjects", "Science", Window(backwards=True, limit=1)) == below[-1:]
    assert browse.path_to(desk.editor, "subjects", "Mosses")[:2] == [top[1], below[0]]
    assert browse.path_to(desk.editor, "subjects", "Heraldry") == []


def test_the_terms_of_a_record_take_one_query(desk):
    bind(desk, Field("school", "School", vocabulary="schools", local=True))
    load(desk)
    load(desk, "label\nLaw", "schools")
    statements = []
    with desk.editor.reading() as tx:
        event.listen(tx.db.connection(), "before_cursor_execute", lambda *given: statements.append(given[2]))
        resolved = tx.terms.resolved({"subject": ["QK", "zoology"], "school": "law"})
        assert tx.terms.unknown(resolved) == []
    assert resolved == {"subject": ["Science > Botany", "Zoology"], "school": "Law"}
    assert len(statements) == 1


def test_a_vocabulary_that_is_not_loaded_checks_nothing(desk):
    bind(desk)
    assert desk.editor.terms().unknown({"subject": ["Heraldry"]}) == []


def test_a_backup_holds_the_vocabularies(desk, subjects, tmp_path):
    out = io.BytesIO()
    backup.backup(desk.admin, out)
    restore.restore(tmp_path / "restored", carried("backup.tar", out.getvalue()))
    session = open_session(tmp_path / "restored", guest=True)
    assert session.terms().resolved({"subject": ["QK5"]}) == {"subject": ["Mosses"]}
    assert values(browse.terms_matching(session, "subjects", "zoo")) == ["Zoology"]
    session.close()


def test_a_desk_that_binds_no_vocabulary_starts_without_their_tables(desk):
    start = f"""
import sys, pathlib, editdesk.tui.screens.queue, editdesk.desk.admin.open_desk as desks
session = desks.open_session(pathlib.Path({str(desk.folder)!r}), "editor")
desks.cautions(session), session.terms()
print("editdesk.store.tables.vocabularies" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", start], capture_output=True, text=True).stdout == "False\n"
