"""What the panels share: their form, their look, and the only use of Matplotlib's modules."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib  # type: ignore[import]
import numpy as np
from matplotlib import collections, colors, figure, lines, style, ticker
from numpy.typing import NDArray

from .. import Trace
from .._naming import Naming

BLUE, ORANGE, RED, GREY, INK = "#2563a8", "#e08a2b", "#cf3434", "#98a2b0", "#1f2937"
PURPLE = "#b0559c"
WIDE, HALF = 10.6, 5.1
SQUARE = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
_MARGINS_INCHES, _LETTER_INCHES = 2.0, 0.08
TICK_LETTERS, _DOT_LETTERS = 24, 16

_PALETTE = [BLUE, ORANGE, "#2f9e77", PURPLE, "#62b6e0", "#e3c93c", "#8a6240", "#7468d4", "#f09aa4", INK]
_STYLE = {
    # Names from users' files are never formulas, and the browser's fonts draw them.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "oscillon",
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "sans-serif"],
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 10),
    "xtick.color": "#5b6573",
    "ytick.color": "#5b6573",
    "legend.frameon": False,
    "savefig.dpi": 150,
}


@dataclass(frozen=True)
class Panel:
    """A titled picture with its caption, or just the reason why there is none."""

    title: str
    caption: str
    svg: bytes | None = None
    wide: bool = True


@contextmanager
def report_style() -> Iterator[None]:
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_axes(x_label: str, y_label: str, width: float = WIDE, height: float = 3.0) -> Any:
    axes = figure.Figure((width, height), layout="constrained").add_subplot()
    axes.set(xlabel=x_label, ylabel=y_label)
    return axes


def cycle_axes(begin: float, end: float, y_label: str, width: float = WIDE, height: float = 3.0) -> Any:
    axes = new_axes("Model time (cycles)", y_label, width, height)
    axes.set_xlim(begin, end)
    # Matplotlib allows each label about five digits, and a short range late in a run needs twice that.
    letters = len(str(int(end))) + max(2 - math.floor(math.log10(end - begin)), 0)
    fitting = int((width - _MARGINS_INCHES) / (_LETTER_INCHES * (letters + 2)))
    axes.xaxis.set_major_locator(ticker.MaxNLocator(min(max(fitting, 2), 10), steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:.14g}")
    return axes


def time_axes(trace: Trace, span_ps: range, y_label: str, width: float = WIDE, height: float = 3.0) -> Any:
    axes = cycle_axes(span_ps.start / trace.cycle_ps, span_ps.stop / trace.cycle_ps, y_label, width, height)
    axes.set_xlabel(f"Model time (cycles of {trace.cycle_ps / 1000:g} ns)")
    return axes


def after_burst(amounts: NDArray[Any]) -> NDArray[Any]:
    """All but the first tenth of the last axis, which is time. A random start sets off a burst there."""
    return amounts[..., amounts.shape[-1] // 10:]


def as_svg(axes: Any) -> bytes:
    svg = io.BytesIO()
    axes.figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return svg.getvalue()


def whole_ticks(*axis: Any) -> None:
    for each in axis:
        each.set_major_locator(ticker.MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def prefixed_ticks(axis: Any, unit: str) -> None:
    """As in 20 nJ."""
    axis.set_major_formatter(ticker.EngFormatter(unit))


def log_cost_scale(axes: Any) -> None:
    axes.set_yscale("symlog", linthresh=1, linscale=0.4)
    axes.yaxis.set_major_formatter("{x:,.0f}")


def _add_scale(axes: Any, shaded: Any, unit: str, is_cut: bool = False) -> None:
    bar = axes.figure.colorbar(shaded, label=unit, format="{x:,.10g}", pad=0.02,
                               extend="max" if is_cut else "neither")
    bar.outline.set_visible(False)
    bar.minorticks_off()


def heat_map(axes: Any, cells: NDArray[Any], extent: Sequence[float], unit: str, log: bool = False,
             ceiling: float | None = None) -> None:
    """Row 0 is at the bottom. On a log scale, empty cells are blank."""
    top = ceiling or float(cells.max()) or 1.0
    norm = colors.LogNorm(cells[cells > 0].min(), top) if log else colors.Normalize(0, top)
    shades = colors.ListedColormap(matplotlib.colormaps["YlGnBu"](np.linspace(0.08 if log else 0, 1, 48)))
    image = axes.imshow(cells, shades, norm, aspect="auto", interpolation="none", origin="lower",
                        extent=extent)
    _add_scale(axes, image, unit, ceiling is not None)


def _plain_range(least: float, top: float) -> tuple[float, float]:
    """It holds 0."""
    return (min(least, 0), max(top, 0)) if least or top else (0, 1)


def figure_map(axes: Any, cells: NDArray[np.float64], unit: str) -> NDArray[np.bool_]:
    """A cell at each whole place, blank unless it is finite. Gives those that came out dark."""
    is_known = np.isfinite(cells)
    known = cells[is_known] if is_known.any() else np.zeros(1)
    least, top = float(known.min()), float(known.max())
    norm = colors.LogNorm(least, top) if 0 < 30 * least < top else colors.Normalize(*_plain_range(least, top))
    shades = colors.ListedColormap(matplotlib.colormaps["YlGnBu"](np.linspace(0.05, 1, 48)))
    image = axes.imshow(cells, shades, norm, aspect="auto", interpolation="none", origin="lower")
    if is_known.any():
        _add_scale(axes, image, unit)
        if unit.endswith("(J)"):
            prefixed_ticks(image.colorbar.ax.yaxis, "J")
    return np.array(is_known & (cells > norm.inverse(0.5)))


def shade_shapes(axes: Any, corners: NDArray[np.float64], amounts: NDArray[np.float64], unit: str,
                 may_be_log: bool) -> None:
    """Polygons, grey where the amount is 0. Where they are too small to tell apart, the greatest shows."""
    order = np.argsort(amounts, kind="stable")
    top = float(amounts.max()) or 1.0
    least = float(amounts[amounts > 0].min(initial=top))
    norm = colors.LogNorm(least, top) if may_be_log and top > 100 * least else colors.Normalize(0, top)
    shades = colors.ListedColormap(matplotlib.colormaps["YlGnBu"](np.linspace(0.17, 1, 48)))
    shapes = collections.PolyCollection(
        corners[order], array=np.where(amounts > 0, amounts, np.nan)[order], norm=norm,
        cmap=shades.with_extremes(bad="#dfe3e9"), edgecolors="face", linewidths=0.3,
        rasterized=len(amounts) > 500, antialiased=len(amounts) <= 2000)
    axes.add_collection(shapes, autolim=False)
    _add_scale(axes, shapes, unit)


def plain_shapes(axes: Any, corners: NDArray[np.float64], fill: str, edge: str, width: float,
                 zorder: float) -> None:
    shapes = collections.PolyCollection(corners, facecolors=fill, edgecolors=edge, linewidths=width,
                                        zorder=zorder, rasterized=len(corners) > 200)
    axes.add_collection(shapes, autolim=False)


def palette(count: int) -> NDArray[np.float64]:
    """A row of RGBA for each of that many categories."""
    if count <= len(_PALETTE):
        return np.array(colors.to_rgba_array(_PALETTE)[:count])
    return np.array(matplotlib.colormaps["turbo"](np.linspace(0.03, 0.97, count)))


def add_key(axes: Any, labels: Sequence[str], shades: Any, columns: int | None = None) -> None:
    """Swatches above the plot, unless there are too many to tell apart."""
    if 0 < len(labels) <= len(_PALETTE):
        swatches = [lines.Line2D([], [], color=shade, marker="s", linestyle="") for shade in shades]
        axes.legend(swatches, labels, loc="lower left", bbox_to_anchor=(0, 1),
                    ncol=columns or len(labels), borderaxespad=0.1,
                    handletextpad=0, columnspacing=0.8)


def label_nodes(axis: Any, trace: Trace, ids: NDArray[np.int64], most: int) -> None:
    """Names the rows 0, 1, ... after these nodes, or as many of them as fit."""
    naming, rows = trace._naming, range(0, len(ids), -(-len(ids) // most))
    names = {node: naming.name(node, TICK_LETTERS) for node in ids[rows].tolist()}
    # Among labels, a bare id could be taken for one.
    prefix = "node " if naming.labels else ""
    axis.set_ticks(rows, [f"{prefix}{node}" if name is None else name for node, name in names.items()])
    if naming.labels and not trace.names:
        axis.set_label_text(naming.noun.capitalize())


def label_dots(axes: Any, naming: Naming, places: NDArray[np.float64], inks: Sequence[str]) -> None:
    """By item: its number or label on its dot, in that ink. If any is too long, all go below their dots."""
    labels = [naming.label(item, _DOT_LETTERS) for item in range(len(places))]
    fit_inside = max(map(len, labels)) <= 3
    for label, place, ink in zip(labels, places, inks):
        if fit_inside:
            axes.text(*place, label, ha="center", va="center_baseline", size=7, color=ink)
        else:
            axes.annotate(label, place, (0, -9), textcoords="offset points", ha="center", va="top", size=7,
                          bbox={"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.7})


def spread_sample(ids: NDArray[np.int64], most: int) -> NDArray[np.int64]:
    return ids if len(ids) <= most else ids.take(np.arange(most) * len(ids) // most)


def prefixed_text(number: float, unit: str) -> str:
    """As in 20.5 nJ."""
    return str(ticker.EngFormatter(unit)(float(f"{number:.3g}")))


def figure_text(number: float) -> str:
    """To three significant digits, or all before the point."""
    return f"{number:,.0f}" if abs(number) >= 999.5 else f"{number:.3g}"
