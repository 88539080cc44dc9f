"""Where two runs part, and how they differ after that."""

from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pytest
from hypothesis import given, strategies as st

from oscillon import NotRecordedError, Trace, _tables, compare
from oscillon._comparison import _first_difference
from oscillon.report.pair_page import _headline
from test_violations import ROOT

SOLVE = "solve sat.cnf --tile-size 64 --keep-going --param restart=300"
RUNS = {
    "lossy": f"{SOLVE} --cycles 40 --record events --loss 0.0001",
    "lossy values": f"{SOLVE} --cycles 40 --loss 0.0001",
    "slower": f"{SOLVE} --cycles 40 --cycle-ns 700 --seed 2",
    "few nodes": f"{SOLVE} --cycles 40 --record-nodes 100-120 --fabric-param link.buffer=9",
    "clauses": f"{SOLVE} --cycles 4 --record-nodes 300-320 --record events",
}


@pytest.fixture(scope="module")
def traces(workshop, tmp_path_factory):
    folder = tmp_path_factory.mktemp("compared")
    for name, command in RUNS.items():
        workshop.run(command, "--trace", folder / name)
    return {name: Trace(folder / name) for name in RUNS}


def cost_before(trace, cycle):
    return trace.cost_curve(cycle, cycle).cost[0]


@pytest.mark.parametrize("name, source", [
    ("lossy", "events"), ("lossy values", "values"), ("slower", "values")])
def test_runs_part_at_their_first_differing_row(workshop, traces, monkeypatch, name, source):
    monkeypatch.setattr(_tables, "STRIDES_PER_CHUNK", 1)
    one, other = workshop.trace("resumed"), traces[name]
    found = compare(one, other, bins=7)
    read = Trace.events if source == "events" else Trace.value_changes
    rows = [zip(*vars(read(trace, 0, 40)).values()) for trace in (one, other)]
    first_rows = next(pair for pair in zip(*rows) if pair[0] != pair[1])
    assert (found.source, found.first_rows, found.same_problem) == (source, first_rows, True)
    assert found.parting_cycle == min(first_rows[0][0] / one.cycle_ps, first_rows[1][0] / other.cycle_ps)
    assert found.cycle == pytest.approx(np.linspace(0, 40, 8), abs=1e-5)
    assert found.differing.tolist() == [sum(one.values_at(c) != other.values_at(c)) for c in found.cycle]
    assert found.one_cost.tolist() == [cost_before(one, cycle) for cycle in found.cycle]
    assert found.other_cost.tolist() == [cost_before(other, cycle) for cycle in found.cycle]
    assert found.differing[-1] > 0 and f"In the second run, node {first_rows[1][1]} " in str(found)


def test_options_that_differ_are_listed(workshop, traces):
    found = compare(workshop.trace("one rank"), traces["lossy"])
    assert found.options == {"cycles": (120, 40), "loss": (0, 0.0001)}
    assert "Option loss: 0.0 against 0.0001." in str(found)
    assert compare(traces["lossy"], workshop.trace("quiet")).options["param.skip"] == (3, None)
    lines = str(compare(traces["lossy"], traces["few nodes"])).splitlines()
    assert "Option fabric: link.buffer = 16 against link.buffer = 9." in lines


@pytest.mark.parametrize("name, begin, end, variables", [
    ("two ranks", 0, 120, 300), ("filtered", 30, 70, 38), ("begun at a resume", 45, 120, 300)])
def test_one_run_agrees_with_itself_however_it_was_recorded(workshop, name, begin, end, variables):
    found = compare(workshop.trace("one rank"), workshop.trace(name))
    assert (found.parting_cycle, found.first_rows, found.options) == (None, (None, None), {})
    assert (found.variables, found.differing.max()) == (variables, 0)
    assert np.array_equal(found.one_cost, found.other_cost)
    assert f"events agree from cycle {begin} to {end}." in str(found)
    assert ("--record-nodes left 1,641 nodes out" in str(found)) == (name == "filtered")


