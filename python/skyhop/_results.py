"""What the commands return."""

import base64
import html
import io
import json
import re
import shutil
import tempfile
import weakref
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ._arguments import Keys, as_flags
from ._callers import Policies
from ._process import in_notebook

# The keys of skyhop's JSON that do not give their unit.
_ANGLES = ("lat", "lon", "elevation", "azimuth", "max_elevation", "rise_azimuth", "set_azimuth")
_WITH_UNITS = {name: f"{name}_deg" for name in _ANGLES} | {"throughput_ci95": "throughput_bps.ci95"}

_MEASURED = re.compile(r"_(s|ms|bps|km|deg)($|\.)|(^|[._])(loss|mean)$")

# What a notebook shows of a result's flows, and of its plots first.
_HEADLINES = ["scenario", "from", "to", "delay_ms.mean", "delay_ms.p99", "jitter_ms.mean_abs", "loss.mean", "throughput_bps", "rtt_ms.mean"]
_MOST_PLOTS = 4


def flatten(record: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Join nested keys by dots. A confidence interval becomes two keys, low and high."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        name = prefix + _WITH_UNITS.get(key, key)
        if isinstance(value, Mapping):
            flat |= flatten(value, name + ".")
        elif "ci95" in name:
            flat[name + ".low"], flat[name + ".high"] = (float("nan") if x is None else x for x in value or (None, None))
        else:
            flat[name] = float("nan") if value is None else value
    return flat


def frame(records: Iterable[Any], name: str = "value") -> pd.DataFrame:
    return _with_floats(pd.DataFrame([flatten(r) if isinstance(r, Mapping) else {name: r} for r in records]))


def _with_floats(table: pd.DataFrame) -> pd.DataFrame:
    """A measured quantity is a float, even where all its values happen to be whole."""
    whole = table.select_dtypes("integer").columns
    return table.astype({column: float for column in whole if _MEASURED.search(column)})


def as_numbers(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """In a column of both numbers and words, let the numbers compare as numbers."""
    return pd.Series([int(x) if re.fullmatch("0|[1-9][0-9]*", str(x)) else x for x in column], column.index, dtype=object)


def read_csv(source: Path | io.StringIO) -> pd.DataFrame:
    """Read one of skyhop's CSV files, in which only an empty cell is missing."""
    names: dict[Hashable, type[str]] = dict.fromkeys(("scenario", "name", "from", "to"), str)
    table = pd.read_csv(source, keep_default_na=False, na_values=[""], dtype=names, float_precision="round_trip")
    for column in names.keys() & set(table.columns):
        table[column] = table[column].fillna("").str.replace(r"^'(?=[=+\-@])", "", regex=True)  # as for a spreadsheet
    return _with_floats(table)


def read_columns(text: str) -> pd.DataFrame:
    """Read columns that are parted by spaces, under a line of headings. The last column may hold spaces."""
    headings, *lines = text.splitlines()
    columns = [_WITH_UNITS.get(name, name) for name in headings.lstrip("# ").split()]
    table = pd.DataFrame([line.split(maxsplit=len(columns) - 1) for line in lines], columns=columns)
    for column in table.columns.difference(["from", "to", "name", "path"]):
        table[column] = pd.to_numeric(table[column], errors="coerce")
    return _with_floats(table)


class Scratch:
    """A temporary folder, which goes when nothing refers to this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="skyhop-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


class Result:
    """A command's result.

    json is what the command prints with --json. Each of its keys is also an attribute: a list as a DataFrame,
    and an object as a Series. Nested keys are joined by dots.
    """

    def __init__(self, json: dict[str, Any]) -> None:
        self.json = json
        self.out: Path | None = None  # the folder with report.html and the plots, if there is one
        self._scratch: Scratch | None = None
        self._read_series: Callable[[], pd.DataFrame] | None = None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "json" or name not in self.json:
            raise AttributeError(f"this result has no {name}; it has {', '.join(self.__dict__.get('json', ()))}")
        value = self.json[name]
        if isinstance(value, list):
            return frame(value, name)
        return pd.Series(flatten(value), dtype=object).infer_objects() if isinstance(value, dict) else value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.json]

    def __reduce__(self) -> tuple[Any, ...]:
        # A result that goes to another process takes its series along, since its temporary folder does not.
        return Result, (self.json,), {"series": self.series} if self._scratch and self._read_series else {}

    @cached_property
    def flows(self) -> pd.DataFrame:
        """A row for each flow. A comparison has those of all its scenarios."""
        runs = self.json.get("runs", [self.json])
        if "flows" not in runs[0]:
            raise AttributeError("flows")
        cautions: dict[str, list[str]] = {"notes": [], "doubtful": []}  # which the JSON leaves out if they are empty
        return frame(
            {"scenario": run["scenario"], "flow": i} | flow | (cautions | flow) for run in runs for i, flow in enumerate(run["flows"])
        )

    @cached_property
    def series(self) -> pd.DataFrame:
        """A row for each step of time, and for each flow and replication where there are several."""
        if not self._read_series:
            raise AttributeError("series")
        return self._read_series()

    def _table(self) -> pd.DataFrame:
        if "runs" in self.json or "measured_s" in self.json:
            return self.flows[[name for name in _HEADLINES if name in self.flows]]
        lists = (key for key, value in self.json.items() if value and isinstance(value, list) and isinstance(value[0], dict))
        return frame(self.json[key] if (key := next(lists, None)) else [self.json])

    def _notes(self) -> list[str]:
        flows = (flow for run in self.json.get("runs", [self.json]) for flow in run.get("flows", ()))
        return list(dict.fromkeys(note for flow in flows for note in flow.get("notes", ())))[:10]

    def __repr__(self) -> str:
        return "\n".join([self._table().to_string(max_rows=20), *self._notes()])

    def _repr_html_(self) -> str:
        tables = [self._table(), *([frame(self.json["differences"])] if self.json.get("differences") else [])]
        return _as_html(tables, self._notes(), self.out)


class Sweep:
    """A sweep's result. results has a row for each run and flow, and summary a row for each point and flow."""

    def __init__(self, out: Path, scratch: Scratch | None) -> None:
        self.out, self._scratch = out, scratch
        self.results, self.summary = read_csv(out / "results.csv"), read_csv(out / "summary.csv")
        if "flow" in self.summary:
            self.summary["flow"] = as_numbers(self.summary["flow"])

    def __repr__(self) -> str:
        return repr(self.summary)

    def _repr_html_(self) -> str:
        return _as_html([self.summary.dropna(axis="columns", how="all")], [], self.out)


def _as_html(tables: Sequence[pd.DataFrame], notes: Sequence[str], out: Path | None) -> str:
    parts = [table.to_html(index=False, max_rows=20, max_cols=20, na_rep="") for table in tables]
    parts += [f"<p>{html.escape(note)}</p>" for note in notes]
    plots = sorted(out.glob("*.svg"), key=lambda plot: (plot.stem not in ("delay", "throughput"), plot.stem)) if out else []
    for plot in plots[:_MOST_PLOTS]:
        data = base64.b64encode(plot.read_bytes()).decode()
        parts.append(f'<img alt="{html.escape(plot.stem)}" style="max-width: 100%" src="data:image/svg+xml;base64,{data}">')
    return "\n".join(parts)


def ask(words: Sequence[str], stdin: str, flags: Keys, policies: Policies | None = None, *, series: bool = False) -> Result:
    """Run a command with --json. In a notebook it also draws its plots, unless out is False."""
    if flags.get("trace") == "-":
        raise ValueError("to read a trace without a file, use skyhop.trace")
    flags, scratch = dict(flags), Scratch()
    if flags.get("out") is True or flags.get("out") is None and in_notebook():
        flags["out"] = scratch.path / "out"
    if series and flags.get("series") in (None, True):
        flags["series"] = scratch.path / "series.csv"
    result = Result(json.loads((policies or Policies()).serve([*words, "--json", *as_flags(flags)], stdin)))
    result._scratch, result.out = scratch, Path(str(flags["out"])).resolve() if flags.get("out") else None
    if series and flags["series"]:
        path = Path(str(flags["series"])).resolve()
        result._read_series = lambda: read_csv(path)
    return result
