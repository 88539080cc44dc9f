"""The output: Markdown, which is also printed as it grows, and its plots."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import figure as figures, rc_context  # type: ignore[import]

from common import table
from oscillon.report.drawing import WIDE, palette, report_style

from .runs import quantile


class Page:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._blocks: list[str] = []

    def text(self, block: str) -> None:
        self._blocks.append(block.rstrip() + "\n")
        print(self._blocks[-1], flush=True)

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self.text(table(header, rows))

    @contextmanager
    def plot(self, name: str, title: str, columns: int = 1, rows: int = 1, height: float = 3.0,
             **sharing: object) -> Iterator[Any]:
        """Gives the axes. The labelled marks of the first make the key."""
        # Logarithmic axes write their powers as formulas.
        with report_style(), rc_context({"text.parse_math": True}):
            figure = figures.Figure((WIDE, height))
            yield figure.subplots(rows, columns, **sharing)
            marks, labels = figure.axes[0].get_legend_handles_labels()
            if labels:
                figure.legend(marks, labels, loc="upper center", ncol=len(labels))
            figure.tight_layout(rect=(0, 0, 1, 1 - 0.25 * bool(labels) / height))
            figure.savefig(self._folder / f"{name}.png", dpi=90, metadata={"Software": None})
        self.text(f"![{title}]({name}.png)")

    def save(self, name: str) -> Path:
        path = self._folder / f"{name}.md"
        path.write_text("\n".join(self._blocks))
        return path


def mark_unsolved(axes: Any, x: float, shade: Any) -> None:
    axes.plot(x, 1, "^", color=shade, fillstyle="none", transform=axes.get_xaxis_transform(), clip_on=False,
              scaley=False)


def draw_quartiles(axes: Any, sizes: Sequence[int], series: Mapping[str, Sequence[Sequence[float]]]) -> None:
    """Medians and quartiles by size. A bar that reaches the top, or a triangle there, is unsolved."""
    axes.set(xscale="log", yscale="log", xlim=(sizes[0] / 1.25, sizes[-1] * 1.25))
    axes.set_xticks(sizes, list(map(str, sizes)))
    axes.minorticks_off()
    for number, ((label, samples), shade) in enumerate(zip(series.items(), palette(len(series)))):
        if not samples:
            continue
        xs = np.array(sizes) * 1.05 ** (number - (len(series) - 1) / 2)
        low, middle, high = (np.array([quantile(each, share) for each in samples])
                             for share in (0.25, 0.5, 0.75))
        axes.plot(xs, middle, "o-", color=shade, markersize=3.5, linewidth=1.2, label=label)
        for x, bottom, centre, top in zip(xs, low, middle, high):
            if math.isfinite(top):
                axes.plot([x, x], [bottom, top], color=shade, linewidth=0.8)
            elif math.isfinite(bottom):
                axes.plot(x, bottom, "_", color=shade, markersize=3)
                axes.annotate("", (x, bottom), (x, 1), textcoords=axes.get_xaxis_transform(), arrowprops={
                    "arrowstyle": "-", "color": shade, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0})
            if math.isinf(centre):
                mark_unsolved(axes, x, shade)


def draw_histograms(axes: Any, series: Mapping[str, Sequence[float]], x_label: str, bins: int = 20) -> None:
    """On logarithmic bins, without the unsolved runs. Costs under 1 count as 1."""
    solved = {label: [max(1, cost) for cost in each if math.isfinite(cost)] for label, each in series.items()}
    together = [cost for each in solved.values() for cost in each] or [1]
    edges = np.geomspace(min(together) / 1.05, max(together) * 1.05, bins + 1)
    is_single = len(series) == 1
    for (label, each), shade in zip(solved.items(), palette(len(series))):
        axes.stairs(np.histogram(each, edges)[0], edges, color=shade, fill=is_single, linewidth=1.4,
                    label=label)
    axes.set(xscale="log", xlabel=x_label, ylabel="Runs")
