"""The oscillators' true phases: from their periods where nothing disturbs them, or else from samples."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import NotRecordedError
from ._manifest import Part
from ._rates import duration_ps
from ._store import damaged
from ._table import data_frame
from ._trace import Nodes, Trace

_UNITS_PER_TURN = 1 << 16
_MOST_READ_AT_ONCE = 1 << 20


@dataclass(frozen=True, eq=False)
class Phases:
    """`turns[i, j]` is the phase of the oscillator of `nodes[j]` at `cycle[i]`. It is linear between rows.

    It is not wrapped: tick k, from 0, falls at k turns.
    """

    nodes: NDArray[np.int64]
    cycle: NDArray[np.float64]
    turns: NDArray[np.float64]

    @property
    def frequencies(self) -> NDArray[np.float64]:
        """By column: the mean ticks a cycle, from the first row to the last."""
        return np.array((self.turns[-1] - self.turns[0]) / (self.cycle[-1] - self.cycle[0]))

    def to_dataframe(self) -> Any:
        """A copy of the turns, as a pandas DataFrame with the cycles as its index and a column by node."""
        return data_frame(self.turns, index=self.cycle, columns=self.nodes)


def disturbances(trace: Trace) -> str:
    """What keeps the oscillators from their own periods, as in "jitter and drift". Empty if nothing does."""
    names = [name for name in ("jitter", "drift", "coupling") if trace.options.get(name)]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def require_phases(trace: Trace) -> None:
    if trace.options["ticks"] != "periodic":
        raise NotRecordedError(trace.folder, "the phase of Poisson ticks can only come from recorded events")
    if disturbances(trace) and not trace._manifest.phase_interval:
        raise NotRecordedError(trace.folder, f"under {disturbances(trace)} the periods do not give the"
                                             " phases, and --record-phases 0 left those out")


def own_frequencies(trace: Trace) -> NDArray[np.float64]:
    """By node id: the ticks a cycle of its oscillator, if nothing disturbed it."""
    return trace.cycle_ps / trace.periods_ps


@dataclass(frozen=True)
class _Stretch:
    """The parts that the ranks wrote side by side, which have their samples at the same cycles."""

    parts: list[Part]
    cycles: NDArray[np.int64]

    def read(self, rows: NDArray[np.int64], ids: NDArray[np.int64]) -> NDArray[np.float64]:
        """These rising rows, with a column for each of the ids."""
        turns, times_found = np.empty((len(rows), len(ids))), np.zeros(len(ids), np.int64)
        for part in self.parts:
            with part.open() as file:
                if not file.has("phases") or not len(nodes := file.read("phases/node")):
                    continue
                file.require_rows("phases/phase", len(self.cycles) * len(nodes))
                order = np.argsort(nodes)
                columns = order[np.searchsorted(nodes, ids, sorter=order).clip(max=len(nodes) - 1)]
                held = nodes[columns] == ids
                times_found += held
                for run in _runs(rows, max(_MOST_READ_AT_ONCE // len(nodes), 1)) if held.any() else ():
                    first, end = int(rows[run.start]), int(rows[run.stop - 1]) + 1
                    block = file.read_range("phases/phase", first * len(nodes), end * len(nodes))
                    turns[run, held] = block.reshape(-1, len(nodes))[:, columns[held]] / _UNITS_PER_TURN
        if (times_found != 1).any():
            raise damaged(self.parts[0].path, "it and the parts beside it lack one phase for each node")
        return turns


def _runs(rows: NDArray[np.int64], longest: int) -> Iterator[slice]:
    """Slices in which the rows follow each other without a gap."""
    starts = np.flatnonzero(np.diff(rows, prepend=-2) != 1).tolist()
    for start, stop in zip(starts, starts[1:] + [len(rows)]):
        yield from (slice(first, min(first + longest, stop)) for first in range(start, stop, longest))


def _stretches(trace: Trace, span_ps: range) -> Iterator[_Stretch]:
    """Those that meet the span, and the one before them, which holds the sample at their start."""
    start_ps = trace._parts("values", span_ps)[0].begin_cycle * trace.cycle_ps
    parts = trace._parts("values", range(start_ps - 1, span_ps.stop))
    for beside in (list(group) for _, group in groupby(parts, lambda part: part.begin_cycle)):
        for part in beside:
            with part.open() as file:
                if file.has("phases"):
                    yield _Stretch(beside, file.read("phases/cycle"))
                    break


def _find_samples(trace: Trace, span_ps: range) -> tuple[list[_Stretch], NDArray[np.int64], int, int]:
    """The stretches, all their cycles, and the rows of the nearest two that enclose the span."""
    stretches = list(_stretches(trace, span_ps))
    cycles = np.concatenate([np.empty(0, np.int64), *(stretch.cycles for stretch in stretches)])
    times_ps = cycles * trace.cycle_ps
    first = int(np.searchsorted(times_ps, span_ps.start, "right")) - 1
    last = int(np.searchsorted(times_ps, span_ps.stop))
    if first < 0 or last == len(cycles) or (np.diff(cycles) <= 0).any():
        raise damaged(trace.folder / "manifest.h5", "its parts' phases do not cover its cycles in order")
    return stretches, cycles, first, last


def samples_around(trace: Trace, span_ps: range) -> list[int]:
    """The picoseconds of the samples that give the phases of this span. The outer two may lie outside it."""
    require_phases(trace)
    _, cycles, first, last = _find_samples(trace, span_ps)
    return [cycle * trace.cycle_ps for cycle in cycles[first:last + 1].tolist()]


def _sampled(trace: Trace, span_ps: range, ids: NDArray[np.int64], most_rows: int | None) -> Phases:
    trace._recorded_ids(ids)
    stretches, cycles, first, last = _find_samples(trace, span_ps)
    # The two rows at each end always stay, so that the ends do not depend on the step.
    step = -(-(last - first) // most_rows) if most_rows else 1
    rows = np.unique([*range(first, last, step), first + 1, last - 1, last])
    starts = np.cumsum([0, *(len(stretch.cycles) for stretch in stretches)])
    by_stretch = np.split(rows, np.searchsorted(rows, starts[1:-1]))
    turns = np.concatenate([stretch.read(its - start, ids)
                            for stretch, start, its in zip(stretches, starts, by_stretch) if len(its)])
    cycle = cycles[rows].astype(np.float64)
    for end, inner, time_ps in ((0, 1, span_ps.start), (-1, -2, span_ps.stop)):
        share = (time_ps / trace.cycle_ps - cycle[end]) / (cycle[inner] - cycle[end])
        turns[end] += share * (turns[inner] - turns[end])
        cycle[end] = time_ps / trace.cycle_ps
    return Phases(ids, cycle, turns)


def phases_in(trace: Trace, span_ps: range, ids: NDArray[np.int64], most_rows: int | None = None) -> Phases:
    """Over a recorded span that is not empty. With `most_rows`, about so many samples, evenly spaced."""
    require_phases(trace)
    if disturbances(trace):
        return _sampled(trace, span_ps, ids, most_rows)
    ends_ps = np.array([span_ps.start, span_ps.stop])
    turns = np.subtract.outer(ends_ps, trace.phases_ps[ids]) / trace.periods_ps[ids]
    return Phases(ids, ends_ps / trace.cycle_ps, turns)


def oscillator_phases(
    trace: Trace, from_cycle: float | None = None, to_cycle: float | None = None, nodes: Nodes | None = None
) -> Phases:
    """The true phases of these nodes' oscillators, by default the recorded ones, awake or asleep.

    There is a row for each end of the range. Under jitter, drift or coupling there is also one for each of
    the trace's samples between them; other oscillators need none. Poisson ticks raise NotRecordedError.
    """
    ids = trace.recorded_nodes if nodes is None else trace.node_ids(nodes)
    duration_ps(trace, from_cycle, to_cycle)
    return phases_in(trace, trace._span_ps(from_cycle, to_cycle), ids)
