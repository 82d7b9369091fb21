"""Two desks that differ only in what guests may not see give the same status, headers and body at every address."""

from contextlib import closing
from itertools import product
from urllib.parse import urlencode

import pytest

from editdesk.desk.reading import records
from editdesk.desk.workflow import delete_and_archive
from editdesk.model.results.export_formats import EXPORT_FORMATS
from editdesk.model.settings import Site
from editdesk.model.site.facets import Facet, set_spec
from editdesk.web import crawlers
from editdesk.web.app import create_app
from editdesk.web.served_desk import ServedDesk, guest
from tests.desk.two_desks import routes, test_staff_only, test_withheld_files
from tests.desk.two_desks.desks import PREFIX, SECRET_TITLE, SECRETS, TELLTALES, WORK, Checkpoint, fill
from tests.web.visiting import crawl

SITE = Site(url="https://catalogue.example", suggestions=True)
QUERIES = dict.fromkeys([*routes.QUERIES, *test_withheld_files.QUERIES, *test_staff_only.QUERIES])
PREFIXES = ("oai_dc", "oai_openaire", "oai_datacite", "marc21")
OLD = {"old_address": "eprint:7; hdl:2345/7"}


def parts_of_paths(ids):
    """What to try for each part of an address. A new part fails the test until it is here."""
    return {
        "record_id": [*ids, PREFIX],
        "number": [1, 2],
        "name": ["secret.pdf", "another.bin", "paper.pdf"],
        "facet_name": list(Facet),
        "format_name": ["jsonl"],  # links lead to the other formats
        "start": ["A", "AB"],
        "eprint_number": ["7"],
        "position": ["1"],
        "prefix": ["2345"],
        "suffix": ["7"],
    }


def arguments_by_endpoint(ids):
    identifiers = [SITE.addresses.oai_identifier(record_id) for record_id in ids]
    lists = product(("ListRecords", "ListIdentifiers"), PREFIXES)
    return {
        "search.search": [
            *({"q": query} for query in QUERIES),
            *({facet: "secrets"} for facet in Facet),
            *({"q": f"parent:{record_id}"} for record_id in ids),
            *({place: f"{record_id}.1"} for record_id in ids for place in ("after", "before")),
        ],
        "browse.browse": [{"value": "secrets"}, {"value": "Slush ∞"}, {"start": "s"}, {"after": "k"}],
        "suggest.suggest": [{"title": SECRET_TITLE, "doi": TELLTALES["doi"]}, {"title": "A", "budget": "Slush"}],
        "oai.oai": [
            *({"verb": verb} for verb in ("Identify", "ListSets", "ListMetadataFormats")),
            *({"verb": verb, "metadataPrefix": prefix} for verb, prefix in lists),
            {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": set_spec(Facet.COLLECTION, "secrets")},
            *({"verb": "GetRecord", "metadataPrefix": "oai_dc", "identifier": one} for one in identifiers),
            *({"verb": "ListMetadataFormats", "identifier": one} for one in identifiers),
        ],
    }


def replies(desk, ids, extended=lambda app: None):
    """By method and address: of every route, and of every link that leads on from the home page or a record."""
    with closing(ServedDesk(desk.guest)) as served:
        app, found = create_app(served), {}
        extended(app)
        site, parts, arguments = app.test_client(), parts_of_paths(ids), arguments_by_endpoint(ids)
        assert arguments.keys() <= app.view_functions.keys()
        starts = ["/", *(f"/records/{record_id}" for record_id in ids)]
        for path, reply in crawl(site, starts, follows=lambda path: not path.startswith("/search?")):
            found["GET", path] = reply
        for rule in app.url_map.iter_rules():
            names = sorted(rule.arguments)
            for chosen in product(*(parts[name] for name in names)):
                path = rule.build(dict(zip(names, chosen, strict=True)))[1]
                for given in ({}, *arguments.get(rule.endpoint, ())):
                    query = urlencode(given)
                    found["GET", f"{path}?{query}"] = site.get(path, query_string=query, buffered=True)
                    if "POST" in rule.methods:
                        found["POST", f"{path}?{query}"] = site.post(path, data=given)
    assert not [asked for asked, reply in found.items() if reply.status_code >= 500]
    return {asked: (reply.status, comparable(reply.headers), reply.data) for asked, reply in found.items()}


def comparable(headers):
    return [(name, value) for name, value in headers if name != "Date"]


def differing(one, other):
    assert sum("/export/" in path and status == "200 OK" for (_, path), (status, *_) in one.items()) > len(
        EXPORT_FORMATS
    )
    return sorted(asked for asked in one.keys() | other.keys() if one.get(asked) != other.get(asked))


def archived_unseen(desk, seen):
    record_id = desk.live(SECRET_TITLE, by="keeper", visibility="restricted", **WORK | TELLTALES)
    return delete_and_archive.archive(desk.admin, record_id).id


@pytest.fixture
def with_and_without_hidden_records(desk, dice, answers, monkeypatch):
    monkeypatch.setitem(TELLTALES, "old_address", OLD["old_address"])
    monkeypatch.setitem(SECRETS, "archived twin", (archived_unseen, set()))  # the usual one was public at first
    monkeypatch.setattr(crawlers, "RECORDS_IN_A_SITEMAP", 3)  # which the hidden records would fill
    desk.configure(site=SITE)
    empty = Checkpoint(desk, "empty")

    def compare(extended=lambda app: None):
        seen, secrets = fill(desk, dice, "guest", with_secrets=True)
        ids = [one for one in (*seen.values(), *secrets.values()) if isinstance(one, str)]
        secret = replies(desk, ids, extended)
        empty.restore()
        assert fill(desk, dice, "guest", with_secrets=False)[0] == seen
        return differing(replies(desk, ids, extended), secret)

    return compare


def test_records_that_were_never_public_change_no_reply(with_and_without_hidden_records):
    assert with_and_without_hidden_records() == []


def test_a_new_route_that_leaks_is_caught(with_and_without_hidden_records):
    def title(record_id):
        return getattr(records.show(guest().as_adder("admin"), record_id), "title", "")

    found = with_and_without_hidden_records(lambda app: app.add_url_rule("/titles/<record_id>", view_func=title))
    assert found and all(path.startswith("/titles/") for _, path in found)


def test_the_names_bytes_and_text_of_withheld_files_change_no_reply(desk, dice, answers, monkeypatch):
    desk.configure(site=SITE)
    empty, sides = Checkpoint(desk, "empty"), []
    for side in ("one", "other"):
        empty.restore()
        ids = list(test_withheld_files.fill(desk, dice, "guest", side).values())
        dice.seed("with an old address")
        file = test_withheld_files.withheld(side, 9)
        ids.append(desk.live("Moved in", files=[file], visibility="institution", **WORK | OLD))
        sides.append(replies(desk, ids))
    assert differing(*sides) == []


def test_staff_only_values_change_no_reply(staffed_template, tmp_path, databases, monkeypatch):
    sides = []
    for secrets in (False, True):
        desk, ids = test_staff_only.filled(staffed_template, tmp_path / str(secrets), databases, monkeypatch, secrets)
        with closing(desk):
            desk.configure(site=SITE)
            sides.append(replies(desk, ids))
    assert differing(*sides) == []
