#!/usr/bin/python3
"""Speed on one core with rate-limited links, against the SystemC model, which has no fabric."""

import argparse
from functools import partial
from pathlib import Path

from common import (TARGET_HEADER, Bench, Failure, Result, argument_parser, interleave, median_and_range,
                    print_table, run_script, target_row)

VARIABLES, RATIO, CYCLES = 10_000, 4.2, 200
CYCLE_MICROSECONDS = 0.5
# Rates are chosen so that the busiest link is this busy. The first cycles need the long buffers.
UTILIZATION = 0.6
BUFFER = 65_536
TOPOLOGIES = ("tree", "mesh", "bus")


def solve(bench: Bench, formula: Path, cycles: int, *options: str) -> Result:
    return bench.oscillon("solve", formula, "--cycles", cycles, "--keep-going", "--threads", 1, *options,
                          pin=True)


def deliveries_a_second(result: Result) -> float:
    return float(result["events"]["delivered"] / result["seconds"]["run"])


def rate_limited(bench: Bench, formula: Path, cycles: int, topology: str) -> list[str]:
    """The options of a fabric whose rate suits the load of these cycles."""
    options = ["--fabric", topology]
    load = solve(bench, formula, cycles, *options)["fabric"]["max_link_load"]
    rate = load / CYCLE_MICROSECONDS / UTILIZATION
    return [*options, f"--fabric-param=link.rate_mhz={rate:.0f}", f"--fabric-param=link.buffer={BUFFER}"]


def measure(bench: Bench, _: argparse.Namespace) -> None:
    variables, cycles, count = (2000, 3, 1) if bench.quick else (VARIABLES, CYCLES, 5)
    formula = bench.formula(variables, RATIO)
    runs = {name: partial(solve, bench, formula, cycles, *rate_limited(bench, formula, cycles, name))
            for name in TOPOLOGIES}
    rounds = interleave(count, {"SystemC": partial(bench.peer, "systemc_sat", formula, cycles), **runs})
    peer = [results["SystemC"]["deliveries"] / results["SystemC"]["seconds"] for results in rounds]
    rows = [["SystemC", "1x", "", "", "", median_and_range(rate / 1e6 for rate in peer), "", ""]]
    for name in runs:
        fabric = rounds[0][name]["fabric"]
        if fabric["dropped"] > 0 or fabric["max_utilization"] < 0.5:
            raise Failure(f"the {name} must be half loaded and drop nothing, but its figures are {fabric}")
        ours = [deliveries_a_second(results[name]) for results in rounds]
        ratios = [rate / theirs for rate, theirs in zip(ours, peer)]
        row = target_row(name, ratios, "x", 1)
        if name != "tree":
            row[2:] = "", "", ""
        rows.append([*row, median_and_range(rate / 1e6 for rate in ours), f"{fabric['max_utilization']:.0%}",
                     f"{fabric['packets'] / rounds[0][name]['events']['delivered']:.2f}"])
    print(f"Deliveries a second with rate-limited links and no drops: {rounds[0]['tree']['nodes']:,} nodes, "
          f"{cycles} cycles, {count} rounds.\n")
    print_table([*TARGET_HEADER, "Millions a second", "Busiest link", "Packets a delivery"], rows)


if __name__ == "__main__":
    run_script(argument_parser(__doc__), measure)
