"""The rows that the panels draw, read once. Their number is bounded, however long the trace."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import Events, Trace, ValueChanges
from .._tables import Columns, joined
from .._text import decimal
from .drawing import WIDE

MOST_ROWS = 5_000_000


def first_rows(
    chunks: Iterable[Events | ValueChanges], span_ps: range, cycle_ps: int, most: int
) -> tuple[Columns, range]:
    """About `most` rows at most, and the span that they cover in full: whole cycles, if one fits."""
    kept: list[Columns] = []
    rows = 0
    for chunk in chunks:
        if rows <= most < rows + len(chunk):
            end_ps = max(int(chunk.time_ps[most - rows]), span_ps.start + 1)
            whole_ps = end_ps - end_ps % cycle_ps
            span_ps = range(span_ps.start, whole_ps if whole_ps >= span_ps.start + cycle_ps else end_ps)
        kept.append([chunk.time_ps, chunk.node, chunk.port if isinstance(chunk, Events) else chunk.value])
        rows += len(chunk)
        if len(chunk) and chunk.time_ps[-1] >= span_ps.stop:
            break
    columns = joined(kept, np.uint32, np.uint32)
    end = int(np.searchsorted(columns[0], span_ps.stop))
    return [column[:end] for column in columns], span_ps


@dataclass(frozen=True)
class Excerpt:
    """The first events of the chosen cycles, or the first value changes if the trace has no events."""

    trace: Trace
    chosen_ps: range
    span_ps: range
    rows: Events | ValueChanges
    #: The rising ids that --nodes chose.
    chosen_nodes: NDArray[np.int64] | None = None
    #: Of the plots over time, in inches.
    width: float = WIDE

    @classmethod
    def read(cls, trace: Trace, from_cycle: float | None, to_cycle: float | None,
             nodes: NDArray[np.int64] | None = None) -> "Excerpt":
        nodes = None if nodes is None else np.unique(trace._recorded_ids(nodes))
        chosen_ps = trace._span_ps(from_cycle, to_cycle)
        limits = chosen_ps, trace.cycle_ps, MOST_ROWS
        if trace.level != "values":
            columns, span_ps = first_rows(trace.iter_events(from_cycle, to_cycle), *limits)
            return cls(trace, chosen_ps, span_ps, Events(*columns), nodes)
        columns, span_ps = first_rows(trace.iter_value_changes(from_cycle, to_cycle), *limits)
        return cls(trace, chosen_ps, span_ps, ValueChanges(*columns), nodes)

    @property
    def noun(self) -> str:
        return "event" if isinstance(self.rows, Events) else "value change"

    @property
    def nodes(self) -> NDArray[np.int64]:
        """Those that were chosen, or else those that were recorded."""
        return self.trace.recorded_nodes if self.chosen_nodes is None else self.chosen_nodes

    @property
    def variables(self) -> NDArray[np.int64]:
        return self.nodes[self.nodes < self.trace.variable_count]

    @property
    def has_constraints(self) -> bool:
        return self.trace._problem_kind in ("cnf", "graph")

    def describe_sample(self, drawn: int, among: int) -> str:
        kind = "recorded" if self.chosen_nodes is None else "chosen"
        return f" Sampled: {drawn} of {among:,} {kind} nodes; --nodes picks others." if drawn < among else ""

    @property
    def is_filtered(self) -> bool:
        return len(self.trace.recorded_nodes) < self.trace.node_count

    def cycles(self, span_ps: range) -> tuple[float, float]:
        return span_ps.start / self.trace.cycle_ps, span_ps.stop / self.trace.cycle_ps

    def range_text(self, span_ps: range) -> str:
        """With enough places to tell the ends apart."""
        places = max(3, len(str(10 * self.trace.cycle_ps // max(len(span_ps), 1))) + 1)
        return " to ".join(decimal(cycle, places) for cycle in self.cycles(span_ps))

    def describe(self, span_ps: range) -> str:
        """A sentence that says which cycles a panel shows."""
        if span_ps == self.chosen_ps:
            return f"Cycles {self.range_text(span_ps)}."
        return f"Only cycles {self.range_text(span_ps)} are drawn; --from chooses later ones."

    def events_of(self, ids: NDArray[np.int64], most_cycles: int, most_rows: int) -> tuple[Events, range]:
        """The first events of these nodes, and the span that they cover."""
        rows, cycle_ps = self.rows, self.trace.cycle_ps
        assert isinstance(rows, Events)
        span_ps = self.span_ps[:most_cycles * cycle_ps]
        wanted = np.zeros(self.trace.node_count, np.bool_)
        wanted[ids] = True
        keep = wanted[rows.node] & (rows.time_ps < span_ps.stop)
        events = Events(rows.time_ps[keep], rows.node[keep], rows.port[keep])
        columns, span_ps = first_rows([events], span_ps, cycle_ps, most_rows)
        return Events(*columns), span_ps
