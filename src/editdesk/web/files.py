"""A record's files. Whether a guest may have one is asked at every request, before anything that a cache relies on."""

import logging
from functools import lru_cache
from typing import BinaryIO

from counter_robots import is_robot_or_machine
from flask import Blueprint, Response, request
from werkzeug.exceptions import PreconditionFailed, RequestedRangeNotSatisfiable, ServiceUnavailable
from werkzeug.wsgi import FileWrapper

from editdesk.desk.site.files import name_after_merge, stored_bytes
from editdesk.desk.site.record_pages import offered_file
from editdesk.model.errors import Unavailable
from editdesk.model.record_ids import read_id
from editdesk.model.results.site import Moved
from editdesk.model.results.views import FileView, Tombstone
from editdesk.web.file_headers import headers_for
from editdesk.web.replies import gone, moved
from editdesk.web.served_desk import addresses, guest, served_desk

blueprint = Blueprint("files", __name__)
_BLOCK = 1 << 18
"""The most that is read at once. waitress asks for megabytes, and throws away what the reader does not take."""
_AGENT_LENGTH = 300
_log = logging.getLogger(__name__)


@blueprint.get("/records/<record_id>/files/<file_name:name>")
@blueprint.get("/records/<record_id>/versions/<int:number>/files/<file_name:name>")
def file(record_id: str, name: str, number: int | None = None) -> Response:
    found = offered_file(guest(), record_id, name, number)
    if isinstance(found, Tombstone):
        return gone()
    if isinstance(found, Moved):
        if found.id != read_id(record_id):  # a survivor numbers its versions in its own way
            name, number = name_after_merge(guest(), record_id, name), None
        return moved(addresses().file(found.id, name, number))

    # There is no Last-Modified: bytes are stored once, so their time could be that of a hidden record's deposit.
    reply = Response(headers=headers_for(found) | {"Accept-Ranges": "bytes"})
    reply.set_etag(found.sha256)
    if request.if_match and not request.if_match.contains(found.sha256):
        raise PreconditionFailed("The file is no longer the one that was asked for.")
    if request.if_none_match.contains_weak(found.sha256):
        reply.status_code = 304
        return reply
    part = _part_wanted(found)
    if part:
        reply.status_code = 206
        reply.headers["Content-Range"] = f"bytes {part.start}-{part.stop - 1}/{found.size}"
    _send(reply, _opened(record_id, found), part or range(found.size))
    if (
        request.method == "GET"
        and not (part and part.start)
        and not _is_robot(request.user_agent.string[:_AGENT_LENGTH])
    ):
        served_desk().count_download(record_id)
    return reply


def _part_wanted(file: FileView) -> range | None:
    """None for the whole file, which HTTP allows as the answer to several ranges."""
    asked, condition = request.headers.get("Range", ""), request.headers.get("If-Range")
    if not asked.lower().startswith("bytes") or condition not in (None, f'"{file.sha256}"'):
        return None
    ranges = request.range.ranges if request.range else []
    parts = [part for start, stop in ranges if (part := range(file.size)[start:stop])]
    if not parts or asked.replace(" ", "").endswith("=-0"):  # the last no bytes, which Werkzeug reads as all
        raise RequestedRangeNotSatisfiable(file.size, description="That range of bytes is not in the file.")
    return parts[0] if len(parts) == 1 else None


def _opened(record_id: str, file: FileView) -> BinaryIO:
    try:
        return stored_bytes(guest().desk, file)
    except Unavailable as fault:
        _log.error("A file of %s is missing or has the wrong size; run verify.", record_id)
        raise ServiceUnavailable(str(fault)) from None


def _send(reply: Response, content: BinaryIO, part: range) -> None:
    """The server is handed the open file, for a part too, so that it can send it without holding a thread.

    Werkzeug's `send_file` would read a part in the request's thread, for as long as a slow reader takes.
    """
    wrapper = request.environ.get("wsgi.file_wrapper", FileWrapper)
    reply.response, reply.direct_passthrough = wrapper(_Part(content, part), _BLOCK), True
    reply.content_length = len(part)


class _Part:
    """Some of a file's bytes, as a file. Not every server stops at Content-Length."""

    def __init__(self, content: BinaryIO, part: range) -> None:
        self._content, self._part = content, part
        self.close = content.close
        self.seek(0)

    def tell(self) -> int:
        return self._content.tell() - self._part.start

    def seek(self, offset: int, whence: int = 0) -> int:
        self._content.seek(offset + (self._part.start, self._content.tell(), self._part.stop)[whence])
        return self.tell()

    def read(self, size: int = -1) -> bytes:
        left = max(0, len(self._part) - self.tell())
        block = self._content.read(left if size < 0 else min(size, left, _BLOCK))
        if left and size and not block:  # waitress would ask again for ever
            raise OSError("The stored file was cut short while it was being sent.")
        return block


@lru_cache(maxsize=1024)
def _is_robot(agent: str) -> bool:
    """By the list of COUNTER, whose patterns are meant for any case. The library takes them as they are written."""
    return bool(is_robot_or_machine(agent) or is_robot_or_machine(agent.lower()))
