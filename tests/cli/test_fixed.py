"""Variables that keep their values."""

import subprocess
import sys
from pathlib import Path

import pytest

from checks import violated_clauses, violated_edges
from harness import PROGRAM, model_part, on_layout, output, refusal, result, rows, write

LITERALS = [1, -2, 5, -9, -17, 30]
COLORS = {1: 3, 2: 1, 8: 3}
CROWDED = "solve crowded.cnf --fixed literals.txt"
RESTARTING = f"{CROWDED} --param restart=15 --tile-size 32"


@pytest.fixture(autouse=True)
def files(scratch):
    output("generate sat --variables 30 --ratio 7 --seed 2 -o crowded.cnf")
    write("literals.txt", " ".join(map(str, LITERALS)))
    write("colors.txt", " / ".join(f"{vertex} {color}" for vertex, color in COLORS.items()))


def keeps_literals(parsed):
    return set(LITERALS) <= set(parsed["solution"]) & set(parsed["best_solution"])


@pytest.mark.parametrize("options", [
    "sat", "sat --param restart=10", "sat-quiet", "sat-quiet --loss 0.1", "sat-chip", "sat-spiking",
    "sat-complete", "sat-relaxation --param restart=3",
    "sat --param restart=5 --engine realtime --period-ms 2"])
def test_no_network_ever_changes_a_fixed_variable(options):
    parsed = result(f"{CROWDED} --system {options} --cycles 40 --trace trace")
    assert keeps_literals(parsed) and parsed["fixed_variables"] == len(LITERALS)
    assert violated_clauses("crowded.cnf", parsed["solution"]) == parsed["cost"]
    changed = {int(row[1]) + 1 for row in rows("trace", "values")}
    assert changed and changed.isdisjoint(map(abs, LITERALS))


@pytest.mark.parametrize("options", ["probsat --param restart=7", "walksat --param restart=7",
                                     "gsat --param patience=0.2"])
def test_no_baseline_does(options):
    parsed = result(f"{CROWDED} --system {options} --cycles 5000")
    assert keeps_literals(parsed) and violated_clauses("crowded.cnf", parsed["solution"]) == parsed["cost"]


@pytest.mark.parametrize("system", ["sat", "sat-quiet", "sat-chip", "sat-spiking", "sat-relaxation",
                                    "sat-complete", "probsat", "walksat", "gsat"])
def test_half_a_solution_is_completed_whatever_the_start(system):
    solution = result("solve formula.cnf --system probsat")["solution"]
    write("half.txt", " 0 / ".join(map(str, solution[::2])))
    write("opposite.txt", " ".join(str(-literal) for literal in solution))
    parsed = result(f"solve formula.cnf --system {system} --fixed half.txt --init opposite.txt --cycles 1e5")
    assert parsed["solution"][::2] == solution[::2]
    assert violated_clauses("formula.cnf", parsed["solution"]) == 0


@pytest.mark.parametrize("system, colors", [("coloring", 3), ("coloring-quiet", 3), ("coloring-chip", 3),
                                            ("coloring-chip", 6), ("sat-spiking", 3)])
def test_a_colouring_is_completed(system, colors):
    parsed = result(f"solve petersen.col --colors {colors} --system {system} --fixed colors.txt --cycles 1e4")
    assert violated_edges("petersen.col", parsed["solution"], colors) == 0
    assert {vertex: parsed["solution"][vertex - 1] for vertex in COLORS} == COLORS


def test_the_complete_network_decides_under_the_fixed_values():
    line = f"solve {write('f.cnf', 'p cnf 2 2 / 1 2 0 / 1 -2 0')} --system sat-complete --fixed -"
    assert [result(line, input=text)["status"] for text in ("1", "-1")] == ["solved", "unsatisfiable"]


@pytest.mark.parametrize("layout", ["reference", "1x2", "2x1"])
def test_they_survive_compiling_and_resuming_without_their_file(layout):
    whole = result(f"{RESTARTING} --cycles 40")
    output("compile crowded.cnf --fixed literals.txt --tile-size 32 -o compiled.h5")
    Path("literals.txt").unlink()
    on_layout("solve compiled.h5 --param restart=15 --cycles 13 --checkpoint saved", layout)
    assert model_part(on_layout("resume saved --cycles 40", layout)) == model_part(whole)


def test_a_compiled_graph_keeps_them_under_an_encoding():
    output("compile petersen.col --colors 3 --system sat-spiking --fixed colors.txt -o compiled.h5")
    assert model_part(result("solve compiled.h5 --cycles 500")) == model_part(
        result("solve petersen.col --colors 3 --system sat-spiking --fixed colors.txt --cycles 500"))


def test_a_compiled_file_refuses_fixed_values_that_were_edited():
    write("path", "0 1 2.5 / 1 2 4")
    output(f"compile path --fixed {write('fixed', '0 1')} -o path.h5")
    assert result("solve path.h5 --fixed fixed --cycles 20")["solution"] == [1, 0, 1]
    assert "has changed" in refusal(f"solve path.h5 --fixed {write('fixed', '0 0')} --cycles 20")


def test_replay_places_a_network_with_fixed_values_again():
    output(f"solve formula.cnf --fixed {write('fixed', '1 -2 3')} --cycles 3 --trace trace --record events")
    assert result("replay trace --tiles 4")["tiles"] == 4


