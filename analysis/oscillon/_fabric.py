"""A trace's fabric: its tiers, stations and links, and what they carried over the whole run."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._store import File
from ._table import Table

_TOPOLOGIES = ("tree", "ideal", "mesh", "torus", "bus", "graph", "tiers")
_CAUSES = ("rate", "credits", "bursts", "none")
_ALL_TILES = 2**32 - 1
_OF_LINKS = ("packets", "dropped", "queue_peak", "load", "utilization")
_SETTINGS = ("latency_ps", "rate_mhz", "buffer", "loss", "energy_pj")
_OF_NEWER_LINKS = ("stall", "source_drops", "buffer_drops", "peak_load")
GRIDS = ("mesh", "torus")


@dataclass(frozen=True, eq=False)
class Links(Table):
    """Columns by link id. A link carries packets one way, from the station `source` to `target`.

    The stations are the tiles and then the routers; the target of a bus is -1, for all tiles. A station's
    `xy` is its `x` and `y` in `Stations`. A column that the trace does not know is None.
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
    tier: NDArray[np.uint32]
    dead: NDArray[np.bool_]
    #: The share of its time that it had a packet ready and no credit.
    stall: NDArray[np.float64] | None
    #: Among the dropped: those that the source queue before it, and the buffer at its end, turned away.
    source_drops: NDArray[np.uint64] | None
    buffer_drops: NDArray[np.uint64] | None
    #: Packets a cycle in its busiest interval of --link-interval.
    peak_load: NDArray[np.float64] | None

    def _columns(self) -> dict[str, Any]:
        columns = self._arrays()
        for end in ("source", "target"):
            columns[f"{end}_x"], columns[f"{end}_y"] = columns.pop(f"{end}_xy").T
        return columns


@dataclass(frozen=True, eq=False)
class Stations(Table):
    """Columns by station: the tiles, and then the routers.

    In a mesh, a torus or a fabric of tiers, `x` and `y` are the column and row of a tile, or of a router's
    first tile. Otherwise they are the first tile below the station, and its height.
    """

    x: NDArray[np.uint32]
    y: NDArray[np.uint32]
    #: The lowest that it belongs to.
    tier: NDArray[np.uint32]
    dead: NDArray[np.bool_]
    table_entries: NDArray[np.uint64] | None


@dataclass(frozen=True, eq=False)
class Tiers(Table):
    """Columns by tier, from the tiles upward. A plain topology is one. With no links there are none."""

    topology: NDArray[np.str_]
    #: Of one unit: tiles, or units of the tier below.
    members: NDArray[np.uint32]
    #: The columns and rows in which those lie; 0 in a plain topology that is no grid.
    width: NDArray[np.uint32]
    height: NDArray[np.uint32]
    joins_edges: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class IntervalLoads(Table):
    """By stretch of the run and level: packets a cycle on the busiest link in its busiest interval."""

    from_cycle: NDArray[np.int64]
    to_cycle: NDArray[np.int64]
    level: NDArray[np.int64]
    peak_load: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Latencies(Table):
    """From emissions to their arrivals at tiles with targets, in rising bins that are at most 1% wide."""

    count: NDArray[np.uint64]
    mean_ps: NDArray[np.float64]
    most_ps: NDArray[np.int64]


class Bottleneck(NamedTuple):
    """The link that limits a fabric with a rate."""

    link: int
    #: "rate", "credits", "bursts", or "none" if it keeps up.
    cause: str
    #: For its full rate, where its credits do not allow that.
    buffer_needed: int | None


class DropSite(NamedTuple):
    """Where full queues turned the most packets away: a tile's source queue, or a router's buffers."""

    station: int
    packets: int


def is_of_format_1(file: File) -> bool:
    """That knew only plain topologies without faults, and counted less."""
    return file.integer("format_version") == 1


def _topology(file: File, number: int) -> str:
    file.require(0 <= number < len(_TOPOLOGIES), "its topology is unknown")
    return _TOPOLOGIES[number]


def _tier_and_dead(file: File, group: str, count: int) -> tuple[NDArray[np.uint32], NDArray[np.bool_]]:
    if is_of_format_1(file):
        return np.zeros(count, np.uint32), np.zeros(count, np.bool_)
    tier = file.read(f"{group}/tier", count)
    file.require(np.all(tier < max(file.rows("tiers/members"), 1)), "a tier is out of range")
    return tier, file.read(f"{group}/dead", count) != 0


