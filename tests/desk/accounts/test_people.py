import pytest

from editdesk.desk.accounts import people, ssh_keys
from editdesk.desk.reading import history, listing, records
from editdesk.desk.workflow import edit, review
from editdesk.model.errors import BadInput, NotFound, Refused
from tests.support import public_key


def owner(desk, record_id):
    return records.show(desk.admin, record_id, pending=True).pending.owner


@pytest.mark.parametrize(
    ("manager", "role", "institution", "grant", "objection"),
    [
        ("coordinator", "coordinator", "MAIN", (), None),
        ("coordinator", "editor", "MAIN", ("commit",), None),
        ("coordinator", "editor", "MAIN", ("dedupe",), "lack the right dedupe"),
        ("coordinator", "editor", "MAIN", ("admin",), "lack the right admin"),
        ("coordinator", "editor", "EAST", (), "only the adders of MAIN"),
        ("instructor", "student", "MAIN", (), None),
        ("instructor", "student", "MAIN", ("commit",), "lack the right commit"),
        ("instructor", "contributor", "MAIN", (), "only students"),
        ("editor", "student", "MAIN", (), "Only instructors"),
        ("guest", "student", "MAIN", (), "for adders"),
        ("admin", "coordinator", "EAST", ("admin",), None),
    ],
)
def test_who_may_add_whom(desk, manager, role, institution, grant, objection):
    if objection is None:
        assert people.add_adder(desk.session(manager), "new", role, institution, grant=grant).role == role
        return
    with pytest.raises(Refused, match=objection):
        people.add_adder(desk.session(manager), "new", role, institution, grant=grant)
    assert "new" not in [adder.name for adder in people.adders(desk.admin)]


@pytest.mark.parametrize(
    ("manager", "name", "change", "objection"),
    [
        ("coordinator", "admin", {"active": False}, "lack the right admin"),
        ("instructor", "student", {"role": "editor"}, "only students"),
        ("coordinator", "editor", {"institution": "EAST"}, "Only an admin moves"),
        ("admin", "admin", {"active": False}, "last admin"),
        ("admin", "admin", {"revoke": ["admin"]}, "last admin"),
    ],
)
def test_changes_that_are_refused(desk, manager, name, change, objection):
    before = people.adders(desk.admin)
    with pytest.raises(Refused, match=objection):
        people.change_adder(desk.session(manager), name, **change)
    assert people.adders(desk.admin) == before


@pytest.mark.parametrize("name", ["main", "Editor", "guest", "a b", "../x", "-o", 'a"b', ""])
def test_names_are_plain_and_never_clash(desk, name):
    with pytest.raises((BadInput, Refused)):
        people.add_adder(desk.admin, name, "editor", "MAIN")
    with pytest.raises((BadInput, Refused)):
        people.add_institution(desk.admin, name)


def test_unknown_roles_rights_and_institutions_are_named(desk):
    with pytest.raises(BadInput, match='no role "boss"'):
        people.add_adder(desk.admin, "new", "boss", "MAIN")
    with pytest.raises(BadInput, match='no right "fly"'):
        people.add_adder(desk.admin, "new", "editor", "MAIN", grant=["fly"])
    with pytest.raises(NotFound, match='no institution "editor"'):
        people.add_adder(desk.admin, "new", "editor", "editor")


def test_disabling_releases_claims_and_passes_drafts_on(desk):
    claimed = review.claim(desk.editor, desk.submitted()).id
    draft, secret = desk.draft(by="editor"), desk.draft(by="editor", confidential="yes", authority="editor")
    session = desk.editor
    people.disable_adder(desk.coordinator, "editor")
    assert [owner(desk, one) for one in (claimed, draft, secret)] == [None, "coordinator", "admin"]
    with pytest.raises(Refused, match="disabled"):
        listing.queue(session)
    people.change_adder(desk.coordinator, "editor", active=True)
    assert review.claim(session, claimed).pending.owner == "editor"


def test_a_revoked_right_takes_effect_at_the_next_action(desk):
    session, record_id = desk.editor, desk.live()
    people.change_adder(desk.admin, "editor", revoke=["phase-concept"])
    with pytest.raises(Refused, match="phase-concept"):
        edit.revise(session, record_id)
    people.change_adder(desk.admin, "editor", revoke=["phase-published"])
    assert listing.search(session) == []


def test_changes_to_people_are_in_the_history_of_those_who_oversee_them(desk):
    people.change_adder(desk.admin, "student", role="contributor")
    change = history.history(desk.coordinator)[0]
    assert ("role", "student", "contributor") in [(one.field, one.before, one.after) for one in change.changes]
    assert change not in history.history(desk.east_coordinator) and history.history(desk.editor) == []


def test_a_key_is_added_with_the_account_and_later_only_by_its_holder_or_an_admin(desk):
    people.add_adder(desk.coordinator, "new", "editor", "MAIN", key=public_key(1))
    with pytest.raises(Refused, match="holder or an admin"):
        ssh_keys.add_key(desk.coordinator, "new", public_key(2))
    second = ssh_keys.add_key(desk.session("new"), "new", public_key(2))
    with pytest.raises(Refused, match="in use already"):
        ssh_keys.add_key(desk.editor, "editor", public_key(2))
    with pytest.raises(Refused, match="2 keys"):
        ssh_keys.remove_key(desk.coordinator, "new")
    ssh_keys.remove_key(desk.coordinator, "new", second.fingerprint)
    assert len(ssh_keys.keys_of(desk.session("new"), "new")) == 1


@pytest.mark.parametrize(
    "text",
    ["", "ssh-ed25519 AAAA", public_key(1)[:-30], f'command="sh" {public_key(1)}', f"{public_key(1)}\n{public_key(2)}"],
)
def test_an_invalid_key_makes_no_account(desk, text):
    with pytest.raises(BadInput):
        people.add_adder(desk.admin, "new", "editor", "MAIN", key=text)
    assert "new" not in [adder.name for adder in people.adders(desk.admin)]
