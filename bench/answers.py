"""Checks a result against its input file, with none of oscillon's own code."""

import lzma
import operator
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

from common import Failure, Result


def rows_of(path: Path) -> Iterator[list[str]]:
    """The words of each line, without comments. The first row is the header."""
    is_packed = path.suffix == ".xz"
    with lzma.open(path, "rt", encoding="latin-1") if is_packed else path.open(encoding="latin-1") as lines:
        for line in lines:
            if line.startswith("%"):
                return
            if line.strip() and not line.startswith("c"):
                yield line.split()


def violated_clauses(path: Path, solution: list[int]) -> int:
    rows = rows_of(path)
    if [abs(literal) for literal in solution] != list(range(1, int(next(rows)[2]) + 1)):
        raise Failure(f"{path}: the solution does not give each variable one value")
    true = set(solution)
    violated, satisfied = 0, False
    for literal in (int(word) for row in rows for word in row):
        if literal == 0:
            violated += not satisfied
        satisfied = literal != 0 and (satisfied or literal in true)
    return violated


def violated_edges(path: Path, solution: list[int], colors: int) -> int:
    """Self loops do not count, since a graph that has any runs only with --drop-self-loops."""
    rows = rows_of(path)
    if len(solution) != int(next(rows)[2]) or not all(1 <= color <= colors for color in solution):
        raise Failure(f"{path}: the solution does not give each vertex one of {colors} colours")
    edges = ((int(row[1]), int(row[2])) for row in rows if row[0] == "e" and row[1] != row[2])
    return len({frozenset((a, b)) for a, b in edges if solution[a - 1] == solution[b - 1]})


def check_answer(path: Path, result: Result, colors: int | None = None) -> None:
    """Also an unsolved run must report the true cost of its values."""
    solution = result["solution"]
    cost = violated_edges(path, solution, colors) if colors else violated_clauses(path, solution)
    if (result["cost"], result["status"]) != (cost, "unknown" if cost else "solved"):
        raise Failure(f"{path}: seed {result['seed']} is {result['status']} at cost {result['cost']}, "
                      f"but its values violate {cost} constraints")


def weighted_pairs(path: Path, form: str) -> tuple[int, list[tuple[int, int, Fraction | int]]]:
    """The number of variables, and rows of two from 0 and a weight. `form` is gset, qbsolv, biqmac or mis."""
    header, *rows = rows_of(path)
    if form == "mis":
        return int(header[2]), [(int(a) - 1, int(b) - 1, 1) for _, a, b in rows]
    first = int(form != "qbsolv")
    pairs = []
    for a, b, text in rows:
        weight: Fraction | int = Fraction(text) if "." in text else int(text)
        pairs.append((int(a) - first, int(b) - first, weight * (2 if form == "biqmac" and a != b else 1)))
    return int(header[0 if first else 3]), pairs


def check_objectives(path: Path, form: str, results: Iterable[Result]) -> None:
    """A set must also be independent."""
    variables, pairs = weighted_pairs(path, form)
    for result in results:
        values = result["solution"]
        if len(values) != variables or not set(values) <= {0, 1}:
            raise Failure(f"{path}: the solution does not give each variable a 0 or 1")
        counts = operator.ne if form == "gset" else operator.and_
        objective = sum(weight for a, b, weight in pairs if counts(values[a], values[b]))
        if form == "mis" and objective:
            raise Failure(f"{path}: the set of seed {result['seed']} holds {objective} edges")
        if float(objective := sum(values) if form == "mis" else objective) != result["objective"]:
            raise Failure(f"{path}: seed {result['seed']} claims {result['objective']}, but has {objective}")
