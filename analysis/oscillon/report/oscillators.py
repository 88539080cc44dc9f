"""The oscillators' frequencies, their own and as they ran, and which neighbours coupling has locked."""

import numpy as np
from numpy.typing import NDArray

from .. import NotRecordedError, Phases
from .._locking import LEAST_BEATS, LEAST_PULL, Locking, locking
from .._phases import disturbances, own_frequencies, phases_in, samples_around
from .._text import counted
from . import drawing
from .drawing import Panel
from .excerpt import MOST_ROWS, Excerpt

_LEAST_SAMPLES, _MOST_SAMPLES, _MOST_DOTS = 24, 1000, 5000
_TURNS_MISSED_BY_A_HELD_ONE = 20


def _range_text(megahertz: NDArray[np.float64]) -> str:
    low, high = f"{megahertz.min():.4g}", f"{megahertz.max():.4g}"
    return f"at {low} MHz" if low == high else f"from {low} to {high} MHz"


def _as_they_ran(excerpt: Excerpt) -> tuple[NDArray[np.float64] | None, str]:
    """The recorded oscillators' mean MHz, if they are not their own and are known, and a sentence."""
    trace = excerpt.trace
    causes = disturbances(trace)
    if trace.options["ticks"] != "periodic":
        return None, f" The ticks are Poisson, so these are mean rates{' before any drift' * bool(causes)}."
    if not causes:
        return None, ""
    unknown = " These are their own frequencies. How they ran is not known, since"
    if not excerpt.chosen_ps or not len(trace.recorded_nodes):
        return None, f"{unknown} none of it was recorded here."
    try:
        times_ps = samples_around(trace, excerpt.chosen_ps)
    except NotRecordedError as error:
        return None, f"{unknown} {error.cause}."
    span_ps = range(times_ps[0], times_ps[-1])
    phases = phases_in(trace, span_ps, trace.recorded_nodes, most_rows=1)
    megahertz = phases.frequencies * 1e6 / trace.cycle_ps
    who = "they" if len(megahertz) > 1 else "it"
    if excerpt.is_filtered:
        who = f"the {counted(len(megahertz), 'recorded one')}"
    sentences = (f" Under {causes}, {who} ran on average {_range_text(megahertz)} over cycles"
                 f" {excerpt.range_text(span_ps)}.")
    free_turns = len(span_ps) / trace.periods_ps[trace.recorded_nodes]
    is_held = (phases.turns[-1] - phases.turns[0] < 1) & (free_turns >= _TURNS_MISSED_BY_A_HELD_ONE)
    if is_held.any():
        sentences += f" Faster neighbours held {counted(int(is_held.sum()), 'oscillator')} still."
    return megahertz, sentences


def frequency_panel(excerpt: Excerpt) -> Panel:
    trace = excerpt.trace
    own, (ran, sentence) = 1e6 / trace.periods_ps, _as_they_ran(excerpt)
    drawn = [own] if ran is None else [own[trace.recorded_nodes], ran]
    low, high = np.min(drawn), np.max(drawn)
    axes = drawing.new_axes("Frequency (MHz)", "Oscillators", drawing.HALF)
    bins = int(np.clip(np.sqrt(len(drawn[0])), 10, 40)) | 1
    limits = (low, high) if high > 1.0001 * low else (0.9 * low, 1.1 * high)
    axes.hist(drawn[0], bins, range=limits, color=drawing.BLUE, rwidth=0.9)
    if ran is not None:
        axes.hist(ran, bins, range=limits, histtype="step", color=drawing.ORANGE, linewidth=1.4)
        drawing.add_key(axes, ["their own", "as they ran"], [drawing.BLUE, drawing.ORANGE])
    drawing.whole_ticks(axes.yaxis)
    caption = (f"{counted(trace.node_count, 'oscillator')}, {_range_text(own)}, in {bins} bins."
               f" One tick a cycle is {1e6 / trace.cycle_ps:.4g} MHz.{sentence}")
    return Panel("Frequencies", caption, drawing.as_svg(axes), wide=False)


def _locking_picture(excerpt: Excerpt, phases: Phases, found: Locking, is_open: NDArray[np.bool_]) -> bytes:
    own, ran = (np.abs(np.diff(frequencies[found.pairs]).ravel())
                for frequencies in (own_frequencies(excerpt.trace)[phases.nodes], phases.frequencies))
    axes = drawing.new_axes("Difference of two neighbours' own frequencies (ticks a cycle)",
                            "Difference as they ran")
    axes.axline((0, 0), slope=1, color=drawing.GREY, linewidth=0.8, linestyle="--")
    kinds = {"slipped": (found.has_slipped, drawing.BLUE), "locked": (found.is_locked, drawing.RED),
             "too short to tell": (is_open, drawing.GREY)}
    dots = drawing.spread_sample(np.arange(len(own)), _MOST_DOTS)
    for is_kind, shade in kinds.values():
        rows = dots[is_kind[dots]]
        axes.plot(own[rows], ran[rows], ".", color=shade, markersize=3 if len(dots) > 200 else 7,
                  rasterized=len(dots) > 500)
    drawing.add_key(axes, list(kinds), [shade for _, shade in kinds.values()])
    return drawing.as_svg(axes)


def locking_panel(excerpt: Excerpt) -> Panel:
    """For a run with coupling."""
    trace, title, span_ps = excerpt.trace, "Locking", excerpt.chosen_ps
    if span_ps.start == 0:
        # From their random start, oscillators may slip on their way into a lock.
        span_ps = span_ps[len(span_ps) // 2:]
    try:
        # Beyond these, an interpolated phase would bring in what happened outside the span.
        times_ps = [time for time in samples_around(trace, span_ps) if span_ps.start <= time <= span_ps.stop]
    except NotRecordedError as error:
        return Panel(title, f"It cannot be judged, since {error.cause}.")
    if len(times_ps) < 2:
        return Panel(title, f"It cannot be judged, since cycles {excerpt.range_text(span_ps)} hold under two"
                            " samples of the phases. Take more cycles, or a lower --record-phases.")
    span_ps, nodes = range(times_ps[0], times_ps[-1]), trace.recorded_nodes
    samples = int(np.clip(MOST_ROWS // max(len(nodes), 1), _LEAST_SAMPLES, _MOST_SAMPLES))
    phases = phases_in(trace, span_ps, nodes, samples)
    found = locking(trace, phases)
    if not len(found.pairs):
        return Panel(title, "No two recorded oscillators are neighbours on a tile.")
    is_open = ~(found.is_locked | found.has_slipped)
    caption = (f"Of {counted(len(found.pairs), 'pair')} of {'recorded ' * excerpt.is_filtered}neighbours over"
               f" cycles {excerpt.range_text(span_ps)}: {found.is_locked.sum():,} locked,"
               f" {found.has_slipped.sum():,} slipped, {is_open.sum():,} too short to tell. A pair is locked"
               " if its phase relation stayed within one turn, where free oscillators would have slipped"
               f" {LEAST_BEATS} or more. Without coupling, a pair would lie about the dashed line.")
    if is_open.any():
        caption += (f" Telling takes at least {np.ceil(LEAST_PULL / trace.options['coupling']):,.0f} ticks at"
                    " this coupling, and more for close frequencies.")
        if trace.options["drift"]:
            caption += " Drift could have brought them close, the more so in later cycles."
    if len(found.pairs) > _MOST_DOTS:
        caption += f" The plot has a sample of {_MOST_DOTS:,}."
    return Panel(title, caption, _locking_picture(excerpt, phases, found, is_open))
