#!/usr/bin/python3
"""Speed on one core with rate-limited links, against the SystemC model, which has no fabric."""

import argparse
from functools import partial
from pathlib import Path

from common import (TARGET_HEADER, Bench, Failure, Result, argument_parser, interleave, median_and_range,
                    print_table, run_script, target_row)

RATIO = 4.2
CYCLE_MICROSECONDS = 0.5
# Rates are chosen so that the busiest link is this busy. The first cycles need the long buffers.
UTILIZATION = 0.6
BUFFER = 65_536
TOPOLOGIES = ("tree", "mesh", "bus")
UNLIMITED: dict[str, list[str]] = {
    "`--fabric ideal`": ["--fabric", "ideal"],
    "The default tree": [],
    "The tree, `--delay 0.1 --loss 0.1`": ["--delay", "0.1", "--loss", "0.1"],
    "The tree, `link.loss=0.01`": ["--fabric-param", "link.loss=0.01"],
}


def solve(bench: Bench, formula: Path, cycles: int, *options: str) -> Result:
    return bench.oscillon("solve", formula, "--cycles", cycles, "--keep-going", "--threads", 1, *options,
                          pin=True)


def deliveries_a_second(result: Result) -> float:
    return float(result["events"]["delivered"] / result["seconds"]["run"])


def against_systemc(bench: Bench, formula: Path, cycles: int, count: int) -> None:
    def contended(topology: str) -> list[str]:
        options = ["--fabric", topology]
        load = solve(bench, formula, cycles, *options)["fabric"]["max_link_load"]
        rate = load / CYCLE_MICROSECONDS / UTILIZATION
        return [*options, f"--fabric-param=link.rate_mhz={rate:.0f}", f"--fabric-param=link.buffer={BUFFER}"]

    runs = {name: partial(solve, bench, formula, cycles, *contended(name)) for name in TOPOLOGIES}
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


def against_build(bench: Bench, other: Bench, formula: Path, cycles: int, count: int) -> None:
    rows = []
    for name, options in UNLIMITED.items():
        rounds = interleave(count, {build.build: partial(solve, build, formula, cycles, *options)
                                    for build in (bench, other)})
        ours, theirs = ([results[build.build] for results in rounds] for build in (bench, other))
        rows.append([name, median_and_range((deliveries_a_second(one) / deliveries_a_second(two)
                                             for one, two in zip(ours, theirs)), "x"),
                     median_and_range((two["wall"] / one["wall"] for one, two in zip(ours, theirs)), "x"),
                     median_and_range(deliveries_a_second(result) / 1e6 for result in ours)])
    print(f"Speed with no rate limit, against {other.build}: {count} rounds.\n")
    print_table(["Fabric", "Running", "Whole process", "Millions a second"], rows)


def measure(bench: Bench, options: argparse.Namespace) -> None:
    variables, cycles, count = (2000, 3, 1) if bench.quick else (10_000, 200, 5)
    formula = bench.formula(variables, RATIO)
    if options.against:
        other = Bench(options.against.resolve(), bench.work, bench.quick)
        against_build(bench, other, formula, cycles, 2 * count - 1)
    else:
        against_systemc(bench, formula, cycles, count)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--against", type=Path, metavar="DIR",
                        help="instead, compare the fabrics that have no rate limit with another build's")
    run_script(parser, measure)
