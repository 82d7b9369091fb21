"""One public record in one format, for its page's links and for DataCite."""

import io
from dataclasses import replace
from datetime import date

from editdesk.desk.core.session import Session
from editdesk.desk.reading.export import exported_values
from editdesk.model.errors import NotFound
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.terms import Terms, VocabularyTerm
from editdesk.model.results.exchange import Outgoing
from editdesk.model.results.export_formats import EXPORT_FORMATS
from editdesk.model.results.offers import Registration, offer_of
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.access import embargo_in_force


def offered_formats() -> dict[str, str]:
    """Each name, as `export --format` has it, with its label."""
    return {name: one.label for name, one in EXPORT_FORMATS.items()}


def exported(
    session: Session,
    view: RecordView,
    format_name: str,
    number: int | None = None,
    registration: Registration | None = None,
) -> bytes:
    """Of a view that was made for a guest. No format carries the bytes of files here.

    With `number`, the addresses in it are that version's. `registration` is for the format "datacite".
    """
    from editdesk.formats.writing import write  # 29 ms, which the screens' start is spared

    if format_name not in EXPORT_FORMATS:
        raise NotFound("There is no such export format.")
    guest, out = session.as_guest(), io.BytesIO()
    write(
        format_name,
        [replace(outgoing(guest, view, number), registration=registration)],
        out,
        stamped_terms(guest.terms()),
    )
    return out.getvalue()


class _StampedTerms(Terms):
    """A datestamp follows the code and the URI only of a value that is written as its vocabulary has it."""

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
