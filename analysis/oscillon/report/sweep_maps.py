"""One measure over two varied options."""

import math

import numpy as np

from .. import Sweep
from .._text import shortened
from . import drawing
from .drawing import Panel
from .sweep_measures import Measure, grouped, shown
from .sweep_plots import label_values

#: Beyond these, a cell has no room for its figure.
_MOST_COLUMNS_WRITTEN, _MOST_ROWS_WRITTEN = 7, 14
_UNSOLVED = "#f6d4d4"


def map_keys(sweep: Sweep) -> list[str]:
    """The two options that have the most values, in the study's order; none unless two are varied."""
    keys = [key for key, values in sweep.varied.items() if len(values) > 1]
    longest = sorted(keys, key=lambda key: -len(sweep.varied[key]))[:2]
    return [key for key in keys if key in longest] if len(keys) > 1 else []


def _cell_text(median: float, unit: str) -> str:
    if not math.isfinite(median):
        return "–" if math.isnan(median) else "unsolved"
    return drawing.prefixed_text(median, unit) if unit == "J" else drawing.figure_text(median)


def sweep_map(sweep: Sweep, measure: Measure, across: str, up: str) -> Panel:
    columns, rows = sweep.varied[across], sweep.varied[up]
    groups = grouped(sweep, [across, up], range(len(sweep.rows)))
    medians = np.array([[measure.quartiles(groups.get((shown(x), shown(y)), []))[1] for x in columns]
                        for y in rows])
    axes = drawing.new_axes(shortened(across, 40), shortened(up, 40), drawing.HALF,
                            min(2.4 + 0.2 * len(rows), 5))
    is_dark = drawing.figure_map(axes, medians, measure.heading)
    unsolved = np.argwhere(np.isinf(medians))[:, None, ::-1] + drawing.SQUARE
    drawing.plain_shapes(axes, unsolved, _UNSOLVED, "none", 0, zorder=1)
    if len(columns) <= _MOST_COLUMNS_WRITTEN and len(rows) <= _MOST_ROWS_WRITTEN:
        for (y, x), median in np.ndenumerate(medians):
            axes.text(x, y, _cell_text(median, measure.unit), ha="center", va="center",
                      size=8 if len(columns) < 6 else 6.5, color="white" if is_dark[y, x] else drawing.INK)
    label_values(axes.xaxis, columns, may_slant=True)
    label_values(axes.yaxis, rows, may_slant=False)

    caption = f"{measure.meaning} Each cell is a median."
    if len(unsolved):
        caption += " A red one is unsolved."
    if np.isnan(medians).any():
        caption += " A blank one has no figure."
    if others := [key for key, values in sweep.varied.items() if len(values) > 1 and key not in (across, up)]:
        caption += f" It pools all values of {', '.join(others)}."
    return Panel(f"{measure.title} by {across} and {up}", caption, drawing.as_svg(axes), wide=False)
