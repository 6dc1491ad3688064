"""Simulate packets crossing a constellation of satellites.

Each of skyhop's commands is a function, which starts the skyhop program and returns its result as DataFrames:

    result = skyhop.run("beijing-capetown-pareto", set={"duration": "60s"}, replications=3)
    result.flows["delay_ms.mean"]

A scenario is the name of a built-in one, a path, or a dict. Any other keyword is the command's flag of that name,
with _ for -. If Gymnasium is installed, importing skyhop registers skyhop/Routing-v0, Handover-v0 and Congestion-v0.
"""

from importlib.util import find_spec

from ._arguments import Variant
from ._policies import Hold, Observation, Routes
from ._process import Error, InputError, SkyhopWarning
from ._questions import availability, budget, capacity, coverage, links, network, passes, paths, positions, service
from ._results import Result, Sweep
from ._studies import compare, emulate, run, sweep
from ._tools import analyze, check, export, hurst, loss, scenarios, schema, traffic, version
from ._traces import read_trace, trace

__all__ = [
    "Error",
    "Hold",
    "InputError",
    "Observation",
    "Result",
    "Routes",
    "SkyhopWarning",
    "Sweep",
    "Variant",
    "analyze",
    "availability",
    "budget",
    "capacity",
    "check",
    "compare",
    "coverage",
    "emulate",
    "export",
    "hurst",
    "links",
    "loss",
    "network",
    "passes",
    "paths",
    "positions",
    "read_trace",
    "run",
    "scenarios",
    "schema",
    "service",
    "sweep",
    "trace",
    "traffic",
    "version",
]

if find_spec("gymnasium"):
    import gymnasium as _gymnasium

    for _name in ("Routing", "Handover", "Congestion"):
        _gymnasium.register(f"skyhop/{_name}-v0", entry_point=f"skyhop.envs:{_name}Env")