def _if_known(file: File, name: str, count: int) -> NDArray[Any] | None:
    return file.read(name, count) if file.has(name) else None


def read_stations(file: File) -> Stations:
    count = file.rows("stations/x")
    x, y = (file.read(f"stations/{axis}", count) for axis in "xy")
    entries = _if_known(file, "stations/table_entries", count)
    return Stations(x, y, *_tier_and_dead(file, "stations", count), entries)


def read_links(file: File) -> Links:
    count, levels, stations = map(file.rows, ("links/source", "levels/latency_ps", "stations/x"))
    source, target = (file.read(f"links/{end}", count).astype(np.int64) for end in ("source", "target"))
    target[target == _ALL_TILES] = -1
    level = file.read("links/level", count)
    file.require(np.all((np.maximum(source, target) < stations) & (level < levels)), "a link is out of range")
    # A last row serves the target -1.
    places = np.full((stations + 1, 2), -1, np.int64)
    places[:-1] = np.column_stack([file.read(f"stations/{axis}", stations) for axis in "xy"])
    columns: dict[str, Any] = {name: file.read(f"links/{name}", count) for name in _OF_LINKS}
    columns |= {name: _if_known(file, f"links/{name}", count) for name in _OF_NEWER_LINKS}
    for name in _SETTINGS:
        columns[name] = (file.read(f"levels/{name}", levels)[level] if is_of_format_1(file) else
                         file.read(f"links/{name}", count))
    columns["tier"], columns["dead"] = _tier_and_dead(file, "links", count)
    return Links(_topology(file, file.integer("topology")), source, target, places[source], places[target],
                 level, file.read("links/wraps", count) != 0, **columns)


def read_tiers(file: File, tiles: int) -> Tiers:
    if is_of_format_1(file):
        count, topology = min(file.rows("links/source"), 1), _topology(file, file.integer("topology"))
        sides = [file.read(f"stations/{axis}").max() + 1 if topology in GRIDS else 0 for axis in "xy"]
        members, width, height = (np.full(count, size, np.uint32) for size in (tiles, *sides))
        return Tiers(np.full(count, topology), members, width, height, np.zeros(count, np.bool_))
    numbers = file.read("tiers/topology").tolist()
    members, width, height, joins_edges = (file.read(f"tiers/{name}", len(numbers))
                                           for name in ("members", "width", "height", "joins_edges"))
    topologies = np.array([_topology(file, number) for number in numbers], np.str_)
    return Tiers(topologies, members, width, height, joins_edges != 0)


def read_interval_loads(file: File, end_cycle: int) -> IntervalLoads | None:
    if not file.has("intervals/peak_load"):
        return None
    loads, cycles = file.read("intervals/peak_load"), file.integer("interval_cycles")
    row, level = np.divmod(np.arange(len(loads)), max(file.rows("levels/latency_ps"), 1))
    return IntervalLoads(row * cycles, np.minimum((row + 1) * cycles, end_cycle), level, loads)


def read_bottleneck(file: File) -> Bottleneck | None:
    if not file.has_attribute("bottleneck_link"):
        return None
    link, cause = file.integer("bottleneck_link"), file.integer("bottleneck_cause")
    file.require(0 <= link < file.rows("links/source"), "its bottleneck is no link")
    file.require(0 <= cause < len(_CAUSES), "its bottleneck's cause is unknown")
    return Bottleneck(link, _CAUSES[cause], file.integer("buffer_needed") or None)


def read_drop_site(file: File) -> DropSite | None:
    if not file.has_attribute("drop_station"):
        return None
    return DropSite(file.integer("drop_station"), file.integer("drop_packets"))


def read_energy(file: File) -> dict[str, float]:
    parts = {name: file.read(f"energy/{name}", 1).item() for name in ("links", "lookups", "nodes", "static")}
    return parts | {"total": sum(parts.values())}


def read_latencies(file: File) -> Latencies:
    bins = file.rows("latencies/count")
    return Latencies(*(file.read(f"latencies/{name}", bins) for name in ("count", "mean_ps", "most_ps")))
