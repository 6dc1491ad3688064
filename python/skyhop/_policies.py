"""The three line protocols, as observations and actions. docs/guides/policies.md describes them."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Observation = dict[str, NDArray[Any]]
Lines = Mapping[str, NDArray[np.float64]]  # by their first word, a row of numbers for each line

OVERDUE_S = 1.0


@dataclass(frozen=True)
class Routes:
    """A routing policy's answer, in place of costs. Nodes are numbered as in the observation."""

    paths: Mapping[int, Sequence[Sequence[int]]] = field(default_factory=dict)  # by demand
    next_hops: Mapping[tuple[int, int], int] = field(default_factory=dict)  # by node and destination


@dataclass(frozen=True)
class Hold:
    """A congestion policy's answer that fixes each window, and perhaps each pacing rate, until the next step."""

    window: ArrayLike  # segments
    pacing_bps: ArrayLike = 0  # 0 leaves the pacing to the stack


Action = ArrayLike | Routes | Hold | None
Policy = Callable[[Observation], Action] | Callable[[], Callable[[Observation], Action]]  # the second is a class


def parse(message: bytes) -> Lines:
    groups: dict[bytes, list[bytes]] = {}
    for line in message.splitlines():
        word, _, numbers = line.partition(b" ")
        groups.setdefault(word, []).append(numbers)
    groups.pop(b"end", None)
    return {word.decode(): np.array(b" ".join(rows).split(), dtype=np.float64).reshape(len(rows), -1) for word, rows in groups.items()}


def _rows(lines: Lines, word: str, columns: int) -> NDArray[np.float64]:
    return lines[word] if word in lines else np.zeros((0, columns))


def _whole(column: NDArray[np.float64]) -> NDArray[np.int64]:
    return column.astype(np.int64)


def _one_each(action: object, count: int, what: str) -> NDArray[np.float64]:
    try:
        values = np.broadcast_to(np.asarray(action, dtype=np.float64), count)
    except (TypeError, ValueError):
        raise ValueError(f"the action must be {what}, which is {count} in all, but it is {action!r:.200}") from None
    if np.isnan(values).any():
        raise ValueError(f"the action must be {what}, but it has NaN")
    return values


class Steering(ABC):
    """One run's side of a protocol."""

    kind: ClassVar[str]  # the scenario's key that has the program, and the protocol's name

    def __init__(self) -> None:
        self._time_s = 0.0
        self._ended = self._sent = self._sent_long_ago = np.zeros(1)  # packets of each flow, so far
        self._recent: deque[tuple[float, NDArray[np.float64]]] = deque()  # times, with what had been sent by then

    def observe(self, lines: Lines) -> Observation:
        return self._observe(lines) | self.observe_flows(lines)

    def observe_flows(self, lines: Lines) -> Observation:
        """Return the part of an observation that all protocols share, which is also all that the end of a run gives."""
        now = next(float(lines[word][0, 0]) for word in ("update", "step", "finish") if word in lines)
        step_s, self._time_s = now - self._time_s, now
        flows = _rows(lines, "flow", 6)
        return {
            "time_s": np.array(now),
            "step_s": np.array(step_s),
            "flow_sent": _whole(flows[:, 1]),
            "flow_received": _whole(flows[:, 2]),
            "flow_lost": _whole(flows[:, 3]),
            "flow_overdue": self._overdue(now, flows),
            "flow_bytes": _whole(flows[:, 4]),
            "flow_delay_ms": 1000 * flows[:, 5],
        }

    def observe_end(self, last: Observation, lines: Lines) -> Observation:
        """The end of a run gives only the flows. The last step's state stands in for the rest, but its events do not happen again."""
        events = {key: np.zeros_like(last[key]) for key in ("link_dropped", "lost", "marked", "handover") if key in last}
        return {key: value.copy() for key, value in last.items()} | events | self.observe_flows(lines)

    def _overdue(self, now_s: float, flows: NDArray[np.float64]) -> NDArray[np.int64]:
        self._sent, self._ended = self._sent + flows[:, 1], self._ended + flows[:, 2] + flows[:, 3]
        self._recent.append((now_s, self._sent))
        while self._recent[0][0] <= now_s - OVERDUE_S:
            self._sent_long_ago = self._recent.popleft()[1]
        return _whole(np.maximum(self._sent_long_ago - self._ended, 0))

    @abstractmethod
    def _observe(self, lines: Lines) -> Observation: ...

    @abstractmethod
    def answer(self, action: object) -> list[str]:
        """Return the lines for an action on the last observation. The action is not None."""


