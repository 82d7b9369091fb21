import pytest

from editdesk.model.metadata.field_set import BUILT_IN
from tests.formats.dublin_core.routes import ROUTES, guards, item, record_of, sheet, simple, xoai
from tests.formats.test_local_fields import declared_fields

EU, COAR = "info:eu-repo/semantics/", "http://purl.org/coar/access_right/"
OPEN, CLOSED, CAMPUS = (None, None, False), ("restricted", None, True), ("institution", None, False)
UNTIL_2090, ENDED = (None, "2090-05-03", False), (None, "2011-05-03", False)
CASES = [
    ({"local.embargo.lift": "2090-05-03"}, UNTIL_2090),
    ({"local.embargo.terms": "2090-05-03T00:00:00Z"}, UNTIL_2090),
    ({"dc.date.embargoedUntil": "3 May 2090"}, UNTIL_2090),
    ({"fen.embargo.liftdate": "2090-05-03"}, UNTIL_2090),
    ({"dc.description.embargo": "Embargoed until 2090-05-03"}, UNTIL_2090),
    ({"local.embargo.lift": "2089"}, (None, "2090-01-01", False)),
    ({"local.embargo.lift": "2090-02"}, (None, "2090-03-01", False)),
    ({"local.embargo.lift": "2090-05-03", "local.embargo.terms": "2080-01-01"}, UNTIL_2090),
    ({"local.embargo.lift": "2090-05-03", "local.embargo.terms": "6 months"}, UNTIL_2090),
    ({"local.embargo.lift": "2011-05-03"}, ENDED),
    ({"local.embargo.terms": "None"}, OPEN),
    ({"local.embargo.reason": "A patent"}, OPEN),
    ({"local.embargo.terms": "forever"}, CLOSED),
    ({"local.embargo.terms": "12 months from 2011-05-03"}, CLOSED),
    ({"local.embargo.terms": "1095"}, CLOSED),
    ({"local.embargo.lift": "10000-01-01"}, CLOSED),
    ({"local.embargo.lift": "2090-02-30"}, CLOSED),
    ({"local.embargo.lift": "soon", "local.embargo.terms": "2011-05-03"}, ("restricted", "2011-05-03", True)),
    ({"dc.date.available": "2090-05-03T08:00:00Z"}, UNTIL_2090),
    ({"dc.date.available": "2011-05-03T08:00:00Z"}, OPEN),
    ({"dc.date": "info:eu-repo/date/embargoEnd/2090-05-03", "dc.rights": EU + "embargoedAccess"}, UNTIL_2090),
    ({"dc.date": "info:eu-repo/date/embargoEnd/2011-05-03", "dc.rights": EU + "embargoedAccess"}, ENDED),
    ({"dc.rights": EU + "embargoedAccess"}, CLOSED),
    ({"dc.rights": EU + "embargoedAccess", "dc.date.available": "2011-05-03"}, ENDED),
    ({"dc.rights": EU + "embargoedAccess", "dc.date.available": "2011-05-03T08:00:00Z"}, CLOSED),
    ({"dc.rights": "embargo", "dc.date.available": "2011-05-03", "dc.date.accessioned": "2011-05-03"}, CLOSED),
    ({"dc.rights": EU + "openAccess"}, OPEN),
    ({"dc.rights": EU + "restrictedAccess"}, CAMPUS),
    ({"dc.rights": EU + "closedAccess"}, CLOSED),
    ({"dc.rights": EU + "openAccess", "dcterms.accessRights": "closedAccess"}, CLOSED),
    ({"dc.rights.uri": COAR + "c_16ec"}, CAMPUS),
    ({"fen.status": COAR + "c_14cb"}, CLOSED),
    ({"dc.rights": "Restricted to members of the college"}, CAMPUS),
    ({"dc.rights": "Use is restricted by copyright"}, OPEN),
    ({"dc.rights": "No access restrictions"}, OPEN),
    ({"dcterms.accessRights": "Open Access"}, OPEN),
    ({"dcterms.accessRights": "Acceso abierto"}, OPEN),
    ({"dcterms.accessRights": "Limited Access"}, CAMPUS),
    ({"dcterms.accessRights": "Not publicly available"}, ("institution", None, True)),
    ({"datacite.rights": "embargo", "datacite.available": "2090-05-03"}, UNTIL_2090),
    ({"dc.rights.accessrights": "Worldwide access"}, OPEN),
    ({"dcterms.accessRights": "Closed for now; open access later"}, ("institution", None, True)),
    ({"dc.rights.embargo": EU + "openAccess"}, OPEN),
    ({"dc.rights.local": "Acceso restringido"}, CAMPUS),
    ({"fen.access.status": "Closed"}, CLOSED),
    ({"datacite.rights": "metadata-only"}, CLOSED),
]


