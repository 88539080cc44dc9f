"""Mean phase coherence: equation 5 of Mostafa, Müller and Indiveri (Nature Communications 6:8941, 2015)."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._errors import NotRecordedError
from ._rates import duration_ps
from ._table import data_frame
from ._tables import Events
from ._trace import Nodes, Trace

Source = Literal["events", "periods"]


@dataclass(frozen=True, eq=False)
class Coherence:
    """`matrix[i, j]` runs from 0, where `nodes[i]` and `nodes[j]` drift apart, to 1, where they are locked.

    From events, a pair is measured over the time in which both have a phase: between the first and the
    last event of each. It is NaN if there is no such time.
    """

    nodes: NDArray[np.int64]
    matrix: NDArray[np.float64]
    source: Source

    def to_dataframe(self) -> Any:
        """A copy of the matrix, as a pandas DataFrame with the nodes as its index and its columns."""
        return data_frame(self.matrix, index=self.nodes, columns=self.nodes)


def _of_pair(one_ps: NDArray[np.int64], other_ps: NDArray[np.int64]) -> float:
    """The integral is exact: between two events of either node, the phase difference is linear."""
    if min(len(one_ps), len(other_ps)) < 2:
        return np.nan
    begin_ps, end_ps = max(one_ps[0], other_ps[0]), min(one_ps[-1], other_ps[-1])
    if end_ps <= begin_ps:
        return np.nan
    knots_ps = np.sort(np.concatenate((one_ps, other_ps)), kind="stable").clip(begin_ps, end_ps)
    one, other = (np.interp(knots_ps, times, np.arange(len(times))) for times in (one_ps, other_ps))
    turns = one - other
    means = np.exp(1j * np.pi * (turns[1:] + turns[:-1])) * np.sinc(np.diff(turns))
    return min(float(abs(np.sum(means * np.diff(knots_ps))) / (end_ps - begin_ps)), 1.0)


def coherence_of_events(events: Events, ids: NDArray[np.int64]) -> Coherence:
    # Emissions in one picosecond count as one event. Times from the first stay exact as floats.
    times_ps = events.time_ps - events.time_ps[:1]
    trains = [np.unique(times_ps[events.node == node]) for node in ids]
    matrix = np.empty((len(ids), len(ids)))
    for i, j in combinations_with_replacement(range(len(ids)), 2):
        matrix[i, j] = matrix[j, i] = _of_pair(trains[i], trains[j])
    return Coherence(ids, matrix, "events")


def phase_coherence(
    trace: Trace,
    nodes: Nodes,
    from_cycle: float | None = None,
    to_cycle: float | None = None,
    source: Source | None = None,
) -> Coherence:
    """The mean phase coherence of each pair of these nodes. The work grows with the square of their number.

    From "events", a node's phase rises linearly by one turn from each of its events to the next. From
    "periods", it is that of the node's oscillator, which nothing can disturb. The default is "events"
    where the trace has them.
    """
    if source not in (None, "events", "periods"):
        raise ValueError(f"the source must be 'events' or 'periods', not {source!r}")
    ids = trace.node_ids(nodes)
    length_ps = duration_ps(trace, from_cycle, to_cycle)
    if source == "events" or (source is None and trace.level != "values"):
        return coherence_of_events(trace.events(from_cycle, to_cycle, ids), ids)
    if trace.options["ticks"] != "periodic":
        raise NotRecordedError(trace.folder, "the phase of Poisson ticks can only come from recorded events")
    turns = length_ps / trace.periods_ps[ids]
    return Coherence(ids, np.abs(np.sinc(np.subtract.outer(turns, turns))), "periods")
