from types import SimpleNamespace

import pytest

from editdesk.formats.remote import oai_pages
from editdesk.formats.remote.harvesting import Harvest
from editdesk.formats.remote.oai_request import read_request
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.metadata.field_set import BUILT_IN
from tests.formats.remote.loopback import TODAY, Answer, oai_lists, oai_page, oai_record, oai_reply, serving
from tests.formats.remote.repository import Repository, oai_error

ONE, TWO = oai_record(1, "One"), oai_record(2, "Two")


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    waited = []
    monkeypatch.setattr(oai_pages, "time", SimpleNamespace(sleep=waited.append))
    return waited


def harvested(*answers, **options):
    return harvested_from(oai_lists(*answers), **options)


def harvested_from(route, path="/oai", **options):
    found = SimpleNamespace(titles={}, values={}, prefixes=[], deleted=[], warnings=[], failure=None)
    with serving({"/oai": route}) as server:
        try:
            request = read_request(server.url(path), **options)
            for header, prefix, record in Harvest(
                request, server.network, BUILT_IN, found.warnings.append, lambda *_: True, TODAY
            ).items():
                if record:
                    assert header.identifier not in found.titles
                    found.titles[header.identifier] = record.values["title"]
                    found.values[header.identifier] = record.values
                    found.prefixes.append(prefix)
                else:
                    found.deleted.append(header.identifier)
        except (BadInput, Unavailable) as failure:
            found.failure = str(failure)
    found.queries = [request.query for request in server.requests if request.query["verb"] == "ListRecords"]
    return found


def test_tokens_are_followed_alone_and_deleted_records_told_apart():
    found = harvested(
        oai_page(ONE, oai_record(9, "", deleted=True), token=" a&amp;b+/= "),
        oai_page(oai_record(1, "Again"), TWO),
        path="/oai?verb=Identify&site=2",
        set_spec="maps",
        since="2019",
        until="Feb 2020",
    )
    assert (found.titles, found.warnings, found.failure) == ({"oai:test:1": "One", "oai:test:2": "Two"}, [], None)
    assert found.deleted == ["oai:test:9"]
    first = {"metadataPrefix": "oai_dc", "set": "maps", "from": "2019-01-01", "until": "2020-02-29"}
    assert found.queries == [
        {"site": "2", "verb": "ListRecords"} | rest for rest in (first, {"resumptionToken": "a&b+/="})
    ]


def test_a_wait_that_is_asked_for_is_kept(waits):
    found = harvested(Answer(status=503, headers={"Retry-After": "7"}), Answer(status=429), oai_page(ONE))
    assert (list(found.titles), waits) == (["oai:test:1"], [7, 2])


@pytest.mark.parametrize("status", [200, 400, 404, 422])
def test_nothing_to_list_is_no_failure(status):
    found = harvested(oai_error("noRecordsMatch", status))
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
        (Answer("<html>Bad</html>", status=422), "422"),
        (oai_error("badArgument", 422), "badArgument"),
    ],
)
def test_a_failure_is_told_after_the_records_before_it(second, words):
    found = harvested(oai_page(ONE, token="t"), second)
    assert list(found.titles) == ["oai:test:1"] and words in found.failure


@pytest.mark.parametrize("dates", [{"since": "03/05/2019"}, {"until": "soon"}, {"since": "2020", "until": "2019"}])
def test_bad_dates_are_refused_before_any_request(dates):
    found = harvested(oai_page(ONE), **dates)
    assert found.failure and found.queries == []


WHOLE = oai_page(TWO, oai_record(3, "Three")).body


