"""Who may have each secret of a desk, kept apart from the product's own rules, and who has it in fact.

A secret is a marker in a record's text, or the checksum of a file. Its readers widen only through `grant`.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

from sqlalchemy import Text, cast, literal, select, union_all

from editdesk.store.queries.visibility_and_embargo import Viewer, filters_for
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.records import FILE_GUARDS, FILES, RECORDS, VERSIONS

MARKER = re.compile(r"secret\d+x")
TODAY, NEXT_YEAR = "2030-03-04", "2031-03-04"
SHORT_EMBARGO, LONG_EMBARGO = "2030-09-01", "2032-01-01"


def markers_in(*things):
    return set(MARKER.findall(repr(things)))


def is_file(secret):
    return not MARKER.fullmatch(secret)


@dataclass
class Holder:
    """A record as it is stored."""

    row: object
    current: object = None
    copy: object = None
    in_a_batch: bool = False
    losers: list = field(default_factory=list)
    secrets: set = field(default_factory=set)
    offered: set = field(default_factory=set)
    """Its secrets, less the files that only withdrawn versions hold."""
    draft_or_live: set = field(default_factory=set)
    """The secrets of its current version and its pending copy."""
    file_guards: dict = field(default_factory=dict)
    proposed_file_guards: dict = field(default_factory=dict)
    """Both are by checksum: an access, and the day on which it ends."""
    taken_down: set = field(default_factory=set)

    @property
    def settled(self):
        row = self.row
        return {"visibility": row.visibility, "embargo_until": row.embargo_until, "confidential": row.confidential}

    @property
    def proposed(self):
        return self.copy.content if self.copy else self.settled

    @property
    def terms(self):
        return self.settled, self.row.confidential and self.listed, self.row.phase, self.secrets - self.offered

    @property
    def guards_in_words(self):
        sides = (
            " ".join(str(side[name]) for name in self.settled if side.get(name))
            for side in (self.settled, self.proposed)
        )
        return f"{self.row.depositor}'s, " + ", proposed ".join(sides)

    @property
    def listed(self):
        return {*self.row.view_list, *self.row.modify_list, *self.row.promote_list}


class Ledger:
    def __init__(self, desk, names):
        self.desk = desk
        self.people = {name: desk.session(name).person() for name in names}
        # The later day shows an embargo that was shortened, and not lifted.
        self.readers = {(name, day) for name in names for day in (TODAY, NEXT_YEAR) if name != "admin"}
        self.allowed = {}
        self.decided = {}
        """Each record when its guards were last settled. Anyone may take back a later narrowing of their own."""
        self.merged_under = {}
        """By loser: its survivor's terms at the merge. While they stand, an unmerge only puts things back."""
        self.sealed = defaultdict(set)
        """By record: what it held only before its promotion."""
        self.holders, self.seen, self.attachments = {}, set(), set()

    def read_again(self):
        """Gives the (reader, secret) pairs that are new. A new secret is for the readers of its first record."""
        with self.desk.opened.database.reading() as db:
            versions = db.execute(select(VERSIONS)).all()
            files = db.execute(select(FILES)).all()
            events = db.execute(select(EVENTS).where(EVENTS.c.record_key.is_not(None))).all()
            self.holders = _holders(db.execute(select(RECORDS).order_by(RECORDS.c.key)).all(), versions, files, events)
            _add_file_guards(self.holders, db.execute(select(FILE_GUARDS)).all(), files)
            texts = {("version", row.key): markers_in(row.content) for row in versions}
            texts |= {("event", row.key): markers_in(row.before, row.after) for row in events}
            seen = {(reader, secret) for reader in self.readers for secret in self._read(db, reader, texts)}
        for holder in self.holders.values():
            decided = self.decided.setdefault(holder.row.id, holder)
            for secret in holder.secrets - self.allowed.keys():
                self.allowed[secret] = self._open_to(holder, secret) | self._open_to(decided, secret)
                self.attachments |= {(file.version_key, secret) for file in files if file.sha256 == secret}
        gains, self.seen = seen - self.seen, seen
        return gains

    def excuses(self, reader, secret):
        """Whoever holds a pending copy has the files that were attached to it, even under an embargo."""
        copies = (holder.copy for holder in self.holders.values() if holder.copy)
        return reader in self.allowed[secret] or any(
            copy.owner == reader[0] and (copy.key, secret) in self.attachments for copy in copies
        )

    def has_say(self, name, record_id):
        """Over its visibility and its embargo."""
        person, row = self.people[name], self.holders[record_id].row
        return name in ("admin", row.depositor) or (person.role, person.institution) == ("coordinator", row.institution)

    def reviews(self, name, record_id):
        """Whether they may correct its embargoes as the reviewer of a deposit, once they have claimed it."""
        holder = self.holders[record_id]
        is_deposit = holder.row.phase == "Concept" and holder.copy and holder.copy.progress != "draft"
        return is_deposit and self.people[name].role in ("editor", "cataloger", "coordinator")

    def is_among(self, name, parties):
        return name == "admin" or self.people[name].is_among(parties)

    def grant(self, record_id):
        holder = self.holders[record_id]
        for secret in holder.offered:
            self.allowed[secret] |= self._open_to(holder, secret)

    def grant_again(self, record_id):
        """For what an insider has brought back from before the promotion."""
        holder = self.holders[record_id]
        for secret in self.sealed[record_id] & holder.draft_or_live:
            self.sealed[record_id].remove(secret)
            self.allowed[secret] |= self._open_to(holder, secret)

    def settle(self, record_id):
        """A narrowing holds from now on, except where another record offers the same secret."""
        self.decided[record_id] = self.holders[record_id]
        standing = [holder for holder in self.holders.values() if holder.row.successor_key is None]
        for secret in self.holders[record_id].secrets:
            offering = (holder for holder in standing if secret in holder.offered)
            self.allowed[secret] &= set().union(*(self._open_to(holder, secret) for holder in offering))

    def _open_to(self, holder, secret):
        readers = self._audience(holder, holder.settled, secret) | self._audience(holder, holder.proposed, secret)
        readers = {reader for reader in readers if self._passes_own_access(holder, secret, *reader)}
        if secret in self.sealed[holder.row.id]:
            return {reader for reader in readers if self._is_let_in(reader[0], holder.row.insiders)}
        return readers

    def _passes_own_access(self, holder, secret, name, day):
        person = self.people[name]
        is_member = person.institution == holder.row.institution
        if name == holder.row.depositor or (is_member and "closed-files" in person.rights):
            return True
        guards = [side[secret] for side in (holder.file_guards, holder.proposed_file_guards) if secret in side]
        return secret not in holder.taken_down and any(
            access == "open" or (until and until <= day) or (access == "institution" and is_member)
            for access, until in guards or [("open", None)]
        )

    def _is_let_in(self, name, parties):
        return "dedupe" in self.people[name].rights or self.is_among(name, parties)

    def _audience(self, holder, guards, secret):
        return {reader for reader in self.readers if self._admits(holder, guards, is_file(secret), *reader)}

    def _admits(self, holder, guards, to_file, name, day):
        """The table in the manual, less the rows on review, which is how records are meant to become public."""
        row, person = holder.row, self.people[name]
        if row.phase == "Archive":
            return False
        if name == row.depositor:
            return True
        if guards["visibility"] == "restricted":
            return False
        if guards.get("confidential") and not self._is_let_in(name, holder.listed):
            return False
        for_members = guards["visibility"] == "institution" and person.institution != row.institution
        return not (to_file and (for_members or (guards.get("embargo_until") or "") > day))

    def _read(self, db, reader, texts):
        found = db.execute(
            _visibility_query(Viewer(self.people[reader[0]], self.desk.opened.settings.workflow, reader[1]))
        )
        return set().union(*({key} if kind == "file" else texts[kind, int(key)] for kind, key in found))


