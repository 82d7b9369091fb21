import shlex
from unittest.mock import Mock

import pytest

from editdesk.cli import main
from tests.cli.running import answer, run
from tests.cli.tour import COMMANDS
from tests.support import carried

FILES = {
    "empty.ris": b"",
    "noise.bin": bytes(range(256)),
    "good.csv": b"title\nPeat\n",
    "unclear.csv": b"title,date\nPeat,03/05/2019\n",
    "cut.gz": b"\x1f\x8b\x08\x00\x00\x00",
    "tool.exe": b"MZ\x90\x00",
    "bad.pub": b"ssh-ed25519 nonsense",
}
REFUSED = {
    "show 1234": "no record 1234",
    "show 7791-8534-2C23-9030-8610-6": "typing",
    "show LIVE --version 9": "version 9",
    "set DRAFT titel=Peat": "did you mean title",
    "set DRAFT visibility=secret": "secret",
    "set DRAFT embargo_until=2099-01-01": "4 years",
    "set DRAFT parent=DRAFT": "own",
    "set DRAFT title=Moss --revision r0": "changed",
    "set DRAFT title=\udcff": "UTF-8",
    "commit INVALID": "2019-13",
    "claim LIVE": "pending copy",
    "hand-over DRAFT nobody": "nobody",
    "history --since 2019-02-30": "2019-02-30",
    "queue is:odd": "is:odd",
    "search year:soon": "soon",
    "adders add bea --role wizard --institution MAIN": "wizard",
    "adders add bea --role editor --institution NOWHERE": "NOWHERE",
    "adders add bea --role editor --institution MAIN --key bad.pub": "key",
    "adders disable admin": "admin",
    "attach DRAFT missing.pdf": "missing.pdf",
    "attach DRAFT .": ".",
    "attach DRAFT tool.exe": "tool.exe",
    "download LIVE other.pdf -o out.pdf": "other.pdf",
    "download LIVE paper.pdf -o good.csv": "overwrite good.csv",
    "download LIVE paper.pdf -o nowhere/out.pdf": "nowhere",
    "access LIVE --add view": "LIST:PARTY",
    "destruction run LIVE --yes": "approv",
    "merge LIVE LIVE --yes": "itself",
    "token 1234": "token",
    "ignore LIVE no_such_type --note fine": "no_such_type",
    "batch undo no-such-batch --yes": "no-such-batch",
    "batch set '' titel=Peat --yes": "titel",
    "import missing.ris": "missing.ris",
    "import empty.ris": "empty",
    "import good.csv noise.bin": "noise.bin",
    "import cut.gz": "cut.gz",
    "import unclear.csv": "--date-order",
    "import good.csv --format odd": "odd",
    "import good.csv --encoding odd": "odd",
    "import good.csv --column odd=title": "odd",
    "import good.csv --confidential": "authority",
    "export --format odd -o out.txt": "odd",
    "export --format ris -o .": "is a folder",
    "export is:odd --format ris -o out.ris": "is:odd",
    "build nonsense": "nonsense",
    "harvest nonsense": "nonsense",
    "--desk nowhere queue": "no desk in nowhere",
    "--as nobody queue": "nobody",
    "init": "already a desk",
    "demo": "no terminal",
}
MISUSED = {
    "shwo": "'show'",
    "show": "ID",
    "show LIVE --pending --version 1": "not both",
    "show LIVE --version one": "one",
    "show LIVE --desk elsewhere": "before the command",
    "--json queue": "after the command",
    "--guest queue": "not both",
    "--desk '' queue": "empty",
    "queue --limt 3": "--limit",
    "queue --limit -1": "-1",
    "adders": "command",
    "adders change editor": "what to change",
    "new": "FIELD=VALUE",
    "set DRAFT Peat": "equals sign",
    "set DRAFT title=A title=B": "twice",
    "send-back DRAFT": "--note",
    "attach DRAFT -": "--name",
    "import - -": "once",
}


@pytest.fixture
def words_of(desk, tmp_path, monkeypatch):
    """Splits a line, with the IDs of three records in place of LIVE, DRAFT and INVALID."""
    (inputs := tmp_path / "inputs").mkdir()
    monkeypatch.chdir(inputs)
    for name, content in FILES.items():
        (inputs / name).write_bytes(content)
    records = {
        "LIVE": desk.live(files=[carried()]),
        "DRAFT": desk.draft("Peat", by="admin"),
        "INVALID": desk.draft("Owls", by="admin", published_date="2019-13"),
    }

    def split(line):
        for name, record_id in records.items():
            line = line.replace(name, record_id)
        return shlex.split(line)

    return split


@pytest.mark.parametrize(("cases", "status"), [(REFUSED, 1), (MISUSED, 2)], ids=["refused", "misused"])
def test_bad_input_gets_one_sentence_that_names_the_cause_and_changes_nothing(desk, words_of, tmp_path, cases, status):
    before = answer(desk, "history")
    for line, cause in cases.items():
        result = run(desk, *words_of(line), "--json")
        assert (result.code, result.err.count("\n")) == (status, 1), (line, result.err)
        assert cause in result.err, (line, result.err)
        assert result.json == {"error": result.err.strip()}, line
    assert answer(desk, "history") == before
    assert {path.name: path.read_bytes() for path in (tmp_path / "inputs").iterdir()} == FILES


def test_without_json_a_refusal_prints_nothing_on_standard_output(desk):
    result = run(desk, "show", "1234")
    assert (result.code, result.out, result.err.count("\n")) == (1, "", 1)


def test_the_screens_refuse_to_open_without_a_terminal(desk):
    result = run(desk)
    assert (result.code, result.out) == (1, "")
    assert "no terminal" in result.err


@pytest.mark.parametrize("command", ["audit", "rules check"])
def test_a_faulty_rule_file_is_named_by_line_and_fails_the_command(desk, command):
    (desk.folder / "issues.xml").write_text("<issues>\n<issue>\n</issues>")
    result = run(desk, *command.split(), "--json")
    assert result.code == 1
    assert [(fault["source"], fault["line"]) for fault in result.json["faults"]] == [("issues.xml", 3)]
    assert result.json["error"] in result.err
    assert answer(desk, "new", "title=Peat")["metadata"] == {"title": "Peat"}


def test_a_plugin_that_prints_and_raises_leaves_the_json_whole(desk):
    desk.draft(creators="K, Osei", by="admin")
    (desk.folder / "plugins" / "noisy.py").write_text(
        "import editdesk\n"
        "class Noisy(editdesk.IssuePlugin):\n"
        "    def item_issues(self, record):\n"
        "        print('looking')\n"
        "        raise ValueError('oops')\n"
    )
    result = run(desk, "audit", "--json")
    assert (result.code, result.json["open_issues"]) == (1, {"short_family_name": 1})
    assert "oops" in result.json["faults"][0]["message"]


def test_a_fault_of_our_own_is_a_sentence_that_quotes_no_record(monkeypatch, capsys):
    monkeypatch.setattr(COMMANDS["queue"], "callback", lambda *_, **__: {}["A secret title"])
    monkeypatch.setattr("sys.argv", ["editdesk", "queue"])
    monkeypatch.setattr(main, "_prepare_streams", lambda: None)
    monkeypatch.setattr("sys.unraisablehook", None)
    monkeypatch.setattr(main, "gc", Mock())
    assert main.main() == 1
    error = capsys.readouterr().err
    assert ("KeyError in editdesk." in error, "secret" in error, error.count("\n")) == (True, False, 1)
