"""Where two runs part, and how they differ after that."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._activity import even_edges_ps
from ._errors import NotRecordedError
from ._problem import TableNetwork
from ._table import Table
from ._tables import Columns, apply_changes
from ._trace import Trace

#: A time in picoseconds, a node, and a port or a value.
Row = tuple[int, int, int]

_UNSET: tuple[object, ...] = (None, "", [])
_WORDS = {"events": ("event", "emits on port"), "values": ("value change", "takes the value")}


@dataclass(frozen=True, eq=False)
class Comparison(Table):
    """As each `cycle` is reached: how many variables are `differing`, and both costs, NaN if there is none.

    It covers the cycles and the nodes that both traces hold.
    """

    cycle: NDArray[np.float64]
    differing: NDArray[np.int64]
    one_cost: NDArray[np.float64]
    other_cost: NDArray[np.float64]
    #: How many variables were compared.
    variables: int
    #: If not, equal node ids need not mean the same.
    same_problem: bool
    #: Both values of each option that differs, as in {"seed": (1, 2), "param.skip": (3, None)}.
    options: dict[str, tuple[Any, Any]]
    #: The rows that were compared: "events", or "values" unless both traces have events.
    source: str
    #: The time of the earlier of `first_rows`; None if all rows agree.
    parting_cycle: float | None
    #: The first rows that differ, as (time_ps, node, port or value). None stands for a row that is lacking.
    first_rows: tuple[Row | None, Row | None]

    def __str__(self) -> str:
        options = [f"Option {name}: {a!r} against {b!r}." for name, (a, b) in self.options.items()]
        return "\n".join(self._findings() + options)

    def _findings(self) -> list[str]:
        noun, verb = _WORDS[self.source]
        begin, end = (f"{cycle:,.10g}" for cycle in self.cycle[[0, -1]])
        lines = [] if self.same_problem else ["The problems differ."]
        if self.parting_cycle is None:
            lines.append(f"All {noun}s agree from cycle {begin} to {end}.")
        else:
            lines.append(f"The {noun}s first differ at cycle {self.parting_cycle:,.10g}.")
            for run, row in zip(("first", "second"), self.first_rows):
                lines.append(f"In the {run} run, node {row[1]} {verb} {row[2]} at {row[0]:,} ps." if row else
                             f"The {run} run has no further {noun} before cycle {end}.")
        lines.append(f"Of {self.variables:,} variables, {self.differing[0]:,} differ at cycle {begin} and "
                     f"{self.differing[-1]:,} at cycle {end}.")
        return lines


def flattened(members: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The leaves of a JSON object, under keys such as "param.skip"."""
    for key, value in members.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def differing_options(one: Trace, other: Trace) -> dict[str, tuple[Any, Any]]:
    ones, others = dict(flattened(one.options)), dict(flattened(other.options))
    pairs = {key: (ones.get(key), others.get(key)) for key in ones | others}
    # An option that was not given is empty in one release and absent in another.
    return {key: (a, b) for key, (a, b) in pairs.items() if a != b and not (a in _UNSET and b in _UNSET)}


def _is_same_problem(one: Trace, other: Trace) -> bool:
    ones, others = vars(one.problem), vars(other.problem)
    return ones.keys() == others.keys() and all(np.array_equal(ones[key], others[key]) for key in ones)


def _first_difference(ones: Iterator[Columns], others: Iterator[Columns]) -> tuple[Row | None, Row | None]:
    def first_row(columns: Columns | None, row: int) -> Row | None:
        return None if columns is None else (int(columns[0][row]), int(columns[1][row]), int(columns[2][row]))

    def after(columns: Columns, rows: int, rest: Iterator[Columns]) -> Columns | None:
        if rows < len(columns[0]):
            return [column[rows:] for column in columns]
        return next(rest, None)

    one, other = next(ones, None), next(others, None)
    while one and other:
        rows = min(len(one[0]), len(other[0]))
        differs = np.any([a[:rows] != b[:rows] for a, b in zip(one, other)], axis=0)
        if differs.any():
            return first_row(one, int(differs.argmax())), first_row(other, int(differs.argmax()))
        one, other = after(one, rows, ones), after(other, rows, others)
    return first_row(one, 0), first_row(other, 0)


