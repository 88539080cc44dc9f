"""The cost or the objective over time, of one run or of two."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Trace
from .._activity import even_edges_ps
from .._constraints import has_colours
from .._overview import cost_envelope, cost_steps, held_costs
from .._problem import OBJECTIVE_NAMES
from .._text import significant
from . import drawing
from .drawing import Panel
from .excerpt import Excerpt

_BINS = 1000


@dataclass(frozen=True)
class _Curve:
    """The cost in bins: its `least` and `most` within each, and its value at each of their edges."""

    edges: NDArray[np.float64]
    at_edges: NDArray[np.float64]
    least: NDArray[np.float64]
    most: NDArray[np.float64]
    #: Rows of a cycle and a cost for all of it, if there are fewer changes than bins.
    steps: NDArray[np.float64] | None

    @classmethod
    def read(cls, excerpt: Excerpt) -> "_Curve":
        trace, span_ps = excerpt.trace, excerpt.chosen_ps
        bins = cost_envelope(held_costs(trace, span_ps), even_edges_ps(span_ps, _BINS))
        first, steps = next(held_costs(trace, span_ps)).cost[0], None
        if rows := cost_steps(trace, span_ps, _BINS):
            cycles = np.append(rows.time_ps, span_ps.stop) / trace.cycle_ps
            steps = np.column_stack((cycles, np.append(rows.cost, rows.cost[-1])))
        return cls(bins.edges_ps / trace.cycle_ps, np.append(first, bins.last), bins.least, bins.most, steps)

    def times(self, unit: float) -> "_Curve":
        least, most = np.sort([self.least * unit, self.most * unit], axis=0)
        steps = None if self.steps is None else self.steps * [1, unit]
        return _Curve(self.edges, self.at_edges * unit, least, most, steps)

    def draw(self, axes: Any, shade: str) -> None:
        if self.steps is not None:
            axes.step(*self.steps.T, where="post", color=shade, linewidth=1.2)
            return
        axes.stairs(self.most, self.edges, baseline=self.least, fill=True, color=shade, alpha=0.25,
                    linewidth=0)
        axes.plot(self.edges, self.at_edges, color=shade, linewidth=1.1)

    def describe(self) -> str:
        return (f"starts at {self.at_edges[0]:,.0f} and ends at {self.at_edges[-1]:,.0f}; "
                f"its least is {self.least.min():,.0f}.")


def _set_scale(axes: Any, curves: Sequence[_Curve]) -> str:
    """Gives the sentence that says how, if the scale is not plain."""
    top = max(curve.most.max() for curve in curves)
    later_top = max(drawing.after_burst(curve.most).max() for curve in curves)
    end = min(curve.at_edges[-1] for curve in curves)
    axes.grid(axis="y", color="#e8ebef")
    axes.set_axisbelow(True)
    # A cost that goes on falling needs decades. One that levels off needs room for its level.
    if top > 30 * max(end, 1) and (end == 0 or later_top > 10 * end):
        drawing.log_cost_scale(axes)
        axes.set_ylim(min(curve.least.min() for curve in curves) // 10, 1.5 * top)
        return " The scale is logarithmic above 1."
    drawing.whole_ticks(axes.yaxis)
    if top <= 2 * later_top or not later_top:
        axes.set_ylim(0, 1.05 * max(top, 1))
        return ""
    axes.set_ylim(0, 1.4 * later_top)
    return f" The burst at the start, which reaches {top:,.0f}, runs off the scale."


def _mark_solution(axes: Any, excerpt: Excerpt, shade: str) -> bool:
    result, (begin, end) = excerpt.trace.result, excerpt.cycles(excerpt.chosen_ps)
    if not result or result["status"] != "solved" or excerpt.trace.options["keep_going"]:
        return False
    if is_shown := bool(begin <= result["cycles"] <= end):
        axes.plot(result["cycles"], result["cost"], "o", color=shade, clip_on=False, zorder=3)
    return is_shown


def _unit(trace: Trace) -> str:
    return "edges" if has_colours(trace) else "clauses"


def cost_panel(excerpt: Excerpt) -> Panel:
    trace, span_ps, curve = excerpt.trace, excerpt.chosen_ps, _Curve.read(excerpt)
    axes = drawing.time_axes(trace, span_ps, f"Cost (violated {_unit(trace)})", excerpt.width)
    curve.draw(axes, drawing.BLUE)
    caption = f"{excerpt.describe(span_ps)} The cost {curve.describe()}"
    if curve.steps is None:
        caption += (f" Its changes are binned into {len(curve.most):,} steps: the line is"
                    " the cost at the end of each, and the band its range.")
    caption += _set_scale(axes, [curve])
    if added := [cycle for cycle in trace.additions if cycle * trace.cycle_ps in span_ps]:
        axes.vlines(added, *axes.get_ylim(), color=drawing.GREY, linewidth=0.8, linestyle="--", zorder=1)
        caption += f" Dashed lines mark where {_unit(trace)} were added."
    if _mark_solution(axes, excerpt, drawing.ORANGE):
        caption += " The dot marks the solution."
    return Panel("Cost over time", caption, drawing.as_svg(axes))


def costs_panel(excerpts: Sequence[Excerpt], labels: Sequence[str]) -> Panel:
    """Two runs on one pair of axes."""
    curves, shades = [_Curve.read(excerpt) for excerpt in excerpts], (drawing.BLUE, drawing.ORANGE)
    units = " or ".join(dict.fromkeys(_unit(excerpt.trace) for excerpt in excerpts))
    axes = drawing.cycle_axes(min(curve.edges[0] for curve in curves),
                              max(curve.edges[-1] for curve in curves), f"Cost (violated {units})")
    for curve, shade in zip(curves, shades):
        curve.draw(axes, shade)
    drawing.add_key(axes, labels, shades)
    caption = f"The first cost {curves[0].describe()} The second {curves[1].describe()}"
    if any(curve.steps is None for curve in curves):
        caption += f" A band is the range within each of {_BINS:,} steps."
    caption += _set_scale(axes, curves)
    if any([_mark_solution(axes, excerpt, shade) for excerpt, shade in zip(excerpts, shades)]):
        caption += " A dot marks a solution."
    return Panel("Cost over time", caption, drawing.as_svg(axes))


def objective_panel(excerpts: Sequence[Excerpt], labels: Sequence[str] = ()) -> Panel:
    """Of one run, or of two on one kind of problem."""
    curves = [_Curve.read(excerpt).times(excerpt.trace.cost_unit) for excerpt in excerpts]
    first, shades = excerpts[0], (drawing.BLUE, drawing.ORANGE)
    name = OBJECTIVE_NAMES[first.trace._problem_kind]
    if labels:
        axes = drawing.cycle_axes(min(curve.edges[0] for curve in curves),
                                  max(curve.edges[-1] for curve in curves), name)
        drawing.add_key(axes, labels, shades)
        sentences = []
    else:
        axes = drawing.time_axes(first.trace, first.chosen_ps, name, first.width)
        sentences = [first.describe(first.chosen_ps)]
    subjects = ("The first objective", "The second") if labels else ("The objective",)
    for excerpt, curve, shade, subject in zip(excerpts, curves, shades, subjects):
        curve.draw(axes, shade)
        best = curve.most.max() if excerpt.trace.cost_unit < 0 else curve.least.min()
        start, end = map(significant, curve.at_edges[[0, -1]])
        sentences.append(f"{subject} starts at {start} and ends at {end}; its best is {significant(best)}.")
    if any((excerpt.trace.result or {}).get("status") == "solved" for excerpt in excerpts):
        sentences.append("A result holds the values that first met the target; the curve may pass them.")
    axes.grid(axis="y", color="#e8ebef")
    axes.set_axisbelow(True)
    if any(curve.steps is None for curve in curves):
        sentences.append(f"A band is the range within each of {_BINS:,} steps.")
    if first.trace._problem_kind == "mis":
        sentences.append("Each edge inside the set counts as one vertex less.")
    return Panel("Objective over time", " ".join(sentences), drawing.as_svg(axes))
