#!/usr/bin/python3
"""Sizes the 64 chips of examples/machine.toml for two problems, and prints the tables of docs/studies.md.

It ends with the table of adaptive routing in docs/machines.md. The figures are the same on every machine.
"""

import argparse
import math
import tomllib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from answers import check_answer
from common import CORES, ROOT, Bench, Failure, Result, argument_parser, figure, print_table, run_script

MACHINE = ROOT / "examples/machine.toml"
CYCLE_NS = 10_000
LEVELS_OF_TIERS = [(0, 1, 2), (3, 4)]
MARGIN = 1.25
DEAD_LINKS = "dead_link_share=0.02"
MOST_CYCLES = 5000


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
    return Sizing(rates, [2 * math.ceil(1 + 2 * latency * rate / 1000) for latency, rate in zip(latencies, rates)])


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

    def pair(numbers: Iterable[float]) -> str:
        return " and ".join(map(figure, numbers))

    def share_lost(result: Result) -> str:
        return f"{100 * result['events']['dropped'] / result['events']['sent']:.3g}%"

    free = run(options=("--link-interval", 1))
    peaks = loads_mhz(free, "peak_link_load")
    sizing = sized_for(peaks)
    advice = [*sizing.settings(), "source_queue=0", f"table_entries={free['fabric']['max_table_entries']}"]
    sized = run(*advice)
    if sized["events"]["dropped"] > 0:
        raise Failure(f"{workload.name} drops events on the machine that was sized for it")
    by_mean = run(*sized_for(loads_mhz(free, "max_link_load")).settings(), "source_queue=16", cycles=10)
    free_faulty = run(DEAD_LINKS, options=("--link-interval", 1))
    faulty = run(*advice[:-1], DEAD_LINKS)
    energy = sized["energy"]
    return {
        "Nodes; connections cut": f"{free['nodes']:,}; {100 * free['cut']:.0f}%",
        "No rate limit: cycles to solve": figure(free["cycles"]),
        "Mean load of the busiest link, MHz": pair(loads_mhz(free, "max_link_load")),
        "Its peak, MHz": pair(peaks),
        "Largest table, entries": figure(free["fabric"]["max_table_entries"]),
        "**Sized: `rate_mhz`**": pair(sizing.rates),
        "**`buffer`**": pair(sizing.buffers),
        "**Longest source queue**": figure(sized["fabric"]["levels"][0]["max_queue"]),
        "Events dropped": share_lost(sized),
        "Cycles to solve": figure(sized["cycles"]),
        "Mean latency, cycles": figure(sized["fabric"]["mean_latency_cycles"]),
        "Energy to solution, µJ": figure(1e6 * energy["total"]),
        "Of that: links, look-ups, nodes, static": ", ".join(
            f"{100 * energy[part] / energy['total']:.0f}%" for part in ("links", "lookups", "nodes", "static")),
        "Sized by the mean, with a source queue of 16: dropped in 10 cycles": share_lost(by_mean),
        "2% dead links: peak load, MHz": pair(loads_mhz(free_faulty, "peak_link_load")),
        "Largest table, with those": figure(free_faulty["fabric"]["max_table_entries"]),
        "At the rates above: events dropped; longest source queue":
            f"{share_lost(faulty)}; {figure(faulty['fabric']['levels'][0]['max_queue'])}",
        "Mean latency with them, cycles": figure(faulty["fabric"]["mean_latency_cycles"]),
        "Cycles to solve; energy, µJ": f"{figure(faulty['cycles'])}; {figure(1e6 * faulty['energy']['total'])}"}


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
    workloads = [Workload("The formula", bench.formula(nodes // 5, 4, "--planted"), "sat-quiet"),
                 Workload("The graph", bench.graph(nodes, 6, "--geometric"), "coloring", 16)]
    with ThreadPoolExecutor(len(CORES)) as pool:
        columns = list(pool.map(lambda workload: study(bench, workload), workloads))
    print_table(["", *(workload.name for workload in workloads)],
                [[row, *(column[row] for column in columns)] for row in columns[0]])
    compare_routing(bench)


if __name__ == "__main__":
    run_script(argument_parser(__doc__), measure)
