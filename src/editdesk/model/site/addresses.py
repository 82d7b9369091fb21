"""The public addresses of records, their files and their lists. They come from the settings, never from a request."""

from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote, urlencode, urlsplit

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8080


def listening_address(host: str = DEFAULT_HOST, port: int = DEFAULT_PORT) -> str:
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


@dataclass(frozen=True, slots=True)
class Addresses:
    base: str
    """Without a slash at its end. It may have a path."""

    @property
    def host(self) -> str:
        return urlsplit(self.base).hostname or ""

    @property
    def paths(self) -> "Addresses":
        """The same without the host, for links that work by whatever name the site is reached."""
        return Addresses(urlsplit(self.base).path)

    def search(self, arguments: Iterable[tuple[str, str]]) -> str:
        return f"{self.base}/search?{urlencode([*arguments], errors='replace')}"

    def browse(self, facet: str, **arguments: str) -> str:
        """With `value`, of the records under it."""
        return f"{self.base}/browse/{facet}{'?' if arguments else ''}{urlencode(arguments, errors='replace')}"

    @property
    def oai(self) -> str:
        return f"{self.base}/oai"

    def record(self, record_id: str, number: int | None = None) -> str:
        """With `number`, of that version."""
        return f"{self.base}/records/{record_id}{'' if number is None else f'/versions/{number}'}"

    def file(self, record_id: str, name: str, number: int | None = None) -> str:
        """A browser would take "." and ".." for folders, so those get a space, with which no file's name ends."""
        part = f"{name} " if name in (".", "..") else name
        return f"{self.record(record_id, number)}/files/{quote(part, safe='')}"

    def export(self, record_id: str, format_name: str, number: int | None = None) -> str:
        return f"{self.record(record_id, number)}/export/{format_name}"

    def oai_identifier(self, record_id: str) -> str:
        return f"oai:{quote(self.host, safe='')}:{record_id}"

    def record_id_in(self, oai_identifier: str) -> str | None:
        record_id = oai_identifier.rpartition(":")[2]
        return record_id if record_id.isprintable() and oai_identifier == self.oai_identifier(record_id) else None
