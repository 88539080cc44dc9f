#!/usr/bin/python3
"""Fits the traffic between ranks on this machine, and projects the time of a cycle onto a cluster.

It prints the tables of docs/cost-model.md. Traffic is counted exactly, so the ranks may share cores; only
the time for each node needs a quiet machine. The options set the constants that are assumed.
"""

import argparse
import math
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median

from common import Bench, Result, argument_parser, figure, print_table, run_script

CYCLES = 10
EVENT_BYTES = 24
CHANGE_BYTES = 32
# The default fabric, on which each level that an event climbs adds a link up and a link down.
TILE_SIZE, ARITY, LEVEL_NS, CYCLE_NS = 2048, 4, 10, 500
# Ranks end between subtrees only if that costs at most this share of their balance.
IMBALANCE_ALLOWED = 0.05

# Events to other ranks for each node and cycle, by (nodes, ranks).
Samples = dict[tuple[int, int], float]
Curve = Callable[[int, int], float]


@dataclass(frozen=True)
class Fit:
    formula: str
    traffic: Curve


@dataclass(frozen=True)
class Workload:
    name: str
    source: Callable[[Bench, int], Path]
    options: Sequence[object]
    fit: Callable[[Samples], Fit]


@dataclass(frozen=True)
class Constants:
    """Each is for one node, and the first three for one cycle."""
    seconds: float
    changes: float
    deliveries: float
    bytes_to_run: float
    bytes_to_compile: float


def scaled_to(samples: Samples, shape: Curve) -> tuple[float, float]:
    """The factor that fits a shape to the samples by least squares of logarithms, and what is left."""
    logs = [math.log(traffic / shape(*where)) for where, traffic in samples.items()]
    centre = mean(logs)
    return math.exp(centre), sum((log - centre) ** 2 for log in logs)


def fit_saturating(samples: Samples) -> Fit:
    """Without locality, an event goes to ever more ranks, until each target is on a rank of its own."""
    def shape(half: float) -> Curve:
        return lambda _, ranks: (ranks - 1) / (ranks - 1 + half)

    half = min((step / 20 for step in range(1, 1000)), key=lambda half: scaled_to(samples, shape(half))[1])
    factor, _ = scaled_to(samples, shape(half))
    return Fit(f"{factor:.3g} (R - 1) / (R - 1 + {half:.3g})", lambda *where: factor * shape(half)(*where))


def fit_boundary(samples: Samples) -> Fit:
    """In a plane, traffic follows the length of the lines that cut a square into R parts."""
    def shape(nodes: int, ranks: int) -> float:
        return (math.sqrt(ranks) - 1) / math.sqrt(nodes)

    factor, _ = scaled_to(samples, shape)
    return Fit(f"{factor:.3g} (√R - 1) / √N", lambda *where: factor * shape(*where))


