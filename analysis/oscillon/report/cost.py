"""The cost over time."""

import numpy as np

from . import drawing
from .drawing import Panel
from .excerpt import Excerpt

_BINS = 1000


def cost_panel(excerpt: Excerpt) -> Panel:
    trace, span_ps = excerpt.trace, excerpt.chosen_ps
    bin_ps = -(-len(span_ps) // _BINS)
    least, most, last = np.full(_BINS, np.inf), np.full(_BINS, -np.inf), np.zeros(_BINS)
    points: list[tuple[int, int]] = []
    rows = 0
    for chunk in trace.iter_cost_curve(*excerpt.cycles(span_ps)):
        rows += len(chunk)
        if rows <= _BINS:
            points += zip(chunk.time_ps.tolist(), chunk.cost.tolist())
        bins, starts = np.unique((chunk.time_ps - span_ps.start) // bin_ps, return_index=True)
        least[bins] = np.minimum(least[bins], np.minimum.reduceat(chunk.cost, starts))
        most[bins] = np.maximum(most[bins], np.maximum.reduceat(chunk.cost, starts))
        last[bins] = chunk.cost[np.append(starts[1:], len(chunk)) - 1]
    # A bin with no change keeps the cost of the one before.
    last = last[np.maximum.accumulate(np.where(np.isfinite(least), np.arange(_BINS), 0))]
    first = points[0][1]

    unit = "edges" if trace.options["system"].startswith("coloring") else "clauses"
    axes = drawing.time_axes(trace, span_ps, f"Cost (violated {unit})")
    caption = (f"{excerpt.describe(span_ps)} The cost starts at {first:,} and ends at {last[-1]:,.0f}; "
               f"its least is {least.min():,.0f}.")
    if rows <= _BINS:
        times_ps, costs = np.array([*points, (span_ps.stop, points[-1][1])]).T
        axes.step(times_ps / trace.cycle_ps, costs, where="post", color=drawing.BLUE, linewidth=1.2)
    else:
        edges = (span_ps.start + bin_ps * np.arange(_BINS + 1)) / trace.cycle_ps
        entering = np.append(first, last[:-1])
        axes.stairs(np.maximum(most, entering), edges, baseline=np.minimum(least, entering), fill=True,
                    color=drawing.BLUE, alpha=0.25, linewidth=0)
        axes.plot(edges, np.append(first, last), color=drawing.BLUE, linewidth=1.1)
        caption += (f" Its {rows - 1:,} changes are binned into {_BINS:,} steps: the line is the cost at the"
                    " end of each, and the band its range.")
    if most.max() > 30 * max(last[-1], 1):
        drawing.log_cost_scale(axes)
        axes.set_ylim(least.min() // 10, 1.5 * most.max())
        caption += " The scale is logarithmic above 1."
    else:
        drawing.whole_ticks(axes.yaxis)
        axes.set_ylim(0, 1.05 * max(most.max(), 1))
    if added := [cycle for cycle in trace.additions if cycle * trace.cycle_ps in span_ps]:
        axes.vlines(added, *axes.get_ylim(), color=drawing.GREY, linewidth=0.8, linestyle="--", zorder=1)
        caption += f" Dashed lines mark where {unit} were added."
    if trace.result and trace.result["status"] == "solved" and not trace.options["keep_going"]:
        begin, end = excerpt.cycles(span_ps)
        if begin <= trace.result["cycles"] <= end:
            axes.plot(trace.result["cycles"], 0, "o", color=drawing.ORANGE, clip_on=False, zorder=3)
            caption += " The dot marks the solution."
    axes.grid(axis="y", color="#e8ebef")
    axes.set_axisbelow(True)
    return Panel("Cost over time", caption, drawing.as_svg(axes))
