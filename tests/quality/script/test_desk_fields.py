"""Rules on a desk with fields and vocabularies of its own."""

import pytest

from editdesk.model.declarations import declared_fields
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.terms import Terms, VocabularyTerm
from tests.quality.support import TODAY, record, rule, rules_of

OWN = declared_fields(
    {
        "shelf": {},
        "examined": {"kind": "date"},
        "meetings": {"kind": "date", "repeats": True},
        "fee": {"kind": "number"},
        "bound": {"kind": "flag"},
        "supervisor": {"kind": "name"},
        "examiners": {"kind": "name", "repeats": True},
        "number": {},
        "department": {"repeats": True},
        "venue": {"from": ["event_title", "room"]},
        "school": {"repeats": True, "vocabulary": "tree", "from": ["divisions"]},
        "subject": {"vocabulary": "tree"},
    }
)


class Tree:
    TERMS = (VocabularyTerm("Chemistry", "sch_che"), VocabularyTerm("Plant_life", "QK"))

    def find(self, texts):
        return {text: term for text in texts for term in self.TERMS if text in (term.value, term.code)}


def found(body, fields, values):
    rules = rules_of(body, fields)
    issues, faults = rules.check(record(**values), TODAY, Terms(fields, lambda name: Tree()), suggest=False)
    assert rules.faults + faults == []
    return [issue for issue in issues if issue.type == "found"]


def holds(test, values, fields=OWN):
    assert not found(rule(f"!({test})"), fields, values)
    return bool(found(rule(test), fields, values))


@pytest.mark.parametrize(
    ("test", "values"),
    [
        ("shelf = 'A1' and property($item, 'shelf'.as_string()) = 'A1'", {"shelf": "A1"}),
        ("examined lt '2024-06' and examined gt '2023-12-31'", {"examined": "2024"}),
        ("meetings.length() = 2 and meetings = '2021'", {"meetings": ["2021", "2022-03"]}),
        ("fee = 12 and fee gt 9 and fee lt 100 and fee.as_string() = '12.0'", {"fee": "12.0"}),
        ("fee.is_set() and fee lt 0", {"fee": "-0.5"}),
        ("bound and bound = 'TRUE'", {"bound": True}),
        ("!bound and bound = 'FALSE' and !supervisor{family}.is_set() and !examiners", {}),
        ("supervisor{family} = 'Moor' and supervisor = 'Moor, T.'", {"supervisor": {"family": "Moor", "given": "T."}}),
        ("examiners = 'Osei' and examiners.length() = 2", {"examiners": [{"family": "Osei"}, {"name": "A board"}]}),
        ("number = 'N7' and issue = 4", {"number": "N7", "issue": "4"}),
        ("!number.is_set()", {"issue": "4"}),
        ("accepted_date lt '2024-06' and carrier = 'print'", {"accepted_date": "2024", "carrier": "print"}),
        (
            "filter_compound_list(funding, 'award', 77) = 'Moor Trust'",
            {"funding": [{"funder": "Moor Trust", "award": "77"}]},
        ),
    ],
)
def test_a_field_is_read_by_its_kind(test, values):
    assert holds(test, values)


@pytest.mark.parametrize(
    ("test", "values"),
    [
        ("shelf = 'B' and shelf.length() = 2", {"shelf": ["A", "B"]}),
        ("shelf = 'Moor, T.'", {"shelf": {"family": "Moor", "given": "T."}}),
        ("department.length() = 1 and department = 'Law'", {"department": "Law"}),
        ("supervisor{family} = 'Moor'", {"supervisor": ["Moor"]}),
        ("fee = 'free'", {"fee": "free"}),
    ],
)
def test_a_value_from_an_earlier_declaration_is_read_by_its_shape(test, values):
    assert holds(test, values)


