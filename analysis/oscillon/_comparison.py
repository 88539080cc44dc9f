"""Where two runs part, and how they differ after that."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._activity import even_edges_ps
from ._constraints import encoded_colours
from ._errors import NotRecordedError
from ._problem import Graph, TableNetwork
from ._table import Table
from ._tables import Columns, apply_changes
from ._text import counted, decimal, flattened, plain
from ._trace import Trace

#: A time in picoseconds, a node, and a port or a value.
Row = tuple[int, int, int]

_MOST_LETTERS = 60
_UNSET: tuple[object, ...] = (None, "", [])
#: Older traces lack these options, and ran as their defaults do.
_LATER_DEFAULTS = {"mismatch": "uniform", "jitter": 0.0, "drift": 0.0, "coupling": 0.0}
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
    #: With the same colours, encoding and additions. If not, equal node ids need not mean the same.
    same_problem: bool
    #: Both values of each option that differs, as in {"seed": (1, 2), "param.skip": (3, None)}.
    options: dict[str, tuple[Any, Any]]
    #: The rows that were compared: "events", or "values" unless both traces have events.
    source: str
    #: The time of the earlier of `first_rows`; None if all rows agree.
    parting_cycle: float | None
    #: The first rows that differ, as (time_ps, node, port or value). None stands for a row that is lacking.
    first_rows: tuple[Row | None, Row | None]
    #: How many of the nodes that both networks have were not recorded in both.
    _left_out: int
    #: The nodes of `first_rows`, as each trace calls them.
    _first_nodes: tuple[str, ...]

    def __str__(self) -> str:
        options = [f"Option {name}: {a} against {b}." for name, a, b in option_texts(self.options)]
        return "\n".join(self._findings() + options)

    def _cost_parting(self) -> float | None:
        """The first `cycle` at which the costs differ."""
        is_same = (self.one_cost == self.other_cost) | (np.isnan(self.one_cost) & np.isnan(self.other_cost))
        return None if is_same.all() else float(self.cycle[is_same.argmin()])

    def _findings(self) -> list[str]:
        noun, verb = _WORDS[self.source]
        begin, end = map(cycle_text, self.cycle[[0, -1]])
        lines = [] if self.same_problem else ["The problems differ."]
        if self._left_out:
            lines.append(f"--record-nodes left {counted(self._left_out, 'node')} out of the comparison.")
        if self.parting_cycle is not None:
            lines.append(f"The {noun}s first differ at cycle {cycle_text(self.parting_cycle)}.")
            for run, row, node in zip(("first", "second"), self.first_rows, self._first_nodes):
                lines.append(f"In the {run} run, {node} {verb} {row[2]} at {row[0]:,} ps." if row else
                             f"The {run} run has no further {noun} before cycle {end}.")
        elif (cycle := self._cost_parting()) is not None:
            lines.append(f"The costs differ by cycle {cycle_text(cycle)}, though no compared {noun} does.")
        else:
            rows = f"compared {noun}s" if self._left_out else f"{noun}s"
            lines.append(f"All {rows} agree from cycle {begin} to {end}.")
        if self.variables:
            lines.append(f"Of {counted(self.variables, 'variable')}, {self.differing[0]:,} differ at cycle "
                         f"{begin} and {self.differing[-1]:,} at cycle {end}.")
        return lines


def cycle_text(cycle: float) -> str:
    """Runs often part within the first thousandth of a cycle."""
    return decimal(cycle, 6)


def differing_options(one: Trace, other: Trace) -> dict[str, tuple[Any, Any]]:
    ones, others = (dict(flattened(_LATER_DEFAULTS | trace.options)) for trace in (one, other))
    pairs = {key: (ones.get(key), others.get(key)) for key in ones | others}
    # An option that was not given is empty in one release and absent in another.
    return {key: (a, b) for key, (a, b) in pairs.items() if a != b and not (a in _UNSET and b in _UNSET)}


def option_texts(options: Mapping[str, tuple[Any, Any]]) -> Iterator[tuple[str, str, str]]:
    """The name and both values. Of a fabric's file, only the lines that differ; of frequencies, the first."""
    for name, values in options.items():
        one, other = ("" if each is None else plain(each) for each in values)
        if name == "fabric":
            ones, others = list(_settings(one)), list(_settings(other))
            one, other = ("; ".join(line for line in lines if line not in rest)
                          for lines, rest in ((ones, others), (others, ones)))
        elif name == "frequencies.values":
            one, other = (textwrap.shorten(text, _MOST_LETTERS, placeholder=" ...") for text in (one, other))
        yield name, one or "none", other or "none"


