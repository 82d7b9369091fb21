from editdesk.desk.accounts import people
from editdesk.desk.core.desk_folder import login
from tests.server.helpers import tamper


def test_the_screens_open_with_a_warning_of_a_setting_that_does_nothing(desk, drive):
    desk.configure(required_fields={"theses": ("creators",)})
    drive(desk.editor).sees("To review", 'required_fields names the work type "theses"').save_picture("caution")


def test_an_admin_is_told_that_the_servers_account_is_disabled(desk, drive):
    people.add_adder(desk.admin, login(), "coordinator", "MAIN", grant=["admin"])
    tamper(desk, f"UPDATE adder SET active = false WHERE name = '{login()}'")
    drive(desk.admin).sees("own account is disabled")
    drive(desk.editor).does_not_see("own account")