@pytest.mark.parametrize(
    "broken",
    [
        Answer(None),
        Answer(""),
        Answer('<?xml version="1.0"?>\n<OAI-P'),
        Answer(WHOLE[:-150]),
        Answer(WHOLE[: WHOLE.rindex("<record>")] + "<record><header/>"),
        Answer(WHOLE[:-150], headers={"Content-Length": len(WHOLE)}),
    ],
    ids=["closed", "empty", "first-tag", "cut", "after-empty-tag", "short"],
)
def test_a_page_that_is_dropped_is_asked_for_again(broken, waits):
    found = harvested(oai_page(ONE, token="t"), broken, broken, Answer(WHOLE))
    assert (list(found.titles.values()), found.warnings, found.failure) == (["One", "Two", "Three"], [], None)
    assert [query.get("resumptionToken") for query in found.queries] == [None, "t", "t", "t"] and waits == [1, 2]


def test_a_list_whose_token_expires_is_begun_anew():
    first = oai_page(ONE, token="t")
    found = harvested(first, oai_error("badResumptionToken", 422), first, oai_page(TWO))
    assert (list(found.titles.values()), found.failure) == (["One", "Two"], None)


@pytest.mark.parametrize(
    ("formats", "path", "taken"),
    [
        (["oai_dc", "mets"], "/oai", "oai_dc"),
        (["oai_dc", "marcxml", "dim"], "/oai", "dim"),
        (["oai_dc", "marcxml"], "/oai", "marcxml"),
        (["oai_dc", "dim"], "/oai?verb=ListRecords&metadataPrefix=oai_dc", "oai_dc"),
        (["oai_dc", "dim", "marcxml"], "/oai?metadataPrefix=marcxml", "marcxml"),
        (["oai_dc", "dim", "mets"], "/oai?metadataPrefix=mets", "dim"),
    ],
)
def test_the_richest_format_is_taken_unless_one_is_pasted(formats, path, taken):
    repository = Repository("One", "Two", "Three", formats=formats)
    repository.delete(2)
    found = harvested_from(repository, path)
    assert (found.titles, found.deleted) == ({"oai:test:1": "One", "oai:test:3": "Three"}, ["oai:test:2"])
    assert {query.get("metadataPrefix", taken) for query in found.queries} == set(found.prefixes) == {taken}
    assert "oai:test:1" in found.values["oai:test:1"]["identifier"]
    assert len(found.warnings) == path.endswith("mets")


@pytest.mark.parametrize("fault", [oai_error("cannotDisseminateFormat"), Answer(status=500), Answer(None)])
def test_a_richer_format_that_fails_gives_way_to_the_simple_one(fault):
    repository = Repository("One", formats=["oai_dc", "dim"])
    repository.fault = lambda query: query.get("metadataPrefix") == "dim" and fault
    found = harvested_from(repository)
    assert found.prefixes == ["oai_dc"] and "The list in dim failed" in found.warnings[0]


@pytest.mark.parametrize("lists_identifiers", [True, False])
@pytest.mark.parametrize(("simple", "prefixes"), [({2}, ["dim", "dim", "oai_dc"]), ({1, 2, 3}, ["oai_dc"] * 3)])
def test_what_the_richer_format_lacks_comes_in_the_simple_one(simple, prefixes, lists_identifiers):
    repository = Repository("One", "Two", "Three", formats=["oai_dc", "dim"])
    repository.only_simple = simple
    repository.fault = lambda query: (
        not lists_identifiers and query["verb"] == "ListIdentifiers" and oai_error("badVerb")
    )
    found = harvested_from(repository)
    assert (sorted(found.titles.values()), found.prefixes, found.warnings) == (["One", "Three", "Two"], prefixes, [])


def test_a_marc_record_that_is_not_open_is_taken_in_the_format_whose_embargo_can_be_read():
    repository = Repository("One", formats=["oai_dc", "marcxml"])
    repository.more["marcxml"] = '<datafield tag="542"><subfield code="l">embargoed</subfield></datafield>'
    repository.more["oai_dc"] = "<dc:date>info:eu-repo/date/embargoEnd/2099-01-01</dc:date>"
    assert harvested_from(repository).values["oai:test:1"]["embargo_until"] == "2099-01-01"


def test_a_server_that_ignores_the_verb_is_harvested_in_the_simple_format():
    found = harvested_from(oai_page(ONE))
    assert (found.prefixes, found.warnings) == (["oai_dc"], [])
