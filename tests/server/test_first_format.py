"""Every release must open a desk of the first format whole, and restore a backup of it."""

import json
import lzma
import tarfile
from contextlib import closing
from datetime import datetime

from editdesk.desk.accounts import preferences
from editdesk.desk.admin import maintain
from editdesk.desk.audit import run
from editdesk.desk.workflow import unsaved_text
from tests.cli.running import answer
from tests.server.helpers import problems, restored
from tests.server.make_format_1 import ANSWERS, BACKUP, DESK
from tests.support import POSTGRES, StaffedDesk


def without_additions(given, expected):
    """A later release may add keys to the JSON."""
    if isinstance(given, dict) and isinstance(expected, dict):
        return {key: without_additions(value, expected[key]) for key, value in given.items() if key in expected}
    if isinstance(given, list) and isinstance(expected, list) and len(given) == len(expected):
        return list(map(without_additions, given, expected))
    return given


def assert_whole(desk):
    recorded = json.loads(lzma.decompress(ANSWERS.read_bytes()))
    desk.clock.now = datetime.fromisoformat(recorded["at"])
    assert problems(desk) == []
    for who, line, expected in recorded["answers"]:
        given = answer(desk, *line.split(), who=who, over_ssh=True)  # which saves opening the desk for each
        assert without_additions(given, expected) == expected, (who, line)
    assert unsaved_text.all_kept(desk.editor, "new")[0].typed == {"title": "Half a thou"}
    assert preferences.load(desk.editor) == {"keys": {"record.claim": "C"}}
    assert desk.opened.settings.time_zone == "Europe/London"
    assert maintain.maintain(desk.admin).ingested == 1
    assert not run.audit(desk.admin).faults
    assert len(answer(desk, "issues", "issue:title_in_capitals")) == 1
    assert answer(desk, "show", desk.live("Made by this release"), who="guest")["registry_status"] == "valid"


def test_the_desk_opens_whole(tmp_path):
    with tarfile.open(DESK) as archive:
        archive.extractall(tmp_path, filter="data")
    with closing(StaffedDesk(tmp_path / "desk")) as desk:
        assert_whole(desk)


def test_its_backup_restores_whole(tmp_path, databases):
    with restored(BACKUP.read_bytes(), tmp_path / "desk", databases.new() if POSTGRES else None) as desk:
        assert_whole(desk)
