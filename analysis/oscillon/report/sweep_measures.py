"""What is measured of a sweep's runs. An unsolved run is infinite, and one with no such figure is NaN."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .. import Sweep


@dataclass(frozen=True)
class Measure:
    title: str
    unit: str
    meaning: str
    #: One for each row.
    values: Sequence[float]

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def quartiles(self, rows: Iterable[int]) -> tuple[float, float, float]:
        return quartiles(self.values[row] for row in rows)


def quartiles(values: Iterable[float]) -> tuple[float, float, float]:
    """Interpolated between neighbours, so one that leans on an unsolved run is unsolved."""
    ordered = sorted(value for value in values if not math.isnan(value)) or [math.nan]

    def at(share: float) -> float:
        place = share * (len(ordered) - 1)
        low, high = ordered[math.floor(place)], ordered[math.ceil(place)]
        return high if math.isinf(high) else low + (high - low) * (place % 1)

    return at(0.25), at(0.5), at(0.75)


def _number(row: dict[str, Any], key: str) -> float:
    value = row.get(key)
    return float(value) if isinstance(value, (int, float)) else math.nan


def measures_of(sweep: Sweep) -> list[Measure]:
    """Time to solution comes first. Those of which the runs say nothing are left out."""
    def column(key: str) -> list[float]:
        return [_number(row, key) for row in sweep.rows]

    def ratio(above: str, below: str, factor: float = 1) -> list[float]:
        return [factor * top / bottom if bottom else math.nan
                for top, bottom in zip(column(above), column(below))]

    times, joules = sweep.cycles_to_solution, column("fabric.energy_joules")
    measures = [
        Measure("Time to solution", "cycles", "Model time until the solution.", times),
        Measure("Latency", "cycles", "Each run's mean latency through the fabric.",
                column("fabric.mean_latency_cycles")),
        Measure("Loss", "% of events", "Each run's share of events that were dropped.",
                ratio("events.dropped", "events.sent", 100)),
    ]
    if any(energy > 0 for energy in joules):
        # A run that covers part of a cycle has spent the energy of all of it.
        measures += [
            Measure("Energy to solution", "J", "The fabric's energy until the solution.",
                    [energy if math.isfinite(time) else time for energy, time in zip(joules, times)]),
            Measure("Energy a cycle", "J", "The fabric's energy for each cycle, solved or not.",
                    [energy / math.ceil(cycles) if cycles > 0 else math.nan
                     for energy, cycles in zip(joules, column("cycles"))]),
        ]
    if any(cost > 0 for cost in column("best_cost")):
        measures.append(Measure("Best cost", "", "The least cost that each run saw.", column("best_cost")))
    return [measure for measure in measures if not all(map(math.isnan, measure.values))]
