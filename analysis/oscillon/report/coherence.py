"""The phase coherence of pairs of nodes: of their events, of their oscillators, or of both."""

import numpy as np
from numpy.typing import NDArray

from .. import Coherence, Events, NotRecordedError
from .._coherence import coherence_of_events, coherence_of_periods, coherence_of_phases
from .._phases import disturbances, phases_in, require_phases
from .._text import counted
from . import drawing
from .drawing import Panel
from .excerpt import MOST_ROWS, Excerpt

_TITLE = "Phase coherence"
_MOST_NODES, _MOST_CYCLES, _MOST_EVENTS, _MOST_SAMPLES = 48, 1000, 60_000, 10_000
_QUIET_SYSTEMS = ("sat-quiet", "sat-complete", "sat-spiking", "sat-relaxation", "coloring-quiet", "ising",
                  "tsp")
_QUIET_CAUSE = "these nodes emit mostly in reply to others, so their events mark no phase"


def _lack_of_phases(excerpt: Excerpt, is_quiet: bool) -> str:
    """Why the oscillators' own coherence is not known. Empty if it is."""
    if excerpt.trace.options["ticks"] != "periodic":
        why = f", since {_QUIET_CAUSE}" if is_quiet else " without --record events"
        return f"The phase of Poisson ticks cannot be shown{why}."
    try:
        require_phases(excerpt.trace)
    except NotRecordedError as error:
        return f"It cannot be shown, since {error.cause}."
    return ""


def _candidates(excerpt: Excerpt, has_events: bool) -> NDArray[np.int64]:
    trace = excerpt.trace
    if excerpt.chosen_nodes is not None:
        return excerpt.chosen_nodes
    if has_events:
        # Variables emit on each tick, while clauses can be silent for long.
        return excerpt.variables if len(excerpt.variables) > 1 else trace.recorded_nodes
    return trace.recorded_nodes if disturbances(trace) else np.arange(trace.node_count)


def _affordable_ps(excerpt: Excerpt) -> range:
    """The start of the chosen time. A sample is read for all recorded nodes at once."""
    trace = excerpt.trace
    if not (interval := trace._manifest.phase_interval):
        return excerpt.chosen_ps
    samples = int(np.clip(MOST_ROWS // max(len(trace.recorded_nodes), 1), 2, _MOST_SAMPLES))
    return excerpt.chosen_ps[:samples * interval * trace.cycle_ps]


def _of_oscillators(excerpt: Excerpt, ids: NDArray[np.int64], span_ps: range) -> Coherence:
    if disturbances(excerpt.trace):
        return coherence_of_phases(phases_in(excerpt.trace, span_ps, ids))
    return coherence_of_periods(excerpt.trace, ids, len(span_ps))


def _origin(excerpt: Excerpt, has_events: bool, is_quiet: bool) -> str:
    if has_events:
        return "Measured from the recorded events."
    if interval := excerpt.trace._manifest.phase_interval:
        return f"Measured from the oscillators' true phases{', sampled each cycle' * (interval == 1)}."
    cause = _QUIET_CAUSE if is_quiet else "a trace of values cannot show event times"
    return f"Computed from the oscillators' periods, since {cause}."


def coherence_panel(excerpt: Excerpt) -> Panel:
    is_quiet = excerpt.trace._system in _QUIET_SYSTEMS
    has_events = isinstance(excerpt.rows, Events) and not is_quiet
    if (lack := _lack_of_phases(excerpt, is_quiet)) and not has_events:
        return Panel(_TITLE, lack, wide=False)
    candidates = _candidates(excerpt, has_events)
    ids = drawing.spread_sample(candidates, _MOST_NODES)
    if has_events:
        events, span_ps = excerpt.events_of(ids, _MOST_CYCLES, _MOST_EVENTS)
        coherence = coherence_of_events(events, ids)
    else:
        span_ps = _affordable_ps(excerpt)
        coherence = _of_oscillators(excerpt, ids, span_ps)
    pairs = np.triu(np.isfinite(coherence.matrix), 1)
    if not pairs.any():
        needed = "recorded nodes that emit at least twice, side by side" if has_events else "recorded nodes"
        return Panel(_TITLE, f"It takes two {needed}.", wide=False)

    axes = drawing.new_axes("Mean phase coherence (1: a fixed relation)", "Pairs of nodes", drawing.HALF)
    values, edges = coherence.matrix[pairs], np.linspace(0, 1, 26)
    axes.hist(values, edges, color=drawing.BLUE, rwidth=0.9)
    if has_events and not lack:
        own = _of_oscillators(excerpt, ids, span_ps)
        axes.hist(own.matrix[pairs], edges, histtype="step", color=drawing.ORANGE, linewidth=1.4)
        label = "their oscillators' true phases" if own.source == "phases" else "their oscillators alone"
        drawing.add_key(axes, ["events", label], [drawing.BLUE, drawing.ORANGE])
    axes.set_xlim(0, 1)
    drawing.whole_ticks(axes.yaxis)
    sample = f", sampled from {len(candidates):,}" if len(ids) < len(candidates) else ""
    caption = (f"{_origin(excerpt, has_events, is_quiet)} {counted(len(values), 'pair')} of {len(ids)}"
               f" nodes{sample}; the median is {np.median(values):.2f}. {excerpt.describe(span_ps)} A high"
               " value alone is no lock: close frequencies need time to part.")
    if (interval := excerpt.trace._manifest.phase_interval) > 1:
        caption += (f" The phases were sampled every {interval:,} cycles, so their coherence is only an"
                    " estimate; --record-phases 1 gives a closer one.")
    return Panel(_TITLE, caption, drawing.as_svg(axes), wide=False)
