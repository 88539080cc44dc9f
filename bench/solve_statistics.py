#!/usr/bin/python3
"""How often and how soon the systems solve public problems.

Every answer is checked here. Nothing is timed, so the output is the same on every machine.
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
SAT_CONDITIONS = {"uf50-218": list(CONDITIONS), "uf100-430": list(CONDITIONS), "uf200-860": ["ideal"]}
COLORING_LIMIT = 100_000
GRAPH_COLORS = {
    "myciel3": 4, "myciel4": 5, "myciel5": 6, "myciel6": 7, "myciel7": 8, "david": 11, "anna": 11, "huck": 11,
    "jean": 10, "queen5_5": 5, "1-FullIns_3": 4, "1-FullIns_4": 5, "1-FullIns_5": 6, "2-FullIns_3": 5,
    "2-FullIns_4": 6, "miles250": 8,
}
# The number of instances, by clauses a variable and by colours. Those that run to the limit get one.
LARGE_FORMULAS = {3.0: 3, 3.5: 3, 3.8: 1}
LARGE_GRAPHS = {("Random", 7): 3, ("Random", 6): 3, ("Random", 5): 3, ("Random", 4): 1, ("Geometric", 12): 3}
# The share of the example node's ticks that name the slow source.
SHARE_BY_THEORY = {"periodic": 0.37 / 2, "poisson": 0.37 / 1.37}
# Runs on queen5_5, by colours.
CHIP_COLORING_RUNS = {5: 100, 6: 20, 7: 20, 8: 20}
# Vertices, colours and edges.
SPIKING_SIZES = ((5, 3, 8), (6, 3, 8), (10, 4, 17), (10, 5, 17), (15, 6, 33), (15, 7, 30))
RELAXATION_LIMIT = 500_000
RELAXATION_RATIOS = (3.7, 3.9, 4.1, 4.3)
# The mode and the probability.
RELAXATION_SETTINGS = (("synchronous", 0.05), ("synchronous", 0.1), ("asynchronous", 0.2))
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


def median_of(results: Iterable[Result], key: str) -> str:
    return figure(median(result[key] for result in results))


def satlib_files(bench: Bench, data: Path, family: str, files: int = 100) -> list[Path]:
    name = family.partition("-")[0]
    return [data / "satlib" / family / f"{name}-0{number + 1}.cnf"
            for number in range(2 if bench.quick else files)]


def satisfiable_files(bench: Bench, data: Path) -> None:
    rows = []
    for family, conditions in SAT_CONDITIONS.items():
        for condition in conditions:
            results = solve_all(bench, satlib_files(bench, data, family), SAT_LIMIT, CONDITIONS[condition])
            rows.append([f"{family.partition('-')[0]}, {condition}", count_solved(results),
                         median_of(results, "cycles"), median_of(results, "flips")])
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
    for name, colors in GRAPH_COLORS.items():
        results = solve_all(bench, [data / "coloring" / f"{name}.col"] * seeds, COLORING_LIMIT, colors=colors)
        rows.append([name, colors, count_solved(results), median_of(results, "cycles")])
    print_table([f"{seeds} seeds", "Colours", "Solved", "Median cycles"], rows)


def large_instances(bench: Bench) -> None:
    variables, vertices = (100, 200) if bench.quick else (10_000, 100_000)
    rows = []

    def seeds(instances: int) -> range:
        return range(1, 2 if bench.quick else instances + 1)

    def add_row(name: str, files: list[Path], limit: int, colors: int | None = None) -> None:
        cycles = sorted(result["cycles"] if result["status"] == "solved" else float("inf")
                        for result in solve_all(bench, files, limit, colors=colors))
        rows.append([name, ", ".join(figure(each) if each <= limit else f"unsolved at {limit:,}"
                                     for each in cycles)])

    for ratio, instances in LARGE_FORMULAS.items():
        add_row(f"Random 3-SAT, {variables:,} variables, ratio {ratio}",
                [bench.formula(variables, ratio, seed=seed) for seed in seeds(instances)], 10_000)
    for (kind, colors), instances in LARGE_GRAPHS.items():
        options = ["--geometric"] * (kind == "Geometric")
        add_row(f"{kind} graph, {vertices:,} vertices, mean degree 6, {colors} colours",
                [bench.graph(vertices, 6, *options, seed=seed) for seed in seeds(instances)], 1000, colors)
    print_table(["Generated instances", "Cycles for each"], rows)


def example_node(bench: Bench) -> None:
    cycles = 10_000 if bench.quick else 1_000_000
    rows = []
    for ticks, theory in SHARE_BY_THEORY.items():
        result = bench.oscillon("run", ROOT / "examples/latch.toml", "--cycles", cycles, "--ticks", ticks)
        fast, slow = result["emitted_by_port"]["latch"]
        rows.append([f"`--ticks {ticks}`", figure(100 * slow / (fast + slow)), figure(100 * theory)])
    print_table([f"The example node, {cycles:,} cycles", "Ticks that name the slow source, %", "By theory"],
                rows)


def chip_files(bench: Bench, data: Path) -> None:
    results = solve_all(bench, satlib_files(bench, data, "uf50-218"), 200_000, ["--system", "sat-chip"])
    early = sum(result["cycles"] < 20_000 for result in results)
    rows = [["uf50", len(results), count_solved(results), median_of(results, "cycles")],
            ["uf50, within 20,000 cycles", len(results), early, ""]]
    for colors, runs in CHIP_COLORING_RUNS.items():
        results = solve_all(bench, [data / "coloring/queen5_5.col"] * (1 if bench.quick else runs), 200_000,
                            ["--system", "coloring-chip"], colors)
        rows.append([f"queen5_5, {colors} colours", len(results), count_solved(results),
                     median_of(results, "cycles")])
    print_table(["On the chip, at most 200,000 cycles", "Runs", "Solved", "Median cycles"], rows)


def spiking_graphs(bench: Bench, graphs: int) -> None:
    rows = []
    for vertices, colors, size in SPIKING_SIZES:
        files = list(islice(colorable_graphs(bench, vertices, colors, size), graphs))
        runs = [solve_all(bench, files, 20_000, ["--system", "sat-spiking", "--param", f"probability={p}"],
                          colors) for p in (0.25, 0.5)]
        rows.append([f"{vertices}, {colors}, {size}", *(median_of(results, "cycles") for results in runs)])
    print_table([f"Vertices, colours, edges; {graphs} graphs", "Median cycles, probability 0.25",
                 "Probability 0.5"], rows)


def spiking_files(bench: Bench, data: Path, files: int) -> None:
    results = solve_all(bench, satlib_files(bench, data, "uf50-218", files), 20_000,
                        ["--system", "sat-spiking"])
    print(f"sat-spiking solves {count_solved(results)} of {len(results)} uf50 files in 20,000 cycles.\n")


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
    for mode, probability in RELAXATION_SETTINGS:
        options = f"--system sat-relaxation --param mode={mode} --param probability={probability}".split()
        row = [f"{mode}, {probability}"]
        for files in formulas:
            results = solve_all(bench, files, 1000 if bench.quick else RELAXATION_LIMIT, options)
            solved = count_solved(results)
            # With fewer solved, the median says more about the limit than about the circuit.
            has_median = 3 * solved > 2 * len(results)
            row.append(f"{solved}; {median_of(results, 'cycles')}" if has_median else str(solved))
        rows.append(row)
    print_table(["Solved; median cycles", *(f"Ratio {ratio}, {len(files)} formulas"
                                            for ratio, files in zip(RELAXATION_RATIOS, formulas))], rows)


def baseline_files(bench: Bench, data: Path) -> None:
    rows = []
    for system in ("probsat", "probsat --param base=2.06", "walksat", "gsat"):
        row = [f"`{system}`"]
        for family in ("uf100-430", "uf200-860"):
            results = solve_all(bench, satlib_files(bench, data, family), 1_000_000,
                                ["--system", *system.split()])
            row += [str(count_solved(results)), median_of(results, "flips")]
        rows.append(row)
    print_table([f"{len(results)} files, at most 1,000,000 flips", "uf100 solved", "Median flips",
                 "uf200 solved", "Median flips"], rows)


def measure(bench: Bench, options: argparse.Namespace) -> None:
    print("Unsolved runs count at their limit.\n")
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
                        help="larger samples for sat-spiking and sat-relaxation")
    run_script(parser, measure)
