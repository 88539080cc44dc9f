#!/usr/bin/python3
"""What jitter, drift and coupling cost in run time, against plain oscillators on one core."""

import argparse
from functools import partial
from pathlib import Path

from common import (TARGET_HEADER, Bench, argument_parser, interleave, median_and_range, print_table,
                    run_script, target_row)

# For each system: options, and the multiple of the plain run time that they must stay under, if any.
RUNS: dict[str, dict[str, float | None]] = {
    "sat": {"--jitter 0.05": 1.5, "--jitter 0.3": 1.5, "--drift 0.001": None, "--coupling 0.05": 3,
            "--coupling 0.5": 3, "--jitter 0.05 --drift 0.001 --coupling 0.05": None,
            "--mismatch gaussian": None, "--ticks poisson": None},
    "sat-quiet": {"--jitter 0.05": None, "--coupling 0.05": None},
}


def seconds(bench: Bench, network: Path, cycles: int, options: str) -> float:
    result = bench.oscillon("solve", network, "--cycles", cycles, "--keep-going", "--threads", 1,
                            *options.split(), pin=True)
    return float(result["seconds"]["run"])


def measure(bench: Bench, _: argparse.Namespace) -> None:
    variables, cycles, count = (500, 5, 2) if bench.quick else (10_000, 300, 7)
    rows = []
    for system, limits in RUNS.items():
        network = bench.compiled(bench.formula(variables, 4.2), "--system", system)
        runs = {options: partial(seconds, bench, network, cycles, options) for options in ["", *limits]}
        rounds = interleave(count, runs)
        for options in runs:
            name = f"`{system}`, " + (f"`{options}`" if options else "plain")
            ratios = [times[options] / times[""] for times in rounds]
            limit = limits.get(options)
            row = (target_row(name, ratios, "x", limit, under=True) if limit
                   else [name, median_and_range(ratios, "x") if options else "", "", "", ""])
            rows.append([*row, median_and_range(cycles / times[options] for times in rounds)])
    print(f"Run time against plain oscillators: random 3-SAT, {round(variables * 5.2):,} nodes on the "
          f"default tree, {cycles} cycles on one core, {count} rounds.\n")
    print_table([*TARGET_HEADER, "Cycles a second"], rows)


if __name__ == "__main__":
    run_script(argument_parser(__doc__), measure)
