#!/usr/bin/python3
"""How often and how soon the systems solve public problems, beside the figures that are expected.

The expected figures come from our prototypes: separate programs with instant delivery and other random
streams. Every answer is checked here. Nothing is timed, so the output is the same on every machine.
The data folder holds satlib/ with its status.csv, and coloring/.
"""

import argparse
import csv
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice
from pathlib import Path
from statistics import median

from answers import check_answer
from common import (CORES, ROOT, Bench, Failure, Result, add_data_option, argument_parser, figure,
                    print_table, run_script)
from graphs import colorable_graphs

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
# Colours, and the prototype's median cycles.
COLORING_EXPECTED = {
    "myciel3": (4, 1.1), "myciel4": (5, 2.7), "myciel5": (6, 6), "myciel6": (7, 29), "myciel7": (8, 3716),
    "david": (11, 22), "anna": (11, 16), "huck": (11, 3.8), "jean": (10, 11), "queen5_5": (5, 416),
    "1-FullIns_3": (4, 10), "1-FullIns_4": (5, 37), "1-FullIns_5": (6, 1336), "2-FullIns_3": (5, 8),
    "2-FullIns_4": (6, 352), "miles250": (8, 29),
}
# The prototype's least and most cycles, or None where it failed: by clauses a variable, and by colours.
LARGE_SAT_EXPECTED = {3.0: (75, 75), 3.5: (1446, 1446), 3.8: None}
LARGE_COLORING_EXPECTED = {("Random", 7): (10, 11), ("Random", 6): (16, 70), ("Random", 5): (163, 534),
                           ("Random", 4): None, ("Geometric", 12): (7, 17)}
# The share of the example node's ticks that name the slow source, by theory.
SHARE_EXPECTED = {"periodic": 0.37 / 2, "poisson": 0.37 / 1.37}
# The prototype's runs and median cycles on queen5_5, by colours.
CHIP_COLORING_EXPECTED = {5: (100, 5227), 6: (20, 804), 7: (20, 184), 8: (20, 16)}
# By vertices, colours and edges: the prototype's median iterations at p = 0.25 and 0.5.
SPIKING_EXPECTED = {(5, 3, 8): (45, 57), (6, 3, 8): (42, 42), (10, 4, 17): (59, 108),
                    (10, 5, 17): (25, 35), (15, 6, 33): (40, 169), (15, 7, 30): (26, 36)}
RELAXATION_LIMIT = 500_000
RELAXATION_RATIOS = (3.7, 3.9, 4.1, 4.3)
# For each ratio: the prototype's formulas solved of 30, and its median cycles if that is over half.
RELAXATION_EXPECTED: dict[tuple[str, float], list[tuple[int, int | None]]] = {
    ("synchronous", 0.05): [(27, 11_900), (20, 180_000), (6, None), (6, None)],
    ("synchronous", 0.1): [(27, 11_700), (14, None), (12, None), (4, None)],
    ("asynchronous", 0.2): [(27, 5600), (21, 199_000), (11, None), (10, None)],
}
# The prototype's median flips.
PROBSAT_EXPECTED = {"uf100-430": 1788, "uf200-860": 10_525}
PARTS = ("journal", "chip", "spiking", "relaxation", "baselines")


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


def satlib_files(bench: Bench, data: Path, family: str, files: int = 100) -> list[Path]:
    name = family.partition("-")[0]
    return [data / "satlib" / family / f"{name}-0{number + 1}.cnf"
            for number in range(2 if bench.quick else files)]


def satisfiable_files(bench: Bench, data: Path) -> None:
    rows = []
    for (family, condition), (solved, cycles, flips) in SAT_EXPECTED.items():
        name = family.partition("-")[0]
        results = solve_all(bench, satlib_files(bench, data, family), SAT_LIMIT, CONDITIONS[condition])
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
    for name, (colors, expected) in COLORING_EXPECTED.items():
        results = solve_all(bench, [data / "coloring" / f"{name}.col"] * seeds, COLORING_LIMIT, colors=colors)
        rows.append([name, colors, solved_beside(results, 1), median_beside(results, "cycles", expected)])
    print_table([f"{seeds} seeds", "Colours", "Solved", "Median cycles"], rows)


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


def chip_files(bench: Bench, data: Path) -> None:
    results = solve_all(bench, satlib_files(bench, data, "uf50-218"), 200_000, ["--system", "sat-chip"])
    early = sum(result["cycles"] < 20_000 for result in results)
    rows = [["uf50", len(results), solved_beside(results, 1), median_beside(results, "cycles", 1507)],
            ["uf50, within 20,000 cycles", len(results), beside(early, 0.92 * len(results)), ""]]
    for colors, (runs, cycles) in CHIP_COLORING_EXPECTED.items():
        results = solve_all(bench, [data / "coloring/queen5_5.col"] * (1 if bench.quick else runs), 200_000,
                            ["--system", "coloring-chip"], colors)
        rows.append([f"queen5_5, {colors} colours", len(results), solved_beside(results, 1),
                     median_beside(results, "cycles", cycles)])
    print_table(["On the chip, at most 200,000 cycles", "Runs", "Solved", "Median cycles"], rows)


