"""Pictures of a TSP run: the best tour, and the tours' lengths over time."""

import numpy as np
from numpy.typing import NDArray

from .. import Trace, Tsp, iter_tours
from . import drawing
from .drawing import Panel
from .excerpt import Excerpt

_BINS = 500
_MOST_NUMBERED = 60


def lengths_panel(excerpt: Excerpt) -> Panel:
    trace, span_ps, title = excerpt.trace, excerpt.chosen_ps, "Tour length over time"
    bin_ps = -(-len(span_ps) // _BINS)
    least, most = np.full(_BINS, np.inf), np.full(_BINS, -np.inf)
    for chunk in trace.iter_cost_curve(*excerpt.cycles(span_ps)):
        bins = (chunk.time_ps - span_ps.start) // bin_ps
        np.minimum.at(least, bins, chunk.cost)
        np.maximum.at(most, bins, chunk.cost)
    if not (used := np.isfinite(least)).any():
        return Panel(title, f"{excerpt.describe(span_ps)} No valid tour was made in this time.")
    cycles = (span_ps.start + bin_ps * np.arange(_BINS + 1)) / trace.cycle_ps
    axes = drawing.time_axes(trace, span_ps, "Tour length", excerpt.width)
    marks = cycles[:-1][used]
    axes.vlines(marks, least[used], most[used], color=drawing.BLUE, alpha=0.3, linewidth=1)
    axes.scatter(np.tile(marks, 2), np.append(least[used], most[used]), 5, drawing.BLUE, linewidths=0)
    shortest = np.minimum.accumulate(least[used])
    axes.step(np.append(marks, cycles[-1]), np.append(shortest, shortest[-1]), where="post",
              color=drawing.ORANGE)
    drawing.whole_ticks(axes.yaxis)
    drawing.add_key(axes, ["valid tours", "shortest so far"], [drawing.BLUE, drawing.ORANGE])
    caption = (f"{excerpt.describe(span_ps)} Lengths run from {least.min():,.0f} to {most.max():,.0f}. Tours"
               f" that fall in the same one of {_BINS} steps are drawn as their range.")
    return Panel(title, caption, drawing.as_svg(axes))


def _best_tour(trace: Trace) -> NDArray[np.int64]:
    """Empty if none is known."""
    if trace.result:
        return np.array(trace.result["solution"], np.int64) - 1
    best: NDArray[np.int64] = np.empty(0, np.int64)
    shortest = np.inf
    for chunk in iter_tours(trace) if len(trace.recorded_nodes) == trace.node_count else ():
        if chunk.length.min() < shortest:
            best, shortest = chunk.cities[chunk.length.argmin()].astype(np.int64), chunk.length.min()
    return best


def _scaled_places(tsp: Tsp) -> NDArray[np.float64]:
    """Classical scaling: the plane that keeps the distances best."""
    squares = tsp.distances.astype(np.float64) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    weights, directions = np.linalg.eigh(-centred / 2)
    places = np.zeros((tsp.cities, 2))
    places[:, :tsp.cities] = (directions * np.sqrt(np.maximum(weights, 0)))[:, :-3:-1]
    return places


def tour_panel(trace: Trace, tsp: Tsp) -> Panel:
    title = "Best tour" if trace.result else "Best recorded tour"
    if not len(tour := _best_tour(trace)):
        return Panel(title, "No valid tour is known.")
    places = _scaled_places(tsp) if tsp.places is None else tsp.places
    closed = np.append(tour, tour[0])
    axes = drawing.new_axes("", "", height=4.6)
    axes.set_axis_off()
    axes.set_aspect("equal", "datalim")
    axes.plot(*places[closed].T, color=drawing.ORANGE, linewidth=1.2, zorder=1)
    is_numbered = tsp.cities <= _MOST_NUMBERED
    axes.scatter(*places.T, 170 if is_numbered else 8, drawing.BLUE, linewidths=0)
    caption = f"Its length is {tsp.distances[closed[:-1], closed[1:]].sum(dtype=np.int64):,}."
    if is_numbered:
        drawing.label_dots(axes, trace._naming, places, ["white"] * tsp.cities)
        caption += f" {trace._naming.legend()}"
    if tsp.places is None:
        caption += " The file has no coordinates, so the cities are placed to fit their distances."
    return Panel(title, caption, drawing.as_svg(axes))
