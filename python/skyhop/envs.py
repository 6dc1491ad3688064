"""Gymnasium environments over the moving network. An episode is one run of a scenario, and a step is one decision."""

import json
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from ._arguments import Keys, Scenario, as_flags, source_of
from ._callers import Connection, Listener, is_step
from ._policies import Congestion, Handover, Hold, Observation, Routing, Steering
from ._process import Error, InputError, Process
from ._results import Result

__all__ = ["CongestionEnv", "HandoverEnv", "RoutingEnv", "delay_reward", "power_reward"]

Reward = Callable[[Observation], float]


def delay_reward(observation: Observation) -> float:
    """Minus the mean delay, in seconds, of the packets that arrived in the step. One that was lost or is overdue counts as 1 s."""
    received, lost = observation["flow_received"], observation["flow_lost"].sum() + observation["flow_overdue"].sum()
    return -float(received @ observation["flow_delay_ms"] / 1000 + lost) / max(1, int(received.sum() + lost))


def power_reward(observation: Observation) -> float:
    """The mean over the connections of the goodput in Mbit/s × the least round-trip time / the step's round-trip time."""
    goodput_mbps = 8e-6 * observation["flow_bytes"][observation["flow"]] / max(float(observation["step_s"]), 1e-9)
    return float(np.mean(goodput_mbps * observation["min_rtt_ms"] / np.maximum(observation["rtt_ms"], 1e-9)))


class _Env(gymnasium.Env[Observation, NDArray[Any]]):
    _step_key: ClassVar[str]

    def __init__(self, scenario: Scenario, set: Keys | None, step: str | float | None, reward: Reward, flags: Keys) -> None:
        if "replications" in flags or "seed" in (set or {}):
            raise ValueError("an episode is one run, whose seed comes from reset; leave out replications and the key seed")
        self._scenario, self._reward, self._flags = scenario, reward, flags
        self._keys = {**(set or {}), **({self._step_key: step} if step else {})}
        self._process: Process | None = None
        self._connection: Connection | None = None
        self.result: Result | None = None  # of the last episode that reached its end
        try:  # a first run shows how many flows, links and terminals there are
            self._start({}, {})
            self._fit_spaces()
        finally:
            self.close()
        self._shapes = {key: value.shape for key, value in self._padded().items()}
        self.observation_space = spaces.Dict({key: _box_for(value) for key, value in self._padded().items()})

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Observation, dict[str, Any]]:
        """Start a run. The scenario's seed is drawn from the environment's, and info has it. options may have a dict "set"."""
        super().reset(seed=seed)
        if unknown := sorted((options or {}).keys() - {"set"}):
            raise ValueError(f'the only option is "set", not {unknown[0]!r}; write options={{"set": {{key: value}}}}')
        keys = {"seed": int(self.np_random.integers(1, 2**31 - 1)), **(options or {}).get("set", {})}
        self._start(keys, self._flags)
        observation = self._padded()
        if {key: value.shape for key, value in observation.items()} != self._shapes:
            self.close()
            raise InputError("the options change the number of nodes or flows, which must stay the same; make another environment")
        return observation, {"seed": keys["seed"], **self._info()}

    def step(self, action: NDArray[Any]) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """An episode is truncated at the scenario's duration. The attribute result then has the run's figures."""
        if not self._connection or not self._process:
            raise gymnasium.error.ResetNeeded("the episode is over; call reset")
        self._connection.answer(self._steering, self._as_answer(action))
        lines = self._connection.read()
        if is_step(lines):
            self._observation = self._steering.observe(lines)
        else:
            try:
                self.result = Result(json.loads(self._process.finish()))
            finally:
                self.close()
            self._observation = self._steering.observe_end(self._observation, lines)
        observation = self._padded()
        reward = np.asarray(self._reward(observation))
        if reward.size != 1:
            raise ValueError(f"reward must return one number, but it returned {reward!r:.200}")
        return observation, float(reward.item()), False, not is_step(lines), self._info()

    def close(self) -> None:
        if self._process:
            self._process.close()
        if self._connection:
            self._connection.peer.close()
        self._process = self._connection = None

    def _start(self, keys: Keys, flags: Keys) -> None:
        self.close()
        self._steering, listener, (name, stdin) = self._new_steering(), Listener(), source_of(self._scenario)
        keys = {**self._keys, **keys, "warmup": 0, f"{self._steering.kind}.program": ["@caller"]}
        with listener.socket:
            words = ["run", name, "--json", *as_flags({"set": keys, **flags})]
            self._process = Process(words, stdin, environment=listener.environment, quiet=True)
            while not self._connection and self._process.is_running():
                self._connection = listener.accept()
        lines = self._connection.read() if self._connection else {}
        if not is_step(lines):
            try:
                self._process.finish()
            finally:
                self.close()
            raise InputError(
                "the run ended before its first step; it must last longer than a step, and have flows that the policy decides for"
            )
        self._observation = self._steering.observe(lines)
        self._process.is_running()

    def _padded(self) -> Observation:
        return dict(self._observation)

    def _as_answer(self, action: NDArray[Any]) -> object:
        return action

    def _info(self) -> dict[str, Any]:
        return {"default_action": np.zeros(self.action_space.shape or (), np.float32)}

    @abstractmethod
    def _new_steering(self) -> Steering: ...

    @abstractmethod
    def _fit_spaces(self) -> None:
        """Set the action space, given the first observation."""


