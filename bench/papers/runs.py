"""Statistics of runs, of which some may have hit their limit."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from common import figure

Measure = Literal["cycles", "flips", "events"]


@dataclass(frozen=True)
class Run:
    """`solved` includes a proof that there is no solution. Events count at their targets."""

    solved: bool
    cycles: float
    flips: float
    events: float
    nodes: int


def costs(runs: Iterable[Run], measure: Measure) -> list[float]:
    """An unsolved run costs more than any other, however few flips it has made."""
    return [getattr(run, measure) if run.solved else math.inf for run in runs]


def quantile(numbers: Iterable[float], share: float) -> float:
    """Infinite if an unsolved run has any part in it."""
    ordered = sorted(numbers)
    place = share * (len(ordered) - 1)
    low, high = ordered[math.floor(place)], ordered[math.ceil(place)]
    return high if math.isinf(high) else low + (high - low) * (place % 1)


def median(runs: Iterable[Run], measure: Measure) -> float:
    return quantile(costs(runs, measure), 0.5)


def shown(number: float) -> str:
    return figure(number) if math.isfinite(number) else "unsolved"


def median_cell(runs: list[Run], measure: Measure) -> str:
    """With the number of unsolved runs in brackets."""
    unsolved = sum(not run.solved for run in runs)
    return shown(median(runs, measure)) + f" ({unsolved})" * (unsolved > 0)


def mean_cell(runs: list[Run]) -> str:
    """The mean cycles, which unsolved runs turn into a lower bound."""
    return "over " * any(not run.solved for run in runs) + figure(statistics.mean(run.cycles for run in runs))


def wins_cell(one: Iterable[Run], other: Iterable[Run], measure: Measure) -> str:
    """Of paired runs: how often the first is cheaper, and how often the second."""
    pairs = list(zip(costs(one, measure), costs(other, measure), strict=True))
    return f"{sum(a < b for a, b in pairs)} to {sum(a > b for a, b in pairs)}"
