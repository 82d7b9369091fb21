"""Who is asking a query, and of what."""

from dataclasses import dataclass
from datetime import date, tzinfo

from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.terms import Terms
from editdesk.store.engines.backend import Backend
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.visibility_and_embargo import Viewer, VisibilityFilters, filters_for


@dataclass(frozen=True)
class Asker:
    db: Transaction
    viewer: Viewer
    terms: Terms
    zone: tzinfo

    @property
    def fields(self) -> Fields:
        return self.terms.fields

    @property
    def filters(self) -> VisibilityFilters:
        return filters_for(self.viewer)

    @property
    def backend(self) -> Backend:
        return self.db.backend

    @property
    def today(self) -> date:
        return date.fromisoformat(self.viewer.today)
