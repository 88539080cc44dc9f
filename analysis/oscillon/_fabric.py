"""A trace's fabric: its links, and what they carried over the whole run."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._store import File
from ._table import Table

_TOPOLOGIES = ("tree", "ideal", "mesh", "torus", "bus")
_ALL_TILES = 2**32 - 1
_OF_LINKS = ("packets", "dropped", "queue_peak", "load", "utilization")
_OF_LEVELS = ("latency_ps", "rate_mhz", "buffer", "loss", "energy_pj")


@dataclass(frozen=True, eq=False)
class Links(Table):
    """Columns by link id. A link carries packets one way, from the station `source` to `target`.

    The stations are the tiles and then the routers; the target of a bus is -1, for all tiles. A station's
    `xy` is its column and row in a mesh or torus, and otherwise the first tile below it and its height.
    """

    topology: str
    source: NDArray[np.int64]
    target: NDArray[np.int64]
    source_xy: NDArray[np.int64]
    target_xy: NDArray[np.int64]
    level: NDArray[np.uint32]
    #: Whether it joins opposite edges of a torus.
    wraps: NDArray[np.bool_]
    packets: NDArray[np.uint64]
    dropped: NDArray[np.uint64]
    queue_peak: NDArray[np.uint64]
    #: Packets a cycle.
    load: NDArray[np.float64]
    #: The share of its time that it spent sending; 0 with no rate limit.
    utilization: NDArray[np.float64]
    latency_ps: NDArray[np.int64]
    rate_mhz: NDArray[np.float64]
    buffer: NDArray[np.uint32]
    loss: NDArray[np.float64]
    energy_pj: NDArray[np.float64]

    def _columns(self) -> dict[str, Any]:
        columns = self._arrays()
        for end in ("source", "target"):
            columns[f"{end}_x"], columns[f"{end}_y"] = columns.pop(f"{end}_xy").T
        return columns


@dataclass(frozen=True, eq=False)
class Latencies(Table):
    """From emissions to their arrivals at tiles with targets, in rising bins that are at most 1% wide."""

    count: NDArray[np.uint64]
    mean_ps: NDArray[np.float64]
    most_ps: NDArray[np.int64]


def read_links(file: File) -> Links:
    count, levels, stations = map(file.rows, ("links/source", "levels/latency_ps", "stations/x"))
    source, target = (file.read(f"links/{end}", count).astype(np.int64) for end in ("source", "target"))
    target[target == _ALL_TILES] = -1
    level = file.read("links/level", count)
    file.require(np.all((np.maximum(source, target) < stations) & (level < levels)), "a link is out of range")
    file.require(0 <= file.integer("topology") < len(_TOPOLOGIES), "its topology is unknown")
    # A last row serves the target -1.
    places = np.full((stations + 1, 2), -1, np.int64)
    places[:-1] = np.column_stack([file.read(f"stations/{axis}", stations) for axis in "xy"])
    return Links(
        _TOPOLOGIES[file.integer("topology")], source, target, places[source], places[target], level,
        file.read("links/wraps", count) != 0,
        **{name: file.read(f"links/{name}", count) for name in _OF_LINKS},
        **{name: file.read(f"levels/{name}", levels)[level] for name in _OF_LEVELS},
    )


def read_latencies(file: File) -> Latencies:
    bins = file.rows("latencies/count")
    return Latencies(*(file.read(f"latencies/{name}", bins) for name in ("count", "mean_ps", "most_ps")))
