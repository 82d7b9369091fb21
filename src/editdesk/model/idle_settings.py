"""Settings that are well formed, and yet cannot do what their writer meant."""

from collections.abc import Iterator

from editdesk.model.entry import as_keyword
from editdesk.model.patterns import pattern
from editdesk.model.settings import Settings

_ENDING_OR_MEDIA_TYPE = pattern(r"\.[^./*]+|[\w.+-]+/[\w.+-]+")
_HOST = pattern(r"[\w.-]+(:\d+)?|\[[\w:.%]+\](:\d+)?|\w*:\w*:[\w:.%]*")


def idle_settings(settings: Settings) -> Iterator[str]:
    for kind in settings.required_fields:
        if kind != "default" and kind not in settings.work_types:
            yield (
                f'required_fields names the work type "{kind}", which does not exist, so that entry does nothing; '
                "correct it, or add it to work_types."
            )
    for kind in settings.work_types:
        if kind != (keyword := as_keyword(kind.strip())):
            yield f'work_types has "{kind}", which nobody can enter; write it as "{keyword}".'
    for entry in settings.blocked_formats:
        if not _ENDING_OR_MEDIA_TYPE.fullmatch(entry):
            yield (
                f'blocked_formats has "{entry}", which blocks nothing; '
                'write a last ending such as ".exe", or a media type such as "application/zip".'
            )
    # By its place, since an address may hold a password.
    for place, host in enumerate(settings.allowed_hosts, 1):
        if not _HOST.fullmatch(host.strip()):
            yield f"entry {place} of allowed_hosts allows nothing; write one host's name or address, and any :port."