def _settings(fabric: str) -> Iterator[str]:
    """Each key with its table's name and number, since several tables have the same keys."""
    table, seen = "", Counter[str]()
    # A long list goes on in indented lines.
    for line in filter(None, fabric.replace("\n  ", " ").splitlines()):
        if line.startswith("["):
            table = line.strip("[]") + "." + f"{seen[line]}." * line.startswith("[[")
            seen[line] += 1
        else:
            yield table + line


#: Members that may differ between two runs of one problem.
_NOT_POSED = {"labels", "first_number", "tables", "states", "frequencies", "phases"}


def _problem_parts(trace: Trace) -> list[Any]:
    pieces = [trace.problem, *trace.additions.values()]
    colours = trace.options["colors"] if isinstance(trace.problem, Graph) else 0
    return [trace._problem_kind, colours, encoded_colours(trace), list(trace.additions),
            *(member for piece in pieces
              for name, member in vars(piece).items() if name not in _NOT_POSED)]


def _is_same_problem(one: Trace, other: Trace) -> bool:
    ones, others = _problem_parts(one), _problem_parts(other)
    return len(ones) == len(others) and all(map(np.array_equal, ones, others))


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
        held = one._held(others.start), other._held(ones.start)
        raise NotRecordedError(one.folder, f"it shares no recorded cycle with {other.folder}. "
                                           f"Here {held[0]}. There {held[1]}")
    limits = begin if from_cycle is None else from_cycle, end if to_cycle is None else to_cycle
    other._span_ps(*limits)
    return even_edges_ps(one._span_ps(*limits), bins) / one.cycle_ps


def _shared_nodes(one: Trace, other: Trace) -> NDArray[np.bool_]:
    """By id, of the nodes that both networks have: whether both recorded it."""
    count = min(one.node_count, other.node_count)
    return one._is_recorded[:count] & other._is_recorded[:count]


def _shared_variables(one: Trace, other: Trace) -> NDArray[np.int64]:
    return np.flatnonzero(_shared_nodes(one, other)[:min(one.variable_count, other.variable_count)])


def _times_ps(trace: Trace, cycles: NDArray[np.float64]) -> NDArray[np.int64]:
    """The cycles of two runs need not have one length."""
    return np.array([trace._time_ps(cycle) for cycle in cycles])


def distances(one: Trace, other: Trace, from_cycle: float | None, to_cycle: float | None,
              bins: int) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Just the columns `cycle` and `differing` of a comparison."""
    cycles, variables = _shared_cycles(one, other, from_cycle, to_cycle, bins), _shared_variables(one, other)
    values = (_values_at(trace, _times_ps(trace, cycles), variables) for trace in (one, other))
    return cycles, np.array([np.count_nonzero(a != b) for a, b in zip(*values)], np.int64)


def compare(one: Trace, other: Trace, from_cycle: float | None = None, to_cycle: float | None = None,
            bins: int = 200) -> Comparison:
    """Compares two traces row by row, and their values and costs at the edges of that many even bins."""
    cycles, differing = distances(one, other, from_cycle, to_cycle, bins)
    is_shared, variables = _shared_nodes(one, other), _shared_variables(one, other)
    source = "values" if "values" in (one.level, other.level) else "events"
    nodes = variables if source == "values" else np.flatnonzero(is_shared)
    if not len(nodes):
        cause = f"it shares no recorded {'variable' if is_shared.any() else 'node'} with {other.folder}"
        raise NotRecordedError(one.folder, cause + "; see --record-nodes" * (not is_shared.all()))
    traces = one, other
    first_rows = _first_difference(*(trace._read(source, cycles[0], cycles[-1], nodes) for trace in traces))
    partings = [row[0] / trace.cycle_ps for row, trace in zip(first_rows, traces) if row]
    first_nodes = tuple(trace._naming.mention(row[1]) if row else ""
                        for row, trace in zip(first_rows, traces))
    one_cost, other_cost = (_costs_at(trace, cycles, _times_ps(trace, cycles)) for trace in traces)
    return Comparison(cycles, differing, one_cost, other_cost, len(variables), _is_same_problem(one, other),
                      differing_options(one, other), source, min(partings, default=None), first_rows,
                      int(np.count_nonzero(~is_shared)), first_nodes)
