import os
import time
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
os.environ.setdefault("SKYHOP_BINARY", str(CHECKOUT / "bin" / "skyhop"))


def processes_under(folder):
    """Return the commands of the other processes whose working folder is the given one."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if (process / "cwd").readlink() == folder and process.name != str(os.getpid()):
                found.append((process / "cmdline").read_text())
        except OSError:
            continue
    return found


@pytest.fixture(autouse=True)
def leaves_no_process(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    deadline = time.monotonic() + 2
    while processes_under(tmp_path) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert processes_under(tmp_path) == []


@pytest.fixture
def checkout():
    return CHECKOUT


@pytest.fixture
def example():
    return lambda name: CHECKOUT / "examples" / "learning" / f"{name}.yaml"
