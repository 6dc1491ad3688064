"""Learns a routing or a handover policy by the cross-entropy method, and tests it on seeds that it has not seen.

python learn.py routing|handover [GENERATIONS]
"""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import gymnasium
import numpy as np

import skyhop

Policy = Callable[[skyhop.Observation], np.ndarray]


def route(weights: np.ndarray, seen: skyhop.Observation) -> np.ndarray:
    """Add to each link's delay a cost that grows with its load, its queue and its drops."""
    features = np.stack([seen["link_load"], seen["link_queued"] / 30, seen["link_dropped"] / 10], axis=-1)
    return (0.02 * features @ weights).clip(0, 1)


def hand_over(weights: np.ndarray, seen: skyhop.Observation) -> np.ndarray:
    """Give each candidate a score, and take the best. Only one terminal moves at a time, or all would flee to the same satellite."""
    features = np.stack([seen["elevation_deg"] / 90, seen["time_left_s"] / 200, seen["other_terminals"], seen["held"]], axis=-1)
    best = np.where(seen["in_view"], features @ weights, -np.inf).argmax(axis=1)
    its_turn = np.arange(len(best)) == round(float(seen["time_s"])) % len(best)
    return np.where(its_turn | ~seen["held"].any(axis=1), best, seen["held"].argmax(axis=1))


TASKS = {"routing": ("skyhop/Routing-v0", route, 3), "handover": ("skyhop/Handover-v0", hand_over, 4)}


def mean_reward(env: gymnasium.Env, policy: Policy | None, seed: int) -> float:
    """Play one episode. Without a policy, take the actions of skyhop's own."""
    seen, info = env.reset(seed=seed)
    rewards, truncated = [], False
    while not truncated:
        seen, reward, _, truncated, info = env.step(policy(seen) if policy else info["default_action"])
        rewards.append(reward)
    return float(np.mean(rewards))


def learn(env: gymnasium.Env, policy: Callable[..., np.ndarray], size: int, generations: int) -> np.ndarray:
    """Each generation tries 16 sets of weights on one new seed, and moves toward the best 4."""
    random, mean, spread = np.random.default_rng(1), np.zeros(size), np.ones(size)
    for seed in range(generations):
        tried = mean + spread * random.standard_normal((16, size))
        rewards = [mean_reward(env, partial(policy, weights), seed) for weights in tried]
        best = tried[np.argsort(rewards)[-4:]]
        mean, spread = best.mean(axis=0), best.std(axis=0) + 0.1
        print(f"generation {seed}: the best reward is {max(rewards):.4f}", file=sys.stderr)
    return mean


def main(task: str, generations: str = "10") -> None:
    name, policy, size = TASKS[task]
    with gymnasium.make(name, scenario=Path(__file__).with_name(f"{task}.yaml")) as env:
        weights = learn(env, policy, size, int(generations))
        unseen = range(1000, 1010)
        learnt = np.array([mean_reward(env, partial(policy, weights), seed) for seed in unseen])
        default = np.array([mean_reward(env, None, seed) for seed in unseen])
    print(f"The weights are {weights.round(2)}.")
    print(f"The mean reward is {learnt.mean():.4f}, against {default.mean():.4f} for the default policy.")
    print(f"The learnt policy is better on {(learnt > default).sum()} of {len(unseen)} new seeds.")


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    main(*sys.argv[1:])
