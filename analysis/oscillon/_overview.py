"""The cost and the activity in fine bins over the whole recording, to draw long ranges from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._activity import add_counts, even_edges_ps
from ._index import NodeIndex
from ._tables import Columns, CostCurve, joined
from ._trace import Trace

_FINE_BINS = 1 << 14


def _coarse_edges(edges_ps: NDArray[np.int64], span_ps: range, bins: int) -> NDArray[np.int64] | None:
    """Which of the fine edges within the span make so many bins; None if there are too few."""
    first = int(np.searchsorted(edges_ps, span_ps.start))
    last = int(np.searchsorted(edges_ps, span_ps.stop, "right")) - 1
    return even_edges_ps(range(first, last), bins) if last - first >= bins else None


@dataclass(frozen=True, eq=False)
class CostEnvelope:
    """By bin: the `least` and `most` cost in it, and the `last`. They are NaN before a TSP's first tour."""

    edges_ps: NDArray[np.int64]
    least: NDArray[np.float64]
    most: NDArray[np.float64]
    last: NDArray[np.float64]


def held_costs(trace: Trace, span_ps: range) -> Iterator[CostCurve]:
    """The cost curve, without its opening row if a change or an addition replaces that at once."""
    chunks = trace.iter_cost_curve(span_ps.start / trace.cycle_ps, span_ps.stop / trace.cycle_ps)
    heads = list(islice(chunks, 2))
    if len(heads) == 2 and heads[1].time_ps[0] == span_ps.start and len(heads[0]) == 1:
        del heads[0]
    return chain(heads, chunks)


def cost_steps(trace: Trace, span_ps: range, most: int) -> CostCurve | None:
    """All of `held_costs`, or None if they are more than so many."""
    chunks: list[Columns] = []
    for chunk in held_costs(trace, span_ps):
        chunks.append([chunk.time_ps, chunk.cost])
        if sum(len(times_ps) for times_ps, _ in chunks) > most:
            return None
    return CostCurve(*joined(chunks, np.int64))


def cost_envelope(chunks: Iterable[CostCurve], edges_ps: NDArray[np.int64]) -> CostEnvelope:
    least, most, last = np.full((3, len(edges_ps) - 1), np.nan)
    replaced = np.zeros(len(last), np.bool_)
    for chunk in chunks:
        bins, firsts = np.unique(np.searchsorted(edges_ps, chunk.time_ps, "right") - 1, return_index=True)
        # A cost that ends with its picosecond never held.
        lasts = np.append(np.diff(chunk.time_ps) > 0, True)
        least[bins] = np.fmin(least[bins], np.fmin.reduceat(np.where(lasts, chunk.cost, np.nan), firsts))
        most[bins] = np.fmax(most[bins], np.fmax.reduceat(np.where(lasts, chunk.cost, np.nan), firsts))
        last[bins] = chunk.cost[np.append(firsts[1:], len(chunk)) - 1]
        replaced[bins] |= chunk.time_ps[firsts] == edges_ps[bins]
    last = last[np.maximum.accumulate(np.where(np.isnan(last), 0, np.arange(len(last))))]
    entering = np.where(replaced, np.nan, np.append(np.nan, last[:-1]))
    return CostEnvelope(edges_ps, np.fmin(least, entering), np.fmax(most, entering), last)


class CostOverview:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        whole_ps = trace._span_ps(None, None)
        chunks = held_costs(trace, whole_ps) if whole_ps else iter(())
        self._fine = cost_envelope(chunks, even_edges_ps(whole_ps, _FINE_BINS))

    def envelope(self, span_ps: range, bins: int) -> CostEnvelope:
        """Its edges may leave out less than a bin at either end."""
        fine = self._fine
        if (edges := _coarse_edges(fine.edges_ps, span_ps, bins)) is None:
            return cost_envelope(held_costs(self._trace, span_ps), even_edges_ps(span_ps, bins))
        firsts, end = edges[:-1], edges[-1]
        return CostEnvelope(fine.edges_ps[edges], np.fmin.reduceat(fine.least[:end], firsts),
                            np.fmax.reduceat(fine.most[:end], firsts), fine.last[edges[1:] - 1])


class ActivityOverview:
    """As `activity`, for groups of successive tiles. It must be given each chunk that its index reads."""

    def __init__(self, index: NodeIndex, most_groups: int) -> None:
        self._index, self._trace = index, index.timetable.trace
        self.tiles_per_group = max(-(-self._trace.tile_count // most_groups), 1)
        self._groups = -(-self._trace.tile_count // self.tiles_per_group)
        self._edges_ps = even_edges_ps(index.timetable.span_ps, _FINE_BINS)
        self._counts = np.zeros((len(self._edges_ps) - 1, self._groups), np.int64)

    @cached_property
    def _groups_by_node(self) -> NDArray[Any]:
        """Narrow enough to stay in the cache."""
        return np.asarray(self._trace.tiles // self.tiles_per_group, np.min_scalar_type(self._groups))

    def add(self, chunk: Columns) -> None:
        self._count(self._counts, self._edges_ps, chunk)

    def counts(self, span_ps: range, bins: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Even edges, and `counts[bin, group]` for up to twice so many bins.

        The edges may leave out less than a bin at either end.
        """
        edges = _coarse_edges(self._edges_ps, span_ps, bins)
        if edges is not None and self._index.serves(span_ps):
            step = (edges[-1] - edges[0]) // bins
            edges = np.arange(edges[0] + (edges[-1] - edges[0]) % step // 2, edges[-1] + 1, step)
            return self._edges_ps[edges], np.add.reduceat(self._counts[:edges[-1]], edges[:-1])
        edges_ps = even_edges_ps(span_ps, bins)
        counts = np.zeros((len(edges_ps) - 1, self._groups), np.int64)
        for chunk in self._index.timetable.read(span_ps):
            self._count(counts, edges_ps, chunk)
        return edges_ps, counts

    def _count(self, counts: NDArray[np.int64], edges_ps: NDArray[np.int64], chunk: Columns) -> None:
        add_counts(counts, edges_ps, chunk[0], self._groups_by_node.take(chunk[1]))
