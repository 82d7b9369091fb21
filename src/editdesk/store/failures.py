"""Why the database or the disk failed, as a sentence that says no more than is known."""

from dataclasses import dataclass

from editdesk.model.errors import OutcomeUnknown, Unavailable

UNCHANGED = ", so nothing was changed"


class Unwritable(Unavailable):
    """The disk is full, or it or the database is read-only. Reading still works."""


@dataclass(frozen=True)
class Failure:
    cause: str
    advice: str
    unwritable: bool = False
    may_have_stored: bool = False
    """Whether a commit that fails in this way may have gone through."""

    def error(self, unchanged: bool = False) -> Unavailable:
        sentence = f"{self.cause}{UNCHANGED if unchanged else ''}{'; ' if self.advice else ''}{self.advice}."
        return (Unwritable if self.unwritable else Unavailable)(sentence)

    def error_in_commit(self) -> Unavailable:
        if not self.may_have_stored:
            return self.error(unchanged=True)
        return OutcomeUnknown(
            f"{self.cause} as the change was being stored; look whether it is there before you try again."
        )


LOCKED = Failure("Another program has kept the database locked", "end it and try again")
DAMAGED = Failure("The database is damaged", "run verify, and restore a backup")


def suspect(detail: str) -> Failure:
    """For an error that should be impossible in an undamaged desk, such as a missing table."""
    return Failure(f"The database failed ({detail})", "run verify")


def too_much(detail: str) -> Failure:
    return Failure(f"That is more than the database can take at once ({detail})", "make it shorter or simpler")


def unforeseen(detail: str) -> Failure:
    return Failure(f"The database refused that ({detail})", "if it happens again, please report it")
