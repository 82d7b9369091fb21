"""What our exports say of access, in the terms that aggregators know."""

from typing import NamedTuple

from editdesk.formats.dublin_core.access import RESTRICTED_ACCESS
from editdesk.model.results.offers import Openness


class AccessTerm(NamedTuple):
    label: str
    coar: str
    eu_repo: str


_COAR, _EU_REPO = "http://purl.org/coar/access_right/", "info:eu-repo/semantics/"
ACCESS_TERMS = {
    Openness.OPEN: AccessTerm("open access", _COAR + "c_abf2", _EU_REPO + "openAccess"),
    Openness.EMBARGOED: AccessTerm("embargoed access", _COAR + "c_f1cf", _EU_REPO + "embargoedAccess"),
    Openness.RESTRICTED: AccessTerm("restricted access", _COAR + "c_16ec", RESTRICTED_ACCESS),
    # info:eu-repo has only closedAccess for this, which would call a work closed that may be open elsewhere.
    Openness.NO_FILES: AccessTerm("metadata only access", _COAR + "c_14cb", ""),
}
