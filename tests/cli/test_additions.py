"""Clauses and edges that join a running network."""

import csv
import gzip
import os
import shutil
from itertools import groupby
from pathlib import Path

import h5py
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st

from checks import read_cnf, read_graph, violated_clauses, violated_edges
from harness import model_part, on_layout, output, refusal, result, rows, run, write


def write_cnf(name, variables, clauses):
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return write(name, " / ".join([f"p cnf {variables} {len(clauses)}", *lines]))


def write_graph(name, vertices, edges):
    return write(name, " / ".join([f"p edge {vertices} {len(edges)}", *(f"e {a} {b}" for a, b in edges)]))


@pytest.fixture(params=["sat", "coloring"])
def start(request):
    """The file `whole`, cut into `first`, `second` and `third`. Gives the options that it needs."""
    if request.param == "sat":
        output("generate sat --variables 60 --ratio 3.8 --planted -o whole")
        (size, constraints), save = read_cnf("whole"), write_cnf
    else:
        output("generate graph --vertices 80 --degree 6 -o whole")
        (size, constraints), save = read_graph("whole"), write_graph
    save("first", size, constraints[60:])
    save("second", size, constraints[:30])
    save("third", size, constraints[30:60])
    return "--colors 4" * (request.param == "coloring")


ADD = "--add 90:third --add 50:second"
ROUGH = "--tile-size 16 --delay 0.7 --loss 0.05"


def test_the_answer_satisfies_all_files_and_comes_after_the_last(start):
    solved = result(f"solve first {start} {ADD}")
    assert (solved["status"], solved["cost"]) == ("solved", 0)
    assert result(f"solve first {start}")["cycles"] < 50 and solved["cycles"] > 90
    values = solved["solution"]
    assert (violated_edges("whole", values, 4) if start else violated_clauses("whole", values)) == 0


@pytest.mark.parametrize("noise", ["", "--delay 1.5 --loss 0.1 --ticks poisson"])
def test_constraints_not_yet_in_force_change_nothing(start, noise):
    common = f"solve first {start} {noise} --keep-going --cycles 12"
    result(f"{common} --trace plain")
    result(f"{common} --trace added --add 4:second --add 8:third")
    assert rows("plain", "values", "--to 4") == rows("added", "values", "--to 4") != []
    assert rows("plain", "values", "--to 6") != rows("added", "values", "--to 6")


@pytest.mark.parametrize("model", ["--tile-size 16", ROUGH, "--tile-size 16 --fabric mesh --ticks poisson "
                                   "--fabric-param link.rate_mhz=150"])
def test_every_layout_gives_one_result(start, model):
    line = f"solve first {start} {ADD} {model} --cycles 120 --keep-going" + " --param restart=3" * (not start)
    expected = model_part(on_layout(line, "reference"))
    for layout in ("1x1", "2x2"):
        assert model_part(on_layout(line, layout)) == expected


def test_resumes_before_at_and_after_an_addition_need_no_file(start):
    line = f"solve first {start} {ADD} {ROUGH} --record events"
    unbroken = result(f"{line} --cycles 150 --trace unbroken")
    assert result(f"{line} --cycles 49 --checkpoint saved --trace broken")["status"] == "unknown"
    for name in ("first", "second", "third"):
        os.remove(name)
    for cycles, layout in ((50, "reference"), (51, "1x2"), (90, "2x1")):
        assert on_layout(f"resume saved --cycles {cycles}", layout)["status"] == "unknown"
    assert "--add contradicts" in refusal("resume saved --add 95:whole")
    assert model_part(result(f"resume saved --cycles 150 {ADD}")) == model_part(unbroken)
    assert output("trace diff unbroken broken").startswith("identical")
    assert cost_rows("broken") == cost_rows("unbroken")


def test_compiled_files_replays_and_summaries_hold_the_additions(start):
    model = f"{start} {ADD} --tile-size 16"
    direct = result(f"solve first {model} --trace trace --record events")
    output(f"compile first {model} -o grown.h5")
    assert model_part(result("solve grown.h5")) == model_part(direct)
    assert result("replay trace")["fabric"] == direct["fabric"]
    assert f"30 {'edges' if start else 'clauses'} at cycle 50\n" in output("trace summary trace --verify")
    output(f"compile first {start} -o plain.h5")
    assert "plain.h5: this was made without --add" in refusal(f"solve plain.h5 {ADD}")
    assert "plain.h5: --add takes a source file" in refusal(f"solve first {start} --add 1:plain.h5")


