"""The few rules that must exist both in Python and in SQL give the same answers."""

from dataclasses import replace
from datetime import timedelta
from itertools import product

from sqlalchemy import select, update

from editdesk.desk.accounts import people
from editdesk.desk.core.lookup import load_by_keys
from editdesk.desk.core.row_values import area_of, institution_of, values_of
from editdesk.desk.duplicates.merge import merge
from editdesk.desk.workflow import access_lists, delete_and_archive, edit, withdraw_and_correct
from editdesk.model.workflow.access import Audience
from editdesk.model.workflow.accounts import GUEST
from editdesk.model.workflow.lifecycle import Area, Phase
from editdesk.store.queries.files import seen_files
from editdesk.store.tables.records import RECORDS, VERSIONS, Record, Version
from tests.support import carried

EMBARGOES = ("", "2030-06-01", "2031-01-01")
DAYS_AHEAD = (0, 89, 200, 400)
"""Before both embargoes, on the day that the first ends, between them, and after both."""


def live_records_of_every_kind(desk):
    kinds = product(("public", "institution", "restricted"), EMBARGOES, (False, True), ("contributor", "outsider"))
    for number, (visibility, embargo, confidential, depositor) in enumerate(kinds):
        entries = {
            "embargo_until": embargo,
            **({"confidential": "yes", "authority": depositor} if confidential else {}),
        }
        record_id = desk.live(f"Report {number}", depositor, [carried()], **entries)
        if visibility != "public":
            withdraw_and_correct.correct(desk.admin, record_id, {"visibility": visibility}, "Closed.")
        if confidential and embargo:
            access_lists.change_access(desk.admin, record_id, add=["view:student"])


def readers_by_sql(tx, versions):
    """By version key: who sees it, and who gets its file."""
    sees, gets = {key: set() for key in versions}, {key: set() for key in versions}
    for person in (GUEST, *tx.adders()):
        filters = tx.by(person).filters
        for key in tx.db.scalars(select(VERSIONS.c.key).select_from(filters.joined).where(filters.visible)):
            sees[key].add(person.name)
        for key in seen_files(tx.db, filters, versions):
            gets[key].add(person.name)
    return sees, gets


def test_an_audience_says_who_sees_a_record_and_gets_its_files(desk):
    live_records_of_every_kind(desk)
    delete_and_archive.archive(desk.admin, desk.live("Archived", files=[carried()]))
    with desk.admin.reading() as tx:
        records = load_by_keys(tx, tx.db.scalars(select(RECORDS.c.key)).all()).values()
        comparable = {one.live.key: one.audiences[0] for one in records if one.record.phase != Phase.ARCHIVE}
        for days in DAYS_AHEAD:
            later = replace(tx, now=tx.now + timedelta(days=days))
            sees, gets = readers_by_sql(later, [one.live.key for one in records])
            for one in records:
                audience = Audience.of(one.values, later.today, archived=one.record.phase == Phase.ARCHIVE)
                assert audience.guests_see_record == (None in sees[one.live.key]), audience
                assert audience.guests_get_files == (None in gets[one.live.key]), audience
            for (a, inner), (b, outer) in product(comparable.items(), repeat=2):
                if inner.record_within(outer):
                    assert sees[a] <= sees[b], (inner, outer)
                    assert gets[a] <= gets[b] or not inner.files_within(outer), (inner, outer, days)
                if days == 0 and inner.depositor == outer.depositor:
                    assert inner.record_within(outer) == (sees[a] <= sees[b]), (inner, outer)
                    if inner.record_within(outer) and not inner.confidential and not (inner.embargo or outer.embargo):
                        assert inner.files_within(outer) == (gets[a] <= gets[b]), (inner, outer)


def test_a_version_is_in_the_same_area_and_of_the_same_institution(desk):
    desk.draft("A draft")
    desk.submitted("Submitted")
    edit.revise(desk.editor, desk.live("Being revised"))
    withdraw_and_correct.withdraw(desk.admin, desk.live("Withdrawn"), "Retracted.")
    delete_and_archive.archive(desk.admin, desk.live("Archived"))
    destructed = desk.live("Destructed", files=[carried()])
    delete_and_archive.approve_destruction(desk.admin, destructed)
    delete_and_archive.destruct(desk.admin, destructed)
    merge(desk.admin, desk.live("Merged"), desk.live("Survivor"))
    delete_and_archive.delete(desk.admin, desk.live("Deleted", by="outsider"))
    with desk.admin.writing() as tx:
        # As format 1 may hold it: with the deleter's institution.
        tx.db.execute(update(VERSIONS).where(VERSIONS.c.source == "deleted").values(institution="MAIN"))
        filters = tx.filters
        rows = select(Record, Version, filters.area, filters.copy_institution).select_from(filters.joined)
        found = tx.db.execute(rows.where(filters.listed)).all()
    assert {area for _, _, area, _ in found} == set(Area)
    assert {institution for *_, institution in found} == {"MAIN", "EAST", None}
    for record, version, area, institution in found:
        title = values_of(record, version)["title"]
        assert (area_of(record, version), institution_of(record, version)) == (area, institution), title


def test_a_person_is_on_the_same_lists(desk):
    people.add_adder(desk.admin, "e_itor", "editor", "EAST")  # in SQL, _ must not stand for any letter
    for number, party in enumerate(("editor", "editor2", "e_itor", "MAIN", "EAST", "*")):
        access_lists.change_access(desk.admin, desk.live(f"Report {number}"), add=[f"view:{party}"])
    with desk.admin.reading() as tx:
        answers = {
            (person.is_among(parties), bool(by_sql))
            for person in (GUEST, *tx.adders())
            for parties, by_sql in tx.db.execute(
                select(RECORDS.c.view_list, tx.by(person).filters.among(RECORDS.c.view_list))
            )
        }
    assert answers == {(True, True), (False, False)}
