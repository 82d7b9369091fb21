"""The legal forms that end a company's name. Some, such as AG, are also people's initials."""

import re

from editdesk.model.text import fold, word_set

PARTNERS = r"(?:Co\.|(?:Co|Cie|Company|Sons|Söhne)(?:\.?$|,? (?:Inc|Ltd)\b))"
"""A pattern for what follows the "and" of "Moor & Sons"."""


_FORMS = word_set(
    "inc Inc INC ltd Ltd LTD llc LLC LLP plc Plc PLC p.l.c corp Corp CORP gmbh GmbH Gmbh GMBH gGmbH mbH KGaA e.V eV "
    "SpA S.p.A Srl S.r.l s.r.l SARL Sarl Sàrl S.à.r.l Ltda Lda A/S ApS Oy Oyj s.r.o o.o Kft Zrt Pty Bhd Bros"
)
_FORMS_LIKE_INITIALS = {
    form.replace(".", ""): form for form in word_set("AG KG SE AB AS ASA S.A. S.A.S. S.L. B.V. N.V.")
}
_TRADES = word_set(
    "airlines analytics automotive bank biosciences biotech chemicals chemie communications consulting diagnostics "
    "electric electronics energy energie engineering healthcare holding holdings industries instruments media medical "
    "motors pharma pharmaceuticals software solutions systems technologies technology telecom"
)
_WELL_KNOWN = word_set(
    "adidas airbus allianz astrazeneca basf bayer bertelsmann bmw daimler danone elsevier engie equinor ericsson "
    "heineken iberdrola infineon michelin nestle novartis petrobras philips renault repsol roche sandoz sanofi sap "
    "schering siemens sintef solvay statoil swisscom syngenta telefonica telenor thales thyssenkrupp totalenergies ubs "
    "unilever vattenfall volkswagen volvo"
)


def is_company(text: str) -> bool:
    """As "Fen S.p.A." and "Fen Pharma AG" are. "Fen AG" may be a person."""
    name, _, last = text.rpartition(" ")
    if not name:
        return False
    if last.rstrip(".") in _FORMS or last == "Co.":
        return True
    if name.endswith((" &", " and")):
        return re.fullmatch(PARTNERS, last) is not None
    return last.replace(".", "") in _FORMS_LIKE_INITIALS and " " in name and name.split()[-1].lower() in _TRADES


def as_company(family: str, initials: str) -> str | None:
    """The company that "Fen, A. G." would be, if those initials are a legal form."""
    form = _FORMS_LIKE_INITIALS.get(initials.replace(".", "").replace(" ", ""))
    return f"{family} {form}" if form else None


def is_well_known(name: str) -> bool:
    return not _WELL_KNOWN.isdisjoint(fold(name).split())
