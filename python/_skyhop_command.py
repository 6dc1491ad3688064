"""The skyhop command. It is apart from the package, so that it starts without importing pandas."""

import os
import signal
import subprocess
import sys
from pathlib import Path


def binary() -> str:
    """Return the program that SKYHOP_BINARY names, or else the one inside the package."""
    inside = Path(__file__).parent / "skyhop" / "bin" / ("skyhop.exe" if os.name == "nt" else "skyhop")
    return os.environ.get("SKYHOP_BINARY") or str(inside)


def main() -> None:
    command = [binary(), *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the program answers Ctrl-C itself
    sys.exit(subprocess.call(command))
