"""Record IDs: twenty random hexadecimal digits and an ISO 7064 MOD 37,36 check character."""

import os
import re

from editdesk.model.errors import BadInput

TOMBSTONE = "0000-0000-0000-0000-0000-X"
DIGITS = 20

# Written out, since importing stdnum for this one sum would slow every command.
_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_NEXT_STATE = [
    {digit: ((state + int(digit, 16)) % 36 or 36) * 2 % 37 for digit in _ALPHABET[:16]} for state in range(37)
]
_TYPED = re.compile(r"[0-9A-F]{1,20}|[0-9A-F]{20}[0-9A-Z]")


def check_character(digits: str) -> str:
    state = 36
    for digit in digits:
        state = _NEXT_STATE[state][digit]
    return _ALPHABET[(1 - state) % 36]


def random_hex(digits: int) -> str:
    """For IDs, tokens and the names of batches, none of which may be guessed or counted."""
    return os.urandom(digits // 2).hex()


def new_id() -> str:
    digits = random_hex(DIGITS).upper()
    return f"{digits[:4]}-{digits[4:8]}-{digits[8:12]}-{digits[12:16]}-{digits[16:]}-{check_character(digits)}"


def read_id(typed: str) -> str:
    """An ID or the start of one, in its standard spelling."""
    bare = re.sub(r"[-\s\u2010-\u2015]", "", typed).upper()
    if not _TYPED.fullmatch(bare):
        raise BadInput(f'"{typed}" is not a record ID; give one such as 7791-8534-2C23-9030-8610-5, or its start.')
    if len(bare) > DIGITS and bare[DIGITS] != check_character(bare[:DIGITS]):
        raise BadInput(f"{typed} has a typing error: its check character does not fit its digits.")
    return "-".join(bare[start : start + 4] for start in range(0, len(bare), 4))


def short_id(record_id: str) -> str:
    return record_id[:9]


def is_whole_id(typed: str) -> bool:
    return len(read_id(typed)) == len(TOMBSTONE)
