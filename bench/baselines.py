#!/usr/bin/python3
"""The sequential baselines' flips a second on one core, against the SystemC model's deliveries.

The data folder holds competition/. Without it, a generated formula of the same size and ratio stands in.
"""

import argparse
from functools import partial

from common import (TARGET_HEADER, Bench, add_data_option, argument_parser, interleave, median_and_range,
                    print_table, run_script, target_row)
from quiet_runs import hard_formula, solve
from speed import RATIO, systemc_rate

BASELINES = ("probsat", "walksat", "gsat")
# As multiples of SystemC's rate. The other baselines have none.
FLOORS = {"probsat": 1}


def measure(bench: Bench, options: argparse.Namespace) -> None:
    variables, cycles, flips, count = (500, 5, 20_000, 2) if bench.quick else (10_000, 200, 10_000_000, 7)
    peers_formula = bench.formula(variables, RATIO)
    formula, description = hard_formula(bench, options.data)

    def ours(system: str) -> float:
        result = solve(bench, formula, system, "--cycles", flips, pin=True)
        return float(result["flips"] / result["seconds"]["run"])

    systemc = partial(systemc_rate, bench, peers_formula, cycles)
    rounds = interleave(count, {"SystemC": systemc} | {system: partial(ours, system) for system in BASELINES})

    def millions(name: str) -> str:
        return median_and_range(rates[name] / 1e6 for rates in rounds)

    print(f"Flips a second on one core, over at most {flips:,} on {description}, against SystemC's "
          f"deliveries a second at {round(variables * (1 + RATIO)):,} nodes: {count} rounds.\n")
    rows = [["SystemC", "1x", "", "", "", millions("SystemC")]]
    for system in BASELINES:
        name, ratios = f"`{system}`", [rates[system] / rates["SystemC"] for rates in rounds]
        row = (target_row(name, ratios, "x", FLOORS[system]) if system in FLOORS
               else [name, median_and_range(ratios, "x"), "", "", ""])
        rows.append([*row, millions(system)])
    print_table([*TARGET_HEADER, "Millions a second"], rows)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    add_data_option(parser)
    run_script(parser, measure)
