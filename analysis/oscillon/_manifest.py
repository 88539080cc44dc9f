"""The manifest of a trace, and the parts that it lists."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import TraceError
from ._store import File, damaged

LEVELS = ("values", "events", "packets")


def _require_size(path: Path, size_bytes: int, open_file: Callable[[], File]) -> None:
    """Checks the size alone, so that opening a long trace stays quick."""
    size = path.stat().st_size if path.is_file() else None
    if size != size_bytes:
        # Opening it may find a more telling cause, such as a newer format.
        with open_file():
            raise damaged(path, f"it has {size} bytes, and the manifest says {size_bytes}")


@dataclass(frozen=True)
class Part:
    path: Path
    holds: str
    rank: int
    begin_cycle: int
    end_cycle: int
    rows: int
    size_bytes: int
    fingerprint: int

    def open(self) -> File:
        file = File(self.path, f"oscillon trace {self.holds}", self.fingerprint)
        try:
            file.require_rows(f"{self.holds}/time_ps", self.rows)
        except TraceError:
            file.__exit__()
            raise
        return file

    def follows(self, other: "Part") -> bool:
        if self.holds != other.holds:
            return LEVELS.index(self.holds) > LEVELS.index(other.holds)
        if (self.begin_cycle, self.end_cycle) == (other.begin_cycle, other.end_cycle):
            return self.rank > other.rank
        return self.begin_cycle >= other.end_cycle


@dataclass(frozen=True)
class Manifest:
    level: str
    cycle_ps: int
    end_cycle: int
    recorded_cycles: range
    #: Empty for all nodes.
    node_filter: list[range]
    #: The cycles between samples of the oscillators' phases. 0 if there are none.
    phase_interval: int
    complete: bool
    options: dict[str, Any]
    result: dict[str, Any] | None
    start_fingerprint: int
    parts: list[Part]
    fabric_path: Path
    #: 0 if the trace has no such file.
    fabric_bytes: int
    fabric_fingerprint: int

    def open_fabric(self) -> File:
        return File(self.fabric_path, "oscillon trace fabric", self.fabric_fingerprint)


def _read_parts(file: File) -> list[Part]:
    count = file.rows("parts/holds")
    names = ("holds", "rank", "begin_cycle", "end_cycle", "rows", "bytes", "fingerprint")
    parts = []
    for holds, rank, begin, *rest in zip(*(file.read(f"parts/{name}", count).tolist() for name in names)):
        file.require(holds < len(LEVELS), "it lists a part of an unknown kind")
        path = file.path.with_name(f"{LEVELS[holds]}-{begin:012}-{rank:04}.h5")
        parts.append(Part(path, LEVELS[holds], rank, begin, *rest))
    in_order = all(part.follows(previous) for previous, part in zip(parts, parts[1:]))
    file.require(in_order, "its parts overlap or are out of order")
    return parts


def read_manifest(folder: Path) -> Manifest:
    path = folder / "manifest.h5"
    if not folder.exists():
        raise TraceError(folder, "there is no such trace folder")
    if not path.exists():
        raise TraceError(folder, f"this is not a trace folder: it has no {path.name}")
    with File(path, "oscillon trace manifest") as file:
        first, last, end = (file.integer(f"{name}_cycle") for name in ("from", "to", "end"))
        filter_firsts = file.read("node_filter/first").tolist()
        filter_ends = file.read("node_filter/end", len(filter_firsts)).tolist()
        manifest = Manifest(
            level=file.string("level"),
            cycle_ps=file.integer("cycle_ps"),
            end_cycle=end,
            recorded_cycles=range(first, max(first, end if last < 0 else min(last, end))),
            node_filter=list(map(range, filter_firsts, filter_ends)),
            phase_interval=file.integer("phase_interval") if file.has_attribute("phase_interval") else 0,
            complete=file.integer("complete") == 1,
            options=file.json_object("options_json"),
            result=file.json_object("result_json") or None,
            start_fingerprint=file.integer("start_fingerprint"),
            parts=_read_parts(file),
            fabric_path=folder / "fabric.h5",
            fabric_bytes=file.integer("fabric_bytes"),
            fabric_fingerprint=file.integer("fabric_fingerprint"),
        )
        file.require(manifest.level in LEVELS, f"its level is {manifest.level!r}")
        file.require(manifest.cycle_ps > 0, "its cycle has no length")
    for part in manifest.parts:
        _require_size(part.path, part.size_bytes, part.open)
    if manifest.fabric_bytes:
        _require_size(manifest.fabric_path, manifest.fabric_bytes, manifest.open_fabric)
    return manifest