def _values_at(trace: Trace, times_ps: NDArray[np.int64], ids: NDArray[np.int64]) -> Iterator[NDArray[Any]]:
    """As `Trace.values_at` for each of these rising times, in one pass."""
    values = np.zeros(trace.variable_count, np.uint32)
    values[ids] = trace.values_at(time_ps=int(times_ps[0]), nodes=ids)
    given = 0
    for time_ps, node, value in trace._read_span("values", range(times_ps[0], times_ps[-1]), ids):
        first = 0
        for end in np.searchsorted(time_ps, times_ps[given:]).tolist():
            apply_changes(values, node[first:end], value[first:end])
            if (first := end) == len(time_ps):
                break
            given += 1
            yield values[ids]
    for _ in times_ps[given:]:
        yield values[ids]


def _costs_at(trace: Trace, cycles: NDArray[np.float64], times_ps: NDArray[np.int64]) -> NDArray[np.float64]:
    costs = np.full(len(times_ps), np.nan)
    if isinstance(trace.problem, TableNetwork):
        return costs
    # Before its first tour, a TSP has no row here.
    for cost in trace.cost_curve(cycles[0], cycles[0]).cost:
        costs[:] = cost
    for chunk in trace.iter_cost_curve(cycles[0], cycles[-1]):
        rows_before = np.searchsorted(chunk.time_ps, times_ps)
        costs[rows_before > 0] = chunk.cost[rows_before[rows_before > 0] - 1]
    return costs


def _shared_cycles(one: Trace, other: Trace, from_cycle: float | None, to_cycle: float | None,
                   bins: int) -> NDArray[np.float64]:
    ones, others = one.recorded_cycles, other.recorded_cycles
    begin, end = max(ones.start, others.start), min(ones.stop, others.stop)
    if begin >= end:
        cause = f"it shares no recorded cycle with {other.folder}; see --record-from and --record-to"
        raise NotRecordedError(one.folder, cause)
    limits = begin if from_cycle is None else from_cycle, end if to_cycle is None else to_cycle
    other._span_ps(*limits)
    return even_edges_ps(one._span_ps(*limits), bins) / one.cycle_ps


def compare(one: Trace, other: Trace, from_cycle: float | None = None, to_cycle: float | None = None,
            bins: int = 200) -> Comparison:
    """Compares two traces row by row, and their values and costs at the edges of that many even bins."""
    cycles = _shared_cycles(one, other, from_cycle, to_cycle, bins)
    nodes = np.intersect1d(one.recorded_nodes, other.recorded_nodes, assume_unique=True)
    if not len(nodes):
        cause = f"it shares no recorded node with {other.folder}; see --record-nodes"
        raise NotRecordedError(one.folder, cause)
    variables = nodes[nodes < min(one.variable_count, other.variable_count)]
    source = "values" if "values" in (one.level, other.level) else "events"
    traces = one, other
    first_rows = _first_difference(*(trace._read(source, cycles[0], cycles[-1], nodes) for trace in traces))
    partings = [row[0] / trace.cycle_ps for row, trace in zip(first_rows, traces) if row]
    # The cycles of the two need not have one length.
    times_ps = [np.array([trace._time_ps(cycle) for cycle in cycles]) for trace in traces]
    values = (_values_at(trace, times, variables) for trace, times in zip(traces, times_ps))
    differing = np.array([np.count_nonzero(a != b) for a, b in zip(*values)], np.int64)
    one_cost, other_cost = (_costs_at(trace, cycles, times) for trace, times in zip(traces, times_ps))
    return Comparison(cycles, differing, one_cost, other_cost, len(variables), _is_same_problem(one, other),
                      differing_options(one, other), source, min(partings, default=None), first_rows)
