import re
from dataclasses import fields
from datetime import date
from pathlib import Path

import pytest

from editdesk.model.errors import BadInput
from editdesk.model.settings import Settings, Site
from editdesk.store.disk.settings_file import parse_settings, read_settings, with_database, write_settings


def test_every_setting_is_written_with_a_comment_and_read_back(tmp_path):
    settings = Settings(holidays=(date(2031, 12, 24),), ssh_address='dësk"@host', required_fields={"a b": ("doi",)})
    write_settings(tmp_path, settings)
    assert read_settings(tmp_path) == settings
    text = (tmp_path / "desk.toml").read_text()
    for one in (*fields(Settings), *fields(Site)):
        assert not one.metadata or re.search(rf"# {re.escape(one.metadata['comment'])}\n(# )?{one.name} = ", text)


def test_the_site_table_can_be_added_to_a_new_file_and_is_written_back(tmp_path):
    write_settings(tmp_path, Settings())
    added = b'[site]\nname = "Fen"\nurl = "https://fen.example/repo/"\nsuggestions = true\n'
    settings = parse_settings((tmp_path / "desk.toml").read_bytes() + added)
    assert settings.site == Site("Fen", "https://fen.example/repo/", suggestions=True)
    assert settings.site.addresses.record("A") == "https://fen.example/repo/records/A"
    write_settings(tmp_path, settings)
    assert read_settings(tmp_path) == settings


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('url = "fen.example"', "url must be an address"),
        ('url = "https://me:s3cret@fen.example"', "no login"),
        ('url = "https://fen.example/?a"', "url must be an address"),
        ('admin_email = "nobody"', "admin_email must be"),
        ('name = " "', "one line of text"),
        ('suggestions = "yes"', "a value like false"),
        ('title = "Fen"', '[site] has no setting "title"'),
        ('time_zone = "UTC"', "move it above"),
    ],
)
def test_a_fault_in_the_site_table_is_named_by_its_line(line, cause):
    with pytest.raises(BadInput, match=r"^desk.toml, line 2: ") as refusal:
        parse_settings(f"[site]\n{line}\n".encode())
    assert cause in str(refusal.value)
    assert "s3cret" not in str(refusal.value)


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
    manual = (Path(__file__).parents[3] / "docs" / "settings.md").read_text(encoding="utf-8")
    assert [setting.name for setting in fields(Settings) if not re.search(rf"`\[?{setting.name}]?`", manual)] == []


DECLARED = """
required_fields = { thesis = ["title", "department", "files"] }

[fields.department]
label = "School"
repeats = true
vocabulary = "divisions"
closed = true
help = "Of the \\"first\\" author."
from = [
    "divisions",
    "local.department",
]

[fields.cost]
kind = "number"
staff_only = true

[fields.plain]

[fields.carrier]
label = "Medium"
choices = ["print", "vellum"]

[forms.thesis]
fields = ["title", "department"]
"""


def test_declarations_are_read_and_written_back(tmp_path):
    settings = parse_settings(DECLARED.encode())
    assert [field.name for field in settings.fields.local] == ["department", "cost", "plain"]
    assert (settings.fields.label("carrier"), settings.fields["carrier"].local) == ("Medium", False)
    assert settings.fields.brought_by("Local.Department[en]").name == "department"
    assert "cost" not in settings.fields.public
    write_settings(tmp_path, settings)
    assert read_settings(tmp_path) == settings


@pytest.mark.parametrize(
    ("added", "at", "cause"),
    [
        ('[fields.grant]\nlabel = "Grant"\nkind = "money"', 3, 'cannot have the kind "money"'),
        ('[fields.grant]\nrepeats = "yes"', 2, "true or false for repeats"),
        ("[fields.grant]\n# label\nlable = 'Grant'", 3, 'no key "lable"'),
        ("[fields.grant]\nchoices = [\n'a',\n'A',\n]", 2, "same choice twice"),
        ("[fields.grant]\nclosed = true", 2, "needs a vocabulary or choices"),
        ("[fields.grant]\nvocabulary = 'a'\nchoices = ['b']", 3, "both a vocabulary and choices"),
        ("[fields.grant]\nkind = 'date'\nchoices = ['b']", 3, "only a field of the kind text"),
        ("[fields.grant]\nkind = 'flag'\nrepeats = true", 3, "cannot repeat"),
        ("[fields.grant]\nfrom = ['Divisions']", 2, "both department and grant"),
        ("[fields.grant]\nfrom = ['Cost']", 2, "both cost and grant"),
        ("[fields.author]", 1, "query word"),
        ("[fields.sort]", 1, "query word"),
        ("[fields.files]", 1, "the desk uses itself"),
        ('[fields."Grant no"]', 1, "small letters"),
        ("[fields.title]\nlabel = 'Name'\nstaff_only = true", 3, "built in"),
        ("[fields.work_type]\nchoices = ['book']", 2, "work_types"),
        ("[forms.thesys]\nfields = []", 1, 'no work type "thesys"'),
        ("[forms.book]\nfields = ['title', 'departmnt']", 2, "did you mean department?"),
        ("[forms.book]\nfield = ['title']", 2, 'no key "field"'),
    ],
)
def test_a_faulty_declaration_is_named_by_its_line(added, at, cause):
    with pytest.raises(BadInput, match=rf"^desk.toml, line {DECLARED.count(chr(10)) + at}: ") as refusal:
        parse_settings(f"{DECLARED}{added}\n".encode())
    assert cause in str(refusal.value)


@pytest.mark.parametrize("order", [1, -1])
def test_a_shared_label_brings_values_to_the_staff_only_field(order):
    tables = ['[fields.cost]\nlabel = "Fee"\nstaff_only = true\n', '[fields.price]\nlabel = "Fee"\n'][::order]
    assert parse_settings("".join(tables).encode()).fields.brought_by("fee").name == "cost"


@pytest.mark.parametrize(
    "line",
    [
        'proxy = "desk:secret@proxy.example:3128"',
        'proxy = "socks5://desk:secret@proxy.example"',
        'proxy = "http://desk:secret/1@proxy.example"',
        'proxy = "http://desk:secret@proxy.example:99999"',
        'proxy = "http://desk:secret@"',
        'contact_email = "the desk"',
        'contact_email = "desk@library.example\\nCookie: 1"',
        'contact_email = "bücher@library.example"',
    ],
)
def test_a_bad_proxy_or_contact_is_refused_without_the_password(line):
    with pytest.raises(BadInput, match=f"line 1: {line.split()[0]} must be empty, or") as refusal:
        parse_settings(line.encode())
    assert "secret" not in str(refusal.value)


def test_the_login_of_a_proxy_is_kept_out_of_a_backup_and_a_listing():
    content = b'# Ask IT.\nproxy = "http://desk:secret@proxy.example:3128"\n'
    assert "secret" not in repr(parse_settings(content))
    assert with_database(content, "").endswith(b'# Ask IT.\nproxy = "http://proxy.example:3128"\n')
