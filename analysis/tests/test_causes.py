"""Causes, against a brute-force emulation that knows the true ones."""

import random
from pathlib import Path

import numpy as np
import pytest
from true_causes import (CROWDED, NOISE, QUIET, RUNS, TILES, TINY, check_explanations, emulated, judge,
                         linked, recorded_late, targets_of, true_chain, unfinished)

from oscillon import NotRecordedError, Trace, _steps, explain
from oscillon._causes import causes_of
from oscillon._wiring import wiring_of

RELEASE = Path(__file__).parents[2] / "tests/fixtures/format-1"


@pytest.mark.parametrize("name", RUNS)
def test_every_cause_of_a_whole_recording_is_the_true_one(record, name):
    trace = record(*RUNS[name])
    run = emulated(trace.folder)
    tally = judge(trace, run)
    assert tally["linked"] == sum(isinstance(event.cause, int) for event in run.events)
    assert tally["linked"] + tally["own"] == len(run.events)
    assert check_explanations(trace, run, 8) == 0
    causes = causes_of(trace)
    arrows = causes.arrows(causes.steps.span_ps, np.ones(trace.node_count, bool))
    assert [(cause[:3], effect[:3]) for cause, effect in arrows] == [
        (run.events[event.cause][:3], event[:3]) for event in run.events if isinstance(event.cause, int)]


def test_the_runs_have_long_chains_and_restarts(record):
    assert "stimulus" in {event.cause for event in emulated(record(*RUNS["sat on tiles"]).folder).events}
    run = emulated(record(*RUNS["quiet on tiles"]).folder)
    assert max(len(true_chain(run, number)) for number in range(len(run.events))) == 5


@pytest.mark.parametrize("name", ["trace", "packets"])
def test_the_traces_of_the_release(name, blocks):
    trace, run = Trace(RELEASE / name), emulated(RELEASE / name)
    assert judge(trace, run).keys() == {"linked", "own"}
    assert check_explanations(trace, run) == 0


@pytest.mark.parametrize("name", ["sat with noise", "sat in queues", "quiet on tiles", "quiet with noise",
                                  "network with noise"])
def test_a_late_recording_lacks_the_emission_numbers(record, name, blocks):
    ranks, command = RUNS[name]
    run, trace = emulated(record(ranks, command).folder), record(1, recorded_late(command))
    tally = judge(trace, run)
    # The longest wait in the queues is a large part of this recording.
    assert tally["doubtful"] <= (0.3 if CROWDED in command else 0.01) * tally["linked"]
    assert not tally["unknown"] and tally["linked"] > 20
    check_explanations(trace, run, 10)


def test_resumed_runs(record, workshop, tmp_path, blocks):
    _, command = RUNS["quiet with noise"]
    run = emulated(record(*RUNS["quiet with noise"]).folder)
    first = command.replace("--cycles 16", "--cycles 9 --checkpoint-every 4")
    workshop.run(f"{first} --record events", "--trace", tmp_path / "both", "--checkpoint", tmp_path / "a")
    workshop.run("resume --cycles 16", tmp_path / "a")
    assert judge(Trace(tmp_path / "both"), run).keys() == {"linked", "own"}
    workshop.run(first, "--checkpoint", tmp_path / "b")
    workshop.run("resume --cycles 16 --record events --trace", tmp_path / "second", tmp_path / "b", ranks=2)
    tally = judge(Trace(tmp_path / "second"), run)
    assert not tally["unknown"] and tally["doubtful"] <= 0.02 * tally["linked"]


def test_across_blocks_parts_and_ranks_each_setting_has_one_answer(workshop, monkeypatch):
    monkeypatch.setattr(_steps, "STRIDES_PER_BLOCK", 1)
    trace = workshop.trace("resumed")
    # Parts end at cycles 40 and 45, where a second rank joins.
    causes, events, span_ps = causes_of(trace), trace.events(38, 64), trace._span_ps(38, 64)
    assert len(list(causes.steps.blocks(span_ps))) > 3
    arrows = list(causes.arrows(span_ps, np.ones(trace.node_count, bool)))
    for cause, effect in arrows[::5]:
        assert targets_of(trace, cause) == [effect.node]
    sets = (events.node >= trace.variable_count) & (events.port % 2 == 1)
    settings = set(zip(*(column[sets].tolist() for column in (events.time_ps, events.node, events.port))))
    answered = {cause[:3] for cause, _ in arrows}
    assert len(answered) == len(arrows) and answered <= settings
    last_ps = span_ps.stop - trace.latencies.most_ps[-1]
    assert all(time_ps >= last_ps for time_ps, _, _ in settings - answered)


def test_without_latencies_the_emission_numbers_decide(record, tmp_path, blocks):
    ranks, command = RUNS["quiet with noise"]
    run = emulated(record(ranks, command).folder)
    assert judge(unfinished(record(ranks, command), tmp_path / "whole"), run).keys() == {"linked", "own"}
    late = unfinished(record(1, recorded_late(command)), tmp_path / "late")
    assert judge(late, run)["unknown"] > 0
    assert check_explanations(late, run, 5) == 5
    assert "--record-from" in str(explain(late, run.changes[-1].node))


