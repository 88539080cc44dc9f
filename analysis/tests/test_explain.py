"""What `explain` says: its chains, its doubts, and the constraints that a change mends and breaks."""

import random

import numpy as np
import pytest
from true_causes import RUNS, SAT, emulated, recorded_late, rows_of, true_chain

from oscillon import NotRecordedError, constraints_of, explain
from oscillon._wiring import wiring_of


def test_a_chain_that_leaves_the_recording_says_so(record):
    ranks, command = RUNS["sat in queues"]
    run, trace = emulated(record(ranks, command).folder), record(1, recorded_late(command))
    change = next(change for change in run.changes if isinstance(change.cause, int)
                  and run.events[change.cause].time_ps < 6 * trace.cycle_ps <= change.time_ps)
    answer = explain(trace, change.node, time_ps=change.time_ps)
    assert answer.chain.how.tolist() == ["unknown"]
    assert "from before the recording" in answer.notes[0] and "--record-from" in answer.notes[0]
    with pytest.raises(NotRecordedError, match="--record-from"):
        explain(trace, 0, 5.5)


def test_the_clause_that_set_a_variable_is_known_unrecorded(record):
    run, trace = emulated(record(1, SAT).folder), record(1, f"{SAT} --record-nodes 0-23")
    change = [change for change in run.changes if change.cause != "stimulus"][-1]
    answer, clause = explain(trace, change.node, time_ps=change.time_ps), run.events[change.cause].node
    assert answer.constraints[0] == clause - 24
    assert f"answers an event of node {clause}, which --record-nodes left out" in answer.notes[0]


DIAMOND = """
types.clock = { next = [[1]], emit = [[1]] }
types.relay = { next = [[1], [1]], emit = [[0], [1]] }
types.last = { next = [[1, 2], %s], emit = [[0, 0], %s] }
nodes = { a = { type = "clock" }, b = { type = "relay" }, c = { type = "relay" }, d = { type = "last" } }
connections = { "a.1" = ["b.1", "c.1"], "b.1" = ["d.1"], "c.1" = ["d.1"] }
"""


def test_what_a_hidden_state_decides_is_left_open(record, workshop):
    (workshop.folder / "halver.toml").write_text(DIAMOND % ([2, 1], [0, 1]))
    answer = explain(record(1, "run halver.toml --cycles 3"), "d")
    assert answer.chain.how.tolist() == ["unknown"]
    (note,) = answer.notes
    assert "one of these: port 1 of node 'b'" in note and "node 'c'" in note
    assert "the tick of node 'a'" in note


def test_a_table_can_tell_which_input_was_answered(record, workshop):
    (workshop.folder / "once.toml").write_text(DIAMOND % ([2, 2], [1, 0]))
    answer = explain(record(1, "run once.toml --cycles 3"), "d")
    assert answer.chain.node.tolist() == [0, 1, 3] and not answer.notes


RING = """
types.once = { next = [[2, 2]], emit = [[1, 0]] }
types.toggle = { next = [[1, 2], [2, 1]], emit = [[0, 0], [1, 2]] }
nodes = { a = { type = "once" }, b = { type = "toggle" }, c = { type = "toggle" } }
connections = { "a.1" = ["b.1"], "b.1" = ["c.1"], "b.2" = ["c.1"], "c.1" = ["b.1"], "c.2" = ["b.1"] }
"""


def test_a_long_chain_is_followed_as_far_as_asked(record, workshop, blocks):
    (workshop.folder / "loop.toml").write_text(RING)
    trace = record(1, "run loop.toml --cycles 12 --tile-size 1")
    answer = explain(trace, "b")
    assert answer.chain.node[:3].tolist() == [0, 1, 2] and answer.chain.how[0] == "tick" and not answer.notes
    assert len(answer.chain) >= len(trace.events()) - 1 > 500 and len(str(answer).splitlines()) == 42
    short = explain(trace, "b", most_events=5)
    assert len(short.chain) == 5 and short.chain.how[0] == "unknown" and "most_events" in short.notes[0]


@pytest.mark.parametrize("name", ["sat on tiles", "quiet with noise", "colouring with noise"])
def test_the_constraints_that_a_change_mends_and_breaks(record, name):
    trace = record(*RUNS[name])
    run, values = emulated(trace.folder), trace.start_values.tolist()
    pieces = {0: trace.problem, **trace.additions}

    def violated(time_ps):
        held = []
        for piece in (piece for cycle, piece in pieces.items() if cycle * trace.cycle_ps <= time_ps):
            if name.startswith("colouring"):
                held += [values[low] != values[high] for low, high in piece.edges.tolist()]
            else:
                held += [any(values[abs(literal) - 1] == (literal > 0) for literal in clause.tolist())
                         for clause in np.split(piece.literals, piece.clause_starts[1:-1])]
        return {number for number, holds in enumerate(held) if not holds}

    checked = set(random.Random(2).sample(list({change[:2]: change for change in run.changes}.values()), 25))
    for change in run.changes:
        before = violated(change.time_ps) if change in checked else None
        values[change.node] = change.value
        if change in checked:
            answer, after = explain(trace, change.node, time_ps=change.time_ps), violated(change.time_ps)
            assert (set(answer.mended), set(answer.broken)) == (before - after, after - before)
            clauses = {row[1] - 24 for row in true_chain(run, change.event) if row[1] >= trace.variable_count}
            assert sorted(answer.constraints) == sorted(clauses | before ^ after)
            assert all(constraints_of(trace).describe(each) in str(answer) for each in answer.mended[:3])


def test_the_last_change_by_a_time_and_the_last_event_of_a_clause(record, blocks):
    trace = record(*RUNS["quiet on tiles"])
    run, draw = emulated(trace.folder), random.Random(3)
    for _ in range(30):
        node, cycle = draw.randrange(48), draw.choice([0, 16, draw.uniform(0, 16)])
        answer, rows = explain(trace, node, cycle), run.changes if node < 24 else run.events
        numbers = [number for number, row in enumerate(rows)
                   if row.node == node and row.time_ps <= cycle * trace.cycle_ps]
        if not numbers:
            assert (answer.time_ps, len(answer.chain)) == (None, 0) and "has not" in str(answer)
            assert answer.value == (trace.start_values[node] if node < 24 else None)
            continue
        assert answer.time_ps == rows[numbers[-1]].time_ps
        assert rows_of(answer.chain) == true_chain(run, rows[numbers[-1]].event if node < 24 else numbers[-1])


def test_refusals(record, workshop):
    trace = record(1, SAT)
    with pytest.raises(NotRecordedError, match="--record events"):
        explain(record(1, f"{SAT} --record values"), 0, 3)
    with pytest.raises(NotRecordedError, match="cycle 17 was not recorded"):
        explain(trace, 0, 17)
    with pytest.raises(NotRecordedError, match="where recording would begin"):
        explain(workshop.trace("never recorded"), 0)
    for node, keywords in [(144, {}), ("x", {}), (0, {"cycle": 1, "time_ps": 1}), (0, {"most_events": 0})]:
        with pytest.raises(ValueError):
            explain(trace, node, **keywords)
    with pytest.raises(ValueError, match="no output port 7"):
        wiring_of(trace).inputs(24, 7, 0)
    assert "has not changed" in str(explain(workshop.trace("solved at once"), 0))
