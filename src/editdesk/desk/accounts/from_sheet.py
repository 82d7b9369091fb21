"""Making many accounts from a sheet. One faulty row stops them all, and the same sheet can be given again."""

from collections.abc import Iterable
from dataclasses import replace

from editdesk.desk.accounts.new_accounts import NewAccount, as_listed, checked_account, store_account
from editdesk.desk.accounts.ssh_keys import unused_key
from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.session import Session, UserTransaction, refuse
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.accounts import AccountImport
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.text import counted
from editdesk.model.workflow.accounts import Person, Role, why_not_manage_anyone

_AT_ONCE, _CROWDED = 100, 5
_MOST_FAULTS_TOLD = 20


def import_adders(
    session: Session,
    file: CarriedFile,
    role: str = Role.DEPOSITOR,
    institution: str | None = None,
    dry_run: bool = False,
    on_progress: OnProgress = unwatched,
) -> AccountImport:
    """`role` and `institution`, by default one's own, are for the rows that give none."""
    from editdesk.formats.sheets.accounts import read_accounts  # 40 ms, which the other uses of accounts are spared

    person, warnings, plan = session.person(), list[str](), _Plan()
    refuse(why_not_manage_anyone(person))
    defaults = {"role": role, "institution": institution or person.institution or ""}
    rows = [(place, defaults | cells) for place, cells in read_accounts(file, warnings.append, plan.add_fault)]
    with session.reading() as tx:
        plan.check(tx, rows, on_progress)
    if not dry_run:
        _store(session, list(plan.accounts.values()), on_progress)
    return AccountImport(tuple(plan.people), tuple(plan.existing), tuple(warnings))


class _Plan:
    def __init__(self) -> None:
        self.accounts: dict[str, NewAccount] = {}
        self.people: list[Person] = []
        self.existing: list[str] = []
        self._faults: list[str] = []
        self._first_places: dict[tuple[str, str], str] = {}

    def add_fault(self, place: str, cause: str) -> None:
        self._faults.append(f"{place.capitalize()}: {cause.rstrip('.')}.")

    def check(self, tx: UserTransaction, rows: Iterable[tuple[str, dict[str, str]]], on_progress: OnProgress) -> None:
        known = {adder.name.lower(): adder.name for adder in tx.adders() if adder.name}
        for done, (place, cells) in enumerate(rows):
            on_progress("Checking", done, None)
            account = replace(NewAccount("", "", ""), **cells | {"role": cells["role"].lower()})
            try:
                self._check_first(place, "login", account.name.lower())
                if name := known.get(account.name.lower()):
                    self.existing.append(name)
                else:
                    self._take(tx, place, account)
            except (BadInput, NotFound, Refused) as fault:
                self.add_fault(place, str(fault))
        if self._faults:
            more = [f"And {counted(len(rest), 'other')}."] if (rest := self._faults[_MOST_FAULTS_TOLD:]) else []
            raise BadInput("\n".join(["No account was made.", *self._faults[:_MOST_FAULTS_TOLD], *more]))
        if not (self.accounts or self.existing):
            raise BadInput("The sheet has headings, but no row for an account.")

    def _take(self, tx: UserTransaction, place: str, account: NewAccount) -> None:
        adder = checked_account(tx, account)
        if account.key:
            self._check_first(place, "key", unused_key(tx, account.key).fingerprint)
        self.accounts[account.name] = account
        self.people.append(as_listed(tx, adder))

    def _check_first(self, place: str, what: str, value: str) -> None:
        if not value:
            raise BadInput(f"it has no {what}")
        if (first := self._first_places.setdefault((what, value), place)) != place:
            raise BadInput(f"it has the same {what} as {first}")


def _store(session: Session, accounts: list[NewAccount], on_progress: OnProgress) -> None:
    done = 0
    with saying_how_far(lambda stop: f"It had made {counted(done, 'account')}; the same sheet again makes the rest."):
        while some := accounts[done : done + session.desk.database.step_size(_AT_ONCE, _CROWDED)]:
            on_progress("Making accounts", done, len(accounts))
            with session.writing(bulk=True) as tx:
                for account in some:
                    store_account(tx, account)
            done += len(some)
