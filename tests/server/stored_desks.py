"""The desks that stand for those of earlier releases, each with a backup and the answers that both must give."""

import hashlib
import json
import lzma
import re
import tarfile
from collections import defaultdict
from contextlib import closing
from datetime import datetime
from pathlib import Path

import lxml.html
from lxml import etree

from tests.cli.running import run
from tests.server.helpers import backup_of
from tests.support import StaffedDesk
from tests.web.harvesting import texts
from tests.web.visiting import visitor

SITE = "site"
"""In place of who asks. The question is then an address."""
RECORD_ID = r"(?:[0-9A-F]{4}-){5}[0-9A-Z]"
_TELLING = re.compile(rf"{RECORD_ID}|[0-9a-f]{{64}}|hush[a-z]+", re.IGNORECASE)
"""A record's ID, a file's checksum, or one of the words that a stored desk has in all that it keeps from guests."""


class StoredDesk:
    def __init__(self, name):
        self.folder = Path(__file__).with_name(name)
        self.desk, self.backup, self.answers = (
            self.folder / file for file in ("desk.tar.xz", "backup.tar.xz", "answers.json.xz")
        )

    def store(self, desk, questions):
        """Gives what each person was shown."""
        self.folder.mkdir(exist_ok=True)
        self.backup.write_bytes(lzma.compress(backup_of(desk)))
        desk.close()
        with tarfile.open(self.desk, "w:xz") as archive:
            archive.add(desk.folder, "desk", filter=_anonymous)
        answers, shown = _ask(desk, questions)
        recorded = {"at": desk.clock().isoformat(), "answers": answers, "shown": shown}
        self.answers.write_bytes(lzma.compress(json.dumps(recorded, default=sorted).encode()))
        for path in (self.desk, self.backup, self.answers):
            content = lzma.decompress(path.read_bytes())
            assert not [folder for folder in (desk.folder.resolve().parent, self.folder) if bytes(folder) in content]
            print(f"{path.name}: {path.stat().st_size:,} bytes")
        return shown

    def unpacked(self, folder):
        with tarfile.open(self.desk) as archive:
            archive.extractall(folder, filter="data")
        return closing(StaffedDesk(folder / "desk"))

    def assert_answers(self, desk):
        """A later release may add keys. Under none of them may anyone be shown a record, a file or a secret anew."""
        recorded = json.loads(lzma.decompress(self.answers.read_bytes()))
        desk.clock.now = datetime.fromisoformat(recorded["at"])
        answers, shown = _ask(desk, [(who, line) for who, line, _ in recorded["answers"]])
        for (who, line, given), (*_, expected) in zip(answers, recorded["answers"], strict=True):
            assert _without_additions(given, expected) == expected, f"{who}: {line}\n{given}\n{expected}"
        for who, before in recorded.get("shown", {}).items():
            anew = shown[who] - set(before)
            assert who == "admin" or not anew, f"{who} is shown {anew}"


def _ask(desk, questions):
    site, answers, shown = visitor(desk), [], defaultdict(set)
    for who, line in questions:
        if who == SITE:
            reply = site.get(line, buffered=True, headers={"User-Agent": "curl/8"})  # whose downloads are not counted
            answer, text = _gist_of(reply), reply.data.decode(errors="replace")
        else:
            result = run(desk, *line.split(), "--json", who=who, over_ssh=True)  # which saves opening the desk for each
            answer, text = {"status": result.code} if result.code else result.json, result.out
        answers.append([who, line, answer])
        shown[who] |= _telling(text) - _telling(line)
    return answers, shown


def _telling(text):
    return {found.lower() for found in _TELLING.findall(text)}


def _gist_of(reply):
    """What links, crawlers and harvesters rely on. The wording and the look may change."""
    gist = {"status": reply.status_code, "location": reply.headers.get("Location")}
    if reply.status_code != 200:
        return gist
    if "/files/" in reply.request.path:
        return gist | {"sha256": hashlib.sha256(reply.data).hexdigest()}
    if reply.mimetype == "text/html":
        page, tags = lxml.html.fromstring(reply.data), defaultdict(list)
        for tag in page.xpath("//meta[starts-with(@name, 'citation_')]"):
            tags[tag.get("name")].append(tag.get("content"))
        files = sorted(set(page.xpath("//a[contains(@href, '/files/')]/@href")))
        return gist | {"records": sorted(set(re.findall(RECORD_ID, reply.text))), "files": files, "tags": dict(tags)}
    if reply.mimetype == "text/xml":
        parts = ("identifier", "datestamp", "setSpec")
        return gist | {
            "records": [
                {part: texts(record[0], part) for part in parts}
                | {"status": record[0].get("status"), "titles": texts(record, "title")}
                for record in etree.fromstring(reply.data).iterfind("*/{*}record")
            ]
        }
    return gist


def _without_additions(given, expected):
    if isinstance(given, dict) and isinstance(expected, dict):
        return {key: _without_additions(value, expected[key]) for key, value in given.items() if key in expected}
    if isinstance(given, list) and isinstance(expected, list) and len(given) == len(expected):
        return list(map(_without_additions, given, expected))
    return given


def _anonymous(member):
    if "__pycache__" in member.name or (member.isfile() and not member.size):
        return None
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


FORMAT_1, FORMAT_2 = StoredDesk("format_1"), StoredDesk("format_2")
