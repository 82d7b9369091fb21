"""OAI-PMH's verbs, errors and pages."""

import pytest
from lxml import etree
from oaipmh_scythe import Scythe

from editdesk.desk.imports.from_network import harvest
from editdesk.desk.reading import records
from editdesk.desk.site import oai
from editdesk.desk.workflow import delete_and_archive
from editdesk.formats.oai.metadata_formats import METADATA_FORMATS
from editdesk.model.settings import Site
from editdesk.model.site.oai_requests import OaiRequest, Verb, token_for
from tests.desk.site.steps import revised
from tests.schemas import valid
from tests.server.helpers import staffed
from tests.support import POSTGRES, carried
from tests.web.harvesting import PREFIXES, ask, error_in, id_in, listed, pages, texts
from tests.web.visiting import serving, visitor

SITE = Site("Fen Library", "https://fen.example/catalogue", "desk@fen.example")
LIST = "verb=ListRecords&metadataPrefix=oai_dc"
GET = "verb=GetRecord&metadataPrefix=oai_dc"
ERRORS = {
    "badVerb": ["", "junk", "verb=junk", "verb=identify", "verb=Identify&verb=Identify", "verb=%00%3C"],
    "badArgument": [
        *("verb=Identify&set=a", "verb=Identify&%3C%00=", "verb=ListRecords", GET, "verb=GetRecord&identifier=a:b"),
        *("verb=ListIdentifiers&until=junk", "verb=ListIdentifiers&resumptionToken=junk&until=2000-02-05"),
        *(f"{LIST}&metadataPrefix=oai_dc", f"{LIST}&resumptionToken=junk", "verb=ListRecords&resumptionToken="),
        *(
            f"{LIST}&from={day}"
            for day in ("junk", "2030", "2030-02-30", "0000-01-01", "2030-03-04T09:00:00", "٢٠٣٠-03-04")
        ),
        *(f"{LIST}&from=2002-02-05&until=2002-02-06T05:35:00Z", f"{LIST}&from=2030-03-05&until=2030-03-04"),
        *(f"{LIST}&set=a+b", f"{LIST}&set=a%0A", f"{LIST}&set=", f"{LIST}&set={'a' * 5000}", f"{LIST}%22"),
    ],
    "badResumptionToken": [
        f"verb={verb}&resumptionToken={token}"
        for verb in ("ListRecords", "ListSets")
        for token in ("junk", "%00%22%3C%EF%BF%BF", "%FF", "a" * 9000)
    ],
    "cannotDisseminateFormat": ["verb=ListRecords&metadataPrefix=mods", "verb=GetRecord&metadataPrefix=a&identifier=b"],
    "idDoesNotExist": [
        "verb=ListMetadataFormats&identifier=oai:fen.example:1",
        *(
            f"{GET}&identifier={one}"
            for one in ('invalid"id', "%25zz", "http://[", ":", "a%23b%23c", "oai:fen.example:%00")
        ),
    ],
    "noRecordsMatch": [
        f"{LIST}&until=2029-03-04T09:00:00Z",
        f"{LIST}&set=none",
        f"{LIST}&from=9999-12-31",
        f"{LIST}&until=0001-01-01",
    ],
}


@pytest.fixture
def client(desk):
    desk.configure(site=SITE)
    return visitor(desk)


@pytest.fixture
def small_pages(monkeypatch):
    for name in ("RECORDS_ON_A_PAGE", "HEADERS_ON_A_PAGE", "SETS_ON_A_PAGE", "_READ_AT_ONCE"):
        monkeypatch.setattr(oai, name, 2)


def some_records(desk, number):
    return sorted(desk.live(f"Peat {one}", collections=f"Shelf {one}") for one in range(number))


def test_identify(desk, client):
    desk.live()
    desk.clock.advance(hours=1)
    reply = ask(client, verb="Identify")
    names = "responseDate repositoryName baseURL adminEmail earliestDatestamp deletedRecord repositoryIdentifier"
    assert [texts(reply, name)[0] for name in names.split()] == [
        *("2030-03-04T10:00:00Z", "Fen Library", "https://fen.example/catalogue/oai", "desk@fen.example"),
        *("2030-03-04T09:00:00Z", "persistent", "fen.example"),
    ]


@pytest.mark.parametrize("url", ["", "http://localhost:8000", "http://[::1]:8000"])
def test_a_desk_with_no_set_up(desk, url):
    desk.configure(site=Site(url=url))
    client = visitor(desk)
    reply = ask(client, verb="Identify")
    assert (texts(reply, "earliestDatestamp"), texts(reply, "description")) == (["1970-01-01T00:00:00Z"], [])
    assert [error_in(ask(client, query)) for query in ("verb=ListSets", LIST)] == ["noSetHierarchy", "noRecordsMatch"]
    desk.live()
    identifier = texts(ask(client, LIST), "identifier")[0]
    assert texts(ask(client, verb="ListMetadataFormats", identifier=identifier), "metadataPrefix") == list(PREFIXES)


