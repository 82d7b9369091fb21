"""Suggesting the tables of desk.toml that would give a field to what an import leaves, or has left, without one."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from editdesk.desk.core.session import Session, refuse
from editdesk.desk.imports.opened_files import opened
from editdesk.desk.reading.field_values import extras
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.formats.private_labels import is_for_staff
from editdesk.model.metadata.adoption import home_of
from editdesk.model.metadata.field_set import BUILT_IN, Fields, label_key
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.exchange import CarriedFile, Incoming, ReadOptions, SuggestedFields
from editdesk.model.results.import_account import BOOKKEEPING, EXTRA
from editdesk.model.suggested_fields import Unplaced, free_name, table_for
from editdesk.model.text import counted, one_line
from editdesk.model.workflow.eligibility import why_not_add
from editdesk.store.disk.settings_file import as_table


def suggest_fields(
    session: Session, files: Sequence[CarriedFile], reading: ReadOptions, on_progress: OnProgress = unwatched
) -> SuggestedFields:
    """What the source kept from the public gets a field for staff only. Its bookkeeping gets none."""
    with session.reading() as tx:
        refuse(why_not_add(tx.person))
    fields, warnings = session.fields, list[str]()
    unplaced: dict[str, Unplaced] = {}
    placed: set[str] = set()
    for file in files:
        with opened(file, replace(reading, traced=True), warnings.append, session) as source:
            for incoming in source.records(on_progress):
                places = incoming.places or {}
                placed.update(label for label in places if any(one != EXTRA and one in fields for one in places[label]))
                for key, kept in _worth_a_field(incoming).items():
                    label = next(iter(kept)).removeprefix(STAFF_ONLY)
                    texts = [text for texts in kept.values() for text in texts]
                    is_private = any(one.startswith(STAFF_ONLY) for one in kept)
                    unplaced.setdefault(key, Unplaced(label)).add(texts, is_private)
    tables = _tables(unplaced, set(map(label_key, (*placed, *BUILT_IN))), fields)
    return SuggestedFields("".join(f"\n{table}" for table in tables), warnings)


def suggest_for_extra(session: Session, on_progress: OnProgress = unwatched) -> SuggestedFields:
    """For the desk's own records. Release 1.0 left private values and bookkeeping there, where guests read them."""
    with session.reading() as tx:
        refuse(why_not_add(tx.person))
    fields, unplaced = session.fields, dict[str, Unplaced]()
    for extra in extras(session, on_progress):
        for label, texts in extra.items():
            if not home_of(fields, label):
                is_private = any(is_for_staff(label, text) for text in texts)
                unplaced.setdefault(label_key(label), Unplaced(label)).add(texts, is_private)
    # Any other label may fill a built-in field in a later import, and a `from` would take those values away.
    doubtful = {key for key, one in unplaced.items() if not is_for_staff(one.label)}
    tables = _tables(unplaced, set(map(label_key, BUILT_IN)), fields, doubtful)
    return SuggestedFields("".join(f"\n{table}" for table in tables), [])


def _worth_a_field(incoming: Incoming) -> dict[str, dict[str, list[str]]]:
    """What it has in `extra` but for bookkeeping, by `label_key` and then by label."""
    grouped: dict[str, dict[str, list[str]]] = {}
    for label, texts in incoming.values.get(EXTRA, {}).items():
        bare = label.removeprefix(STAFF_ONLY)
        is_bookkeeping = bare != label and BOOKKEEPING in (incoming.places or {}).get(bare, ())
        if not is_bookkeeping and label not in incoming.remembered:
            grouped.setdefault(label_key(bare), {})[label] = texts
    return grouped


def _tables(
    unplaced: dict[str, Unplaced], placed: set[str], fields: Fields, doubtful: Collection[str] = ()
) -> Iterator[str]:
    """`placed` holds the keys of the labels that fill a field already, and `doubtful` of those that may."""
    taken = {*unplaced, *placed, *fields.claimed, *map(label_key, fields)}
    for key, one in unplaced.items():
        found = f"{one_line(one.label)}, in {counted(one.records, 'record')}"
        if holder := fields.brought_by(one.label):
            yield f"# {found}, has values that the field {holder.name} cannot hold.\n"
            continue
        name = free_name(one.label, fields, taken - {key})
        taken.add(label_key(name))
        rest = "; only what its own field does not take" * (key in placed)
        yield f"# {found}{rest}\n" + as_table(f"fields.{name}", table_for(one, name, key in placed or key in doubtful))
