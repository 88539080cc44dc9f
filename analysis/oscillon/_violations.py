"""Which constraints were violated, for how long and how often."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._constraints import constraints_of
from ._ranking import greatest
from ._rates import duration_ps
from ._spells import Spells, iter_spells, joined_spells
from ._table import Table
from ._trace import Trace


@dataclass(frozen=True, eq=False)
class Violations(Table):
    """By `constraint`: the `share` of a range for which it was in force and violated, and how many `times`.

    A spell that was under way as the range began counts as one time. The shares add up to the mean cost.
    """

    constraint: NDArray[np.int64]
    share: NDArray[np.float64]
    times: NDArray[np.int64]

    def worst(self, count: int = 10) -> "Violations":
        """The rows with the greatest shares, greatest first. Constraints that always held are left out."""
        if count < 0:
            raise ValueError("the count must not be negative")
        rows = greatest(self.share, count)
        return Violations(self.constraint[rows], self.share[rows], self.times[rows])


def tally(trace: Trace, chunks: Iterable[Spells], length_ps: int) -> Violations:
    count = len(constraints_of(trace))
    violated_ps, times = np.zeros(count), np.zeros(count, np.int64)
    for constraint, begin_ps, end_ps in chunks:
        violated_ps += np.bincount(constraint, end_ps - begin_ps, count)
        times += np.bincount(constraint, minlength=count)
    return Violations(np.arange(count), violated_ps / length_ps, times)


def violations(trace: Trace, from_cycle: float | None = None, to_cycle: float | None = None) -> Violations:
    """A row for each of `constraints_of(trace)`. It needs the value changes of all their variables."""
    length_ps = duration_ps(trace, from_cycle, to_cycle)
    return tally(trace, iter_spells(trace, trace._span_ps(from_cycle, to_cycle)), length_ps)


class ViolationHistory:
    """Replays the whole recording once, to answer for many ranges. It keeps 24 bytes for each spell."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._chunks = [chunk for chunk in iter_spells(trace, trace._span_ps(None, None)) if len(chunk[0])]
        self._reach_ps = [(chunk.begin_ps.min(), chunk.end_ps.max()) for chunk in self._chunks]

    def violations(self, from_cycle: float | None = None, to_cycle: float | None = None) -> Violations:
        """As the function of this name."""
        length_ps = duration_ps(self._trace, from_cycle, to_cycle)
        return tally(self._trace, [self.spells(from_cycle, to_cycle)], length_ps)

    def spells(self, from_cycle: float | None = None, to_cycle: float | None = None) -> Spells:
        """Those that meet the range, cut to it. Each constraint's come in the order of time."""
        span_ps = self._trace._span_ps(from_cycle, to_cycle)
        pieces = []
        for chunk, (first_ps, last_ps) in zip(self._chunks, self._reach_ps):
            if first_ps < span_ps.stop and last_ps > span_ps.start:
                begin_ps = np.maximum(chunk.begin_ps, span_ps.start)
                end_ps = np.minimum(chunk.end_ps, span_ps.stop)
                kept = begin_ps < end_ps
                pieces.append(Spells(chunk.constraint[kept], begin_ps[kept], end_ps[kept]))
        return joined_spells(pieces)
