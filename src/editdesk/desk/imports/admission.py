"""Fitting an imported record's values to this desk's settings. What does not fit goes to `extra`."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from editdesk.desk.core.field_guards import embargo_limit, parent_id, party_named, with_defaults
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.model.errors import BadInput, NotFound
from editdesk.model.metadata.fields import Values
from editdesk.model.progress import Warn
from editdesk.model.results.exchange import CarriedFile, ImportOptions, Incoming


class Admitted(NamedTuple):
    values: Values
    held_back: str | None
    """Why it must not be published before someone has looked at it."""
    note: str | None
    """For its first event."""


class Admission:
    def __init__(self, session: Session, tx: UserTransaction, options: ImportOptions, warn: Warn) -> None:
        self._session, self._warn, self._settings = session, warn, session.settings
        self._is_admin, self._embargo_limit = tx.person.is_admin, embargo_limit(tx)
        self.terms = session.terms()
        self._defaults = with_defaults(session.settings, {})
        self._imposed: Values = {"confidential": True} if options.confidential else {}
        if options.authority:
            self._imposed["authority"] = party_named(tx, options.authority)
        elif options.confidential:
            raise BadInput("Confidential records need a metadata authority; name one with --authority.")

    def admit(self, incoming: Incoming) -> Admitted:
        if incoming.damaged_fields:
            incoming.damaged_fields(None)
        read = incoming.as_new() if incoming.as_new else incoming.values
        values, held_back = self._defaults | self.terms.resolved(read), incoming.not_public
        if held_back:
            held_back = f"It is held back: {held_back.rstrip('.')}."
        if values["work_type"] not in self._settings.work_types:
            set_aside(values, "work_type", self._settings.default_work_type)
        if values.get("embargo_until", "") > self._embargo_limit:
            held_back = (
                f"Its embargo ran to {values['embargo_until']}, past the limit, and was cut to {self._embargo_limit}."
            )
            self._warn(f"{incoming.place}: {held_back}")
            set_aside(values, "embargo_until", self._embargo_limit)
        if any(map(self._is_past_limit, incoming.files)):
            held_back = f"A file's embargo ran past the limit, {self._embargo_limit}, so it is closed with no end."
            self._warn(f"{incoming.place}: {held_back}")
            incoming.files = tuple(
                replace(one, details=replace(one.details, embargo_until=None)) if self._is_past_limit(one) else one
                for one in incoming.files
            )
        # Files that their source kept closed stay closed, whoever imports them.
        if values["visibility"] == "restricted" and not self._is_admin and not incoming.files:
            held_back = "Its source marks it as restricted, which only an admin can set."
            self._warn(f"{incoming.place}: {held_back}")
            set_aside(values, "visibility", "institution")
        elif values["visibility"] == "restricted" and not self._is_admin:
            held_back = "Its source marks it as restricted, so an admin should commit it."
        for name, look_up in _LOOKED_UP:
            if name in values:
                self._resolve(values, name, look_up, incoming.place)
        remarks = [held_back, *_take_staff_notes(values)] if "extra" in values else [held_back]
        note = "\n".join(filter(None, remarks)) or None
        return Admitted(values | self._imposed if self._imposed else values, held_back, note)

    def _is_past_limit(self, file: CarriedFile) -> bool:
        return (file.details.embargo_until or "") > self._embargo_limit

    def _resolve(self, values: Values, name: str, look_up: Callable[[UserTransaction, str], str], place: str) -> None:
        try:
            with self._session.reading() as tx:
                values[name] = look_up(tx, values[name])
        except (BadInput, NotFound):
            # An authority in `extra` would tell guests, after a promotion, what the record had been.
            label, kept_in = (STAFF_ONLY + name, "its history") if name == "authority" else (name, "extra")
            self._warn(f"{place}: its {name}, {values[name]}, is not in this desk, and is kept in {kept_in}.")
            set_aside(values, name, None, label)


_LOOKED_UP = (("parent", parent_id), ("authority", party_named))


def _take_staff_notes(values: Values) -> list[str]:
    """Guests can read `extra`, so what the source showed only to its staff becomes a note in the history."""
    private = {label: texts for label, texts in values["extra"].items() if label.startswith(STAFF_ONLY)}
    if private:
        values["extra"] = {label: texts for label, texts in values["extra"].items() if label not in private}
        if not values["extra"]:
            del values["extra"]
    return [f"{label}: {text}" for label, texts in private.items() for text in texts]


def set_aside(values: Values, name: str, replacement: str | None, label: str | None = None) -> None:
    extra, label = values.get("extra", {}), label or name
    values["extra"] = extra | {label: [*extra.get(label, ()), values.pop(name)]}
    if replacement:
        values[name] = replacement
