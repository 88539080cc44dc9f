#!/usr/bin/python3
"""The quiet colouring network beside its targets and the paper's rule, and under latency and loss.

Nothing is timed, so the output is the same on every machine. Every answer is checked here.
The data folder holds coloring/ with its status.csv.
"""

import csv
from collections.abc import Sequence
from pathlib import Path

from answers import check_answer
from common import TARGET_HEADER, Bench, Result, print_table, run_sections, target_row
from deliveries import deliveries
from quiet_runs import is_solved, median_flips, median_to_solution, solved_of

QUIET, PAPERS = "coloring-quiet", "coloring"
SEEDS = 5
DELIVERIES = deliveries(0.1, 0.5, 1, 4, 8)


def solve_seeds(bench: Bench, file: Path, colors: int, limit: int, system: str,
                *options: str) -> list[Result]:
    results = [bench.oscillon("solve", file, "--colors", colors, "--drop-self-loops", "--system", system,
                              "--cycles", limit, "--seed", seed + 1, *options)
               for seed in range(1 if bench.quick else SEEDS)]
    for result in results:
        check_answer(file, result, colors)
    return results


def median_cycles(results: Sequence[Result]) -> str:
    return median_to_solution(results, (result["cycles"] for result in results))


def outcome(results: Sequence[Result]) -> list[str]:
    return [solved_of(results), median_cycles(results)]


def is_mostly_solved(results: Sequence[Result]) -> bool:
    return 2 * sum(map(is_solved, results)) > len(results)


def public_graphs(bench: Bench, data: Path | None) -> None:
    if data is None:
        print("The public graphs are left out: give their folder with --data or OSCILLON_DATA.\n")
        return
    with (data / "coloring/status.csv").open(newline="") as lines:
        # The one binary file is a copy of a text file.
        graphs = [row for row in csv.DictReader(lines) if row["file"].endswith(".col")]
    limit = 100 if bench.quick else 100_000
    rows, solved = [], 0
    for graph in graphs:
        file, colors = data / "coloring" / graph["file"], int(graph["best_known_colors"])
        ours, theirs = (solve_seeds(bench, file, colors, limit, system) for system in (QUIET, PAPERS))
        solved += is_mostly_solved(ours)
        rows.append([file.stem, colors, *outcome(ours), *outcome(theirs)])
    print(f"The public graphs at their best known counts, in at most {limit:,} cycles.\n")
    print_table(["Graph", "Colours", f"`{QUIET}`: solved", "Median cycles", f"`{PAPERS}`: solved",
                 "Median cycles"], rows)
    print_table(TARGET_HEADER,
                [target_row("Graphs solved in the median", [solved], "", len(graphs) - 1, len(graphs))])


def large_graph(bench: Bench, _: Path | None) -> None:
    vertices, limit = 1000 if bench.quick else 100_000, 3000
    results = solve_seeds(bench, bench.graph(vertices, 6), 4, limit, QUIET)
    print(f"A random graph of {vertices:,} vertices and mean degree 6, with 4 colours.\n")
    row = target_row("Cycles", (result["cycles"] for result in results), "", limit, under=True)
    print_table([*TARGET_HEADER, "Solved", "Median flips"],
                [[*row, solved_of(results), median_flips(results)]])


def latency_and_loss(bench: Bench, data: Path | None) -> None:
    vertices, limit = (100, 100) if bench.quick else (2000, 20_000)
    header = ["Delivery", "Random: solved", "Cycles", "Flips", "Events emitted"]
    rows = []
    for name, options in {"Instant": ["--fabric", "ideal"], **DELIVERIES}.items():
        results = solve_seeds(bench, bench.graph(vertices, 6), 4, limit, QUIET, *options)
        emitted = median_to_solution(results, (result["events"]["emitted"] for result in results))
        rows.append([name, *outcome(results), median_flips(results), emitted])
        if data:
            rows[-1] += outcome(solve_seeds(bench, data / "coloring/le450_5a.col", 5, limit, QUIET, *options))
    print(f"A random graph of {vertices:,} vertices and mean degree 6, with 4 colours. Medians to a "
          f"solution, in at most {limit:,} cycles. Latencies are in cycles, on every edge.\n")
    print_table(header + ["le450_5a: solved", "Cycles"] * bool(data), rows)


SECTIONS = {"public": public_graphs, "large": large_graph, "delivery": latency_and_loss}


if __name__ == "__main__":
    run_sections(__doc__, SECTIONS)
