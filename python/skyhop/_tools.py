"""The commands that measure, convert or describe."""

import io
import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, overload

import pandas as pd

from ._arguments import Keys, Path, Scenario, as_flags, as_path, as_yaml, source_of
from ._process import printed_by
from ._results import Result, ask, read_columns, read_csv


def analyze(path: Path, **flags: object) -> Result:
    """Measure the flows of a trace, or a log of real pings. The result has flows and total."""
    return ask(["analyze", as_path(path)], "", flags)


def hurst(series: Path | Iterable[float], **flags: object) -> Result:
    """Estimate the Hurst parameter of a file, or of some numbers."""
    if isinstance(series, str | os.PathLike):
        return ask(["hurst", as_path(series)], "", flags)
    return ask(["hurst", "-"], "".join(f"{float(x)}\n" for x in series), flags)


def loss(model: Path | Keys, **flags: object) -> Result:
    """Give the loss of a buffer that ON/OFF sources feed. The result has rows."""
    if isinstance(model, Mapping):
        return ask(["loss", "-"], as_yaml(model), flags)
    return ask(["loss", as_path(model)], "", flags)


def _printed(command: str, scenario: Scenario, flags: Keys) -> str:
    name, stdin = source_of(scenario)
    return printed_by([command, name, *as_flags(flags)], stdin)


def traffic(scenario: Scenario, *, set: Keys | None = None, **flags: object) -> pd.DataFrame:
    """Give the packets that the sources generate, or with bin= their bytes in each bin of time."""
    return read_columns(_printed("traffic", scenario, {"set": set, **flags}))


@overload
def export(
    scenario: Scenario,
    source: str | None = None,
    destination: str | None = None,
    *,
    format: Literal["csv"] = "csv",
    set: Keys | None = None,
    **flags: object,
) -> pd.DataFrame: ...
@overload
def export(
    scenario: Scenario,
    source: str | None = None,
    destination: str | None = None,
    *,
    format: str,
    set: Keys | None = None,
    **flags: object,
) -> pd.DataFrame | str: ...
def export(
    scenario: Scenario,
    source: str | None = None,
    destination: str | None = None,
    *,
    format: str = "csv",
    set: Keys | None = None,
    **flags: object,
) -> pd.DataFrame | str:
    """Give a path's delay and rate over time. Any other format than csv is returned as text."""
    text = _printed("export", scenario, {"from": source, "to": destination, "format": format, "set": set, **flags})
    return read_csv(io.StringIO(text)) if format == "csv" else text


def check(scenario: Scenario, *, set: Keys | None = None) -> str:
    """Check a scenario, and return it as YAML with every default filled in."""
    return _printed("check", scenario, {"set": set})


@overload
def scenarios() -> pd.DataFrame: ...
@overload
def scenarios(name: str) -> str: ...
def scenarios(name: str | None = None) -> pd.DataFrame | str:
    """List the built-in scenarios, or return the YAML of one."""
    if name is not None:
        return printed_by(["scenarios", as_path(name)])
    rows = [line.split(maxsplit=1) for line in printed_by(["scenarios"]).splitlines()]
    return pd.DataFrame(rows, columns=["name", "description"])


def schema() -> dict[str, Any]:
    """Return the JSON Schema of scenarios."""
    return dict(json.loads(printed_by(["schema"])))


def version() -> str:
    """Return what skyhop version prints."""
    return printed_by(["version"]).strip()
