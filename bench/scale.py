#!/usr/bin/python3
"""Speed, memory and placement at a million nodes, and how they hold at ten million.

The formula is random 3-SAT with 250,000 variables and 750,000 clauses, on the default tree.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from answers import check_answer
from common import (TARGET_HEADER, Bench, Failure, Result, add_only_option, argument_parser, figure,
                    interleave, median_and_range, print_table, run_script, target_row)

RATIO = 3
NODES_FOR_EACH_VARIABLE = 1 + RATIO
TILE_SIZE = 2048
CYCLE_LIMIT = 5000


def variables_of(bench: Bench) -> int:
    return 2500 if bench.quick else 250_000


def formula_of(bench: Bench) -> Path:
    return bench.formula(variables_of(bench), RATIO)


def run_for(bench: Bench, network: Path, cycles: int, ranks: int = 1, threads: int = 1) -> Result:
    return bench.oscillon("solve", network, "--cycles", cycles, "--keep-going", "--threads", threads,
                          ranks=ranks, pin=threads == 1)


def delivery_rate(result: Result) -> float:
    return float(result["events"]["delivered"] / result["seconds"]["run"])


def idle_peaks(bench: Bench, ranks: int) -> list[int]:
    return list(run_for(bench, bench.compiled(bench.formula(10, RATIO)), 1, ranks)["peak_memory_bytes"])


def net_peaks(result: Result, idle: list[int]) -> list[int]:
    return [peak - base for peak, base in zip(result["peak_memory_bytes"], idle)]


def rate(bench: Bench) -> None:
    formula, cycles = formula_of(bench), 10
    rounds = interleave(1 if bench.quick else 3, {
        "peer": partial(bench.peer, "systemc_sat", formula, cycles),
        "ours": partial(run_for, bench, bench.compiled(formula), cycles)})
    peer = [runs["peer"]["deliveries"] / runs["peer"]["seconds"] / 1e6 for runs in rounds]
    ours = [delivery_rate(runs["ours"]) / 1e6 for runs in rounds]
    print(f"Over {cycles} cycles, in {len(rounds)} rounds, SystemC makes {median_and_range(peer)} million "
          f"deliveries a second, and oscillon {median_and_range(ours)}.\n")
    print_table(TARGET_HEADER, [target_row("Deliveries a second on one core, against SystemC",
                                           (a / b for a, b in zip(ours, peer)), "x", 10, 50)])


def memory(bench: Bench) -> None:
    network = bench.compiled(formula_of(bench))
    results = {ranks: run_for(bench, network, 20, ranks) for ranks in (1, 2)}
    idle = {ranks: idle_peaks(bench, ranks) for ranks in results}
    peak = {ranks: result["peak_memory_bytes"] for ranks, result in results.items()}
    net = {ranks: net_peaks(result, idle[ranks]) for ranks, result in results.items()}
    print("Peak resident memory from a compiled file. Idle is the same launch on a 40-node file.\n")
    print_table(["Process", "Peak, MB", "Idle", "Net"], [
        [f"Rank {rank} of {ranks}",
         *(figure(size / 1e6) for size in (peak[ranks][rank], idle[ranks][rank], net[ranks][rank]))]
        for ranks in results for rank in range(ranks)])
    print_table(TARGET_HEADER, [
        target_row("Peak of one rank, for each node", [peak[1][0] / results[1]["nodes"]], " B", 300, 100,
                   under=True),
        target_row("The larger of two ranks against one, net", [100 * max(net[2]) / net[1][0]], "%", 70, 55,
                   under=True),
        ["The same, not netted", f"{figure(100 * max(peak[2]) / peak[1][0])}%", "", "", ""]])


def placement(bench: Bench) -> None:
    formula = formula_of(bench)

    def ours() -> float:
        seconds = run_for(bench, formula, 1)["seconds"]
        return float(seconds["load"] + seconds["place"])

    rounds = interleave(1 if bench.quick else 3, {
        "peer": lambda: float(bench.peer("metis_kway", formula, TILE_SIZE)["seconds"]), "ours": ours})
    print(f"In {len(rounds)} rounds, one METIS k-way call takes "
          f"{median_and_range((runs['peer'] for runs in rounds), ' s')}. Reading the text, wiring, placing "
          f"and building the tables take {median_and_range((runs['ours'] for runs in rounds), ' s')}.\n")
    print_table(TARGET_HEADER, [target_row("Reading and placing, against METIS",
                                           (runs["ours"] / runs["peer"] for runs in rounds), "x", 1.5,
                                           under=True)])


def solved(bench: Bench, source: Path, colors: int | None = None, ranks: int = 1) -> Result:
    """From the source on one rank, and from its compiled file on more."""
    options = ["--colors", colors] if colors else []
    file = source if ranks == 1 else bench.compiled(source, *options)
    result = bench.oscillon("solve", file, *options, "--cycles", CYCLE_LIMIT, "--threads", 1, ranks=ranks)
    check_answer(source, result, colors)
    if result["status"] != "solved":
        raise Failure(f"{source.name} is not solved after {CYCLE_LIMIT} cycles")
    return result


def print_solved(results: dict[str, Result]) -> None:
    print_table(["Solved and checked", "Nodes", "Cycles", "Digest", "Run, s", "Whole process, s"], [
        [name, figure(result["nodes"]), figure(result["cycles"]), result["digest"],
         figure(result["seconds"]["run"]), figure(result["wall"])] for name, result in results.items()])


def solve(bench: Bench) -> None:
    one, two = (solved(bench, formula_of(bench), ranks=ranks) for ranks in (1, 2))
    print_solved({"The formula as text, on one rank": one, "The formula compiled, on two ranks": two})
    if one["digest"] != two["digest"]:
        raise Failure("one rank and two give different digests")


def geometric(bench: Bench) -> None:
    graph = bench.graph(NODES_FOR_EACH_VARIABLE * variables_of(bench), 6, "--geometric")
    result = solved(bench, graph, colors=16)
    print_solved({"A geometric graph of mean degree 6, with 16 colours": result})
    print_table(TARGET_HEADER, [target_row("Connections cut", [100 * result["cut"]], "%", 2, under=True)])


def large(bench: Bench) -> None:
    with tempfile.TemporaryDirectory(dir=bench.work) as folder:
        files = {times: Path(folder, f"{times}.h5") for times in (1, 10)}
        compiling = {times: bench.oscillon("compile", bench.formula(times * variables_of(bench), RATIO),
                                           "-o", file, pin=True) for times, file in files.items()}
        running = interleave(1 if bench.quick else 3, {
            times: partial(run_for, bench, file, 10, ranks=2) for times, file in files.items()})
    idle = idle_peaks(bench, 2)

    def row(name: str, rounds: list[dict[int, Result]], amount: Callable[[Result], float]) -> list[str]:
        small, big = ([amount(runs[times]) / runs[times]["nodes"] for runs in rounds] for times in files)
        return [*target_row(name, (b / s for b, s in zip(big, small)), "x", 2, under=True),
                median_and_range(small), median_and_range(big)]

    def peak(result: Result) -> float:
        return float(sum(result["peak_memory_bytes"]))

    print("Ten times the nodes, for 10 cycles on two ranks. Figures are for each node, and memory is the sum "
          f"over the ranks. Runs have {len(running)} rounds, and compiling has one.\n")
    print_table([*TARGET_HEADER, *(f"At {result['nodes']:,}" for result in compiling.values())], [
        row("Run time, ns", running, lambda result: 1e9 * float(result["seconds"]["run"])),
        row("Loading time, ns", running, lambda result: 1e9 * float(result["seconds"]["load"])),
        row("Peak memory, B", running, peak),
        row("The same less idle processes, B", running, lambda result: peak(result) - sum(idle)),
        row("Time to compile, ns", [compiling], lambda result: 1e9 * float(result["wall"])),
        row("Memory to compile, B", [compiling], peak)])


SECTIONS = {section.__name__: section for section in (rate, memory, placement, solve, geometric, large)}


def measure(bench: Bench, options: argparse.Namespace) -> None:
    variables = variables_of(bench)
    print(f"Random 3-SAT with {variables:,} variables and {RATIO * variables:,} clauses, on the tree.\n")
    for name in options.only:
        print(f"### {name.capitalize()}\n", flush=True)
        SECTIONS[name](bench)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    add_only_option(parser, SECTIONS)
    run_script(parser, measure)
