"""A variable's last change by some time, and what that did to the constraints that hold it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._constraints import constraints_of
from ._tables import joined
from ._trace import Trace


class Change(NamedTuple):
    time_ps: int
    before: int
    after: int
    #: The constraints in force that were violated just before it and not after, and the other way round.
    mended: list[int]
    broken: list[int]
    #: Those that cannot be judged, since `--record-nodes` left out a variable of theirs.
    unjudged: list[int]


def last_change(trace: Trace, node: int, end_ps: int) -> Change | None:
    """The last before that time, if the recording has one."""
    constraints = constraints_of(trace)
    holding = constraints.holding(node)
    near = np.unique(np.concatenate([[node], *map(constraints.variables, holding)]))
    found = _last_change(trace, node, near[trace._is_recorded[near]], end_ps)
    if found is None:
        return None
    time_ps, after, values = found
    change = Change(time_ps, values[node], after, [], [], [])
    values_after = values | {node: after}
    for constraint in holding[constraints._first_cycles(holding) * trace.cycle_ps <= time_ps].tolist():
        literals = constraints._literals_of(constraint)
        variables = (np.abs(literals) - 1).tolist()
        if not values.keys() >= set(variables):
            change.unjudged.append(constraint)
            continue
        held = np.array([[state[each] for each in variables] for state in (values, values_after)])
        was_violated, is_violated = constraints._terms(literals, held).sum(axis=1) == 0
        if was_violated != is_violated:
            (change.mended if was_violated else change.broken).append(constraint)
    return change


def _last_change(trace: Trace, node: int, near: NDArray[np.int64],
                 end_ps: int) -> tuple[int, int, dict[int, int]] | None:
    """Its time, the new value, and the values of the near variables just before it.

    It reads back in ever longer stretches, until each of those variables has changed or the recording begins.
    """
    last: tuple[int, int] | None = None
    values: dict[int, int] = {}
    first_ps, length_ps = trace._span_ps(None, None).start, trace.cycle_ps
    while end_ps > first_ps and len(values) < len(near):
        span_ps = range(max(first_ps, end_ps - length_ps), end_ps)
        times, nodes, news = joined(trace._read_span("values", span_ps, near), np.uint32, np.uint32)
        end = len(nodes) if last else 0
        if not last and len(own := np.flatnonzero(nodes == node)):
            end = int(own[-1])
            last = int(times[end]), int(news[end])
        values = dict(zip(nodes[:end].tolist(), news[:end].tolist())) | values
        end_ps, length_ps = span_ps.start, 4 * length_ps
    if last is None:
        return None
    if len(values) < len(near):
        values = dict(zip(near.tolist(), trace._first_values()[near].tolist())) | values
    return *last, values
