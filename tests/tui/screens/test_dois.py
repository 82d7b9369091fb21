"""Minting DOIs in the screens."""

from editdesk.desk.dois.listing import minted_dois
from editdesk.desk.dois.minting import mint
from editdesk.desk.reading import records
from tests.desk.dois.datacite import PREFIX, error, registering
from tests.desk.site.steps import revised
from tests.tui.screens.editor.steps import opened


def test_a_record_is_minted_after_a_yes_and_not_twice(desk, drive):
    doi = f"{PREFIX}/{desk.live().lower()}"
    with registering(desk) as datacite:
        person = drive(desk.admin).press("2").menu("Mint a DOI").sees(doi, "can never be deleted").press("n")
        assert not datacite.dois
        person.menu("Mint a DOI").press("y").sees(f"Minted {doi}")
        person.menu("Mint a DOI").sees(f"It has the DOI {doi} already")
        assert list(datacite.dois) == [doi]


def test_the_reason_is_given_where_it_is_not_offered(desk, drive):
    record_id = desk.live(embargo_until="2031-01-01")
    opened(drive, desk.admin, record_id).menu("Mint a DOI").sees("not set up for DOIs")
    with registering(desk):
        opened(drive, desk.admin, record_id).menu("Mint a DOI").sees("under embargo, and can get a DOI from")
        opened(drive, desk.editor, record_id).press("[").menu("Mint a DOI for this").sees("needs the right commit")


def test_marked_records_are_minted_and_the_unfit_skipped(desk, drive):
    desk.live("Moss"), desk.live("Peat", doi="10.1234/peat")
    with registering(desk) as datacite:
        person = drive(desk.admin).press("2", "space", "space").menu("Mint a DOI").sees("2 records").press("y")
        person.sees("Minted DOIs for 1 record; skipped 1", "10.1234/peat")
        assert [held.texts("title") for held in datacite.dois.values()] == [["Moss"]]


def test_a_version_shows_its_doi_and_a_correction_offers_the_records(desk, drive):
    revised(desk, record_id := desk.live(doi="10.1234/soil"), volume="2")
    with registering(desk):
        person = opened(drive, desk.admin, record_id).press("[", "G").menu("Mint a DOI for this").press("y")
        doi = records.show(desk.guest, record_id, number=1).values["doi"]
        person.sees(f"Minted {doi}").press("E").paste("doi").sees("10.1234/soil")
        assert doi.endswith(".v1")


def test_a_failure_is_shown_and_the_list_keeps_it(desk, drive):
    moss, peat = desk.live("Moss"), desk.live("Peat")
    with registering(desk) as datacite:
        mint(desk.admin, peat)
        with datacite.answering(error(422, "is [/] wrong", "titles")):
            person = opened(drive, desk.admin, moss).menu("Mint a DOI").press("y").sees("titles: is [/] wrong")
        person.press("escape").menu("List the desk's DOIs").sees("failed · Moss", "findable · Peat")
        person.press("enter").sees("titles: is [/] wrong")
        assert [one.state for one in minted_dois(desk.admin)] == ["waiting", "findable"]
