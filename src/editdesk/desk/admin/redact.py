"""Erasing a name or a text from all that the desk has kept, which is the one change to its history."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from sqlalchemy import Column, func, select

from editdesk.desk.accounts import preferences
from editdesk.desk.admin.redaction_limits import NOT_SCRUBBED, NOTHING_IN_SCOPE, not_reached
from editdesk.desk.core.event_log import log_desk_event, log_event, needed_note
from editdesk.desk.core.lookup import load_by_key
from editdesk.desk.core.session import Session, UserTransaction, refuse
from editdesk.desk.core.version_content import reindex, revalidate
from editdesk.desk.site.stamping import follow_vocabulary
from editdesk.desk.workflow import unsaved_text
from editdesk.model.errors import BadInput
from editdesk.model.metadata.fields import title_of
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.redaction import REDACT, Redactor
from editdesk.model.results.reports import Redaction
from editdesk.model.vocabularies.editing import reworded
from editdesk.model.vocabularies.tree import Tree
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.eligibility import why_lacking
from editdesk.store.queries.free_text import PLACES, Found, rewrite, rows_holding
from editdesk.store.queries.records import merged_into
from editdesk.store.queries.search.selection import selection_for
from editdesk.store.queries.vocabularies.whole import read_tree, term_counts, write_tree
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import PENDING, RECORDS, VERSIONS, Record, Version

_MOST_EXAMPLES = 20


@dataclass
class _Plan:
    redactor: Redactor
    rows: list[Found] = field(default_factory=list)
    trees: dict[str, tuple[Tree, Tree]] = field(default_factory=dict)
    """By vocabulary, its terms before and after."""
    unsaved: dict[Path, dict[str, str]] = field(default_factory=dict)
    changed: Counter[str] = field(default_factory=Counter)
    spared: Counter[str] = field(default_factory=Counter)
    traces: set[int] = field(default_factory=set)
    """The records in which a word of the old text is left."""
    examples: dict[str, str] = field(default_factory=dict)

    @property
    def record_keys(self) -> set[int]:
        return {row.record_key for row in self.rows if row.record_key}

    def takes(self, kind: str, is_in_scope: bool, number: int = 1) -> bool:
        """Count what the redactor has just rewritten, and say whether to store that."""
        (self.changed if is_in_scope else self.spared)[kind] += number
        passages = self.redactor.passages_changed()
        if is_in_scope:
            self.examples = dict(islice((self.examples | passages).items(), _MOST_EXAMPLES))
        return is_in_scope


def redact(
    session: Session,
    old: str,
    new: str,
    note: str,
    query: str | None = None,
    preview: bool = False,
    on_progress: OnProgress = unwatched,
) -> Redaction:
    """With a query, only the records that it finds are changed, with those that were merged into them."""
    with session.reading() as tx:
        refuse(why_lacking(tx.person, Right.ADMIN))
        redactor = Redactor(old, new, session.fields)
        note, scope, next_event = needed_note(note, "A reason"), _scope(tx, query), tx.db.next_key(EVENTS)
        plan = _plan(tx, redactor, scope, None, on_progress)
        of_query = (NOTHING_IN_SCOPE,) if scope == set() else ()
        if preview:
            titles, limits = _titles(tx, plan.record_keys), not_reached(tx, redactor, plan.record_keys, plan.traces)
            return Redaction(titles, dict(plan.changed), dict(plan.spared), plan.examples, of_query + limits)
    on_progress("Redacting", 0, None)
    with session.writing() as tx:
        # Editors wait from here on, so only the records that held it, or have changed since, are read again.
        since = tx.db.scalars(select(EVENTS.c.record_key).where(EVENTS.c.key >= next_event))
        final = _plan(tx, redactor, scope, plan.record_keys | set(filter(None, since)), unwatched)
        _carry_out(tx, final, redactor.text(note))
        titles, limits = _titles(tx, final.record_keys), not_reached(tx, redactor, final.record_keys, plan.traces)
    for path, typed in final.unsaved.items():
        unsaved_text.rewrite(path, typed)
    preferences.forget_queries(session.desk, lambda query: redactor.is_in(query) or redactor.leaves_a_trace(query))
    on_progress("Erasing the old text from the disk", 0, None)
    if not session.desk.database.scrub():
        limits = (*limits, NOT_SCRUBBED)
    return Redaction(titles, dict(final.changed), dict(plan.spared), {}, of_query + limits)


def _scope(tx: UserTransaction, query: str | None) -> set[int] | None:
    if query is None:
        return None
    if not query.strip():
        raise BadInput("The query is empty; leave it out to redact everywhere.")
    found = tx.db.scalars(selection_for(tx.asker, query).select(VERSIONS.c.record_key, seen=tx.filters.listed)).all()
    survivors = set(tx.db.scalars(select(RECORDS.c.successor_key).distinct())).intersection(found)
    return {*found, *(key for survivor in survivors for key in merged_into(tx.db, survivor))}


def _plan(
    tx: UserTransaction, redactor: Redactor, scope: set[int] | None, only: set[int] | None, on_progress: OnProgress
) -> _Plan:
    """`only` names the records to look at, where that is known."""
    plan, everywhere = _Plan(redactor), scope is None
    batches = set(_among(tx, EVENTS.c.batch_key, EVENTS.c.record_key, scope or ()))
    for done, place in enumerate(PLACES):
        on_progress("Searching", done, len(PLACES))
        for row in rows_holding(tx.db, place, redactor, only):
            is_theirs = row.key["key"] in batches if place.table is BATCHES else row.record_key in (scope or ())
            if row.keeps_a_trace and row.record_key and (everywhere or is_theirs):
                plan.traces.add(row.record_key)
            if row.rewritten and plan.takes(place.kind, everywhere or is_theirs):
                plan.rows.append(row)
    for name in term_counts(tx.db):
        before = read_tree(tx.db, name)
        after = reworded(before, lambda text: redactor.text(text) if redactor.may_be_in(text) else text)
        if (terms := sum(after.get(key) != term for key, term in before.items())) and plan.takes(
            "terms", everywhere, terms
        ):
            plan.trees[name] = before, after
    ids = list(_among(tx, RECORDS.c.id, RECORDS.c.key, scope or ()))
    for path, kept in unsaved_text.of_everyone(tx.desk):
        is_theirs = any(record_id.startswith(kept.record_id) for record_id in ids)
        if (typed := redactor.values(kept.typed)) != kept.typed and plan.takes("unsaved", everywhere or is_theirs):
            plan.unsaved[path] = typed
    return plan


def _carry_out(tx: UserTransaction, plan: _Plan, note: str) -> None:
    for row in plan.rows:
        rewrite(tx.db, row)
    for name, (before, after) in plan.trees.items():
        write_tree(tx.db, name, before, after)
        follow_vocabulary(tx, name, before, after)
    for row in plan.rows:
        if row.place.table is VERSIONS:
            reindex(tx, version := tx.db.get_one(Version, row.key["key"]))
            if version.slot == PENDING:
                revalidate(load_by_key(tx, version.record_key), version)
    for version in _newest_versions(tx, plan.record_keys):
        log_event(tx, REDACT, version, {}, {})
    if plan.changed:  # not the query, which may hold the old text in another spelling
        log_desk_event(tx, REDACT, after={"records": len(plan.record_keys)}, note=note)


def _newest_versions(tx: UserTransaction, record_keys: set[int]) -> list[Version]:
    theirs = tx.db.backend.among(VERSIONS.c.record_key, record_keys)
    newest = select(func.max(VERSIONS.c.key)).where(theirs).group_by(VERSIONS.c.record_key).correlate(None)
    return list(tx.db.scalars(select(Version).where(VERSIONS.c.key.in_(newest)).order_by(VERSIONS.c.record_key)))


def _titles(tx: UserTransaction, record_keys: set[int]) -> dict[str, str]:
    versions = _newest_versions(tx, record_keys)
    return {tx.db.get_one(Record, version.record_key).id: title_of(version.content) for version in versions}


def _among(tx: UserTransaction, wanted: Column[Any], key: Column[Any], keys: Collection[int]) -> Iterator[Any]:
    return iter(tx.db.scalars(select(wanted).where(tx.db.backend.among(key, keys)).distinct()).all())
