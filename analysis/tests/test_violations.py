"""Violations, against a replay that judges every constraint from scratch after each picosecond."""

import shutil
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

from oscillon import Graph, NotRecordedError, Trace, _spells, _tables, constraints_of, violations
from oscillon._violations import ViolationHistory

ROOT = Path(__file__).parents[2]
# A repeated literal, a tautology and a repeated clause, ahead of clauses that nothing satisfies.
ODD = "1 1 -2 0\n3 -3 4 0\n-1 2 0\n-1 2 0\n5 0\n-5 6 0\n-6 0\n"
ROUGH = "--delay 0.4 --loss 0.1"
FORMULA, GRAPH = "solve hard.cnf --tile-size 16", "solve dense.col --colors 3 --tile-size 4"
RUNS = {
    "sat": FORMULA,
    "sat, rough": f"{FORMULA} {ROUGH} --ticks poisson",
    # With no spread and with restarts, many variables change in one picosecond.
    "sat, restarting": f"{FORMULA} --spread 0 --param restart=10",
    "quiet, rough": f"{FORMULA} --system sat-quiet {ROUGH}",
    "complete": "solve hard.cnf --system sat-complete",
    "chip, rough": f"{FORMULA} --system sat-chip {ROUGH}",
    "spiking": f"{FORMULA} --system sat-spiking --delay 0.01",
    "relaxation": f"{FORMULA} --system sat-relaxation --param probability=0.4 --param restart=7",
    "colouring": GRAPH,
    "colouring, rough": f"{GRAPH} {ROUGH}",
    "chip colouring, rough": f"{GRAPH} --system coloring-chip {ROUGH}",
    "encoded colouring": f"{GRAPH} --system sat-spiking --delay 0.01",
    "added clauses": f"{FORMULA} {ROUGH} --add 9:extra.cnf --add 17:odd.cnf --add 99:extra.cnf",
    "added empty clause": f"{FORMULA} --add 5:extra.cnf --add 20:void.cnf",
    "added edges": f"{GRAPH} {ROUGH} --add 12:extra.col",
    "late, added then": f"{FORMULA} --add 9:extra.cnf --record-from 9 --record-to 25 --record-nodes 0-19",
    "real time": f"{FORMULA} --engine realtime --period-ms 2 {ROUGH}",
}
RELEASED = ["trace", "packets"]


@pytest.fixture(scope="module")
def traces(workshop):
    folder = workshop.folder
    workshop.run("generate sat --variables 20 --ratio 5 -o plain.cnf")
    clauses = (folder / "plain.cnf").read_text().split("p cnf 20 100\n")[1]
    (folder / "hard.cnf").write_text(f"p cnf 20 107\n{ODD}{clauses}")
    (folder / "odd.cnf").write_text(f"p cnf 20 7\n{ODD}")
    (folder / "void.cnf").write_text("p cnf 20 2\n0\n7 0\n")
    workshop.run("generate sat --variables 20 --ratio 1 --seed 2 -o extra.cnf")
    workshop.run("generate graph --vertices 14 --degree 7 -o dense.col")
    workshop.run("generate graph --vertices 14 --degree 4 --seed 2 -o extra.col")
    made = {name: Trace(ROOT / "tests/fixtures/format-1" / name) for name in RELEASED}
    for number, (name, command) in enumerate(RUNS.items()):
        workshop.run(f"{command} --cycles 30 --exit-zero --record events --trace violated-{number}")
        made[name] = Trace(folder / f"violated-{number}")
    workshop.run(f"{FORMULA} {ROUGH} --cycles 13 --checkpoint halted --trace regrown --add 20:extra.cnf")
    workshop.run("resume halted --cycles 30", ranks=2)
    return made | {"resumed on two ranks": Trace(folder / "regrown")}


def written_out(trace):
    """For each constraint: its first cycle, and a list of literals or a tuple of vertices."""
    for cycle, piece in [(0, trace.problem), *trace.additions.items()]:
        if not isinstance(piece, Graph):
            for first, end in zip(piece.clause_starts, piece.clause_starts[1:]):
                yield cycle, piece.literals[first:end].tolist()
        elif trace.options["system"] == "sat-spiking":
            k = trace.options["colors"]
            yield from ((0, [k * vertex + c + 1 for c in range(k)]) for vertex in range(piece.vertices))
            yield from ((0, [-k * a - c - 1, -k * b - c - 1])
                        for a, b in piece.edges.tolist() for c in range(k))
        else:
            yield from ((cycle, tuple(edge)) for edge in piece.edges.tolist())


def is_violated(constraint, values):
    if isinstance(constraint, tuple):
        return values[constraint[0]] == values[constraint[1]]
    return not any(values[abs(literal) - 1] == (literal > 0) for literal in constraint)