@pytest.mark.parametrize("code", ERRORS)
def test_errors(desk, client, code):
    desk.live()
    for query in ERRORS[code]:
        reply = ask(client, query)
        assert error_in(reply) == code, query
        assert bool(reply.find("{*}request").attrib) == (code not in ("badVerb", "badArgument")), query


def test_post_is_as_get(desk, client):
    arguments = {"verb": "GetRecord", "metadataPrefix": "marc21", "identifier": f"oai:fen.example:{desk.live()}"}
    posted = client.post("/oai", data=arguments)
    assert posted.data == client.get("/oai", query_string=arguments).data
    assert dict(valid(posted.data).find("{*}request").attrib) == arguments
    assert posted.headers["Cache-Control"] == "no-store"


def test_both_ends_of_a_period_are_in_it(desk, client):
    morning = desk.live()
    desk.clock.advance(hours=14, minutes=59, seconds=59.5)
    night = desk.live("Peat")
    desk.clock.advance(seconds=0.5)
    next_day = desk.live("Chalk")
    assert listed(client, until="2030-03-04") == [morning, night]
    assert listed(client, **{"from": "2030-03-05"}) == [next_day]
    assert listed(client, **dict.fromkeys(("from", "until"), "2030-03-04T23:59:59Z")) == [night]


def test_a_deleted_record_has_only_its_header_and_a_hidden_one_nothing(desk, client):
    deleted, hidden = desk.live(work_type="book"), desk.live("Peat", visibility="restricted", by="admin")
    for record_id in (deleted, hidden):
        delete_and_archive.delete(desk.admin, record_id)
    (record,) = ask(client, f"{GET}&identifier=oai:fen.example:{deleted}").iter("{*}record")
    assert ([part.get("status") for part in record], texts(record, "setSpec")) == (["deleted"], ["type-book"])
    assert listed(client) == [deleted]
    for identifier in (f"oai:fen.example:{hidden}", f"oai:other.example:{deleted}", f"oai:fen.example:{deleted[:9]}"):
        assert error_in(ask(client, f"{GET}&identifier={identifier}")) == "idDoesNotExist"


@pytest.mark.parametrize(("number", "sizes"), [(2, [2]), (4, [2, 2]), (5, [2, 2, 1])])
@pytest.mark.parametrize("verb", ["ListRecords", "ListIdentifiers"])
def test_pages(desk, client, small_pages, verb, number, sizes):
    ids = some_records(desk, number)
    found = list(pages(client, verb, metadataPrefix="oai_dc"))
    assert [len(texts(page, "header")) for page in found] == sizes
    assert [id_in(header) for page in found for header in page.iter("{*}header")] == ids
    assert texts(found[-1], "resumptionToken") == [None] * (len(sizes) > 1)


def test_a_page_of_long_records_is_short(desk, client, monkeypatch):
    monkeypatch.setattr(oai, "BYTES_ON_A_PAGE", 5_000)
    for title in ("Peat", "Chalk", "Clay"):
        desk.live(title, description="wet " * 1000)
    assert [len(texts(page, "header")) for page in pages(client, metadataPrefix="oai_dc")] == [2, 1]


def test_every_set_is_listed_and_gives_its_records(desk, client, small_pages):
    ids = some_records(desk, 5)
    sets = {
        one.findtext("{*}setName"): listed(client, set=one.findtext("{*}setSpec"))
        for page in pages(client, "ListSets")
        for one in page.iter("{*}set")
    }
    assert sets.pop("Type: other") == ids
    assert sets == {records.show(desk.guest, one).values["collections"][0]: [one] for one in ids}


def test_a_token_serves_again_but_only_whole_and_for_its_own_list(desk, client, small_pages):
    some_records(desk, 3)
    (token,) = texts(ask(client, LIST), "resumptionToken")
    assert token.replace("-", "").replace("_", "").isalnum()
    query = f"verb=ListRecords&resumptionToken={token}"
    assert client.get(f"/oai?{query}").data == visitor(desk).get(f"/oai?{query}").data
    assert error_in(ask(client, query)) is None
    began, base_url = OaiRequest(Verb.LIST_RECORDS, {"metadataPrefix": "oai_dc"}), SITE.addresses.oai
    made_up = [token_for(began, place, base_url) for place in (("soon", "a"), (1, 2), ("2030-03-04", "\0"))]
    foreign = token_for(began, ("2030-03-04", "a"), "https://other.example/oai")
    for bad in (token[:-1], token[:-4], token[1:], f"{token}A", foreign, *made_up):
        assert error_in(ask(client, verb="ListRecords", resumptionToken=bad)) == "badResumptionToken"
    for verb in ("ListSets", "ListIdentifiers"):
        assert error_in(ask(client, verb=verb, resumptionToken=token)) == "badResumptionToken"


