"""The folder that `oscillon sweep` writes."""

import json
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import TraceError
from ._table import data_frame

_MANIFEST, _FORMAT = "study.json", 1
# A row, and its cycles to solution.
_Run = tuple[dict[str, Any], float]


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


def _read_journal(path: Path, varied: dict[str, list[Any]]) -> Iterator[tuple[int, _Run]]:
    # What follows the last line break is still being written, or was cut short.
    for number, line in enumerate(_read(path).split(b"\n")[:-1], start=1):
        try:
            entry = json.loads(line)
            row = dict(entry["row"])
            if not {"input", "seed"} <= row.keys() or any(row[key] not in varied[key] for key in varied):
                raise ValueError(row)
            cycles = float(row["cycles"]) if is_solved(row) else math.inf
            yield int(entry["run"]), (row, cycles if entry["timed"] else math.nan)
        except (ValueError, KeyError, TypeError) as error:
            raise TraceError(path, f"line {number} is damaged") from error


def _read_runs(folder: Path, varied: dict[str, list[Any]]) -> list[_Run]:
    runs: dict[int, _Run] = {}
    for path in sorted([*folder.glob("runs.jsonl"), *folder.glob("runs.*-of-*.jsonl")]):
        for number, run in _read_journal(path, varied):
            # Journals have no order among themselves, and only failed runs are done again.
            if "error" not in run[0] or number not in runs or "error" in runs[number][0]:
                runs[number] = run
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
    runs = _read_runs(folder, varied)
    return Sweep(folder, planned, fixed, varied, [row for row, _ in runs], [cycles for _, cycles in runs])
