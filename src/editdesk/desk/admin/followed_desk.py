"""An open desk that keeps up with its desk.toml, for a process that runs for months."""

from dataclasses import replace
from threading import Lock

from editdesk.desk.admin.open_desk import open_desk
from editdesk.desk.core.session import OpenDesk
from editdesk.store.disk.settings_file import parse_settings, settings_content


class FollowedDesk:
    def __init__(self, desk: OpenDesk, default_url: str = "") -> None:
        """`default_url` is the site's, where desk.toml gives none."""
        self._default_url, self._first = default_url, desk
        self._content: bytes | None = None
        self._lock = Lock()
        self.last_sound = self._with_url(desk)

    def refresh(self) -> bool:
        """Whether desk.toml is other than at the last look. It raises for as long as the file is faulty.

        The bytes are compared, since a file's time can miss a quick second change, or lag on a shared disk.
        """
        with self._lock:
            desk = self.last_sound
            content = settings_content(desk.folder)
            if content == self._content:
                return False
            settings = parse_settings(content)
            if settings.database != desk.settings.database:
                former, desk = desk, open_desk(desk.folder, desk.clock)
                former.database.close()
            self.last_sound, self._content = self._with_url(replace(desk, settings=settings)), content
            return True

    def close(self) -> None:
        """The database that it was given is left to whoever opened it."""
        if self.last_sound.database is not self._first.database:
            self.last_sound.database.close()

    def _with_url(self, desk: OpenDesk) -> OpenDesk:
        site = replace(desk.settings.site, url=desk.settings.site.url or self._default_url)
        return replace(desk, settings=replace(desk.settings, site=site))
