"""Why a node changed: the events that led to it, back to the tick or stimulus that began them."""

from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from ._causes import causes_of
from ._constraints import constraints_of
from ._effects import Change, last_change
from ._recording import LATE_HINT
from ._steps import TICK, Event
from ._table import Table
from ._trace import Trace
from ._wording import Wording


@dataclass(frozen=True, eq=False)
class Chain(Table):
    """Events, each the cause of the next.

    `how` each came about is "tick" or "stimulus", of its own node; "event", the one in the row before; or
    "unknown". Only the first row is not "event".
    """

    time_ps: NDArray[np.int64]
    node: NDArray[np.uint32]
    port: NDArray[np.uint32]
    how: NDArray[np.str_]


@dataclass(frozen=True, eq=False)
class Explanation:
    """A variable's last change, or another node's last event. `str()` gives it as text."""

    node: int
    #: None if the recording has none by then.
    time_ps: int | None
    #: As traces store it, and None for a node that is no variable.
    value: int | None
    #: It ends with the node's own event, unless the node changed without emitting.
    chain: Chain
    #: All that are involved: those whose nodes took part, then the mended and the broken.
    constraints: NDArray[np.int64]
    #: The constraints that the change fulfilled, and those that it violated.
    mended: NDArray[np.int64]
    broken: NDArray[np.int64]
    #: A sentence for each thing that the trace cannot tell. With none, all is certain.
    notes: tuple[str, ...]
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


def explain(trace: Trace, node: int | str, cycle: float | None = None, *, time_ps: int | None = None,
            most_events: int = 1000) -> Explanation:
    """The node's last change at or before that time, by default the end of the recording, and its causes.

    It needs `--record events`. The chain is followed back for at most `most_events`.
    """
    if cycle is not None and time_ps is not None:
        raise ValueError("give the time as cycle or as time_ps, not as both")
    if most_events < 1:
        raise ValueError("most_events must be at least 1")
    node_id, *others = trace._recorded_ids([node]).tolist()
    if others:
        raise ValueError(f"{node!r} stands for {1 + len(others):,} nodes; give one of its `trace.node_ids`")
    span_ps = trace._span_ps(None, cycle) if time_ps is None else trace._recorded_span_ps(None, time_ps)
    end_ps = min(span_ps.stop + 1, trace._span_ps(None, None).stop)
    with causes_of(trace).lock:
        return _Inquiry(trace, node_id, most_events).answer(end_ps)


class _Inquiry:
    def __init__(self, trace: Trace, node: int, most_events: int) -> None:
        self._trace, self._node, self._most_events = trace, node, most_events
        self._causes = causes_of(trace)
        self._rules = self._causes.rules
        self._wording = Wording(trace, self._rules)
        self._notes: list[str] = []
        #: From the effect backward.
        self._events: list[Event] = []
        self._how_it_began = "unknown"
        #: The node of an unrecorded event that is known to come before them.
        self._unrecorded: list[int] = []

    def answer(self, end_ps: int) -> Explanation:
        node, wording, change, value = self._node, self._wording, None, None
        if node >= self._trace.variable_count:
            event = self._causes.steps.last_event(node, end_ps)
            time_ps = event.time_ps if event else None
            deed = f"last emitted {wording.at(event.time_ps)}" if event else self._never("emitted")
        elif change := last_change(self._trace, node, end_ps):
            time_ps, value, event = change.time_ps, change.after, self._announcement(change)
            deed = wording.change(change)
            if change.unjudged:
                self._notes.append(f"--record-nodes left out variables of {len(change.unjudged):,} of its "
                                   "constraints, which it may have mended or broken.")
        else:
            time_ps, value, event = None, int(self._trace._first_values()[node]), None
            deed = f"{self._never('changed')}: its value is {wording.value(value)}"
        if event:
            self._follow(event)
        return self._explanation(time_ps, value, change, deed)

    def _announcement(self, change: Change) -> Event | None:
        """The event that the node emitted as it changed. Rows of values do not name their inputs."""
        events = self._causes.steps.events(self._node, range(change.time_ps, change.time_ps + 1))
        if self._rules.changes_on_ticks:
            return events[0] if events else None
        # Every change is announced, so the last one is where the announcements of its value begin.
        announced = self._rules.announced
        telling = [event for event in events[::-1] if announced(event.port) is not None]
        if last_value := list(takewhile(lambda event: announced(event.port) == change.after, telling)):
            return last_value[-1]
        if not events:
            self._notes.append("It emitted nothing as it changed, so no recorded step leads to the change.")
            return None
        self._notes.append(f"This package does not know the rules of {self._trace.options['system']!r}. "
                           "The chain is that of the node's last event in the picosecond of the change.")
        return events[-1]

    def _follow(self, event: Event) -> None:
        self._events.append(event)
        while (cause := self._causes.of(self._events[-1])).event and len(self._events) < self._most_events:
            self._events.append(cause.events[0])
        if cause.event:
            self._notes.insert(0, f"The chain is longer than most_events, which is {self._most_events:,}.")
        elif cause.own and cause.is_certain:
            self._how_it_began = "tick" if cause.step.kind == TICK else "stimulus"
        else:
            self._notes.insert(0, self._wording.doubt(cause))
            if cause.is_certain:
                self._unrecorded += cause.unrecorded or [cause.step.source]

    def _never(self, done: str) -> str:
        if first := self._trace.recorded_cycles.start:
            self._notes.append(f"It may have {done} before cycle {first}, where the recording begins; "
                               f"{LATE_HINT}.")
        return f"has not {done} since cycle {first}"

    def _explanation(self, time_ps: int | None, value: int | None, change: Change | None,
                     deed: str) -> Explanation:
        events = self._events[::-1]
        hows = [self._how_it_began, *["event"] * len(events)][:len(events)]
        times, nodes, ports, _ = np.array(events, np.int64).reshape(-1, 4).T
        chain = Chain(times, nodes.astype(np.uint32), ports.astype(np.uint32), np.array(hows, "U8"))
        mended, broken = (change.mended, change.broken) if change else ([], [])
        taking_part = map(constraints_of(self._trace).of_node, self._unrecorded + nodes.tolist())
        involved = dict.fromkeys([*(each for each in taking_part if each is not None), *mended, *broken])
        lines = [self._wording.headline(self._node, deed), *self._wording.chain(events, hows),
                 *self._wording.effects(mended, broken), *self._notes]
        return Explanation(self._node, time_ps, value, chain, np.array(list(involved), np.int64),
                           np.array(mended, np.int64), np.array(broken, np.int64), tuple(self._notes),
                           "\n".join(lines))
