"""What a Trace returns, against the program's own reader and against the problem itself."""

import csv
import dataclasses
import io
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, strategies as st

import oscillon
from oscillon import NotRecordedError, Trace, _tables

CYCLE_PS = 500_000


def table(rows):
    return np.column_stack([getattr(rows, field.name) for field in dataclasses.fields(rows)])


def printed(workshop, trace, what, *options):
    text = io.StringIO(workshop.run(f"trace {what}", trace.folder, *options))
    if trace.names is None:
        return np.loadtxt(text, np.int64, delimiter=",", skiprows=1, ndmin=2)
    _, *rows = csv.reader(text)
    return np.array([(int(time), trace.names.index(node), int(last)) for time, node, last in rows])


def violated(problem, values):
    if isinstance(problem, oscillon.Graph):
        return np.count_nonzero(values[problem.edges[:, 0]] == values[problem.edges[:, 1]])
    is_true = values[abs(problem.literals) - 1] == (problem.literals > 0)
    return np.count_nonzero(~np.logical_or.reduceat(is_true, problem.clause_starts[:-1]))


@pytest.fixture(scope="module")
def whole(workshop):
    trace = workshop.trace("one rank")
    return {what: printed(workshop, trace, what) for what in ("events", "values")}


@pytest.mark.parametrize("name", ["one rank", "two ranks", "resumed"])
@pytest.mark.parametrize("strides", [1, 16])
def test_any_layout_and_chunk_size_gives_the_programs_rows(workshop, whole, monkeypatch, name, strides):
    monkeypatch.setattr(_tables, "STRIDES_PER_CHUNK", strides)
    trace = workshop.trace(name)
    assert len(whole["events"]) == trace.result["events"]["emitted"] > 4 * _tables.INDEX_STRIDE
    assert np.array_equal(table(trace.events()), whole["events"])
    assert np.array_equal(table(trace.value_changes()), whole["values"])
    assert all(0 < len(chunk) <= 3 * strides * _tables.INDEX_STRIDE for chunk in trace.iter_events())


def test_the_parts_of_many_ranks_are_not_held_open(workshop, whole, monkeypatch):
    monkeypatch.setattr(_tables, "STRIDES_PER_CHUNK", 1)
    monkeypatch.setattr(_tables, "MOST_OPEN_PARTS", 1)
    chunks = []
    for chunk in workshop.trace("two ranks").iter_events():
        assert h5py.h5f.get_obj_count(types=h5py.h5f.OBJ_FILE) == 0
        chunks.append(table(chunk))
    assert np.array_equal(np.concatenate(chunks), whole["events"])


@pytest.mark.parametrize("name", ["network", "network on three ranks", "filtered", "graph"])
def test_ties_and_filters_give_the_programs_rows(workshop, name):
    trace = workshop.trace(name)
    assert np.array_equal(table(trace.events()), printed(workshop, trace, "events"))
    colours_from_one = (0, 0, name == "graph")
    assert np.array_equal(table(trace.value_changes()) + colours_from_one, printed(workshop, trace, "values"))


def test_a_query_matches_the_programs_options(workshop):
    trace = workshop.trace("network on three ranks")
    expected = printed(workshop, trace, "events", "--from", "10", "--to", "12", "--nodes", "fast,時計,2")
    assert np.array_equal(table(trace.events(10, 12, ["fast", "時計", 2])), expected)


@given(st.lists(st.integers(0, 120 * CYCLE_PS) | st.integers(0, 120).map(CYCLE_PS.__mul__),
                min_size=2, max_size=2).map(sorted),
       st.none() | st.lists(st.integers(0, 1799)), st.sampled_from(["two ranks", "resumed"]))
def test_a_query_is_a_filter_of_the_whole(workshop, whole, span_ps, nodes, name):
    trace = workshop.trace(name)
    for what, query in (("events", trace.events), ("values", trace.value_changes)):
        time_ps, node, _ = whole[what].T
        keep = (span_ps[0] <= time_ps) & (time_ps < span_ps[1]) & (nodes is None or np.isin(node, nodes))
        assert np.array_equal(table(query(*np.divide(span_ps, CYCLE_PS), nodes)), whole[what][keep])


@given(st.lists(st.lists(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 3)), min_size=1)),
                min_size=2, max_size=4))