class BruteForce:
    """`violated[i]` holds from `times_ps[i]` on."""

    def __init__(self, trace):
        constraints, changes = list(written_out(trace)), trace.value_changes()
        values = trace.values_at(trace.recorded_cycles.start).tolist()
        rows = zip(changes.time_ps.tolist(), changes.node.tolist(), changes.value.tolist())
        at = {time: list(group) for time, group in groupby(rows, lambda row: row[0])}
        self.times_ps = sorted({cycle * trace.cycle_ps for cycle in trace.recorded_cycles} | set(at))
        self.violated = []
        for time in self.times_ps:
            for _, node, value in at.get(time, ()):
                values[node] = value
            self.violated.append([time >= cycle * trace.cycle_ps and is_violated(constraint, values)
                                  for cycle, constraint in constraints])

    def check(self, found, begin_ps, end_ps):
        lengths = np.diff(np.clip(self.times_ps, begin_ps, end_ps), append=end_ps)
        violated = np.array(self.violated, int)[lengths > 0]
        assert found.constraint.tolist() == list(range(violated.shape[1]))
        assert found.share.tolist() == (lengths[lengths > 0] @ violated / (end_ps - begin_ps)).tolist()
        assert found.times.tolist() == (np.diff(violated, axis=0, prepend=0) == 1).sum(axis=0).tolist()


@pytest.mark.parametrize("name", [*RUNS, *RELEASED, "resumed on two ranks"])
def test_violations_are_those_of_a_brute_force_replay_and_add_up_to_the_cost(traces, name, monkeypatch):
    monkeypatch.setattr(_spells, "LEAST_PAIRS", 1)
    trace = traces[name]
    brute, history, cycles = BruteForce(trace), ViolationHistory(trace), trace.recorded_cycles
    # The history has replayed in small batches, and the function will in large ones.
    monkeypatch.undo()
    # On a busy machine, a real-time run may miss most of its ticks.
    assert name == "real time" or min(len(trace.value_changes()), violations(trace).times.sum()) > 5

    curve = trace.cost_curve()
    costs = curve.cost[np.searchsorted(curve.time_ps, brute.times_ps, "right") - 1]
    assert np.sum(brute.violated, axis=1).tolist() == costs.tolist()

    # Ranges that begin and end on a change, or just beside one.
    random = np.random.default_rng(1)
    whole_ps = cycles.start * trace.cycle_ps, cycles.stop * trace.cycle_ps
    ends_ps = np.unique(np.add.outer(brute.times_ps, [-1, 0, 1]).clip(*whole_ps))
    for begin_ps, end_ps in [whole_ps, *(sorted(random.choice(ends_ps, 2, replace=False)) for _ in range(5))]:
        limits = begin_ps / trace.cycle_ps, end_ps / trace.cycle_ps
        brute.check(found := violations(trace, *limits), begin_ps, end_ps)
        brute.check(history.violations(*limits), begin_ps, end_ps)
        curve = trace.cost_curve(*limits)
        mean_cost = np.average(curve.cost, weights=np.diff(curve.time_ps, append=end_ps))
        assert found.share.sum() == pytest.approx(mean_cost)


def test_a_picosecond_may_lie_in_several_chunks(traces, monkeypatch):
    trace = traces["sat, restarting"]
    brute, read_table = BruteForce(trace), _tables.read_table
    assert len(np.unique(trace.value_changes().time_ps)) < len(trace.value_changes()) - 20

    def in_threes(*arguments):
        for chunk in read_table(*arguments):
            yield from ([column[row:row + 3] for column in chunk] for row in range(0, len(chunk[0]), 3))

    monkeypatch.setattr("oscillon._trace.read_table", in_threes)
    brute.check(violations(trace), 0, 30 * trace.cycle_ps)


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 3)))
def test_keys_of_any_width_are_sorted_stably(digits):
    keys = np.array([high << 32 | middle << 16 | low for high, middle, low in digits], np.int64)
    order = _spells._stable_order(keys, int(keys.max(initial=0)) + 1)
    assert order.tolist() == np.argsort(keys, kind="stable").tolist()


@given(count=st.integers(0, 150), begin=st.integers(0, 29))
def test_the_worst_come_first(traces, count, begin):
    # Synchronous flips make many shares equal.
    found = violations(traces["relaxation"], begin)
    ranked = sorted((row for row in range(len(found)) if found.share[row]), key=lambda row: -found.share[row])
    worst = found.worst(count)
    assert worst.constraint.tolist() == ranked[:count]
    assert worst.share.tolist() == found.share[ranked[:count]].tolist()
    assert worst.times.tolist() == found.times[ranked[:count]].tolist()


