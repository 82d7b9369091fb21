"""What to run on one's own machine, since over SSH no file on the server can be named."""

from editdesk.desk.core.session import Session


def one_liner(session: Session, command: str) -> str:
    return f"ssh {session.settings.ssh_address or 'ACCOUNT@SERVER'} {command}"
