"""The account that owns the desk's folder. sshd and cron act as it, so it must stay an active admin."""

import pwd

from editdesk.desk.core.session import SYSTEM, OpenDesk, UserTransaction
from editdesk.model.workflow.accounts import FIRST_INSTITUTION, Right
from editdesk.store.engines.transaction import Transaction
from editdesk.store.tables.accounts import SSH_KEYS, Adder


def server_account(desk: OpenDesk) -> str | None:
    try:
        return pwd.getpwuid(desk.folder.stat().st_uid).pw_name
    except KeyError:
        return None


def lock_out(desk: OpenDesk, db: Transaction) -> str | None:
    """A warning with its remedy, if the account is disabled or has had its admin right revoked."""
    name = server_account(desk)
    adder = db.get(Adder, name) if name else None
    if adder is None or (adder.active and adder.rights.get(Right.ADMIN) is not False):
        return None
    return (
        f"The server's own account {'is no admin' if adder.active else 'is disabled'}, so upkeep from cron fails; "
        f'run "adders change {name} --enable --grant admin" as an admin '
        f"(on the server, after --as {some_admin(desk, db)})."
    )


def absence(desk: OpenDesk) -> str | None:
    """A warning with its remedy, if a desk with SSH keys was restored under an account that is not its adder."""
    name = server_account(desk)
    with desk.database.reading() as db:
        if not name or db.get(Adder, name) is not None or not db.row_count(SSH_KEYS):
            return None
        return (
            f"This account is no adder of the desk, so SSH logins and cron will fail; run "
            f'"editdesk --as {some_admin(desk, db)} adders add {name} --role coordinator '
            f'--institution {FIRST_INSTITUTION} --grant admin".'
        )


def some_admin(desk: OpenDesk, db: Transaction) -> str | None:
    return next(iter(UserTransaction(desk, db, SYSTEM, desk.clock()).holders_of(Right.ADMIN)), None)
