"""Between steps: which event it was that arrived.

An arrival names its event by the source and the number of its earlier emissions. Counting those means reading
the trace from its start, and a late recording does not have them all. So the source's events that were sent
at the right time to the right node come first, and their numbers only settle what those leave open.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ._steps import Block, Event, Step, Steps
from ._trace import Trace

_WRAP = 1 << 32
#: How far other arrivals from a source are looked for, in blocks each way.
_BLOCKS_SEARCHED = 8


class Sent(NamedTuple):
    """The events that may be the one that arrived."""

    events: list[Event]
    #: Whether it may instead be one from before the recording.
    earlier: bool = False


class Arrivals:
    """`may_begin` says whether an event can be the one with which a step began, whenever it was sent."""

    def __init__(self, trace: Trace, steps: Steps, may_begin: Callable[[Event, Step], bool]) -> None:
        self._trace, self._steps, self._may_begin = trace, steps, may_begin
        #: Whether the targets on an event's own tile get it without the fabric.
        self.is_local = 'local = "routed"' not in trace.options.get("fabric", "").splitlines()
        self.delay_ps = int(trace.options.get("delay", 0) * trace.cycle_ps + 0.5)
        # Only a complete run in model time says how long its flights were.
        self._latencies_ps: list[int] | None = trace.latencies.most_ps.tolist() if trace.has_links else None
        #: By source, where only one number fits: how many events it emitted before the recording.
        self._unrecorded: dict[int, int] = {}

    def sent(self, step: Step) -> Sent:
        block = self._steps.block_at(step.time_ps)
        if self._steps.span_ps.start == 0:
            # Without a bound on the flight, all earlier events would be candidates.
            if self._latencies_ps is not None and len((sent := self._candidates(step)).events) == 1:
                return sent
            return self._numbered(step, block, step.emission)
        if step.source in self._unrecorded:
            return self._numbered(step, block, step.emission - self._unrecorded[step.source])
        if self._latencies_ps is None:
            return Sent([])
        sent = self._candidates(step)
        if len(sent.events) + sent.earlier <= 1 or not (offsets := self._offsets(step, block)):
            return sent
        each = [self._numbered(step, block, step.emission - offset) for offset in offsets]
        return Sent([event for event in sent.events if any(event in one.events for one in each)],
                    sent.earlier and any(one.earlier for one in each))

    def _candidates(self, step: Step) -> Sent:
        is_near = self.is_local and self._trace.tiles[step.source] == step.tile
        latencies = [0] if is_near else self._latencies_ps or [0]

        def is_in_time(event: Event) -> bool:
            flight = step.time_ps - event.time_ps
            shortest = bisect_left(latencies, flight - self.delay_ps)
            # A bin of latencies is named by its greatest, and is at most 1% wide.
            return flight > 0 and shortest < len(latencies) and latencies[shortest] * 0.99 <= flight

        first_ps = step.time_ps - latencies[-1] - self.delay_ps
        events = [event for block in self._steps.blocks(first_ps, step.time_ps)
                  for event in block.events_of(step.source) if is_in_time(event) and self._may_begin(event, step)]
        return Sent(events, earlier=max(first_ps, 0) < self._steps.span_ps.start)

    def _numbered(self, step: Step, block: Block, number: int) -> Sent:
        """The source's recorded event of this number, from 0. Numbers wrap, so it is the nearest such."""
        ahead = (number - self._steps.count_before(step.source, block) + _WRAP // 2) % _WRAP - _WRAP // 2
        begin_ps, span_ps = block.span_ps.start, self._steps.span_ps
        # In real time, the ranks' clocks may differ, so that an event seems to arrive before it was sent.
        blocks = self._steps.blocks(begin_ps, span_ps.stop) if ahead >= 0 else self._steps.blocks(begin_ps - 1, -1)
        direction, skipped = (1, ahead) if ahead >= 0 else (-1, -ahead - 1)
        events = (event for each in blocks for event in each.events_of(step.source)[::direction])
        if (event := next(islice(events, skipped, None), None)) is None:
            return Sent([], earlier=ahead < 0 < span_ps.start)
        return Sent([event] if self._may_begin(event, step) else [])

    def _offsets(self, step: Step, block: Block) -> set[int] | None:
        """The numbers of unrecorded emissions that fit the source's arrivals nearby. None if none tell."""
        offsets = None
        for near, before in self._blocks_around(step.source, block):
            for other in near.arrivals_from(step.source):
                if (sent := self._candidates(other)).earlier:
                    continue
                fitting = {(other.emission - before - self._rank(event, near)) % _WRAP for event in sent.events}
                offsets = fitting if offsets is None else offsets & fitting
                if len(offsets) == 1:
                    (self._unrecorded[step.source],) = offsets
                    return offsets
        return offsets

    def _blocks_around(self, source: int, block: Block) -> Iterator[tuple[Block, int]]:
        """Each with the number of the source's recorded events before it."""
        after = self._steps.blocks(block.span_ps.start, self._steps.span_ps.stop)
        before = self._steps.blocks(block.span_ps.start - 1, -1)
        first = self._steps.count_before(source, block)
        for near in chain(islice(after, _BLOCKS_SEARCHED), islice(before, _BLOCKS_SEARCHED)):
            yield near, first + self._between(source, block.span_ps.start, near.span_ps.start)

    def _between(self, source: int, from_ps: int, to_ps: int) -> int:
        """The number of the source's events from one time up to another; negative if that is the earlier."""
        span_ps = range(min(from_ps, to_ps), max(from_ps, to_ps))
        count = sum(event.time_ps in span_ps for block in self._steps.blocks(span_ps.start, span_ps.stop)
                    for event in block.events_of(source))
        return count if from_ps <= to_ps else -count

    def _rank(self, event: Event, block: Block) -> int:
        """Its place among its node's events, counted from the start of the block."""
        simultaneous = self._steps.events_at(event.node, event.time_ps)
        return self._between(event.node, block.span_ps.start, event.time_ps) + simultaneous.index(event)
