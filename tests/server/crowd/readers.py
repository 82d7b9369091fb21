"""The public, who read the site while the crowd works."""

import re

from tests.server.live_site import file_links, visiting
from tests.server.stored_desks import RECORD_ID


def browse(member):
    with visiting(member.crowd.site) as visitor:
        for _ in member.crowd.turns(while_=member.crowd.has_workers, pause=0.005):
            assert visitor.get(member.chance.choice(["/", "/browse/subject", "/feed.atom", "/sitemap.xml"])).is_success
            assert not re.search(RECORD_ID, visitor.get("/search", q="(imported OR hus)").text)
            found = sorted(set(re.findall(RECORD_ID, visitor.get("/search", q="holds").text)))
            for record_id in member.chance.sample(found, min(2, len(found))):
                _read(visitor, record_id)
                member.note("read", record_id)
    member.note("downloads", None, visitor.downloads)


def _read(visitor, record_id):
    page = visitor.get(f"/records/{record_id}").text
    (link,) = file_links(page)
    name = _file_held(page, [link])
    reply = visitor.get(link)
    assert reply.text == name * 1000 or link not in file_links(visitor.get(f"/records/{record_id}").text)


def _file_held(text, links):
    """A record's values and its files go live together."""
    (name,) = set(re.findall(r"holds ([\w-]+\.txt)", text))
    assert {link.rpartition("/")[2] for link in links} == {name}, text
    return name


def harvest(member):
    """It asks only for what has changed since it last did, and must end with all that a new harvester gets."""
    with visiting(member.crowd.site) as visitor:
        since, mirror = None, {}
        for _ in member.crowd.turns(while_=member.crowd.has_workers, pause=0.01):
            since, changed = visitor.harvest(since)
            mirror |= changed
            for record in changed.values():
                if "holds " in record:
                    _file_held(record, re.findall(r"/files/[^<]+", record))
        if not member.crowd.has_workers():
            assert mirror | visitor.harvest(since)[1] == visitor.harvest()[1]
