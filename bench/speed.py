#!/usr/bin/python3
"""Speed on one core against the SystemC model, the time to start, and the default number of threads."""

import argparse
from functools import partial
from pathlib import Path

from common import (TARGET_HEADER, Bench, Result, argument_parser, interleave, median_and_range, print_table,
                    run_script, target_row)

RATIO = 4.2
# Options, and the floor and aim as multiples of SystemC's rate.
FABRICS = {
    "`--fabric ideal`": (["--fabric", "ideal"], 15, 50),
    "The default tree": ([], 6, 25),
    "The tree, `--delay 0.1 --loss 0.1`": (["--delay", "0.1", "--loss", "0.1"], 3, 15),
}
# The most by which the default thread count may be slower than one thread.
SLOWDOWN_ALLOWED = 1.2


def systemc_rate(bench: Bench, formula: Path, cycles: int) -> float:
    """Deliveries a second."""
    result = bench.peer("systemc_sat", formula, cycles)
    return float(result["deliveries"] / result["seconds"])


def against_systemc(bench: Bench) -> None:
    variables, cycles, count = (500, 5, 2) if bench.quick else (10_000, 200, 7)
    formula = bench.formula(variables, RATIO)

    def ours(options: list[str]) -> float:
        result = bench.oscillon("solve", formula, "--cycles", cycles, "--keep-going", "--threads", 1,
                                *options, pin=True)
        return float(result["events"]["delivered"] / result["seconds"]["run"])

    systemc = partial(systemc_rate, bench, formula, cycles)
    runs = {"SystemC": systemc} | {name: partial(ours, options) for name, (options, _, _) in FABRICS.items()}
    rounds = interleave(count, runs)

    def millions(name: str) -> str:
        return median_and_range(rates[name] / 1e6 for rates in rounds)

    print(f"Deliveries a second on one core against SystemC: random 3-SAT, {variables:,} variables, "
          f"{round(variables * RATIO):,} clauses, {cycles} cycles, {count} rounds.\n")
    rows = [["SystemC", "1x", "", "", "", millions("SystemC")]]
    for name, (_, floor, aim) in FABRICS.items():
        ratios = (rates[name] / rates["SystemC"] for rates in rounds)
        rows.append([*target_row(name, ratios, "x", floor, aim), millions(name)])
    print_table([*TARGET_HEADER, "Millions a second"], rows)


def small_file(bench: Bench) -> None:
    formulas = [bench.formula(50, 4.36, "--planted", seed=seed) for seed in range(3 if bench.quick else 20)]
    results = [bench.oscillon("solve", formula, "--cycles", 100_000) for formula in formulas]
    solved = sum(result["status"] == "solved" for result in results)
    print(f"The whole process, on {len(results)} planted formulas of 50 variables and 218 clauses, "
          f"of which {solved} were solved.\n")
    seconds = (result["wall"] for result in results)
    print_table(TARGET_HEADER, [target_row("Time to solve", seconds, " s", 0.1, under=True)])


def default_threads(bench: Bench) -> None:
    sizes = [50, 1000] if bench.quick else [50, 500, 2000, 5000, 10_000, 20_000, 50_000, 200_000]
    ticks, count = (20_000, 1) if bench.quick else (15_000_000, 5)
    rows = []
    for variables in sizes:
        network = bench.compiled(bench.formula(variables, RATIO))
        cycles = round(ticks / (variables * (1 + RATIO)))

        def solve(*options: object) -> Result:
            return bench.oscillon("solve", network, "--cycles", cycles, "--keep-going", *options)

        # Neither is pinned, so that two runs with one thread are the same run.
        rounds = interleave(count, {"one": partial(solve, "--threads", 1), "default": partial(solve)})
        ratios = (runs["default"]["seconds"]["run"] / runs["one"]["seconds"]["run"] for runs in rounds)
        default = rounds[0]["default"]
        row = target_row(f"{default['nodes']:,} nodes", ratios, "x", SLOWDOWN_ALLOWED, under=True)
        rows.append([*row, default["threads"]])
    print(f"Run time with the default number of threads, against one thread: {count} rounds.\n")
    print_table([*TARGET_HEADER, "Threads chosen"], rows)


def measure(bench: Bench, _: argparse.Namespace) -> None:
    against_systemc(bench)
    small_file(bench)
    default_threads(bench)


if __name__ == "__main__":
    run_script(argument_parser(__doc__), measure)