class Routing(Steering):
    kind = "routing"

    def _observe(self, lines: Lines) -> Observation:
        nodes, links, demands = lines["node"], _rows(lines, "link", 7), _rows(lines, "demand", 4)
        self._links = links
        return {
            "node_position_km": nodes[:, 1:4].copy(),
            "node_relays": nodes[:, 4] > 0,
            "link_exists": np.ones(len(links), dtype=bool),
            "link_from": _whole(links[:, 0]),
            "link_to": _whole(links[:, 1]),
            "link_delay_ms": 1000 * links[:, 2],
            "link_rate_bps": links[:, 3].copy(),
            "link_load": links[:, 4].copy(),
            "link_queued": _whole(links[:, 5]),
            "link_dropped": _whole(links[:, 6]),
            "demand_from": _whole(demands[:, 1]),
            "demand_to": _whole(demands[:, 2]),
            "demand_bps": demands[:, 3].copy(),
        }

    def answer(self, action: object) -> list[str]:
        if isinstance(action, Routes):
            paths = [(demand, path) for demand, its_paths in action.paths.items() for path in its_paths]
            if any(np.ndim(path) != 1 for _, path in paths):
                raise ValueError(
                    f"Routes.paths must give each demand a list of paths, each a list of nodes, but it is {action.paths!r:.200}"
                )
            return [f"path {demand} {' '.join(map(str, path))}" for demand, path in paths] + [
                f"next {node} {destination} {hop}" for (node, destination), hop in action.next_hops.items()
            ]
        extra_s = _one_each(action, len(self._links), "seconds to add to each link's delay")
        if (extra_s < 0).any():
            raise ValueError(f"the action must add 0 s or more to each link's delay, but it adds {extra_s.min()} s")
        links = self._links[extra_s > 0]
        costs = links[:, 2] + extra_s[extra_s > 0]
        return [f"cost {a} {b} {cost}" for (a, b), cost in zip(_whole(links[:, :2]).tolist(), costs.tolist(), strict=True)]


class Handover(Steering):
    kind = "handover"

    def __init__(self, columns: int = 0) -> None:
        """Each terminal gets so many columns for its candidates, or with 0 as many as the widest view needs."""
        super().__init__()
        self._columns = columns

    def _observe(self, lines: Lines) -> Observation:
        terminals, seen = lines["terminal"], _rows(lines, "candidate", 7)
        row = np.searchsorted(terminals[:, 0], seen[:, 0])
        column = np.arange(len(seen)) - np.searchsorted(seen[:, 0], seen[:, 0])
        columns = self._columns or int(column.max(initial=0)) + 1
        if column.max(initial=0) >= columns:
            # The satellites that are held and chosen by default take the places of the lowest.
            needed = (seen[:, 1] == terminals[row, 1]) | (seen[:, 1] == terminals[row, 2])
            rank = np.empty_like(column)
            rank[np.lexsort((~needed, row))] = column
            seen, row = seen[rank < columns], row[rank < columns]
            column = np.arange(len(seen)) - np.searchsorted(seen[:, 0], seen[:, 0])
        table = np.zeros((6, len(terminals), columns))
        table[0] = -1
        table[:, row, column] = seen[:, 1:7].T
        self._terminals, self._satellites = _whole(terminals[:, 0]), _whole(table[0])
        in_view = table[0] >= 0
        return {
            "terminal": self._terminals.copy(),
            "default": (table[0] == terminals[:, 2:3]).argmax(axis=1),
            "in_view": in_view,
            "held": in_view & (table[0] == terminals[:, 1:2]),
            "satellite": self._satellites.copy(),
            "elevation_deg": table[1],
            "range_km": table[2],
            "time_left_s": table[3],
            "other_terminals": _whole(table[4]),
            "load": table[5],
        }

    def answer(self, action: object) -> list[str]:
        count, columns = self._satellites.shape
        given = _one_each(action, count, "a column for each terminal")
        if ((given < 0) | (given >= columns) | (given % 1 != 0)).any():
            raise ValueError(
                f"the action must be whole numbers from 0 to {columns - 1}, which are columns and not satellites, but it is {given}"
            )
        chosen = self._satellites[np.arange(count), _whole(given)].tolist()
        return [f"choose {t} {s}" for t, s in zip(self._terminals.tolist(), chosen, strict=True) if s >= 0]


class Congestion(Steering):
    kind = "congestion"

    def _observe(self, lines: Lines) -> Observation:
        rows = lines["connection"]
        self._flows, self._windows = _whole(rows[:, 0]).tolist(), rows[:, 1]
        return {
            "flow": _whole(rows[:, 0]),
            "window": rows[:, 1].copy(),
            "pacing_bps": rows[:, 2].copy(),
            "in_flight": _whole(rows[:, 3]),
            "rtt_ms": 1000 * rows[:, 4],
            "min_rtt_ms": 1000 * rows[:, 5],
            "delivery_bps": 8 * rows[:, 6] / (lines["step"][0, 0] - self._time_s),
            "lost": _whole(rows[:, 7]),
            "marked": rows[:, 8] > 0,
            "handover": rows[:, 9] > 0,
        }

    def observe_end(self, last: Observation, lines: Lines) -> Observation:
        seen = super().observe_end(last, lines)
        return seen | {"delivery_bps": 8 * seen["flow_bytes"][seen["flow"]] / max(float(seen["step_s"]), 1e-9)}

    def answer(self, action: object) -> list[str]:
        count = len(self._flows)
        if isinstance(action, Hold):
            windows = _one_each(action.window, count, "a window for each connection").clip(1, 1e9).tolist()
            rates = _one_each(action.pacing_bps, count, "a pacing rate for each connection").tolist()
            return [f"hold {f} {w} {r or ''}" for f, w, r in zip(self._flows, windows, rates, strict=True)]
        doublings = _one_each(action, count, "the doublings of each connection's window").clip(-30, 30)
        windows = (self._windows * 2**doublings).tolist()
        return [f"window {f} {w}" for f, w, d in zip(self._flows, windows, doublings, strict=True) if d != 0]


STEERINGS: dict[str, type[Steering]] = {s.kind: s for s in (Routing, Handover, Congestion)}
