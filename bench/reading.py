#!/usr/bin/python3
"""Reading a formula against CaDiCaL's parser, and how each reader's time grows with its file."""

import argparse
import json
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

from common import (TARGET_HEADER, Bench, Failure, argument_parser, interleave, median_and_range, print_table,
                    run_script, target_row)

RATIO = 4
# The most by which our reader may be slower than CaDiCaL's.
SLOWDOWN_ALLOWED = 2
GROWTH = 10


def against_cadical(bench: Bench) -> None:
    clauses, count = (4000, 1) if bench.quick else (1_000_000, 7)
    formula = bench.formula(clauses // RATIO, RATIO)
    # CaDiCaL stores each clause as it parses. It drops a tautology at once, which leaves little but parsing.
    header, *lines = (line.split() for line in formula.read_text().splitlines() if line[0] != "c")
    tautologies = bench.work / f"tautologies-{clauses}.cnf"
    tautologies.write_text(" ".join(header) + "\n"
                           + "".join(f"{a} {-int(a)} {b} 0\n" for a, b, _, _ in lines))

    def seconds(reader: str, path: Path) -> float:
        result = bench.peer("readers", reader, path, clauses)
        if result["clauses"] != (0 if (reader, path) == ("cadical", tautologies) else clauses):
            raise Failure(f"{reader} kept {result['clauses']} clauses of {path}")
        return float(result["seconds"])

    rows = []
    for name, path in (("Random 3-SAT", formula), ("Tautologies", tautologies)):
        rounds = interleave(count, {each: partial(seconds, each, path) for each in ("problem", "cadical")})
        ratios = (times["problem"] / times["cadical"] for times in rounds)
        rows.append([*target_row(name, ratios, "x", SLOWDOWN_ALLOWED, under=True),
                     *(median_and_range(1000 * times[reader] for times in rounds) for reader in rounds[0])])
    print(f"Our processor time to read {clauses:,} clauses against CaDiCaL's, on one core: {count} rounds.\n")
    print_table([*TARGET_HEADER, "Ours, ms", "CaDiCaL's, ms"], rows)


def ring(size: int, line: str) -> str:
    return "".join(line.format(node + 1, (node + 1) % size + 1) for node in range(size))


def matrix(size: int) -> str:
    cities = math.isqrt(2 * size)
    return (f"DIMENSION: {cities}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
            "EDGE_WEIGHT_SECTION\n" + "1234\n" * (cities * (cities - 1) // 2))


def network(size: int) -> str:
    return ("types.t.chip = 2\n[nodes]\n" + ring(size, 'n{} = {{ type = "t" }}\n')
            + "[connections]\n" + ring(size, '"n{}.1" = ["n{}.1"]\n'))


def metis(size: int) -> str:
    rows = (f"{(node - 1) % size + 1} {(node + 1) % size + 1}\n" for node in range(size))
    return f"{size} {size}\n" + "".join(rows)


# Each reader's name in the peer, its smaller size, and its text at any size.
TEXTS: dict[str, tuple[str, int, Callable[[int], str]]] = {
    "CNF": ("problem", 200_000, lambda size: f"p cnf {size} {size}\n" + ring(size, "{} -{} 0\n")),
    "DIMACS graph": ("problem", 200_000, lambda size: f"p edge {size} {size}\n" + ring(size, "e {} {}\n")),
    "Edge list": ("problem", 200_000, lambda size: ring(size, "{},{}\n")),
    "Labelled edge list": ("problem", 200_000, lambda size: ring(size, "node{},node{}\n")),
    "Gset": ("problem", 200_000, lambda size: f"{size} {size}\n" + ring(size, "{} {} -1\n")),
    "MatrixMarket": ("mtx", 200_000, lambda size: f"{size} {size} {size}\n" + ring(size, "{} {} 0.5\n")),
    "METIS": ("metis", 200_000, metis),
    "QUBO": ("problem", 200_000, lambda size: f"p qubo 0 {size + 1} 0 {size}\n" + ring(size, "{} {} 2.5\n")),
    "TSPLIB matrix": ("problem", 400_000, matrix),
    "Network file": ("network", 20_000, network),
    "Start values in JSON": ("start", 200_000, lambda size: json.dumps({"solution": [*range(1, size + 1)]})),
    "Fixed values": ("fixed", 200_000, lambda size: ring(size, "{} 1\n")),
    "Frequencies": ("frequencies", 200_000, lambda size: ring(size, "1.{}\n")),
    "Placement": ("placement", 200_000, lambda size: ring(size, "{}\n")),
}


def growth(bench: Bench) -> None:
    count = 1 if bench.quick else 5

    def seconds(name: str, size: int) -> float:
        path = bench.work / f"{name}-{size}"
        if not path.exists():
            path.write_text(TEXTS[name][2](size))
        return float(bench.peer("readers", TEXTS[name][0], path, size)["seconds"])

    rows = []
    for name, (_, size, _) in TEXTS.items():
        size //= 1000 if bench.quick else 1
        large = GROWTH * size
        rounds = interleave(count, {each: partial(seconds, name, each) for each in (size, large)})
        megabytes = (bench.work / f"{name}-{large}").stat().st_size / 1e6
        rows.append([name, f"{megabytes:.0f}", median_and_range(megabytes / times[large] for times in rounds),
                     median_and_range((times[large] / times[size] for times in rounds), "x")])
    print(f"Each reader on a large file, and against one of 1/{GROWTH} as many items: {count} rounds.\n")
    print_table(["Reader", "MB", "MB a second", "Time against the smaller"], rows)


def measure(bench: Bench, _: argparse.Namespace) -> None:
    against_cadical(bench)
    growth(bench)


if __name__ == "__main__":
    run_script(argument_parser(__doc__), measure)
