"""Settings that were copied from a page or typed in a word processor."""

import pytest

from editdesk.model.errors import BadInput
from editdesk.store.disk.settings_file import parse_settings


@pytest.mark.parametrize(
    ("line", "cause"),
    [('workflow =\xa0"simple"', "a no-break space"), ("workflow = “simple”", "a curly quotation mark")],
)
def test_a_sign_that_only_looks_right_is_named(line, cause):
    with pytest.raises(BadInput, match=f"^desk.toml, line 2: it has {cause}; type a plain one"):
        parse_settings(f"# ours\r\n{line}\r\n".encode("utf-8-sig"))


def test_the_sites_name_may_have_a_no_break_space_but_no_line_break():
    assert parse_settings('[site]\nname = "Tourbe\xa0: archives"'.encode()).site.name == "Tourbe\xa0: archives"
    with pytest.raises(BadInput, match="one line of text"):
        parse_settings(b'[site]\nname = "Tourbe\\n"')
