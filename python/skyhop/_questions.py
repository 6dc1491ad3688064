"""The commands that answer questions about a network without moving packets."""

import io
import json
from datetime import datetime
from typing import TYPE_CHECKING

import pandas as pd

from ._arguments import Keys, Scenario, as_flags, source_of
from ._callers import Policies
from ._policies import Policy
from ._process import printed_by
from ._results import Result, as_numbers, ask, flatten, read_columns, read_csv

if TYPE_CHECKING:
    import networkx


def _ask(command: str, scenario: Scenario, flags: Keys) -> Result:
    name, stdin = source_of(scenario)
    return ask([command, name], stdin, flags)


def _ask_with_series(command: str, scenario: Scenario, keys: Keys | None, routing: Policy | None, flags: Keys) -> Result:
    """The command prints either its summary or its steps, so it runs again if the series is wanted."""
    policies, (name, stdin) = Policies(), source_of(scenario)
    flags = {"set": {**(keys or {}), **policies.add(routing=routing)}, **flags}
    result = ask([command, name], stdin, flags, policies)
    if not flags.get("all_pairs") and not flags.get("optimal"):
        words = [command, name, *as_flags({**flags, "out": None, "geojson": None})]
        result._read_series = lambda: read_columns(policies.serve(words, stdin))
    return result


def paths(
    scenario: Scenario,
    source: str | None = None,
    destination: str | None = None,
    *,
    set: Keys | None = None,
    routing: Policy | None = None,
    **flags: object,
) -> Result:
    """Give the round-trip time between two terminals or cities, or with all_pairs=True between all. The result has pairs.

    For one pair it also has series.
    """
    return _ask_with_series("paths", scenario, set, routing, {"from": source, "to": destination, **flags})


def capacity(scenario: Scenario, *, set: Keys | None = None, routing: Policy | None = None, **flags: object) -> Result:
    """Give the flows' fair rates. The result has flows, bottlenecks and series."""
    return _ask_with_series("capacity", scenario, set, routing, flags)


def coverage(scenario: Scenario, *, set: Keys | None = None, **flags: object) -> Result:
    """Give the time for which each terminal, or each cell of a grid, sees a satellite. The result has terminals and total."""
    return _ask("coverage", scenario, {"set": set, **flags})


def service(scenario: Scenario, *, set: Keys | None = None, **flags: object) -> Result:
    """Give the rates of a country's subscribers. The result has total, limits and cells."""
    return _ask("service", scenario, {"set": set, **flags})


def passes(scenario: Scenario, *, set: Keys | None = None, **flags: object) -> Result:
    """Give each pass of a satellite over a terminal. The result has passes."""
    return _ask("passes", scenario, {"set": set, **flags})


def budget(scenario: Scenario, *, set: Keys | None = None, **flags: object) -> Result:
    """Give a terminal's link budget over time. The result has rows."""
    return _ask("budget", scenario, {"set": set, **flags})


def availability(scenario: Scenario, *, set: Keys | None = None, **flags: object) -> Result:
    """Give the share of a year in which rain lets each link work. The result has terminals."""
    return _ask("availability", scenario, {"set": set, **flags})


def positions(scenario: Scenario, *, at: str | float | datetime | None = None, set: Keys | None = None) -> pd.DataFrame:
    """Give the position of each satellite of a scenario, or of a file of element sets."""
    name, stdin = source_of(scenario)
    return read_columns(printed_by(["positions", name, *as_flags({"at": at, "set": set})], stdin))


def links(scenario: Scenario, *, at: str | float = 0, set: Keys | None = None, **flags: object) -> pd.DataFrame:
    """Give each direction of each link that works at a time, or with step= at many."""
    name, stdin = source_of(scenario)
    table = read_csv(io.StringIO(printed_by(["links", name, *as_flags({"at": at, "set": set, **flags})], stdin)))
    return table.assign(**{end: as_numbers(table[end]) for end in ("from", "to")})  # satellites are numbers, as in a network


def network(scenario: Scenario, *, at: str | float = 0, set: Keys | None = None) -> "networkx.DiGraph":
    """Give the network at one time as a directed graph. Satellites are their numbers, and terminals their names.

    A node whose attribute relays is False passes on no packets, so leave it out of the middle of a path.
    """
    import networkx  # which is optional

    name, stdin = source_of(scenario)
    found = json.loads(printed_by(["links", name, "--json", *as_flags({"at": at, "set": set})], stdin))
    graph = networkx.DiGraph(scenario=found["scenario"])
    keys = [node["node"] if node["kind"] == "satellite" else node["name"] for node in found["nodes"]]
    graph.add_nodes_from(zip(keys, map(flatten, found["nodes"]), strict=True))
    for link in found["links"]:
        figures = flatten({key: link[key] for key in ("kind", "km", "delay_ms", "rate_bps")})
        graph.add_edge(keys[link["from_node"]], keys[link["to_node"]], **figures)
    return graph
