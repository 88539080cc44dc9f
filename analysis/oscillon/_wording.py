"""The sentences of an explanation."""

from collections.abc import Iterable

from ._causes import Cause
from ._constraints import constraints_of, value_name
from ._effects import Change
from ._recording import LATE_HINT
from ._rules import Rules
from ._steps import ARRIVAL, TICK, Event
from ._trace import Trace

_MOST_LISTED = 6
_MOST_EVENTS_PRINTED = 40
_HOW = {"tick": " on its tick", "stimulus": " on a stimulus", "event": " in answer", "unknown": ""}


def _listed(items: Iterable[str]) -> str:
    texts = list(items)
    more = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


class Wording:
    def __init__(self, trace: Trace, rules: Rules) -> None:
        self._trace, self._rules, self._constraints = trace, rules, constraints_of(trace)
        self._naming = trace._naming

    def headline(self, node: int, deed: str) -> str:
        return f"N{self._subject(node)[1:]} {deed}."

    def change(self, change: Change) -> str:
        text = f"changed from {self.value(change.before)} to {self.value(change.after)}"
        return f"{text} {self.at(change.time_ps)}" + ", on its own tick" * self._rules.changes_on_ticks

    def at(self, time_ps: int) -> str:
        return f"at cycle {time_ps / self._trace.cycle_ps:.6f} ({time_ps:,} ps)"

    def value(self, value: int) -> str:
        return value_name(self._trace, value)

    def chain(self, events: list[Event], hows: list[str]) -> list[str]:
        lines, half = list(map(self._line, events, hows)), _MOST_EVENTS_PRINTED // 2
        if (left_out := len(lines) - 2 * half) > 1:
            lines[half:-half] = [f"  ... {left_out:,} more events"]
        return lines

    def effects(self, mended: list[int], broken: list[int]) -> list[str]:
        return [f"It {verb} {_listed(map(self._constraints.describe, each))}."
                for verb, each in (("mended", mended), ("broke", broken)) if each]

    def doubt(self, cause: Cause) -> str:
        """Why a chain goes no further back."""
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
            nodes = _listed(map(self._name, cause.unrecorded))
            choices.append(f"an event of {nodes}, which --record-nodes left out")
        text = "The trace cannot tell what the first event answers."
        if choices:
            text = f"The first event answers {'one of these: ' * (not cause.is_certain)}{'; '.join(choices)}."
        text += f" Its step began with {beginning}."
        roots = sum(event.time_ps < step.time_ps for event in cause.events)
        first = self._trace.recorded_cycles.start
        if first and step.kind == ARRIVAL and (cause.earlier or roots > 1 or not choices):
            text += f" The recording begins at cycle {first}; {LATE_HINT}."
        return text

    def _line(self, event: Event, how: str) -> str:
        time_ps, node, port, _ = event
        meaning = self._rules.meaning(node, port)
        return (f"  {time_ps:,} ps: {self._subject(node)} emits port {port}{_HOW[how]}"
                + f": {meaning}" * bool(meaning))

    def _name(self, node: int) -> str:
        return f"node {self._naming.quoted(node)}" if self._trace.names else self._naming.mention(node)

    def _subject(self, node: int) -> str:
        """The node, and between commas what it stands for."""
        constraint = self._constraints.of_node(node)
        role = self._naming.role(node) if constraint is None else self._constraints.describe(constraint)
        return f"node {node}, {role}," if role else self._name(node)
