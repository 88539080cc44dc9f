"""What is measured of a sweep's runs. An unsolved run is infinite, and one with no such figure is NaN."""

import json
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


def shown(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def grouped(sweep: Sweep, keys: Sequence[str], rows: Sequence[int]) -> dict[tuple[str, ...], list[int]]:
    """The rows that share their values of these columns, in the study's order."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in rows:
        groups.setdefault(tuple(shown(sweep.rows[row][key]) for key in keys), []).append(row)
    places = [{shown(value): place for place, value in enumerate(sweep.varied.get(key, []))} for key in keys]
    return dict(sorted(groups.items(), key=lambda group: [
        place.get(value, 0) for place, value in zip(places, group[0])]))


def _number(row: dict[str, Any], key: str) -> float:
    value = row.get(key)
    return float(value) if isinstance(value, (int, float)) else math.nan


def _until_solved(sweep: Sweep, figures: Sequence[float]) -> list[float]:
    """Failed runs count as unsolved, unless the others of their combination all have no such figure."""
    values = [math.nan if "error" not in row and math.isnan(figure) else
              figure if math.isfinite(time) else time
              for row, figure, time in zip(sweep.rows, figures, sweep.cycles_to_solution)]
    for rows in grouped(sweep, list(sweep.varied), range(len(values))).values():
        results = [values[row] for row in rows if "error" not in sweep.rows[row]]
        if results and all(map(math.isnan, results)):
            for row in rows:
                values[row] = math.nan
    return values


def _latency(row: dict[str, Any]) -> float:
    """Links over which nothing arrived have none, though a result gives it as 0."""
    latency = _number(row, "fabric.mean_latency_cycles")
    return math.nan if latency == 0 and row.get("fabric.links") else latency


def measures_of(sweep: Sweep) -> list[Measure]:
    """Time to solution comes first. Those of which the runs say nothing are left out."""
    def column(key: str) -> list[float]:
        return [_number(row, key) for row in sweep.rows]

    def ratio(above: str, below: str, factor: float = 1) -> list[float]:
        return [factor * top / bottom if bottom else math.nan
                for top, bottom in zip(column(above), column(below))]

    # The release's rows have only the links' energy, since it knew no other.
    of_links = column("fabric.energy_joules")
    joules = [part if math.isnan(total) else total for total, part in zip(column("energy.total"), of_links)]
    measures = [
        Measure("Time to solution", "cycles", "Model time until the solution.",
                _until_solved(sweep, column("cycles"))),
        Measure("Latency", "cycles", "Each run's mean latency through the fabric.",
                list(map(_latency, sweep.rows))),
        Measure("Loss", "% of events", "Each run's share of events that were dropped.",
                ratio("events.dropped", "events.sent", 100)),
    ]
    of_queues = [
        Measure("Lost to queues", "% of events", "Each run's share of events that full queues dropped.",
                ratio("fabric.lost_to_queues", "events.sent", 100)),
        Measure("Stall", "% of the time", "The longest that one of a run's links waited for credits.",
                [100 * stall for stall in column("fabric.max_stall")]),
        Measure("Peak load", "packets a cycle",
                "Each run's busiest link in its busiest interval. A link cannot pass its rate, so size rates "
                "by a run with no limit.",
                column("fabric.peak_link_load")),
    ]
    measures += [measure for measure in of_queues if any(value > 0 for value in measure.values)]
    if any(energy > 0 for energy in joules):
        # A run that covers part of a cycle has spent the energy of all of it.
        measures += [
            Measure("Energy to solution", "J", "All energy until the solution.",
                    _until_solved(sweep, joules)),
            Measure("Energy a cycle", "J", "All energy for each cycle, solved or not.",
                    [energy / math.ceil(cycles) if cycles > 0 else math.nan
                     for energy, cycles in zip(joules, column("cycles"))]),
        ]
    if any(part > 0 for part in of_links) and any(total > part for total, part in zip(joules, of_links)):
        measures.append(Measure("Links' energy to solution", "J", "That of the links alone.",
                                _until_solved(sweep, of_links)))
    costs = [math.nan if "objective" in row else _number(row, "best_cost") for row in sweep.rows]
    if any(cost > 0 for cost in costs):
        measures.append(Measure("Best cost", "", "The least cost that each run saw.", costs))
    measures.append(Measure("Objective", "", "The best objective that each run saw.", column("objective")))
    return [measure for measure in measures if not all(map(math.isnan, measure.values))]
