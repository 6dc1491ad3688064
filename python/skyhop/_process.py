"""Starts the skyhop program, and turns what it says into warnings, progress and exceptions."""

import os
import re
import subprocess
import sys
import tempfile
import threading
import time
import warnings
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO

from _skyhop_command import binary


class Error(RuntimeError):
    """skyhop failed, for example because the disk is full."""


class InputError(Error, ValueError):
    """A scenario, a file or an argument has a mistake."""


class SkyhopWarning(UserWarning):
    """Something that you should know, but that did not stop skyhop."""


def in_notebook() -> bool:
    return "ipykernel" in sys.modules


class Process:
    """A running command. Leaving its with block ends it, and so does losing the last reference to it."""

    def __init__(
        self,
        arguments: Sequence[str],
        stdin: str = "",
        *,
        environment: Mapping[str, str] = {},
        stream: bool = False,
        quiet: bool = False,
    ) -> None:
        """With stream, stdout is a pipe that the caller must read. With quiet, no progress is shown."""
        self._command = arguments[0]
        self._shows_progress = not quiet and (in_notebook() or sys.stderr.isatty())
        self._started_s, self._shown = time.monotonic(), ""
        self._stdout = None if stream else tempfile.TemporaryFile()  # noqa: SIM115 (_end closes it)
        with tempfile.TemporaryFile() as text:
            text.write(stdin.encode())
            text.seek(0)
            try:
                self._child = subprocess.Popen(
                    [binary(), *arguments],
                    stdin=text,
                    stdout=self._stdout or subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    env={**os.environ, "SKYHOP_PROGRESS": "lines", **environment},
                )
            except OSError as error:
                if self._stdout:
                    self._stdout.close()
                raise Error(f"{binary()} cannot be started: {error.strerror}") from None
        self._stderr = _Stderr(self._child.stderr, echo=self._command == "emulate")
        self._stderr.start()
        self._end = weakref.finalize(self, _end, self._child, self._stderr, self._stdout)

    def __enter__(self) -> "Process":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._show("")
        self._end()

    @property
    def stdout(self) -> IO[bytes]:
        assert self._child.stdout
        return self._child.stdout

    def is_running(self) -> bool:
        """Also pass on the warnings and the progress so far."""
        while self._stderr.warnings:
            self._show("")
            warnings.warn(self._stderr.warnings.pop(0), SkyhopWarning, stacklevel=_callers_level())
        if self._shows_progress and self._stderr.progress and time.monotonic() > self._started_s + 1:
            self._show(f"skyhop {self._command}: {self._stderr.progress}")
        return self._child.poll() is None

    def finish(self) -> str:
        """Wait for the end, and return what the command printed, or raise its error."""
        while self._stderr.is_alive():
            self._stderr.join(0.1)
            self.is_running()
        status = self._child.wait()
        self.is_running()
        printed = ""
        if self._stdout:
            self._stdout.seek(0)
            printed = self._stdout.read().decode()
        if status == 130:
            raise KeyboardInterrupt
        if status != 0:
            kind = InputError if status == 2 and not printed else Error
            raise kind(self._stderr.message or f"skyhop {self._command} ended with status {status}")
        return printed

    def _show(self, text: str) -> None:
        if text != self._shown:
            print("\r" + " " * len(self._shown) + "\r" + text, end="", file=sys.stderr, flush=True)
            self._shown = text


class _Stderr(threading.Thread):
    """Sorts the lines of a command's standard error."""

    def __init__(self, pipe: IO[bytes] | None, echo: bool) -> None:
        super().__init__(daemon=True)
        assert pipe
        self.pipe, self.echo = pipe, echo
        self.warnings: list[str] = []
        self.progress = self.message = ""

    def run(self) -> None:
        with self.pipe:
            for raw in self.pipe:
                line = raw.decode(errors="replace").rstrip("\r\n")
                if own := re.fullmatch(r"skyhop: (?:(warning|progress): )?(.*)", line):
                    self._take(own[1], own[2])
                elif self.echo:  # the output of the programs that it runs
                    print(line, file=sys.stderr)
                else:
                    self.message = f"{self.message}\n{line}".lstrip("\n")

    def _take(self, kind: str | None, text: str) -> None:
        if kind == "warning":
            self.warnings.append(text)
        elif kind == "progress":
            self.progress = text
        else:
            self.message = text


def _end(child: "subprocess.Popen[bytes]", stderr: _Stderr, stdout: IO[bytes] | None) -> None:
    # skyhop answers SIGTERM by ending the programs that it has started, and by removing half-written files.
    child.terminate()
    if child.stdout:
        child.stdout.close()
    try:
        child.wait(5)
    except subprocess.TimeoutExpired:
        pass
    finally:
        child.kill()
        child.wait()
        if stdout:
            stdout.close()
    if stderr is not threading.current_thread():
        stderr.join(1)


def _callers_level() -> int:
    """Return the stacklevel, for the function that calls this, of the nearest code outside the package."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    return level


def printed_by(arguments: Sequence[str], stdin: str = "") -> str:
    with Process(arguments, stdin) as process:
        return process.finish()
