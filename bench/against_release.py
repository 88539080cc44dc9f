#!/usr/bin/python3
"""Model cycles a second on one core, against the release, whose results this build must equal.

Both run files that the release compiled. It is built once, under ${XDG_CACHE_HOME:-~/.cache}/oscillon.
The data folder holds competition/. Without it, a generated formula stands in for that of `sat-quiet`.
"""

import argparse
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import fabrics
from common import (Bench, Failure, Result, add_data_option, argument_parser, figure, interleave,
                    median_and_range, print_table, run_script)
from equal_results import model_part, require_equal
from quiet_runs import hard_formula
from release import release_build

QUICK_CYCLES = 3
MEMORY_ROW = "million"
MILLION = 1_000_000
UPDATES_FOR_EACH_NODE = 20


@dataclass(frozen=True)
class Networks:
    """Compiles the benchmark's files with the release."""

    release: Bench
    data: Path | None

    def size(self, full: int) -> int:
        return min(full, 1000) if self.release.quick else full

    def million(self) -> Path:
        return self.release.compiled(self.release.formula(self.size(250_000), 3))

    def medium_formula(self) -> Path:
        return self.release.formula(self.size(fabrics.VARIABLES), fabrics.RATIO)

    def medium(self, *options: str) -> Path:
        return self.release.compiled(self.medium_formula(), *options)

    def rate_limited(self, topology: str) -> Path:
        cycles = QUICK_CYCLES if self.release.quick else fabrics.CYCLES
        return self.medium(*fabrics.rate_limited(self.release, self.medium_formula(), cycles, topology))

    def geometric(self) -> Path:
        graph = self.release.graph(self.size(1_000_000), 6, "--geometric")
        return self.release.compiled(graph, "--colors", 16)

    def quiet(self) -> Path:
        return self.release.compiled(hard_formula(self.release, self.data)[0], "--system", "sat-quiet")

    def large_mesh(self) -> Path:
        return self.release.compiled(self.release.formula(self.size(51_200), 3), "--tile-size", 200,
                                     "--fabric", "mesh", "--fabric-param=link.rate_mhz=6000",
                                     "--fabric-param=link.buffer=128")


@dataclass(frozen=True)
class Row:
    title: str
    network: Callable[[Networks], Path]
    # About a second of the release, or else enough to get past the start.
    cycles: int
    options: Sequence[str] = ()


ROWS = {
    "million": Row("`sat`, 1,000,000 nodes, tree", Networks.million, 8),
    "ideal": Row("`sat`, 52,000 nodes, `ideal`", lambda made: made.medium("--fabric", "ideal"), 150),
    "tree": Row("`sat`, 52,000 nodes, tree", Networks.medium, 100),
    "delay": Row("`sat`, 52,000 nodes, `--delay 0.1 --loss 0.1`", Networks.medium, 50,
                 ("--delay", "0.1", "--loss", "0.1")),
    "lossy": Row("`sat`, 52,000 nodes, `link.loss=0.01`",
                 lambda made: made.medium("--fabric-param=link.loss=0.01"), 50),
    "coloring": Row("`coloring`, geometric graph of 1,000,000 vertices", Networks.geometric, 6),
    "quiet": Row("`sat-quiet`, 18,000 variables, tree", Networks.quiet, 700),
    "limited-tree": Row("`sat`, 52,000 nodes, rate-limited tree", lambda made: made.rate_limited("tree"), 20),
    "limited-mesh": Row("`sat`, 52,000 nodes, rate-limited mesh", lambda made: made.rate_limited("mesh"), 20),
    "large-mesh": Row("`sat`, 51,200 variables, rate-limited mesh of tiles of 200", Networks.large_mesh, 2),
}