@pytest.mark.parametrize(("statements", "expected"), CASES, ids=[" ".join(case.values()) for case, _ in CASES])
def test_every_route_gives_the_same_guards_whatever_field_takes_the_labels(statements, expected):
    claiming = declared_fields({"terms": {"from": list(statements), "repeats": True}})
    for route in ROUTES:
        for fields in (BUILT_IN, claiming):
            assert guards(item(route, statements, fields=fields)) == expected
        assert set(item(route, statements, fields=claiming).values["terms"]) == set(statements.values())
        assert statements.keys() <= item(route, statements, traced=True).places.keys()


def test_the_reason_quotes_the_source():
    reason = item(sheet, {"local.embargo.terms": "forever"}).not_public
    assert reason == 'its local.embargo.terms is "forever", and no end of the embargo is known'


@pytest.mark.parametrize(
    ("status", "end", "expected"),
    [
        ("open.access", "", OPEN),
        ("metadata.only", "", OPEN),
        ("restricted", "", CAMPUS),
        ("embargo", "2090-05-03", UNTIL_2090),
        ("embargo", "", CLOSED),
        ("unknown", "", ("institution", None, True)),
    ],
)
def test_the_status_that_dspace_works_out(status, end, expected):
    fields = f'<field name="value">{status}</field><field name="embargo">{end}</field>'
    others = f'<element name="others"><element name="access-status">{fields}</element></element>'
    assert guards(record_of(xoai([("dc.title", "Fens"), ("dc.date.available", "2011-05-03")], others))) == expected


@pytest.mark.parametrize(
    ("dates", "right", "published", "expected"),
    [
        (["2019-06-01T09:00:00Z", "2090-05-03", "2019-04"], "", "2019-04", UNTIL_2090),
        (["2090-05-03", "2019"], "closedAccess", "2019", ("restricted", "2090-05-03", True)),
        (["2090-05-03", "2019"], "openAccess", "2019", OPEN),
        (["2090", "2019"], "", "2019", OPEN),
        (["2090-05-03"], "", "2090-05-03", OPEN),
        (["2090-05-03"], "embargoedAccess", None, UNTIL_2090),
    ],
)
def test_a_date_to_come_is_not_the_date_of_publication(dates, right, published, expected):
    record = record_of(simple(*(("dc:date", date) for date in dates), ("dc:rights", right and EU + right)))
    assert (record.values.get("published_date"), guards(record)) == (published, expected)


def test_dspace_s_qualified_dates():
    dates = {"dateAccepted": "2019-06-01T09:00:00Z", "available": "2090-05-03", "issued": "2019"}
    values = record_of(simple(*((f"dcterms:{name}", date) for name, date in dates.items()))).values
    names = ("deposited_date", "embargo_until", "published_date", "accepted_date")
    assert [values.get(name) for name in names] == ["2019-06-01", "2090-05-03", "2019", None]


def test_a_licence_outranks_a_right_of_access():
    assert record_of(simple(("dc:rights", "Open access"), ("dc:rights", "CC BY"))).values["rights"] == "CC BY"


def test_a_day_in_doubt_follows_the_option_or_else_is_the_later():
    statements = {"dc.date.available": "03/05/2090"}
    assert guards(item(sheet, statements)) == UNTIL_2090
    assert item(sheet, statements, date_order="mdy").values["embargo_until"] == "2090-03-05"


def test_a_site_can_name_its_own_label_for_an_embargo():
    fields = declared_fields({"embargo_until": {"from": ["fen.release"]}})
    for route in ROUTES:
        assert guards(item(route, {"fen.release": "2090-05-03"}, fields=fields)) == UNTIL_2090
        assert guards(item(route, {"fen.release": "ask"}, fields=fields)) == CLOSED


def test_a_column_that_is_mapped_by_hand():
    assert guards(item(sheet, {"dc.rights": EU + "closedAccess"}, columns={"dc.rights": "note"})) == CLOSED
    assert guards(item(sheet, {"dcterms.accessRights": "Ask"}, columns={"dcterms.accessRights": "extra"})) == OPEN
