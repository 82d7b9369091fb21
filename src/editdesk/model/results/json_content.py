"""How JSON tells of a file that was written: by its path, or with its bytes inside."""

import base64
import io
from pathlib import Path
from typing import TYPE_CHECKING

from editdesk.model.errors import Refused

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

MOST_BYTES_IN_JSON = 50_000_000


class JsonContent(io.BytesIO):
    """The bytes that are to go inside JSON."""

    def write(self, data: "ReadableBuffer", /) -> int:
        if self.tell() > MOST_BYTES_IN_JSON:
            raise Refused("That is too much to go inside JSON; name a file to write it to.")
        return super().write(data)


def written_json(path: Path | None, content: bytes) -> dict[str, str | None]:
    if path:
        return {"path": str(path), "content": None, "encoding": None}
    try:
        return {"path": None, "content": content.decode(), "encoding": "utf-8"}
    except UnicodeDecodeError:
        return {"path": None, "content": base64.b64encode(content).decode(), "encoding": "base64"}
