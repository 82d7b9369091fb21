"""What has become of the records of an import or a harvest so far."""

from collections import Counter
from dataclasses import dataclass, field

from editdesk.desk.imports.accounting import Accounting
from editdesk.desk.imports.admission import Admitted
from editdesk.desk.imports.resume import Steps
from editdesk.model.results.batches import Skipped
from editdesk.model.results.exchange import ImportOptions, Incoming
from editdesk.model.workflow.permissions import Action

WORKED_ON = "It has been worked on since the import stopped"


@dataclass
class Tally:
    options: ImportOptions
    accounting: Accounting | None = None
    read: int = 0
    updated: int = 0
    ids: list[str] = field(default_factory=list)
    left_alone: set[str] = field(default_factory=set)
    """Those among `ids` that are not to be submitted or published."""
    passed_on: set[str] = field(default_factory=set)
    """Those that an interrupted run had already submitted or published."""
    held_back: dict[str, str] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    unmapped: Counter[str] = field(default_factory=Counter)

    def skip(self, record_id: str, reason: str) -> None:
        self.skipped.append(Skipped(record_id, reason))

    def count_read(self, incoming: Incoming) -> None:
        self.read += 1
        if self.accounting:
            self.accounting.note_fields(incoming)

    def count_outcome(self, incoming: Incoming, admitted: Admitted, is_new: bool) -> None:
        if "extra" in admitted.values:
            self.unmapped.update(label for label in admitted.values["extra"] if label not in incoming.remembered)
        if self.accounting:
            self.accounting.note_outcome(incoming, admitted, is_new)

    def count_in(self, record_id: str, steps: Steps) -> None:
        """For a record that an interrupted run had reached."""
        self.ids.append(record_id)
        if (Action.COMMIT if self.options.publish else Action.SUBMIT) in steps.by_batch:
            self.passed_on.add(record_id)
        elif steps.by_hand and (self.options.submit or self.options.publish):
            self.left_alone.add(record_id)
            self.skipped.append(Skipped(record_id, f"{WORKED_ON}, and is left as it is."))
