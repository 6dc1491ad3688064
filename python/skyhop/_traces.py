"""Reads traces in chunks, since they can be larger than the memory."""

from collections.abc import Hashable, Iterator
from typing import IO

import pandas as pd

from ._arguments import Keys, Path, Scenario, as_flags, source_of
from ._process import InputError, Process

_COLUMNS: dict[Hashable, str] = {
    "event": "category",
    "time_s": "float64",
    "from": "int32",
    "to": "int32",
    "type": "category",
    "bytes": "int64",
    "flags": "category",
    "flow": "int32",
    "source": "category",
    "destination": "category",
    "seq": "int64",
    "id": "int64",
    "from_lat_deg": "float64",
    "from_lon_deg": "float64",
    "to_lat_deg": "float64",
    "to_lon_deg": "float64",
}
_CHUNK_ROWS = 500_000


def read_trace(path: Path, *, chunk_rows: int = _CHUNK_ROWS) -> Iterator[pd.DataFrame]:
    """Yield a trace's lines, so many at a time. The file may end in .gz or, if zstandard is installed, in .zst."""
    try:
        yield from _chunks(path, chunk_rows)
    except (ValueError, OverflowError, EOFError) as error:
        raise InputError(f"{path}: this is not a whole ns-2 trace: {error}; skyhop.analyze names the line") from None


def trace(scenario: Scenario, *, set: Keys | None = None, chunk_rows: int = _CHUNK_ROWS, **flags: object) -> Iterator[pd.DataFrame]:
    """Run a scenario, and yield its trace as read_trace does, without a file. Times have 12 decimals unless trace_digits is given."""
    name, stdin = source_of(scenario)
    words = ["run", name, "--trace=-", "--brief", *as_flags({"set": set, "trace_digits": 12, **flags})]
    with Process(words, stdin, stream=True) as process:
        for chunk in _chunks(process.stdout, chunk_rows):
            process.is_running()
            yield chunk
        process.finish()


def _chunks(source: Path | IO[bytes], rows: int) -> Iterator[pd.DataFrame]:
    reader = pd.read_csv(
        source, sep=r"\s+", names=list(_COLUMNS), dtype=_COLUMNS, index_col=False, chunksize=rows, keep_default_na=False, na_values=[""]
    )
    with reader as chunks:
        for chunk in chunks:
            if not chunk.empty:
                yield _with_ports(chunk).drop(columns="flags")


def _with_ports(chunk: pd.DataFrame) -> pd.DataFrame:
    """Split each address into its node and its port. Read as a number, 66.10 would be taken for 66.1."""
    for end in ("source", "destination"):
        addresses = chunk[end].cat
        parts = addresses.categories.str.extract(r"^(-?\d+)\.(-?\d+)$").astype("int64").to_numpy()[addresses.codes]
        chunk[end], chunk[f"{end}_port"] = parts[:, 0], parts[:, 1]
    return chunk
