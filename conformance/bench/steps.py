"""Prints, for each of some Gymnasium environments, its steps a second under random actions, with the resets included."""

import time
from pathlib import Path

import gymnasium

import skyhop  # noqa: F401 (it registers the environments)

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "learning"
OVER_IRIDIUM = {
    "extends": "iridium",
    "duration": "600s",
    "links": {"check_every": "1s", "ground": {"handover": "highest", "interruption": "200ms"}},
    "routing": {"update": "link-change"},
    "terminals": ["Oslo", "Helsinki", "Paris", "Toronto"],
    "flows": [{"pairs": "permutation", "source": {"type": "poisson", "rate": "500kbps", "size": 1500}}],
}

for name, scenario in [
    ("Routing", EXAMPLES / "routing.yaml"),
    ("Handover", OVER_IRIDIUM),
    ("Handover", EXAMPLES / "handover.yaml"),
    ("Congestion", EXAMPLES / "congestion.yaml"),
]:
    with gymnasium.make(f"skyhop/{name}-v0", scenario=scenario) as env:
        env.action_space.seed(1)
        actions = [env.action_space.sample() for _ in range(100)]
        steps, start_s = 0, time.perf_counter()
        while time.perf_counter() < start_s + 5:
            env.reset(seed=steps)
            while not env.step(actions[steps % 100])[3]:
                steps += 1
        print(steps / (time.perf_counter() - start_s))