@pytest.mark.parametrize(
    ("test", "extra", "moved"),
    [
        ("note = 'A; B' and note.length() = 1", {"note": ["A", "B"]}, {"note": ["A", "B"]}),
        ("refereed and refereed = 'TRUE'", {"refereed": ["TRUE"]}, {"refereed": True}),
        (
            "funders = 'NERC' and funders.length() = 1",
            {"funders": ["NERC"]},
            {"funding": [{"funder": "NERC", "award": "1"}, {"funder": "NERC"}, {"award": "2"}]},
        ),
        (
            "funders.contains('grant_number: 77') and extra{funders}.join(' ').contains('NERC')",
            {"funders": ["agency: NERC; grant_number: 77"]},
            {"funding": [{"funder": "NERC", "award": "77"}]},
        ),
        (
            "divisions = 'sch_che' and divisions = 'Chemistry' and divisions.contains('^sch_')",
            {"divisions": ["sch_che"]},
            {"school": ["Chemistry"]},
        ),
        ("department = 'Law'", {"department": ["Law"]}, {"department": ["Law"]}),
        ("event_title = 'Peat 21'", {"event_title": ["Peat 21"]}, {"venue": "Peat 21"}),
        ("extra{room} = 'B2' and !extra{other}.is_set()", {"room": ["B2"]}, {"venue": "B2"}),
        ("extra{note}.length() = 2", {"note": ["A", "B"]}, {"note": ["A", "B"]}),
        (
            "thesis_name = 'dphil' and thesis_type = 'phd'",
            {"thesis_name": ["dphil"], "thesis_type": ["phd"]},
            {"degree": "dphil", "extra": {"thesis_type": ["phd"]}},
        ),
        (
            "!thesis_name.is_set() and thesis_type = 'phd'",
            {"thesis_type": ["phd"]},
            {"degree": "phd", "extra": {"thesis_type": ["phd"]}},
        ),
        ("pages = 212", {"pages": ["212"]}, {"extent": "212"}),
        ("pages = 212", {"pages": ["212"]}, {"extent": "2 volumes (xii, 212 pages)"}),
        ("!pages.is_set()", {}, {"extent": "1 map"}),
    ],
)
def test_a_label_reads_the_same_from_extra_and_from_its_field(test, extra, moved):
    assert holds(test, {"extra": extra}) and holds(test, moved)


def test_the_field_comes_before_extra():
    assert holds(
        "note = 'New' and refereed",
        {"note": ["New"], "refereed": True, "extra": {"note": ["Old"], "refereed": ["FALSE"]}},
    )


def test_refereed_is_false_only_where_a_source_said_so():
    assert holds("refereed.is_set() and refereed = 'FALSE' and !refereed", {"extra": {"refereed": ["FALSE"]}})
    assert holds("!refereed.is_set() and refereed != 'FALSE'", {})


def test_divisions_are_the_collections_only_where_imports_put_them_there():
    values = {"collections": ["Law"]}
    assert holds("divisions = 'Law'", values, BUILT_IN)
    assert holds("!divisions.is_set()", values, declared_fields({"school": {"from": ["divisions"]}}))
    assert holds("divisions = 'Law'", values, declared_fields({"collections": {"from": ["divisions"]}}))


def test_what_an_import_puts_in_built_in_fields_is_read_by_eprints_names():
    thesis = {"work_type": "thesis", "resource_type": "doctoral", "degree": "phd", "publisher": "Ely"}
    assert holds("thesis_type = 'doctoral' and thesis_name = 'phd' and institution = 'Ely'", thesis, BUILT_IN)
    assert holds("thesis_type = 'doctoral' and !thesis_name.is_set()", thesis | {"degree": "doctoral"}, BUILT_IN)
    assert holds("!institution.is_set()", thesis | {"work_type": "book"}, BUILT_IN)
    moved = {"deposited_date": "2011-02-03", "old_address": ["eprint:7"]}
    assert holds("datestamp lt '2012' and datestamp gt '2010' and extra{eprintid} = '7'", moved, BUILT_IN)


def test_subjects_are_read_from_the_field_that_imports_them():
    fields = declared_fields({"lcc": {"repeats": True, "vocabulary": "tree", "from": ["subjects"]}})
    assert holds("subjects = 'QK'", {"lcc": ["Plant_life"]}, fields)
    assert holds("subjects = 'QK'", {"subject": ["QK"]}, fields)


@pytest.mark.parametrize("stored", ["Plant_life", "QK"])
def test_a_term_equals_its_code_and_prints_as_its_value(stored):
    values = {"subject": [stored]}
    assert holds("subjects = 'QK' and subject = 'QK' and subject = 'Plant_life' and subjects.contains('^Q')", values)
    (issue,) = found('<issue type="found"><print expr="subjects"/></issue>', OWN, values)
    assert issue.description == "Plant_life"


@pytest.mark.parametrize(
    ("name", "field"), [("shelf", "shelf"), ("divisions", "school"), ("funders", "funding"), ("projects", "extra")]
)
def test_an_issue_opens_the_field_that_holds_the_value(name, field):
    body = f'<issue type="found" field="{name}"/>{rule(f"!{name}.is_set()")}'
    assert [issue.field for issue in found(body, OWN, {})] == [field, field]


@pytest.mark.parametrize("body", [rule("shelf.is_set()"), '<issue type="t" field="shelf"/>'])
def test_a_field_that_is_not_declared_is_a_fault(body):
    (fault,) = rules_of(body).faults
    assert fault.line == 2 and 'There is no field "shelf"' in fault.message
