"""Between steps: which event it was that arrived.

An arrival names its event by the source and the number of its earlier emissions. Counting those means
reading the trace from its start, and a late recording does not have them all. So the source's events that
were sent at the right time to the right node come first, and numbers only settle what those leave open.
"""

from bisect import bisect_left
from collections.abc import Callable
from itertools import chain, islice
from typing import NamedTuple

from ._steps import Event, Step, Steps
from ._trace import Trace

_WRAP = 1 << 32
#: How many other arrivals from a source are consulted, each way.
_WITNESSES = 32
#: Counting more rows than this takes longer than consulting them.
_MOST_ROWS_COUNTED_FIRST = 1 << 21


class Sent(NamedTuple):
    """The events that may be the one that arrived. With none at all, nothing is known."""

    events: list[Event]
    #: Whether it may instead be one from before the recording.
    earlier: bool = False


class Arrivals:
    """`may_begin` says whether an event can be the one with which a step began, whenever it was sent."""

    def __init__(self, trace: Trace, steps: Steps, may_begin: Callable[[Event, Step], bool]) -> None:
        self._tiles, self._steps, self._may_begin = trace.tiles, steps, may_begin
        #: Whether the targets on an event's own tile get it without the fabric.
        self.is_local = 'local = "routed"' not in trace.options.get("fabric", "").splitlines()
        self.delay_ps = int(trace.options.get("delay", 0) * trace.cycle_ps + 0.5)
        # Only a complete run in model time says how long its flights were.
        self._latencies_ps = (trace.latencies.most_ps.tolist() or [0]) if trace.has_links else []

    def sent(self, step: Step) -> Sent:
        can_count = self._steps.span_ps.start == 0
        sent = self._candidates(step) if self._latencies_ps else Sent([])
        if len(sent.events) + sent.earlier > 1 and not (
                can_count and self._steps.rows_to_count(step.time_ps) <= _MOST_ROWS_COUNTED_FIRST):
            sent = self._narrowed(step, sent)
        return self._counted(step) if can_count and len(sent.events) != 1 else sent

    def _candidates(self, step: Step) -> Sent:
        is_near = self.is_local and self._tiles[step.source] == step.tile
        latencies = [0] if is_near else self._latencies_ps

        def is_in_time(event: Event) -> bool:
            flight = step.time_ps - event.time_ps
            # A bin of latencies is named by its greatest, and is at most 1% wide.
            return latencies[bisect_left(latencies, flight - self.delay_ps)] * 0.99 <= flight

        span_ps = range(max(step.time_ps - latencies[-1] - self.delay_ps, 0), step.time_ps)
        events = filter(is_in_time, self._steps.events(step.source, span_ps))
        return Sent([event for event in events if self._may_begin(event, step)],
                    earlier=span_ps.start < self._steps.span_ps.start)

    def _counted(self, step: Step) -> Sent:
        # Numbers wrap, so it is the nearest event that has this one. That may lie ahead in real time, where
        # the ranks' clocks differ.
        ahead = step.emission - self._steps.count_before(step.source, step.time_ps)
        event = self._steps.event_from(step.source, step.time_ps, (ahead + _WRAP // 2) % _WRAP - _WRAP // 2)
        return Sent([event] if event and self._may_begin(event, step) else [])

    def _narrowed(self, step: Step, sent: Sent) -> Sent:
        """The source's other arrivals must fit too: their numbers differ as the places of their events do."""
        places: set[int] | None = None
        sides = (self._steps.arrivals_from(step.source, step.time_ps, forward) for forward in (True, False))
        for other in chain.from_iterable(islice(side, _WITNESSES) for side in sides):
            if (its := self._candidates(other)).earlier:
                continue
            shift = (step.emission - other.emission + _WRAP // 2) % _WRAP - _WRAP // 2
            fitting = {self._steps.place_of(event, step.time_ps) + shift for event in its.events}
            places = fitting if places is None else places & fitting
            if len(places) <= 1:
                break
        if not places:
            return sent
        return Sent([event for event in sent.events if self._steps.place_of(event, step.time_ps) in places],
                    sent.earlier and not self._steps.event_from(step.source, step.time_ps, min(places)))
