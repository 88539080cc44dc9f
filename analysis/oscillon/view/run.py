"""One trace as the viewer holds it: with its summaries, and the jobs that make them."""

import tempfile
import threading
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._constraints import Constraints, constraints_of, value_name
from .._errors import NotRecordedError, TraceError
from .._index import SLAB_ROWS, NodeIndex, Timetable, overlap
from .._overview import ActivityOverview, CostOverview
from .._trace import Trace
from .._violations import ViolationHistory
from .._wiring import wiring_of
from .background import Job, Pending
from .query import Answer, BadQuestion, Query

_MOST_ACTIVITY_ROWS = 64
#: Of a label. The page cuts it to fit, and shows the rest under the pointer.
_MOST_LETTERS = 200


class Run:
    def __init__(self, trace: Trace, slab_rows: int = SLAB_ROWS) -> None:
        self.trace = trace
        self.whole_ps = trace._span_ps(None, None)
        self.has_events = trace.level != "values"
        #: The table that shows best what the nodes did.
        self.source = "events" if self.has_events else "values"
        self.indexes = {table: NodeIndex(trace, table, slab_rows) for table in ("values", self.source)}
        self.packets = Timetable(trace, "packets")
        self.activity = ActivityOverview(self.indexes[self.source], _MOST_ACTIVITY_ROWS)
        self._counts = lru_cache(6)(lambda table, span_ps: self.indexes[table].counts(span_ps))
        self._counting = threading.Lock()

        self.cost = Job("Reading the cost", lambda: CostOverview(trace))
        self.constraints = Job("Reading the problem", self._read_constraints)
        self.violations = Job("Replaying the value changes", lambda: ViolationHistory(trace))
        self.wiring = Job("Reading the wiring", lambda: wiring_of(trace))
        self._indexing = {
            "values": Job("Indexing the value changes", lambda: self._build("values")),
            "events": Job("Indexing the events", lambda: self._build("events") if self.has_events else None)}
        #: The long scan comes last, since the page can show its start while it goes on.
        self.jobs: list[Job[Any]] = [self.cost, self._indexing["values"], self.constraints, self.violations,
                                     self.wiring, self._indexing["events"]]

    def counts(self, table: str, span_ps: range) -> NDArray[np.int64]:
        """By node: its rows. Several panels want the same at once, as does every frame of a play."""
        with self._counting:
            return self._counts(table, span_ps)

    def _read_constraints(self) -> Constraints:
        constraints = constraints_of(self.trace)
        # Its tables are made when first used, which should not be at a click.
        constraints.of_node(self.trace.node_count - 1)
        return constraints

    def _build(self, table: str) -> None:
        try:
            for chunk in self.indexes[table].build():
                if table == self.source:
                    self.activity.add(chunk)
        except OSError as error:
            cause = f"its index cannot be kept in {tempfile.gettempdir()}: {error.strerror}; set TMPDIR"
            raise TraceError(self.trace.folder, cause) from error

    @cached_property
    def first_values(self) -> NDArray[np.uint32]:
        return self.trace._first_values()

    def span_ps(self, query: Query) -> range:
        """The part of the page's range that was recorded. It is not empty."""
        begin, end = query.cycle("from"), query.cycle("to")
        if end <= begin:
            raise BadQuestion("the range ends before it begins")
        trace = self.trace
        if span_ps := overlap(range(trace._time_ps(begin), trace._time_ps(end)), self.whole_ps):
            return span_ps
        raise self.not_recorded(begin)

    def not_recorded(self, cycle: float) -> NotRecordedError:
        trace = self.trace
        if cycle >= trace.end_cycle:
            end = f"cycle {trace.end_cycle:,}"
            cause = (f"the run got no further than {end}" if trace.complete else
                     f"the run is unfinished, and saved only up to {end}; see --checkpoint-every")
            return NotRecordedError(trace.folder, cause)
        return NotRecordedError(trace.folder, trace._held(cycle))

    def cycles(self, span_ps: range) -> tuple[float, float]:
        return span_ps.start / self.trace.cycle_ps, span_ps.stop / self.trace.cycle_ps

    def known(self, table: str, span_ps: range) -> tuple[range, Answer]:
        """The start of the span that can be drawn by now, and what to tell the page if that is not all."""
        index, job = self.indexes[table], self._indexing[table]
        if index.known(span_ps) != span_ps and job.is_done:
            # It failed, unless it has only just ended.
            job.result()
        known_ps = index.known(span_ps)
        return known_ps, {} if known_ps == span_ps else {"pending": f"{job.doing}: {index.progress:.0%}"}

    def require_known(self, table: str, span_ps: range) -> None:
        if pending := self.known(table, span_ps)[1]:
            raise Pending(pending["pending"])

    def label(self, node: int) -> str:
        """Its name, or its id and what it is in the input."""
        role = self.trace._naming.name(node, _MOST_LETTERS)
        if role is not None and self.trace.names:
            return role
        role = role or self.trace._naming.role(node)
        if not role and (clause := self.constraints.result().of_node(node)) is not None:
            role = f"clause {clause}"
        return f"{node} ({role})" if role else str(node)

    def named(self, nodes: NDArray[Any]) -> list[Answer]:
        return [{"id": node, "label": self.label(node)} for node in nodes.tolist()]

    def nodes_of(self, constraint: int) -> list[int]:
        """Its own node, if it has one, and then its variables."""
        constraints = self.constraints.result()
        node = constraints.node_of(constraint)
        return [*([] if node is None else [node]), *constraints.variables(constraint).tolist()]

    def described(self, constraint: int) -> Answer:
        return {"text": self.constraints.result().describe(constraint), "nodes": self.nodes_of(constraint)}

    def value_text(self, value: int) -> str:
        if self.trace.names is None:
            return value_name(self.trace, value)
        return f"port {value}" if value else "none"