def paired_results(bench: Bench, networks: Networks, row: Row, count: int) -> list[dict[str, Result]]:
    network, cycles = row.network(networks), min(row.cycles, QUICK_CYCLES) if bench.quick else row.cycles
    runs: dict[str, Callable[[], Result]] = {
        name: partial(fabrics.solve, build, network, cycles, *row.options)
        for name, build in (("release", networks.release), ("ours", bench))}
    if row is ROWS[MEMORY_ROW]:
        nodes = networks.size(MILLION)
        runs["limit"] = partial(bench.peer, "scattered_updates", nodes, UPDATES_FOR_EACH_NODE * nodes)
    rounds = interleave(count, runs)
    for results in rounds:
        try:
            require_equal(model_part(results["release"]), results["ours"])
        except Failure as failure:
            run = shlex.join([network.name, "--cycles", str(cycles), "--keep-going", *row.options])
            raise Failure(f"solve {run} differs from the release: {failure}") from None
    return rounds


def cycles_a_second(result: Result) -> float:
    return float(result["cycles"] / result["seconds"]["run"])


def bytes_a_node(result: Result) -> float:
    return float(result["peak_memory_bytes"][0] / result["nodes"])


def speed_row(row: Row, rounds: list[dict[str, Result]]) -> list[str]:
    ours, theirs = ([cycles_a_second(results[name]) for results in rounds] for name in ("ours", "release"))
    ratios = (one / other for one, other in zip(ours, theirs))
    return [row.title, median_and_range(ours), median_and_range(theirs), median_and_range(ratios, "x"),
            figure(rounds[0]["ours"]["cycles"])]


def memory_row(row: Row, rounds: list[dict[str, Result]]) -> list[str]:
    ours, theirs = ([bytes_a_node(results[name]) for results in rounds] for name in ("ours", "release"))
    return [row.title, median_and_range(ours, " B"), median_and_range(theirs, " B")]


def limit_rows(rounds: list[dict[str, Result]]) -> list[list[str]]:
    """What the memory would allow if each tick, or each delivery too, took one update and nothing else.

    A kernel can pass the latter limit, by counting events without applying them.
    """
    ours = rounds[0]["ours"]
    ticks = ours["nodes"]
    deliveries = ours["events"]["delivered"] / ours["cycles"]
    rates = [results["limit"]["updates"] / results["limit"]["seconds"] for results in rounds]

    def row(title: str, updates: float) -> list[str]:
        shares = (100 * cycles_a_second(results["ours"]) * updates / rate
                  for results, rate in zip(rounds, rates))
        return [title, median_and_range((1e9 / rate for rate in rates), " ns"),
                median_and_range(rate / updates for rate in rates), median_and_range(shares, "%")]

    return [row("If each tick and each delivery were applied, in one update", ticks + deliveries),
            row("If only the ticks were", ticks)]


def measure(bench: Bench, options: argparse.Namespace) -> None:
    # A folder of its own, since the other benchmarks keep files of the same names that this build compiled.
    release = Bench((options.release or release_build()).resolve(), bench.work / "release", bench.quick)
    release.work.mkdir(exist_ok=True)
    count = options.rounds or (1 if bench.quick else 7)
    networks = Networks(release, options.data)
    rounds = {name: paired_results(bench, networks, ROWS[name], count) for name in options.rows}
    print(f"Model cycles a second on one core, against the release, with equal results: {count} rounds.\n")
    print_table(["Median (range)", "This build", "The release", "Ratio", "Cycles run"],
                [speed_row(ROWS[name], results) for name, results in rounds.items()])
    if MEMORY_ROW in rounds:
        print_table(["The memory's limit, for the first run", "A scattered update", "Cycles a second",
                     "This build reaches"], limit_rows(rounds[MEMORY_ROW]))
        print_table(["Peak memory for each node", "This build", "The release"],
                    [memory_row(ROWS[MEMORY_ROW], rounds[MEMORY_ROW])])


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    add_data_option(parser)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS), metavar="ROW",
                        help=f"some of: {', '.join(ROWS)}")
    parser.add_argument("--rounds", type=positive, metavar="N", help="how many paired rounds, if not 7")
    parser.add_argument("--release", type=Path, metavar="DIR", help="a build folder to take for the release")
    run_script(parser, measure)
