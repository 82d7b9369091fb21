"""What is wrong with how a desk is set up, though it opens. It is said at each start, until someone mends it."""

from editdesk.desk.seat import Seat, adder_named, person_of
from editdesk.desk.server_account import lock_out, server_account
from editdesk.model.idle_settings import idle_settings


def cautions(seat: Seat) -> list[str]:
    desk = seat.desk
    found = [f"desk.toml: {idle}" for idle in idle_settings(desk.settings)]
    with desk.database.reading() as transaction:
        if (locked_out := lock_out(desk, transaction)) and (adder := adder_named(transaction, seat.name or "")):
            can_mend = adder.name == server_account(desk) or person_of(adder, desk.settings.workflow).is_admin
            found += [locked_out] if can_mend else []
    return [*found, *desk.database.backend.cautions]
