"""Traces of the systems that have nodes of their own."""

import subprocess
from pathlib import Path

import pytest

import oscillon
from conftest import PROGRAM
from oscillon.report.command import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("line", [
    "formula.cnf --system sat-chip", "formula.cnf --system sat-relaxation --param restart=4",
    "petersen.col --system coloring-chip --colors 5", "petersen.col --system sat-spiking --colors 3",
    "petersen.col --system coloring-quiet --colors 2"])
def test_traffic_adds_up_and_an_encoded_graph_is_drawn(tmp_path, line):
    options = "--tile-size 16 --cycles 10 --keep-going --record events --json --trace".split()
    subprocess.run([PROGRAM, "solve", *line.split(), *options, tmp_path / "trace"], cwd=EXAMPLES, check=True)
    trace = oscillon.Trace(tmp_path / "trace")
    assert oscillon.tile_traffic(trace).sum() == trace.result["events"]["sent"]
    if "spiking" in line:
        assert main([str(trace.folder), "-o", str(tmp_path / "page.html")]) == 0
        assert "violated edge" in (tmp_path / "page.html").read_text(encoding="utf-8")


def traced(folder, problem, fixed, options):
    (folder / "problem").write_text(problem)
    subprocess.run([PROGRAM, *f"solve problem --fixed - --json --trace trace {options}".split()],
                   input=fixed, text=True, cwd=folder, check=True)
    return oscillon.Trace(folder / "trace")


def test_clauses_that_fixed_values_settle_have_no_node(tmp_path):
    trace = traced(tmp_path, "p cnf 3 5\n1 2 0\n-1 2 0\n-1 3 0\n2 -2 0\n3 -2 0\n", "1 -3", "--target 2")
    assert (trace.fixed, trace.node_count) == ({0: 1, 2: 0}, 5)
    assert [oscillon.constraints_of(trace).node_of(clause) for clause in range(5)] == [None, 3, None, None, 4]
    assert main([str(trace.folder), "-o", str(tmp_path / "page.html")]) == 0
    assert "Target met at cycle" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_that_holds_for_an_encoded_graph(tmp_path):
    trace = traced(tmp_path, "p edge 2 1\ne 1 2\n", "1 2", "--colors 2 --system sat-spiking")
    assert trace.fixed == {0: 1}
    assert [oscillon.constraints_of(trace).node_of(clause) for clause in range(4)] == [None, 48, None, 49]


@pytest.mark.parametrize("line, words", [
    ("petersen.col --problem maxcut", "Weight cut 12, the best in 60 cycles"),
    ("petersen.col --problem mis --target 4", "Size of the set 4: target met at cycle"),
    ("small.qubo", "Objective over time")])
def test_an_objective_is_followed_explained_and_drawn(tmp_path, line, words):
    options = "--tile-size 3 --cycles 60 --record events --json --trace".split()
    subprocess.run([PROGRAM, "solve", *line.split(), *options, tmp_path / "trace"], cwd=EXAMPLES, check=True)
    trace = oscillon.Trace(tmp_path / "trace")
    assert trace.problem.objective(trace.result["solution"]) == pytest.approx(trace.result["objective"])
    curve = trace.cost_curve()
    for time_ps, cost in zip(curve.time_ps[1:20], curve.cost[1:20]):
        values = trace.values_at(time_ps=int(time_ps) + 1)
        assert trace.problem.objective(values) == pytest.approx(cost * trace.cost_unit)
    assert oscillon.tile_traffic(trace).sum() == trace.result["events"]["sent"]
    assert "tick" in str(oscillon.explain(trace, int(trace.value_changes().node[-1]), trace.end_cycle))
    for name, traces in (("one", [str(trace.folder)]), ("two", [str(trace.folder)] * 2)):
        assert main([*traces, "-o", str(tmp_path / name)]) == 0
        page = (tmp_path / name).read_text(encoding="utf-8")
        assert words in page and "Objective over time" in page
