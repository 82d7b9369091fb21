"""What to run on one's own machine, since over SSH no file on the server can be named."""

from editdesk.desk.seat import Seat


def one_liner(seat: Seat, command: str) -> str:
    return f"ssh {seat.settings.ssh_address or 'ACCOUNT@SERVER'} {command}"