def cost_rows(trace):
    found = []
    for path in sorted(Path(trace).glob("values-*.h5")):
        with h5py.File(path) as part:
            found += zip(part["cost/time_ps"][:].tolist(), part["cost/cost"][:].tolist())
    return sorted(found)


@st.composite
def growing_problems(draw):
    size, is_graph = draw(st.integers(2, 7)), draw(st.booleans())
    number = st.integers(1, size)
    if is_graph:
        constraint = st.lists(number, min_size=2, max_size=2, unique=True)
    else:
        constraint = st.lists(number | number.map(int.__neg__), min_size=1, max_size=4)
    constraints = st.lists(constraint, max_size=8)
    additions = st.lists(st.tuples(st.integers(0, 8), constraints), min_size=1, max_size=3)
    return size, is_graph, draw(constraints), draw(additions)


@settings(derandomize=True, database=None, deadline=None, max_examples=30,
          suppress_health_check=list(HealthCheck))
@given(growing_problems(), st.integers(1, 99), st.integers(1, 20),
       st.sampled_from(["", "--tile-size 3 --delay 0.6", "--cycle-ns 0.01"]))
def test_a_run_has_the_plain_meaning(problem, seed, cycles, model):
    size, is_graph, first, additions = problem
    save = write_graph if is_graph else write_cnf
    common = f"--seed {seed} --cycles {cycles} {model}" + " --colors 3" * is_graph
    line = f"solve {save('first', size, first)} {common}"
    files = [save(f"more{index}", size, added) for index, (_, added) in enumerate(additions)]
    add = " ".join(f"--add {cycle}:{name}" for (cycle, _), name in zip(additions, files))
    shutil.rmtree("trace", ignore_errors=True)
    found = result(f"{line} {add} --trace trace")
    assert model_part(on_layout(f"{line} {add}", "reference")) == model_part(found)

    with h5py.File("trace/start.h5") as file, h5py.File("trace/manifest.h5") as manifest:
        values, costs = file["state/value"][:].tolist(), [(None, int(file["state/cost"][0]))]
        cycle_ps, end = int(manifest.attrs["cycle_ps"]), int(manifest.attrs["end_cycle"])
    changes = [tuple(map(int, row)) for row in rows("trace", "values")]
    changes_at = {time: list(group) for time, group in groupby(changes, lambda change: change[0])}
    starts = [cycle * cycle_ps for cycle, _ in additions]
    solved_at = None
    for time in sorted({*changes_at, *(start for start in starts if start < end * cycle_ps)}):
        for _, node, value in changes_at.get(time, []):
            values[node] = value - is_graph
        in_force = first + [each for start, (_, added) in zip(starts, additions) if start <= time
                            for each in added]
        if is_graph:
            cost = len({frozenset(edge) for edge in in_force if values[edge[0] - 1] == values[edge[1] - 1]})
        else:
            cost = sum(all(values[abs(each) - 1] != (each > 0) for each in clause) for clause in in_force)
        if cost != costs[-1][1]:
            costs.append((time, cost))
        if cost == 0 and time >= max(starts) and solved_at is None:
            solved_at = time
    assert cost_rows("trace") == costs[1:]
    if solved_at is None:
        assert (found["status"], found["cycles"], found["cost"]) == ("unknown", cycles, costs[-1][1])
    else:
        assert (found["status"], found["cycles"]) == ("solved", solved_at / cycle_ps)

    whole = save("whole", size, first + [each for _, added in additions for each in added])
    at_once = " ".join(f"--add 0:{name}" for name in files)
    assert model_part(result(f"{line} {at_once} --keep-going")) == model_part(
        result(f"solve {whole} {common} --keep-going"))


def test_a_run_that_stops_before_an_addition_is_not_solved():
    write("a.cnf", "p cnf 2 1 / 1 2 0")
    done = run("solve a.cnf --add 10:a.cnf --cycles 10")
    assert done.returncode == 0 and "s UNKNOWN" in done.stdout and "cannot end solved" in done.stderr
    assert result("solve a.cnf --add 10:a.cnf --cycles 11")["cycles"] == 10


