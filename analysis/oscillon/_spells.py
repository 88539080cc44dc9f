"""Replays value changes over the constraints, to find each unbroken spell for which one was violated.

As for the cost, only the state at the end of a picosecond counts.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._constraints import Constraints, constraints_of
from ._errors import NotRecordedError
from ._problem import Cnf, Graph
from ._tables import Columns, joined
from ._trace import Trace

#: A batch has this many pairs of a change and a constraint, or half as many as there are constraints.
#: A small one lets more constraints be passed over, but each costs a pass over all of them.
LEAST_PAIRS = 1 << 14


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


def _stable_order(keys: NDArray[Any], count: int) -> NDArray[np.int64]:
    """Sorts keys below `count` by 16 bits at a time, which NumPy does in linear time."""
    order = np.argsort(keys.astype(np.uint16), kind="stable")
    for shift in range(16, (count - 1).bit_length(), 16):
        order = order.take(np.argsort((keys >> shift).astype(np.uint16).take(order), kind="stable"))
    return order


def _exchange(state: NDArray[np.int64], keys: NDArray[Any], new: NDArray[Any]) -> NDArray[np.int64]:
    """Does `old, state[key] = state[key], new` for each row in turn. Equal keys must be side by side."""
    firsts, lasts = map(np.flatnonzero, _run_edges(keys))
    old = np.empty(len(new), np.int64)
    old[1:] = new[:-1]
    old[firsts] = state.take(keys.take(firsts))
    state[keys.take(lasts)] = new.take(lasts)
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
        net, gross = (np.bincount(constraint, each, len(self._slack)) for each in (step, np.abs(step)))
        # Most constraints cannot reach a slack of 0 in any order of their steps, and need no sorting.
        rows = np.flatnonzero((np.abs(2 * self._slack + net) <= gross).take(constraint))
        rows = rows.take(_stable_order(constraint.take(rows), len(self._slack)))
        spells = self._follow(constraint.take(rows), time_ps.take(change.take(rows)), step.take(rows))
        self._slack += net.astype(np.int64)
        return spells

    def finish(self, time_ps: int) -> Spells:
        violated = np.flatnonzero(self._slack == 0)
        return Spells(violated, self._since_ps[violated], np.full(len(violated), time_ps))

    def _pairs(self, node: NDArray[Any], value: NDArray[Any]) -> Columns:
        """For each change in turn, a row for each of its constraints, with the step in that one's slack."""
        by_node = _stable_order(node, len(self._values))
        steps = np.empty(len(node), np.int64)
        steps[by_node] = value[by_node] - _exchange(self._values, node[by_node], value[by_node])
        first, counts = self._starts[node], self._starts[node + 1] - self._starts[node]
        change = np.repeat(np.arange(len(node)), counts)
        uses = self._uses.take((first - np.cumsum(counts) + counts).take(change) + np.arange(len(change)))
        return [uses >> 1, change, steps.take(change) * (1 - 2 * (uses & 1))]

    def _follow(self, constraint: NDArray[Any], time_ps: NDArray[Any], step: NDArray[Any]) -> Spells:
        """The spells that these steps end. They are sorted by constraint, and then by time."""
        is_first, is_last = _run_edges(constraint)
        # The steps of one constraint in one picosecond count as their sum.
        settled = np.flatnonzero(is_last | _run_edges(time_ps)[1])
        sums = np.cumsum(step)
        # Rows are picked by number, which is several times as fast as by a mask.
        firsts, settled_sums = np.flatnonzero(is_first), sums.take(settled)
        offsets = self._slack.take(constraint.take(firsts)) - (sums - step).take(firsts)
        slack = settled_sums + offsets.take(np.cumsum(is_first).take(settled) - 1)
        turns = np.flatnonzero((slack == 0) != (slack == np.diff(settled_sums, prepend=0)))
        rows, ends = settled.take(turns), np.flatnonzero(slack.take(turns) != 0)
        constraint, time_ps = constraint.take(rows), time_ps.take(rows)
        since_ps = _exchange(self._since_ps, constraint, time_ps)
        return Spells(constraint.take(ends), since_ps.take(ends), time_ps.take(ends))


def _batches(trace: Trace, span_ps: range, degrees: NDArray[np.int64], size: int) -> Iterator[Columns]:
    """The changes, cut only between picoseconds."""
    held: Columns = [np.empty(0, np.int64)] * 3
    for chunk in trace._read_span("values", span_ps, None):
        held = [np.concatenate(pair) for pair in zip(held, chunk)]
        pairs = np.cumsum(degrees[held[1]])
        # The next chunk may go on with this one's last picosecond.
        rows = np.append(np.searchsorted(pairs, np.arange(0, pairs[-1], size)), [0, -1])
        cuts = np.unique(np.searchsorted(held[0], held[0][rows]))
        for first, end in zip(cuts, cuts[1:]):
            yield [column[first:end] for column in held]
        held = [column[cuts[-1]:] for column in held]
    yield held


def iter_spells(trace: Trace, span_ps: range) -> Iterator[Spells]:
    """In chunks of bounded size. They are cut to the span and to the time in force, and none is empty."""
    if not isinstance(trace.problem, (Cnf, Graph)):
        kind = {"tsp": "a TSP", "table": "a network of user-defined nodes"}.get(
            trace._problem_kind, "a problem with an objective")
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

    for batch in _batches(trace, span_ps, degrees, max(LEAST_PAIRS, len(constraints) // 2)):
        yield in_force(replay.advance(*batch))
    yield in_force(replay.finish(span_ps.stop))
