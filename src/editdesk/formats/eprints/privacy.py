"""What EPrints keeps from its public pages and XML, and what it notes only for its own use."""

import re

from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.model.metadata.eprints_fields import REPEATING, SINGLE

FOR_STAFF = frozenset({"suggestions", "contact_email", "reviewer", "document.upload_url", "document.embargo_reason"})
_BOOKKEEPING = re.compile(
    r"rev_number|userid|importid|source|dir|lastmod|status_changed|template|full_text_status|replacedby"
    r"|(?:item_issues|edit_lock|sword|gscholar)(?:_.*)?|document\.(?:date_embargo_retained|relation)"
)
_PRIVATE_LABEL = re.compile(
    r"e_?mail|phone|(?:^|[._])(?:internal|private|confidential|staff|admin|depositor|suggestions|embargo_reason)(?:_|$)"
    r"|\.id$|^hoa_ex"
)
_ADDRESS = re.compile(r"(?:mailto:)?[^\s@/]+@[^\s@/]+")
_STOCK = frozenset({*SINGLE, *REPEATING, "date_type"})
PUBLIC_NAME_PARTS = frozenset({"family", "given", "lineage", "honourific", "orcid", "type", "role", "affiliation"})
"""Any other part of a person, such as `id`, may be an address or a staff number."""


def is_bookkeeping(label: str) -> bool:
    return bool(_BOOKKEEPING.fullmatch(label))


def is_private(label: str, text: str) -> bool:
    """An export does not say which of a site's own fields are hidden, so those are told by their names and values."""
    if label in FOR_STAFF or label in _STOCK:
        return label in FOR_STAFF
    return bool(_PRIVATE_LABEL.search(label) or _ADDRESS.fullmatch(text))


def marked(label: str, text: str) -> str:
    """The label under which the text is kept in `extra`."""
    return STAFF_ONLY * is_private(label, text) + label
