"""Causes, against a brute-force emulation that knows the true ones."""

import random
import shutil
from collections import Counter
from functools import cache
from pathlib import Path

import h5py
import numpy as np
import pytest
from emulator import Run

from oscillon import NotRecordedError, Trace, _arrivals, _steps, constraints_of, explain
from oscillon._causes import causes_of
from oscillon._wiring import wiring_of

ROOT = Path(__file__).parents[2]
RELEASE = ROOT / "tests/fixtures/format-1"

SAT = "solve why.cnf --keep-going --cycles 16 --param restart=40"
QUIET = "solve why.cnf --system sat-quiet --keep-going --cycles 16"
GRAPH = "solve graph.col --colors 2 --cycles 12 --tile-size 8"
TOURS = "solve why.tsp --cycles 12 --tile-size 8"
TILES = "--tile-size 32 --placement linear"
NOISE = "--delay 0.7 --loss 0.1"
# A delay of at most 2 ps is often none, so that some targets get an event within its step.
TINY = "--cycle-ns 0.1 --delay 0.02 --fabric-param link.latency_ns=0.001"
CROWDED = "--fabric mesh --fabric-param link.rate_mhz=60 --fabric-param link.loss=0.03"
# Routes that are not the shortest, and events that overtake each other.
CHIPS = "--fabric boards.toml --placement linear --record packets"
ADAPTIVE = f"{CROWDED} --tiles 9 --fabric-param routing=adaptive --fabric-param multicast=source"
#: By name: the ranks and the command.
RUNS = {
    "sat": (1, SAT),
    "sat on tiles": (1, f"{SAT} {TILES} --add 9:more.cnf"),
    "sat with noise": (2, f"{SAT} {TILES} {NOISE} --ticks poisson"),
    "sat in queues": (1, f"{SAT.replace('16', '25')} {TILES} {CROWDED} --delay 0.1"),
    "quiet": (1, QUIET),
    "quiet on tiles": (1, f"{QUIET} {TILES}"),
    "quiet with loss": (1, f"{QUIET} --loss 0.1 --param repeat=3"),
    "quiet with noise": (2, f"{QUIET} {TILES} {NOISE} --param repeat=3"),
    "quiet and routed": (1, f"{QUIET} {TILES} --fabric torus --fabric-param local=routed"),
    "quiet with tiny delays": (1, f"{QUIET} {TILES} {TINY} --param repeat=4"),
    "quiet on chips with faults": (1, f"{QUIET} {CHIPS}"),
    "quiet and adaptive": (1, f"{QUIET} {ADAPTIVE} --placement linear --param repeat=3"),
    "colouring": (1, GRAPH),
    "colouring with noise": (1, f"{GRAPH} {NOISE}"),
    "quiet colouring": (1, f"{GRAPH} --system coloring-quiet --fixed colours.txt"),
    "quiet colouring with noise": (1, f"{GRAPH} --system coloring-quiet {NOISE} --param repeat=3"),
    "tours": (1, TOURS),
    "tours with noise": (1, f"{TOURS} --delay 0.01 --loss 0.02"),
    "network": (3, "run network.toml --cycles 30 --tile-size 2 --placement linear"),
    "network with noise": (1, f"run network.toml --cycles 30 --tile-size 2 --placement linear {NOISE}"),
}


@pytest.fixture(scope="module")
def record(workshop):
    """Gives the trace of a command, which is run once."""
    workshop.run("generate sat --variables 24 --ratio 5 --seed 3 -o why.cnf")
    (workshop.folder / "more.cnf").write_text("p cnf 24 3\n1 2 0\n-1 -2 0\n-3 4 0\n")
    (workshop.folder / "boards.toml").write_text("""
        tiers = [{ topology = "mesh", width = 2, height = 2 }, { topology = "torus", width = 3, height = 1 }]
        dead_links = [[0, 1]]
        dead_tiles = [5]
        links = [{ from = 0, to = 4, latency_ns = 170 }]""")
    (workshop.folder / "colours.txt").write_text("3 2\n")
    cities = "".join(f"{city} {city * 37 % 23} {city * city % 17}\n" for city in range(1, 7))
    (workshop.folder / "why.tsp").write_text(
        f"TYPE: TSP\nDIMENSION: 6\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{cities}EOF\n")

    @cache
    def folder_of(ranks, command):
        folder = workshop.folder / f"why-{folder_of.cache_info().currsize}"
        level = "" if "--record " in command else "packets" if CROWDED in command else "events"
        workshop.run(command + f" --record {level}" * bool(level), "--trace", folder, ranks=ranks)
        return folder

    return lambda ranks, command: Trace(folder_of(ranks, command))


def recorded_late(command):
    return f"{command} --record-from 6 --record-to {22 if CROWDED in command else 15}"


