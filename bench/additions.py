#!/usr/bin/python3
"""Cycles to absorb a random share of a problem that is added once the rest is solved, against a new start."""

import argparse
import math
import random
import statistics
from pathlib import Path

from answers import check_answer
from common import Bench, Result, argument_parser, figure, print_table, run_script

LIMIT = 20_000
SHARES = (0.01, 0.05, 0.25)


def split(whole: Path, share: float, seed: int) -> tuple[Path, Path]:
    """Writes the constraints that a run starts with, and the random share of them that is added."""
    header, *constraints = [line for line in whole.read_text().splitlines() if not line.startswith("c")]
    random.Random(seed).shuffle(constraints)
    count = math.ceil(share * len(constraints))
    first, added = whole.with_suffix(".first"), whole.with_suffix(".added")
    for path, lines in ((first, constraints[count:]), (added, constraints[:count])):
        path.write_text("\n".join([f"{header.rpartition(' ')[0]} {len(lines)}", *lines, ""]))
    return first, added


def cycles_of(result: Result, start: int = 0) -> float:
    return float(result["cycles"]) - start if result["status"] == "solved" else math.inf


def cycles_by_share(bench: Bench, whole: Path, colors: int | None, seed: int) -> list[float]:
    """Afresh, and then for each share. A first part that is not solved counts as a failure."""
    def solve(path: Path, *words: object, start: int = 0) -> Result:
        options = ["--colors", colors] if colors else []
        return bench.oscillon("solve", path, *options, "--seed", seed, "--cycles", start + LIMIT, *words)

    cycles = [cycles_of(solve(whole))]
    for share in SHARES:
        first, added = split(whole, share, seed)
        if (result := solve(first))["status"] == "solved":
            start = math.floor(result["cycles"]) + 1
            result = solve(first, "--add", f"{start}:{added}", start=start)
        if result["status"] == "solved":
            check_answer(whole, result, colors)
        cycles.append(cycles_of(result, start) if result["status"] == "solved" else math.inf)
    return cycles


def measure(bench: Bench, _: argparse.Namespace) -> None:
    seeds = range(1, 3 if bench.quick else 42)
    families: list[tuple[str, int | None, list[Path]]] = [
        (f"3-SAT, 200 variables, ratio {ratio}", None, [bench.formula(200, ratio, seed=s) for s in seeds])
        for ratio in (3.5, 3.9)]
    families.append(("5 colours, 200 vertices, degree 6", 5, [bench.graph(200, 6, seed=s) for s in seeds]))
    rows = []
    for name, colors, paths in families:
        runs = [cycles_by_share(bench, path, colors, seed) for path, seed in zip(paths, seeds)]
        rows.append([name, *(figure(statistics.median(column)) for column in zip(*runs))])
    print_table(("Problem", "Afresh", *(f"Last {share:.0%} added" for share in SHARES)), rows)


if __name__ == "__main__":
    run_script(argument_parser(__doc__), measure)
