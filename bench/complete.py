#!/usr/bin/python3
"""The cycles of sat-complete on SATLIB's files, with every answer checked against CaDiCaL."""

import argparse
import statistics
import subprocess
from pathlib import Path

from answers import check_answer
from common import Bench, Failure, argument_parser, figure, print_table, run_script

SETS = ("uf50-218", "uuf50-218", "uuf100-430")


def status_by_cadical(path: Path) -> str:
    # It refuses the end mark of SATLIB's files.
    text = path.read_bytes().partition(b"\n%")[0] + b"\n"
    done = subprocess.run(["cadical", "-q", "-n"], input=text, capture_output=True)
    if done.returncode not in (10, 20):
        raise Failure(f"{path}: cadical ended with status {done.returncode}")
    return "solved" if done.returncode == 10 else "unsatisfiable"


def row_for(bench: Bench, name: str, paths: list[Path]) -> list[object]:
    if not paths:
        raise Failure(f"there are no formulas of the set {name}")
    results = [bench.oscillon("solve", path, "--system", "sat-complete") for path in paths]
    for path, result in zip(paths, results):
        if result["status"] != status_by_cadical(path):
            raise Failure(f"{path}: the network says {result['status']}, and CaDiCaL does not")
        if result["status"] == "solved":
            check_answer(path, result, None)
    cycles = [result["cycles"] for result in results]
    return [name, len(paths), sum(result["status"] == "unsatisfiable" for result in results),
            figure(statistics.median(cycles)), figure(max(cycles))]


def measure(bench: Bench, options: argparse.Namespace) -> None:
    if bench.quick:
        sets = {f"Ratio {ratio}": [bench.formula(30, ratio, seed=seed) for seed in (1, 2)]
                for ratio in (3, 6)}
    elif options.data:
        sets = {name: sorted((options.data / "satlib" / name).glob("*.cnf")) for name in SETS}
    else:
        raise Failure("give the folder of public instances with --data, or try --quick")
    print_table(("Set", "Files that agree with CaDiCaL", "Unsatisfiable", "Median cycles", "Most"),
                [row_for(bench, name, paths) for name, paths in sets.items()])


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--data", type=Path, metavar="DIR", help="the folder of public instances")
    run_script(parser, measure)