WORKLOADS = [
    Workload("Random 3-SAT at ratio 3", lambda bench, nodes: bench.formula(nodes // 4, 3), [],
             fit_saturating),
    Workload("Geometric graph of mean degree 6, 16 colours",
             lambda bench, nodes: bench.graph(nodes, 6, "--geometric"), ["--colors", 16], fit_boundary),
]


def run(bench: Bench, workload: Workload, nodes: int, ranks: int) -> Result:
    network = bench.compiled(workload.source(bench, nodes), *workload.options)
    return bench.oscillon("solve", network, "--cycles", CYCLES, "--keep-going", "--threads", 1, ranks=ranks,
                          pin=True)


def measure_constants(bench: Bench, workload: Workload, nodes: int) -> Constants:
    results = [run(bench, workload, nodes, 1) for _ in range(1 if bench.quick else 7)]
    with tempfile.TemporaryDirectory(dir=bench.work) as folder:
        compiling = bench.oscillon("compile", workload.source(bench, nodes), *workload.options,
                                   "-o", Path(folder, "network.h5"))
    ticks = nodes * CYCLES
    return Constants(median(result["seconds"]["run"] for result in results) / ticks,
                     results[0]["flips"] / ticks, results[0]["events"]["delivered"] / ticks,
                     results[0]["peak_memory_bytes"][0] / nodes, compiling["peak_memory_bytes"][0] / nodes)


def fit_traffic(bench: Bench, workload: Workload, sizes: Sequence[int], rank_counts: Sequence[int]) -> Fit:
    """The most ranks are run only at the largest size, and kept out of the fit to test it."""
    def traffic(nodes: int, ranks: int) -> float:
        return float(run(bench, workload, nodes, ranks)["cross_rank_events"] / nodes / CYCLES)

    *fitted, held_out = rank_counts
    samples = {(nodes, ranks): traffic(nodes, ranks) for nodes in sizes for ranks in fitted}
    fit = workload.fit(samples)
    samples[sizes[-1], held_out] = traffic(sizes[-1], held_out)

    def cell(where: tuple[int, int]) -> str:
        if where not in samples:
            return ""
        return f"{figure(samples[where])} ({fit.traffic(*where) / samples[where] - 1:+z.0%})"

    print(f"Measured traffic x, with the error of the fit x = {fit.formula} in brackets:\n")
    print_table(["Nodes", *(f"{ranks} ranks" for ranks in fitted), f"{held_out}, not fitted"],
                [[figure(nodes), *(cell((nodes, ranks)) for ranks in rank_counts)] for nodes in sizes])
    return fit


def windows_in_a_cycle(nodes: int, ranks: int) -> int:
    spare_tiles = max(1, IMBALANCE_ALLOWED * nodes / TILE_SIZE / ranks)
    lookahead_ns = LEVEL_NS * (1 + math.floor(math.log(spare_tiles, ARITY)))
    return math.ceil(2 * CYCLE_NS / lookahead_ns)


def projection_row(nodes: int, ranks: int, fit: Fit, constants: Constants,
                   assumed: argparse.Namespace) -> list[object]:
    bandwidth, message = assumed.gigabytes_a_second * 1e9, assumed.message_us / 1e6
    windows = windows_in_a_cycle(nodes, ranks)
    terms = [constants.seconds * nodes / ranks,
             EVENT_BYTES * fit.traffic(nodes, ranks) * nodes / ranks / bandwidth,
             windows * (ranks - 1) * message,
             constants.changes * nodes * (assumed.change_ns / 1e9 + CHANGE_BYTES / bandwidth)]
    cells = [f"**{figure(1e3 * term)}**" if term == max(terms) else figure(1e3 * term) for term in terms]
    return [f"10^{round(math.log10(nodes))}", figure(ranks), windows, *cells, figure(1e3 * sum(terms)),
            figure(constants.seconds * nodes / sum(terms))]


def measure(bench: Bench, assumed: argparse.Namespace) -> None:
    sizes = [20_000] if bench.quick else [250_000, 500_000, 1_000_000]
    rank_counts = [2, 3, 4] if bench.quick else [2, 4, 8, 16, 32, 64]
    print(f"Assumed: B = {assumed.gigabytes_a_second:g} GB/s, m = {assumed.message_us:g} µs, "
          f"c = {assumed.change_ns:g} ns. All that is measured covers the first {CYCLES} cycles.\n")
    for workload in WORKLOADS:
        print(f"### {workload.name}\n")
        constants = measure_constants(bench, workload, sizes[-1])
        print_table([f"Measured on one core, for each of {sizes[-1]:,} nodes", "Value"], [
            ["t: time for a cycle", figure(constants.seconds * 1e9) + " ns"],
            ["f: value changes in a cycle", figure(constants.changes)],
            ["Deliveries in a cycle, which x cannot much exceed", figure(constants.deliveries)],
            ["Peak memory of a run", figure(constants.bytes_to_run) + " B"],
            ["Peak memory of `compile`", figure(constants.bytes_to_compile) + " B"]])
        fit = fit_traffic(bench, workload, sizes, rank_counts)
        print("**Projected, not measured:** milliseconds for one cycle, with the largest term in bold.\n")
        print_table(["Nodes", "Ranks", "W", "Compute", "Traffic", "Messages", "Rank 0", "Sum", "Speed-up"],
                    [projection_row(nodes, ranks, fit, constants, assumed)
                     for nodes in (10**8, 10**9) for ranks in (64, 256, 1024, 4096)])


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return float(text)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--gigabytes-a-second", type=positive, default=1, metavar="B",
                        help="the bandwidth of one rank (default 1)")
    parser.add_argument("--message-us", type=positive, default=2, metavar="M",
                        help="a rank's time to send one message and receive one (default 2)")
    parser.add_argument("--change-ns", type=positive, default=50, metavar="C",
                        help="rank 0's time to merge and follow one value change (default 50)")
    run_script(parser, measure)
