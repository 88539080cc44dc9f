#!/usr/bin/python3
"""How often and how soon the systems solve public problems, beside the figures that are expected.

The expected figures come from our prototypes: separate programs with instant delivery and other random
streams. Every answer is checked here. Nothing is timed, so the output is the same on every machine.
The data folder holds satlib/ with its status.csv, and coloring/.
"""

import argparse
import csv
import os
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median

from answers import check_answer
from common import CORES, ROOT, Bench, Failure, Result, argument_parser, figure, print_table, run_script

CONDITIONS: dict[str, list[str]] = {
    "ideal": [],
    "delay 0.1, loss 0.1": ["--delay", "0.1", "--loss", "0.1"],
    "Poisson ticks": ["--ticks", "poisson"],
}
SAT_LIMIT = 5000
# The prototype's files solved of 100, median cycles and median flips.
SAT_EXPECTED = {
    ("uf50-218", "ideal"): (100, 62, 372),
    ("uf50-218", "delay 0.1, loss 0.1"): (98, 85, 422),
    ("uf50-218", "Poisson ticks"): (98, 85, 308),
    ("uf100-430", "ideal"): (93, 235, 1794),
    ("uf100-430", "delay 0.1, loss 0.1"): (91, 400, 2520),
    ("uf100-430", "Poisson ticks"): (89, 414, 1820),
    ("uf200-860", "ideal"): (58, 3103, 36147),
}
COLORING_LIMIT = 100_000
# Colours; the prototype's median and mean cycles; the mean of four runs in Table 1 of Mostafa, Müller and
# Indiveri (Nature Communications 6:8941, 2015), which has none for queen5_5.
COLORING_EXPECTED = {
    "myciel3": (4, 1.1, 1.3, 2), "myciel4": (5, 2.7, 3.2, 3), "myciel5": (6, 6, 10, 19),
    "myciel6": (7, 29, 70, 31), "myciel7": (8, 3716, 4073, 145), "david": (11, 22, 26, 95),
    "anna": (11, 16, 19, 8), "huck": (11, 3.8, 4.1, 8), "jean": (10, 11, 22, 16),
    "queen5_5": (5, 416, 566, None), "1-FullIns_3": (4, 10, 13, 11), "1-FullIns_4": (5, 37, 70, 366),
    "1-FullIns_5": (6, 1336, 1802, 1593), "2-FullIns_3": (5, 8, 13, 47), "2-FullIns_4": (6, 352, 466, 120),
    "miles250": (8, 29, 45, 2021),
}
# The prototype's least and most cycles, or None where it failed: by clauses a variable, and by colours.
LARGE_SAT_EXPECTED = {3.0: (75, 75), 3.5: (1446, 1446), 3.8: None}
LARGE_COLORING_EXPECTED = {("Random", 7): (10, 11), ("Random", 6): (16, 70), ("Random", 5): (163, 534),
                           ("Random", 4): None, ("Geometric", 12): (7, 17)}
# The share of the example node's ticks that name the slow source, by theory.
SHARE_EXPECTED = {"periodic": 0.37 / 2, "poisson": 0.37 / 1.37}


def solve_all(bench: Bench, files: Sequence[Path], limit: int, options: Sequence[object] = (),
              colors: int | None = None) -> list[Result]:
    """Each run has its own seed, and is checked."""
    def solve(seed: int, file: Path) -> Result:
        result = bench.oscillon("solve", file, "--fabric", "ideal", "--seed", seed, "--cycles", limit,
                                *options, *(["--colors", colors] if colors else []))
        check_answer(file, result, colors)
        return result

    with ThreadPoolExecutor(len(CORES)) as pool:
        return list(pool.map(solve, range(1, len(files) + 1), files))


def count_solved(results: Iterable[Result]) -> int:
    return sum(result["status"] == "solved" for result in results)


def beside(measured: float, expected: float, agrees: bool = True) -> str:
    return f"{figure(measured)} ({figure(expected)})" + ("" if agrees else " **off**")


def solved_beside(results: Sequence[Result], expected_share: float) -> str:
    solved, expected = count_solved(results), expected_share * len(results)
    return beside(solved, expected, abs(solved - expected) <= len(results) / 10)


def median_beside(results: Iterable[Result], key: str, expected: float) -> str:
    measured = median(result[key] for result in results)
    return beside(measured, expected, expected / 2 <= measured <= expected * 2)


def satisfiable_files(bench: Bench, data: Path) -> None:
    rows = []
    for (family, condition), (solved, cycles, flips) in SAT_EXPECTED.items():
        name = family.partition("-")[0]
        files = [data / "satlib" / family / f"{name}-0{number}.cnf" for number in range(1, 101)]
        results = solve_all(bench, files[:2] if bench.quick else files, SAT_LIMIT, CONDITIONS[condition])
        rows.append([f"{name}, {condition}", solved_beside(results, solved / 100),
                     median_beside(results, "cycles", cycles), median_beside(results, "flips", flips)])
    print_table([f"{len(results)} files, at most {SAT_LIMIT:,} cycles", "Solved", "Median cycles",
                 "Median flips"], rows)