def spiking_graphs(bench: Bench, graphs: int) -> None:
    rows = []
    for (vertices, colors, size), expected in SPIKING_EXPECTED.items():
        files = list(islice(colorable_graphs(bench, vertices, colors, size), graphs))
        runs = [solve_all(bench, files, 20_000, ["--system", "sat-spiking", "--param", f"probability={p}"],
                          colors) for p in (0.25, 0.5)]
        rows.append([f"{vertices}, {colors}, {size}",
                     *(median_beside(results, "cycles", each) for results, each in zip(runs, expected))])
    print_table([f"Vertices, colours, edges; {graphs} graphs", "Median cycles, probability 0.25",
                 "Probability 0.5"], rows)


def spiking_files(bench: Bench, data: Path, files: int) -> None:
    results = solve_all(bench, satlib_files(bench, data, "uf50-218", files), 20_000,
                        ["--system", "sat-spiking"])
    solved = solved_beside(results, 0.08)
    print(f"sat-spiking solves {solved} of {len(results)} uf50 files in 20,000 cycles.\n")


def satisfiable_formulas(bench: Bench, ratio: float) -> Iterable[Path]:
    """At 100 variables, probSAT all but never misses a solution in a million flips."""
    for seed in count(1):
        path = bench.formula(100, ratio, seed=seed)
        if count_solved(solve_all(bench, [path], 1_000_000, ["--system", "probsat"])):
            yield path


def relaxation_formulas(bench: Bench, samples: Sequence[int]) -> None:
    formulas = [list(islice(satisfiable_formulas(bench, ratio), size))
                for ratio, size in zip(RELAXATION_RATIOS, samples)]
    rows = []
    for (mode, probability), expected in RELAXATION_EXPECTED.items():
        options = f"--system sat-relaxation --param mode={mode} --param probability={probability}".split()
        row = [f"{mode}, {probability}"]
        for files, (solved, cycles) in zip(formulas, expected):
            results = solve_all(bench, files, 1000 if bench.quick else RELAXATION_LIMIT, options)
            row.append(solved_beside(results, solved / 30)
                       + (f"; {median_beside(results, 'cycles', cycles)}" if cycles else ""))
        rows.append(row)
    print_table(["Solved; median cycles", *(f"Ratio {ratio}, {len(files)} formulas"
                                            for ratio, files in zip(RELAXATION_RATIOS, formulas))], rows)


def baseline_files(bench: Bench, data: Path) -> None:
    rows = []
    for system in ("probsat", "probsat --param base=2.06", "walksat", "gsat"):
        row = [f"`{system}`"]
        for family, expected in PROBSAT_EXPECTED.items():
            results = solve_all(bench, satlib_files(bench, data, family), 1_000_000,
                                ["--system", *system.split()])
            row += [str(count_solved(results)),
                    median_beside(results, "flips", expected) if system == "probsat"
                    else figure(median(result["flips"] for result in results))]
        rows.append(row)
    print_table([f"{len(results)} files, at most 1,000,000 flips", "uf100 solved", "Median flips",
                 "uf200 solved", "Median flips"], rows)


def measure(bench: Bench, options: argparse.Namespace) -> None:
    print("Expected figures are in brackets. **off** marks a median outside 2x, a solved count that differs "
          "by more than a tenth of the runs, or a share that differs by a point. Unsolved runs count at "
          "their limit.\n")
    parts, data = options.only or PARTS, options.data
    if not data:
        print("The public files are left out: give their folder with --data or OSCILLON_DATA.\n")
    if "journal" in parts:
        if data:
            satisfiable_files(bench, data)
            unsatisfiable_files(bench, data)
            graph_files(bench, data, 1 if bench.quick else options.seeds)
        large_instances(bench)
        example_node(bench)
    if "chip" in parts and data:
        chip_files(bench, data)
    if "spiking" in parts:
        spiking_graphs(bench, 1 if bench.quick else 200 if options.full else 100)
        if data:
            spiking_files(bench, data, 100 if options.full else 25)
    if "relaxation" in parts:
        relaxation_formulas(bench, [1] * 4 if bench.quick else [30] * 4 if options.full else [30, 16, 5, 5])
    if "baselines" in parts and data:
        baseline_files(bench, data)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    add_data_option(parser)
    parser.add_argument("--seeds", type=int, choices=(20, 100, 400), default=20,
                        help="runs for each public graph (default 20)")
    parser.add_argument("--only", nargs="+", choices=PARTS, help="measure only these systems")
    parser.add_argument("--full", action="store_true",
                        help="the prototypes' sample sizes also for sat-spiking and sat-relaxation")
    run_script(parser, measure)
