"""A harvester that only ever asks for changes keeps the guest's catalogue, whatever is done to the desk."""

import random
from collections import Counter
from contextlib import suppress
from datetime import timedelta

import pytest
from lxml import etree

from editdesk.desk.admin import redact, verify
from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.reading import listing, records
from editdesk.desk.site import exports, oai
from editdesk.desk.workflow import commit, delete_and_archive, review, takedown, withdraw_and_correct
from editdesk.formats.oai.metadata_formats import METADATA_FORMATS
from editdesk.model.errors import BadInput, NotFound, Refused
from tests.desk.site.steps import attach_and_commit, revised
from tests.server.helpers import FULL
from tests.support import carried
from tests.web.harvesting import PREFIXES, error_in, id_in, pages
from tests.web.visiting import visitor

NAMES = ["Hall, Jo", "Reed, Sam", "Moor, Tom", "Lim, Su"]


def canonical(element):
    return etree.tostring(element, method="c14n", exclusive=True)


class Editors:
    """They act at random, and remember which records a guest has ever been able to find."""

    def __init__(self, desk, seed):
        self.desk, self.admin, self.random = desk, desk.admin, random.Random(seed)
        self.ids, self.deleted, self.ever_public, self.done = [], [], set(), Counter()
        self.moves = [getattr(self, name) for name in dir(self) if name.startswith("do_")]
        self.waiting = []
        for _ in range(6):
            self.act(self.do_commit)

    def act(self, move=None):
        """Each kind of move has its turn before any has another."""
        self.waiting = self.waiting or self.random.sample(self.moves, len(self.moves))
        move = move or self.waiting.pop()
        for record_id in self.random.sample(self.ids, len(self.ids)) or [None]:
            with suppress(BadInput, NotFound, Refused):
                move(record_id)
                self.done[move.__name__] += 1
                break
        self.ever_public.update(listing.search_ids(self.desk.guest, ""))
        self.desk.clock.advance(seconds=self.random.choice([0, 0, 0.4, 1, 3600]))
        self.ever_public.update(listing.search_ids(self.desk.guest, ""))

    def soon(self):
        return str(self.desk.clock.now.date() + timedelta(days=self.random.randint(1, 3)))

    def new(self, **entries):
        pick, files = self.random.choice, [carried("paper.txt", f"Text {len(self.ids)}")]
        entries |= {"creators": pick(NAMES), "collections": pick(["Fens", "Moors"]), "budget": "Slush"}
        self.ids.append(self.desk.live(f"Work {len(self.ids)}", "admin", files, **entries))

    def correct(self, record_id, **entries):
        withdraw_and_correct.correct(self.admin, record_id, entries, "A slip.")

    def do_commit(self, _):
        self.new()

    def do_commit_a_child(self, record_id):
        self.new(parent=record_id)

    def do_commit_in_secret(self, _):
        self.new(**self.random.choice([{"visibility": "restricted"}, {"embargo_until": "2033-01-01"}]))

    def do_commit_under_embargo(self, _):
        self.new(embargo_until=self.soon())

    def do_revise(self, record_id):
        revised(
            self.desk, record_id, description=str(self.random.random()), work_type=self.random.choice(["book", "map"])
        )

    def do_attach_under_embargo(self, record_id):
        attach_and_commit(self.desk, record_id, f"{self.random.random()}.txt", embargo_until=self.soon())

    def do_restrict(self, record_id):
        self.correct(record_id, visibility=self.random.choice(["restricted", "institution"]))

    def do_widen(self, record_id):
        self.correct(record_id, visibility="public")

    def do_embargo(self, record_id):
        self.correct(record_id, embargo_until=self.soon())

    def do_merge(self, record_id):
        merge.merge(self.admin, record_id, self.random.choice(self.ids))

    def do_unmerge(self, record_id):
        unmerge.unmerge(self.admin, record_id)

    def do_delete(self, record_id):
        delete_and_archive.delete(self.admin, record_id)
        self.deleted.append(record_id)

    def do_restore(self, record_id):
        if record_id not in self.deleted:
            raise NotFound
        self.deleted.remove(record_id)
        review.claim(self.admin, record_id)
        commit.commit(self.admin, record_id, not_duplicate=True)

    def do_archive(self, record_id):
        delete_and_archive.archive(self.admin, record_id)

    def do_withdraw(self, record_id):
        withdraw_and_correct.withdraw(self.admin, record_id, "Wrong.")

    def do_take_down(self, record_id):
        takedown.take_down(self.admin, record_id, "paper.txt", "Asked.")

    def do_redact(self, _):
        redact.redact(self.admin, *self.random.sample(NAMES, 2), "Asked.")

    def do_wait(self, _):
        self.desk.clock.advance(days=1)


class Harvester:
    def __init__(self, client, prefix):
        self.client, self.prefix, self.since, self.held, self.named = client, prefix, {}, {}, set()

    def visit(self, between_pages=lambda: None):
        for number, page in enumerate(pages(self.client, metadataPrefix=self.prefix, **self.since)):
            assert error_in(page) in (None, "noRecordsMatch")
            if not number:
                self.since = {"from": page.findtext("{*}responseDate")}
            for header, *metadata in page.iterfind("{*}ListRecords/{*}record"):
                self.named.add(record_id := id_in(header))
                self.held.pop(record_id, None)
                if header.get("status") != "deleted":
                    self.held[record_id] = canonical(metadata[0][0])
            between_pages()


def catalogue(guest, prefix):
    """From the guest's own search, which knows nothing of datestamps."""
    write = METADATA_FORMATS[prefix].element
    return {
        one: canonical(etree.XML(write(exports.outgoing(guest, records.show(guest, one)), guest.terms())))
        for one in listing.search_ids(guest, "")
    }


@pytest.mark.parametrize("seed", range(24 if FULL else 2))
def test_it_ends_with_the_guests_catalogue(desk, monkeypatch, seed):
    monkeypatch.setattr(oai, "RECORDS_ON_A_PAGE", 2)
    desk.declare("[fields.budget]\nstaff_only = true\n")
    editors, harvester = Editors(desk, seed), Harvester(visitor(desk), PREFIXES[seed % len(PREFIXES)])
    while editors.done.total() < (80 if FULL else 40) or len(editors.done) < len(editors.moves):
        for _ in range(editors.random.randint(1, 4)):
            editors.act()
        if editors.random.random() < 0.5:
            harvester.visit(lambda: editors.random.random() < 0.6 and editors.act())
        harvester.visit()
        assert harvester.held == catalogue(desk.guest, harvester.prefix)
        assert harvester.named <= editors.ever_public
        assert len(editors.ids) < 60, f"Only these moves have been possible: {editors.done}"
    assert set(editors.ids) > editors.ever_public > harvester.held.keys()
    assert not any(b"Slush" in metadata for metadata in harvester.held.values())
    assert verify.verify(desk.admin).problems == []
