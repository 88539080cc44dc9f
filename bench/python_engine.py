#!/usr/bin/python3
"""What running from Python costs against the command line: a whole run, a step, and a million table nodes."""

import argparse
import importlib
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from common import (CORES, ROOT, TARGET_HEADER, Bench, Failure, argument_parser, interleave, median_and_range,
                    print_table, run_script, target_row)

LATCH = {"latch": {"next": [[1, 2], [1, 1], [2, 2]], "emit": [[1, 2], [0, 0], [0, 0]]}}


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    outcome = action()
    return time.perf_counter() - start, outcome


def run_rows(bench: Bench, oscillon: Any, count: int) -> list[list[str]]:
    variables, cycles = (500, 5) if bench.quick else (10_000, 1000)
    file: Path = bench.formula(variables, 4.2)

    def from_python() -> dict[str, Any]:
        wall, result = timed(lambda: oscillon.solve(oscillon.read(file), cycles=cycles, threads=1,
                                                    quiet=True))
        return {**result, "wall": wall}

    rounds = interleave(count, {
        "program": lambda: bench.oscillon("solve", file, "--cycles", cycles, "--threads", 1, pin=True),
        "python": from_python})
    if any(each["python"]["digest"] != each["program"]["digest"] for each in rounds):
        raise Failure("Python and the program give different results")
    name = f"`sat`, {round(variables * 5.2):,} nodes, {cycles:,} cycles, against the program"
    return [target_row(f"{name}: from file to result",
                       [each["python"]["wall"] / each["program"]["wall"] for each in rounds], "x", 1.05,
                       under=True),
            target_row(f"{name}: the cycles alone",
                       [each["python"]["seconds"]["run"] / each["program"]["seconds"]["run"]
                        for each in rounds],
                       "x", 1.05, under=True)]


def step_row(bench: Bench, oscillon: Any, count: int, file: str) -> list[str]:
    steps = 100 if bench.quick else 20_000

    def seconds(calls: int) -> float:
        simulation = oscillon.Simulation(ROOT / "examples" / file, keep_going=True)
        return timed(lambda: [simulation.run(steps // calls) for _ in range(calls)])[0]

    rounds = interleave(count, {"stepped": lambda: seconds(steps), "whole": lambda: seconds(1)})
    return target_row(f"What a call of `run(1)` adds, for `{file}`",
                      [(each["stepped"] - each["whole"]) / steps * 1e6 for each in rounds], " µs", 50,
                      under=True)


def building_rows(bench: Bench, oscillon: Any, count: int) -> list[list[str]]:
    side = 30 if bench.quick else 1000
    grid = np.arange(side * side).reshape(side, side)
    connections = np.concatenate([
        np.column_stack(np.broadcast_arrays(grid.ravel(), port, np.roll(grid, 1, port - 1).ravel(), port))
        for port in (1, 2)])

    def network() -> Any:
        return oscillon.TableNetwork.from_arrays(LATCH, np.zeros(grid.size, int), connections)

    rounds = interleave(count, {
        "arrays": lambda: timed(network)[0],
        "partition": lambda: timed(lambda: oscillon.Simulation(network()))[0],
        "quick": lambda: timed(lambda: oscillon.Simulation(network(), placement="quick"))[0]})
    name = f"{grid.size:,} table nodes on a torus, from arrays to"
    return [[f"{name} a `TableNetwork`", median_and_range((each["arrays"] for each in rounds), " s"), "", "",
             ""],
            *(target_row(f"{name} a `Simulation`, placed by `{method}`", [each[method] for each in rounds],
                         " s", 3,
                         under=True) for method in ("partition", "quick"))]


def measure(bench: Bench, _: argparse.Namespace) -> None:
    sys.path.insert(0, str(bench.build / "python"))
    oscillon, count = importlib.import_module("oscillon"), 2 if bench.quick else 7
    os.sched_setaffinity(0, CORES[-1:])
    rows = [*run_rows(bench, oscillon, count),
            *(step_row(bench, oscillon, count, file) for file in ("latch.toml", "formula.cnf")),
            *building_rows(bench, oscillon, count)]
    print(f"On one core, in {count} rounds, once the package is imported.\n")
    print_table(TARGET_HEADER, rows)


if __name__ == "__main__":
    run_script(argument_parser(__doc__), measure)
