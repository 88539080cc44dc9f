"""Checks a result against its DIMACS file, with none of oscillon's own code."""

import lzma
from collections.abc import Iterator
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