def test_they_hold_against_additions():
    write("more.cnf", "p cnf 3 2 / -1 2 0 / 1 3 0")
    parsed = result(f"solve {write('f.cnf', 'p cnf 3 1 / -2 -3 0')} --fixed - --add 5:more.cnf", input="1")
    assert parsed["solution"] == [1, 2, -3]
    write("more.col", "p edge 3 1 / e 2 3")
    line = f"solve {write('g.col', 'p edge 3 1 / e 1 2')} --colors 2 --add 5:more.col"
    assert result(f"{line} --fixed -", input="3 2")["solution"] == [2, 1, 2]
    assert "violate the edge of 2 (line 1) and 3 (line 2)" in refusal(f"{line} --fixed -", input="2 1\n3 1")


def test_vertices_are_numbered_as_in_the_graph():
    line = f"solve {write('path.txt', '0 1 / 1 2 / 2 3')} --colors 2 --fixed -"
    assert result(line, input="0 2")["solution"] == [2, 1, 2, 1]
    assert "numbered from 0" in refusal(line, input="4 1")


@pytest.mark.parametrize("text", ["\ufeffvertex,colour\r\n1,3\r\n2,1\r\n8,3\r\n",
                                  'sep=;\n"8";"3"\n2;1\n1;3.0',
                                  "c clues\n1\t3 \n\n2 1\n8 3\n1 3\n"])
def test_lines_are_read_as_people_save_them(text):
    line = "solve petersen.col --colors 3 --fixed"
    assert model_part(result(f"{line} -", input=text)) == model_part(result(f"{line} colors.txt"))


def test_an_empty_file_fixes_nothing():
    parsed = result("solve formula.cnf --fixed - --checkpoint saved --cycles 1")
    assert parsed["fixed_variables"] == 0
    assert result("resume saved --cycles 9")["digest"] == result("solve formula.cnf --cycles 9")["digest"]


@pytest.mark.parametrize("system", ["sat", "probsat"])
def test_a_target_allows_values_that_violate_a_clause(system):
    line = f"solve {write('f.cnf', 'p cnf 3 2 / 1 2 0 / 1 3 0')} --system {system} --fixed - --target"
    assert result(f"{line} 1", input="-1 -2")["solution"] == [-1, -2, 3]
    assert refusal(f"{line} 1", input="-1 -2 -3").endswith("so the cost cannot fall below 2")


@pytest.mark.parametrize("problem, lines, message", [
    ("f.cnf", "1 3 / -1", "2: variable 1 is already fixed to another value, on line 1"),
    ("f.cnf", "1 / -4", "2: there is no variable 4"),
    ("f.cnf", "1 / x2", "2: expected"),
    ("f.cnf", "-2 / 3 / -1", "3: the fixed values alone violate the clause of 1 (line 3) and 2 (line 1)"),
    ("f.cnf", "2 0 / 3 1", "2: these look like lines of a variable and its value"),
    ("f.cnf", "s UNKNOWN", " holds no values"),
    ("petersen.col --colors 3", "1 1 / 1 2", "2: variable 1 is already fixed"),
    ("petersen.col --colors 3", "1 2 / 2 2", "2: the fixed values alone violate the edge"),
    ("petersen.col --colors 3", "1 0", "1: value 0 of vertex 1 is out of range: values run from 1 to 3"),
    ("petersen.col --colors 3", "1 1 / 11 1", "2: there is no variable 11"),
    ("petersen.col --colors 3", "0 1", "1: there is no variable 0"),
    ("petersen.col --colors 3", "1 1 / 2", "2: expected the vertex's value"),
    ("petersen.col --colors 3", "1 2 3", "1: expected the end of the line"),
    ("petersen.col --colors 3", "colour,vertex / 1,2", "1: expected a vertex's number, and then its value"),
    ("petersen.col --colors 3", "vertex 1 2", "1: expected the names of the columns")])
def test_bad_files_are_refused_with_their_line(problem, lines, message):
    write("f.cnf", "p cnf 3 1 / 1 2 0")
    assert refusal(f"solve {problem} --fixed {write('bad.txt', lines)}").startswith("bad.txt:" + message)


def test_what_cannot_honour_them_says_why():
    assert "no set of values" in refusal("solve cities.tsp --fixed colors.txt")
    assert "only once" in refusal("solve - --fixed -")
    output("compile crowded.cnf -o plain.h5")
    assert "made without --fixed" in refusal("solve plain.h5 --fixed literals.txt")


def test_the_example_solves_a_sudoku():
    puzzle = Path("sudoku/puzzle.txt").read_text().split()
    done = subprocess.run([sys.executable, "sudoku/solve.py", "sudoku/puzzle.txt", "--program", PROGRAM],
                          capture_output=True, text=True, check=True)
    grid = [row.split() for row in done.stdout.splitlines()[:9]]
    boxes = [[grid[top + cell // 3][left + cell % 3] for cell in range(9)]
             for top in (0, 3, 6) for left in (0, 3, 6)]
    assert all(sorted(group) == list("123456789") for group in [*grid, *zip(*grid), *boxes])
    assert all(clue in (".", digit) for clue, digit in zip(puzzle, sum(grid, []), strict=True))
