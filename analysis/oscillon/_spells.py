"""Replays value changes over the constraints, to find each unbroken spell for which one was violated.

As for the cost, only the state at the end of a picosecond counts.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._constraints import Constraints, constraints_of
from ._errors import NotRecordedError
from ._problem import Cnf, Graph, Tsp
from ._tables import Columns, joined
from ._trace import Trace

#: About how many pairs of a change and a constraint are sorted at once. So few stay in the cache.
PAIRS_PER_BATCH = 1 << 17


class Spells(NamedTuple):
    """`constraint[i]` was violated over `[begin_ps[i], end_ps[i])`."""

    constraint: NDArray[np.int64]
    begin_ps: NDArray[np.int64]
    end_ps: NDArray[np.int64]


def joined_spells(chunks: Iterable[Spells]) -> Spells:
    return Spells(*joined(map(list, chunks), np.int64, np.int64))


def _run_edges(keys: NDArray[Any]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which rows begin a run of equal keys, and which end one."""
    edges = np.ones(len(keys) + 1, np.bool_)
    edges[1:-1] = keys[1:] != keys[:-1]
    return edges[:-1], edges[1:]


def _exchange(state: NDArray[np.int64], keys: NDArray[Any], new: NDArray[Any]) -> NDArray[np.int64]:
    """Does `old, state[key] = state[key], new` for each row in turn. Equal keys must be side by side."""
    is_first, is_last = _run_edges(keys)
    old = np.roll(new, 1).astype(np.int64)
    old[is_first] = state[keys[is_first]]
    state[keys[is_last]] = new[is_last]
    return old


class _Replay:
    def __init__(self, constraints: Constraints, values: NDArray[np.int64], time_ps: int) -> None:
        self._starts, self._uses = constraints._uses
        self._values = values
        self._slack = constraints._slack(values)
        #: By constraint: when it last became violated or fulfilled.
        self._since_ps = np.full(len(constraints), time_ps)

    def advance(self, time_ps: NDArray[np.int64], node: NDArray[Any], value: NDArray[Any]) -> Spells:
        """Applies the changes of some whole picoseconds. Gives the spells that they end."""
        constraint, change, step = self._pairs(node, value)
        is_first, is_last = _run_edges(constraint)
        firsts, sums = np.flatnonzero(is_first), np.cumsum(step)
        offsets = self._slack[constraint[firsts]] - (sums[firsts] - step[firsts])
        slack = sums + np.repeat(offsets, np.diff(firsts, append=len(sums)))
        time_ps = time_ps[change]
        settled = np.flatnonzero(is_last | _run_edges(time_ps)[1])
        constraint, slack = constraint[settled], slack[settled]
        turns = np.flatnonzero((_exchange(self._slack, constraint, slack) == 0) != (slack == 0))
        constraint, time_ps, ends = constraint[turns], time_ps[settled[turns]], slack[turns] != 0
        since_ps = _exchange(self._since_ps, constraint, time_ps)
        return Spells(constraint[ends], since_ps[ends], time_ps[ends])

    def finish(self, time_ps: int) -> Spells:
        violated = np.flatnonzero(self._slack == 0)
        return Spells(violated, self._since_ps[violated], np.full(len(violated), time_ps))

    def _pairs(self, node: NDArray[Any], value: NDArray[Any]) -> Columns:
        """Each constraint that a change touches, that change, and the step in slack; sorted so."""
        by_node = np.argsort(node, kind="stable")
        steps = np.empty(len(node), np.int64)
        steps[by_node] = value[by_node] - _exchange(self._values, node[by_node], value[by_node])
        first, counts = self._starts[node], self._starts[node + 1] - self._starts[node]
        uses = self._uses[np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())]
        # A key is the constraint, then the change, then the sign.
        bits = (2 * len(node)).bit_length()
        keys = np.sort(uses >> 1 << bits | np.repeat(2 * np.arange(len(node)), counts) | uses & 1)
        signed_change = keys & (1 << bits) - 1
        return [keys >> bits, signed_change >> 1, np.column_stack((steps, -steps)).ravel()[signed_change]]


def _batches(trace: Trace, span_ps: range, degrees: NDArray[np.int64]) -> Iterator[Columns]:
    """The changes, cut only between picoseconds."""
    held: Columns = [np.empty(0, np.int64)] * 3
    for chunk in trace._read_span("values", span_ps, None):
        held = [np.concatenate(pair) for pair in zip(held, chunk)]
        pairs = np.cumsum(degrees[held[1]])
        # The next chunk may go on with this one's last picosecond.
        rows = np.append(np.searchsorted(pairs, np.arange(0, pairs[-1], PAIRS_PER_BATCH)), [0, -1])
        cuts = np.unique(np.searchsorted(held[0], held[0][rows]))
        for first, end in zip(cuts, cuts[1:]):
            yield [column[first:end] for column in held]
        held = [column[cuts[-1]:] for column in held]
    yield held


def iter_spells(trace: Trace, span_ps: range) -> Iterator[Spells]:
    """In chunks of bounded size. They are cut to the span and to the time in force, and none is empty."""
    if not isinstance(trace.problem, (Cnf, Graph)):
        kind = "a TSP" if isinstance(trace.problem, Tsp) else "a network of user-defined nodes"
        raise NotRecordedError(trace.folder, f"{kind} has no clauses or edges to violate")
    constraints = constraints_of(trace)
    degrees = np.diff(constraints._uses[0])
    values, used = np.zeros(trace.variable_count, np.int64), np.flatnonzero(degrees)
    values[used] = trace.values_at(time_ps=span_ps.start, nodes=used)
    replay = _Replay(constraints, values, span_ps.start)

    def in_force(spells: Spells) -> Spells:
        begin_ps = np.maximum(spells.begin_ps, constraints._first_cycles(spells.constraint) * trace.cycle_ps)
        kept = begin_ps < spells.end_ps
        return Spells(spells.constraint[kept], begin_ps[kept], spells.end_ps[kept])

    for batch in _batches(trace, span_ps, degrees):
        yield in_force(replay.advance(*batch))
    yield in_force(replay.finish(span_ps.stop))
