"""A setting that can have no effect is warned of, and the desk opens."""

import pytest

from editdesk.model.metadata.fields import WORK_TYPES
from tests.cli.running import run


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"required_fields": {"default": ("title",), "theses": ("creators",)}}, 'work type "theses"'),
        ({"required_fields": {"Book": ("isbn",)}}, 'work type "Book"'),
        ({"work_types": ("other",), "required_fields": {"book": ("isbn",)}}, 'work type "book"'),
        ({"work_types": (*WORK_TYPES, "Sheet music")}, 'write it as "sheet_music"'),
        *(({"blocked_formats": (entry,)}, f'has "{entry}"') for entry in ("exe", "*.exe", ".tar.gz", "video/*")),
        *(
            ({"allowed_hosts": ("intranet", entry)}, "entry 2 of allowed_hosts")
            for entry in ("https://ada:s3cret@repo.example/", "*.example", "10.0.0.0/8")
        ),
    ],
)
def test_a_command_warns_and_goes_on(desk, settings, named):
    desk.configure(**settings)
    for over_ssh in (False, True):
        result = run(desk, "new", "title=Peat", "--json", over_ssh=over_ssh)
        assert (result.code, "id" in result.json, result.err.count("Warning: desk.toml: ")) == (0, True, 1)
        assert (named in result.err, "s3cret" in result.err) == (True, False)


def test_settings_that_work_get_no_warning(desk):
    desk.configure(
        work_types=(*WORK_TYPES, "sheet_music"),
        required_fields={"default": ("title",), "sheet_music": ("creators",)},
        blocked_formats=(*desk.opened.settings.blocked_formats, ".ISO", "image/svg+xml"),
        allowed_hosts=("repo.example", "Bücher.example.", "10.0.0.7:8080", "fd00::7", "[fd00::7]:80", "::1"),
        holiday_country="GB-SCT",
    )
    assert run(desk, "verify").err == ""


def test_verify_warns_of_an_unknown_country(desk):
    desk.configure(holiday_country="Scotland")
    result = run(desk, "verify")
    assert (result.code, 'holiday_country "Scotland"' in result.err) == (0, True)