@pytest.mark.parametrize("name", ["added clauses", "added empty clause", "added edges", "encoded colouring"])
def test_constraints_and_variables_know_each_other(traces, name):
    trace, constraints = traces[name], constraints_of(traces[name])
    assert constraints is constraints_of(trace)
    expected = [list(each) if isinstance(each, tuple) else list(dict.fromkeys(abs(x) - 1 for x in each))
                for _, each in written_out(trace)]
    assert [constraints.variables(each).tolist() for each in range(len(constraints))] == expected
    for node in range(trace.node_count):
        assert constraints.holding(node).tolist() == [i for i, held in enumerate(expected) if node in held]


@pytest.mark.parametrize("name", ["sat", "quiet, rough", "complete", "chip, rough", "relaxation", "spiking",
                                  "encoded colouring", "added clauses", "added empty clause"])
def test_a_clause_node_is_wired_to_the_variables_of_its_constraint(traces, name):
    trace, constraints = traces[name], constraints_of(traces[name])
    with trace._open_network() as network:
        ids = network.read("nodes/id")
        senders = np.repeat(ids, network.read("nodes/outlets"))
        sizes = network.read("tiles/nodes").astype(int)
        firsts = np.repeat(np.cumsum(sizes) - sizes, network.read("tiles/inlets").astype(int))
        targets = ids[firsts + network.read("inlets/index")]
        outlets, inlets = network.read("outlets/list"), network.read("inlets/list")
    # A spiking clause hears the layers of true and false literals.
    layers = (3, 11) if trace.options["system"] == "sat-spiking" else (0,)
    nodes = [constraints.node_of(each) for each in range(len(constraints))]
    for constraint, ((_, literals), node) in enumerate(zip(written_out(trace), nodes)):
        assert (node is None) == (not literals or any(-literal in literals for literal in literals))
        if node is not None:
            layer, variable = divmod(senders[np.isin(outlets, inlets[targets == node])], trace.variable_count)
            assert set(variable[np.isin(layer, layers)]) == set(constraints.variables(constraint))
    by_node = {node: constraint for constraint, node in enumerate(nodes)}
    assert all(constraints.of_node(node) == by_node.get(node) for node in range(trace.node_count))


def test_constraints_are_described_as_the_input_counts(traces):
    clauses, edges = constraints_of(traces["added empty clause"]), constraints_of(traces["colouring"])
    assert clauses.describe(0) == "clause 0 (1 1 -2)"
    assert clauses.describe(127) == "clause 127 (empty, added at cycle 20)"
    low, high = traces["colouring"].problem.edges[1] + 1
    assert edges.describe(1) == f"edge 1 (vertices {low} and {high})"
    assert (edges.node_of(1), edges.of_node(14)) == (None, None)
    encoded = constraints_of(traces["encoded colouring"])
    assert encoded.describe(13) == "clause 13 (vertex 14 has a colour)"
    assert encoded.describe(19) == f"clause 19 (vertices {low} and {high} do not both have colour 3)"
    for unknown in (-1, len(edges)):
        with pytest.raises(ValueError, match=f"no constraint {unknown}"):
            edges.describe(unknown)


def test_a_users_system_has_violations_but_no_known_clause_nodes(traces, tmp_path):
    trace = Trace(shutil.copytree(traces["sat"].folder, tmp_path / "trace"))
    trace.options["system"] = "tug"
    assert violations(trace).share.tolist() == violations(traces["sat"]).share.tolist()
    assert (constraints_of(trace).node_of(0), constraints_of(trace).of_node(20)) == (None, None)


def test_tours_and_table_networks_have_no_constraints(workshop, tmp_path):
    workshop.run("solve", ROOT / "examples/cities.tsp", "--cycles", "5", "--trace", tmp_path / "tsp")
    for trace, kind in ((Trace(tmp_path / "tsp"), "a TSP"), (workshop.trace("network"), "user-defined")):
        constraints = constraints_of(trace)
        assert (len(constraints), len(constraints.holding(0)), constraints.of_node(0)) == (0, 0, None)
        with pytest.raises(NotRecordedError, match=f"{kind}.* has no clauses or edges"):
            violations(trace)


@pytest.mark.parametrize("name, limits, cause", [
    ("filtered", (), "--record-nodes"), ("filtered", (2,), "--record-from"),
    ("filtered", (40, 80), "--record-to"), ("never recorded", (), "--record-from"),
    ("solved at once", (), "no time was recorded"), ("graph", (1, 1), "no time was recorded"),
])
def test_what_was_not_recorded_is_named(workshop, name, limits, cause):
    with pytest.raises(NotRecordedError, match=cause):
        violations(workshop.trace(name), *limits)
