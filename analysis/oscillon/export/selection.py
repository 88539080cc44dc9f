"""The cycles and nodes that an export covers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._rates import duration_ps
from .._tables import Columns
from .._trace import Trace


class Selection:
    """Without nodes, it has all that were recorded."""

    def __init__(self, trace: Trace, from_cycle: float | None, to_cycle: float | None,
                 nodes: NDArray[np.int64] | None) -> None:
        self.trace, self._cycles = trace, (from_cycle, to_cycle)
        self.span_ps = trace._span_ps(from_cycle, to_cycle)
        # A run that ended at once still has its first values to show.
        if trace.end_cycle or not trace.complete:
            duration_ps(trace, from_cycle, to_cycle)
        self.nodes = trace.recorded_nodes if nodes is None else trace._recorded_ids(nodes)
        self.variables = self.nodes[self.nodes < trace.variable_count]
        self.has_events = trace.level != "values"

    def rows(self, table: str) -> Iterator[Columns]:
        """Of "events" or "values", in chunks. This refuses at once if the trace has no such table."""
        return self.trace._read(table, *self._cycles, self.nodes)

    def first_values(self) -> NDArray[np.uint32]:
        """Those of `variables`, as the range begins."""
        return self.trace.values_at(time_ps=self.span_ps.start, nodes=self.variables)

    def costs(self) -> Iterator[Columns] | None:
        return None if self.trace._problem_kind == "table" else self.trace._read_cost(*self._cycles)
