"""Within one step: which of its earlier events each event answers.

A trace names only the step. But the step's inputs follow from its events and the wiring, and they are taken
first in, first out, so the events must answer them in that order.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ._rules import Heard, Rules, Tables
from ._steps import ARRIVAL, TICK, Step
from ._wiring import Wiring

#: In place of an event's number in its step: the tick, stimulus or arrival that began the step.
ROOT = -1


class Delivery(NamedTuple):
    """What becomes of an event at the targets on its source's tile."""

    #: Whether any can get it within the step.
    instant: bool
    #: Whether there is neither delay nor loss, so that the targets on a tile all get it together.
    sure: bool


class _Input(NamedTuple):
    cause: int
    #: None for a tick or a stimulus.
    heard: Heard | None
    sure: bool


class Cascade:
    """`root_port` is the port of the event whose arrival the step is, if that is known. The events numbered
    in `unseen` may instead answer ones that were not recorded, and so say nothing about the order.
    """

    def __init__(self, step: Step, root_port: int | None, unseen: set[int], wiring: Wiring, rules: Rules,
                 delivery: Delivery) -> None:
        self._step, self._rules, self._unseen = step, rules, unseen
        self._inputs: list[_Input] = []
        #: By node that emitted: its places in `_inputs`.
        self._queues: dict[int, list[int]] = {event.node: [] for event in step.events}
        if step.kind == ARRIVAL:
            targets = sorted(wiring.inputs(step.source, root_port, step.tile))
            self._deliver(ROOT, step.source, root_port, targets, delivery.sure and root_port is not None)
        elif step.source in self._queues:
            self._queues[step.source].append(0)
            self._inputs.append(_Input(ROOT, None, True))
        for number, (_, node, port, _) in enumerate(step.events if delivery.instant else ()):
            self._deliver(number, node, port, wiring.inputs(node, port, step.tile), delivery.sure)
        #: By event: the only places that its node's table leaves it, where that has been worked out.
        self._allowed: dict[int, set[int]] = {}

    def causes(self) -> list[list[int]]:
        """For each event, all that it may answer. None at all, if the step does not fit the model."""
        places = self._places()
        while isinstance(self._rules, Tables) and self._narrow_by_states(self._rules, places):
            places = self._places()
        causes = [sorted({self._inputs[place].cause for place in each}) for each in places]
        return [each[-1:] if self._rules.answers_the_last(event.node, event.port) else each
                for event, each in zip(self._step.events, causes)]

    def _deliver(self, cause: int, sender: int, port: int | None, targets: Iterable[tuple[int, int]],
                 sure: bool) -> None:
        for target, inlet in targets:
            if target in self._queues:
                self._queues[target].append(len(self._inputs))
                self._inputs.append(_Input(cause, Heard(sender, port, inlet), sure))

    def _fits(self, number: int, place: int) -> bool:
        _, node, port, _ = self._step.events[number]
        cause, heard, _ = self._inputs[place]
        if number in self._allowed:
            return place in self._allowed[number]
        return cause < number and (heard is None or self._rules.may_answer(node, port, heard))

    def _is_used_up(self, place: int) -> bool:
        """Whether one answer is all that this input can get."""
        if self._inputs[place].heard is None:
            return isinstance(self._rules, Tables) and self._step.kind == TICK
        return self._rules.known

    def _fitting(self, number: int, first: int, last: int, backward: bool = False) -> Iterable[int]:
        queue = self._queues[self._step.events[number].node]
        between = range(bisect_left(queue, first), bisect_right(queue, last))
        return (queue[i] for i in (between[::-1] if backward else between) if self._fits(number, queue[i]))

    def _places(self) -> list[list[int]]:
        """Each event's inputs between the earliest that the events before leave it, and the latest."""
        numbers, end = range(len(self._step.events)), len(self._inputs)
        firsts, first = [], 0
        for number in numbers:
            firsts.append(first)
            if number not in self._unseen:
                if (place := next(iter(self._fitting(number, first, end)), None)) is None:
                    return [[] for _ in numbers]
                first = place + self._is_used_up(place)
        places, last = [], end
        for number in reversed(numbers):
            places.append(list(self._fitting(number, firsts[number], last)))
            if number not in self._unseen:
                last = places[-1][-1] - self._is_used_up(places[-1][-1])
        return places[::-1]

    def _narrow_by_states(self, tables: Tables, places: list[list[int]]) -> bool:
        """Keeps the places on which a node in doubt could emit as it did. True if any others went."""
        numbers_by_node = defaultdict(list)
        for number, event in enumerate(self._step.events):
            numbers_by_node[event.node].append(number)
        narrowed = False
        for node, numbers in numbers_by_node.items():
            stimulated = self._step.kind not in (TICK, ARRIVAL) and node == self._step.source
            # With unseen inputs, or one on a port that is not recorded, its state cannot be followed.
            if any(len(places[number]) > 1 for number in numbers) and not self._unseen and not stimulated:
                for number, kept in zip(numbers, self._runs(tables.moves(node), node, numbers, places)):
                    if 0 < len(kept) < len(places[number]):
                        self._allowed[number], narrowed = kept, True
        return narrowed

    def _runs(self, moves: list[list[tuple[int, int]]], node: int, numbers: list[int],
              places: list[list[int]]) -> list[set[int]]:
        """For each of the node's events, the inputs that it answers in some run of the table."""
        # A position is the number of events emitted so far, and the state.
        positions = {(0, state) for state in range(len(moves[0]))}
        layers = []
        for place in self._queues[node]:
            _, heard, sure = self._inputs[place]
            edges = [] if sure else [(position, position) for position in positions]
            for done, state in positions:
                after, port = moves[heard.inlet if heard else 0][state]
                if not port:
                    edges.append(((done, state), (done, after)))
                elif (done < len(numbers) and port == self._step.events[numbers[done]].port
                      and place in places[numbers[done]]):
                    edges.append(((done, state), (done + 1, after)))
            layers.append((place, edges))
            positions = {end for _, end in edges}
        positions = {position for position in positions if position[0] == len(numbers)}
        kept: list[set[int]] = [set() for _ in numbers]
        for place, edges in reversed(layers):
            edges = [(start, end) for start, end in edges if end in positions]
            for done in {start[0] for start, end in edges if end[0] > start[0]}:
                kept[done].add(place)
            positions = {start for start, _ in edges}
        return kept
