"""How often nodes emit and change."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ._errors import NotRecordedError
from ._tables import Events, ValueChanges
from ._trace import Nodes, Trace


def duration_ps(trace: Trace, from_cycle: float | None, to_cycle: float | None) -> int:
    """The length of a range over which to take a mean."""
    span_ps = trace._span_ps(from_cycle, to_cycle)
    if not span_ps:
        hint = "; see --record-from" if trace.end_cycle and not trace.recorded_cycles else ""
        raise NotRecordedError(trace.folder, f"no time was recorded in this range{hint}")
    return len(span_ps)


def _counts(trace: Trace, chunks: Iterable[Events | ValueChanges]) -> NDArray[np.float64]:
    counts = np.zeros(trace.node_count)
    for chunk in chunks:
        counts += np.bincount(chunk.node, minlength=trace.node_count)
    return counts


def events_per_cycle(
    trace: Trace, from_cycle: float | None = None, to_cycle: float | None = None, nodes: Nodes | None = None
) -> NDArray[np.float64]:
    """The mean rate of emissions of each of these nodes, by default all."""
    ids = trace._recorded_ids(nodes)
    cycles = duration_ps(trace, from_cycle, to_cycle) / trace.cycle_ps
    return _counts(trace, trace.iter_events(from_cycle, to_cycle, ids))[ids] / cycles


def changes_per_cycle(
    trace: Trace, from_cycle: float | None = None, to_cycle: float | None = None, nodes: Nodes | None = None
) -> NDArray[np.float64]:
    """The mean rate of value changes of each of these variables, by default all."""
    ids = trace._recorded_variables(nodes)
    cycles = duration_ps(trace, from_cycle, to_cycle) / trace.cycle_ps
    return _counts(trace, trace.iter_value_changes(from_cycle, to_cycle, ids))[ids] / cycles
