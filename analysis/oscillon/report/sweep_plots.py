"""One measure against one varied option."""

import math
from collections.abc import Sequence
from typing import Any

from .. import Sweep
from .._text import shortened
from . import drawing
from .drawing import Panel
from .sweep_measures import Measure, grouped, shown

_MOST_SERIES, _MOST_LABELS = 6, 16
# Heights in the plot, from 0 to 1.
_SCALE_TOP, _BAND_BOTTOM, _BAND_MIDDLE = 0.82, 0.88, 0.94


def _set_scale(axes: Any, figures: Sequence[float], has_band: bool) -> None:
    share = _SCALE_TOP if has_band else 0.95
    least, most = min(figures, default=0), max(figures, default=0)
    if least > 0 and most > 30 * least:
        bottom = least / 1.5
        axes.set(yscale="log", ylim=(bottom, bottom * (most / bottom) ** (1 / share)))
    else:
        axes.set_ylim(0, (most or 1) / share)
    if has_band:
        low, high = axes.get_ylim()
        edge = _height(axes, _BAND_BOTTOM)
        axes.set_yticks([tick for tick in axes.get_yticks() if figures and low <= tick < edge])
        axes.set_yticks([], minor=True)
        axes.set_ylim(low, high)
        axes.axhspan(edge, high, color=drawing.RED, alpha=0.08, linewidth=0)
        axes.text(-0.015, _BAND_MIDDLE, "unsolved", transform=axes.transAxes, color=drawing.RED,
                  ha="right", va="center")


def _height(axes: Any, share: float) -> float:
    low, high = axes.get_ylim()
    return float(low * (high / low) ** share if axes.get_yscale() == "log" else low + (high - low) * share)


def _draw_series(axes: Any, points: Sequence[tuple[float, tuple[float, float, float]]], shade: Any,
                 joined: bool) -> None:
    unsolved = _height(axes, _BAND_MIDDLE)
    for x, (low, median, high) in points:
        if math.isnan(median):
            continue
        axes.vlines(x, *(unsolved if math.isinf(end) else end for end in (low, high)), color=shade,
                    alpha=0.4, linewidth=4)
        axes.plot(x, unsolved if math.isinf(median) else median, "x" if math.isinf(median) else "o",
                  color=shade, markersize=5.5, markeredgewidth=1.5, clip_on=False, zorder=3)
    if joined:
        axes.plot([x for x, _ in points], [each[1] if each[1] < math.inf else math.nan for _, each in points],
                  color=shade, linewidth=1.1)


def label_values(axis: Any, values: Sequence[Any], may_slant: bool) -> None:
    """An option's values stand at 0, 1, ..., and as many as fit are named."""
    ticks = range(0, len(values), -(-len(values) // _MOST_LABELS))
    labels = [shortened(shown(values[tick])) for tick in ticks]
    is_crowded = may_slant and len(labels) * max(map(len, labels)) > 48
    axis.set_ticks(ticks, labels, **({"rotation": 35, "ha": "right"} if is_crowded else {}))


def sweep_panel(sweep: Sweep, measure: Measure, key: str) -> Panel:
    """`key` is a varied option, or `input`."""
    rows = range(len(sweep.rows))
    values = sweep.varied.get(key) or list(dict.fromkeys(row[key] for row in sweep.rows))
    others = [other for other, choices in sweep.varied.items() if other != key and len(choices) > 1]
    pooled = math.prod(len(sweep.varied[other]) for other in others) > _MOST_SERIES
    series = grouped(sweep, [] if pooled else others, rows)
    points = []
    for place, members in enumerate(series.values()):
        groups = grouped(sweep, [key], members)
        shift = (place - (len(series) - 1) / 2) * 0.08
        points.append([(x + shift, measure.quartiles(groups.get((shown(value),), [])))
                       for x, value in enumerate(values)])
    figures = [figure for each in points for _, three in each for figure in three]
    has_band = math.inf in figures

    axes = drawing.new_axes(shortened(key, 40), measure.heading, drawing.HALF,
                            3.0 + 0.17 * (len(series) - 1))
    _set_scale(axes, [figure for figure in figures if math.isfinite(figure)], has_band)
    axes.yaxis.set_major_formatter("{x:,.10g}")
    axes.yaxis.set_minor_formatter("")
    if measure.unit == "J":
        drawing.prefixed_ticks(axes.yaxis, measure.unit)
    shades = drawing.palette(len(series))
    for each, shade in zip(points, shades):
        _draw_series(axes, each, shade, joined=not any(isinstance(value, (str, bool)) for value in values))
    label_values(axes.xaxis, values, may_slant=True)
    axes.set_xlim(-0.5, len(values) - 0.5)
    axes.grid(axis="y", color="#e8ebef")
    axes.set_axisbelow(True)
    if others and not pooled:
        names = [", ".join(f"{other} = {value}" for other, value in zip(others, group)) for group in series]
        drawing.add_key(axes, [shortened(name, 56) for name in names], shades, columns=1)

    caption = f"{measure.meaning} Dots are medians, and bars join the quartiles."
    if math.inf in measure.values:
        caption += f" Unsolved runs ({measure.values.count(math.inf):,}) rank above all others."
    if has_band:
        caption += " A cross is a median that is unsolved."
    if pooled:
        caption += f" Each point pools all values of {', '.join(others)}."
    return Panel(f"{measure.title} against {key}", caption, drawing.as_svg(axes), wide=False)
