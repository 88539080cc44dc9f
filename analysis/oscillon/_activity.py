"""How activity moves over the tiles and the links in time."""

import operator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._rates import duration_ps
from ._table import Table
from ._tables import Packets
from ._trace import Trace


@dataclass(frozen=True, eq=False)
class _Binned(Table):
    #: Bin i is `[edges_ps[i], edges_ps[i + 1])`.
    edges_ps: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.edges_ps) - 1

    def _long_form(self, place: str, **matrices: NDArray[np.int64]) -> dict[str, Any]:
        """A row for each bin and place."""
        bins, places = np.indices(next(iter(matrices.values())).shape).reshape(2, -1)
        columns = {"from_ps": self.edges_ps[bins], "to_ps": self.edges_ps[bins + 1], place: places}
        return columns | {name: matrix.ravel() for name, matrix in matrices.items()}


@dataclass(frozen=True, eq=False)
class Activity(_Binned):
    """`counts[bin, tile]` counts the recorded nodes' emissions, or their changes if `source` is "values"."""

    counts: NDArray[np.int64]
    source: str

    def _columns(self) -> dict[str, Any]:
        return self._long_form("tile", counts=self.counts)


@dataclass(frozen=True, eq=False)
class LinkActivity(_Binned):
    """`packets[bin, link]` were sent, and `dropped[bin, link]` lost or turned away, as in `Links`."""

    packets: NDArray[np.int64]
    dropped: NDArray[np.int64]

    def _columns(self) -> dict[str, Any]:
        return self._long_form("link", packets=self.packets, dropped=self.dropped)


def even_edges_ps(span_ps: range, bins: int) -> NDArray[np.int64]:
    """Bins that differ by at most a picosecond. There are fewer if the span has fewer picoseconds."""
    if operator.index(bins) < 1:
        raise ValueError("there must be at least 1 bin")
    bins = min(bins, max(len(span_ps), 1))
    whole_ps, rest_ps = divmod(len(span_ps), bins)
    edges = np.arange(bins + 1)
    return np.asarray(span_ps.start + edges * whole_ps + edges * rest_ps // bins, np.int64)


def add_counts(counts: NDArray[np.int64], edges_ps: NDArray[np.int64], time_ps: NDArray[np.int64],
               place: NDArray[Any]) -> None:
    """Counts rows into `counts[bin, place]`. Their times rise, and lie within the edges."""
    if len(time_ps):
        first, last = np.searchsorted(edges_ps, time_ps[[0, -1]], "right") - 1
        touched = counts[first:last + 1]
        rows = np.diff(np.searchsorted(time_ps, edges_ps[first:last + 2]))
        cells = np.repeat(np.arange(len(touched)) * counts.shape[1], rows) + place
        touched += np.bincount(cells, minlength=touched.size).reshape(touched.shape)


def _edges_ps(trace: Trace, from_cycle: float | None, to_cycle: float | None, bins: int) -> NDArray[np.int64]:
    duration_ps(trace, from_cycle, to_cycle)
    return even_edges_ps(trace._span_ps(from_cycle, to_cycle), bins)


def activity(
    trace: Trace, from_cycle: float | None = None, to_cycle: float | None = None, bins: int = 100
) -> Activity:
    """The events by time and tile, or the value changes if the trace has no events."""
    edges_ps = _edges_ps(trace, from_cycle, to_cycle, bins)
    source = "values" if trace.level == "values" else "events"
    counts = np.zeros((len(edges_ps) - 1, trace.tile_count), np.int64)
    for time_ps, node, _ in trace._read(source, from_cycle, to_cycle, None):
        add_counts(counts, edges_ps, time_ps, trace.tiles[node])
    return Activity(edges_ps, counts, source)


def link_activity(
    trace: Trace, from_cycle: float | None = None, to_cycle: float | None = None, bins: int = 100
) -> LinkActivity:
    """The recorded packets by link, and by the time at which their fate was settled.

    An unfinished trace does not list its links, so its columns end with the last link that was used.
    """
    chunks = trace.iter_packets(from_cycle, to_cycle)
    edges_ps = _edges_ps(trace, from_cycle, to_cycle, bins)
    counts = np.zeros((2, len(edges_ps) - 1, len(trace.links) if trace.has_links else 0), np.int64)
    for chunk in chunks:
        if (lacking := int(chunk.link.max()) + 1 - counts.shape[2]) > 0:
            counts = np.pad(counts, ((0, 0), (0, 0), (0, lacking)))
        for matrix, rows in zip(counts, (chunk.fate != Packets.DROPPED, chunk.fate != Packets.CARRIED)):
            add_counts(matrix, edges_ps, chunk.time_ps[rows], chunk.link[rows])
    return LinkActivity(edges_ps, *counts)
