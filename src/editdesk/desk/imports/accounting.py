"""Drawing up the account of a dry run, a record at a time."""

from sqlalchemy import select

from editdesk.desk.core.duplicate_check import candidates_for, certain
from editdesk.desk.core.make_views import errors_in
from editdesk.desk.core.session import Session
from editdesk.desk.core.uploads import why_blocked
from editdesk.desk.imports.admission import Admitted
from editdesk.formats.mapping.trace import Trace
from editdesk.matching.judging.compare import compare
from editdesk.matching.judging.keys import BLOCK_LIMIT, candidate_keys
from editdesk.matching.judging.profile import profile
from editdesk.model.files.details import guard_with_record
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.file_names import label_for
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Incoming
from editdesk.model.results.import_account import EMBARGOED, HeldBack, ImportAccount, SourceField
from editdesk.model.results.matches import Verdict
from editdesk.store.disk.scratch_records import ScratchRecords
from editdesk.store.tables.records import VERSIONS

_HELD_BACK_PREFIX = "It is held back: "


class Accounting:
    def __init__(self, session: Session, terms: Terms, publishing: bool) -> None:
        """Duplicates are looked for only if `publishing`, since that takes longer than all the rest."""
        self._session, self._terms = session, terms
        self.account = ImportAccount(knows_duplicates=publishing)
        self._going_live = ScratchRecords() if publishing else None
        with session.reading() as tx:
            self._today = tx.today
            self._has_live_records = tx.db.scalar(select(VERSIONS.c.key).where(tx.filters.current).limit(1)) is not None

    def note_fields(self, incoming: Incoming) -> None:
        """Called for every record that is read, whatever becomes of it."""
        account, values = self.account, incoming.values
        account.records += 1
        account.without_creators += "creators" not in values
        account.without_date += "published_date" not in values
        for label, places in (incoming.places or Trace().places(values, bool(incoming.files))).items():
            if label not in account.fields:
                account.fields[label] = SourceField(label)
            account.fields[label].count += 1
            account.fields[label].places.update(places)

    def note_outcome(self, incoming: Incoming, admitted: Admitted, is_new: bool) -> None:
        """Called for a record that is added, or revises one."""
        for file in incoming.files:
            guard = guard_with_record(file.details.guard, admitted.values, self._today)
            is_embargoed = guard.opens_on(self._today) is not None
            self.account.files[EMBARGOED if is_embargoed else guard.access_on(self._today)] += 1
        reason = self._why_held_back(incoming, admitted) or (is_new and self._why_duplicate(admitted.values))
        if reason:
            self.account.held_back.setdefault(reason, HeldBack(reason)).add(incoming.place)

    def close(self) -> None:
        if self._going_live:
            self._going_live.close()

    def _why_held_back(self, incoming: Incoming, admitted: Admitted) -> str | None:
        settings = self._session.settings
        if admitted.held_back:
            reason = admitted.held_back.removeprefix(_HELD_BACK_PREFIX)
            return reason[0].upper() + reason[1:]
        if any(why_blocked(settings, label_for(file.name)) for file in incoming.files):
            return "It will be rejected for a file of a blocked format; see blocked_formats."
        if errors := errors_in(settings, self._terms, admitted.values, bool(incoming.files)):
            labels = dict.fromkeys(self._session.fields.label(error.field) for error in errors)
            return f"It needs a valid {' and '.join(labels)}."
        return None

    def _why_duplicate(self, values: Values) -> str | None:
        """It is compared with the live records that this person may see, and with the import's earlier ones."""
        if not self._going_live:
            return None
        if self._has_live_records:
            with self._session.reading() as tx:
                if certain(candidates_for(tx, values, None, tx.filters.current & tx.filters.visible)):
                    return "It duplicates a live record."
        keys = candidate_keys(values)
        if earlier := list(self._going_live.sharing_a_key(keys, BLOCK_LIMIT)):
            own = profile(values)
            if any((match := compare(own, profile(one))) and match.verdict is Verdict.DUPLICATE for one in earlier):
                return "It duplicates an earlier record of this import."
        self._going_live.add(values, keys)
        return None
