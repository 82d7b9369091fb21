import pytest
from stdnum.iso7064 import mod_37_36

from editdesk.model import record_ids
from editdesk.model.errors import BadInput

EXAMPLE = "7791-8534-2C23-9030-8610-5"


def test_check_characters_follow_iso_7064(seeded_ids):
    made = [EXAMPLE, record_ids.TOMBSTONE, *(record_ids.new_id() for _ in range(200))]
    assert all(mod_37_36.is_valid(one.replace("-", "")) and record_ids.read_id(one) == one for one in made)


@pytest.mark.parametrize(
    ("typed", "read"), [("779185342c23903086105", EXAMPLE), (" 7791–8534 2c", "7791-8534-2C"), ("7", "7")]
)
def test_any_case_any_hyphens_and_a_start(typed, read):
    assert record_ids.read_id(typed) == read


@pytest.mark.parametrize(
    ("typed", "cause"), [(EXAMPLE[:-1] + "6", "typing error"), ("%", "not a record"), ("", "not a")]
)
def test_a_mistake_is_named(typed, cause):
    with pytest.raises(BadInput, match=cause):
        record_ids.read_id(typed)