@pytest.mark.parametrize("name", ["sat on tiles", "quiet on tiles", "quiet with noise"])
def test_nodes_that_were_left_out_are_named(record, name):
    ranks, command = RUNS[name]
    run, trace = emulated(record(ranks, command).folder), record(1, f"{command} --record-nodes 0-19,30-110")
    tally = judge(trace, run)
    assert not tally["unknown"] and tally["linked"] > 10
    assert not (name.startswith("sat") and tally["doubtful"])
    assert 0 < check_explanations(trace, run)
    with pytest.raises(NotRecordedError, match="node 20 was left out by --record-nodes"):
        explain(trace, 20)


def drawn_network(seed):
    """Tables drawn at random, wired forward only, so that cascades cross and end."""
    draw, nodes = random.Random(seed), range(14)
    lines = []
    for node in nodes:
        states = draw.randint(1, 3)
        emits = [[draw.choice([0, 1, 1, 2]) for _ in range(states)] for _ in range(3)]
        emits[0] = [draw.randint(1, 2) if node < 3 else 0 for _ in range(states)]
        emits[2][0] = 2
        after = [[draw.randint(1, states) for _ in range(states)] for _ in range(3)]
        lines += [f"[types.t{node}]", f"next = {after}", f"emit = {emits}"]
    lines += ["[nodes]", *(f'n{node:02} = {{ type = "t{node}" }}' for node in nodes), "[connections]"]
    for node, port in ((node, port) for node in nodes[:-2] for port in (1, 2)):
        targets = [f"n{each:02}.{draw.randint(1, 2)}" for each in draw.sample(nodes[node + 1:node + 6], 2)]
        lines.append(f'"n{node:02}.{port}" = {targets}')
    return "\n".join(lines)


@pytest.mark.parametrize("seed, options", list(enumerate([
    "", "", "--tile-size 5", "--loss 0.2", f"--tile-size 5 {NOISE}", f"--tile-size 7 {TINY}",
    "--tile-size 5 --fabric-param local=routed"])))
def test_tables_drawn_at_random(record, workshop, seed, options):
    (workshop.folder / f"drawn-{seed}.toml").write_text(drawn_network(seed))
    command = f"run drawn-{seed}.toml --cycles 8 --placement linear {options}"
    trace = record(1, command)
    run = emulated(trace.folder)
    tally = judge(trace, run)
    assert not tally["unknown"] and tally["linked"] > tally["doubtful"]
    assert not tally["doubtful"] or not (NOISE in options or "routed" in options)
    check_explanations(trace, run, 10)
    assert not judge(record(1, f"{command} --record-from 2 --record-nodes 1-5,7-13"), run)["unknown"]


@pytest.mark.parametrize("options", [
    "--system sat-complete", "--system sat-chip", "--system sat-spiking",
    f"--system sat-relaxation {TILES}", f"--system sat-relaxation --param mode=asynchronous {TILES} {NOISE}"])
def test_the_other_systems_leave_no_doubt(record, options):
    trace = record(1, f"solve why.cnf --cycles 15 {options}")
    for event, cause in linked(trace).items():
        assert cause.is_certain
        assert cause.own or event.node in targets_of(trace, cause.event)
    changes = trace.value_changes()
    for row in {key: row for row, key in enumerate(zip(changes.time_ps[:20], changes.node))}.values():
        answer = explain(trace, changes.node[row], time_ps=changes.time_ps[row])
        assert answer.value == changes.value[row] and not answer.notes
        assert answer.chain.how[:1].tolist() == ["tick"] or ("spiking" in options and answer.value == 0)


def test_in_real_time(record):
    def answers(period_ms):
        trace = record(2, f"{QUIET.replace('16', '10')} {TILES} --engine realtime --period-ms {period_ms}")
        last_ps, count = trace.end_cycle * trace.cycle_ps - 1, 0
        for event, cause in linked(trace).items():
            assert cause.is_certain or event.time_ps == last_ps
            if cause.event:
                assert event.node in targets_of(trace, cause.event)
                # An answer goes to the clause that asked.
                if event.node < 24 and event.port > 2:
                    assert targets_of(trace, event) == [cause.event.node]
                    count += 1
        return count

    # On a busy machine, a short run may be over before its ranks get a core.
    assert any(answers(period_ms) > 10 for period_ms in (10, 100, 1000))


@pytest.mark.parametrize("name", ["sat on tiles", "quiet on tiles", "tours"])
def test_an_unknown_system_gets_no_wrong_answers(record, name):
    trace = record(*RUNS[name])
    run, trace.options["system"] = emulated(trace.folder), "mine"
    tally = judge(trace, run)
    assert not tally["unknown"] and tally["own"] > 0
    answer = explain(trace, run.changes[-1].node)
    assert "does not know the rules of 'mine'" in answer.notes[-1] and len(answer.chain) > 0


@pytest.mark.parametrize("name", ["sat on tiles", "quiet on tiles", "colouring", "tours", "network"])
def test_the_wiring(record, name):
    trace = record(*RUNS[name])
    run, wiring = emulated(trace.folder), wiring_of(trace)
    for (node, port), event in {event[1:3]: event for event in run.events}.items():
        assert targets_of(trace, event) == sorted(dict(run.targets(node, port)))
    fed = {node: {target for each in lists for target, _ in run.lists[each]}
           for node, lists in run.outlets.items()}
    for node in fed:
        targets, sources = wiring.neighbours(node)
        assert targets.tolist() == sorted(fed[node])
        assert sources.tolist() == sorted(other for other in fed if node in fed[other])