@cache
def emulated(folder):
    run, trace = Run(folder), Trace(folder)
    events, changes = trace.events(), trace.value_changes()
    assert [event[:3] for event in run.events] == list(zip(events.time_ps, events.node, events.port))
    assert [change[:3] for change in run.changes] == list(zip(changes.time_ps, changes.node, changes.value))
    assert len(run.changes) > 3
    return run


def targets_of(trace, event):
    inputs = (wiring_of(trace).inputs(event.node, event.port, tile) for tile in range(trace.tile_count))
    return sorted({node for on_tile in inputs for node, _ in on_tile})


def linked(trace):
    """The cause of each recorded event, in model order."""
    causes = causes_of(trace)
    blocks = causes.steps.blocks(causes.steps.span_ps)
    return {event: causes.of(event) for block in blocks for event in map(block.event, range(len(block)))}


def judge(trace, run):
    """Checks that the true cause of each event is among those given, and counts the kinds of answer."""
    cycles, nodes = trace.recorded_cycles, set(trace.recorded_nodes.tolist())
    recorded = [number for number, event in enumerate(run.events)
                if event.node in nodes and event.time_ps // trace.cycle_ps in cycles]
    causes, tally = linked(trace), Counter()
    assert [event[:3] for event in causes] == [run.events[number][:3] for number in recorded]
    numbers = dict(zip(causes, recorded))
    for event, cause in causes.items():
        truth = run.events[numbers[event]].cause
        if not (cause.own or cause.events or cause.earlier or cause.unrecorded):
            tally["unknown"] += 1
            continue
        if isinstance(truth, str):
            assert cause.own and cause.step.kind == {"tick": _steps.TICK, "stimulus": _steps.STIMULUS}[truth]
        elif run.events[truth].node not in nodes:
            assert run.events[truth].node in cause.unrecorded
        elif run.events[truth].time_ps < cycles.start * trace.cycle_ps:
            assert cause.earlier and cause.step.source == run.events[truth].node
        else:
            assert truth in [numbers[each] for each in cause.events]
        kind = "linked" if cause.event else "own" if cause.own else "lost"
        tally[kind if cause.is_certain else "doubtful"] += 1
    return tally


def true_chain(run, number):
    chain = []
    while isinstance(number, int):
        *event, number = run.events[number]
        chain.insert(0, (*event, "event" if isinstance(number, int) else number))
    return chain


def rows_of(chain):
    return list(zip(*(column.tolist() for column in (chain.time_ps, chain.node, chain.port, chain.how))))


def check_explanations(trace, run, count=20):
    """Each chain is the true one, or its end with a note. Returns the number of such ends."""
    last = {(change.time_ps, change.node): change for change in run.changes
            if change.node in trace.recorded_nodes
            and change.time_ps // trace.cycle_ps in trace.recorded_cycles}
    partial = 0
    for change in random.Random(1).sample(list(last.values()), min(count, len(last))):
        answer = explain(trace, change.node, change.time_ps / trace.cycle_ps)
        assert (answer.time_ps, answer.node, answer.value) == change[:3]
        chain, truth = rows_of(answer.chain), true_chain(run, change.event)
        if chain[0][3] == "unknown":
            partial += 1
            assert answer.notes and answer.notes[0] in str(answer)
            truth = [(*truth[-len(chain)][:3], "unknown"), *truth[len(truth) - len(chain) + 1:]]
        assert chain == truth
    return partial


@pytest.fixture
def blocks(monkeypatch):
    """Small runs fill no block, so they are cut wherever the test likes, and few are kept."""
    def cut(steps, span_ps):
        return [*span_ps[::steps._trace.cycle_ps * 7 // 3], span_ps.stop]

    monkeypatch.setattr(_steps.Steps, "_cut", cut)
    monkeypatch.setattr(_steps, "_MOST_ROWS_KEPT", 8 * _steps._LEAST_ROWS)
    monkeypatch.setattr(_steps, "_SCAN_ROWS", 500)
    monkeypatch.setattr(_arrivals, "_MOST_ROWS_COUNTED_FIRST", 0)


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


def unfinished(trace, folder):
    """A copy, as a killed run leaves it."""
    with h5py.File(shutil.copytree(trace.folder, folder) / "manifest.h5", "r+") as manifest:
        manifest.attrs.update(complete=0, fabric_bytes=0)
    return Trace(folder)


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


def test_the_clause_that_set_a_variable_is_known_unrecorded(record):
    run, trace = emulated(record(1, SAT).folder), record(1, f"{SAT} --record-nodes 0-23")
    change = [change for change in run.changes if change.cause != "stimulus"][-1]
    answer, clause = explain(trace, change.node, time_ps=change.time_ps), run.events[change.cause].node
    assert answer.constraints[0] == clause - 24
    assert f"answers an event of node {clause}, which --record-nodes left out" in answer.notes[0]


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
