"""Where the password is kept, and where it never goes."""

import io
from dataclasses import replace

import pytest

from editdesk.desk.admin import backup
from editdesk.desk.admin.maintain import maintain
from editdesk.desk.dois.account import repository_of
from editdesk.desk.dois.listing import minted_dois
from editdesk.desk.dois.minting import mint
from editdesk.model.errors import BadInput, Refused, Unavailable
from editdesk.store.disk.settings_file import parse_settings
from tests.cli.running import answer, run
from tests.desk.dois.datacite import PASSWORD, error, write_password
from tests.desk.site.steps import revised
from tests.formats.remote.loopback import Answer, serving


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ('password = "hunter2"', "line 2: backups hold this file.*datacite-password"),
        ('url = "https://desk:hunter2@api.example"', "no login"),
        ('url = "http://api.example"', "must start with https://"),
        ('url = "http://127.0.0.1.example"', "must start with https://"),
        ('repository_id = "FEN.DESK:hunter2"', "the ID alone"),
        ('prefix = "10.1234/"', "no slash"),
        ("prefix = 10.1234", "must be a value like"),
    ],
)
def test_faulty_settings_are_refused_and_not_repeated(line, why):
    with pytest.raises(BadInput, match=why) as refusal:
        parse_settings(f"[datacite]\n{line}\n".encode())
    assert "hunter2" not in str(refusal.value)


def test_the_environment_comes_before_the_file(desk, datacite, monkeypatch):
    write_password(desk, "old")
    monkeypatch.setenv("EDITDESK_DATACITE_PASSWORD", PASSWORD)
    assert mint(desk.admin, desk.live()).state == "findable"


def test_a_file_that_is_open_to_others_or_missing_is_refused(desk, datacite):
    record_id, other, path = desk.live(), desk.live("Peat"), desk.folder / "datacite-password"
    mint(desk.admin, other)
    path.chmod(0o640)
    with pytest.raises(Refused, match="chmod 600"):
        mint(desk.admin, record_id)
    path.unlink()
    with pytest.raises(Refused, match="has no password"):
        mint(desk.admin, record_id)
    revised(desk, other, volume="2")
    done = maintain(desk.admin).dois
    assert (done.waiting, "has no password" in done.errors[0], len(minted_dois(desk.admin))) == (1, True, 1)


def test_it_is_in_no_error_and_no_backup_though_the_dois_are(desk, datacite, tmp_path):
    mint(desk.admin, desk.live("Peat"), 1)
    datacite.intercept = lambda request, _: error(401, f"Not {PASSWORD}, nor {request.headers['Authorization']}")
    result, out = run(desk, "doi", "mint", desk.live()), io.BytesIO()
    assert "(Not …, nor Basic …)" in result.err
    backup.backup(desk.admin, out)
    assert PASSWORD not in out.getvalue().decode(errors="replace") + repr(repository_of(desk.opened))
    (tmp_path / "backup").write_bytes(out.getvalue())
    there = ("--desk", tmp_path / "restored")
    answer(desk, *there, "restore", tmp_path / "backup", who=None)
    assert answer(desk, *there, "doi", "list") == answer(desk, "doi", "list")


def test_it_follows_no_redirect_and_passes_no_proxy_in_the_clear(desk, datacite):
    with serving({}) as elsewhere:
        hosts = (*desk.opened.settings.allowed_hosts, *elsewhere.allowed_hosts)
        desk.configure(allowed_hosts=hosts, proxy=elsewhere.url())
        moved = Answer(status=307, headers={"Location": elsewhere.url("/dois/x")})
        with datacite.answering(moved), pytest.raises(Unavailable, match="redirected"):
            mint(desk.admin, desk.live())
    assert (len(datacite.requests), elsewhere.requests) == (1, [])


def test_https_goes_through_the_proxy_which_is_not_shown_the_password(desk, datacite):
    with serving({}) as proxy:
        secure = replace(desk.opened.settings.datacite, url="https://datacite.invalid")
        desk.configure(datacite=secure, allowed_hosts=("datacite.invalid",), proxy=proxy.url())
        with pytest.raises(Unavailable, match="The proxy answered 407"):
            mint(desk.admin, desk.live())
    assert [(one.path, "Authorization" in one.headers) for one in proxy.requests] == [("datacite.invalid:443", False)]


def test_a_local_address_must_be_allowed(desk, datacite):
    desk.configure(allowed_hosts=())
    with pytest.raises(Unavailable, match="allowed_hosts"):
        mint(desk.admin, desk.live())
    assert datacite.requests == []