def test_runs_are_not_said_to_agree_for_lack_of_rows(workshop, traces):
    with pytest.raises(NotRecordedError, match="shares no recorded variable.*--record-nodes"):
        compare(traces["lossy values"], traces["clauses"])
    # The last variable is in no clause, and never changes.
    formula = (workshop.folder / "sat.cnf").read_text()
    (workshop.folder / "idle.cnf").write_text(formula.replace("p cnf 300", "p cnf 301"))
    for loss in (0, 1):
        workshop.run(f"solve idle.cnf --cycles 3 --record-nodes 300 --loss {loss} --trace idle-{loss}")
    found = compare(*(Trace(workshop.folder / f"idle-{loss}") for loss in (0, 1)))
    assert found.parting_cycle is None and not found.differing.any()
    for text in (str(found), _headline(found)):
        assert "The costs differ by cycle" in text and "agree" not in text


def test_colours_encodings_and_additions_make_another_problem(workshop, tmp_path):
    (workshop.folder / "edge.col").write_text("p edge 30 1\ne 1 2\n")
    runs = []
    for options in ["2", "2 --seed 2", "3", "2 --system sat-spiking", "2 --add 1:edge.col"]:
        workshop.run(f"solve graph.col --cycles 2 --colors {options} --trace", tmp_path / options)
        runs.append(Trace(tmp_path / options))
    assert [compare(runs[0], run).same_problem for run in runs[1:]] == [True, False, False, False]


def test_an_early_parting_is_not_rounded_to_0(workshop, traces):
    found = replace(compare(workshop.trace("one rank"), traces["lossy"], 0, 1), parting_cycle=0.000214)
    assert _headline(found) == "The runs part at cycle 0.000214" and "at cycle 0.000214." in str(found)


def test_a_change_at_a_sampled_time_counts_after_it(workshop, traces):
    one, other = traces["lossy"], traces["slower"]
    time_ps = one.value_changes(20).time_ps[0]
    found = compare(one, other, (time_ps - 2) / one.cycle_ps, (time_ps + 2) / one.cycle_ps)
    assert len(found) == 5 and found.differing[2] != found.differing[3]
    assert found.one_cost.tolist() == [cost_before(one, cycle) for cycle in found.cycle]


def test_other_problems_and_those_without_a_cost_compare_too(workshop, tmp_path):
    released = Trace(ROOT / "tests/fixtures/format-1/trace")
    found = compare(released, workshop.trace("network"))
    assert not found.same_problem and "The problems differ." in str(found)
    assert np.isnan(found.other_cost).all() and found.one_cost[-1] == released.result["cost"]

    workshop.run("solve", ROOT / "examples/cities.tsp", "--cycles", "20", "--trace", tmp_path / "tsp")
    tsp = Trace(tmp_path / "tsp")
    found = compare(tsp, tsp)
    assert found.same_problem and np.isnan(found.one_cost[0])
    assert found.one_cost[-1] == tsp.cost_curve().cost[-1]


def test_traces_with_nothing_in_common_are_refused(workshop, traces):
    with pytest.raises(NotRecordedError, match="shares no recorded cycle.*began at a resume") as refusal:
        compare(traces["lossy"], workshop.trace("begun at a resume"))
    assert "--record-to" not in str(refusal.value)
    with pytest.raises(NotRecordedError, match="shares no recorded cycle") as refusal:
        compare(traces["lossy"], workshop.trace("solved at once"))
    assert "--record" not in str(refusal.value)
    with pytest.raises(NotRecordedError, match="shares no recorded node.*--record-nodes"):
        compare(traces["few nodes"], workshop.trace("filtered"))
    with pytest.raises(NotRecordedError, match="lossy: cycle 50 was not recorded"):
        compare(workshop.trace("one rank"), traces["lossy"], to_cycle=50)


ROWS = st.lists(st.tuples(*[st.integers(0, 1)] * 3), max_size=9)


@given(ROWS, ROWS, ROWS, st.integers(1, 4), st.integers(1, 4))
def test_the_first_difference_does_not_depend_on_the_chunks(shared, one, other, one_size, other_size):
    def chunks(rows, size):
        return (list(np.array(rows[first:first + size]).T) for first in range(0, len(rows), size))

    expected = next((pair for pair in zip_longest(one, other) if pair[0] != pair[1]), (None, None))
    assert _first_difference(chunks(shared + one, one_size), chunks(shared + other, other_size)) == expected
