"""The tours of a TSP run, from its value changes: each change is one firing of a node."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import NotRecordedError
from ._layout import tour_steps
from ._problem import Tsp
from ._table import Table
from ._trace import Trace


@dataclass(frozen=True, eq=False)
class Tours(Table):
    """Valid tours in the order in which they were made."""

    #: When the completion node fired.
    time_ps: NDArray[np.int64]
    #: A row for each tour, which starts at city 0.
    cities: NDArray[np.uint16]
    length: NDArray[np.int64]

    def _columns(self) -> dict[str, Any]:
        """A tour's cities are a tuple, so that tours can be grouped and counted."""
        return {**self._arrays(), "cities": list(map(tuple, self.cities.tolist()))}


def _problem_of(trace: Trace) -> Tsp:
    if not isinstance(trace.problem, Tsp):
        raise NotRecordedError(trace.folder, "this is no run on a TSP, so it has no tours")
    return trace.problem


def _chunks(trace: Trace, tsp: Tsp) -> Iterator[Tours]:
    origin, destination = tour_steps(tsp.cities).T
    completion, steps = len(origin), tsp.cities - 1
    # A recording that starts late may have missed the start of its first tour.
    is_whole = trace.recorded_cycles.start == 0
    unfinished: NDArray[np.uint32] = np.empty(0, np.uint32)
    for changes in trace.iter_value_changes(nodes=np.arange(trace.node_count)):
        fired = np.concatenate((unfinished, changes.node))
        ends = np.flatnonzero(fired == completion)
        times_ps = changes.time_ps[ends - len(unfinished)]
        fits = np.diff(ends, prepend=-1) == tsp.cities
        if len(ends):
            fits[0] &= is_whole
            is_whole = True
        # One edge too many is enough to spoil a tour.
        unfinished = fired[ends[-1] + 1 if len(ends) else 0:][:tsp.cities]

        edges = fired[ends[fits, np.newaxis] + np.arange(-steps, 0)]
        cities = np.pad(destination[edges], ((0, 0), (1, 0)))
        is_path = (origin[edges] == cities[:, :-1]).all(axis=1)
        is_valid = is_path & (np.sort(cities) == np.arange(tsp.cities)).all(axis=1)
        if len(cities := cities[is_valid]):
            length = tsp.distances[cities, np.roll(cities, -1, axis=1)].sum(axis=1, dtype=np.int64)
            yield Tours(times_ps[fits][is_valid], cities, length)


def iter_tours(trace: Trace) -> Iterator[Tours]:
    """As `tours`, in chunks of bounded size."""
    return _chunks(trace, _problem_of(trace))


def tours(trace: Trace) -> Tours:
    """Every valid tour of the recorded cycles. It needs the value changes of all nodes."""
    none = np.empty(0, np.int64)
    chunks = [Tours(none, np.empty((0, _problem_of(trace).cities), np.uint16), none), *iter_tours(trace)]
    return Tours(np.concatenate([chunk.time_ps for chunk in chunks]),
                 np.concatenate([chunk.cities for chunk in chunks]),
                 np.concatenate([chunk.length for chunk in chunks]))
