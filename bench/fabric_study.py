#!/usr/bin/python3
"""Runs the studies of examples/study, and makes the plots of docs/studies.md and a table.

The output is the same on every machine. With --work, a later call goes on from the runs that are done.
"""

import argparse
import math
import statistics
import sys
import tomllib
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure  # type: ignore[import]

from common import ROOT, Bench, argument_parser, figure, output_of, print_table, run_script

sys.path.insert(0, str(ROOT / "analysis"))
from oscillon import Sweep, read_sweep  # noqa: E402

RATE = "link.rate_mhz"
CYCLE_MICROSECONDS = 0.5
COLORS = {"bus": "#cf3434", "tree": "#2563a8", "mesh": "#2f9e77"}
STYLES = {"partition": "o-", "random": "x--"}


def sweep_of(bench: Bench, study: Path) -> Sweep:
    if bench.quick:
        text = study.read_text().replace('inputs = ["', f'inputs = ["{study.parent}/')
        study = bench.work / study.name
        study.write_text(text.replace("seeds =", "seeds = 1 #").replace("cycles =", "cycles = 10 #"))
    output_of(bench.command("sweep", study, "-o", bench.work / study.stem))
    return read_sweep(bench.work / study.stem)


def ideal_cycles(bench: Bench, study: Path, sweep: Sweep) -> float:
    settings = tomllib.loads(study.read_text())
    options = [f"--{key}={settings[key]}" for key in ("colors", "cycles") if key in settings]
    problem = study.parent / settings["inputs"][0]
    runs = [bench.oscillon("solve", problem, "--fabric", "ideal", "--seed", seed, *options)
            for seed in {row["seed"] for row in sweep.rows}]
    return statistics.median(float(run["cycles"]) if run["status"] == "solved" else math.inf for run in runs)


def medians(sweep: Sweep, fabric: str, placement: str, rate: float) -> dict[str, float]:
    runs = [(row, cycles) for row, cycles in zip(sweep.rows, sweep.cycles_to_solution)
            if (row["fabric"], row["placement"], row[RATE]) == (fabric, placement, rate)]
    return {"cycles": statistics.median(cycles for _, cycles in runs),
            "lost": statistics.median(100 * row["events.dropped"] / row["events.sent"] for row, _ in runs),
            "load": statistics.median(row["fabric.max_link_load"] / CYCLE_MICROSECONDS for row, _ in runs),
            "picojoules": statistics.median(1e12 * row["fabric.energy_joules"] / math.ceil(row["cycles"])
                                            for row, _ in runs)}


def least_rate(rates: list[float], curve: list[dict[str, float]], ideal: float) -> int | None:
    """The index of the least rate from which on every median is within twice the ideal."""
    too_slow = [index for index, point in enumerate(curve) if point["cycles"] > 2 * ideal]
    first = max(too_slow, default=-1) + 1
    return first if first < len(rates) else None


def new_plots(title: str, rates: list[float], ideal: float, limit: int) -> tuple[Figure, Any, Any]:
    page = Figure((9, 3.4), layout="constrained")
    time, loss = page.subplots(1, 2)
    page.suptitle(title)
    time.set(ylabel=f"Median cycles ({limit}: unsolved)")
    loss.set(ylabel="Events dropped, %")
    for axes in (time, loss):
        axes.set(xscale="log", xlabel="Link rate, packets a microsecond")
        axes.set_xticks(rates, map(figure, rates))
        axes.minorticks_off()
    if math.isfinite(ideal):
        time.axhspan(ideal, 2 * ideal, color="#98a2b0", alpha=0.25, linewidth=0, label="ideal to twice that")
    return page, time, loss


def measure(bench: Bench, options: argparse.Namespace) -> None:
    rows = []
    for study in sorted((ROOT / "examples/study").glob("*.toml"), reverse=True):
        sweep = sweep_of(bench, study)
        ideal, rates = ideal_cycles(bench, study, sweep), sweep.varied[RATE]
        limit = tomllib.loads(study.read_text())["cycles"]
        page, time, loss = new_plots(study.name, rates, ideal, limit)
        for fabric, color in COLORS.items():
            for placement, style in STYLES.items():
                curve = [medians(sweep, fabric, placement, rate) for rate in rates]
                time.plot(rates, [min(point["cycles"], limit) for point in curve], style, color=color)
                loss.plot(rates, [point["lost"] for point in curve], style, color=color,
                          label=f"{fabric}, {placement}")
                index = least_rate(rates, curve, ideal)
                least = "none" if index is None else figure(rates[index]) + " or less" * (index == 0)
                rows.append([f"{study.stem}, {figure(ideal)}", fabric, placement, least,
                             *(figure(curve[-1][key]) for key in ("load", "cycles", "picojoules"))])
        time.set_ylim(bottom=0)
        for axes in (time, loss):
            axes.legend(frameon=False, fontsize=8)
        page.savefig((options.output or bench.work) / f"study-{study.stem}.png", dpi=100)
    print_table(["Study, ideal cycles", "Fabric", "Placement", "Least rate", "Busiest link's load", "Cycles",
                 "pJ a cycle"], rows)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help="for the plots, if not --work")
    run_script(parser, measure)
