from editdesk.desk.reading import listing
from tests.tui.driver import HOSTILE, HOSTILE_START
from tests.tui.sample import stock


def test_look(desk, drive, looks_as_before):
    stock(desk)
    guest = drive(desk.guest).press("G").sees("12-19")
    guest.does_not_see("Queue", "History", "12-21", "revision", "offprint", "Tide tables", "embargo")
    looks_as_before(guest, "catalogue")


def test_it_searches_as_one_types(desk, drive):
    desk.live("Alder carr")
    desk.live(HOSTILE)
    guest = drive(desk.guest).press("/", *"ald").sees("Alder carr", "1 record").does_not_see(HOSTILE_START)
    guest.type("x").sees("Nothing matches").press("escape").sees("2 records", HOSTILE_START)


def test_those_entitled_are_told_of_embargoed_matches(desk, drive):
    desk.live("Tide tables", embargo_until="2031-01-01")
    depositor = drive(desk.contributor).press("2", "/", *"tide", "enter").sees("1 more under embargo")
    depositor.press("E").sees("Tide tables", "Embargoed until 2031-01-01")


def test_a_guest_can_suggest_and_nothing_more(desk, drive):
    desk.live()
    guest = drive(desk.guest)
    for key in "1345nce":
        guest.press(key)
        assert guest.message.startswith("Guests can")
    guest.press("S", "ctrl+s").sees("needs a title").press(*"Salt marshes", "ctrl+s").sees("Thank you")
    assert [record.title for record in listing.queue(desk.editor)] == ["Salt marshes"]


def test_a_search_that_finds_only_embargoed_records_says_so(desk, drive):
    desk.live("Tide tables", embargo_until="2031-01-01")
    person = drive(desk.contributor).press("2", "/", *"tide", "enter").sees("Only embargoed records match")
    person.press("E").sees("Tide tables")
