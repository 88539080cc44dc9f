"""The folder that `oscillon sweep` writes."""

import json
import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import TraceError
from ._table import data_frame

_MANIFEST, _JOURNAL, _FORMAT = "study.json", "runs.jsonl", 1


@dataclass(frozen=True)
class Sweep:
    """The runs of a study that are done. `rows` are those of results.csv, typed, with no empty cells."""

    folder: Path
    #: The number of runs in the whole study.
    planned: int
    #: The arguments of each fixed option, and the values of each varied one by its column.
    fixed: dict[str, list[str]]
    varied: dict[str, list[Any]]
    rows: list[dict[str, Any]]
    #: For each row: infinite if it is unsolved or failed, and NaN if the run does not stop at a solution.
    cycles_to_solution: list[float]

    def to_dataframe(self) -> Any:
        """The rows and `cycles_to_solution`, as a pandas DataFrame. What a row lacks is NaN."""
        return data_frame(self.rows).assign(cycles_to_solution=self.cycles_to_solution)


def holds_sweep(folder: Path) -> bool:
    return os.path.exists(folder / _MANIFEST)


def is_solved(row: dict[str, Any]) -> bool:
    return row.get("status") in ("solved", "unsatisfiable")


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise TraceError(path, f"cannot read it: {error.strerror}") from error


def _read_runs(path: Path, varied: dict[str, list[Any]]) -> list[tuple[dict[str, Any], float]]:
    runs = {}
    # What follows the last line break is still being written, or was cut short.
    lines = _read(path).split(b"\n")[:-1] if os.path.exists(path) else []
    for number, line in enumerate(lines, start=1):
        try:
            entry = json.loads(line)
            row = dict(entry["row"])
            if not {"input", "seed"} <= row.keys() or any(row[key] not in varied[key] for key in varied):
                raise ValueError(row)
            cycles = float(row["cycles"]) if is_solved(row) else math.inf
            runs[int(entry["run"])] = row, cycles if entry["timed"] else math.nan
        except (ValueError, KeyError, TypeError) as error:
            raise TraceError(path, f"line {number} is damaged") from error
    return [runs[run] for run in sorted(runs)]


def read_sweep(folder: str | os.PathLike[str]) -> Sweep:
    """Reads a sweep, which may be unfinished or still running. Raises TraceError if it cannot."""
    folder = Path(folder)
    if not holds_sweep(folder):
        raise TraceError(folder, f"not a sweep: it has no {_MANIFEST}")
    try:
        manifest = json.loads(_read(folder / _MANIFEST))
        if manifest["format"] != _FORMAT:
            raise TraceError(folder / _MANIFEST, f"its format is not {_FORMAT}, which this version reads")
        planned, fixed, varied = int(manifest["runs"]), dict(manifest["fixed"]), dict(manifest["varied"])
    except (ValueError, KeyError, TypeError) as error:
        raise TraceError(folder / _MANIFEST, "it is damaged") from error
    runs = _read_runs(folder / _JOURNAL, varied)
    return Sweep(folder, planned, fixed, varied, [row for row, _ in runs], [cycles for _, cycles in runs])
