"""Building and harvesting into a desk, from a server on loopback."""

import pytest

from editdesk.desk.batches import undo
from editdesk.desk.imports import from_network
from editdesk.desk.reading import listing
from editdesk.desk.workflow import edit
from editdesk.model.errors import DeskError, Refused
from tests.formats.remote.loopback import Answer, oai_lists, oai_page, oai_record, serving

ONE, TWO, THREE = (oai_record(number, title) for number, title in enumerate(("One", "Two", "Three")))


@pytest.fixture
def server(desk):
    with serving({}) as started:
        desk.configure(allowed_hosts=tuple(started.allowed_hosts))
        yield started


def harvest(desk, server, *answers):
    server.routes["/oai"] = oai_lists(*answers)
    return from_network.harvest(desk.editor, server.url("/oai"))


def queued(desk):
    return [(view.values["title"], view.pending.source) for view in listing.queue(desk.editor)]


def test_a_page_becomes_a_draft_but_not_for_a_guest(desk, server):
    server.routes["/page"] = Answer('<html><head><meta name="citation_title" content="Peat"></head></html>')
    with pytest.raises(Refused):
        from_network.build(desk.guest, server.url("/page"))
    assert server.requests == []
    from_network.build(desk.editor, server.url("/page"))
    assert queued(desk) == [("Peat", "record_builder")]


def test_a_second_harvest_adds_only_what_is_new(desk, server):
    edit.discard(desk.editor, harvest(desk, server, oai_page(ONE, TWO)).records[0])
    harvest(desk, server, oai_page(ONE, TWO, THREE))
    assert queued(desk) == [("Two", "crawler_added"), ("Three", "crawler_added")]


def test_an_undone_harvest_can_be_made_again(desk, server):
    undo.undo(desk.editor, harvest(desk, server, oai_page(ONE)).batch)
    assert len(harvest(desk, server, oai_page(ONE)).records) == 1


def test_a_harvest_that_breaks_off_keeps_what_it_has(desk, server):
    with pytest.raises(DeskError, match=r"1 record, as the unfinished batch harvest-.*; the same harvest again"):
        harvest(desk, server, oai_page(ONE, token="more"), Answer(status=404))
    harvest(desk, server, oai_page(ONE, TWO))
    assert [title for title, _ in queued(desk)] == ["One", "Two"]
