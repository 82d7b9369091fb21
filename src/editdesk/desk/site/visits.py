"""What every read of the site shares: a guest's transaction with a time limit, and records as lists have them."""

from collections.abc import Iterator
from contextlib import contextmanager

from editdesk.desk.core.session import Session, UserTransaction
from editdesk.model.errors import BadInput, NotFound, TooCostly
from editdesk.model.metadata.fields import Values, descriptive
from editdesk.model.metadata.titles import with_plain_titles
from editdesk.model.record_ids import is_whole_id, read_id
from editdesk.model.results.site import Entry
from editdesk.model.workflow.lifecycle import VersionState
from editdesk.store.tables.records import RECORDS, VERSIONS

SECONDS_FOR_A_QUERY = 2.0
ENTRY_COLUMNS = (RECORDS.c.id, VERSIONS.c.content, VERSIONS.c.state)


@contextmanager
def querying(session: Session) -> Iterator[UserTransaction]:
    """A guest's transaction with a time limit, for a read whose cost the visitor chooses."""
    with session.as_guest().reading() as tx:
        try:
            with tx.db.backend.time_limit(tx.db.connection(), SECONDS_FOR_A_QUERY):
                yield tx
        except TimeoutError:
            raise TooCostly("That search takes too long; add a word to it, or leave its sort out.") from None


def entry_of(tx: UserTransaction, record_id: str, content: Values, state: str) -> Entry:
    """The arguments after `tx` are a row of ENTRY_COLUMNS."""
    values = tx.fields.shown(descriptive(content)) | {"work_type": content["work_type"]}
    return Entry(record_id, with_plain_titles(values), state == VersionState.WITHDRAWN)


def whole_id(typed: str) -> str:
    """The start of an ID is not taken, or records under embargo could be found by trying each."""
    try:
        if is_whole_id(typed):
            return read_id(typed)
    except BadInput:
        pass
    raise no_record()


def no_record() -> NotFound:
    return NotFound("There is no such record; check the address, or search for its title.")