def _box_for(example: NDArray[Any]) -> spaces.Box:
    if example.dtype == bool:
        return spaces.Box(0, 1, example.shape, np.bool_)  # type: ignore[arg-type]
    return spaces.Box(-(10**18), 10**18, example.shape, example.dtype.type)


class RoutingEnv(_Env):
    """The action adds 0 to 1 s to each link's delay, and packets take the shortest paths by those sums. All zeros is the default routing.

    The links' arrays are padded to max_links, which by default leaves room for half as many again as there are at the start.
    """

    _step_key = "routing.update"

    def __init__(
        self,
        scenario: Scenario,
        set: Keys | None = None,
        step: str | float | None = None,
        reward: Reward = delay_reward,
        max_links: int | None = None,
        **flags: object,
    ) -> None:
        self._max_links = max_links or 0
        super().__init__(scenario, set, step, reward, flags)

    def _new_steering(self) -> Steering:
        return Routing()

    def _fit_spaces(self) -> None:
        self._max_links = self._max_links or 3 * len(self._observation["link_from"]) // 2 + 16
        self.action_space = spaces.Box(0, 1, (self._max_links,), np.float32)

    def _padded(self) -> Observation:
        observation, links = dict(self._observation), len(self._observation["link_from"])
        if links > self._max_links:
            raise Error(f"the network has {links} links at {observation['time_s']} s, but max_links is {self._max_links}; raise it")
        for key, values in self._observation.items():
            if key.startswith("link_"):
                observation[key] = np.concatenate([values, np.zeros(self._max_links - links, values.dtype)])
        return observation

    def _as_answer(self, action: NDArray[Any]) -> object:
        return action[: len(self._observation["link_from"])] if np.shape(action) == (self._max_links,) else action


class HandoverEnv(_Env):
    """The action is a column of the candidates for each terminal. A column without a satellite leaves the choice to the scenario's policy.

    A terminal's candidates are its highest satellites, with the one that it holds and the one that its policy would choose.
    """

    _step_key = "links.check_every"

    def __init__(
        self,
        scenario: Scenario,
        set: Keys | None = None,
        step: str | float | None = None,
        reward: Reward = delay_reward,
        candidates: int = 8,
        **flags: object,
    ) -> None:
        if candidates < 2:
            raise ValueError(f"candidates is {candidates}, but must be 2 or more")
        self._candidates = candidates
        super().__init__(scenario, set, step, reward, flags)

    def _new_steering(self) -> Steering:
        return Handover(self._candidates)

    def _fit_spaces(self) -> None:
        self.action_space = spaces.MultiDiscrete([self._candidates] * len(self._observation["terminal"]))

    def _info(self) -> dict[str, Any]:
        return {"default_action": self._observation["default"].copy()}


class CongestionEnv(_Env):
    """The action is from -1 to 1 for each TCP connection, and multiplies its window by 2 ** action.

    The flow's own algorithm goes on from that window, so all zeros is that algorithm alone. With hold, the window stays as it is set.
    """

    _step_key = "congestion.interval"

    def __init__(
        self,
        scenario: Scenario,
        set: Keys | None = None,
        step: str | float | None = None,
        reward: Reward = power_reward,
        hold: bool = False,
        **flags: object,
    ) -> None:
        self._hold = hold
        super().__init__(scenario, set, step, reward, flags)

    def _new_steering(self) -> Steering:
        return Congestion()

    def _fit_spaces(self) -> None:
        self.action_space = spaces.Box(-1, 1, self._observation["flow"].shape, np.float32)

    def _as_answer(self, action: NDArray[Any]) -> object:
        return Hold(self._observation["window"] * 2.0 ** np.asarray(action, np.float64)) if self._hold else action

    def _info(self) -> dict[str, Any]:
        return {} if self._hold else super()._info()  # no action gives a held window back to the flow's algorithm
