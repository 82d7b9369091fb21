import pytest

from editdesk.model.declarations import declared_fields
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.fields import WORK_TYPES
from editdesk.model.metadata.forms import _BETWEEN, ACCESS_TAB_FIELDS, form_order

OWN = declared_fields({"department": {}, "supervisor": {"kind": "name"}})


@pytest.mark.parametrize("work_type", [*WORK_TYPES, "score"])
def test_every_field_has_one_place(work_type):
    own, others, rest = form_order(OWN, {}, work_type, filled={"note", "title", "visibility"})
    assert sorted([*own, *others, *rest, *ACCESS_TAB_FIELDS]) == sorted(OWN)
    assert (own.index("work_type"), others) == (4, ["note"])


def test_the_shipped_forms_name_only_types_and_fields_that_exist():
    assert _BETWEEN.keys() - set(WORK_TYPES) == {"default"}
    assert set(" ".join(_BETWEEN.values()).split()) <= BUILT_IN.keys()


def test_a_thesis_and_a_map_differ():
    thesis, chart = (form_order(BUILT_IN, {}, work_type) for work_type in ("thesis", "map"))
    assert "degree" in thesis.own
    assert "degree" in chart.rest


def test_a_declared_form_gains_the_work_type_and_what_is_required():
    order = form_order(OWN, {"thesis": ("degree", "title")}, "thesis", ("title", "files", "collections"))
    assert order.own == ["work_type", "degree", "title", "files", "collections"]


def test_a_declared_default_goes_before_the_shipped_forms():
    assert form_order(OWN, {"default": ("title", "work_type")}, "book").own == ["title", "work_type"]


def test_a_local_field_is_in_the_shipped_forms_until_a_declared_one_names_it():
    book = form_order(OWN, {"thesis": ("supervisor",)}, "book")
    assert "department" in book.own
    assert "supervisor" in book.rest


def test_a_field_that_is_no_longer_declared_comes_last():
    assert form_order(OWN, {}, "map", filled={"attic", "pages", "extra"}).others == ["pages", "extra", "attic"]