def test_merging_is_a_stable_sort_wherever_chunks_end(ranks):
    streams, expected = [], []
    for rank, chunks in enumerate(ranks):
        steps = np.array([row for chunk in chunks for row in chunk], np.int64).reshape(-1, 2)
        keys = sorted(zip(np.cumsum(steps[:, 0] // 2), steps[:, 1]))
        rows = [(time, rank, row, key, rank) for row, (time, key) in enumerate(keys)]
        ends = np.cumsum([len(chunk) for chunk in chunks], dtype=int)
        streams.append(iter([list(np.array(rows[a:b]).T) for a, b in zip([0, *ends], ends)]))
        expected += rows
    merged = [row for chunk in _tables._merged(streams, "events") for row in zip(*chunk)]
    assert merged == [row[:3] for row in sorted(expected, key=lambda row: (row[0], row[3], row[4]))]


@given(st.integers(45 * CYCLE_PS, 120 * CYCLE_PS), st.sampled_from(["resumed", "begun at a resume"]))
def test_values_and_cost_agree_with_the_formula(workshop, whole, time_ps, name):
    trace = workshop.trace(name)
    expected = workshop.trace("one rank").start_values.copy()
    for _, node, value in whole["values"][whole["values"][:, 0] < time_ps].tolist():
        expected[node] = value
    assert np.array_equal(trace.values_at(time_ps=time_ps), expected)
    assert trace.cost_curve(time_ps / CYCLE_PS).cost[0] == violated(trace.problem, expected)


def test_the_cost_can_start_anywhere_in_a_long_part(workshop):
    trace = workshop.trace("values")
    curve = trace.cost_curve()
    for row in (1, 2, _tables.INDEX_STRIDE, _tables.INDEX_STRIDE + 1, len(curve) - 1):
        later = trace.cost_curve(curve.time_ps[row] / CYCLE_PS)
        assert np.array_equal(later.cost, curve.cost[row - 1:])
    assert (curve.cost.min(), curve.cost[-1]) == (trace.result["best_cost"], trace.result["cost"])


def test_the_solution_stands_at_the_end_of_its_picosecond(workshop):
    trace = workshop.trace("graph")
    solved_ps = round(trace.result["cycles"] * trace.cycle_ps)
    assert (trace.values_at(time_ps=solved_ps + 1) + 1).tolist() == trace.result["solution"]
    assert violated(trace.problem, trace.values_at(time_ps=solved_ps)) > 0
    curve = trace.cost_curve()
    assert curve.time_ps[curve.cost == 0][0] == solved_ps


def test_it_describes_the_run(workshop):
    trace = workshop.trace("network")
    assert (trace.complete, trace.level, trace.recorded_cycles) == (True, "events", range(200))
    assert (trace.node_count, trace.variable_count, trace.tile_count) == (9, 9, 5)
    assert trace.tiles.tolist() == [0, 0, 1, 1, 2, 2, 3, 3, 4]
    assert (trace.options["tile_size"], trace.result["status"]) == (2, "finished")
    assert trace.problem.type_names[trace.problem.types[trace.names.index("mute")]] == "mute"
    assert [8, 2, 0, 1] in trace.problem.connections.tolist()
    drift = trace.names.index("drift")
    ticks = np.floor(trace.phases_ps[drift] + np.arange(203) * trace.periods_ps[drift])
    assert np.array_equal(trace.events(nodes="drift").time_ps, ticks)


def test_a_filtered_trace_agrees_with_the_whole(workshop):
    trace, full = workshop.trace("filtered"), workshop.trace("one rank")
    assert trace.recorded_cycles == range(30, 70)
    assert trace.recorded_nodes.tolist() == [*range(3, 41), *range(300, 421)]
    for cycle in (30, 50, 61.5, 70):
        assert np.array_equal(trace.values_at(cycle, nodes=[40, 3]), full.values_at(cycle)[[40, 3]])
    assert np.array_equal(table(trace.cost_curve()), table(full.cost_curve(30, 70)))
    assert oscillon.events_per_cycle(trace, nodes=300) == oscillon.events_per_cycle(full, 30, 70, 300)


@pytest.mark.parametrize("name, ask, cause", [
    ("filtered", lambda trace: trace.iter_events(nodes=[3, 41]), "node 41"),
    ("filtered", lambda trace: trace.iter_events(29), "cycle 29 .* 30 to 70"),
    ("filtered", lambda trace: trace.value_changes(30, 71), "cycle 71"),
    ("filtered", lambda trace: trace.values_at(50), "node 0"),
    ("filtered", lambda trace: trace.values_at(10, nodes=3), "cycle 10"),
    ("filtered", lambda trace: trace.cost_curve(0), "cycle 0"),
    ("filtered", oscillon.events_per_cycle, "node 0"),
    ("filtered", oscillon.changes_per_cycle, "node 0"),
    ("filtered", oscillon.tile_traffic, "node 0"),
    ("values", Trace.events, "--record events"),
    ("network", Trace.cost_curve, "no cost"),
    ("never recorded", Trace.values_at, "before cycle 50"),
    ("solved at once", oscillon.events_per_cycle, "no time"),
    ("poisson", lambda trace: oscillon.phase_coherence(trace, [0, 1]), "Poisson"),
])
def test_what_was_not_recorded_is_refused(workshop, name, ask, cause):
    with pytest.raises(NotRecordedError, match=cause):
        ask(workshop.trace(name))


@pytest.mark.parametrize("ask, cause", [
    (lambda trace: trace.events(nodes=-1), "no node -1"),
    (lambda trace: trace.events(nodes=[1800]), "no node 1800"),
    (lambda trace: trace.events(nodes="x"), "no node named"),
    (lambda trace: trace.events(nodes=trace.tiles == 1), "mask"),
    (lambda trace: trace.events(5, 4), "ends before"),
    (lambda trace: trace.values_at(nodes=300), "not a variable"),
    (lambda trace: trace.values_at(1, time_ps=1), "not as both"),
])
def test_mistaken_arguments_are_refused(workshop, ask, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        ask(workshop.trace("one rank"))


@pytest.mark.parametrize("name, variables", [("no nodes", 0), ("solved at once", 3)])
def test_a_trace_of_no_cycles_has_its_start(workshop, name, variables):
    trace = workshop.trace(name)
    assert (len(trace.events()), len(trace.values_at())) == (0, variables)
    assert trace.cost_curve().cost.tolist() == [0]
    assert oscillon.tile_traffic(trace).sum() == 0


def test_a_kept_trace_of_format_1_opens(workshop):
    trace = Trace(Path(__file__).parents[2] / "tests" / "fixtures" / "format-1" / "trace")
    assert np.array_equal(table(trace.events()), printed(workshop, trace, "events"))
    assert len(trace.events()) == trace.result["events"]["emitted"]
    assert violated(trace.problem, trace.values_at()) == trace.result["cost"]