@cache
def _visibility_query(viewer):
    """The files, versions and events that the condition behind every read lets through."""
    filters = filters_for(viewer)
    held = FILES.join(filters.joined, FILES.c.version_key == VERSIONS.c.key)
    logged = EVENTS.join(filters.joined, EVENTS.c.version_key == VERSIONS.c.key)
    return union_all(
        select(literal("file"), FILES.c.sha256).select_from(held).where(filters.visible, filters.file),
        select(literal("version"), cast(VERSIONS.c.key, Text)).select_from(filters.joined).where(filters.visible),
        select(literal("event"), cast(EVENTS.c.key, Text)).select_from(logged).where(filters.event),
    )


def _holders(records, versions, files, events):
    holders = {row.key: Holder(row) for row in records}
    for row in records:
        if row.successor_key:
            holders[row.successor_key].losers.append(row.id)
    for event in events:
        holders[event.record_key].offered |= markers_in(event.before, event.after)
        holders[event.record_key].in_a_batch |= event.batch_key is not None
    for version in versions:
        holder, markers = holders[version.record_key], markers_in(version.content)
        checksums = {file.sha256 for file in files if file.version_key == version.key}
        holder.offered |= markers if version.state == "withdrawn" else markers | checksums
        holder.secrets |= holder.offered | checksums
        if version.slot:
            holder.draft_or_live |= markers | checksums
            setattr(holder, "copy" if version.state == "draft" else "current", version)
    return {holder.row.id: holder for holder in holders.values()}


def _add_file_guards(holders, guards, files):
    for holder in holders.values():
        own = [guard for guard in guards if guard.record_key == holder.row.key]
        holder.taken_down = {guard.sha256 for guard in own if guard.taken_down}
        holder.file_guards = {guard.sha256: (guard.access, guard.embargo_until) for guard in own if guard.access}
        proposed = (file for file in files if holder.copy and file.version_key == holder.copy.key)
        holder.proposed_file_guards = {file.sha256: (file.access, file.embargo_until) for file in proposed}
