"""Making a desk, and taking a seat at one."""

from contextlib import ExitStack
from pathlib import Path

from editdesk.desk.journal import log_desk_event
from editdesk.desk.locating import is_desk, login, owns
from editdesk.desk.rulebook import RULES_FILE
from editdesk.desk.seat import SYSTEM, Clock, OpenDesk, Seat, Visit, adder_named, system_clock
from editdesk.model.errors import BadInput, NotFound, Refused, Unavailable
from editdesk.model.people import Right, Role, check_party_name
from editdesk.model.settings import Settings
from editdesk.store import schema
from editdesk.store.database import Database
from editdesk.store.disk import disk_errors
from editdesk.store.settings_file import SETTINGS_FILE, read_settings, write_settings

FIRST_INSTITUTION = "MAIN"
PLUGINS_FOLDER = "plugins"


def create_desk(folder: Path, settings: Settings, founder: str | None = None, clock: Clock = system_clock) -> Seat:
    """The founder, by default the login, becomes its coordinator and admin."""
    from editdesk.store.objects import Adder, Institution

    name = founder or login()
    if name is None:
        raise Refused("This account has no login name, so it cannot make a desk.")
    check_party_name(name)
    if is_desk(folder):
        raise Refused(f"There is already a desk in {folder}; name another folder with --desk.")
    with disk_errors(f"make a desk in {folder}"), ExitStack() as on_failure:
        folder.mkdir(parents=True, exist_ok=True)
        if any(not path.name.startswith(("desk.", "lost+found")) for path in folder.iterdir()):
            raise BadInput(f"{folder} holds other files; name a new or empty folder with --desk.")
        folder.chmod(0o700)
        desk = OpenDesk(folder, settings, Database(folder, settings.database, create=True), clock)
        on_failure.callback(desk.database.close)
        with desk.database.writing() as transaction:
            if schema.stored_format(transaction) is not None:
                raise Refused("That database already holds a desk; name an empty one.")
            schema.migrate(transaction)
            transaction.objects.add(Institution(code=FIRST_INSTITUTION, name="Main institution"))
            transaction.flush()
            rights = {Right.ADMIN.value: True}
            transaction.objects.add(
                Adder(name=name, display_name=name, institution=FIRST_INSTITUTION, role=Role.COORDINATOR, rights=rights)
            )
            log_desk_event(Visit(desk, transaction, SYSTEM, clock()), "init", after={"adder": name})
            _write_first_files(folder, settings, on_failure)
        on_failure.pop_all()
    return Seat(desk, name)


def _write_first_files(folder: Path, settings: Settings, on_failure: ExitStack) -> None:
    from editdesk.quality.rules import default_rules_xml

    with disk_errors(f"make a desk in {folder}"):
        (folder / PLUGINS_FOLDER).mkdir()
        on_failure.callback((folder / PLUGINS_FOLDER).rmdir)
        for name in (RULES_FILE, SETTINGS_FILE):
            on_failure.callback((folder / name).unlink, missing_ok=True)
        (folder / RULES_FILE).write_bytes(default_rules_xml())
        write_settings(folder, settings)  # last, since it is what makes the folder a desk


def open_desk(folder: Path, clock: Clock = system_clock) -> OpenDesk:
    if not is_desk(folder):
        raise NotFound(f"There is no desk in {folder}; make one with init, try demo, or name one with --desk.")
    settings = read_settings(folder)
    desk = OpenDesk(folder, settings, Database(folder, settings.database), clock)
    with desk.database.reading() as transaction:
        found = schema.stored_format(transaction)
    if found is None:
        raise Unavailable(f"The database of {folder} holds no desk; check desk.toml, or restore a backup.")
    if found not in schema.FORMATS:
        raise Unavailable(f"The desk in {folder} was stored by a newer release (format {found}); upgrade editdesk.")
    if found != schema.FORMATS[-1]:
        from editdesk.desk.upgrading import upgrade

        upgrade(desk)
    return desk


def take_seat(folder: Path, acting_as: str | None = None, guest: bool = False, clock: Clock = system_clock) -> Seat:
    """As the login, which is a guest if the desk does not know it."""
    desk = open_desk(folder, clock)
    if guest:
        return Seat(desk, None)
    if acting_as is not None:
        if not owns(folder):
            raise Refused("Only the account that owns the desk's folder may use --as.")
        return Seat(desk, acting_as)
    name = login()
    with desk.database.reading() as transaction:
        return Seat(desk, name if name and adder_named(transaction, name) else None)
