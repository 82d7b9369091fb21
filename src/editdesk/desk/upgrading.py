"""Bringing a desk of an earlier format up to this release's."""

from contextlib import nullcontext

from editdesk.desk.backups import write_backup
from editdesk.desk.seat import OpenDesk
from editdesk.model.progress_reports import unwatched
from editdesk.store import schema
from editdesk.store.disk import disk_errors, locked, sync_folder, written_whole

BACKUPS_FOLDER = "backups"


def upgrade(desk: OpenDesk) -> None:
    """The first to come does it. The rest wait on a file, since the write lock's patience may end before a backup."""
    backups = desk.folder / BACKUPS_FOLDER
    with (
        disk_errors("bring the desk up to this release"),
        locked(desk.folder / "desk.upgrade"),
        desk.database.writing() as transaction,
    ):
        found = schema.stored_format(transaction)
        if found not in schema.FORMATS[:-1]:
            return
        with disk_errors("back the desk up before bringing it up to this release"), desk.blobs.kept_for_backup():
            backups.mkdir(exist_ok=True)
            # One name for each format, so that a migration that keeps failing does not fill the disk.
            with written_whole(backups / f"format-{found}.tar", private=True) as out:
                write_backup(desk, lambda: nullcontext(transaction), out, unwatched)
            sync_folder(backups)
        schema.migrate(transaction)
