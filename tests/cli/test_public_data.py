"""Answers on the public instances in the folder OSCILLON_DATA."""

import csv
import lzma
import os
from pathlib import Path

import pytest

from checks import violated_clauses, violated_edges
from harness import model_part, refusal, result

DATA = Path(os.environ.get("OSCILLON_DATA", "")).resolve()
pytestmark = pytest.mark.skipif(not os.environ.get("OSCILLON_DATA"),
                                reason="set OSCILLON_DATA to the folder of public instances")


def listed(folder):
    with (DATA / folder / "status.csv").open() as table:
        return [(DATA / folder / row["file"], row) for row in csv.DictReader(table)]


def checked_status(path, cycles):
    parsed = result(f"solve '{path}' --cycles {cycles}")
    assert parsed["cost"] == violated_clauses(path, parsed["solution"]), path
    assert parsed["status"] == ("solved" if parsed["cost"] == 0 else "unknown"), path
    return parsed["status"]


def test_nearly_all_50_variable_formulas_are_solved():
    statuses = [checked_status(path, 5000) for path in (DATA / "satlib/uf50-218").glob("*.cnf")]
    assert len(statuses) == 100 and statuses.count("solved") >= 90


def test_every_other_formula_gets_a_true_answer():
    others = [(path, row) for path, row in listed("satlib") if path.parent.name != "uf50-218"]
    assert {checked_status(path, 15) for path, row in others if row["status"] == "UNSAT"} == {"unknown"}
    assert "solved" in {checked_status(path, 15) for path, row in others if row["status"] == "SAT"}


def test_compressed_competition_formulas():
    assert {checked_status(path, 3) for path in (DATA / "competition").glob("*.xz")} == {"unknown"}


def test_graphs_with_their_least_colours():
    solved = set()
    for path, row in listed("coloring"):
        if path.suffix == ".col":
            colors = int(row["best_known_colors"])
            parsed = result(f"solve '{path}' --colors {colors} --drop-self-loops --cycles 1000")
            assert parsed["cost"] == violated_edges(path, parsed["solution"], colors), path
            assert (parsed["status"] == "solved") == (parsed["cost"] == 0)
            solved |= {path.stem} if parsed["cost"] == 0 else set()
    assert solved >= {"myciel3", "myciel4", "myciel5", "anna", "david", "huck", "jean", "miles250"}


def test_the_binary_graph_equals_its_text():
    text, binary = (result(f"solve '{DATA}/coloring/DSJC125.1.{form}' --colors 7 --cycles 100")
                    for form in ("col", "col.b"))
    assert model_part(text) == model_part(binary)


def test_homers_self_loop_is_refused():
    assert "--drop-self-loops" in refusal(f"solve '{DATA}/coloring/homer.col' --colors 13")


@pytest.mark.parametrize("folder, options", [("maxcut", ""), ("mis", "--problem mis"), ("qubo", "")])
def test_every_instance_of_optimisation_loads_with_the_size_in_its_header(folder, options):
    paths = [path for path in (DATA / folder).iterdir() if path.suffix != ".csv"]
    assert len(paths) >= 9
    for path in paths:
        with (lzma.open if path.suffix == ".xz" else open)(path, "rt") as file:
            header = next(words for words in map(str.split, file) if words and words[0] != "c")
        size = header[{"edge": 2, "qubo": 3}[header[1]] if header[0] == "p" else 0]
        form = "--format biqmac" if path.suffix == ".qpbo" else ""
        loaded = result(f"solve '{path}' {options} {form} --cycles 1 --fabric ideal")
        assert len(loaded["solution"]) == int(size)
