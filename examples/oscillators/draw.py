#!/usr/bin/python3
"""Draws the sweeps of this folder's studies, and prints their tables in Markdown.

A run that is not solved ranks above all that are. The intervals hold 95% of the figures that come from
drawing the inputs anew, each with all its runs, since runs on one input are alike.
"""

import argparse
import math
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure  # type: ignore[import]
from numpy.typing import NDArray

from oscillon import TraceError, read_sweep

#: Each study's option, and the one for whose values it has a curve each.
OPTIONS = {"spread": None, "jitter": "spread", "coupling": "jitter"}
SYSTEMS = ("sat", "sat-quiet", "coloring")
COLORS = ("#2563a8", "#e08a2b")
RESAMPLES = 2000


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


class Point(NamedTuple):
    #: The median, which is infinite where unsolved runs decide it.
    cycles: Estimate
    percent_unsolved: Estimate


#: By system, then by the value of the other option, or None, and then by that of the study's own.
Curves = dict[str, dict[float | None, dict[float, Point]]]


def estimate(by_input: NDArray[Any], statistic: Callable[..., Any]) -> Estimate:
    draws = np.random.default_rng(1).integers(len(by_input), size=(RESAMPLES, len(by_input)))
    figures = np.sort(statistic(by_input[draws].reshape(RESAMPLES, -1), axis=1))
    tail = RESAMPLES // 40
    return Estimate(statistic(by_input), figures[tail], figures[-1 - tail])


def point_of(cycles_by_input: list[list[float]]) -> Point:
    cycles = np.array(cycles_by_input)
    return Point(estimate(cycles, np.median), estimate(100 * np.isinf(cycles), np.mean))


def read_curves(results: Path, option: str) -> tuple[Curves, float]:
    """With the greatest limit of cycles."""
    runs: dict[tuple[Any, ...], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    limit, other = 0.0, OPTIONS[option]
    for problem in ("sat", "coloring"):
        sweep = read_sweep(results / f"{problem}-{option}")
        if len(sweep.rows) < sweep.planned or any("error" in row for row in sweep.rows):
            raise TraceError(sweep.folder, "some runs failed or are not done; sweep it with --retry-failed")
        limit = max(limit, float(sweep.fixed["cycles"][0]))
        for row, cycles in zip(sweep.rows, sweep.cycles_to_solution):
            runs[row["system"], other and row[other], row[option]][row["input"]].append(cycles)
    curves: Curves = {system: defaultdict(dict) for system in SYSTEMS}
    for (system, beside, value), by_input in runs.items():
        curves[system][beside][value] = point_of(list(by_input.values()))
    return curves, limit


def draw_curve(axes: Any, estimates: Iterable[Estimate], most: float, color: str, label: str) -> None:
    """The option's values stand evenly spaced, since they begin at 0."""
    values, low, high = np.minimum(list(estimates), most).T
    axes.fill_between(range(len(values)), low, high, color=color, alpha=0.2, linewidth=0)
    axes.plot(values, "o-", markersize=4, color=color, label=label)


def draw(curves: Curves, option: str, limit: float, path: Path) -> None:
    figure = Figure((10, 4.4), layout="constrained")
    rows = figure.subplots(2, len(SYSTEMS), sharex="col", sharey="row", height_ratios=(3, 2))
    for system, time, unsolved in zip(SYSTEMS, *rows):
        for (beside, curve), color in zip(curves[system].items(), cycle(COLORS)):
            label = f"{OPTIONS[option]} {beside}"
            draw_curve(time, (point.cycles for point in curve.values()), limit, color, label)
            draw_curve(unsolved, (point.percent_unsolved for point in curve.values()), 100, color, label)
            unsolved.set_xticks(range(len(curve)), [f"{value:g}" for value in curve])
        time.axhline(limit, color="#98a2b0", linewidth=0.8, linestyle="--")
        time.set(title=system, yscale="log")
        time.yaxis.set_major_formatter("{x:,g}")
        unsolved.set(xlabel=option.capitalize(), ylim=(-5, 105))
    rows[0, 0].set_ylabel("Median cycles to solution")
    rows[1, 0].set_ylabel(f"Unsolved in {limit:,g}, %")
    if OPTIONS[option]:
        rows[1, 1].legend(frameon=False, loc="upper center")
    figure.savefig(path, dpi=90, metadata={"Software": None})


def cell(point: Point) -> str:
    median, low, high = (f"{cycles:,.0f}" if math.isfinite(cycles) else "unsolved" for cycles in point.cycles)
    interval = f" ({low} to {high})" * math.isfinite(point.cycles.low)
    return f"{median}{interval}; {point.percent_unsolved.value:.0f}%"


def table(curves: Curves, option: str) -> Iterator[list[str]]:
    heads = [f"`--{name}`" for name in (OPTIONS[option], option) if name] + [f"`{name}`" for name in SYSTEMS]
    yield from (heads, ["---"] * len(heads))
    for beside, curve in curves[SYSTEMS[0]].items():
        for value in curve:
            yield [*(f"{each:g}" for each in (beside, value) if each is not None),
                   *(cell(curves[system][beside][value]) for system in SYSTEMS)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="holds each study's sweep, under its name; gets the plots")
    results = parser.parse_args().results
    try:
        for option in OPTIONS:
            curves, limit = read_curves(results, option)
            draw(curves, option, limit, results / f"oscillators-{option}.png")
            print("".join(f"| {' | '.join(cells)} |\n" for cells in table(curves, option)))
    except (TraceError, OSError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
