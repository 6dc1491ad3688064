"""The commands that move packets."""

from collections.abc import Iterable, Mapping
from pathlib import Path as _Path

from ._arguments import Keys, Path, Scenario, Variant, as_flags, as_value, as_yaml, source_of
from ._callers import Policies
from ._policies import Policy
from ._process import InputError
from ._results import Result, Scratch, Sweep, ask
from ._tools import check


def run(
    scenario: Scenario,
    *,
    set: Keys | None = None,
    replications: int = 1,
    routing: Policy | None = None,
    handover: Policy | None = None,
    congestion: Policy | None = None,
    **flags: object,
) -> Result:
    """Simulate a scenario. The result has flows, total and series."""
    policies, (name, stdin) = Policies(), source_of(scenario)
    keys = {**(set or {}), **policies.add(routing=routing, handover=handover, congestion=congestion)}
    return ask(["run", name], stdin, {"set": keys, "replications": replications, **flags}, policies, series=True)


def compare(*scenarios: Scenario | Variant, set: Keys | None = None, replications: int = 1, **flags: object) -> Result:
    """Compare each later scenario with the first. The result has flows, differences and series.

    set applies to all of them. To give one its own keys or policies, make it a Variant.
    """
    policies, names, documents = Policies(), [], []
    varies = any(isinstance(scenario, Variant) for scenario in scenarios)
    for scenario in scenarios:
        if isinstance(scenario, Variant):
            own = policies.add(routing=scenario.routing, handover=scenario.handover, congestion=scenario.congestion)
            keys = {**(set or {}), **scenario.set, **own, "name": as_yaml(scenario.name)}
            name, document = "-", check(scenario.scenario, set=keys)
        elif varies and set:
            name, document = "-", check(scenario, set=set)
        else:
            name, document = source_of(scenario)
        names.append(name)
        documents += [document] if document else []
    flags = {"set": None if varies else set, "replications": replications, **flags}
    words, stdin = ["compare", *names], "\n---\n".join(documents)
    try:
        return ask(words, stdin, flags, policies, series=True)
    except InputError as error:
        if not str(error).startswith("--series is only") or flags.get("series"):
            raise
    return ask(words, stdin, flags, policies)  # a ranking of constellations, or measured pings


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[object]],
    *,
    set: Keys | None = None,
    replications: int = 1,
    out: Path | None = None,
    same_policies: bool = False,
    routing: Policy | None = None,
    handover: Policy | None = None,
    congestion: Policy | None = None,
    **flags: object,
) -> Sweep:
    """Run a scenario for every combination of some keys' values. With out, a sweep that was stopped goes on.

    skyhop cannot see a change in a policy's weights, so a sweep with a policy goes on only with same_policies=True.
    """
    if (routing or handover or congestion) and out and not same_policies and any(_Path(out).glob("*")):
        raise InputError(
            f"{out} holds a sweep, whose policies may have changed since; give another out, or same_policies=True if they have not"
        )
    if flags.keys() & {"slurm", "shard"}:
        raise TypeError("a sweep from Python waits for all its runs, so it takes neither slurm nor shard; use the skyhop command")
    policies, (name, stdin) = Policies(), source_of(scenario)
    keys = {**(set or {}), **policies.add(routing=routing, handover=handover, congestion=congestion)}
    lists = {key: values if isinstance(values, str) else ",".join(map(_as_item, values)) for key, values in vary.items()}
    scratch = None if out else Scratch()
    folder = scratch.path if scratch else _Path(out or "").resolve()
    policies.serve(["sweep", name, *as_flags({"vary": lists, "set": keys, "replications": replications, "out": folder, **flags})], stdin)
    return Sweep(folder, scratch)


def _as_item(value: object) -> str:
    text = as_value(value)
    return as_yaml(text) if "," in text and not text.startswith(("[", "{", '"', "'")) else text


def emulate(scenario: Scenario, run: Mapping[str, str], *, set: Keys | None = None, **flags: object) -> Result:
    """Run real programs across the network, on Linux. run gives each terminal's command, and the last ends the emulation."""
    name, stdin = source_of(scenario)
    return ask(["emulate", name], stdin, {"set": set, "run": run, **flags})
