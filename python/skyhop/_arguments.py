"""Turns Python's values into skyhop's arguments."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from ._policies import Policy

Path = str | os.PathLike[str]
Keys = Mapping[str, object]
Scenario = Path | Keys


@dataclass(frozen=True)
class Variant:
    """One of the scenarios of a comparison, with overrides and policies of its own."""

    scenario: Scenario
    name: str
    set: Keys = field(default_factory=dict)
    routing: Policy | None = None
    handover: Policy | None = None
    congestion: Policy | None = None


def as_yaml(value: object) -> str:
    """Write a value as JSON, which is also YAML."""

    def plain(other: object) -> object:
        if isinstance(other, np.generic | np.ndarray):
            return other.tolist()
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if isinstance(other, date):
            return other.isoformat()
        if isinstance(other, timedelta):
            return other.total_seconds()
        if isinstance(other, Mapping):
            return dict(other)
        if isinstance(other, Iterable):
            return list(other)
        raise TypeError(f"a scenario cannot hold {other!r}")

    return json.dumps(value, default=plain, ensure_ascii=False)


def as_value(value: object) -> str:
    """Write the value of a key. Text is read as it is after --set, so it may be 60s or [Oslo, Lima]."""
    return value if isinstance(value, str) else as_yaml(value)


def as_path(path: Path) -> str:
    text = os.fspath(path)
    return os.path.join(".", text) if text.startswith("-") else text


def source_of(scenario: Scenario) -> tuple[str, str]:
    """Return the argument that names a scenario, and the standard input that goes with it."""
    if isinstance(scenario, Mapping):
        return "-", as_yaml({"name": "scenario", **scenario})
    if not isinstance(scenario, str | os.PathLike):
        raise TypeError(f"a scenario is a name, a path or a dict, but this is a {type(scenario).__name__}")
    return as_path(scenario), ""


def as_flags(flags: Keys) -> list[str]:
    """A mapping repeats its flag with each key=value, and a list is joined by commas. None and False are left out."""
    words = []
    for name, value in flags.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if callable(value):
            raise TypeError(f"this takes no {name} policy; run, sweep and Variant take policies, and compare takes them in a Variant")
        if value is True:
            words.append(f"{flag}=true")  # without a value, a flag that needs one would take the next word
        elif isinstance(value, Mapping):
            words += [f"{flag}={key}={as_value(item)}" for key, item in value.items()]
        elif isinstance(value, list | tuple | range | np.ndarray):
            words.append(f"{flag}={','.join(map(str, value))}")
        elif isinstance(value, date):
            words.append(f"{flag}={value.isoformat()}")
        elif value is not None and value is not False:
            words.append(f"{flag}={value}")
    return words