def unsatisfiable_files(bench: Bench, data: Path) -> None:
    with (data / "satlib/status.csv").open(newline="") as status:
        files = [data / "satlib" / row["file"] for row in csv.DictReader(status) if row["status"] == "UNSAT"]
    files = files[:2] if bench.quick else files
    if not files:
        raise Failure(f"{data}/satlib/status.csv lists no unsatisfiable file")
    for options in CONDITIONS.values():
        if count_solved(solve_all(bench, files, SAT_LIMIT, options)):
            raise Failure("a file that is listed as unsatisfiable was solved")
    print(f"None of {len(files)} unsatisfiable files is called solved, under any of these conditions.\n")


def graph_files(bench: Bench, data: Path, seeds: int) -> None:
    rows = []
    for name, (colors, expected_median, expected_mean, paper) in COLORING_EXPECTED.items():
        results = solve_all(bench, [data / "coloring" / f"{name}.col"] * seeds, COLORING_LIMIT, colors=colors)
        rows.append([name, colors, solved_beside(results, 1),
                     median_beside(results, "cycles", expected_median),
                     beside(mean(result["cycles"] for result in results), expected_mean),
                     figure(paper) if paper else ""])
    print_table([f"{seeds} seeds", "Colours", "Solved", "Median cycles", "Mean cycles", "The paper's mean"],
                rows)


def large_instances(bench: Bench) -> None:
    variables, vertices, seeds = (100, 200, [1]) if bench.quick else (10_000, 100_000, [1, 2, 3])
    rows = []

    def add_row(name: str, files: list[Path], limit: int, expected: tuple[int, int] | None,
                colors: int | None = None) -> None:
        results = solve_all(bench, files if expected else files[:1], limit, colors=colors)
        cycles = sorted(result["cycles"] if result["status"] == "solved" else float("inf")
                        for result in results)
        agrees = expected[0] / 2 <= median(cycles) <= expected[1] * 2 if expected else cycles[0] > limit
        rows.append([name, ", ".join(figure(each) if each <= limit else f"unsolved at {limit:,}"
                                     for each in cycles) + ("" if agrees else " **off**"),
                     " to ".join(map(figure, sorted(set(expected)))) if expected else "unsolved"])

    for ratio, expected in LARGE_SAT_EXPECTED.items():
        add_row(f"Random 3-SAT, {variables:,} variables, ratio {ratio}",
                [bench.formula(variables, ratio, seed=seed) for seed in seeds], 10_000, expected)
    for (kind, colors), expected in LARGE_COLORING_EXPECTED.items():
        options = ["--geometric"] * (kind == "Geometric")
        add_row(f"{kind} graph, {vertices:,} vertices, mean degree 6, {colors} colours",
                [bench.graph(vertices, 6, *options, seed=seed) for seed in seeds], 1000, expected, colors)
    print_table(["Generated instances", "Cycles for each", "Expected"], rows)


def example_node(bench: Bench) -> None:
    cycles = 10_000 if bench.quick else 1_000_000
    rows = []
    for ticks, expected in SHARE_EXPECTED.items():
        result = bench.oscillon("run", ROOT / "examples/latch.toml", "--cycles", cycles, "--ticks", ticks)
        fast, slow = result["emitted_by_port"]["latch"]
        share = slow / (fast + slow)
        rows.append([f"`--ticks {ticks}`", beside(100 * share, 100 * expected, abs(share - expected) < 0.01)])
    print_table([f"The example node, {cycles:,} cycles", "Ticks that name the slow source, %"], rows)


def measure(bench: Bench, options: argparse.Namespace) -> None:
    print("Expected figures are in brackets. **off** marks a median outside 2x, a solved count that differs "
          "by more than a tenth of the runs, or a share that differs by a point. Unsolved runs count at "
          "their limit.\n")
    if options.data:
        satisfiable_files(bench, Path(options.data))
        unsatisfiable_files(bench, Path(options.data))
        graph_files(bench, Path(options.data), 1 if bench.quick else options.seeds)
    else:
        print("The public files are left out: give their folder with --data or OSCILLON_DATA.\n")
    large_instances(bench)
    example_node(bench)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--data", default=os.environ.get("OSCILLON_DATA"), metavar="DIR",
                        help="the public data folder, if not OSCILLON_DATA")
    parser.add_argument("--seeds", type=int, choices=(20, 100, 400), default=20,
                        help="runs for each public graph (default 20)")
    run_script(parser, measure)
