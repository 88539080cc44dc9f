#!/usr/bin/python3
"""What a trace costs in time and space at 52,000 nodes, and how much of it is read to get one cycle.

Traces are written into the work folder, so choose its disk with --work.
"""

import argparse
import subprocess
import tempfile
from functools import partial
from pathlib import Path

from common import (TARGET_HEADER, Bench, Failure, Result, argument_parser, figure, interleave,
                    median_and_range, print_table, run_script, target_row)

# The most time that each level may take, against a run with no trace.
TIME_ALLOWED = {"values": 1.1, "events": 2}


def run_seconds(result: Result) -> float:
    return float(result["seconds"]["run"])


def process_seconds(result: Result) -> float:
    return float(result["wall"])


def solve(bench: Bench, cycles: int, *options: object) -> Result:
    formula = bench.formula(500 if bench.quick else 10_000, 4.2)
    return bench.oscillon("solve", formula, "--cycles", cycles, "--keep-going", "--threads", 1, *options,
                          pin=True)


def cost_of_writing(bench: Bench) -> None:
    cycles, count = (10, 1) if bench.quick else (500, 9)

    def traced(level: str) -> Result:
        with tempfile.TemporaryDirectory(dir=bench.work) as trace:
            return solve(bench, cycles, "--trace", trace, "--record", level)

    rounds = interleave(count, {"values": partial(traced, "values"), "none": partial(solve, bench, cycles),
                                "events": partial(traced, "events")})
    clocks = {"run time": run_seconds, "whole process": process_seconds}
    plain = median_and_range((run_seconds(runs["none"]) for runs in rounds), " s")
    print(f"Time against no trace: random 3-SAT at ratio 4.2, {rounds[0]['none']['nodes']:,} nodes, {cycles} "
          f"cycles, {count} rounds. All of the process is on one core. With no trace, the run takes {plain}. "
          "The whole process also places the network, and writes it into the trace.\n")
    print_table(TARGET_HEADER, [
        target_row(f"`{level}`, {name}", (clock(runs[level]) / clock(runs["none"]) for runs in rounds), "x",
                   allowed, under=True)
        for level, allowed in TIME_ALLOWED.items() for name, clock in clocks.items()])


def bytes_read_so_far() -> int:
    """Linux counts what this process and its ended children got from read calls, cached or not."""
    return int(Path("/proc/self/io").read_text().partition("rchar:")[2].split()[0])


def read_one_cycle(bench: Bench, trace: Path, table: str, cycle: int) -> tuple[int, int]:
    """Returns the rows printed and the bytes read."""
    command = bench.command("trace", table, trace, "--from", cycle, "--to", cycle + 1)
    # Reading from a pipe would count too.
    with tempfile.TemporaryFile(dir=bench.work) as csv:
        before = bytes_read_so_far()
        if subprocess.run(command, stdout=csv).returncode != 0:
            raise Failure(f"cycle {cycle} of {trace} cannot be read")
        read = bytes_read_so_far() - before
        csv.seek(0)
        return sum(1 for _ in csv) - 1, read


def size_and_reading(bench: Bench) -> None:
    cycles = 20 if bench.quick else 2000
    with tempfile.TemporaryDirectory(dir=bench.work) as folder:
        trace = Path(folder)
        emitted = solve(bench, cycles, "--trace", trace, "--record", "events")["events"]["emitted"]
        summary = bench.oscillon("trace", "summary", trace)
        size = sum(file.stat().st_size for file in trace.iterdir())
        reads = {(table, cycle): read_one_cycle(bench, trace, table, cycle)
                 for table in ("events", "values") for cycle in (0, cycles // 2, cycles - 1)}
    if summary["events"] != emitted:
        raise Failure(f"the trace holds {summary['events']} of {emitted} events")
    print(f"An `events` trace of {cycles:,} cycles holds {emitted:,} events in {figure(size / 1e6)} MB.\n")
    print_table(TARGET_HEADER, [
        target_row(f"{name}, for each emitted event", [part / emitted], " B", 6, under=True)
        for name, part in (("The event parts", summary["event_bytes"]), ("The whole folder", size))])
    print_table(["One cycle of it", "Rows", "Read by the process, kB", "Against the trace's size"], [
        [f"`trace {table}`, cycle {cycle:,}", figure(rows), figure(read / 1e3),
         f"{figure(100 * read / size)}%"] for (table, cycle), (rows, read) in reads.items()])


def measure(bench: Bench, _: argparse.Namespace) -> None:
    cost_of_writing(bench)
    size_and_reading(bench)


if __name__ == "__main__":
    run_script(argument_parser(__doc__), measure)
