import re
import subprocess
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

import skyhop
import skyhop.envs

KINDS = ["routing", "handover", "congestion"]


@pytest.fixture
def make(example):
    return lambda kind, **keywords: gymnasium.make(f"skyhop/{kind.title()}-v0", scenario=example(kind), set={"duration": "8s"}, **keywords)


def episode(env, seed, policy):
    seen, info = env.reset(seed=seed)
    steps, truncated = [], False
    while not truncated:
        seen, reward, terminated, truncated, info = env.step(policy(info))
        assert seen in env.observation_space
        assert not terminated
        steps.append((seen, reward))
    return steps


@pytest.mark.parametrize("kind", KINDS)
def test_gymnasiums_checker(make, kind):
    with make(kind) as env:
        check_env(env.unwrapped)


@pytest.mark.parametrize("kind", KINDS)
def test_an_episode_repeats_for_its_seed(make, kind):
    with make(kind) as env:

        def at_random(seed):
            env.action_space.seed(1)
            return episode(env, seed, lambda _: env.action_space.sample())

        first, other, again = at_random(1), at_random(2), at_random(1)
    assert data_equivalence(first, again, exact=True)
    assert [reward for _, reward in first] != [reward for _, reward in other]


@pytest.mark.parametrize("kind", KINDS)
def test_the_default_actions_give_the_built_in_trace(make, example, kind):
    with make(kind, trace="env.tr", trace_digits=12, reward=lambda seen: seen["flow_received"].sum()) as env:
        seed = env.reset(seed=4)[1]["seed"]
        steps = episode(env, 4, lambda info: info["default_action"])
        result = env.unwrapped.result
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(env.action_space.sample())
    skyhop.run(example(kind), set={"duration": "8s", "seed": seed}, trace="run.tr", trace_digits=12)
    assert Path("env.tr").read_bytes() == Path("run.tr").read_bytes()
    before_first_step = result.total.received - sum(reward for _, reward in steps)
    assert before_first_step == 0 or kind == "congestion" and 0 < before_first_step < 10
    assert steps[-1][0]["time_s"] == 8


def test_few_candidates_keep_the_one_that_is_held(make):
    with make("handover", candidates=2) as env:
        seen, _ = env.reset(seed=1, options={"set": {"links.ground.handover": "longest", "duration": "60s"}})
        for _ in range(50):
            seen = env.step(seen["default"])[0]
            assert seen["held"].any(axis=1).all()
            assert (seen["elevation_deg"][:, 0] >= seen["elevation_deg"][:, 1]).all()
    assert seen["held"][:, 1].any()


def test_a_held_window_follows_the_actions_alone(make):
    with make("congestion", hold=True, step="1s") as env:
        first = env.reset(seed=1)[0]["window"]
        windows = [env.step(np.array([action]))[0]["window"] / first for action in (-1, -1, 0, 1)]
    assert np.concatenate(windows).tolist() == [0.5, 0.25, 0.25, 0.5]


def test_mistakes(make, example):
    with pytest.raises(skyhop.InputError, match="has no terminal to hand over"):
        gymnasium.make("skyhop/Handover-v0", scenario=example("routing"), set={"links.ground.handover": "any"})
    with pytest.raises(skyhop.InputError, match="has no flow to control"):
        gymnasium.make("skyhop/Congestion-v0", scenario=example("routing"))
    with pytest.raises(skyhop.Error, match="max_links is 10"):
        make("routing", max_links=10)


@pytest.mark.parametrize("task", ["routing", "handover"])
def test_the_example_learner_beats_the_default_policy(checkout, task, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(checkout / "python"))
    command = [sys.executable, checkout / "examples" / "learning" / "learn.py", task, "3"]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert int(re.search(r"better on (\d+) of 10", printed)[1]) >= 9


def one_flow(source):
    flows = [{"from": "London", "to": "Lagos", "source": source}]
    return {"extends": "kuiper-630", "duration": "4s", "terminals": ["London", "Lagos"], "flows": flows}


def test_stalling_the_traffic_is_not_rewarded():
    keys = {"links.ground.handover": "highest", "routing.update": "link-change", "links.ground.hold": "5s"}
    env = gymnasium.make("skyhop/Handover-v0", scenario=one_flow({"type": "cbr", "rate": "40kbps", "size": 500}), set=keys, step="500ms")
    returns = []
    for flips in (False, True):
        (seen, _), total, truncated = env.reset(seed=1), 0, False
        while not truncated:
            held = seen["held"].argmax(axis=1)
            seen, reward, _, truncated, _ = env.step((held == 0).astype(int) if flips else held)
            total += reward
        returns.append(total)
    assert returns[1] < 3 * returns[0] < 0
    # Ten packets are sent each second, and those of the last second are not yet overdue.
    assert seen["flow_overdue"][0] == 30 - env.unwrapped.result.total["received"]
    env.close()


def test_the_last_observation_does_not_repeat_the_step_before():
    env = gymnasium.make("skyhop/Congestion-v0", scenario=one_flow({"type": "tcp", "algorithm": "cubic", "bytes": 200000}), step="500ms")
    (last, _), (before, _) = episode(env, 1, lambda info: info["default_action"])[:-3:-1]
    assert before["delivery_bps"][0] > 0
    assert last["delivery_bps"][0] == 0
    env.close()


def test_mistakes_are_not_taken_silently(make):
    env = make("handover").unwrapped
    with pytest.raises(ValueError, match="the only option"):
        env.reset(options={"epoch": "2027-01-01"})
    with pytest.raises(skyhop.InputError, match="must stay the same"):
        env.reset(
            options={"set": {"flows": [{"from": "London", "to": "Lagos", "source": {"type": "ping"}}], "terminals": ["London", "Lagos"]}}
        )
    with pytest.raises(ValueError, match="one run"):
        make("handover", replications=2)
    held = make("congestion", hold=True)
    assert "default_action" not in held.reset(seed=1)[1]
    held.close()


def test_the_reward_of_congestion_control_is_the_goodput_without_a_queue():
    seen = {"flow": np.array([1]), "flow_bytes": np.array([0, 125_000]), "step_s": np.array(0.5), "min_rtt_ms": [30], "rtt_ms": [40]}
    assert skyhop.envs.power_reward({key: np.array(value) for key, value in seen.items()}) == pytest.approx(2 * 30 / 40)