def test_a_list_whose_rest_has_moved_past_its_end_has_no_empty_page(desk, client, small_pages):
    ids = some_records(desk, 3)
    found = pages(client, metadataPrefix="oai_dc", until="2030-03-04")
    next(found)
    desk.clock.advance(days=1)
    revised(desk, ids[-1], volume="2")
    assert error_in(next(found)) == "noRecordsMatch"


def test_the_date_of_a_reply_is_from_before_its_reading(desk, client, monkeypatch):
    desk.live()
    changes = oai.changes.changes

    def slowly(*arguments, **options):
        desk.clock.advance(seconds=5)
        return changes(*arguments, **options)

    monkeypatch.setattr(oai.changes, "changes", slowly)
    assert texts(ask(client, LIST), "responseDate") == ["2030-03-04T09:00:00Z"]


def test_a_record_that_cannot_be_written_does_not_stop_a_harvest(desk, client, monkeypatch, caplog):
    odd, _ = desk.live("Odd", volume="1"), desk.live("Peat", publisher="Fen Press")
    usual = METADATA_FORMATS["oai_dc"]

    def failing(record, terms):
        return usual.element(record, terms) + (1 if "volume" in record.values else "")

    monkeypatch.setitem(METADATA_FORMATS, "oai_dc", usual._replace(element=failing))
    reply = ask(client, LIST)
    assert (sorted(texts(reply, "title")), texts(reply, "publisher")) == (["Odd", "Peat"], ["Fen Press"])
    assert odd in caplog.text


@pytest.mark.parametrize(("prefix", "name"), [("oai_dc", "dc"), ("oai_datacite", "datacite"), ("marc21", "marcxml")])
def test_a_harvester_gets_what_the_page_links_to(desk, client, prefix, name):
    record_id = desk.live(files=[carried("a b.txt", "Open")], creators="Hall, Jo")
    harvested = ask(client, verb="ListRecords", metadataPrefix=prefix).find(".//{*}metadata")[0]
    exported = next(etree.XML(client.get(f"/records/{record_id}/export/{name}").data).iter(harvested.tag))
    assert etree.tostring(harvested, method="c14n", exclusive=True) == etree.tostring(
        exported, method="c14n", exclusive=True
    )


def test_a_harvester_that_is_not_ours_takes_a_whole_desk(desk, small_pages, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    deleted, *ids = some_records(desk, 5)
    delete_and_archive.delete(desk.admin, deleted)
    with serving(desk) as address, Scythe(f"{address}/oai") as scythe:
        assert scythe.identify().baseURL == f"{address}/oai"
        assert len(list(scythe.list_sets())) == 5
        assert tuple(one.metadataPrefix for one in scythe.list_metadata_formats()) == PREFIXES
        for prefix in PREFIXES:
            found = {one.header.identifier.split(":")[2]: one for one in scythe.list_records(metadata_prefix=prefix)}
            assert {record_id: one.deleted for record_id, one in found.items()} == dict.fromkeys(ids, False) | {
                deleted: True
            }
            assert all(f"{address}/records/{one}" in found[one].raw for one in ids)


@pytest.mark.parametrize("prefix", ["", *PREFIXES])
def test_our_own_harvest_takes_a_whole_desk(desk, small_pages, tmp_path, databases, prefix):
    entries = {"creators": "Hall, Jo", "published_date": "2019", "work_type": "book", "publisher": "Fen Press"}
    titles = ["Chalk", "Clay", "Peat"]
    for title in titles:
        desk.live(title, files=[carried("paper.txt", title)], **entries)
    with serving(desk) as address, staffed(tmp_path / "other", databases.new() if POSTGRES else "") as other:
        other.configure(allowed_hosts=("127.0.0.1",))
        result = harvest(other.admin, f"{address}/oai" + f"?metadataPrefix={prefix}" * bool(prefix))
        taken = [records.show(other.admin, one).values for one in result.records]
    assert sorted(values["title"] for values in taken) == titles
    for values in taken:
        assert (values["creators"], values["published_date"]) == ([{"family": "Hall", "given": "Jo"}], "2019")
        assert (values["work_type"], values["publisher"], values["visibility"]) == ("book", "Fen Press", "public")
