"""From a file of subjects to the year's figures, by keys alone."""

from editdesk.desk.reading import listing
from tests.tui.driver import NARROW
from tests.tui.screens.editor.steps import jump

DECLARED = """
[fields.department]
choices = ["School of Chemistry", "School of Law"]
[fields.subject]
vocabulary = "subjects"
"""


def test_a_thesis_is_entered_with_its_terms_and_counted(desk, drive, tmp_path, monkeypatch):
    desk.declare(DECLARED)
    desk.clock.advance(days=-400)
    desk.live("Last year's report", department="School of Law")
    desk.clock.advance(days=400)
    (tmp_path / "home").mkdir()
    (tmp_path / "home" / "subjects.txt").write_text("Q:Science:ROOT:1\nQK:Botany:Q:1\nQL:Zoology:Q:1\n")
    monkeypatch.chdir(tmp_path / "home")

    admin = drive(desk.admin, NARROW).menu("Vocabularies").press("L", *"subj", "enter", "ctrl+s").sees("Science")
    admin.press("1", "n").type("Lichens of the Wash")
    jump(admin, "work type").press("ctrl+l", *"thesis", "enter")
    jump(admin, "contributors").press("f4", *"Moor", "tab", *"Tom", *["tab"] * 3, *"super", "ctrl+s")
    jump(admin, "funding").type("Moor Trust <award: 77>")
    jump(admin, "subjects").press("ctrl+l", "right", "down", "enter").sees("Botany")
    jump(admin, "department").type("School of Chemestry").press("ctrl+s").sees("is not a term")
    admin.press("ctrl+f", "ctrl+n", "y")

    (thesis,) = listing.search(desk.guest, "type:thesis")
    assert {name: thesis.values[name] for name in ("contributor", "funding", "subject", "department")} == {
        "contributor": [{"family": "Moor", "given": "Tom", "role": "supervisor"}],
        "funding": [{"funder": "Moor Trust", "award": "77"}],
        "subject": ["Botany"],
        "department": "School of Chemistry",
    }
    admin.press("2", "/", *"live:2030", "enter", "N", *"department", "enter", "a", *"work type", "enter")
    assert admin.cursor_row.split()[1:6] == ["School", "of", "Chemistry", "thesis", "1"]
    admin.does_not_see("School of Law")
