"""Mean phase coherence: equation 5 of Mostafa, Müller and Indiveri (Nature Communications 6:8941, 2015)."""

import math
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from ._errors import NotRecordedError
from ._phases import Phases, disturbances, phases_in, require_phases
from ._rates import duration_ps
from ._table import data_frame
from ._tables import Events
from ._trace import Nodes, Trace

Source = Literal["events", "periods", "phases"]

_MOST_TURNS_A_PIECE = 8
_MOST_PHASORS_AT_ONCE, _BAND_ROWS = 1 << 18, 128


@dataclass(frozen=True, eq=False)
class Coherence:
    """`matrix[i, j]` runs from 0, where `nodes[i]` and `nodes[j]` pass through all phase relations, to 1.

    At 1 they kept one relation: they are locked, or too close in frequency to have parted in the time.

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


def coherence_of_periods(trace: Trace, ids: NDArray[np.int64], length_ps: int) -> Coherence:
    """That of oscillators which keep their own periods, whether or not this run's did."""
    turns = length_ps / trace.periods_ps[ids]
    return Coherence(ids, np.abs(np.sinc(np.subtract.outer(turns, turns))), "periods")


def _gauss_rule(turns: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Places from 0 to 1 and weights, which give to about 1e-5 the mean of a phasor that turns so often."""
    pieces = max(math.ceil(turns / _MOST_TURNS_A_PIECE), 1)
    legendre: Any = np.polynomial.legendre
    places, weights = legendre.leggauss(3 + math.ceil(2.4 * turns / pieces))
    places = np.add.outer(np.arange(pieces), (places + 1) / 2).ravel()
    return places / pieces, np.tile(weights, pieces) / (2 * pieces)


def coherence_of_phases(phases: Phases) -> Coherence:
    """By quadrature between the samples, which makes the integrals of all pairs one product of matrices."""
    count, rises = len(phases.nodes), np.diff(phases.turns, axis=0)
    lengths = np.diff(phases.cycle) / (phases.cycle[-1] - phases.cycle[0])
    places, weights = _gauss_rule(np.ptp(rises, axis=1).max() if count else 0)
    sums = np.zeros((count, count), np.complex128)
    total, at_once = len(lengths) * len(places), _MOST_PHASORS_AT_ONCE // (count + 1) + 1
    for first in range(0, total, at_once):
        row, point = np.divmod(np.arange(first, min(first + at_once, total)), len(places))
        phasors = np.exp(2j * np.pi * (phases.turns[row] + rises[row] * places[point, None]))
        weighted = phasors.conj() * (lengths[row] * weights[point])[:, None]
        # The matrix is symmetric, so each band begins at the diagonal.
        for top in range(0, count, _BAND_ROWS):
            sums[top:top + _BAND_ROWS, top:] += weighted[:, top:top + _BAND_ROWS].T @ phasors[:, top:]
    upper = np.triu(np.abs(sums).clip(max=1))
    return Coherence(phases.nodes, np.maximum(upper, upper.T), "phases")


def phase_coherence(
    trace: Trace,
    nodes: Nodes,
    from_cycle: float | None = None,
    to_cycle: float | None = None,
    source: Source | None = None,
) -> Coherence:
    """The mean phase coherence of each pair of these nodes. The work grows with the square of their number.

    From "events", a node's phase rises linearly by one turn from each of its events to the next. From
    "phases", it is that of the node's oscillator, as `oscillator_phases` gives it. "periods" is the same for
    oscillators that keep their periods, and raises NotRecordedError under jitter, drift or coupling.

    The default is "events" where the trace has them, or else "periods" where they hold, or else "phases".
    """
    if source not in (None, *get_args(Source)):
        raise ValueError(f"the source must be 'events', 'periods' or 'phases', not {source!r}")
    ids = trace.node_ids(nodes)
    length_ps = duration_ps(trace, from_cycle, to_cycle)
    if source == "events" or (source is None and trace.level != "values"):
        return coherence_of_events(trace.events(from_cycle, to_cycle, ids), ids)
    require_phases(trace)
    if not disturbances(trace):
        return replace(coherence_of_periods(trace, ids, length_ps), source=source or "periods")
    if source == "periods":
        raise NotRecordedError(trace.folder, f"under {disturbances(trace)} the periods do not give the"
                                             " phases; use source='phases'")
    return coherence_of_phases(phases_in(trace, trace._span_ps(from_cycle, to_cycle), ids))
