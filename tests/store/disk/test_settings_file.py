from dataclasses import fields
from datetime import date
from pathlib import Path

import pytest

from editdesk.model.errors import BadInput
from editdesk.model.settings import Settings
from editdesk.store.disk.settings_file import parse_settings, read_settings, write_settings


def test_every_setting_is_written_with_a_comment_and_read_back(tmp_path):
    settings = Settings(holidays=(date(2031, 12, 24),), ssh_address='dësk"@host', required_fields={"a b": ("doi",)})
    write_settings(tmp_path, settings)
    assert read_settings(tmp_path) == settings
    assert (tmp_path / "desk.toml").read_text().count("# ") == len(fields(Settings))


def test_a_file_saved_on_windows_is_read():
    assert parse_settings(b"\xef\xbb\xbf# ours\r\nrejected_days = 3\r\n") == Settings(rejected_days=3)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"workflow = simple", "Invalid value"),
        (b'workflow = "easy"', 'no workflow "easy"'),
        (b'time_zone = "Europe/Londn"', 'no time zone "Europe/Londn"'),
        (b'time_zone = "../etc"', "no time zone"),
        (b'timezone = "UTC"', 'no setting "timezone"'),
        (b"[desk]", 'no setting "desk"'),
        (b'rejected_days = "30"', "a value like 30"),
        (b"rejected_days = -1", "a value like 30"),
        (b"rejected_days = 99999999999", "a value like 30"),
        (b"shared_catalogue = 1", "a value like false"),
        (b'holidays = ["2031-12-24"]', "dates without quotes"),
        (b'required_fields = { book = ["titel"] }', "titel"),
        (b'work_types = ["book"]', "default_work_type must be one of"),
        (b'ssh_address = "d\xe9sk"', "not UTF-8"),
        (b"stale_claim_days = 8", "overwrite"),
        (b'database = "mysql://desk:s3cret@host/desk"', "postgresql://"),
        (b'doi_resolver = "doi.org"', "https://"),
    ],
)
def test_a_fault_is_named_by_its_line(line, cause):
    with pytest.raises(BadInput, match=r"^desk.toml, line 3: ") as refusal:
        parse_settings(b"# The desk's workflow, time_zone and the rest.\nstale_claim_days = 7\n" + line + b"\n\n")
    assert cause in str(refusal.value)
    assert "s3cret" not in str(refusal.value)


def test_the_manual_names_every_setting():
    manual = (Path(__file__).parents[3] / "docs" / "administration.md").read_text(encoding="utf-8")
    assert [setting.name for setting in fields(Settings) if f"`{setting.name}`" not in manual] == []
