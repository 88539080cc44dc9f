#!/usr/bin/python3
"""Solves a Sudoku as a colouring with fixed vertices.

Each cell is a vertex and each digit a colour. An edge joins two cells of one row, column or box, and the
clues are fixed. A puzzle is 81 cells, row by row: a digit for a clue, and . or 0 for a blank.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from itertools import combinations
from pathlib import Path

CELLS = 81


def groups_of(cell: int) -> set[tuple[str, int]]:
    row, column = divmod(cell, 9)
    return {("row", row), ("column", column), ("box", row // 3 * 3 + column // 3)}


def write_problem(cells: list[str], folder: Path) -> None:
    edges = [f"e {one + 1} {other + 1}\n" for one, other in combinations(range(CELLS), 2)
             if groups_of(one) & groups_of(other)]
    (folder / "sudoku.col").write_text(f"p edge {CELLS} {len(edges)}\n" + "".join(edges))
    clues = [f"{vertex} {digit}\n" for vertex, digit in enumerate(cells, 1) if digit not in ".0"]
    (folder / "clues.txt").write_text("".join(clues))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `oscillon solve`.")
    parser.add_argument("puzzle", type=argparse.FileType(errors="replace"), help="a file, or -")
    parser.add_argument("--program", default="oscillon", help="where oscillon is")
    parser.add_argument("--cycles", default="1e6", help="when to give up [1e6]")
    options, others = parser.parse_known_args()
    cells = re.findall(r"[0-9.]", options.puzzle.read())
    if len(cells) != CELLS:
        sys.exit(f"{options.puzzle.name}: this has {len(cells)} cells, and a Sudoku has {CELLS}")

    if not shutil.which(options.program):
        sys.exit(f"cannot find {options.program}; give its path with --program")

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_problem(cells, folder)
        done = subprocess.run(
            [options.program, "solve", folder / "sudoku.col", "--fixed", folder / "clues.txt",
             "--colors", "9", "--system", "coloring-quiet", "--cycles", options.cycles, "--json", *others],
            stdout=subprocess.PIPE)
    if done.returncode != 0:
        sys.exit(done.returncode)

    result = json.loads(done.stdout)
    if result["cost"] != 0:
        sys.exit(f"no solution in {result['cycles']:,.0f} cycles; at best, {result['best_cost']} clashes")
    for first in range(0, CELLS, 9):
        print(*result["solution"][first:first + 9])
    print(f"solved in {result['cycles']:,.1f} cycles")


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(str(error))
