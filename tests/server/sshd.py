"""An OpenSSH server of the test's own, on a high loopback port, which lets in the account that runs the tests."""

import os
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from editdesk.desk.core.desk_folder import login
from tests.server.programs import free_port, installed

_CONFIGURATION = """
ListenAddress 127.0.0.1:{port}
HostKey {home}/host
PidFile none
AuthorizedKeysFile {home}/.ssh/authorized_keys
AuthenticationMethods publickey
PermitRootLogin forced-commands-only
StrictModes no
UsePAM no
SetEnv HOME={home}
"""


@dataclass
class Server:
    home: Path
    port: int

    def new_key(self, name):
        """Gives the public half."""
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-C", name, "-f", self.home / name], check=True)
        return (self.home / f"{name}.pub").read_text()

    def ssh(self, key, *options):
        """The words that connect with that key."""
        settings = ("IdentitiesOnly=yes", "IdentityAgent=none", "BatchMode=yes", "StrictHostKeyChecking=accept-new")
        settings += (f"UserKnownHostsFile={self.home}/known", "LogLevel=ERROR")
        flags = [word for setting in settings for word in ("-o", setting)]
        address = ["-p", str(self.port), f"{login()}@127.0.0.1"]
        return ["ssh", "-F", "none", "-i", str(self.home / key), *flags, *options, *address]

    def run(self, key, command=None, input=""):
        words = [*self.ssh(key, "-T"), *([command] if command else [])]
        return subprocess.run(words, input=input, capture_output=True, text=True, timeout=120)


@contextmanager
def running_sshd(home):
    sshd = installed("sshd", "openssh-server", "EDITDESK_TEST_SSH")
    if os.getuid() == 0:
        Path("/run/sshd").mkdir(mode=0o755, exist_ok=True)  # as root it insists on this
    server = Server(home, free_port())
    home.mkdir()
    server.new_key("host")
    (home / "sshd_config").write_text(_CONFIGURATION.format(home=home, port=server.port))
    with subprocess.Popen([sshd, "-D", "-e", "-f", home / "sshd_config"], stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("Server listening" in line for line in process.stderr), "sshd did not start"
            yield server
        finally:
            process.terminate()


def processes_serving(folder, name):
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            if os.fsencode(f"{folder}\0ssh\0serve\0{name}\0") in path.read_bytes():
                found.append(int(path.parent.name))
        except OSError:
            continue
    return found
