"""The public datestamps. One moves when what a guest sees of its record changes, and at no other time.

No action says what it has changed. Before a change is stored, each record that it touched is looked at as a guest would
see it, today and as each of its embargoes ends, and that is compared with how it stood.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, time
from functools import lru_cache, partial

from editdesk.desk.core.guest_sight import Sight, sights
from editdesk.desk.core.session import OpenDesk, UserTransaction
from editdesk.model.errors import DeskError
from editdesk.model.hashes import short_hash
from editdesk.model.settings import Settings
from editdesk.model.site.facets import headings_of, sets_of
from editdesk.store.disk.settings_file import parse_settings, settings_content
from editdesk.store.queries.files import embargo_days
from editdesk.store.queries.records import keys_of_children, seen_ids
from editdesk.store.queries.site.states import State, Timelines, parents_shown, replace_timelines, timelines
from editdesk.store.tables.site import ALREADY, NEVER

AT_ONCE = 500
_GONE = 0
"""The fingerprint of a record that has left the catalogue, whatever is done to it there."""
_parsed = lru_cache(maxsize=1)(parse_settings)


def restamp_as_now_set(tx: UserTransaction, record_keys: Collection[int]) -> Callable[[], None] | None:
    """Read desk.toml afresh. A screen keeps the settings of its login, which would move stamps back and forth."""
    try:
        settings = _parsed(settings_content(tx.desk.folder))
    except DeskError:  # the site is closed meanwhile, and follows the file once it is mended
        settings = tx.settings
    if basis_of(settings) != basis_of(tx.settings):
        desk = replace(tx.desk, settings=settings)
        tx = replace(tx, desk=desk, now=tx.now.astimezone(desk.zone))
    return restamp(tx, record_keys)


def restamp(tx: UserTransaction, record_keys: Collection[int]) -> Callable[[], None] | None:
    """Returns what is to be called once the change is stored, if any datestamp has moved."""
    tx.db.flush()
    guest, now = tx.as_guest(), _this_second(tx.desk)
    moved: list[int] = []
    for some in _in_pages(record_keys):
        for keys in (some, *_in_pages(_children_affected(guest, some))):
            old, new = differing_timelines(guest, keys, now)
            replace_timelines(tx.db, old, new)
            moved += (key for key, states in new.items() if states and states[0].stamp == now)
    return partial(_catch_up, tx.desk, moved, now) if moved else None


def differing_timelines(
    guest: UserTransaction, record_keys: Collection[int], now: datetime
) -> tuple[Timelines, Timelines]:
    """The stored timelines, and new ones for the records whose stored one is out of date."""
    today, old = guest.viewer.today, timelines(guest.db, record_keys)
    days = defaultdict(list)
    for day, keys in [(ALREADY, record_keys), *sorted(embargo_days(guest.db, record_keys, today).items())]:
        found = sights(guest if day == ALREADY else guest.as_guest(date.fromisoformat(day)), keys)
        for key in keys:
            days[key].append((day, found.get(key)))
    basis, new = basis_of(guest.settings), {}
    for key, ahead in days.items():
        remaining = _from_today(old.get(key, ()), today)
        if (planned := _planned(guest, remaining, ahead, now, basis)) != remaining:
            new[key] = planned
    return old, new


def basis_of(settings: Settings) -> int:
    """A hash of the settings that have a say in what guests see."""
    fields = settings.fields.public
    declared = [(one.name, one.label, one.kind.name, one.vocabulary) for one in (*fields.local, *fields.with_terms)]
    return short_hash(repr((settings.time_zone, declared, sorted(fields.hidden_labels))).encode())


def _from_today(states: Sequence[State], today: str) -> list[State]:
    left = (state for state in states if state.ends_on > today)
    return [state._replace(starts_on=ALREADY) if ALREADY < state.starts_on <= today else state for state in left]


def _planned(
    guest: UserTransaction, held: list[State], ahead: Iterable[tuple[str, Sight | None]], now: datetime, basis: int
) -> list[State]:
    """`ahead` is what a guest sees today, and from each later day that may differ."""
    planned: list[State] = []
    last = held[0] if held and held[0].starts_on == ALREADY else None
    for day, sight in ahead:
        changed = (sight.fingerprint if sight else _GONE) != (last.fingerprint if last else _GONE)
        if not changed and (day != ALREADY or last is None):
            continue
        stamp = _start_of(guest.desk, day) if day != ALREADY else last.stamp if last and not changed else now
        if planned:
            planned[-1] = planned[-1]._replace(ends_on=day)
        if sight:
            listed_at = (last and last.listed_at) or _listed_at(guest, sight, stamp)
            record, headings = sight.record, headings_of(sight.values)
            facts = sight.fingerprint, basis, "parent" in sight.values, headings, sets_of(headings)
            planned.append(last := State(record.key, day, NEVER, record.id, stamp, listed_at, *facts))
        elif last:
            gone = last._replace(listed_at=None, fingerprint=_GONE, shows_parent=False, headings={})
            planned.append(last := gone._replace(starts_on=day, ends_on=NEVER, stamp=stamp))
    return planned


def _listed_at(guest: UserTransaction, sight: Sight, stamp: datetime) -> datetime:
    """A record that was public before it had a datestamp keeps its place among the newest."""
    day = sight.record.live_on
    return _start_of(guest.desk, day) if day and day < guest.viewer.today else stamp


def _children_affected(guest: UserTransaction, record_keys: Collection[int]) -> Sequence[int]:
    """The children of records that have come into a guest's sight or left it, since a child names its parent."""
    if not (shown := parents_shown(guest.db, record_keys)):
        return ()
    seen = seen_ids(guest.db, guest.filters, (parent for parent, _ in shown))
    changed = {parent for parent, is_shown in shown if is_shown != (parent in seen)}
    return keys_of_children(guest.db, changed) if changed else ()


def _catch_up(desk: OpenDesk, record_keys: list[int], stamp: datetime) -> None:
    """A harvester that came between the stamp and the commit missed the change, and will ask for later stamps only."""
    if _this_second(desk) <= stamp:
        return
    with desk.database.writing(bulk=len(record_keys) > 1) as db:
        now = _this_second(desk)
        for keys in _in_pages(record_keys):
            old = timelines(db, keys)
            stale = ((key, states) for key, states in old.items() if states[0].stamp == stamp)
            replace_timelines(db, old, {key: [first._replace(stamp=now), *rest] for key, (first, *rest) in stale})


def _this_second(desk: OpenDesk) -> datetime:
    return desk.clock().astimezone(UTC).replace(microsecond=0)


def _start_of(desk: OpenDesk, day: str) -> datetime:
    return datetime.combine(date.fromisoformat(day), time(), desk.zone).astimezone(UTC)


def _in_pages(record_keys: Collection[int]) -> list[list[int]]:
    keys = sorted(record_keys)
    return [keys[start : start + AT_ONCE] for start in range(0, len(keys), AT_ONCE)]
