"""The oscillators' frequencies, and the phase coherence of pairs of nodes."""

import numpy as np

from .. import Events, Trace, phase_coherence
from .._coherence import coherence_of_events
from .._text import counted
from . import drawing
from .drawing import Panel
from .excerpt import Excerpt

_MOST_NODES, _MOST_CYCLES, _MOST_EVENTS = 48, 1000, 60_000
_QUIET_CAUSE = "these nodes emit mostly in reply to others, so their events mark no phase"


def frequency_panel(trace: Trace) -> Panel:
    megahertz = 1e6 / trace.periods_ps
    low, high = megahertz.min(), megahertz.max()
    axes = drawing.new_axes("Frequency (MHz)", "Oscillators", drawing.HALF)
    bins = int(np.clip(np.sqrt(trace.node_count), 10, 40)) | 1
    limits = (low, high) if high > 1.0001 * low else (0.9 * low, 1.1 * high)
    axes.hist(megahertz, bins, range=limits, color=drawing.BLUE, rwidth=0.9)
    drawing.whole_ticks(axes.yaxis)
    caption = (f"{counted(trace.node_count, 'oscillator')}, from {low:.4g} to {high:.4g} MHz, in {bins} bins."
               f" One tick a cycle is {1e6 / trace.cycle_ps:.4g} MHz.")
    if trace.options["ticks"] != "periodic":
        caption += " The ticks are Poisson, so these are mean rates."
    return Panel("Frequencies", caption, drawing.as_svg(axes), wide=False)


def coherence_panel(excerpt: Excerpt) -> Panel:
    trace, title = excerpt.trace, "Phase coherence"
    is_periodic = trace.options["ticks"] == "periodic"
    is_quiet = trace._system in ("sat-quiet", "sat-complete", "sat-spiking", "sat-relaxation",
                                 "coloring-quiet", "ising", "tsp")
    has_events = isinstance(excerpt.rows, Events) and not is_quiet
    if is_quiet and not is_periodic:
        return Panel(title, f"The phase of Poisson ticks cannot be shown, since {_QUIET_CAUSE}.", wide=False)
    if not has_events and not is_periodic:
        return Panel(title, "The phase of Poisson ticks cannot be shown without --record events.", wide=False)
    if excerpt.chosen_nodes is not None:
        candidates = excerpt.chosen_nodes
    elif has_events:
        # Variables emit on each tick, while clauses can be silent for long.
        candidates = excerpt.variables if len(excerpt.variables) > 1 else trace.recorded_nodes
    else:
        candidates = np.arange(trace.node_count)
    ids = drawing.spread_sample(candidates, _MOST_NODES)
    if has_events:
        events, span_ps = excerpt.events_of(ids, _MOST_CYCLES, _MOST_EVENTS)
        coherence = coherence_of_events(events, ids)
        caption = "Measured from the recorded events."
    else:
        span_ps = excerpt.chosen_ps
        coherence = phase_coherence(trace, ids, *excerpt.cycles(span_ps), source="periods")
        cause = _QUIET_CAUSE if is_quiet else "a trace of values cannot show event times"
        caption = f"Computed from the oscillators' periods, since {cause}."
    pairs = np.triu(np.isfinite(coherence.matrix), 1)
    if not pairs.any():
        return Panel(title, "It takes two recorded nodes that emit at least twice, side by side.", wide=False)

    axes = drawing.new_axes("Mean phase coherence (0 drifting, 1 locked)", "Pairs of nodes", drawing.HALF)
    values, edges = coherence.matrix[pairs], np.linspace(0, 1, 26)
    axes.hist(values, edges, color=drawing.BLUE, rwidth=0.9)
    if has_events and is_periodic:
        free = phase_coherence(trace, ids, *excerpt.cycles(span_ps), source="periods")
        axes.hist(free.matrix[pairs], edges, histtype="step", color=drawing.ORANGE, linewidth=1.4)
        drawing.add_key(axes, ["events", "their oscillators alone"], [drawing.BLUE, drawing.ORANGE])
    axes.set_xlim(0, 1)
    drawing.whole_ticks(axes.yaxis)
    sample = f", sampled from {len(candidates):,}" if len(ids) < len(candidates) else ""
    caption += (f" {counted(len(values), 'pair')} of {len(ids)} nodes{sample}; the median is"
                f" {np.median(values):.2f}. {excerpt.describe(span_ps)} Close frequencies look locked until"
                " they have had time to drift apart.")
    return Panel(title, caption, drawing.as_svg(axes), wide=False)