def test_an_added_empty_clause_refutes_from_its_cycle():
    write("a.cnf", "p cnf 2 1 / 1 2 0")
    line = f"solve a.cnf --add 7:{write('b.cnf', 'p cnf 0 1 / 0')} --add 20:a.cnf"
    assert result(f"{line} --cycles 7 --checkpoint saved")["status"] == "unknown"
    found = result(line)
    assert [found[key] for key in ("status", "cycles", "cost", "best_cost")] == ["unsatisfiable", 7, 1, 1]
    assert model_part(result("resume saved --cycles 30")) == model_part(found)
    assert run(line).returncode == 20


def test_an_edge_list_counts_as_its_problem_does_and_any_source_may_be_added():
    write("from0", "0 1 / 1 2")
    Path("c:d.gz").write_bytes(gzip.compress(b"2,1\r\n"))
    # Counted from 1, it would be the edge that is there.
    write("one", "0 1 / 0 2")
    assert result("solve one --colors 2 --add 5:c:d.gz --cycles 50")["status"] == "unknown"
    assert result("solve from0 --colors 2 --add 5:- --cycles 50", input="2 0\n")["status"] == "unknown"
    assert result("solve from0 --colors 2 --add 5:c:d.gz --cycles 50")["status"] == "solved"


@pytest.mark.parametrize("line, message", [
    ("solve a.cnf --add a.cnf", "must be CYCLE:FILE"),
    ("solve a.cnf --add 5:", "must be CYCLE:FILE"),
    ("solve a.cnf --add 1.5:a.cnf", "whole number"),
    ("solve a.cnf --add 1e15:a.cnf", "--add: the last cycle is"),
    ("solve a.cnf --add 5:missing", "missing: "),
    ("solve - --add 5:-", "standard input can be read only once"),
    ("solve a.cnf --add 5:- --add 6:-", "standard input can be read only once"),
    ("solve a.cnf --add 5:- --init -", "standard input can be read only once"),
    ("solve a.cnf --add 5:a.col", "a.col: this is a graph, which cannot be added to a CNF formula"),
    ("solve a.cnf --add 5:petersen.col", "petersen.col: this is a graph, which cannot be added"),
    ("solve a.cnf --add 5:wide.txt", "wide.txt: this is a graph, which cannot be added"),
    ("solve a.col --colors 2 --add 5:a.cnf", "a.cnf: this is a CNF formula, which cannot be added"),
    ("solve a.cnf --add 5:wide.cnf", "wide.cnf:2: the header declares 3 variables, but the problem has 2"),
    ("solve a.col --colors 2 --add 5:wide.txt", "wide.txt:2: vertex 3 is new"),
    ("solve a.col --colors 2 --add 5:zero.txt", "zero.txt:1: vertex 0 is new"),
    ("solve a.cnf --add 5:a.cnf --system sat-quiet", "sat-quiet takes no constraints while it runs"),
    ("solve a.cnf --add 5:a.cnf --system probsat", "probsat takes no constraints while it runs"),
    ("solve a.cnf --add 5:a.cnf --engine realtime", "--engine realtime takes no --add"),
    ("run latch.toml --cycles 9 --add 5:a.cnf", "--add"),
])
def test_refusals(line, message):
    write("a.cnf", "p cnf 2 1 / 1 2 0")
    write("a.col", "p edge 2 1 / e 1 2")
    write("wide.cnf", "c one more / p cnf 3 1 / 3 0")
    write("wide.txt", "1 2 / 2 3")
    write("zero.txt", "0 1")
    assert message in refusal(line)


def test_a_sweep_varies_the_cycle():
    write("a.cnf", "p cnf 2 1 / 1 2 0")
    write("study.toml",
          'inputs = ["a.cnf"] / cycles = 50 / [vary] / add = ["10:a.cnf", ["5:a.cnf", "20:a.cnf"]]')
    output("sweep study.toml -o swept")
    with open("swept/results.csv", newline="") as table:
        assert [float(row["cycles"]) for row in csv.DictReader(table)] == [10, 20]
