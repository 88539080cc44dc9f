"""The page for two runs: where they part, how they differ after that, and their panels side by side."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from .. import Comparison, NotRecordedError, Trace, compare
from .._comparison import cycle_text, differing_options, option_texts
from .._outcome import outcome
from .._text import shortened
from . import drawing
from .activity import RASTER_CYCLES, raster_panel, tiles_panel
from .cost import costs_panel, objective_panel
from .drawing import Panel
from .excerpt import Excerpt
from .markup import card_html, columns_html, page_html, panel_html, sentences_html, table_html
from .page import course_panel, diagnosis_cards, figures, notes


def _labels(traces: Sequence[Trace]) -> list[str]:
    """The folders' names, with their parents' where those are equal."""
    one, other = (trace.folder.resolve() for trace in traces)
    names = [one.name, other.name]
    if one.name == other.name:
        names = [f"{path.parent.name}/{path.name}" for path in (one, other)]
    return [f"{number}: {shortened(name, 40)}" for number, name in enumerate(names, 1)]


def _excerpts(traces: Sequence[Trace], from_cycle: float | None, to_cycle: float | None,
              nodes: Sequence[NDArray[np.int64] | None]) -> Iterator[Excerpt]:
    """A range need only fit the two runs together, since one may be solved early or recorded late."""
    first = min(trace.recorded_cycles.start for trace in traces)
    last = max(trace.recorded_cycles.stop for trace in traces)
    for trace, chosen in zip(traces, nodes):
        cycles = trace.recorded_cycles
        limits = [min(max(cycle, cycles.start), cycles.stop) if cycle is not None and first <= cycle <= last
                  else cycle for cycle in (from_cycle, to_cycle)]
        yield replace(Excerpt.read(trace, limits[0], limits[1], chosen), width=drawing.HALF)


def _compared(one: Excerpt, other: Excerpt) -> Comparison | str:
    """Or why they cannot be."""
    begins, ends = zip(one.cycles(one.chosen_ps), other.cycles(other.chosen_ps))
    if max(begins) >= min(ends):
        return "The runs share no recorded time here, so they cannot be compared."
    try:
        return compare(one.trace, other.trace, max(begins), min(ends), bins=500)
    except NotRecordedError as error:
        return f"The first run cannot be compared: {error.cause}."


def _headline(comparison: Comparison | str) -> str:
    if isinstance(comparison, str):
        return "Two runs"
    if not comparison.same_problem:
        return "Two runs on different problems"
    begin, end = map(cycle_text, comparison.cycle[[0, -1]])
    if comparison.differing[0]:
        return f"The runs already differ at cycle {begin}"
    if comparison.parting_cycle is not None:
        return f"The runs part at cycle {cycle_text(comparison.parting_cycle)}"
    if (cycle := comparison._cost_parting()) is not None:
        return f"The costs differ by cycle {cycle_text(cycle)}"
    return f"The {'recorded nodes' if comparison._left_out else 'runs'} agree over cycles {begin} to {end}"


def _distance_panel(comparison: Comparison) -> Panel:
    cycle, differing = comparison.cycle, comparison.differing
    axes = drawing.cycle_axes(cycle[0], cycle[-1], "Variables that differ", height=2.4)
    axes.plot(cycle, differing, color=drawing.INK, linewidth=1.2)
    axes.set_ylim(0, 1.05 * differing.max())
    drawing.whole_ticks(axes.yaxis)
    caption = (f"At {len(cycle):,} times in the cycles that both runs hold. The most is {differing.max():,}"
               f" of {comparison.variables:,}.")
    if comparison.parting_cycle is not None:
        axes.axvline(comparison.parting_cycle, color=drawing.RED, linewidth=1, linestyle="--", clip_on=False)
        caption += " The dashed line marks the first rows that differ."
    return Panel("How far apart the values are", caption, drawing.as_svg(axes))


def _option_lines(one: Trace, other: Trace) -> Iterator[list[str]]:
    for name, *texts in option_texts(differing_options(one, other)):
        yield [f"Option {name}", *(shortened(text, 400) for text in texts)]


def _summary_card(traces: Sequence[Trace], labels: Sequence[str]) -> str:
    ones, others = (dict(figures(trace)) for trace in traces)
    lines = [["Outcome", *(outcome(trace)[1] for trace in traces)], *_option_lines(*traces)]
    lines += [[name, ones.get(name, "–"), others.get(name, "–")] for name in ones | others]
    return card_html("The two runs", table_html(["", *labels], lines, "Equal options are left out."), False)


def _raster_at_parting(excerpt: Excerpt, comparison: Comparison | str) -> Panel:
    """A raster of events is short, and before the parting it would be the same twice."""
    if isinstance(comparison, Comparison) and comparison.parting_cycle and comparison.source == "events":
        begin, end = excerpt.cycles(excerpt.chosen_ps)
        if (first := math.floor(comparison.parting_cycle) - 2) > begin:
            later = Excerpt.read(excerpt.trace, first, min(first + RASTER_CYCLES, end), excerpt.chosen_nodes)
            excerpt = replace(later, width=excerpt.width)
    return raster_panel(excerpt)


def _rows_of_cards(excerpts: Sequence[Excerpt], labels: Sequence[str],
                   drawers: Sequence[Callable[[Excerpt], Panel]]) -> Iterator[str]:
    """Each row has the same panel for both runs."""
    for draw in drawers:
        panels = [draw(each) if each.chosen_ps and each.trace.node_count else None for each in excerpts]
        if any(panels):
            yield columns_html([panel_html(replace(panel, title=f"{label} · {panel.title}"))] if panel else []
                               for panel, label in zip(panels, labels))
    cards = (diagnosis_cards(excerpt, f"{label} · ") for excerpt, label in zip(excerpts, labels))
    for pair in zip_longest(*cards, fillvalue=""):
        yield columns_html([card] for card in pair)


def render_pair_page(traces: Sequence[Trace], from_cycle: float | None, to_cycle: float | None,
                     nodes: Sequence[NDArray[np.int64] | None]) -> str:
    excerpts, labels = list(_excerpts(traces, from_cycle, to_cycle, nodes)), _labels(traces)
    comparison = _compared(*excerpts)
    sentences = [comparison] if isinstance(comparison, str) else comparison._findings()
    cards = [_summary_card(traces, labels), card_html("Where they part", sentences_html(sentences), False)]
    drawers = [lambda excerpt: _raster_at_parting(excerpt, comparison), tiles_panel]
    with drawing.report_style():
        if all(excerpt.chosen_ps and excerpt.has_constraints for excerpt in excerpts):
            cards.append(panel_html(costs_panel(excerpts, labels)))
        elif (all(excerpt.chosen_ps and excerpt.trace._has_objective for excerpt in excerpts)
              and traces[0]._problem_kind == traces[1]._problem_kind):
            cards.append(panel_html(objective_panel(excerpts, labels)))
        else:
            drawers.insert(0, course_panel)
        if isinstance(comparison, Comparison) and comparison.differing.any():
            cards.append(panel_html(_distance_panel(comparison)))
        cards += _rows_of_cards(excerpts, labels, drawers)
    remarks = [f"{label} · {note}" for excerpt, label in zip(excerpts, labels) for note in notes(excerpt)]
    name = " against ".join(labels)
    return page_html(name, name, "", _headline(comparison), [], remarks, cards)
