from types import SimpleNamespace

import pytest

from editdesk.formats.remote import harvesting
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.metadata.field_set import BUILT_IN
from tests.formats.remote.loopback import Answer, oai_page, oai_record, oai_reply, serving

ONE, TWO = oai_record(1, "One"), oai_record(2, "Two")


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    waited = []
    monkeypatch.setattr(harvesting, "time", SimpleNamespace(sleep=waited.append))
    return waited


def harvested(*answers, path="/oai", **options):
    found = SimpleNamespace(titles={}, warnings=[], failure=None)
    with serving({"/oai": list(answers)}) as server:
        try:
            for identifier, record in harvesting.harvest(
                server.url(path), BUILT_IN, server.network, found.warnings.append, **options
            ):
                found.titles[identifier] = record.values["title"]
        except (BadInput, Unavailable) as failure:
            found.failure = str(failure)
    found.queries = [request.query for request in server.requests]
    return found


def test_tokens_are_followed_alone_and_deleted_records_skipped():
    found = harvested(
        oai_page(ONE, oai_record(9, "", deleted=True), token=" a&amp;b+/= "),
        oai_page(oai_record(1, "Again"), TWO),
        path="/oai?verb=Identify&site=2",
        set_spec="maps",
        since="2019",
        until="Feb 2020",
    )
    assert (found.titles, found.warnings, found.failure) == ({"oai:test:1": "One", "oai:test:2": "Two"}, [], None)
    first = {"metadataPrefix": "oai_dc", "set": "maps", "from": "2019-01-01", "until": "2020-02-29"}
    assert found.queries == [
        {"site": "2", "verb": "ListRecords"} | rest for rest in (first, {"resumptionToken": "a&b+/="})
    ]


def test_a_wait_that_is_asked_for_is_kept(waits):
    found = harvested(Answer(status=503, headers={"Retry-After": "7"}), Answer(status=429), oai_page(ONE))
    assert (list(found.titles), waits) == (["oai:test:1"], [7, 2])


def test_nothing_to_list_is_no_failure():
    found = harvested(oai_reply('<error code="noRecordsMatch"/>'))
    assert (found.titles, found.failure) == ({}, None)


def test_a_broken_record_does_not_stop_the_harvest():
    found = harvested(oai_page(oai_record(3, "<b>"), oai_record(1, "O\x03ne"), token="t"), oai_page(TWO))
    assert list(found.titles.values()) == ["One", "Two"] and found.warnings[0].startswith("Page 1: Skipped line 2")


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (oai_reply('<error code="badResumptionToken">Expired.</error>'), "badResumptionToken"),
        (oai_page(ONE, token="t"), "nothing new"),
        (Answer(oai_page().body[:70], "text/xml"), "cut short"),
        (Answer("<html>Sign in</html>"), "did not answer in OAI-PMH"),
        (Answer(status=503), "503"),
        (Answer(status=503, headers={"Retry-After": "7200"}), "120 minutes"),
        (Answer(status=404), "404"),
    ],
)
def test_a_failure_is_told_after_the_records_before_it(second, words):
    found = harvested(oai_page(ONE, token="t"), second)
    assert list(found.titles) == ["oai:test:1"] and words in found.failure


@pytest.mark.parametrize("dates", [{"since": "03/05/2019"}, {"until": "soon"}, {"since": "2020", "until": "2019"}])
def test_bad_dates_are_refused_before_any_request(dates):
    found = harvested(oai_page(ONE), **dates)
    assert found.failure and found.queries == []
