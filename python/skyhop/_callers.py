"""Lets skyhop call policies in this process. skyhop connects once for each run and policy."""

import hashlib
import inspect
import re
import secrets
import selectors
import socket
from collections.abc import Callable, Sequence
from typing import cast

from ._policies import STEERINGS, Action, Lines, Observation, Policy, Steering, parse
from ._process import Process

_POLL_S = 0.05


class Connection:
    """The steps of one run, for one policy."""

    def __init__(self, peer: socket.socket, name: str) -> None:
        self.peer, self.name = peer, name

    def read(self) -> Lines:
        """Return the next step's lines. Once the run is over, return its last lines, which have no step."""
        parts = [b""]
        while not b"".join(parts[-5:]).endswith(b"\nend\n"):
            try:
                parts.append(self.peer.recv(1 << 16))
            except ConnectionError:
                return {}
            if not parts[-1]:
                message = b"".join(parts)
                return parse(message) if message.startswith(b"finish") and message.endswith(b"\n") else {}
            if parts[-1].startswith(b"skyhop "):  # the greeting, which the step does not follow until it is returned
                self._send(parts.pop())
        return parse(b"".join(parts))

    def answer(self, steering: Steering, action: object) -> None:
        lines = [] if action is None else steering.answer(action)
        self._send("\n".join([*lines, "end\n"]).encode())

    def _send(self, text: bytes) -> None:
        try:
            self.peer.sendall(text)
        except ConnectionError:
            return  # skyhop has failed, and will say why


def is_step(lines: Lines) -> bool:
    return "step" in lines or "update" in lines


class Listener:
    """A port on this machine, which only a program that has been given the secret can use."""

    def __init__(self) -> None:
        self.socket, self._secret = socket.create_server(("127.0.0.1", 0)), secrets.token_hex(16)
        self.socket.settimeout(_POLL_S)
        self.environment = {"SKYHOP_CALLER": f"{self.socket.getsockname()[1]} {self._secret}"}

    def accept(self) -> Connection | None:
        """Wait a short while for skyhop to connect."""
        try:
            peer, _ = self.socket.accept()
        except TimeoutError:
            return None
        first = b""
        try:
            peer.settimeout(5)
            while len(first) < 1000 and (byte := peer.recv(1)) not in (b"", b"\n"):
                first += byte
        except OSError:
            first = b""
        secret, _, name = first.partition(b" ")
        if not secrets.compare_digest(secret, self._secret.encode()):
            peer.close()
            return None
        peer.settimeout(None)
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return Connection(peer, name.decode())


class Policies:
    """The policies of one command, by the names that its scenarios give them."""

    def __init__(self) -> None:
        self._by_name: dict[str, tuple[type[Steering], Policy]] = {}

    def add(self, **by_kind: Policy | None) -> dict[str, object]:
        """Return the keys that make a scenario call the policies."""
        keys: dict[str, object] = {}
        for kind, policy in by_kind.items():
            if policy is None:
                continue
            if not callable(policy):
                raise TypeError(f"{kind} must be a function or a class, not {policy!r}; to choose a built-in policy, use set")
            name = f"{_name_of(policy)}-{len(self._by_name)}"
            self._by_name[name], keys[f"{kind}.program"] = (STEERINGS[kind], policy), ["@caller", name]
        return keys

    def serve(self, arguments: Sequence[str], stdin: str) -> str:
        """Run a command, and return what it prints. The policies are called one at a time, in this thread."""
        if not self._by_name:
            with Process(arguments, stdin) as process:
                return process.finish()
        listener = Listener()
        runs: dict[socket.socket, tuple[Connection, Steering, Callable[[Observation], Action]]] = {}
        try:
            with Process(arguments, stdin, environment=listener.environment) as process, selectors.DefaultSelector() as ready:
                ready.register(listener.socket, selectors.EVENT_READ)
                while process.is_running():
                    for key, _ in ready.select(_POLL_S if runs else _POLL_S / 10):
                        if key.fileobj is not listener.socket:
                            peer = cast(socket.socket, key.fileobj)
                            if not _take_step(*runs[peer]):
                                ready.unregister(peer)
                                runs.pop(peer)[0].peer.close()
                        elif connection := listener.accept():
                            runs[connection.peer] = self._start(connection)
                            ready.register(connection.peer, selectors.EVENT_READ)
                return process.finish()
        finally:
            for peer in [listener.socket, *runs]:
                peer.close()

    def _start(self, connection: Connection) -> tuple[Connection, Steering, Callable[[Observation], Action]]:
        try:
            steering, policy = self._by_name[connection.name]
            # A class gives each run an object of its own, since replications run side by side.
            decide = policy() if inspect.isclass(policy) else policy
        except BaseException:
            connection.peer.close()
            raise
        return connection, steering(), cast(Callable[[Observation], Action], decide)


def _take_step(connection: Connection, steering: Steering, decide: Callable[[Observation], Action]) -> bool:
    """Return whether the run goes on."""
    if not is_step(lines := connection.read()):
        return False
    connection.answer(steering, decide(steering.observe(lines)))
    return True


def _name_of(policy: Policy) -> str:
    """The name has a digest of the policy's source, so that a sweep does not go on with a policy that has been edited."""
    try:
        source = inspect.getsource(policy)
    except (OSError, TypeError):
        source = ""
    name = re.sub(r"\W", "", getattr(policy, "__name__", type(policy).__name__), flags=re.ASCII)[:40]
    return f"{name}-{hashlib.sha256(source.encode()).hexdigest()[:8]}"
