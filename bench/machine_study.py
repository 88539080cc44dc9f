#!/usr/bin/python3
"""Sizes the 64 chips of examples/machine.toml for two problems, by the steps of docs/studies.md.

It ends with a table of adaptive against fixed routing. The figures are the same on every machine.
"""

import argparse
import math
import statistics
import tomllib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from answers import check_answer
from common import (CORES, ROOT, Bench, Failure, Result, argument_parser, figure, median_and_range,
                    print_table, run_script)

MACHINE = ROOT / "examples/machine.toml"
CYCLE_NS = 10_000
LEVELS_OF_TIERS = [(0, 1, 2), (3, 4)]
MARGIN = 1.25
DEAD_LINKS = "dead_link_share=0.02"
MOST_CYCLES = 20_000
RATIO = 3.8
SEEDS = range(1, 6)


@dataclass(frozen=True)
class Workload:
    name: str
    source: Path
    system: str
    colors: int | None = None


@dataclass(frozen=True)
class Sizing:
    """By tier."""

    rates: list[int]
    buffers: list[int]

    def settings(self) -> list[str]:
        return [f"tiers.{tier}.link.{key}={value}" for tier, pair in enumerate(zip(self.rates, self.buffers))
                for key, value in zip(("rate_mhz", "buffer"), pair)]


def params(settings: Iterable[str]) -> list[str]:
    return [word for setting in settings for word in ("--fabric-param", setting)]


def loads_mhz(run: Result, key: str) -> list[float]:
    levels = run["fabric"]["levels"]
    return [max(levels[level][key] for level in own) * 1000 / CYCLE_NS for own in LEVELS_OF_TIERS]


def sized_for(loads: list[float]) -> Sizing:
    """Each buffer holds twice the packets that its link sends while a credit goes round."""
    latencies = [tier["link"]["latency_ns"] for tier in tomllib.loads(MACHINE.read_text())["tiers"]]
    rates = [math.ceil(MARGIN * load) for load in loads]
    buffers = [2 * math.ceil(1 + 2 * latency * rate / 1000) for latency, rate in zip(latencies, rates)]
    return Sizing(rates, buffers)


def study(bench: Bench, workload: Workload) -> dict[str, str]:
    colors = ["--colors", workload.colors] if workload.colors else []
    compiled = bench.compiled(workload.source, "--fabric", MACHINE, "--system", workload.system, *colors)

    def run(*settings: str, cycles: int = MOST_CYCLES, options: Iterable[object] = ()) -> Result:
        result = bench.oscillon("solve", compiled, "--cycle-ns", CYCLE_NS, "--cycles", cycles, "--threads", 1,
                                *params(settings), *options)
        if cycles == MOST_CYCLES and result["status"] != "solved":
            raise Failure(f"{workload.name} stays unsolved with {' '.join(settings)}")
        if result["status"] == "solved":
            check_answer(workload.source, result, workload.colors)
        return result

    def runs(*settings: str) -> list[Result]:
        return [run(*settings, options=("--seed", seed)) for seed in SEEDS[:1 if bench.quick else None]]

    free = run(options=("--link-interval", 1))
    peaks = loads_mhz(free, "peak_link_load")
    sizing = sized_for(peaks)
    advice = [*sizing.settings(), "source_queue=0"]
    sized = runs(*advice, f"table_entries={free['fabric']['max_table_entries']}")
    by_mean = run(*sized_for(loads_mhz(free, "max_link_load")).settings(), "source_queue=16", cycles=10)
    faulty = runs(*advice, DEAD_LINKS)
    faulty_peaks = loads_mhz(run(DEAD_LINKS, cycles=10, options=("--link-interval", 1)), "peak_link_load")
    energy = sized[0]["energy"]
    return {
        "Connections that are cut": f"{100 * free['cut']:.0f}%",
        "Mean load of the busiest link, MHz": pair(loads_mhz(free, "max_link_load")),
        "Its peak, MHz": pair(peaks),
        "**`rate_mhz`**": pair(sizing.rates),
        "**`buffer`**": pair(sizing.buffers),
        **outcome_of(sized, ""),
        "Its shares: links, look-ups, nodes, static": ", ".join(
            f"{100 * energy[part] / energy['total']:.0f}%"
            for part in ("links", "lookups", "nodes", "static")),
        "Sized by the mean, with a source queue of 16: dropped in 10 cycles": share_lost([by_mean]),
        "**With 2% dead links:** peak, MHz": pair(faulty_peaks),
        **outcome_of(faulty, "Then: ")}


def pair(numbers: Iterable[float]) -> str:
    return " and ".join(map(figure, numbers))


def share_lost(runs: list[Result]) -> str:
    return f"{max(100 * run['events']['dropped'] / run['events']['sent'] for run in runs):.3g}%"


def outcome_of(runs: list[Result], prefix: str) -> dict[str, str]:
    fabrics = [run["fabric"] for run in runs]
    rows = {
        "Largest table, entries": figure(fabrics[0]["max_table_entries"]),
        "Longest queue for a tile's link": figure(max(each["levels"][0]["max_queue"] for each in fabrics)),
        "Events dropped": share_lost(runs),
        "Mean latency, cycles": figure(statistics.median(each["mean_latency_cycles"] for each in fabrics)),
        "Cycles to solution": median_and_range(run["cycles"] for run in runs),
        "Energy to solution, µJ": median_and_range(1e6 * run["energy"]["total"] for run in runs)}
    return {prefix + (name[0].lower() + name[1:] if prefix else name): value for name, value in rows.items()}


def compare_routing(bench: Bench) -> None:
    def carried(pattern: str, routing: str) -> float:
        length = ["--events", 20, "--warm-up", 20] * bench.quick
        table = bench.oscillon("fabric", "load", "mesh", "--tiles", 64, "--rates", 50, "--pattern", pattern,
                               *params(["link.rate_mhz=100", f"routing={routing}"]), *length)
        return float(table["rows"][0]["carried_mhz"])

    rows = []
    for pattern in ("uniform", "complement", "tornado", "reverse", "shuffle", "transpose"):
        fixed, adaptive = carried(pattern, "fixed"), carried(pattern, "adaptive")
        rows.append([f"`{pattern}`", figure(fixed), figure(adaptive), f"{adaptive / fixed:.2f}"])
    print_table(["Pattern", "Fixed", "Adaptive", "Ratio"], rows)


def measure(bench: Bench, _: argparse.Namespace) -> None:
    nodes = 2000 if bench.quick else 200_000
    workloads = [Workload("The formula", bench.formula(round(nodes / (1 + RATIO)), RATIO), "sat-quiet"),
                 Workload("The graph", bench.graph(nodes, 6, "--geometric"), "coloring", 16)]
    with ThreadPoolExecutor(len(CORES)) as pool:
        columns = list(pool.map(lambda workload: study(bench, workload), workloads))
    print_table(["", *(workload.name for workload in workloads)],
                [[row, *(column[row] for column in columns)] for row in columns[0]])
    compare_routing(bench)


if __name__ == "__main__":
    run_script(argument_parser(__doc__), measure)
