"""One public record as the writers of formats take it: for its page's links, for harvesters and for DataCite."""

import io
from datetime import date

from editdesk.desk.core.session import Session
from editdesk.desk.reading.export import exported_values
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.terms import Terms, VocabularyTerm
from editdesk.model.results.exchange import Outgoing
from editdesk.model.results.offers import offer_of
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.access import embargo_in_force


def exported(session: Session, view: RecordView, format_name: str, number: int | None = None) -> bytes:
    """`view` was made for a guest. With `number`, the addresses are that version's. No file's bytes are included."""
    from editdesk.formats.writing import write  # 29 ms, which the screens' start is spared

    guest, out = session.as_guest(), io.BytesIO()
    write(format_name, [outgoing(guest, view, number)], out, stamped_terms(guest.terms()))
    return out.getvalue()


class _StampedTerms(Terms):
    """Knows a term only by its exact value, since a datestamp follows the codes and URIs of no other spellings."""

    def term(self, field: Field, text: str) -> VocabularyTerm | None:
        found = super().term(field, text)
        return found if found and found.value == text else None


def stamped_terms(terms: Terms) -> Terms:
    return _StampedTerms(terms.fields, terms.loaded, terms.look_up)


def outgoing(guest: Session, view: RecordView, number: int | None = None) -> Outgoing:
    """It holds nothing that can change while the record's datestamp stands."""
    site, today = guest.settings.site, guest.now().date()
    offer = offer_of(view, site.name, site.addresses, today, number)
    # Writers for other repositories hold an embargo for two days more.
    day = today if embargo_in_force(view.values, today) else date.max
    return Outgoing(view.id, view.revision, exported_values(view), view.area, (), day, offer)
