"""Why a node changed: the events that led to it, back to the tick or stimulus that began them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from ._causes import Cause, causes_of
from ._constraints import constraints_of
from ._effects import Change, last_change
from ._steps import ARRIVAL, TICK, Event
from ._table import Table
from ._trace import Trace

_MOST_LISTED = 6
_MOST_EVENTS_PRINTED = 40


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
    (node_id,) = trace._recorded_ids([node]).tolist()
    span_ps = trace._span_ps(None, cycle) if time_ps is None else trace._recorded_span_ps(None, time_ps)
    with causes_of(trace).lock:
        return _Inquiry(trace, node_id, most_events).answer(min(span_ps.stop + 1, trace._span_ps(None, None).stop))


def _listed(items: Iterable[str]) -> str:
    texts = list(items)
    more = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


class _Inquiry:
    def __init__(self, trace: Trace, node: int, most_events: int) -> None:
        self._trace, self._node, self._most_events = trace, node, most_events
        self._causes, self._constraints = causes_of(trace), constraints_of(trace)
        self._rules = self._causes.rules
        self._notes: list[str] = []
        #: From the effect backward.
        self._events: list[Event] = []
        self._how_it_began = "unknown"
        #: An unrecorded node that is known to have taken part.
        self._unrecorded: list[int] = []

    def answer(self, end_ps: int) -> Explanation:
        node, change, value = self._node, None, None
        if node >= self._trace.variable_count:
            event = self._causes.steps.last_event(node, end_ps)
            time_ps = event.time_ps if event else None
            headline = f"last emitted {self._at(event.time_ps)}" if event else self._never("emitted")
        elif change := last_change(self._trace, node, end_ps):
            time_ps, value, event = change.time_ps, change.after, self._announcement(change)
            headline = f"changed from {self._value(change.before)} to {self._value(value)} {self._at(time_ps)}"
            headline += ", on its own tick" * self._rules.changes_on_ticks
        else:
            time_ps, value, event = None, int(self._trace._first_values()[node]), None
            headline = f"{self._never('changed')}: its value is {self._value(value)}"
        if event:
            self._follow(event)
        if change and change.unjudged:
            self._notes.append(f"{len(change.unjudged):,} of its constraints were not judged, since --record-nodes "
                               "left out variables of theirs.")
        return self._explanation(time_ps, value, change, headline)

    def _announcement(self, change: Change) -> Event | None:
        """The event that the node emitted as it changed. Rows of values do not name their inputs."""
        events = self._causes.steps.events(self._node, range(change.time_ps, change.time_ps + 1))
        if self._rules.changes_on_ticks:
            return events[0] if events else None
        if self._rules.known:
            # Every change is announced, so those after the first announcement of the last value only repeat it.
            telling = [event for event in events[::-1] if self._rules.announced(event.port) is not None]
            events = list(takewhile(lambda event: self._rules.announced(event.port) == change.after, telling))
            if events:
                return events[-1]
        if not events:
            self._notes.append("It emitted nothing as it changed, so no recorded step leads to the change.")
            return None
        self._notes.append(f"This package does not know the rules of {self._trace.options['system']!r}. The chain is "
                           "that of the node's last event in the picosecond of the change.")
        return events[-1]

    def _follow(self, event: Event) -> None:
        self._events.append(event)
        while (cause := self._causes.of(self._events[-1])).event and len(self._events) < self._most_events:
            self._events.append(cause.events[0])
        if cause.event:
            self._notes.append(f"The chain goes back further than most_events, which is {self._most_events:,}.")
        elif cause.own and cause.is_certain:
            self._how_it_began = "tick" if cause.step.kind == TICK else "stimulus"
        else:
            self._notes.append(self._doubt(cause))
            if cause.is_certain:
                self._unrecorded += cause.unrecorded or [cause.step.source]

    def _doubt(self, cause: Cause) -> str:
        step, source = cause.step, self._name(cause.step.source)
        beginning = (f"the arrival of an event of {source}" if step.kind == ARRIVAL else
                     f"the tick of {source}" if step.kind == TICK else f"a stimulus to {source}")
        choices = [beginning] * cause.own
        if cause.events:
            choices.append(_listed(f"port {event.port} of {self._name(event.node)} at {event.time_ps:,} ps"
                                   for event in cause.events))
        if cause.earlier:
            choices.append(f"an event of {source} from before the recording")
        if cause.unrecorded:
            choices.append(f"an event of {_listed(map(self._name, cause.unrecorded))}, which --record-nodes left out")
        text = "The trace cannot tell what the first event answers."
        if choices:
            text = f"The first event answers {'' if cause.is_certain else 'one of these: '}{'; '.join(choices)}."
        text += f" Its step began with {beginning}."
        if step.kind == ARRIVAL and (first := self._trace.recorded_cycles.start) and (
                cause.earlier or not choices or sum(event.time_ps < step.time_ps for event in cause.events) > 1):
            text += f" The recording begins at cycle {first}; see --record-from."
        return text

    def _never(self, done: str) -> str:
        if first := self._trace.recorded_cycles.start:
            self._notes.append(f"It may have {done} before cycle {first}, where the recording begins; "
                               "see --record-from.")
        return f"has not {done} since cycle {first}"

    def _explanation(self, time_ps: int | None, value: int | None, change: Change | None,
                     headline: str) -> Explanation:
        events = self._events[::-1]
        hows = [self._how_it_began, *["event"] * len(events)][:len(events)]
        times, nodes, ports, _ = np.array(events, np.int64).reshape(-1, 4).T
        chain = Chain(times, nodes.astype(np.uint32), ports.astype(np.uint32), np.array(hows, "U8"))
        mended, broken = (change.mended, change.broken) if change else ([], [])
        taking_part = map(self._constraints.of_node, self._unrecorded + nodes.tolist())
        involved = dict.fromkeys([*(each for each in taking_part if each is not None), *mended, *broken])

        lines = list(map(self._line, events, hows))
        if (left_out := len(lines) - _MOST_EVENTS_PRINTED) > 1:
            lines[_MOST_EVENTS_PRINTED // 2:-_MOST_EVENTS_PRINTED // 2] = [f"  ... {left_out:,} more events"]
        lines.insert(0, f"N{self._name(self._node)[1:]}{self._role(self._node)} {headline}.")
        lines += [f"It {verb} {_listed(map(self._constraints.describe, each))}."
                  for verb, each in (("mended", mended), ("broke", broken)) if each]
        return Explanation(self._node, time_ps, value, chain, np.array(list(involved), np.int64),
                           np.array(mended, np.int64), np.array(broken, np.int64), tuple(self._notes),
                           "\n".join(lines + self._notes))

    def _line(self, event: Event, how: str) -> str:
        role, meaning = self._role(event.node), self._rules.meaning(event.node, event.port)
        why = {"tick": " on its tick", "stimulus": " on a stimulus", "event": " in answer", "unknown": ""}[how]
        return (f"  {event.time_ps:,} ps: {self._name(event.node)}{role} emits port {event.port}{why}"
                + f": {meaning}" * bool(meaning))

    def _name(self, node: int) -> str:
        # The quotes of repr keep a name from steering a terminal.
        return f"node {self._trace.names[node]!r}" if self._trace.names else f"node {node}"

    def _at(self, time_ps: int) -> str:
        return f"at cycle {time_ps / self._trace.cycle_ps:.6f} ({time_ps:,} ps)"

    def _value(self, value: int) -> str:
        if self._trace._problem_kind not in ("cnf", "graph"):
            return str(value)
        return f"colour {value + 1}" if self._constraints.noun == "edge" else "true" if value else "false"

    def _role(self, node: int) -> str:
        """What it stands for, between commas, as the input counts it."""
        if (constraint := self._constraints.of_node(node)) is not None:
            return f", {self._constraints.describe(constraint)},"
        if node >= self._trace.variable_count:
            return ""
        if self._trace._problem_kind == "cnf":
            return f", variable {node + 1},"
        return f", vertex {node + 1}," if self._trace._problem_kind == "graph" and self._constraints.noun == "edge" else ""
