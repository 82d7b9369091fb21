import pytest

import editdesk
from editdesk.desk.audit import run
from tests.cli.running import answer


@pytest.fixture
def record_id(desk):
    live = desk.live(creators="K, Osei", doi="10.1234/soil")
    desk.submitted(creators="K, Osei", doi="10.1234/soil")
    run.audit(desk.admin, "")
    return live


def test_each_read_gives_the_json_of_the_command_of_its_name(desk, record_id):
    with editdesk.Desk(desk.folder, adder="editor") as opened:
        assert opened.show(record_id[:9], version=1) == answer(desk, "show", record_id, who="editor")
        assert list(opened.history(record_id)) == answer(desk, "history", record_id, who="editor")
        for name in ("search", "queue", "issues", "duplicates"):
            found = list(getattr(opened, name)("soil"))
            assert found and found == answer(desk, name, "soil", who="editor"), name
            assert list(getattr(opened, name)("peat")) == [], name


def test_a_guest_is_refused_what_the_commands_refuse(desk):
    draft = desk.draft()
    with editdesk.Desk(str(desk.folder), guest=True) as opened, pytest.raises(editdesk.NotFound):
        opened.show(draft)


def test_the_folder_is_found_as_the_commands_find_it(desk, record_id, monkeypatch):
    monkeypatch.setenv("EDITDESK_DESK", str(desk.folder))
    with editdesk.Desk(guest=True) as opened:
        assert [record["id"] for record in opened.search()] == [record_id]


def test_what_is_wrong_is_said_on_opening(desk, tmp_path):
    with pytest.raises(editdesk.NotFound, match="no desk"):
        editdesk.Desk(tmp_path / "nowhere")
    with pytest.raises(editdesk.BadInput, match="not both"):
        editdesk.Desk(desk.folder, adder="editor", guest=True)


def test_the_package_offers_its_exports_and_nothing_else():
    assert set(editdesk.__all__) <= set(dir(editdesk))
    assert all(getattr(editdesk, name).__name__ == name for name in editdesk.__all__)
    with pytest.raises(AttributeError):
        editdesk.GroupFinding  # noqa: B018
