"""Runs a command, and writes what it cost to the file named first.

A child inherits its parent's peak memory, so the parent of a measured command must be as small as this.
"""

import os
import sys
import time

if __name__ == "__main__":
    report, *command = sys.argv[1:]
    began = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    wall = time.perf_counter() - began
    with open(report, "w") as out:  # noqa: PTH123
        print(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, file=out)
    sys.exit(os.waitstatus_to_exitcode(status))
