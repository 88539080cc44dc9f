"""Links an event to its cause, for `explain` and for the arrows of an export."""

from collections.abc import Iterator
from functools import lru_cache
from threading import Lock
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrivals import Arrivals, Sent
from ._cascade import ROOT, Cascade, Delivery
from ._rules import Heard, rules_of
from ._steps import ARRIVAL, Block, Event, Step, Steps
from ._trace import Trace
from ._wiring import wiring_of


class Cause(NamedTuple):
    """All that may have made a node emit an event. The true cause is among it, and mostly alone."""

    step: Step
    #: Whether it may be the tick or stimulus that began the step.
    own: bool = False
    events: tuple[Event, ...] = ()
    #: Whether it may be an event of the step's source from before the recording.
    earlier: bool = False
    #: Nodes that `--record-nodes` left out, any of whose events it may be.
    unrecorded: tuple[int, ...] = ()

    @property
    def is_certain(self) -> bool:
        return self.own + len(self.events) + self.earlier + len(self.unrecorded) == 1

    @property
    def event(self) -> Event | None:
        """The recorded event that it is known to be."""
        return self.events[0] if self.events and self.is_certain else None


class Causes:
    def __init__(self, trace: Trace) -> None:
        self.steps, self.rules, self._wiring = Steps(trace), rules_of(trace), wiring_of(trace)
        #: For whoever shares this between threads, since it keeps what it has read.
        self.lock = Lock()
        self._is_recorded = trace._is_recorded
        self._is_filtered = not self._is_recorded.all()
        self._arrivals = Arrivals(trace, self.steps, self._may_begin)
        in_real_time = (trace.result or {}).get("engine") == "realtime"
        # In real time, the work that is left at the end shares one picosecond, out of order.
        self._disordered_ps = trace.end_cycle * trace.cycle_ps - 1 if in_real_time else None
        uses_chance = self._arrivals.delay_ps or trace.options.get("loss")
        self._delivery = Delivery(instant=self._arrivals.is_local and not in_real_time,
                                  sure=not (uses_chance or in_real_time))
        self._unrecorded_sources = lru_cache(1 << 16)(self._find_unrecorded_sources)
        self._last_linked: dict[Event, Cause] = {}

    def of(self, event: Event) -> Cause:
        if event not in self._last_linked:
            step = self.steps.block_at(event.time_ps).step_of(event.row)
            self._last_linked = dict(zip(step.events, self._link(step)))
        return self._last_linked[event]

    def arrows(self, span_ps: range, wanted: NDArray[np.bool_]) -> Iterator[tuple[Event, Event]]:
        """Each cause and its effect, where that is certain and both are of these times and nodes."""
        for block in self.steps.blocks(span_ps):
            is_own = self._are_own(block)
            is_inside = (block.time_ps >= span_ps.start) & (block.time_ps < span_ps.stop)
            rows = np.flatnonzero(wanted[block.node] & self.rules.answers[block.node] & is_inside & ~is_own)
            for effect in map(block.event, rows.tolist()):
                if (cause := self.of(effect).event) and wanted[cause.node] and cause.time_ps in span_ps:
                    yield cause, effect

    def _are_own(self, block: Block) -> NDArray[np.bool_]:
        """By row: whether it plainly comes from its node's tick or stimulus, as most do."""
        are_own: NDArray[np.bool_] = (block.kind != ARRIVAL) & (block.source == block.node)
        if self.rules.answers_itself:
            return are_own & block.opens
        others = np.cumsum(~are_own)
        are_own &= others == np.maximum.accumulate((others - ~are_own) * block.opens)
        return are_own

    def _link(self, step: Step) -> list[Cause]:
        root = Cause(step, own=True)
        if step.kind == ARRIVAL and not self._is_recorded[step.source]:
            root = Cause(step, unrecorded=(step.source,))
        elif step.kind == ARRIVAL:
            sent = self._arrivals.sent(step)
            if any(event.time_ps == self._disordered_ps for event in sent.events):
                sent = Sent([])
            if not (sent.events or sent.earlier):
                return [Cause(step)] * len(step.events)
            root = Cause(step, events=tuple(sent.events), earlier=sent.earlier)
        unrecorded = [self._unseen_senders(step, event) for event in step.events]
        if len(step.events) == 1 and not unrecorded[0]:
            return [root]

        ports = {event.port for event in root.events}
        root_port = ports.pop() if len(ports) == 1 and not root.earlier else None
        unseen = {number for number, nodes in enumerate(unrecorded) if nodes}
        cascade = Cascade(step, root_port, unseen, self._wiring, self.rules, self._delivery)
        causes = []
        for numbers, nodes in zip(cascade.causes(), unrecorded):
            first = root if ROOT in numbers else Cause(step)
            causes.append(first._replace(
                events=first.events + tuple(step.events[number] for number in numbers if number != ROOT),
                unrecorded=tuple(sorted({*first.unrecorded, *nodes}))))
        return causes

    def _unseen_senders(self, step: Step, event: Event) -> list[int]:
        """The unrecorded nodes that may have emitted within the step what the event answers."""
        if not (self._is_filtered and self._delivery.instant):
            return []
        began_it = None if step.kind == ARRIVAL else step.source
        is_first = event == step.events[0] and event.node == began_it
        if is_first or not self.rules.may_answer(event.node, event.port, None):
            return []
        sources = self._unrecorded_sources(event.node)
        return [node for node in sources if self.rules.answers[node] or node == began_it]

    def _find_unrecorded_sources(self, node: int) -> list[int]:
        sources = self._wiring.sources_on_its_tile(node)
        return list(map(int, sources[~self._is_recorded[sources]]))

    def _may_begin(self, event: Event, step: Step) -> bool:
        first, inputs = step.events[0], self._wiring.inputs(event.node, event.port, step.tile)
        if self._unseen_senders(step, first):
            return bool(inputs)
        return any(self.rules.may_answer(first.node, first.port, Heard(event.node, event.port, inlet))
                   for target, inlet in inputs if target == first.node)


def causes_of(trace: Trace) -> Causes:
    """It refers to the trace, so the trace keeps it: a weak dictionary would never let go of either."""
    if "_causes" not in vars(trace):
        vars(trace)["_causes"] = Causes(trace)
    causes: Causes = vars(trace)["_causes"]
    return causes
