#!/usr/bin/python3
"""The real-time engine: cycles to solve against the virtual engine, loss and delay, scale, and endings.

The data folder holds satlib/uf50-218. Without it, planted formulas of the same size stand in.
"""

import argparse
import json
import signal
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from answers import check_answer
from common import Bench, Failure, Result, add_data_option, argument_parser, figure, print_table, run_script

REALTIME = ("--engine", "realtime")
HEADER = ("Figure", "Measured", "Target", "Verdict")
CYCLE_LIMIT = 1000
# Seconds after which an ending counts as hung.
PATIENCE = 60

LOOP = """
[types.source]
next = [[1]]
emit = [[1]]
[types.relay]
next = [[1], [1]]
emit = [[0], [1]]
[nodes]
a = { type = "relay" }
b = { type = "relay" }
go = { type = "source" }
[connections]
"go.1" = ["a.1"]
"a.1" = ["b.1"]
"b.1" = ["a.1"]
"""


def row(name: str, measured: str, target: str, met: bool) -> list[str]:
    return [name, measured, target, "met" if met else "**missed**"]


def adds_up(result: Result) -> bool:
    events = result["events"]
    return bool(events["sent"] == events["delivered"] + events["dropped"] + events["in_flight"])


def cycles_to_solve(bench: Bench, files: list[Path], seeds: int) -> list[str]:
    def median_cycles(*options: str) -> float:
        runs = [(path, bench.oscillon("solve", path, "--seed", seed, "--cycles", CYCLE_LIMIT, *options))
                for path in files for seed in range(1, seeds + 1)]
        for path, result in runs:
            check_answer(path, result)
        return float(statistics.median(result["cycles"] for _, result in runs))

    real, virtual = median_cycles(*REALTIME), median_cycles()
    return row(f"Median cycles to solve, {len(files)} files, {seeds} seeds",
               f"{figure(real)} against {figure(virtual)} on `virtual`", "within 2x",
               0.5 <= real / virtual <= 2 and max(real, virtual) < CYCLE_LIMIT)


def loss_and_delay(bench: Bench, formula: Path) -> list[list[str]]:
    # On one tile, so that links add nothing. The long period makes the host's own delay small.
    period = 200
    result = bench.oscillon("solve", formula, *REALTIME, "--delay", 0.1, "--loss", 0.1, "--keep-going",
                            "--period-ms", period, "--cycles", 1 if bench.quick else 25)
    latency = result["realtime"]["latency_ms"]
    figures = [("`--loss 0.1`: share dropped", result["events"]["dropped"] / result["events"]["sent"], 0.1),
               ("`--delay 0.1`: median latency, cycles", latency["median"] / period, 0.05),
               ("`--delay 0.1`: 99th percentile, cycles", latency["p99"] / period, 0.099)]
    return [row(name, f"{measured:.4f}", f"{asked} within 10%", abs(measured / asked - 1) < 0.1)
            for name, measured, asked in figures]


def scale(bench: Bench) -> list[list[str]]:
    formula = bench.formula(250 if bench.quick else 25_000, 3)
    result = bench.oscillon("solve", formula, *REALTIME, "--cycles", 10, "--keep-going", ranks=2)
    check_answer(formula, result)
    timing, name = result["realtime"], f"{result['nodes']:,} nodes on two ranks"
    memory = sum(result["peak_memory_bytes"]) / result["nodes"]
    rate = timing["ticks"] / (result["cycles"] * timing["period_ms"] / 1000)
    late = 100 * timing["lateness_ms"]["median"] / timing["period_ms"]
    return [row(f"{name}: all peak memory, for each node", f"{figure(memory)} B", "under 3,000 B",
                memory < 3000),
            row(f"Ticks a second, at the chosen period of {figure(timing['period_ms'])} ms", figure(rate),
                "over 50,000", rate > 50_000),
            row("Events shed, and ticks missed", f"{timing['shed']:,} and {timing['missed_ticks']:,}", "none",
                timing["shed"] == timing["missed_ticks"] == 0),
            row("Median lateness, of the period", f"{late:.3f}%", "under 5%", late < 5)]


def ending(command: list[str], interrupt_after: float | None = None) -> tuple[int, str, str]:
    """The status and both outputs. An interrupt counts from the first cycle."""
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          text=True) as process:
        if interrupt_after is not None and process.stderr:
            next((line for line in process.stderr if line.startswith("cycle ")), None)
            time.sleep(interrupt_after)
            process.send_signal(signal.SIGINT)
        try:
            text, errors = process.communicate(timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            process.terminate()
            raise Failure(f"{' '.join(command)} did not end") from None
    return process.returncode, text, errors


def endings(bench: Bench) -> list[list[str]]:
    easy, impossible = bench.formula(30, 3, "--planted"), bench.formula(20, 12)
    loop = bench.work / "loop.toml"
    loop.write_text(LOOP)

    def command(seed: int, *words: object, ranks: int = 1) -> list[str]:
        return bench.command(*words, *REALTIME, "--seed", seed, "--threads", 1 + seed % 2, "--json",
                             ranks=ranks)

    def ranks_for(seed: int) -> int:
        return 2 if seed % 4 < 2 else 1

    def solve(seed: int, formula: Path, *options: object, interrupt_after: float | None = None) -> bool:
        words = ["solve", formula, "--tile-size", 16, "--delay", 0.1, "--loss", 0.1, *options]
        ranks = ranks_for(seed) if interrupt_after is None else 1
        status, text, _ = ending(command(seed, *words, ranks=ranks), interrupt_after)
        if status != 0:
            return False
        result = json.loads(text)
        check_answer(formula, result)
        return adds_up(result) and (result["status"] == "solved") == (formula == easy)

    def runaway(seed: int) -> bool:
        # Long links lower the budget. The engine checks its counts before it reports the runaway.
        status, text, errors = ending(command(
            seed, "run", loop, "--cycles", 10**9, "--tile-size", 2, "--placement", "linear", "--fabric-param",
            "link.latency_ns=50000", ranks=ranks_for(seed)))
        return (status, text) == (1, "") and errors.count("multiply without end") == 1

    kinds: dict[str, Callable[[int], bool]] = {
        "a solution": lambda seed: solve(seed, easy),
        "a limit": lambda seed: solve(seed, impossible, *(("--cycles", 10) if seed % 3 else
                                                          ("--time-limit", 0.05))),
        "Ctrl-C": lambda seed: solve(seed, impossible, "--progress", interrupt_after=seed / 2000),
        "an actor's error": runaway,
    }
    count = 2 if bench.quick else 100
    clean = {kind: sum(map(ends_cleanly, range(1, count + 1))) for kind, ends_cleanly in kinds.items()}
    return [row(f"Clean endings on {kind}", f"{ended} of {count}", "all", ended == count)
            for kind, ended in clean.items()]


def measure(bench: Bench, options: argparse.Namespace) -> None:
    count = 2 if bench.quick else 50
    if options.data:
        files = [options.data / f"satlib/uf50-218/uf50-0{number + 1}.cnf" for number in range(count)]
    else:
        print("Planted formulas stand in for uf50: give the data folder with --data or OSCILLON_DATA.\n")
        files = [bench.formula(50, 4.36, "--planted", seed=seed) for seed in range(count)]
    print_table(HEADER, [cycles_to_solve(bench, files, 2), *loss_and_delay(bench, files[0]), *scale(bench),
                         *endings(bench)])


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    add_data_option(parser)
    run_script(parser, measure)
